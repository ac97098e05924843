"""What each fault code tells the caller."""

from collections.abc import Mapping

from ..kernels.foundations import codes

CAUSES: Mapping[int, str] = {
    codes.NOT_FINITE: "holds NaN or infinity",
    codes.OUT_OF_RANGE: "is too large to compute with",
    codes.MIRRORED: "is a mirror image (negative determinant), not a drifted rotation; "
    "project finds the closest rotation",
    codes.DRIFTED: "has a drift of {drift:.3g}, beyond {limit}",
    codes.SINGULAR: "is singular; project finds the closest rotation",
    codes.ZERO_QUATERNION: "is the zero quaternion, which is no rotation (was it left unset?)",
    codes.ZERO_VECTOR: "holds a zero vector, which has no direction",
    codes.BAD_LAST_ROW: "has a last row other than (0, 0, 0, 1); is the pose stored by columns?",
    codes.HALF_TURN: "is a half turn, which has no Gibbs vector, Cayley matrix or shears",
    codes.NOT_SKEW: "is not skew-symmetric: ‖S + Sᵀ‖ is {drift:.3g}, beyond {limit}",
    codes.EMPTY: "is empty",
    codes.NEGATIVE_WEIGHT: "has a negative weight",
    codes.NO_WEIGHT: "has only zero weights",
    codes.SEVERAL_PRIMARIES: "has several infinite weights, but only one vector can be exact",
    codes.POSE_AS_ROTATION: "is a 4×4 pose with a translation, not a 4-D rotation; "
    'give it the format "pose" (KIND_POSE_4X4)',
    codes.OUTSIDE: "lies outside the samples, which span {span}; outside can clamp or extrapolate",
    codes.EPOCH_NANOSECONDS: "is plainly in nanoseconds since the epoch, not seconds; "
    "send it as nanoseconds (time_unit='ns')",
}
