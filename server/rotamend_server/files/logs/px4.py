"""What PX4's parameters and flags say of a log's compasses and receivers."""

import math
from typing import Any

import numpy as np

from .series import Series

COMPASSES, RECEIVERS = (
    ("sensor_mag", "vehicle_magnetometer"),
    ("sensor_gps", "vehicle_gps_position"),
)
_MOST_COMPASSES = 4
# Above any CAL_MAGn_PRIO. What the autopilot has selected and calibrated beats a raw sensor.
_PROCESSED = 1000
_FIX_3D = 3
# Roll, pitch and yaw in degrees, by PX4's number. Higher numbers differ between its versions.
_MOUNTINGS = [
    *((0, 0, 45 * k) for k in range(8)),
    *((0, 180, 0) if k == 4 else (180, 0, 45 * k) for k in range(8)),
    *((roll, 0, 45 * k) for roll in (90, 270) for k in range(4)),
    (0, 90, 0),
    (0, 270, 0),
]


def complete_compass(series: Series, data: Any, parameters: dict[str, Any]) -> None:
    device = int(data.data["device_id"][-1]) if "device_id" in data.data else None
    slots = (f"CAL_MAG{k}" for k in range(_MOST_COMPASSES))
    slot = next((each for each in slots if device and parameters.get(f"{each}_ID") == device), "")
    is_prime = bool(device) and parameters.get("CAL_MAG_PRIME") == device
    # Old versions switch a compass off by a flag, and new ones by a priority of zero.
    is_enabled = parameters.get(f"{slot}_EN", 1) != 0
    series.priority = int(parameters.get(f"{slot}_PRIO", is_enabled + is_prime))
    if data.name != "sensor_mag":
        series.priority += _PROCESSED
        return
    series.is_auxiliary = True
    series.notes.append(f"{series.topic} is not calibrated; see --mag-calibration")
    # An inner compass, whose number is −1, is mounted as the board is.
    mounting = int(parameters.get(f"{slot}_ROT", -1))
    mounting = int(parameters.get("SENS_BOARD_ROT", 0)) if mounting < 0 else mounting
    if not 0 <= mounting < len(_MOUNTINGS):
        series.notes.append(f"warning: the mounting {mounting} of {series.topic} is not undone")
    elif mounting:
        from scipy.spatial.transform import Rotation  # Slow to import, and seldom needed.

        turn = Rotation.from_euler("xyz", _MOUNTINGS[mounting], degrees=True).as_matrix()
        series.parts["magnetic_fields"] = series.parts["magnetic_fields"] @ turn.T


def complete_receiver(series: Series, data: Any, parameters: dict[str, Any]) -> None:
    series.is_auxiliary = True
    series.priority = _PROCESSED * (data.name != "sensor_gps") - data.multi_id
    velocities = series.parts["velocities"]
    velocities[:, 2] *= -1
    is_valid = np.ones(len(velocities), np.bool_)
    is_valid &= data.data.get("vel_ned_valid", 1) != 0
    is_valid &= data.data.get("fix_type", _FIX_3D) >= _FIX_3D
    velocities[~is_valid] = np.nan
    # The autopilot saves it from its own table, and it is zero until then.
    if 0 < abs(degrees := parameters.get("EKF2_MAG_DECL", 0)) <= 180:
        series.declination = math.radians(degrees)
