"""What can be wrong with a file."""


class FileError(Exception):
    """Names the file, the line if there is one, and the cause."""

    def __init__(self, name: str, cause: str, line: int | None = None) -> None:
        super().__init__(f"{name}{'' if line is None else f':{line}'}: {cause}")


class UnsettledError(FileError):
    """The file does not settle its own meaning. `hint` is the `Hints` field that would."""

    def __init__(self, name: str, doubt: str, hint: str, values: str) -> None:
        super().__init__(name, f"{doubt}; settle it with --{hint.replace('_', '-')} {values}")
        self.hint = hint
