"""What the priors share.

The filter runs under one Gaussian prior. Its posterior then also holds the likelihood of any other
(Dickey 1971), so a mixture needs no bank of filters. The mixture is applied afresh to each result,
and undone before the next, so that later evidence can reverse a belief.
"""

from ...foundations.jit import View, helper
from ...foundations.vectors import Matrix, Vector, add, dot, plus_times, read_matrix, transform
from ..kalman import filled, load, save
from ..state import BIAS, MISALIGNMENT, Mixture, State, Update

# The three states that each prior is about.
BIASES = BIAS, BIAS + 1, BIAS + 2
SCALES = MISALIGNMENT, MISALIGNMENT + 4, MISALIGNMENT + 8  # Its diagonal.
Triad = tuple[int, int, int]


@helper
def pick(row: View, states: Triad) -> Vector:
    return row[states[0]], row[states[1]], row[states[2]]


@helper
def mean_of(state: State, update: Update, states: Triad) -> Vector:
    """With the correction so far."""
    return add(pick(state.estimate, states), pick(update.correction, states))


@helper
def covariance_of(state: State, states: Triad) -> Matrix:
    rows, (x, y, z) = state.covariance, states
    return pick(rows[x], states), pick(rows[y], states), pick(rows[z], states)


@helper
def nearly_exp(exponent: float) -> float:
    """Of one that is not positive, without the C library, whose last bit depends on the machine."""
    found: float = 1.0 / (1.0 - exponent / 64.0) ** 64
    return found


@helper
def shift(state: State, update: Update, mixture: Mixture, states: Triad) -> None:
    """Add the mixture's effect to the correction, and note it for the next update to undo."""
    undoing = filled(0.0)
    for axis in range(3):
        undoing = plus_times(undoing, -mixture.adjoint[axis], load(state.covariance, states[axis]))
    save(state.prior_shift, 0, plus_times(load(state.prior_shift), 1.0, undoing))
    save(update.correction, 0, plus_times(load(update.correction), -1.0, undoing))


@helper
def _learnt(row: View, mixture: Mixture, states: Triad) -> float:
    shared = pick(row, states)
    return float(dot(shared, transform(read_matrix(mixture.information), shared)))


@helper
def variance_of(state: State, update: Update, at: int) -> float:
    """Of one state, under both mixtures."""
    row = state.covariance[at]
    found: float = row[at] - _learnt(row, update.bias_prior, BIASES)
    return found - _learnt(row, update.scale_prior, SCALES)


@helper
def add_to_smoother(mixture: Mixture, states: Triad, adjoint: View, information: View) -> None:
    for i in range(3):
        adjoint[states[i]] += mixture.adjoint[i]
        for j in range(3):
            information[states[i], states[j]] += mixture.information[i, j]
