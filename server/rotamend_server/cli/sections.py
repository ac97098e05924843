"""A command that remembers how it was typed, and whose help sets the shared flags apart."""

import dataclasses
import re
from contextvars import ContextVar
from typing import Any

from typer.core import TyperCommand

from .options import Imu, Reading, Remote

_ARGUMENTS, _OWN = "Arguments", "Options"
_SHARED = {"Sensors": Imu, "Reading": Reading, "Connection": Remote}
_SECTION_OF = {
    field.name: title for title, group in _SHARED.items() for field in dataclasses.fields(group)
}
_PAIRS = ("--world-axes", "--body-axes")
_typed: ContextVar[list[str]] = ContextVar("typed")


def typed_command() -> list[str]:
    return _typed.get(["rotamend"])


def _with_pairs_split(words: list[str]) -> list[str]:
    """A pair may also be typed as one word, such as ned,enu."""
    found: list[str] = []
    for word in words:
        is_pair = word.partition("=")[0] in _PAIRS or (found and found[-1] in _PAIRS)
        found += re.split("[=,:]", word) if is_pair else [word]
    return found


class SectionedCommand(TyperCommand):
    # Typer keeps the types of its context and its formatter private.
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _typed.set(["rotamend", self.name or "", *args])
        return super().parse_args(ctx, _with_pairs_split(args))

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {
            title: [] for title in (_ARGUMENTS, _OWN, *_SHARED)
        }
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                is_argument = parameter.param_type_name == "argument"
                title = _ARGUMENTS if is_argument else _SECTION_OF.get(parameter.name or "", _OWN)
                sections[title].append(record)
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)
