"""Reads a table's columns into a recording."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from rotamend import Euler, Format

from .. import poses
from ..columns import by_name, roles, suggestions, vocabulary
from ..columns.layout import Layout, decide
from ..columns.roles import EULER, GYRO, LAST_ROW, MATRIX, POSITION, QUATERNION, ROTVEC
from ..errors import AmbiguousFileError, Answer, FileError
from ..hints import Hints
from ..recording import Axes, Lack, Recording
from ..tables.headings import METRES, RADIANS, column_titles
from ..tables.table import Array, Table
from . import units
from .clock import Clock, columns_of, open_time_unit, read_clock

# The same as the service allows in a pose's last row.
_LAST_ROW_TOLERANCE = 1e-6
_ASSUMED = " (assumed; see --angle-unit)"


def load(
    table: Table,
    hints: Hints,
    *,
    rates: bool = False,
    as_stored: bool = False,
    clock: Clock | None = None,
) -> Recording:
    """With `rates`, read the gyro columns in place of the poses. `clock` replaces the table's."""
    if hints.topic:
        raise FileError(table.name, "is a table, and --topic is for robot logs")
    layout = decide(table, hints, rates=rates)
    if rates and not layout.columns(GYRO):
        raise _explain(table, layout, hints, "rates")
    place = POSITION if "z" in layout.roles else POSITION[:2]
    groups: list[tuple[str, ...]] = [GYRO] if rates else [layout.rotation, place, LAST_ROW]
    parts, cells = _read(table, layout, groups)
    clock = clock or read_clock(table, layout, hints, cells)
    reading: dict[str, Any] = {"file": table.name, "layout": layout.name, "rows": len(table.lines)}
    if layout.body:
        reading["body"] = layout.body
    if clock:
        reading |= {"time_unit": clock.unit, "time_source": clock.source}
    stated = _stated(table, layout, clock)

    form: Format = "quat_xyzw"
    rotations = positions = gyro = None
    if rates:
        assert parts[0] is not None
        unit, assumed = units.angle_unit(table, layout, hints, GYRO, parts[0])
        gyro = parts[0] * RADIANS[unit]
        reading["rates"] = ("in rpm" if unit == "rpm" else f"in {unit}/s") + _ASSUMED * assumed
    else:
        rotations, positions, last_rows = parts
        _check_last_rows(table, layout, last_rows)
        if positions is not None:
            given = units.length_units(table, layout, hints, place)
            positions = positions * [METRES.get(unit, 1.0) for unit in given]
            stated |= {"length_unit"} if any(given) else set()
            if set(given) - {"m", ""}:
                converted = ", converted to m" * (set(given) <= set(METRES))
                reading["positions"] = f"in {'/'.join(sorted(set(given)))}{converted}"
        if rotations is not None:
            form, rotations = _rotations(table, layout, hints, rotations, reading)

    recording = Recording(
        name=table.name,
        reading=reading,
        stated=stated,
        explain=partial(_explain, table, layout, hints),
        format=form,
        numbering=table.lines,
        rows=np.arange(len(table.lines)),
        stamps=clock.stamps if clock else None,
        positions=positions,
        rotations=rotations,
        rates=gyro,
        axes=Axes(layout.signature.world_axes, layout.signature.body_axes),
        notes=_notes(table, layout, clock, reading, rates),
        table=table,
        layout=layout,
        clock=clock,
    ).without_missing()
    if layout.signature.world_to_body and layout.rotation == QUATERNION and not as_stored:
        return _inverted(recording)
    return recording


def _read(
    table: Table, layout: Layout, groups: list[tuple[str, ...]]
) -> tuple[list[Array | None], list[list[str]]]:
    """The numbers of each group of roles, and the text of the time's columns."""
    columns = [layout.columns(group) for group in groups]
    numbers, cells = table.read([k for group in columns for k in group], columns_of(layout))
    if (infinite := np.isinf(numbers).any(axis=1)).any():
        raise FileError(table.name, "holds an infinite value", int(table.lines[infinite.argmax()]))
    parts = np.split(numbers, np.cumsum([len(each) for each in columns])[:-1], axis=1)
    return [part if part.size else None for part in parts], cells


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


