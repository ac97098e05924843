"""The unknowns of a calibration, and what a problem must say about them."""

from dataclasses import dataclass, field, replace
from typing import Literal, Protocol, TypeAlias

import numpy as np

from ...algebra.formats import Format
from ...algebra.operations import compose
from ...foundations.items import Array, Integers
from ...foundations.rotations import Rotations

Unknown: TypeAlias = Literal[
    "mount", "lever", "scale", "offset", "drift", "bias", "world", "origin"
]
Model: TypeAlias = Literal["rotation", "rigid", "similarity"]

# These only join the two worlds. Whatever the others are, the data fix them.
NUISANCES: tuple[Unknown, ...] = ("world", "origin")
# The kinds of residual, each of which has its own noise.
TURNS, MOVES = 0, 1


@dataclass(frozen=True)
class Guess:
    """In A·X = W·B, X is `mount` and `lever`, and W is `world` and `origin`.

    B's positions are multiplied by `scale` first. Its time t is t + offset + drift·t on A's clock.
    """

    mount: Rotations
    world: Rotations
    lever: Array = field(default_factory=lambda: np.zeros(3))
    origin: Array = field(default_factory=lambda: np.zeros(3))
    scale: float = 1.0
    offset: float = 0.0
    drift: float = 0.0
    bias: Array = field(default_factory=lambda: np.zeros(3))

    def moved(self, steps: dict[Unknown, Array]) -> "Guess":
        """Rotations turn from the left, and the scale changes by a share."""
        changes: dict[str, object] = {}
        for name, step in steps.items():
            old = getattr(self, name)
            if isinstance(old, Rotations):
                changes[name] = compose(Format("rotvec").read(step[None]), old)
            elif name == "scale":
                changes[name] = old * (1 + step.item())
            else:
                changes[name] = old + (step if len(step) > 1 else step.item())
        return replace(self, **changes)  # type: ignore[arg-type]


@dataclass(frozen=True)
class Residuals:
    """`values` has shape (pairs, kinds, 3), and `rows` says which of a problem's rows they are.

    For each kind, `sizes` is the size of the numbers, whose rounding is no error. `speeds` says how
    much each pair's error says about the usual one, as errors at rest are smaller.
    """

    values: Array
    rows: Integers
    sizes: Array
    speeds: Array


@dataclass(frozen=True)
class Linearized:
    """Each of the `slopes` has shape (pairs, kinds, 3, numbers in the unknown).

    `rate_noises` are the variances of one number of each kind's slope for the offset, and
    `duration` is the largest distance of a pair's time from zero.
    """

    residuals: Residuals
    slopes: dict[Unknown, Array]
    rate_noises: Array | None = None
    duration: float = 1.0


class Problem(Protocol):
    def residuals(self, guess: Guess) -> Residuals: ...

    def linearized(self, guess: Guess) -> Linearized: ...
