"""The ways in which one side's rotations are misread, each undone, while its positions stay."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...algebra.formats import Format
from ...algebra.operations import invert
from ...foundations.diagnoses import Cause
from ...foundations.items import Array, norms
from ...foundations.rotations import Rotations
from ..engine.result import Diagnosis
from ..tuning import TUNING
from .initialization import rotation_costs
from .model import PosePairs

_ROTVEC = "a rotation vector"
# What robot arms write as three numbers.
_CONVENTIONS = {
    "extrinsic xyz": Format("euler", axes="xyz"),
    "intrinsic xyz": Format("euler", axes="xyz", intrinsic=True),
    "intrinsic zyx": Format("euler", axes="zyx", intrinsic=True),
    "intrinsic zyz": Format("euler", axes="zyz", intrinsic=True),
    _ROTVEC: Format("rotvec"),
}


def likely_readings(pairs: PosePairs) -> list[tuple[Diagnosis, PosePairs]]:
    """Those under which the rotations alone fit best."""
    pairs, found = pairs.thinned(TUNING.start_pairs), []
    for side, poses in (("A", pairs.a), ("B", pairs.b)):
        # Without positions, these cannot be told from an inverted side.
        mirrored = () if pairs.model == "rotation" else _mirrored(poses)
        for cause, reading, quaternions in (*mirrored, *_in_other_conventions(poses)):
            read = Rotations(np.ascontiguousarray(quaternions), 3, poses.translations)
            other = replace(pairs, a=read) if side == "A" else replace(pairs, b=read)
            found.append((Diagnosis(cause, reading=f"{side}'s {reading}"), other))
    order = np.argsort(rotation_costs([other for _, other in found]), kind="stable")
    return [found[k] for k in order[: TUNING.readings_tried]]


def _mirrored(poses: Rotations) -> Iterator[tuple[Cause, str, Array]]:
    yield "misread_rotations", "rotations are transposed", invert(poses.moved_to(None)).values
    yield "quaternion_order", "quaternions are wxyz, not xyzw", np.roll(poses.values, -1, axis=1)
    yield "quaternion_order", "quaternions are xyzw, not wxyz", np.roll(poses.values, 1, axis=1)


def _in_other_conventions(poses: Rotations) -> Iterator[tuple[Cause, str, Array]]:
    for read, written in itertools.permutations(_CONVENTIONS, 2):
        numbers = _CONVENTIONS[read].write(poses.moved_to(None))[0]
        if written == _ROTVEC and read != "intrinsic zyz":
            numbers = _shorter_branch(numbers)
        reading = f"angles are {written}, not {read}"
        yield "misread_rotations", reading, _CONVENTIONS[written].read(numbers).quaternions


def _shorter_branch(angles: Array) -> Array:
    """Two sets of Tait–Bryan angles give each rotation, but no rotation vector is longer than π."""
    other = (angles * [1, -1, 1]) % (2 * np.pi) - np.pi
    return np.where((norms(other) < norms(angles))[:, None], other, angles)
