"""Help that sets a command's own flags apart from those that commands share."""

import dataclasses
from typing import Any

from typer.core import TyperCommand

from .options import Reading, Remote

_ARGUMENTS, _OWN = "Arguments", "Options"
_SHARED = {"Reading": Reading, "Connection": Remote}
_SECTION_OF = {
    field.name: title for title, group in _SHARED.items() for field in dataclasses.fields(group)
}


class SectionedCommand(TyperCommand):
    # Typer keeps the types of these two private.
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
