"""Reads a table's poses."""

from dataclasses import replace

import numpy as np

from rotamend import Euler

from .. import poses, resets
from ..columns import leftovers, roles, suggestions, vocabulary
from ..columns.layout import Layout, decide
from ..columns.roles import LAST_ROW, MATRIX, POSITION, QUATERNION, ROTVEC
from ..errors import AmbiguousFileError, Answer, FileError
from ..hints import Hints, Needs
from ..recording import Recording
from ..tables.headings import RADIANS, column_titles
from ..tables.table import Array, Table
from . import extraction, positions, units
from .clock import Clock

# The same as the service allows in a pose's last row.
_LAST_ROW_TOLERANCE = 1e-6


def load(table: Table, hints: Hints, needs: Needs, clock: Clock | None = None) -> Recording:
    """`clock` replaces the table's."""
    layout = decide(table, hints)
    columns = [layout.columns(group) for group in (layout.rotation, layout.place, LAST_ROW)]
    found, (turns, places, last_rows) = extraction.begin(table, layout, hints, columns, clock)
    _check_last_rows(table, layout, last_rows)
    if turns is not None:
        found = _with_rotations(found, table, layout, hints, turns)
    if places is not None:
        found = positions.added(found, table, layout, hints, needs, places)
    if turns is None or len(layout.place) < len(POSITION):
        _account_for_lack(found, table, layout, hints, needs)
    extraction.account_for_the_rest(found, table, layout, () if layout.place else POSITION)
    found.notes.extend(_notes_on_names(layout))
    jumps = resets.in_table(table, layout.names, found.positions, found.rotations)
    found = resets.applied(found, jumps, hints, needs).without_missing()
    if layout.signature.world_to_body and layout.rotation == QUATERNION and not needs.as_stored:
        return _inverted(found)
    return found


def _with_rotations(
    recording: Recording, table: Table, layout: Layout, hints: Hints, values: Array
) -> Recording:
    reading = recording.reading
    if layout.signature.zeros_are_missing:
        values[~values.any(axis=1)] = np.nan
    if layout.rotation == QUATERNION:
        reading["quaternion_order"] = layout.quaternion_order
        return replace(recording, rotations=values)
    if layout.rotation == MATRIX:
        return replace(recording, format="matrix", rotations=values.reshape(-1, 3, 3))
    unit, is_assumed = units.angle_unit(table, layout, hints, values)
    spelled_out = {"deg": "degrees", "rad": "radians"}.get(unit, unit)
    if layout.rotation == ROTVEC:
        assumed = " (assumed; see --angle-unit)" * is_assumed
        reading["angles"] = f"as rotation vectors, in {spelled_out}{assumed}"
        return replace(recording, format="rotvec", rotations=values * RADIANS[unit])
    axes = layout.signature.euler_axes
    reading["angles"] = f"intrinsic {'-'.join(axes)}, in {spelled_out}"
    angles = Euler(axes, intrinsic=True, degrees=unit == "deg")
    return replace(recording, format=angles, rotations=values)


def _account_for_lack(
    recording: Recording, table: Table, layout: Layout, hints: Hints, needs: Needs
) -> None:
    """A flag that lays out the columns has said which of them to leave."""
    is_our_choice = not (hints.columns or hints.format or needs.as_stored)
    if empty := suggestions.empty_columns(table, layout.names):
        if is_our_choice:
            suggestions.refuse_text(table, empty)
        recording.reading["empty_columns"] = [k + 1 for k in empty]
        recording.notes.append(f"empty: {column_titles(layout.names, empty)}")
    is_padded = needs.pads_positions and is_our_choice and layout.rotation
    if is_padded and (columns := leftovers.possible_position(table, layout)):
        raise leftovers.is_it_a_position(table, layout, columns)


def _inverted(recording: Recording) -> Recording:
    place = recording.positions
    padded = np.zeros((len(recording.rows), 3)) if place is None else poses.in_space(place)
    found = poses.inverted(poses.Poses(padded, recording.require("rotations")))
    recording.reading["poses"] = "inverted, as the file holds them from world to camera"
    return replace(
        recording,
        positions=None if place is None else found.positions,
        rotations=found.rotations,
        inverted=True,
    )


def _check_last_rows(table: Table, layout: Layout, last_rows: Array | None) -> None:
    if last_rows is None:
        return
    if not (odd := (np.abs(last_rows - (0, 0, 0, 1)) > _LAST_ROW_TOLERANCE).any(axis=1)).any():
        return
    where = f"{table.name}:{table.lines[odd.argmax()]}"
    place = layout.columns(POSITION)
    if not place or np.abs(table.read(place)[0]).max() > _LAST_ROW_TOLERANCE:
        raise FileError(where, "does not end in 0 0 0 1, as a pose does")
    turned = {f"r{role[2]}{role[1]}": layout.roles[role] for role in MATRIX}
    moved = dict(zip(POSITION, layout.columns(LAST_ROW), strict=False))
    clock = {role: k for role, k in layout.roles.items() if role.startswith("t")}
    answer = Answer("columns", roles.as_flag(clock | turned | moved), "stored by columns")
    ambiguity = "does not end in 0 0 0 1, but its last column does"
    raise AmbiguousFileError(where, ambiguity, "columns", [answer])


def _notes_on_names(layout: Layout) -> list[str]:
    notes = []
    words = {role: layout.names[k].words for role, k in layout.roles.items() if layout.names}
    first = set(words.get("x", ()))
    if first & set(vocabulary.COMPASS):
        titles = column_titles(layout.names, layout.columns(layout.place))
        notes.append(f"{', '.join(layout.place)} are {titles}")
    is_navigator = {"lat", "yaw"} <= set(layout.roles) and not layout.signature.world_axes
    if is_navigator or (first & {"east", "easting"} and "heading" in words.get("yaw", ())):
        notes.append("warning: x points east, but a heading usually runs clockwise from north")
    label = "_".join(words.get(layout.rotation[0], ())) if layout.rotation else ""
    if any(each in label for each in ("world_to_", "from_world", "w_2_c")):
        notes.append("warning: by their names, the poses run from the world; see convert --inverse")
    return notes
