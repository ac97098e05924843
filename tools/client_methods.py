"""Writes the methods of both clients from the operations, as plain ones that editors can read."""

import ast
import re
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path

OPERATIONS = Path(__file__).parent.parent / "client" / "rotamend" / "_operations"
# Quoted, these keep their short names in help(). Literals stay as they are, to show their values.
LONG_TYPES = re.compile(r"ArrayLike|RotationsLike|MagCalibrationLike|Format|States")
# What an operation returns if it opens a stream.
FEEDS = "Feed[", "FleetPlans"
COMMON_ARGUMENTS = {
    "time_unit": '"s" for seconds, or "ns" for exact nanoseconds, dates and durations.',
    "format": 'How the given rotations are written, such as "quat_xyzw" or an `Euler`.',
    "output": "How to write the resulting rotations. By default, as `format`.",
    "on_invalid": '"raise" fails the call for a bad item; "flag" gives that item NaN and INVALID.',
    "timeout": "Seconds for the whole call, in place of the client's own.",
}
HEADER = '''\
"""The methods of both clients. `make stubs` writes this from `_operations/`; edit them there."""

from collections.abc import Sequence
from typing import Literal

from numpy.typing import ArrayLike

from . import _asyncio, _blocking
from ._arguments import OnInvalid, RotationsLike
from ._fleets.plans import States
from ._fleets.streams import AsyncFleet, Fleet
from ._formats import Format
from ._operations import {topics}
{aliases}
from ._results import {results}
from ._shared.transport import Transport
from ._stamps import TimeUnit
from ._streams import {feeds}
'''


class Operation:
    def __init__(self, topic: str, function: ast.FunctionDef) -> None:
        self.topic, self.function = topic, function
        self.is_feed = ast.unparse(function.returns).startswith(FEEDS)
        self.result = function.name.title() if self.is_feed else function.returns.slice.elts[-1].id

    def docstring(self, is_async: bool) -> str:
        text = ast.get_docstring(self.function)
        names = [each.arg for each in self.function.args.kwonlyargs]
        common = "".join(
            textwrap.fill(
                f"{name}: {meaning}", 92, initial_indent=" " * 4, subsequent_indent=" " * 8
            )
            + "\n"
            for name, meaning in COMMON_ARGUMENTS.items()
            if name in names and f"\n    {name}: " not in text
        )
        text = text.replace("\nReturns:\n", f"{common}\nReturns:\n")
        if is_async:
            text += (
                f"\n\nOn an `AsyncClient`, await {'each `send`' if self.is_feed else 'the call'}."
            )
        return textwrap.indent(f'"""{text}\n"""', " " * 8)

    def parameters(self) -> str:
        def declared(each: ast.arg, default: ast.expr | None) -> str:
            kind = ast.unparse(each.annotation)
            kind = repr(kind) if LONG_TYPES.search(kind) else kind
            return f"{each.arg}: {kind}" + (f" = {ast.unparse(default)}" if default else "")

        given = self.function.args
        keywords = map(declared, given.kwonlyargs, given.kw_defaults)
        return ", ".join(["self", *(declared(each, None) for each in given.args), "*", *keywords])

    def method(self, is_async: bool) -> str:
        name, given = self.function.name, self.function.args
        passed = [
            *(each.arg for each in given.args),
            *(f"{a.arg}={a.arg}" for a in given.kwonlyargs),
        ]
        plan, result = f"{self.topic}.{name}({', '.join(passed)})", self.result
        if self.is_feed:
            result = "Async" * is_async + result
            start, body = (
                "def",
                f"feed = {plan}\n        return {result}(feed, self._transport.stream())",
            )
        else:
            start, run = ("async def", "await _asyncio") if is_async else ("def", "_blocking")
            body = f"plan = {plan}\n        return {run}.run(plan, self._transport)"
        head = f"    {start} {name}({self.parameters()}) -> {result!r}:"
        return f"{head}\n{self.docstring(is_async)}\n        {body}\n"


def lines() -> Iterator[str]:
    operations, aliases = [], []
    for path in sorted(OPERATIONS.glob("[a-z]*.py")):
        body = ast.parse(path.read_text(encoding="utf-8")).body
        operations += [
            Operation(path.stem, each)
            for each in body
            if isinstance(each, ast.FunctionDef)
            and ast.unparse(each.returns).startswith(("Plan[", *FEEDS))
        ]
        if names := sorted(each.target.id for each in body if isinstance(each, ast.AnnAssign)):
            aliases.append(f"from ._operations.{path.stem} import {', '.join(names)}")
    feeds = [each.result for each in operations if each.is_feed and each.topic == "streams"]
    feeds += [f"Async{each}" for each in feeds]
    yield HEADER.format(
        topics=", ".join(sorted({each.topic for each in operations})),
        aliases="\n".join(aliases),
        results=", ".join(sorted({each.result for each in operations if not each.is_feed})),
        feeds=", ".join(sorted(feeds)),
    )
    for name, transport in (
        ("ClientMethods", "Transport"),
        ("AsyncClientMethods", "_asyncio.Calls"),
    ):
        yield f"class {name}:\n    _transport: {transport}\n"
        yield from (each.method(name.startswith("Async")) for each in operations)


if __name__ == "__main__":
    sys.stdout.buffer.write("\n".join(lines()).encode())
