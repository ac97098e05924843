"""What every calibration gives."""

from dataclasses import dataclass

from ...foundations.diagnoses import Cause
from ...foundations.items import Array, Flags
from ...foundations.rotations import Rotations


@dataclass(frozen=True)
class Diagnosis:
    """What explains a status other than OK, with the value that would undo a mistake."""

    cause: Cause
    offset: float | None = None
    scale: float | None = None
    shift: int | None = None
    reading: str | None = None


@dataclass(frozen=True)
class Lever:
    """The translations themselves are in the calibration's rotations."""

    uncertainty: float
    weak_axis: Array
    rms_error: float
    scale: float


@dataclass(frozen=True)
class Calibration:
    """What the model does not fit is None."""

    rotation: Rotations
    world_rotation: Rotations
    rms_error: float
    weak_axis: Array
    covariance: Array
    uncertainty: float
    inliers: Flags
    status: int
    diagnosis: Diagnosis | None
    time_offset: float
    time_offset_uncertainty: float | None
    clock_drift: float | None
    lever: Lever | None
    bias: Array | None
