"""The poses that look alike, and the choice among a sample's copies."""

from dataclasses import dataclass

import numpy as np

from ...kernels.smoothing import poses as kernels
from ..algebra.operations import compose
from ..foundations.items import Array, BadInputError
from ..foundations.rotations import Rotations

LARGEST_GROUP = 360  # Elements. A body with more is better described by its axis.
_SAME = 1 - 1e-5  # The cosine of half of about 0.5°, within which rounded elements are one.
_LONG_STEP = 0.5  # rad. After such a step, a wrong pose passes for a flip as easily as not,
_LONG_FACTOR = 5.0  # unless the body moves fast, and it is under so many median steps.
_IDENTITY = np.eye(4)[3:]


@dataclass(slots=True)
class Symmetry:
    """`group` has xyzw quaternions, the identity first. `axis` has a length of one or of zero."""

    group: Array
    axis: Array

    @classmethod
    def of(cls, generators: Array, axis: Array) -> "Symmetry":
        """The group is completed with all products."""
        group, done = _IDENTITY, 0
        while done < len(group):
            for each in _product(group[done : done + 1], generators):
                if np.abs(group @ each).max() < _SAME:
                    group = np.vstack((group, each))
            if len(group) > LARGEST_GROUP:
                cause = f"makes no group of up to {LARGEST_GROUP} rotations; give them more exactly"
                raise BadInputError("bad_option", "symmetry", cause)
            done += 1
        return cls(group, axis)

    def unflipped(self, times: Array, samples: Array) -> Array:
        """Copies that follow one another.

        A long step may be a flip or not, so between two such most samples stay as they came.
        """
        copies, used = np.empty_like(samples), np.empty(len(samples), np.int64)
        steps = np.empty(len(samples))
        kernels.unflip_in_turn(times, samples, self.group, self.axis, copies, used, steps)
        if not used.any():
            return copies
        stretches = np.cumsum(steps > max(_LONG_STEP, _LONG_FACTOR * float(np.median(steps))))
        pairs, counts = np.unique(stretches * len(self.group) + used, return_counts=True)
        owners, elements = np.divmod(pairs, len(self.group))
        by_count = np.lexsort((-counts, owners))
        commonest = elements[by_count[np.unique(owners, return_index=True)[1]]]
        inverses = self.group[commonest[stretches]] * [-1, -1, -1, 1]
        return Symmetry(_IDENTITY, self.axis).unflipped(times, _product(copies, inverses))

    def towards(self, samples: Array, targets: Array) -> Array:
        copies = np.empty_like(samples)
        kernels.unflip_towards(samples, targets, self.group, self.axis, copies)
        return copies


NO_SYMMETRY = Symmetry(_IDENTITY, np.zeros(3))


def _product(a: Array, b: Array) -> Array:
    return compose(Rotations(a, 3), Rotations(b, 3)).quaternions if len(b) else b
