"""Whether a floating-point type is fine enough for time stamps."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# A type must resolve this share of the step between samples. A lone stamp is held to a 10 Hz step.
_NEEDED_RESOLUTION, _LONE_STEP_SECONDS = 0.1, 0.1


def too_coarse(stamps: NDArray[Any], samples: NDArray[Any], unit: str) -> str | None:
    """What is wrong, if the stamps' floating-point type cannot resolve the samples' step."""
    finite, samples = stamps[np.isfinite(stamps)], samples[np.isfinite(samples)]
    if not finite.size:
        return None
    largest, span = (
        np.abs(finite).max(),
        float(np.ptp(samples.astype(float))) if samples.size else 0,
    )
    step = span / (samples.size - 1) if span else _LONE_STEP_SECONDS * (1e9 if unit == "ns" else 1)
    resolution = float(largest - np.nextafter(largest, largest.dtype.type(0)))
    if resolution <= _NEEDED_RESOLUTION * step:
        return None
    width = f"{resolution:.3g} {unit}".rstrip()
    return f"is {stamps.dtype}, which near {float(largest):.3g} resolves only {width}"
