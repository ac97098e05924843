"""Adds the accelerometer and the magnetometer to a table's gyro."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..columns import by_name, roles, suggestions, vocabulary
from ..columns.layout import NAMED, Layout, decide, headers_of
from ..columns.roles import ACCEL, GYRO, MAG, Roles
from ..columns.signatures import signature_of
from ..errors import AmbiguousFileError, Answer, FileError
from ..hints import Hints
from ..recording import Axes, Recording
from ..tables.headings import column_titles
from ..tables.table import Array, Table

STANDARD_GRAVITY = 9.80665
# In m/s². The keys are those of --accel-unit.
ACCELERATIONS = {"m/s2": 1.0, "g": STANDARD_GRAVITY, "mg": STANDARD_GRAVITY / 1000}
_SPELLINGS = {"m/s²": "m/s2", "ms-2": "m/s2", "m/s/s": "m/s2", "m/sec2": "m/s2", "gs": "g"}


def completed(
    recording: Recording, table: Table, layout: Layout, hints: Hints, *, needs_accel: bool
) -> Recording:
    if hints.mag_topic:
        raise FileError(table.name, "is a table, and --mag-topic is for robot logs")
    if layout.by_names:
        layout.roles |= _beside_gyro(table, layout, ACCEL, vocabulary.ACCELEROMETER)
        layout.roles |= _beside_gyro(table, layout, MAG, vocabulary.MAGNETOMETER)
    if layout.columns(ACCEL):
        accelerations = _numbers(table, layout, ACCEL)[recording.rows]
        if needs_accel:
            unit, is_assumed = _unit(table, layout, hints)
            assumed = " (assumed; see --accel-unit)" * is_assumed
            recording.reading["accelerations"] = f"in {unit}{assumed}"
            accelerations = accelerations * ACCELERATIONS[unit]
        recording = replace(recording, accelerations=accelerations)
    elif needs_accel:
        raise _which_columns(table, layout)
    if layout.columns(MAG) and hints.with_mag:
        recording.reading["magnetometer"] = f"from {layout.titles(MAG)}"
        recording = replace(recording, magnetic_fields=_numbers(table, layout, MAG)[recording.rows])
    return recording.without_missing()


def magnetometer_alone(table: Table, hints: Hints) -> Recording | None:
    """None if the table has a gyro, or does not say which columns are the magnetometer's."""
    headers = headers_of(table, signature_of(table))
    layout = decide(table, hints) if hints.columns else Layout("three columns", {})
    if not hints.columns:
        for names in (names for names, fits in headers if fits):
            found = by_name.vectors(names, range(len(names)), vocabulary.MAGNETOMETER)
            if by_name.offers(names, table.numeric)["gyro"]:
                return None
            if len(found) == 1:
                layout = Layout(NAMED, dict(zip(MAG, found[0], strict=True)), names)
        if not layout.roles and len(table.numeric) == len(MAG):
            layout.roles = dict(zip(MAG, table.numeric, strict=True))
    if layout.columns(GYRO) or not layout.columns(MAG):
        return None
    reading = {"file": table.name, "layout": layout.name, "rows": len(table.lines)}
    return Recording(
        name=table.name,
        reading=reading | {"magnetometer": f"from {layout.titles(MAG)}"},
        stated=set(),
        explain=lambda lack: FileError(table.name, f"has no {lack}"),
        format="quat_xyzw",
        numbering=table.lines,
        rows=np.arange(len(table.lines)),
        stamps=None,
        positions=None,
        rotations=None,
        rates=None,
        axes=Axes(),
        notes=[],
        table=table,
        magnetic_fields=_numbers(table, layout, MAG),
    )


def _numbers(table: Table, layout: Layout, group: tuple[str, ...]) -> Array:
    numbers = table.read(layout.columns(group))[0]
    if (infinite := np.isinf(numbers).any(axis=1)).any():
        raise FileError(table.name, "holds an infinite value", int(table.lines[infinite.argmax()]))
    return numbers


def _beside_gyro(
    table: Table, layout: Layout, group: tuple[str, ...], words: frozenset[str]
) -> Roles:
    """Of several IMUs, each has its sensors in the same order."""
    # A slow magnetometer's cells can be empty in all of the rows that tell numbers from text.
    found = by_name.vectors(layout.names, range(len(layout.names)), words)
    found = [each for each in found if group == MAG or set(each) <= set(table.numeric)]
    gyros = [each.roles["gx"] for each in by_name.offers(layout.names, table.numeric)["gyro"]]
    if len(found) == len(gyros):
        found = [found[gyros.index(layout.roles["gx"])]]
    return dict(zip(group, found[0], strict=True)) if len(found) == 1 else {}


def _unit(table: Table, layout: Layout, hints: Hints) -> tuple[str, bool]:
    """A key of `ACCELERATIONS`, and whether it is only assumed."""
    if hints.accel_unit:
        return hints.accel_unit, False
    stated = set()
    for name in (layout.names[k] for k in layout.columns(ACCEL) if layout.names):
        if name.words[-1:] in (("g",), ("mg",)):
            stated.add(name.words[-1])
        # Of a heading such as ax_m_s2 or ax_m_s_s, only a part has passed for a unit.
        elif name.unit and name.unit not in ("m", "s", "ms"):
            stated.add(_SPELLINGS.get(name.unit, name.unit))
    if len(stated) > 1 or not stated <= set(ACCELERATIONS):
        what = f"its accelerations ({layout.titles(ACCEL)}) are in {' and '.join(sorted(stated))}"
        how = f"if that means one of {', '.join(ACCELERATIONS)}"
        raise AmbiguousFileError(table.name, f"{what}, which cannot be read", "accel_unit", how=how)
    return (stated.pop(), False) if stated else ("m/s2", True)


def _which_columns(table: Table, layout: Layout) -> AmbiguousFileError:
    answers = list(_answers(table, layout))
    ambiguity = f"no accelerometer was recognised beside the gyro in {layout.titles(GYRO)}"
    how = (
        ""
        if answers
        else "t=COLUMN,gx=COLUMN,...; its roles are ax ay az, and mx my mz a magnetometer's"
    )
    return AmbiguousFileError(table.name, ambiguity, "columns", answers, how)


def _answers(table: Table, layout: Layout) -> Iterator[Answer]:
    free = [k for k in table.numeric if k not in layout.roles.values()]
    triples = [free[k : k + 3] for k in range(0, len(free), 3)] if len(free) in (3, 6) else []
    for accel in (each for each in triples if suggestions.is_accelerometer(table, each)):
        chosen = layout.roles | dict(zip(ACCEL, accel, strict=True))
        meaning = f"an accelerometer in {column_titles(layout.names, accel)}"
        for mag in (each for each in triples if each != accel):
            flag = roles.as_flag(chosen | dict(zip(MAG, mag, strict=True)))
            where = column_titles(layout.names, mag)
            yield Answer("columns", flag, f"{meaning}; a magnetometer in {where}")
        yield Answer("columns", roles.as_flag(chosen), meaning)
