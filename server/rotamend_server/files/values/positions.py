"""A table's positions in metres, and what their values say of their unit."""

from dataclasses import replace

import numpy as np

from .. import geodesy
from ..columns import header, preamble, robots, roles
from ..columns.layout import Layout
from ..columns.roles import GEODETIC, POSITION
from ..errors import AmbiguousFileError, Answer, FileError
from ..hints import Hints, Needs
from ..recording import Recording
from ..tables.headings import METRES, column_titles
from ..tables.table import Array, Table
from .stamps import ABSENT, Stamps

_FASTEST_USUAL = 100.0  # m/s. Only aircraft are faster for long; a hand in mm/s is too.
_MOVING = 0.75  # Quantile of the speeds. An arm may rest for most of its time.
_LONGEST_STEP = 10.0  # m. A car's poses are closer than this, and an arm's in mm are not.
_WIDEST_TRACK = 0.1  # Degrees, or 11 km. A track in degrees seems smaller than this,
_STEEPEST = 30.0  # and its heights in metres seem to span over this many times as much.
_LEAST_CLIMB = 0.2  # m. They span this much from a receiver's noise alone.
_MAVLINK_SCALE = 1e7  # Per degree. Autopilots write latitudes as whole numbers.
_RANGES = 90, 360  # Degrees. Longitudes may run eastwards all the way round.
_MOST_FIXES_LACKING = 0.1  # Share of the rows. More would cost too many attitudes.


def added(
    recording: Recording, table: Table, layout: Layout, hints: Hints, needs: Needs, values: Array
) -> Recording:
    if layout.place[:2] == GEODETIC:
        return _with_geodetic(recording, table, layout, hints, needs, values)
    given = _units(table, layout, hints, values)
    recording = replace(recording, positions=values * [METRES.get(unit, 1.0) for unit in given])
    if any(given):
        recording.stated.add("length_unit")
    elif doubt := _may_be_degrees(layout, values) or _may_be_smaller(recording, values):
        recording.notes.append(f"warning: {doubt}")
    if not any(given) and layout.by_names and not layout.signature.marks:
        recording.reading["positions"] = "in m (assumed; see --length-unit)"
    if set(given) - {"m", ""}:
        converted = ", converted to m" * (set(given) <= set(METRES))
        recording.reading["positions"] = f"in {'/'.join(sorted(set(given)))}{converted}"
    return recording


def _units(table: Table, layout: Layout, hints: Hints, values: Array) -> list[str]:
    """One for each coordinate. A unit on some of them holds for the others too."""
    if hints.length_unit:
        return [hints.length_unit] * len(layout.place)
    stated = [layout.unit(role) for role in layout.place]
    default = (
        next(filter(None, stated), None)
        or preamble.length_unit(table)
        or _of_format(table, layout, values)
        or (None if layout.names else header.length_unit_anywhere(table))
    )
    return [unit or default or "" for unit in stated]


def _of_format(table: Table, layout: Layout, values: Array) -> str | None:
    usual, largest = layout.signature.length_unit, np.abs(np.nan_to_num(values)).max()
    if not (usual and layout.signature.is_robot and largest):
        return usual
    if robots.LEAST_REACH < largest * METRES[usual] < robots.MOST_REACH:
        return usual
    units = sorted(("m", "mm"), key=lambda unit: unit == usual)
    answers = [Answer("length_unit", unit, f"up to {largest:.3g} {unit}") for unit in units]
    ambiguity = f"its positions reach {largest:.3g}, but {layout.signature.name} writes {usual}"
    raise AmbiguousFileError(table.name, ambiguity, "length_unit", answers)


def _as_geodetic(layout: Layout, values: Array) -> str | None:
    """The value of --columns that reads these positions so, if their ranges allow it."""
    sizes, columns = np.abs(np.nan_to_num(values[:, :2])).max(axis=0), layout.columns(layout.place)
    if sizes.min() > 90 or sizes.max() > 180:
        return None
    meanings = (*GEODETIC[:: 1 if sizes[0] <= 90 else -1], "alt")
    others = {role: k for role, k in layout.roles.items() if role not in POSITION}
    return roles.as_flag(others | dict(zip(meanings, columns, strict=False)))


def _may_be_degrees(layout: Layout, values: Array) -> str | None:
    values = values[np.isfinite(values).all(axis=1)]
    if len(values) < 2:
        return None
    across = np.ptp(values[:, :2], axis=0).max()
    up = np.ptp(values[:, 2]) if values.shape[1] > 2 else np.inf
    is_thin = 0 < across < _WIDEST_TRACK and up > max(_STEEPEST * across, _LEAST_CLIMB)
    is_far_off = np.abs(values[0, :2]).max() > _STEEPEST * _WIDEST_TRACK
    if not (is_thin and is_far_off and (flag := _as_geodetic(layout, values))):
        return None
    titles = column_titles(layout.names, layout.columns(POSITION[:2])).replace(", ", " and ")
    return f"{titles} may be latitude and longitude; if so, give --columns {flag}"


