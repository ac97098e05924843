"""The table of formats. Each row says how its values drift, and how they become `Rotations`."""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TypeAlias

import numpy as np

from ...kernels.algebra import conversion, euler
from ...kernels.foundations import codes
from ...kernels.foundations.quaternions import HALF_TURN_MARGIN
from ...kernels.foundations.trigonometry import LARGEST_ANGLE
from ..foundations.costs import PASS_WORK, TUNED_WORK, matrix_work
from ..foundations.items import Array, Codes, blank_codes, code_where, transposed
from ..foundations.parallel import itemwise
from ..foundations.rotations import Rotations
from ..projection import drift
from ..projection.drift import Policy, Repair
from .planes import from_skew, plane_work, planes_of

Written: TypeAlias = tuple[Array, Codes | None]

_NO_TRANSLATION = np.zeros((1, 3))


@dataclass(frozen=True)
class Format:
    kind: str
    dimension: int = 3
    axes: str = ""
    intrinsic: bool = False
    degrees: bool = False
    # Quaternions are written with canonical signs, except along a path.
    keep_signs: bool = False

    @cached_property
    def shape(self) -> tuple[int, ...]:
        shape = KINDS[self.kind].shape
        return (self.dimension, self.dimension) if shape is None else shape

    @cached_property
    def size(self) -> int:
        return math.prod(self.shape)

    @cached_property
    def item_work(self) -> int:
        """Roughly the nanoseconds to read or write one item."""
        if self.dimension <= 3:
            return TUNED_WORK
        return (plane_work if self.kind in ("log", "cayley") else matrix_work)(self.dimension)

    @cached_property
    def is_pose(self) -> bool:
        return self.kind.startswith("pose")

    @cached_property
    def is_spatial_square(self) -> bool:
        """Whether its items hold 3×3 matrices, bare or in poses."""
        return self.is_pose or (self.kind, self.dimension) == ("matrix", 3)

    @cached_property
    def is_quaternion(self) -> bool:
        return self.kind.startswith("quat")

    @cached_property
    def along_path(self) -> "Format":
        return replace(self, keep_signs=True) if self.is_quaternion else self

    def quickly_accepted(self, values: Array) -> tuple[Array, Array] | None:
        """The values and drifts that `repair` would give at the accepted drift, if that is easy."""
        if self.is_quaternion or self.is_pose or self.kind == "matrix":
            return drift.quickly_accepted(values, are_poses=self.is_pose)
        return None

    def repair(self, values: Array, policy: Policy) -> Repair:
        return KINDS[self.kind].repair(values, policy)

    def read(self, values: Array) -> Rotations:
        """Takes values that `repair` has passed."""
        return KINDS[self.kind].read(self, values)

    def write(self, rotations: Rotations) -> Written:
        """Also gives codes, where this format cannot hold every rotation, or not uniquely."""
        return KINDS[self.kind].write(self, rotations)


@dataclass(frozen=True)
class Kind:
    """`dimension` and `shape` are None for the n×n kinds."""

    dimension: int | None
    shape: tuple[int, ...] | None
    repair: Callable[[Array, Policy], Repair]
    read: Callable[[Format, Array], Rotations]
    write: Callable[[Format, Rotations], Written]


def split_poses(poses: Array) -> tuple[Array, Array, Codes]:
    """The rotation blocks, the translations, and faults in anything but the blocks."""
    count = len(poses)
    found = np.empty((count, 3, 3)), np.empty((count, 3)), blank_codes(count)
    itemwise(count, PASS_WORK, conversion.split_poses, poses, *found)
    return found


_repair_poses = partial(drift.repair_matrices, are_poses=True)


def _read_poses(_: Format, poses: Array) -> Rotations:
    matrices, translations, _faults = split_poses(poses)
    return Rotations(matrices, 3, translations)


def _write_poses(form: Format, rotations: Rotations) -> Written:
    poses, moves = np.empty((len(rotations), *form.shape)), rotations.translations
    moves = _NO_TRANSLATION if moves is None else np.ascontiguousarray(moves)
    itemwise(len(poses), PASS_WORK, conversion.join_poses, rotations.matrices, moves, poses)
    return poses, None


def _reader(convert: Callable[[Array, Array], None]) -> Callable[[Format, Array], Rotations]:
    def read(form: Format, values: Array) -> Rotations:
        quaternions = np.empty((len(values), 4))
        itemwise(len(values), PASS_WORK, convert, values, quaternions)
        return Rotations(quaternions, form.dimension)

    return read


def _writer(convert: Callable[[Array, Array], None], width: int) -> Callable[..., Written]:
    def write(_: Format, rotations: Rotations) -> Written:
        values = np.empty((len(rotations), width))
        itemwise(len(values), PASS_WORK, convert, rotations.quaternions, values)
        return values, None

    return write


_read_rotvecs, _read_gibbs = _reader(conversion.from_rotvecs), _reader(conversion.from_gibbs)
_write_rotvecs = _writer(conversion.to_rotvecs, 3)


