"""What the rows of the catalogue are made of.

A peer takes arrays and gives arrays, as we do. It need not check its input or give a status.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from tests.support import random_rotations

ITEMS = 100_000
Q = {"format": "quat_xyzw"}


@dataclass
class Row:
    """`ours` takes a client. A peer whose name starts with "our" does too.

    The best peer's time over ours should be `wanted`. If `agrees`, the answers are compared.
    """

    name: str
    ours: Callable
    peers: dict = field(default_factory=dict)
    wanted: float = 1
    agrees: bool = True


def normal(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def call(method, /, *arguments, result="rotation", **options):
    return lambda client: getattr(getattr(client, method)(*arguments, **options), result)


def scipy_peer(function, *arguments):
    return {"SciPy": partial(function, *arguments)}


def point_sets(count, points, n=3):
    source = normal(count, points, n)
    turned = source @ random_rotations(count, n)
    return source, turned + 1 + 0.01 * normal(count, points, n, seed=1)
