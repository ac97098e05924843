"""The covariance of an alignment's rotation, for independent noise."""

import math

from ..foundations import codes
from ..foundations.batch_means import SAMPLES
from ..foundations.error_bounds import UNKNOWN_VARIANCE
from ..foundations.jit import Codes, Numbers, Rows, Stack, StackOut, View, helper, routine
from ..foundations.vectors import combine_rows, read_matrix, read_vector, write_matrix
from .points import RESIDUAL_UNIT, SOURCE, TARGET, TELLING_SQUARES, UNIT, WEIGHT_UNIT
from .residuals import COUNTED


@helper
def _over(variance: float, curvature: float, level: float) -> float:
    return variance / curvature if curvature > level else UNKNOWN_VARIANCE


@routine
def covariances(
    model: tuple[bool, bool, bool],
    sigma: float,
    summaries: View,
    statistics: View,
    singular: Rows,
    axes: Stack,
    levels: Numbers,
    scales: Numbers,
    status: Codes,
    result: StackOut,
) -> None:
    """The noise variance over the curvature of the cost about each axis (Markley 1988)."""
    centred, planar, scaled = model
    per_point, unknowns = (3, 4 if planar else 6 + scaled) if centred else (2, 3)
    for k in range(len(result)):
        row, counted = summaries[:, k], statistics[SAMPLES, k]
        variance, unit = 1.0 / row[WEIGHT_UNIT], sigma
        if not sigma:
            freedom, unit = per_point * counted - unknowns, row[RESIDUAL_UNIT]
            squares = row[TELLING_SQUARES] * statistics[COUNTED, k]
            variance = squares / freedom if freedom > 0.0 else math.nan
        variance *= unit / row[TARGET + UNIT]
        variance *= unit / (scales[k] * row[SOURCE + UNIT])
        first, second, third = read_vector(singular[k])
        u = _over(variance, second + third, levels[k])
        v = 0.0 if planar else _over(variance, first + third, levels[k])
        w = 0.0 if planar else _over(variance, first + second, levels[k])
        # Noise alone gives a curvature that would pass for a variance of 1/√N.
        if status[k] == codes.AMBIGUOUS and not u < 1.0 / (8.0 * math.sqrt(counted)):
            u = UNKNOWN_VARIANCE
        a, b, c = frame = read_matrix(axes[k])
        xx, xy, xz = combine_rows((u * a[0], v * b[0], w * c[0]), frame)
        _, yy, yz = combine_rows((u * a[1], v * b[1], w * c[1]), frame)
        zz = combine_rows((u * a[2], v * b[2], w * c[2]), frame)[2]
        write_matrix(result[k], ((xx, xy, xz), (xy, yy, yz), (xz, yz, zz)))
