"""What can be wrong with a file."""

from collections.abc import Sequence
from dataclasses import dataclass


class FileError(Exception):
    """Names the file, the line if there is one, and the cause."""

    def __init__(self, name: str, cause: str, line: int | None = None) -> None:
        super().__init__(f"{name}{'' if line is None else f':{line}'}: {cause}")


def flag_of(hint: str) -> str:
    return "--" + hint.replace("_", "-")


@dataclass(frozen=True)
class Answer:
    """A value for a field of `Hints`, and what the file would then mean.

    Where only the user can know the value, `value` stands in for it and `shown` names it.
    """

    hint: str
    value: str | float
    meaning: str = ""
    shown: str | None = None


class AmbiguousFileError(FileError):
    """The file does not settle its own meaning. `hint` is the `Hints` field that would.

    `answers` are those that the file's values allow, the likeliest first. `how` tells how to
    answer, where they do not.
    """

    def __init__(
        self, name: str, ambiguity: str, hint: str, answers: Sequence[Answer] = (), how: str = ""
    ) -> None:
        self.name, self.hint, self.answers = name, hint, answers
        self.question = f"{ambiguity}; settle it with {flag_of(hint)} {how}".rstrip()
        super().__init__(name, self.question)
