"""The byte that describes each item: a status of the API, or the fault that makes it invalid."""

OK = 1
REFLECTED = 2
AMBIGUOUS = 3
EXTRAPOLATED = 4
GAP = 5
OVERSHOOT = 6
NOT_CONVERGED = 7
INVALID = 8

# Faults have the high bit set. The service turns them into an error, or into INVALID.
FAULT = 128
NOT_FINITE = 129
OUT_OF_RANGE = 130
MIRRORED = 131
DRIFTED = 132
ZERO_QUATERNION = 133
ZERO_VECTOR = 134
BAD_LAST_ROW = 135
HALF_TURN = 136
NOT_SKEW = 137
EMPTY = 138
NEGATIVE_WEIGHT = 139
NO_WEIGHT = 140
OUTSIDE = 141
EPOCH_NANOSECONDS = 142
SINGULAR = 143
