"""Adds a table's GNSS velocities to its IMU."""

import numpy as np

from ..columns import gnss
from ..columns.layout import Layout
from ..columns.roles import GNSS, HORIZONTAL, TRACK, Roles
from ..errors import FileError
from ..merging import with_fixes
from ..recording import Fixes, Recording
from ..tables.headings import column_titles
from ..tables.table import Array, Table

_SONIC = 340.0  # m/s. Hardly any logged body is faster, so more shows cm/s or mm/s,
_MOST_SONIC = 0.1  # Share. in more fixes than these, which may be glitches.


def completed(recording: Recording, table: Table, layout: Layout, *, is_needed: bool) -> Recording:
    """Velocities that cannot be used are left out with a warning, unless they are needed."""
    recording.times()
    notes = len(recording.notes)
    found = _with_velocities(recording, table, layout)
    if is_needed and (warnings := found.notes[notes:]):
        raise FileError(table.name, f"{warnings[0].removeprefix('warning: ')}; leave --gnss out")
    return found


def _with_velocities(recording: Recording, table: Table, layout: Layout) -> Recording:
    assert recording.clock
    roles = layout.roles | (gnss.roles_of(layout.names) if layout.by_names else {})
    columns = {role: roles[role] for role in GNSS if role in roles}
    if not (set(HORIZONTAL) <= set(columns) or set(TRACK) <= set(columns)):
        return recording
    source = column_titles(layout.names, list(columns.values()))
    units = _units(layout, columns)
    if foreign := [unit for role, unit in units.items() if unit not in _factors(role)]:
        return _left_out(recording, source, f'the unit "{foreign[0]}" is not known')
    numbers = table.read(list(columns.values()))[0]
    values = {role: numbers[:, k] * _factors(role)[units[role]] for k, role in enumerate(columns)}
    east, north = _east_and_north(values)
    if not _speed_unit(units):
        if np.count_nonzero(np.hypot(east, north) > _SONIC) > _MOST_SONIC * np.isfinite(east).sum():
            return _left_out(recording, source, "they are too large for m/s, and name no unit")
        source += " (assumed in m/s)"
    layout.roles |= columns
    unknown = np.full(len(numbers), np.nan)
    up = values.get("vu", -values.get("vd", unknown))
    velocities = np.column_stack([east, north, up])
    fixes = Fixes(recording.clock.stamps, velocities, values.get("vsigma", unknown))
    return with_fixes(recording, fixes, source)


def _left_out(recording: Recording, source: str, reason: str) -> Recording:
    recording.notes.append(f"warning: no GNSS velocities are taken from {source}, as {reason}")
    return recording


def _east_and_north(values: dict[str, Array]) -> tuple[Array, Array]:
    if "ve" in values:
        return values["ve"], values["vn"]
    # Phones write −1 for a speed or a course that they do not know.
    speed, course = values["speed"], values["course"]
    speed = np.where((speed < 0) | ((course == np.radians(-1)) & (speed > 0)), np.nan, speed)
    course = np.where(np.isfinite(course), course, np.nan)
    return speed * np.sin(course), speed * np.cos(course)


def _factors(role: str) -> dict[str, float]:
    return gnss.COURSES if role == "course" else {"": 1.0, **gnss.SPEEDS}


def _speed_unit(units: dict[str, str]) -> str:
    return units.get("vn") or units.get("speed", "")


def _units(layout: Layout, columns: Roles) -> dict[str, str]:
    """A sigma that names no unit has the velocity's."""
    names = layout.names
    units = {role: gnss.unit_of(names[k], role) if names else "" for role, k in columns.items()}
    if "vsigma" in units:
        units["vsigma"] = units["vsigma"] or _speed_unit(units)
    return units
