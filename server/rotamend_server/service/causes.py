"""What each fault code tells the caller: a reason for programs, and a cause for people."""

from collections.abc import Mapping

from rotamend._shared.reasons import Reason

from ..kernels.foundations import codes

CAUSES: Mapping[int, tuple[Reason, str]] = {
    codes.NOT_FINITE: ("not_finite", "holds NaN or infinity"),
    codes.OUT_OF_RANGE: ("out_of_range", "is too large to compute with"),
    codes.MIRRORED: (
        "mirrored",
        "is a mirror image (negative determinant), not a drifted rotation; "
        "project finds the closest rotation",
    ),
    codes.DRIFTED: ("drift_too_large", "has a drift of {drift:.3g}, beyond {limit}"),
    codes.SINGULAR: ("singular", "is singular; project finds the closest rotation"),
    codes.ZERO_QUATERNION: (
        "zero_quaternion",
        "is the zero quaternion, which is no rotation (was it left unset?)",
    ),
    codes.ZERO_VECTOR: ("zero_vector", "holds a zero vector, which has no direction"),
    codes.BAD_LAST_ROW: (
        "bad_last_row",
        "has a last row other than (0, 0, 0, 1); is the pose stored by columns?",
    ),
    codes.HALF_TURN: (
        "half_turn",
        "is a half turn, which has no Gibbs vector, Cayley matrix or shears",
    ),
    codes.NOT_SKEW: ("not_skew", "is not skew-symmetric: ‖S + Sᵀ‖ is {drift:.3g}, beyond {limit}"),
    codes.EMPTY: ("empty", "is empty"),
    codes.NEGATIVE_WEIGHT: ("negative_weight", "has a negative weight"),
    codes.NO_WEIGHT: ("no_weight", "has only zero weights"),
    codes.SEVERAL_PRIMARIES: (
        "several_infinite_weights",
        "has several infinite weights, but only one vector can be exact",
    ),
    codes.POSE_AS_ROTATION: (
        "pose_as_rotation",
        "is a 4×4 pose with a translation, not a 4-D rotation; "
        'give it the format "pose" (KIND_POSE_4X4)',
    ),
    codes.SELF_LOOP: ("self_loop", "leads from a node to itself"),
    codes.OUTSIDE: (
        "outside_samples",
        "lies outside the samples, which span {span}; outside can clamp or extrapolate",
    ),
    codes.EPOCH_NANOSECONDS: (
        "wrong_time_unit",
        "is plainly in nanoseconds since the epoch, not seconds; "
        "send it as nanoseconds (time_unit='ns')",
    ),
}
