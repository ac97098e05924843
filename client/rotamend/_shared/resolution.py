"""Whether a floating-point type is fine enough for time stamps."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_NEEDED_RESOLUTION = 0.1  # Share of the step. A coarser type moves the samples visibly.
_LONE_STEP_SECONDS = 0.1  # A lone stamp has no step, and is held to that of a slow sensor.


def too_coarse(stamps: NDArray[Any], samples: NDArray[Any], unit: str) -> str | None:
    """What is wrong, if the stamps' floating-point type cannot resolve the samples' step."""
    finite, samples = stamps[np.isfinite(stamps)], samples[np.isfinite(samples)]
    if not finite.size:
        return None
    largest = np.abs(finite).max()
    span = float(np.ptp(samples.astype(float))) if samples.size else 0
    step = span / (samples.size - 1) if span else _LONE_STEP_SECONDS * (1e9 if unit == "ns" else 1)
    resolution = float(largest - np.nextafter(largest, largest.dtype.type(0)))
    if resolution <= _NEEDED_RESOLUTION * step:
        return None
    width = f"{resolution:.3g} {unit}".rstrip()
    return f"is {stamps.dtype}, which near {float(largest):.3g} resolves only {width}"
