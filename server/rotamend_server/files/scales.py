"""How flags state the unit and the axes of a sensor."""

import math
import re
from collections.abc import Mapping

import numpy as np

from .tables.table import Array

STANDARD_GRAVITY = 9.80665
# In rad/s and in m/s². The keys are those of --gyro-unit and --accel-unit.
RATES = {"rad/s": 1.0, "deg/s": math.pi / 180}
ACCELERATIONS = {"m/s2": 1.0, "g": STANDARD_GRAVITY, "mg": STANDARD_GRAVITY / 1000}


def factor(unit: str, known: Mapping[str, float]) -> float:
    """The size of a known unit, or of a count, as in 16384/g. Raises ValueError."""
    if unit in known:
        return known[unit]
    scale = re.fullmatch(r"(\d+\.?\d*(?:e[-+]?\d+)?)/(.*)", unit)
    if not scale or scale[2] not in known or not 0 < float(scale[1]) < math.inf:
        example = f"16.4/{list(known)[1]}"
        raise ValueError(f"must be {', '.join(known)}, or the counts in one, such as {example}")
    return known[scale[2]] / float(scale[1])


def on_axes(values: Array, axes: str | None) -> Array:
    """With "y,x,-z", the new x is the old y. Raises ValueError."""
    if axes is None:
        return values
    found = re.fullmatch(r"([-+]?[xyz]),?([-+]?[xyz]),?([-+]?[xyz])", axes.lower().replace(" ", ""))
    if not found or len({each[-1] for each in found.groups()}) < 3:
        raise ValueError("must name each of x, y and z once, with its sign, such as y,x,-z")
    columns = ["xyz".index(each[-1]) for each in found.groups()]
    return np.asarray(values[:, columns] * [-1 if "-" in each else 1 for each in found.groups()])