def _may_be_smaller(recording: Recording, values: Array) -> str | None:
    if recording.stamps is not None and recording.has_times:
        return _move_too_fast(recording.stamps, values)
    return None if recording.rotations is None else _lie_too_far_apart(values)


def _lie_too_far_apart(values: Array) -> str | None:
    values = values[np.isfinite(values).all(axis=1)]
    steps = np.hypot.reduce(np.diff(values, axis=0), axis=1)
    largest = np.abs(values).max(initial=0)
    if largest > robots.MOST_REACH and (not len(steps) or np.median(steps) > _LONGEST_STEP):
        return f"the positions name no unit, and reach {largest:.3g} m; see --length-unit"
    return None


def _move_too_fast(stamps: Stamps, values: Array) -> str | None:
    known = np.isfinite(values).all(axis=1) & (stamps != ABSENT)
    seconds = np.diff(stamps[known]) / 1e9
    distances = np.hypot.reduce(np.diff(values[known], axis=0), axis=1)
    speeds = distances[seconds > 0] / seconds[seconds > 0]
    speed = np.quantile(speeds, _MOVING) if len(speeds) else 0
    if speed <= _FASTEST_USUAL:
        return None
    return f"the positions name no unit, and in metres move at {speed:.3g} m/s; see --length-unit"


def _with_geodetic(
    recording: Recording, table: Table, layout: Layout, hints: Hints, needs: Needs, values: Array
) -> Recording:
    """Receivers write zeros before their first fix."""
    titles, degrees = layout.titles(layout.place), values[:, :2]
    values[~degrees.any(axis=1)] = np.nan
    lacking = np.isnan(values).any(axis=1)
    is_spare = bool(layout.rotation) and "positions" not in needs.parts and not hints.columns
    try:
        if lacking.all() or (is_spare and lacking.mean() > _MOST_FIXES_LACKING):
            raise FileError(table.name, f"{titles} have no fix in {lacking.sum()} rows")
        fixes = _in_degrees_and_metres(table, layout, hints, values)
    except FileError as error:
        if not is_spare:
            raise
        recording.notes.append(f"warning: no positions are read: {error}")
        return recording
    if (
        not layout.unit("lat")
        and (np.nanmax(np.abs(fixes[:, :2]), axis=0) < (np.pi / 2, np.pi)).all()
    ):
        recording.notes.append(
            "warning: if these are radians and not degrees, add [rad] to their headings"
        )
    return geodesy.with_fixes(recording, fixes, titles)


def _in_degrees_and_metres(table: Table, layout: Layout, hints: Hints, values: Array) -> Array:
    degrees, heights = values[:, :2], values[:, 2:]
    known = np.nan_to_num(degrees)
    is_scaled = np.abs(known).max() > _MAVLINK_SCALE and not (known % 1).any()
    degrees = degrees / _MAVLINK_SCALE if is_scaled else degrees
    degrees = np.degrees(degrees) if layout.unit("lat") == "rad" else degrees
    if (signs := _hemispheres(table, layout)) is not None:
        degrees = signs * _without_minutes(np.abs(degrees))
    if (beyond := (np.abs(degrees) > _RANGES).any(axis=1)).any():
        cause = f"{layout.titles(GEODETIC)} are beyond the range of latitudes and longitudes"
        cause += "; NMEA's degrees and minutes are read only with N or S, and E or W, after them"
        raise FileError(table.name, cause, int(table.lines[beyond.argmax()]))
    if not heights.size:
        return degrees
    unit = hints.length_unit or layout.unit("alt")
    if unit not in METRES and (unit or is_scaled):
        answers = [Answer("length_unit", each) for each in ("mm", "m")]
        ambiguity = f"the unit of its heights ({layout.titles(('alt',))}) is not clear"
        raise AmbiguousFileError(table.name, ambiguity, "length_unit", answers)
    return np.hstack([degrees, heights * METRES[unit or "m"]])


def _hemispheres(table: Table, layout: Layout) -> Array | None:
    """The signs that the letters after a latitude and a longitude give them, if there are such."""
    columns = [k + 1 for k in layout.columns(GEODETIC)]
    if max(columns) >= table.width or set(columns) & set(table.numeric):
        return None
    letters = np.char.upper(table.read([], columns)[1]).T
    is_negative = letters == ("S", "W")
    is_given = is_negative | (letters == ("N", "E"))
    return np.select([is_negative, is_given], [-1.0, 1.0], np.nan) if is_given.any() else None


def _without_minutes(angles: Array) -> Array:
    """NMEA writes 48° 7.5′ as 4807.5."""
    whole, minutes = np.divmod(angles, 100)
    is_nmea = (angles > _RANGES).any() and not (minutes >= 60).any()
    return np.asarray(whole + minutes / 60) if is_nmea else angles
