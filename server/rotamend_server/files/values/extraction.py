"""What the reading of any table starts with: its numbers and its clock."""

from functools import partial
from typing import Any

import numpy as np

from ..columns import leftovers, robots, suggestions
from ..columns.layout import Layout
from ..columns.roles import EULER, GYRO, ROTVEC
from ..errors import AmbiguousFileError, Answer, FileError
from ..hints import Hints
from ..recording import Axes, Lack, Recording
from ..tables.table import Array, Table
from . import units
from .clock import Clock, columns_of, open_time_unit, read_clock


def begin(
    table: Table, layout: Layout, hints: Hints, columns: list[list[int]], clock: Clock | None
) -> tuple[Recording, list[Array | None]]:
    """A recording that has only stamps, and the numbers of each list of columns."""
    numbers, cells = table.read([k for each in columns for k in each], columns_of(layout))
    if (infinite := np.isinf(numbers).any(axis=1)).any():
        raise FileError(table.name, "holds an infinite value", int(table.lines[infinite.argmax()]))
    parts = np.split(numbers, np.cumsum([len(each) for each in columns])[:-1], axis=1)
    clock = clock or read_clock(table, layout, hints, cells)
    reading: dict[str, Any] = {"file": table.name, "layout": layout.name, "rows": len(table.lines)}
    if maker := hints.robot or robots.maker_of(table):
        reading["robot"] = maker
    if layout.body:
        reading["body"] = layout.body
    if clock:
        reading |= {"time_unit": clock.unit, "time_source": clock.source}
    recording = Recording(
        name=table.name,
        reading=reading,
        stated=_stated(table, layout, clock),
        explain=partial(explain, table, layout, hints),
        numbering=table.lines,
        rows=np.arange(len(table.lines)),
        stamps=clock.stamps if clock else None,
        axes=Axes(layout.signature.world_axes, layout.signature.body_axes),
        notes=list(table.notes),
        table=table,
        layout=layout,
        clock=clock,
    )
    return recording, [part if part.size else None for part in parts]


def _stated(table: Table, layout: Layout, clock: Clock | None) -> set[str]:
    stated = {"topic"} | (
        {"format", "columns", "quaternion_order"} if layout.by_names else {"body"}
    )
    if clock:
        stated |= {"times", "sample_rate"} | ({"time_unit"} if clock.stated else set())
    angles = (group for group in (GYRO, EULER, ROTVEC) if layout.columns(group))
    if any(units.stated_angle_units(table, layout, group) for group in angles):
        stated.add("angle_unit")
    return stated


def account_for_the_rest(
    recording: Recording, table: Table, layout: Layout, lacks: tuple[str, ...] = ()
) -> None:
    recording.notes.extend(leftovers.notes_on(table, layout, lacks=lacks))
    if unexplained := leftovers.unexplained(table, layout):
        recording.reading["unused_columns"] = [k + 1 for k in unexplained]


def explain(table: Table, layout: Layout, hints: Hints, lack: Lack) -> FileError:
    if lack == "stamps":
        answer = Answer("sample_rate", 1.0, shown="HZ")
        how = "FILE, or --sample-rate HZ"
        unused = suggestions.listing(layout.names, leftovers.unexplained(table, layout))
        how += f", unless --columns finds them among {unused}" * bool(unused)
        return AmbiguousFileError(table.name, "it has no time stamps", "times", [answer], how)
    if lack == "time_unit" and hints.times:
        other = f"the unit of the stamps in {hints.times} is not clear"
        return AmbiguousFileError(table.name, other, "time_unit", how="s, ms, us or ns")
    if lack == "time_unit":
        return open_time_unit(table, layout)
    if lack == "magnetic_fields":
        how = "t=COLUMN,gx=COLUMN,...; its roles are mx my mz"
        return AmbiguousFileError(table.name, "no magnetometer was recognised", "columns", how=how)
    if lack == "velocities":
        how = "t=COLUMN,...; the roles are vn ve with vd or vu, or speed course"
        ambiguity = "no GNSS velocity was recognised, and positions alone do not serve"
        return AmbiguousFileError(table.name, ambiguity, "columns", how=how)
    ambiguity = f"no columns of {lack} were recognised in it"
    guess = lack != "positions" and not hints.columns
    return suggestions.which_columns(
        table, layout.names, ambiguity, rates=lack == "rates", guess=guess
    )
