"""The smoother's algebra, against one dense least-squares solution of the same linear problem."""

import numba
import numpy as np

from rotamend_server.kernels.foundations.records import dtype_of
from rotamend_server.kernels.fusion import kalman
from rotamend_server.kernels.fusion.state import DYNAMIC, PADDED, STATES, Update
from tests.support import close


@numba.njit
def forward(updates, at, covariance, noise, rows):
    """Each row is a Jacobian's, with its residual and its variance in the padding."""
    update = updates[at]
    kalman.propagate(covariance, update)
    for i in range(STATES):
        kalman.decay_state(covariance, update, i, 0.9 * (i % 7 > 0), noise[i])
    for row in rows:
        for i in range(STATES):
            update.row[i] = row[i]
        kalman.measure(covariance, update, row[-2], row[-1])


@numba.njit
def backward(updates, at, adjoint, information, scratch):
    kalman.step_back(updates[at], adjoint, information, scratch)


def test_the_first_state_given_all_measurements():
    rng, n, steps = np.random.default_rng(0), STATES, 6
    updates, covariance = np.zeros(steps, dtype_of(Update)), np.eye(n, PADDED)
    updates["decay"], updates["transition"][..., :n] = 1, rng.normal(0, 0.3, (steps, DYNAMIC, n))
    noise, rows = rng.uniform(0.1, 1, n), rng.normal(size=(steps, 8, PADDED))
    rows[..., -1] = rng.uniform(0.1, 1, (steps, 8))

    # Every state is a linear map of the first one and of the noises, which all have variance 1.
    state, design = np.eye(n, n * (steps + 1)), []
    for at in range(steps):
        updates["correction"][at] = updates["correction"][at - 1] if at else 0
        forward(updates, at, covariance, noise, rows[at])
        transition = np.eye(n)
        transition[:DYNAMIC] += updates["transition"][at, :, :n]
        state = 0.9 * (np.arange(n) % 7 > 0)[:, None] * transition @ state
        state[:, n * (at + 1) : n * (at + 2)] = np.diag(np.sqrt(noise))
        design.append(rows[at, :, :n] @ state)
    design, seen, variances = np.vstack(design), rows[..., -2].ravel(), rows[..., -1].ravel()
    posterior = np.linalg.inv(np.eye(design.shape[1]) + design.T / variances @ design)
    mean = posterior @ design.T @ (seen / variances)
    close(updates["correction"][-1, :n], state @ mean, 1e-11)
    close(covariance[:, :n], state @ posterior @ state.T, 1e-11)
    assert (covariance[:, :n] == covariance[:, :n].T).all()

    adjoint, information = np.zeros(PADDED), np.zeros((n, PADDED))
    for at in reversed(range(steps)):
        backward(updates, at, adjoint, information, np.zeros((DYNAMIC, PADDED)))
    close(adjoint[:n], mean[:n], 1e-11)
    close(np.eye(n) - information[:, :n], posterior[:n, :n], 1e-11)
