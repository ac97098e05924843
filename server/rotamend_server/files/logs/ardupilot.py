"""What the messages of an ArduPilot log hold, by its reference of log messages."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from ..recording import Axes
from ..tables.table import Array
from .series import Series, columns_of

_ANGLES = {"rotations": ("Yaw", "Pitch", "Roll")}
_FIX = {"positions": ("Lat", "Lng", "Alt")}
# For each kind of message, the fields of each part. Old logs number a sensor in the name.
_FIELDS: dict[str, Mapping[str, tuple[str, ...]]] = {
    "ATT": _ANGLES,
    "AHR2|SIM": _ANGLES | _FIX,
    "POS": _FIX,
    "[EXN]KF[16]": _ANGLES | {"positions": ("PN", "PE", "PD")},
    r"[XN]KQ\d?": {"rotations": ("Q2", "Q3", "Q4", "Q1")},
    r"IMU\d?": {"rates": ("GyrX", "GyrY", "GyrZ"), "accelerations": ("AccX", "AccY", "AccZ")},
    r"MAG\d?": {"magnetic_fields": ("MagX", "MagY", "MagZ")},
    r"GPS\d?": {"velocities": ("Spd", "GCrs", "VZ")},
}
# These are the usual choice for what they hold.
_FIRST_CHOICES = "ATT", "POS", "IMU"
# The fields that number a sensor or a filter, in new logs.
_INSTANCES = "I", "C"
# The clock since boot, in ns for each tick. In old messages of GPS, TimeMS is the time of week.
_CLOCKS = {"TimeUS": 1000, "T": 10**6, "TimeMS": 10**6}
_TESLA_PER_MILLIGAUSS = 1e-7
_FIX_3D = 3
_PRIMARY = 10  # Priority. It outweighs a compass's number,
_IN_USE = 100  # and this outweighs both.

Messages = Mapping[str, Array]


def fields_of(kind: str) -> Mapping[str, tuple[str, ...]]:
    return next((parts for pattern, parts in _FIELDS.items() if re.fullmatch(pattern, kind)), {})


def series_of(kind: str, messages: Messages, parameters: Mapping[str, float]) -> Iterator[Series]:
    """One for each instance, of which all but the first are called as IMU:1 is."""
    clock = next((each for each in _CLOCKS if each in messages), None)
    if clock is None:
        return
    instances = next(
        (messages[each] for each in _INSTANCES if each in messages), 0 * messages[clock]
    )
    for instance in map(int, np.unique(instances)):
        own = {field: values[instances == instance] for field, values in messages.items()}
        parts = {
            part: values
            for part, fields in fields_of(kind).items()
            if (values := columns_of(own, fields)) is not None
        }
        stamps = own[clock].clip(0, 2**62 // _CLOCKS[clock]).astype(np.int64) * _CLOCKS[clock]
        topic = kind + f":{instance}" * bool(instance)
        series = Series(topic, "DataFlash", stamps, repr(clock), parts, Axes("ned", "frd"))
        number = instance or (int(kind[-1]) - 1 if kind[-1].isdigit() else 0)
        _complete(series, own, number, parameters)
        if series.parts:
            yield series


def _complete(series: Series, own: Messages, number: int, parameters: Mapping[str, float]) -> None:
    """`number` counts the sensors of a kind from zero."""
    parts, series.priority = series.parts, -number
    if series.topic not in _FIRST_CHOICES:
        series.on_request = frozenset(parts) - {"velocities"}
    if "rotations" in parts and parts["rotations"].shape[1] == 3:
        parts["rotations"] = _quaternions(parts["rotations"])
    if "positions" in parts and "Lat" in own:
        series.is_geodetic = True
        series.drop_unset("positions", (own["Lat"] == 0) & (own["Lng"] == 0), "it has no fix")
    if "magnetic_fields" in parts:
        series.is_auxiliary = True
        parts["magnetic_fields"] *= _TESLA_PER_MILLIGAUSS
        parts["magnetic_fields"][own.get("Health", np.ones(len(series))) == 0] = np.nan
        # New versions sort their compasses by priority. Old ones name the first.
        is_used = parameters.get(f"COMPASS_USE{number + 1 if number else ''}", 1) != 0
        is_primary = parameters.get("COMPASS_PRIMARY", 0) == number
        series.priority += _IN_USE * is_used + _PRIMARY * is_primary
    if "velocities" in parts:
        series.is_auxiliary = True
        speed, course, down = parts["velocities"].T
        east, north = speed * np.sin(np.radians(course)), speed * np.cos(np.radians(course))
        parts["velocities"] = np.column_stack([east, north, -down])
        parts["velocities"][own.get("Status", np.full(len(series), _FIX_3D)) < _FIX_3D] = np.nan
        series.declination = parameters.get("COMPASS_DEC") or None


def _quaternions(yaw_pitch_roll: Array) -> Array:
    from scipy.spatial.transform import Rotation  # Slow to import, and seldom needed.

    known = np.isfinite(yaw_pitch_roll).all(axis=1)
    found = np.full((len(yaw_pitch_roll), 4), np.nan)
    found[known] = Rotation.from_euler("ZYX", yaw_pitch_roll[known], degrees=True).as_quat()
    # Angles have no sign to keep, and the yaw wraps.
    flips = np.sum(found[1:] * found[:-1], axis=1) < 0
    return np.asarray(found * np.cumprod(np.append(1, np.where(flips, -1, 1)))[:, None])