def _as_held(form: Format, values: Array) -> Rotations:
    return Rotations(values, form.dimension)


def _write_quaternions(form: Format, rotations: Rotations) -> Written:
    values = np.empty((quaternions := rotations.quaternions).shape)
    conversion.to_components(quaternions, form.kind == "quat_wxyz", form.keep_signs, values)
    return values, None


def _write_gibbs(_: Format, rotations: Rotations) -> Written:
    values, status = np.empty((len(rotations), 3)), blank_codes(len(rotations))
    conversion.to_gibbs(rotations.quaternions, values, status)
    return values, status


def _read_angles(form: Format, angles: Array) -> Rotations:
    return _read_rotvecs(form, np.pad(angles[:, None], ((0, 0), (2, 0))))


def _write_angles(form: Format, rotations: Rotations) -> Written:
    angles = _write_rotvecs(form, rotations)[0][:, 2]
    return np.where(angles <= -np.pi, np.pi, np.minimum(angles, np.pi)), None


def _convention(form: Format) -> tuple[int, int, int, bool, float]:
    first, second, third = map("xyz".index, form.axes if form.intrinsic else form.axes[::-1])
    return first, second, third, not form.intrinsic, 180 / math.pi if form.degrees else 1.0


def _read_euler(form: Format, angles: Array) -> Rotations:
    quaternions = np.empty((len(angles), 4))
    itemwise(len(angles), PASS_WORK, euler.from_euler, angles, *_convention(form), quaternions)
    return Rotations(quaternions, 3)


def _write_euler(form: Format, rotations: Rotations) -> Written:
    angles, status = np.empty((len(rotations), 3)), blank_codes(len(rotations))
    itemwise(
        len(angles),
        PASS_WORK,
        euler.to_euler,
        rotations.quaternions,
        *_convention(form),
        angles,
        status,
    )
    return angles, status


def _read_skew(form: Format, matrices: Array) -> Rotations:
    n, cayley = form.dimension, form.kind == "cayley"
    if n > 3:
        return Rotations(from_skew(matrices, cayley=cayley), n)
    padded = np.pad(matrices, ((0, 0), (0, 3 - n), (0, 3 - n)))
    vectors = np.ascontiguousarray(padded[:, [2, 0, 1], [1, 2, 0]])
    return (_read_gibbs if cayley else _read_rotvecs)(form, vectors)


def _write_skew(form: Format, rotations: Rotations) -> Written:
    n, cayley = form.dimension, form.kind == "cayley"
    if n > 3:
        planes = planes_of(rotations)
        skew = planes.skew(np.tan(planes.angles / 2) if cayley else planes.angles)
        half_turn = planes.has_half_turn
    else:
        lower = np.zeros((len(rotations), 3, 3))
        lower[:, [2, 0, 1], [1, 2, 0]] = (_write_gibbs if cayley else _write_rotvecs)(
            form, rotations
        )[0]
        skew = np.ascontiguousarray((lower - transposed(lower))[:, :n, :n])
        half_turn = np.abs(rotations.quaternions[:, 3]) <= HALF_TURN_MARGIN / 2
    return skew, code_where(half_turn, codes.HALF_TURN if cayley else codes.AMBIGUOUS)


def _free(bound: float) -> Callable[[Array, Policy], Repair]:
    return lambda values, _: drift.repair_free(values, bound)


KINDS = {
    "matrix": Kind(None, None, drift.repair_matrices, _as_held, lambda _, r: (r.matrices, None)),
    "pose_3x4": Kind(3, (3, 4), _repair_poses, _read_poses, _write_poses),
    "pose_4x4": Kind(3, (4, 4), _repair_poses, _read_poses, _write_poses),
    "quat_xyzw": Kind(3, (4,), drift.repair_quaternions, _as_held, _write_quaternions),
    "quat_wxyz": Kind(
        3, (4,), drift.repair_quaternions, _reader(conversion.from_scalar_first), _write_quaternions
    ),
    "rotvec": Kind(3, (3,), _free(LARGEST_ANGLE), _read_rotvecs, _write_rotvecs),
    "axis_angle": Kind(
        3,
        (4,),
        drift.repair_axis_angles,
        _reader(conversion.from_axis_angles),
        _writer(conversion.to_axis_angles, 4),
    ),
    "gibbs": Kind(3, (3,), _free(sys.float_info.max), _read_gibbs, _write_gibbs),
    "mrp": Kind(
        3,
        (3,),
        _free(sys.float_info.max),
        _reader(conversion.from_mrps),
        _writer(conversion.to_mrps, 3),
    ),
    "angle": Kind(2, (), _free(LARGEST_ANGLE), _read_angles, _write_angles),
    "euler": Kind(3, (3,), _free(LARGEST_ANGLE), _read_euler, _write_euler),
    "log": Kind(
        None, None, partial(drift.repair_skew, bound=LARGEST_ANGLE), _read_skew, _write_skew
    ),
    "cayley": Kind(None, None, partial(drift.repair_skew, bound=1e150), _read_skew, _write_skew),
}