def _rotations(
    table: Table, layout: Layout, hints: Hints, values: Array, reading: dict[str, Any]
) -> tuple[Format, Array]:
    if layout.rotation == QUATERNION:
        reading["quaternion_order"] = layout.quaternion_order
        return "quat_xyzw", values
    if layout.rotation == MATRIX:
        return "matrix", values.reshape(-1, 3, 3)
    unit, assumed = units.angle_unit(table, layout, hints, layout.rotation, values)
    spelled_out = {"deg": "degrees", "rad": "radians"}.get(unit, unit)
    if layout.rotation == ROTVEC:
        reading["angles"] = f"as rotation vectors, in {spelled_out}" + _ASSUMED * assumed
        return "rotvec", values * RADIANS[unit]
    reading["angles"] = f"intrinsic z-y-x, in {spelled_out}"
    return Euler("zyx", intrinsic=True, degrees=unit == "deg"), values


def _inverted(recording: Recording) -> Recording:
    place = recording.positions
    zeros = np.zeros((len(recording.rows), 3))
    found = poses.inverted(
        poses.Poses(zeros if place is None else place, recording.require("rotations"))
    )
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


def _unused(table: Table, layout: Layout) -> list[int]:
    """The columns of other bodies and of gyros are understood, and so are not among them."""
    offers = by_name.offers(layout.names, table.numeric) if layout.by_names else {}
    others = offers.get("rotation", []) + offers.get("gyro", [])
    used = {*layout.roles.values(), *(k for each in others for k in each.roles.values())}
    return [k for k in table.numeric if k not in used]


def _notes(
    table: Table, layout: Layout, clock: Clock | None, reading: dict[str, Any], rates: bool
) -> list[str]:
    notes = []
    is_whole = rates or (layout.rotation and "z" in layout.roles)
    if not clock or not is_whole:
        if empty := suggestions.empty_columns(table, layout.names):
            reading["empty_columns"] = [k + 1 for k in empty]
            notes.append(f"empty: {column_titles(layout.names, empty)}")
        if unused := _unused(table, layout):
            reading["unused_columns"] = [k + 1 for k in unused]
            listed = suggestions.listing(layout.names, unused)
            notes.append(f"not used: {listed} (--columns can give them roles)")
    words = {role: set(layout.names[k].words) for role, k in layout.roles.items() if layout.names}
    if words.get("x", set()) & set(vocabulary.COMPASS):
        place = [layout.roles[role] for role in POSITION if role in layout.roles]
        notes.append(
            f"{', '.join(POSITION[: len(place)])} are {column_titles(layout.names, place)}"
        )
    if words.get("x", set()) & {"east", "easting"} and "heading" in words.get("yaw", ()):
        notes.append("warning: x points east, but a heading usually runs clockwise from north")
    turned = words.get(layout.rotation[0], set()) if layout.rotation else set()
    label = "_".join(layout.names[layout.roles[layout.rotation[0]]].words) if turned else ""
    if "world_to_" in label or "w_2_c" in label:
        notes.append("warning: by their names, the poses run from the world; see convert --inverse")
    return notes


def _explain(table: Table, layout: Layout, hints: Hints, lack: Lack) -> FileError:
    if lack == "stamps":
        answer = Answer("sample_rate", 1.0, shown="HZ")
        how = "FILE, or --sample-rate HZ"
        unused = suggestions.listing(layout.names, _unused(table, layout))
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
    ambiguity = f"no columns of {lack} were recognised in it"
    guess = lack != "positions" and not hints.columns
    return suggestions.which_columns(
        table, layout.names, ambiguity, rates=lack == "rates", guess=guess
    )
