import numpy as np
from scipy.linalg import block_diag

from tests.support import HARD, random_rotations, rz, transposed

DIMENSIONS = [2, 3, 4, 7]


def turns(*degrees):
    return block_diag(*(rz(each)[:2, :2] for each in degrees))


def sample(n):
    if n == 3:
        return HARD.as_matrix()
    special = [
        block_diag(turns(*[a] * (n // 2)), np.eye(n % 2)) for a in (0, 1e-9, 90, 180 - 1e-7, 180)
    ]
    frames = random_rotations(5, n, seed=9)
    return np.concatenate([special, frames @ special @ transposed(frames), random_rotations(20, n)])
