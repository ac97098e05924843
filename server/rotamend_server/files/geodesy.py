"""Latitudes, longitudes and heights on WGS 84, as metres about an origin."""

from dataclasses import replace

import numpy as np

from .recording import Recording
from .tables.table import Array


def with_fixes(recording: Recording, fixes: Array, source: str) -> Recording:
    """`fixes` has degrees, and perhaps heights in metres. Its first complete row is the origin."""
    origin = np.zeros(3)
    origin[: fixes.shape[1]] = fixes[np.isfinite(fixes).all(axis=1).argmax()]
    found = _about(replace(recording, geodetic=fixes), origin)
    axes = "north, east and down" if recording.axes.world == "ned" else "east, north and up"
    where = f"{origin[0]:.9g}°, {origin[1]:.9g}°" + f" and {origin[2]:.6g} m" * (fixes.shape[1] > 2)
    found.reading["positions"] = f"from {source}, as {axes} of {where}"
    found.reading["origin"] = origin
    return found


def on_one_origin(recording: Recording, other: Recording) -> Recording:
    """About the origin of the other, if both have one."""
    if recording.geodetic is None or other.geodetic is None:
        return recording
    recording.notes.append(f"its positions are moved to the origin of {other.name}")
    recording.reading["origin"] = other.reading["origin"]
    return _about(recording, other.reading["origin"])


def _about(recording: Recording, origin: Array) -> Recording:
    """The axes are those of the attitudes, where the format says that they are NED."""
    import pymap3d  # Most files do not need it.

    assert recording.geodetic is not None
    latitudes, longitudes, *heights = recording.geodetic.T
    convert = pymap3d.geodetic2ned if recording.axes.world == "ned" else pymap3d.geodetic2enu
    local = convert(latitudes, longitudes, heights[0] if heights else origin[2], *origin)
    return replace(recording, positions=np.column_stack(local)[:, : 2 + len(heights)] + 0.0)
