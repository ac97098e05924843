"""Adds a table's GNSS velocities to its IMU."""

import numpy as np

from ..columns import gnss
from ..columns.layout import Layout
from ..columns.roles import GNSS, HORIZONTAL, TRACK
from ..errors import FileError
from ..fixes import with_fixes
from ..hints import Hints
from ..recording import Fixes, Recording
from ..tables.headings import column_titles
from ..tables.table import Array, Table


def completed(recording: Recording, table: Table, layout: Layout, hints: Hints) -> Recording:
    if hints.gnss_topic:
        raise FileError(table.name, "is a table, and --gnss-topic is for robot logs")
    if layout.by_names and hints.with_gnss:
        layout.roles |= gnss.roles_of(layout.names)
    has_velocity = layout.columns(HORIZONTAL) or layout.columns(TRACK)
    if not (hints.with_gnss and has_velocity and recording.clock):
        return recording
    given = [role for role in GNSS if role in layout.roles]
    numbers = table.read([layout.roles[role] for role in given])[0]
    values = {role: numbers[:, k] * _unit(table, layout, role) for k, role in enumerate(given)}
    unknown = np.full(len(numbers), np.nan)
    up = values.get("vu", -values.get("vd", unknown))
    fixes = Fixes(
        recording.clock.stamps,
        np.column_stack([*_east_and_north(values), up]),
        values.get("vsigma", unknown),
    )
    source = column_titles(layout.names, [layout.roles[role] for role in given])
    return with_fixes(recording, fixes, source)


def _east_and_north(values: dict[str, Array]) -> tuple[Array, Array]:
    if "ve" in values:
        return values["ve"], values["vn"]
    # Phones write −1 for a speed or a course that they do not know.
    speed, course = values["speed"], values["course"]
    speed = np.where((speed < 0) | ((course == np.radians(-1)) & (speed > 0)), np.nan, speed)
    course = np.where(np.isfinite(course), course, np.nan)
    return speed * np.sin(course), speed * np.cos(course)


def _unit(table: Table, layout: Layout, role: str) -> float:
    """A speed without a unit is in m/s, and a course in degrees."""
    unit = gnss.unit_of(layout.names[layout.roles[role]], role) if layout.names else ""
    if role == "course":
        return 1.0 if unit.startswith("rad") else float(np.radians(1))
    if unit and unit not in gnss.SPEEDS:
        title = column_titles(layout.names, [layout.roles[role]])
        raise FileError(table.name, f"the unit of {title} is no speed that is known; see --no-gnss")
    return gnss.SPEEDS.get(unit, 1.0)
