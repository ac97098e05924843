"""What goes into the filter, and what comes out."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...kernels.foundations import codes
from ...kernels.fusion.clocks import FIX_NUMBERS
from ..foundations.items import Array, Codes, Flags, Integers, are_finite
from ..foundations.timeline import Times

_STATUSES = bytes([codes.OK, codes.GAP, *range(codes.CONVERGING, codes.AXES_DISAGREE + 1)])


@dataclass(slots=True)
class Samples:
    """`mag` is empty, or has a row for each time. A row with a NaN is no reading."""

    times: Times
    gyro: Array
    accel: Array
    mag: Array

    def take(self, rows: Integers) -> "Samples":
        mag = self.mag[rows] if len(self.mag) else self.mag
        return Samples(self.times[rows], self.gyro[rows], self.accel[rows], mag)


@dataclass(slots=True)
class Fixes:
    """Each row of `values` is a GNSS velocity in the world's axes, and its sigma or zero."""

    times: Times
    values: Array

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, rows: Integers | Flags) -> "Fixes":
        return Fixes(self.times[rows], self.values[rows])


NO_FIXES = Fixes(np.empty(0), np.empty((0, FIX_NUMBERS)))


@dataclass(slots=True)
class Fusion:
    """`attitudes` are xyzw quaternions. `acceleration` is empty unless it was asked for."""

    attitudes: Array
    bias: Array
    tilt_uncertainty: Array
    heading_uncertainty: Array
    status: Codes
    diagnosis: Codes
    acceleration: Array

    @classmethod
    def blank(cls, count: int, has_acceleration: bool) -> "Fusion":
        numbers = np.empty((count, 4)), np.empty((count, 3)), np.empty(count), np.empty(count)
        verdicts = np.empty(count, np.uint8), np.empty(count, np.uint8)
        return cls(*numbers, *verdicts, np.empty((count * has_acceleration, 3)))

    def arrays(self) -> tuple[Array, Array, Array, Array, Codes, Codes]:
        bounds = self.tilt_uncertainty, self.heading_uncertainty
        return self.attitudes, self.bias, *bounds, self.status, self.diagnosis

    def _numbers(self) -> list[Array]:
        return [each for each in (*self.arrays()[:4], self.acceleration) if len(each)]

    def is_sound(self, others: bytes = b"") -> bool:
        """It always is, unless a state was forged. `others` are further statuses to allow."""
        is_finite = all(map(are_finite, self._numbers()))
        return is_finite and not self.status.tobytes().translate(None, _STATUSES + others)

    def unsound_rows(self, others: bytes) -> Flags:
        is_sound = np.isin(self.status, list(_STATUSES + others))
        for each in self._numbers():
            is_sound &= np.isfinite(each).reshape(len(each), -1).all(axis=1)
        return ~is_sound

    def clear(self, rows: Flags) -> None:
        """Put something harmless in place of these results."""
        for each in self._numbers():
            each[rows] = 0.0
        self.attitudes[rows, 3], self.diagnosis[rows] = 1.0, 0

    def spread_to(self, rows: Integers, count: int) -> "Fusion":
        """These results as some rows of more. The others hold something harmless."""

        def spread(values: NDArray[Any], filling: ArrayLike = 0) -> NDArray[Any]:
            found = np.full((count, *values.shape[1:]), filling, values.dtype)
            found[rows[: len(values)]] = values
            return found

        others: tuple[NDArray[Any], ...] = (*self.arrays()[1:], self.acceleration)
        return Fusion(spread(self.attitudes, (0, 0, 0, 1)), *map(spread, others))
