"""Which of an IMU's samples can be used."""

import numpy as np

from ...kernels.foundations import items as kernels
from ..foundations.items import Codes, has_faults, screened
from ..foundations.timeline import screened_times
from .samples import Samples

_LARGEST_INERTIAL = 1e9  # No sensor reads this in any unit, and products of it stay in range.
LARGEST_FIELD = 1e30  # The same for a magnetometer, whose unit is free.


def faults(samples: Samples) -> tuple[Codes, Codes, Codes, Codes] | None:
    """The codes of the times and of each sensor, or None if a quick look finds no fault."""
    times, mag = screened_times(samples.times)[1], samples.mag
    if (
        not has_faults(times)
        and kernels.all_within(samples.gyro.ravel(), _LARGEST_INERTIAL)
        and kernels.all_within(samples.accel.ravel(), _LARGEST_INERTIAL)
        and (
            kernels.all_within(mag.ravel(), LARGEST_FIELD)
            or not (np.abs(mag) > LARGEST_FIELD).any()
        )
    ):
        return None
    return (
        times,
        screened(samples.gyro, _LARGEST_INERTIAL)[1],
        screened(samples.accel, _LARGEST_INERTIAL)[1],
        screened(np.where(np.isnan(mag), 0.0, mag), LARGEST_FIELD)[1],
    )
