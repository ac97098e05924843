"""Gives the reading flags to the files, and asks at once for all that is still open."""

import shlex
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, fields, replace
from functools import partial
from itertools import chain, product
from typing import Any

import typer

from ..files.columns.leftovers import NOT_USED
from ..files.errors import AmbiguousFileError, Answer, FileError, flag_of
from ..files.hints import Hints, Needs
from ..files.opening import open_file
from ..files.recording import Recording
from ..files.sources import Source, recording_of
from .options import Reading
from .report import track
from .sections import typed_command

# A hint, and others that answer the same question.
_ALSO = {
    "times": ("sample_rate",),
    "columns": ("format", "robot"),
    "quaternion_order": ("format", "robot"),
    "angle_unit": ("robot",),
    "gyro_unit": ("angle_unit",),
}
_FOR_EACH_FILE = {field.name for field in fields(Reading)}
_MOST_ANSWERS = 12  # For one question. Each is a trial reading.
_MOST_COMMANDS = 12  # More would not fit on a screen.

Given = dict[str, Any]
# The answers that together complete a reading, and the sum of their ranks.
Completion = tuple[int, tuple[Answer, ...]]


def hints_of(given: Given) -> Hints:
    return Hints(**{name: value for name, value in given.items() if value != "auto"})


def given_for_each(reading: Reading, files: int) -> tuple[list[Given], Given]:
    """The flags of each file, and the spare ones, which were given once for several."""
    flags = {name: values for name, values in asdict(reading).items() if values}
    for name, values in flags.items():
        if len(values) not in (1, files):
            raise typer.BadParameter(
                "give it once, or once for each file", param_hint=flag_of(name)
            )
    spare = {name: values[0] for name, values in flags.items() if len(values) < files}
    own = {name: values for name, values in flags.items() if name not in spare}
    return [{name: values[k] for name, values in own.items()} for k in range(files)], spare


def read(
    paths: list[str], reading: Reading, *needs: Needs, own: Given | None = None
) -> list[Recording]:
    """With one of the `needs` for each file. A command's `own` hints go to all of them."""
    opened = {path: open_file(path, track) for path in dict.fromkeys(paths)}
    given, spare = given_for_each(reading, len(paths))
    given = [each | (own or {}) for each in given]
    return read_or_ask([opened[path] for path in paths], given, spare, needs)


def read_or_ask(
    sources: Sequence[Source], given: list[Given], spare: Given, needs: Sequence[Needs]
) -> list[Recording]:
    """A spare flag goes to the files that need it.

    If none does, it goes to those that do not answer it for themselves, or else to all.
    """

    def attempt(k: int, hints: Given, trial: bool = False) -> Recording:
        while True:
            try:
                return recording_of(sources[k], hints_of(hints), needs[k], trial=trial)
            except AmbiguousFileError as error:
                able = (error.hint, *_ALSO.get(error.hint, ()), "columns" * (error.hint != "topic"))
                name = next((n for n in able if n in spare and n not in hints), None)
                if name is None:
                    raise
                hints[name] = spare[name]

    def attempt_all() -> list[Recording]:
        found, ambiguities = [], {}
        for k, hints in enumerate(given):
            try:
                found.append(attempt(k, hints))
            except AmbiguousFileError as error:
                ambiguities[k] = error
        if ambiguities:
            raise _refusal(ambiguities, given, lambda k, hints: attempt(k, hints, trial=True))
        return found

    recordings = attempt_all()
    unused = [name for name in spare if not any(name in each for each in given)]
    if "robot" in spare:
        _check_robot(spare["robot"], recordings)
        unused = [name for name in unused if name != "robot"]
    for name in unused:
        silent = [hints for hints, r in zip(given, recordings, strict=True) if name not in r.stated]
        for hints in silent or given:
            hints[name] = spare[name]
    return attempt_all() if unused else recordings


