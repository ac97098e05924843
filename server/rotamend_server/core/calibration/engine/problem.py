"""The parameters of a calibration, and the residuals and Jacobian that a model must give."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, Protocol, TypeAlias

import numpy as np

from ...algebra.formats import Format
from ...algebra.operations import compose
from ...foundations.items import Array, Integers
from ...foundations.rotations import Rotations

Parameter: TypeAlias = Literal[
    "mount",
    "lever",
    "scale",
    "offset",
    "clock_drift",
    "bias",
    "hard_iron",
    "soft_iron",
    "world",
    "origin",
]
# These only join the two worlds. Whatever the others are, the data fix them.
NUISANCES: tuple[Parameter, ...] = ("world", "origin")
# The blocks of a residual. Each has three numbers and a noise of its own.
ROTATION, TRANSLATION = range(2)


def _identity() -> Rotations:
    return Rotations(np.array([[0.0, 0.0, 0.0, 1.0]]), 3)


@dataclass(frozen=True)
class Parameters:
    """In A·X = W·B, X is `mount` and `lever`, and W is `world` and `origin`.

    B's positions are multiplied by `scale` first. Its time t is t + offset + clock_drift·t on A's
    clock. `magnetometer/iron.py` gives the meaning of the last two.
    """

    mount: Rotations = field(default_factory=_identity)
    world: Rotations = field(default_factory=_identity)
    lever: Array = field(default_factory=lambda: np.zeros(3))
    origin: Array = field(default_factory=lambda: np.zeros(3))
    scale: float = 1.0
    offset: float = 0.0
    clock_drift: float = 0.0
    bias: Array = field(default_factory=lambda: np.zeros(3))
    hard_iron: Array = field(default_factory=lambda: np.zeros(3))
    soft_iron: Array = field(default_factory=lambda: np.zeros(5))

    def retract(self, steps: dict[Parameter, Array]) -> "Parameters":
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
    """`values` has shape (pairs, blocks, 3), and `rows` says which of a problem's rows they are.

    `sizes` has the size of the data in each block, whose rounding is no error. `motion` is each
    pair's weight in the scale of the noise, as errors at rest are smaller than those in motion.
    """

    values: Array
    rows: Integers
    sizes: Array
    motion: Array

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def squares(self) -> Array:
        return np.asarray(np.einsum("nki,nki->nk", self.values, self.values))


@dataclass(frozen=True)
class Prior:
    """A Gaussian on every free parameter, in place of leaving the unobservable ones as they are.

    `deviations` are the distances from its mean. It is weighed against as many pairs as have
    `independent` errors.
    """

    deviations: dict[Parameter, Array]
    sigmas: dict[Parameter, float]
    independent: float


@dataclass(frozen=True)
class Linearization:
    """A Jacobian of shape (pairs, blocks, 3, size) for each free parameter.

    With a clock, `rate_variances` has the noise of the offset's Jacobian in each block, and
    `duration` is the largest distance of a pair's time from zero. `held_scale` is the Jacobian of
    a scale that is held at one, which only the bounds consider.
    """

    residuals: Residuals
    jacobians: dict[Parameter, Array]
    rate_variances: Array | None = None
    duration: float = 1.0
    prior: Prior | None = None
    held_scale: Array | None = None


class Problem(Protocol):
    def residuals(self, parameters: Parameters) -> Residuals: ...

    def linearize(self, parameters: Parameters) -> Linearization: ...
