"""What the operations return. Every array starts with the batch shape of the call's arguments."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._result_bases import Array, BaseResult, Flags, WithPose, WithRotation
from ._shared.fields import CalibrateResponse
from ._statuses import Status as Status  # Stored pickles look for it here.

_DIAGNOSES = np.array(["", *CalibrateResponse.diagnosis.numbers, "other"])


def _nothing_known() -> Any:
    """Newer fields have defaults, for programs that build results themselves."""
    return np.float64(np.pi)


def diagnoses(codes: NDArray[np.uint8] | np.uint8) -> NDArray[np.str_]:
    """By name: "" for none, and "other" for one that only a newer server knows."""
    # Often there is none, and room for a name takes more memory than a matrix.
    if not np.count_nonzero(codes):
        return np.zeros(codes.shape, "U1")[()]
    names: NDArray[np.str_] = _DIAGNOSES.take(codes, mode="clip")
    return names


@dataclass(frozen=True, eq=False, repr=False)
class RotationResult(WithPose):
    """From `convert`, `compose`, `power`, `between`, `random` and `slerp`."""

    rotation: Array


@dataclass(frozen=True, eq=False, repr=False)
class VectorResult(BaseResult):
    """From `apply`."""

    vectors: Array


@dataclass(frozen=True, eq=False, repr=False)
class Distance(BaseResult):
    """`angle` is in radians."""

    angle: Array


@dataclass(frozen=True, eq=False, repr=False)
class Projection(WithRotation):
    """`distance` is ‖R − M‖_F, and `stretch` the symmetric S with M = R·S."""

    rotation: Array
    distance: Array
    stretch: Array | None


@dataclass(frozen=True, eq=False, repr=False)
class Repair(WithPose):
    """`drift` is as it was before, and `correction` is the norm of the change."""

    rotation: Array
    drift: Array
    correction: Array


@dataclass(frozen=True, eq=False, repr=False)
class Inspection(BaseResult):
    """`drift` is ‖MᵀM − I‖_F."""

    drift: Array
    determinant: Array
    is_rotation: Flags


@dataclass(frozen=True, eq=False, repr=False)
class Alignment(WithPose):
    """target ≈ scale·rotation·source + translation.

    `weak_axis` (3-D only) is the axis in the target frame about which the rotation is least
    certain. `inliers` is a list if the problems differ in size. `uncertainty` is the angle, in
    radians, that the rotation's error stays under 95% of the time.

    `diagnosis` may name a mistake, and is otherwise "": "wrong_scale", "rows_shifted",
    "rows_reversed", "geodetic" or, with orientations, "body_turned". It is None from a server too
    old to give one. The suggestions are None unless a problem has one of the first two. Then the
    other problems get a scale of NaN and a shift of zero.
    """

    rotation: Array
    translation: Array
    scale: Array
    rmsd: Array
    weak_axis: Array | None
    covariance: Array | None
    inliers: Flags | list[Flags] | None
    uncertainty: Array = field(default_factory=_nothing_known)
    diagnosis: NDArray[np.str_] | None = None
    suggested_scale: Array | None = None
    suggested_shift: NDArray[np.int64] | None = None

    @property
    def pose(self) -> Array | None:
        """The 4×4 matrices that take source to target. A similarity's scale is in them."""
        return self._joined(self.translation, self.scale)


@dataclass(frozen=True, eq=False, repr=False)
class Average(WithPose):
    """`spread` is the RMS angle from the group's rotations to the result, in radians.

    If they measure one true rotation, the error stays under `uncertainty` 95% of the time.
    """

    rotation: Array
    spread: Array
    uncertainty: Array = field(default_factory=_nothing_known)


@dataclass(frozen=True, eq=False, repr=False)
class Decomposition(BaseResult):
    """The fields that the method does not produce are None."""

    angles: Array | None
    basis: Array | None
    skew: Array | None
    shears: Array | None
    swing: Array | None = None
    twist: Array | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Interpolation(WithPose):
    """The derivatives are in the body frame, in rad/s and rad/s²."""

    rotation: Array
    position: Array | None
    angular_velocity: Array | None
    angular_acceleration: Array | None

    @property
    def pose(self) -> Array | None:
        """The 4×4 poses, or None if the samples had no positions."""
        return self._joined(self.position)


@dataclass(frozen=True, eq=False, repr=False)
class Smoothing(WithPose):
    """`inliers` has a row for each sample, and the other arrays one for each query.

    `angular_velocity` is in the body frame, in rad/s. `uncertainty` is a 95% bound in radians.
    `noise`, in radians, and `bandwidth`, in hertz, are medians along the track.
    """

    rotation: Array
    angular_velocity: Array
    position: Array | None
    velocity: Array | None
    inliers: NDArray[np.bool_]
    uncertainty: Array
    noise: float
    bandwidth: float

    @property
    def pose(self) -> Array | None:
        """The 4×4 poses, or None if the samples had no positions."""
        return self._joined(self.position)


