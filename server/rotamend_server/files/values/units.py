"""The unit of a table's angles."""

import math

import numpy as np

from ..columns import preamble
from ..columns.layout import Layout
from ..columns.roles import EULER, GYRO, ROTVEC
from ..errors import AmbiguousFileError, Answer
from ..hints import Hints
from ..tables.headings import RADIANS
from ..tables.table import Array, Table

_LARGEST_ANGLE = 2 * math.tau  # rad. A unit that gives more is not offered.
_HALF_TURN = math.pi + 1e-3  # rad. It may have been rounded up to three decimals.
_ENOUGH_POSES = 3  # An arm does not keep so many within 3° of its base's axes.


def stated_angle_units(table: Table, layout: Layout, group: tuple[str, ...]) -> set[str]:
    usual = layout.signature.angle_unit
    if group == GYRO:
        usual = preamble.rate_unit(table) or layout.signature.rate_unit
    return set(filter(None, map(layout.unit, group))) or set(filter(None, [usual]))


def angle_unit(table: Table, layout: Layout, hints: Hints, values: Array) -> tuple[str, bool]:
    """The unit of Euler angles or a rotation vector, and whether it is only assumed."""
    group, largest = layout.rotation, np.abs(np.nan_to_num(values)).max()
    if hints.angle_unit:
        return hints.angle_unit, False
    stated = stated_angle_units(table, layout, group)
    if layout.signature.is_robot and not any(map(layout.unit, group)):
        seems_rad = 0 < largest <= _HALF_TURN and len(values) >= _ENOUGH_POSES
        if seems_rad:
            stated.discard("deg")
        elif largest > _LARGEST_ANGLE:
            stated.discard("rad")
    if len(stated) == 1 and stated <= ({"rad", "deg"} if group == EULER else set(RADIANS)):
        return stated.pop(), False
    if not stated and group == ROTVEC and largest <= math.tau:
        return "rad", True
    what = f"its angles ({layout.titles(group)})"
    if stated:
        ambiguity = f"{what} are in {' and '.join(sorted(stated))}, which cannot be read"
        raise AmbiguousFileError(
            table.name, ambiguity, "angle_unit", how="if that means rad or deg"
        )
    answers = [
        Answer("angle_unit", unit, f"up to {largest:.3g} {unit}")
        for unit in ("rad", "deg")[:: 1 if largest <= math.tau else -1]
        if largest * RADIANS[unit] <= _LARGEST_ANGLE
    ]
    ambiguity = f"{what} have no unit, and reach {largest:.3g}"
    raise AmbiguousFileError(
        table.name, ambiguity, "angle_unit", answers, "" if answers else "rad or deg"
    )
