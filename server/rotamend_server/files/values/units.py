"""The units of a table's lengths, angles and rates."""

import math

import numpy as np

from ..columns import header, preamble
from ..columns.layout import Layout
from ..columns.roles import EULER, GYRO, ROTVEC
from ..errors import AmbiguousFileError, Answer
from ..hints import Hints
from ..tables.headings import RADIANS
from ..tables.table import Array, Table

# Up to these sizes, values without a unit are taken as radians. The usual gyro ends at 2000°/s.
_ASSUMED_RADIANS: dict[tuple[str, ...], float] = {GYRO: 35.0, ROTVEC: math.tau}
# Beyond these, in radians, a unit is not offered.
_POSSIBLE: dict[tuple[str, ...], float] = {GYRO: 100.0, ROTVEC: 2 * math.tau, EULER: 2 * math.tau}


def length_units(table: Table, layout: Layout, hints: Hints, place: tuple[str, ...]) -> list[str]:
    """One for each coordinate. A unit on some of them holds for the others too."""
    if hints.length_unit:
        return [hints.length_unit] * len(place)
    stated = [layout.unit(role) for role in place]
    default = (
        next(filter(None, stated), None)
        or preamble.length_unit(table)
        or layout.signature.length_unit
        or (None if layout.names else header.length_unit_anywhere(table))
    )
    return [unit or default or "" for unit in stated]


def stated_angle_units(table: Table, layout: Layout, group: tuple[str, ...]) -> set[str]:
    usual = layout.signature.angle_unit
    if group == GYRO:
        usual = preamble.rate_unit(table) or layout.signature.rate_unit
    return set(filter(None, map(layout.unit, group))) or set(filter(None, [usual]))


def angle_unit(
    table: Table, layout: Layout, hints: Hints, group: tuple[str, ...], values: Array
) -> tuple[str, bool]:
    """The unit of Euler angles, a rotation vector or a gyro, and whether it is only assumed."""
    stated, largest = stated_angle_units(table, layout, group), np.abs(np.nan_to_num(values)).max()
    if hints.angle_unit:
        return hints.angle_unit, False
    if len(stated) == 1 and stated <= ({"rad", "deg"} if group == EULER else set(RADIANS)):
        return stated.pop(), False
    if not stated and largest <= _ASSUMED_RADIANS.get(group, -1):
        return "rad", True
    what = f"its {'rates' if group == GYRO else 'angles'} ({layout.titles(group)})"
    if stated:
        ambiguity = f"{what} are in {' and '.join(sorted(stated))}, which cannot be read"
        raise AmbiguousFileError(
            table.name, ambiguity, "angle_unit", how="if that means rad or deg"
        )
    answers = [
        Answer("angle_unit", unit, f"up to {largest:.3g} {unit}{'/s' * (group == GYRO)}")
        for unit in ("rad", "deg")[:: 1 if largest <= math.tau else -1]
        if largest * RADIANS[unit] <= _POSSIBLE[group]
    ]
    ambiguity = f"{what} have no unit, and reach {largest:.3g}"
    raise AmbiguousFileError(
        table.name, ambiguity, "angle_unit", answers, "" if answers else "rad or deg"
    )