@dataclass(frozen=True, eq=False, repr=False)
class Integration(WithRotation):
    """`state` continues the integration in a later call. It may be stored.

    `segment` counts the GAP and AMBIGUOUS steps so far: only attitudes of one segment are known
    relative to each other. It is None from a server too old to count them.
    """

    rotation: Array
    state: bytes
    segment: NDArray[np.uint32] | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Fusion(WithRotation):
    """`bias` is the gyro's, in rad/s. `state` continues in a later call, and may be stored.

    The errors of tilt and of heading stay under their uncertainties, in radians, 95% of the time.
    `acceleration` is in m/s² along the world's axes, without gravity, if it was asked for.

    `diagnosis` may explain a status other than OK, and is otherwise "": "uncalibrated_mag",
    "other_axes", "sustained_acceleration", "no_north", "no_gnss" or "gnss_disagrees". It is None
    from a server too old to give one.
    """

    rotation: Array
    bias: Array
    tilt_uncertainty: Array
    heading_uncertainty: Array
    state: bytes
    diagnosis: NDArray[np.str_] | None = None
    acceleration: Array | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Calibration(WithPose):
    """A(t + time_offset)·X = W·B(t), in seconds, radians and the unit of A's positions.

    X is `rotation` and `translation`, and W is `world_rotation` and `world_translation`. Each
    uncertainty is a 95% bound. The weak axes and `covariance` are in A's body frame. `inliers` says
    which of B's samples the fit used. What the call or its model does not fit is None.

    The model "rotation", and a gyro, estimate no lever arm, so `translation` and `pose` are None.
    If `rotation` is then a pose, its zeros are no estimate: `translation_uncertainty` is infinite.

    `diagnosis` explains a status other than OK, and is otherwise "". It may name a mistake:
    "offset_beyond_search", "wrong_scale", "rows_shifted", "misread_rotations" or
    "quaternion_order", which have a suggestion; or "inverted", "stretch_dropped" or
    "too_few_inliers". Or it names a motion that leaves something open: "one_axis" or "no_turns".
    """

    rotation: Array
    world_rotation: Array
    time_offset: np.float64
    rms_error: np.float64
    weak_axis: Array
    covariance: Array
    uncertainty: np.float64 = field(default_factory=_nothing_known)
    inliers: Flags | None = None
    diagnosis: str = ""
    suggested_offset: np.float64 | None = None
    suggested_scale: np.float64 | None = None
    suggested_shift: int | None = None
    time_offset_uncertainty: np.float64 | None = None
    clock_drift: np.float64 | None = None
    translation: Array | None = None
    world_translation: Array | None = None
    translation_uncertainty: np.float64 | None = None
    weak_translation_axis: Array | None = None
    translation_rms_error: np.float64 | None = None
    scale: np.float64 | None = None
    bias: Array | None = None
    suggested_reading: str | None = None

    @property
    def pose(self) -> Array | None:
        """X as a 4×4 matrix, or None if the model does not estimate the lever arm."""
        return self._joined(self.translation)


@dataclass(frozen=True, eq=False, repr=False)
class MagCalibration(BaseResult):
    """The field is matrix·(mag − offset): `offset` is the hard iron, and `matrix` undoes the soft.

    The heading error that they leave, in attitudes like those of the recording, stays under
    `uncertainty` 95% of the time, in radians. `offset` is least certain along `weak_axis`.
    `field_strength` and `rms_error` are in the unit of `mag`.

    `diagnosis` explains a status other than OK, and is otherwise "": "one_axis" or "no_turns" for
    a motion that leaves something open, or "other_axes" with `suggested_axes` such as "y,x,-z".
    """

    offset: Array
    matrix: Array
    uncertainty: np.float64
    weak_axis: Array
    field_strength: np.float64
    rms_error: np.float64
    diagnosis: str = ""
    suggested_axes: str | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Reconciliation(WithRotation):
    """`residual`, in radians, and `inliers` have an item for each edge. The other arrays have one
    for each of the `nodes`.

    `certified` says that this is proved the global optimum for the inliers, and not that those are
    right. Only `status` speaks of that. If no node is OK, `diagnosis` may say why: "inverted",
    "quaternion_order", "too_few_inliers" or "threshold_too_tight".
    """

    nodes: NDArray[np.int64]
    rotation: Array
    component: NDArray[np.uint32]
    residual: Array
    inliers: Flags
    cost: np.float64
    certified: bool
    diagnosis: str = ""