def _check_robot(robot: str, recordings: list[Recording]) -> None:
    """Given once, it must not reach a camera's file. Two of one robot have the same header."""
    layouts = [each.layout for each in recordings if each.reading.get("robot") == robot]
    if len({tuple(each.names) for each in layouts if each}) != 1:
        advice = "it is not clear which file it is for; give it for each, with auto for no robot"
        raise typer.BadParameter(advice, param_hint="--robot")


def _completions(
    ambiguity: AmbiguousFileError,
    hints: Given,
    attempt: Callable[[Given], Recording],
    asked: dict[str, str],
) -> Iterator[Completion]:
    """Follow each answer to the next question. `asked` collects the questions."""
    asked.setdefault(ambiguity.hint, ambiguity.question)
    for rank, answer in enumerate(ambiguity.answers[:_MOST_ANSWERS]):
        if hints.get(answer.hint) == answer.value:
            continue
        further = hints | {answer.hint: answer.value}
        try:
            found = attempt(dict(further))
        except AmbiguousFileError as next_ambiguity:
            if not next_ambiguity.answers and next_ambiguity.hint in asked:
                asked.setdefault("fault", next_ambiguity.question)
            # What only an unlikely answer leads to would confuse, and the commands show it.
            heard = {} if rank else asked
            for ranks, answers in _completions(next_ambiguity, further, attempt, heard):
                yield rank + ranks, (answer, *answers)
        except FileError as error:
            asked.setdefault("fault", f"with {flag_of(answer.hint)} {answer.value}: {error}")
        else:
            left = [
                note for note in found.notes if note.startswith(NOT_USED) and "columns" in further
            ]
            yield rank, (replace(answer, meaning="; ".join(filter(None, [answer.meaning, *left]))),)


def _refusal(
    ambiguities: dict[int, AmbiguousFileError],
    given: list[Given],
    attempt: Callable[[int, Given], Recording],
) -> AmbiguousFileError:
    lines: list[str] = []
    completions: list[list[Completion]] = [[(0, ())] for _ in given]
    for k, ambiguity in ambiguities.items():
        asked: dict[str, str] = {}
        completions[k] = list(_completions(ambiguity, given[k], partial(attempt, k), asked))
        if completions[k]:
            asked.pop("fault", None)
        lines += [f"{ambiguity.name}: {question}" for question in asked.values()]
    readings = sorted(product(*completions), key=lambda each: sum(r for r, _ in each))
    if len({ambiguity.name for ambiguity in ambiguities.values()}) < len(ambiguities):
        readings = [each for each in readings if each[0] != each[1]] or readings
    commands = [_command(given, [answers for _, answers in each]) for each in readings]
    if commands:
        lines.append(
            "The values allow "
            + ("these readings, the likeliest first:" if commands[1:] else "this reading:")
        )
        lines += commands[:_MOST_COMMANDS]
    refusal = next(iter(ambiguities.values()))
    refusal.args = ("\n".join(dict.fromkeys(lines)),)
    return refusal


def _command(given: list[Given], answers: list[tuple[Answer, ...]]) -> str:
    """What was typed, with these answers for each file."""
    flags = [
        hints | {answer.hint: answer.shown or answer.value for answer in chosen}
        for hints, chosen in zip(given, answers, strict=True)
    ]
    names = list(dict.fromkeys(answer.hint for chosen in answers for answer in chosen))
    words = _without(typed_command(), set(map(flag_of, names)))
    for name in names:
        values = [str(hints.get(name, "auto")) for hints in flags]
        if name not in _FOR_EACH_FILE:
            values = [
                each.shown or str(each.value) for each in chain(*answers) if each.hint == name
            ][-1:]
        # A number cannot be "auto". Given once, it goes to the file that needs it.
        for value in (each for each in values if each != "auto" or name != "sample_rate"):
            words += [flag_of(name), value]
    meanings = "; ".join(
        answer.meaning for chosen in answers for answer in chosen if answer.meaning
    )
    return f"  {shlex.join(words)}" + f"  # {meanings}" * bool(meanings)


def _without(words: list[str], flags: set[str]) -> list[str]:
    before = ["", *words]
    return [
        word
        for word, last in zip(words, before, strict=False)
        if word.partition("=")[0] not in flags and last not in flags
    ]
