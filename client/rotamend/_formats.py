"""The names of rotation formats, and the shapes of their items."""

import functools
from dataclasses import KW_ONLY, dataclass
from typing import Literal, TypeAlias, cast

from ._shared import fields
from ._shared.errors import invalid_input
from ._shared.wire import LARGEST_DIMENSION
from .v1 import common_pb2 as pb


@dataclass(frozen=True)
class Euler:
    """A format of three angles, given in the order of `axes`, such as "zyx".

    `intrinsic` turns are about the body's own axes, as each earlier turn has left them; extrinsic
    ones are about the fixed axes. Yaw, pitch and roll are `Euler("zyx", intrinsic=True)`.
    """

    axes: str
    _: KW_ONLY
    intrinsic: bool
    degrees: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.axes, str):
            raise invalid_input(
                "bad_format", "axes", f"must be a str, such as 'zyx', not {self.axes!r}"
            )


Format: TypeAlias = (
    Literal[
        "matrix",
        "pose",
        "quat_xyzw",
        "quat_wxyz",
        "rotvec",
        "axis_angle",
        "gibbs",
        "mrp",
        "angle",
        "log",
        "cayley",
    ]
    | Euler
)

# The shape of one item; None stands for n×n.
_SHAPES: dict[str, tuple[int, ...] | None] = {
    "matrix": None,
    "pose_3x4": (3, 4),
    "pose_4x4": (4, 4),
    "quat_xyzw": (4,),
    "quat_wxyz": (4,),
    "rotvec": (3,),
    "axis_angle": (4,),
    "gibbs": (3,),
    "mrp": (3,),
    "angle": (),
    "euler": (3,),
    "log": None,
    "cayley": None,
}
_KINDS, _NAMES = fields.Format.kind.numbers, fields.Format.kind.names
_PUBLIC = dict.fromkeys(
    ["pose", *(name for name in _SHAPES if name != "euler" and "pose" not in name)]
)


@dataclass(frozen=True, eq=False)
class Layout:
    """A format as the server is told it. `header` is shared, and never changed."""

    header: pb.Rotations
    shape: tuple[int, ...]
    dimension: int
    from_scipy: bool = False


def check(format: object, field: str) -> None:
    if not (format in _PUBLIC if isinstance(format, str) else isinstance(format, Euler)):
        names = ", ".join(map(repr, _PUBLIC))
        raise invalid_input(
            "bad_format", field, f"must be one of {names} or an Euler(...), not {format!r}"
        )


@functools.lru_cache(maxsize=256)
def _message(format: Format, pose_rows: int) -> pb.Format:
    """It is shared, and never changed."""
    if not isinstance(format, Euler):
        return pb.Format(kind=_KINDS[f"pose_{pose_rows}x4" if format == "pose" else format])
    # Left unstated, the server refuses the convention and says why.
    intrinsic = None if format.intrinsic is None else bool(format.intrinsic)
    convention = pb.EulerConvention(
        axes=format.axes.lower(), intrinsic=intrinsic, degrees=bool(format.degrees)
    )
    return pb.Format(kind=pb.KIND_EULER, euler=convention)


def format_of(message: pb.Format) -> Format:
    if message.kind == pb.KIND_EULER:
        euler = message.euler
        return Euler(euler.axes, intrinsic=euler.intrinsic, degrees=euler.degrees)
    name = _NAMES[message.kind]
    return cast(Format, "pose" if name.startswith("pose") else name)


def item_shape(message: pb.Format) -> tuple[int, ...]:
    shape = _SHAPES[_NAMES[message.kind]]
    return (message.dimension, message.dimension) if shape is None else shape


@functools.lru_cache(maxsize=256)
def layout(format: Format, trailing: tuple[int, ...]) -> Layout | str:
    """The layout of an array whose shape ends in `trailing`, or else the shape it should have."""
    message = pb.Format()
    message.CopyFrom(_message(format, 3 if trailing == (3, 4) else 4))
    if _SHAPES[_NAMES[message.kind]] is None:
        if (
            len(trailing) < 2
            or trailing[0] != trailing[1]
            or not 2 <= trailing[0] <= LARGEST_DIMENSION
        ):
            return f"(..., n, n) with n from 2 to {LARGEST_DIMENSION}"
        message.dimension = trailing[0]
    shape = item_shape(message)
    if trailing[len(trailing) - len(shape) :] != shape:
        return "(..., 3, 4) or (..., 4, 4)" if format == "pose" else f"(..., {shape[0]})"
    return Layout(pb.Rotations(format=message), shape, message.dimension or (3 if shape else 2))


def usual_shape(format: Format) -> tuple[int, ...]:
    shape = _SHAPES[_NAMES[_message(format, 4).kind]]
    return (3, 3) if shape is None else shape


def output_message(output: Format | None, format: Format, like: Layout | None) -> pb.Format | None:
    """None if the result is to have the input's own layout, so that a 3×4 pose stays 3×4."""
    wanted = format if output is None else output
    if output is None and like is not None and not like.from_scipy:
        return None
    check(wanted, "output")
    if like is SCIPY_POSES and output is None and format == "matrix":
        return None
    if like is not None and not like.from_scipy and wanted == format:
        return None
    return _message(wanted, 4)


# How a SciPy Rotation or RigidTransform travels, whatever `format` says.
SCIPY_QUATERNIONS = Layout(pb.Rotations(format=pb.Format(kind=pb.KIND_QUAT_XYZW)), (4,), 3, True)
SCIPY_MATRICES = Layout(pb.Rotations(format=pb.Format(kind=pb.KIND_MATRIX)), (3, 3), 3, True)
SCIPY_POSES = Layout(pb.Rotations(format=pb.Format(kind=pb.KIND_POSE_4X4)), (4, 4), 3, True)
