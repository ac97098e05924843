"""What every calibration gives."""

from dataclasses import dataclass

from ..foundations.items import Array, Flags
from ..foundations.rotations import Rotations
from .verdict import Diagnosis


@dataclass(frozen=True)
class Lever:
    """The translations themselves are in the calibration's rotations."""

    uncertainty: float
    weak_axis: Array
    rms_error: float
    scale: float


@dataclass(frozen=True)
class Calibration:
    """What the entry point or the model does not fit is None."""

    rotation: Rotations
    world_rotation: Rotations
    time_offset: float
    rms_error: float
    weak_axis: Array
    covariance: Array
    uncertainty: float
    inliers: Flags
    status: int
    diagnosis: Diagnosis | None
    suggested_offset: float | None = None
    suggested_scale: float | None = None
    suggested_shift: int | None = None
    time_offset_uncertainty: float | None = None
    clock_drift: float | None = None
    lever: Lever | None = None
    bias: Array | None = None
