"""Turns a caller's array-likes and options into what a request holds.

An `Operand` passes as it is, as a feed reads its samples before it plans their message.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Literal, ParamSpec, Protocol, TypeAlias

import numpy as np
from google.protobuf.message import Message
from numpy.typing import ArrayLike, NDArray

from . import _formats
from ._arrays import real_array
from ._formats import Format, Layout
from ._shared import fields
from ._shared.errors import invalid_input
from ._shared.field_types import Choice, Field, M, Name, Nested, Number, Packed
from ._shared.wire import LARGEST_DIMENSION, Parcel, Part
from ._stamps import TimeUnit, read_stamps
from .v1 import common_pb2 as pb


class SciPyRotation(Protocol):
    """A Rotation or a RigidTransform."""

    def as_matrix(self) -> Any: ...


RotationsLike: TypeAlias = ArrayLike | SciPyRotation | Sequence[SciPyRotation]
OnInvalid: TypeAlias = Literal["raise", "flag"]

_P = ParamSpec("_P")
_SWITCHES = int, np.bool_, type(None)
_TIMES = pb.Times()
_POSES = pb.KIND_POSE_3X4, pb.KIND_POSE_4X4


@dataclass(slots=True)
class Operand(Generic[M]):
    """An argument as one row for each item, and the batch shape that it came in.

    `wrapper` and `inner` give the sub-message and its field, if the rows travel inside one.
    One that `is_aside` has rows of its own number beside the samples, as GNSS fixes do.
    """

    field: Field[M]
    rows: NDArray[Any]
    shape: tuple[int, ...]
    wrapper: Message | None = None
    inner: str = ""
    layout: Layout | None = None
    is_aside: bool = False

    @property
    def dimension(self) -> int:
        return self.layout.dimension if self.layout else int(self.rows.shape[-1])

    @property
    def holds_poses(self) -> bool:
        return bool(self.layout and self.layout.header.format.kind in _POSES)

    def part(self, start: int = 0, stop: int | None = None) -> Part:
        rows = self.rows if stop is None else self.rows[start:stop]
        return rows if self.wrapper is None else Parcel(self.wrapper, {self.inner: rows})

    def spread_to(self, shape: tuple[int, ...]) -> NDArray[Any]:
        """The rows, repeated as broadcasting to this batch shape would."""
        if shape == self.shape:
            return self.rows
        item = self.rows.shape[1:]
        spread = np.broadcast_to(self.rows.reshape(self.shape + item), shape + item)
        return np.ascontiguousarray(spread).reshape(math.prod(shape), *item)


def _operand(field: Field[M], array: NDArray[Any], item_rank: int) -> Operand[M]:
    split = array.ndim - item_rank
    if split <= 1:
        return Operand(field, array if split else array[None], array.shape[:split])
    shape = array.shape[:split]
    return Operand(field, array.reshape(math.prod(shape), *array.shape[split:]), shape)


def scalars(value: ArrayLike, field: Packed[M, np.float64]) -> Operand[M]:
    return value if isinstance(value, Operand) else _operand(field, real_array(value, field), 0)


def vectors(
    value: ArrayLike, field: Packed[M, np.float64], dimension: int | None = None
) -> Operand[M]:
    if isinstance(value, Operand):
        return value
    array = real_array(value, field)
    if array.shape == (0,):
        array = array.reshape(0, dimension or 3)
    width = array.shape[-1] if array.ndim else 0
    if width != (dimension or width) or not 2 <= width <= LARGEST_DIMENSION:
        wanted = (
            f"(..., {dimension})" if dimension else f"(..., n) with n from 2 to {LARGEST_DIMENSION}"
        )
        raise invalid_input("wrong_shape", field, f"must have shape {wanted}, not {array.shape}")
    return _operand(field, array, 1)


def _scipy_method(value: Any, square: bool) -> tuple[str, Layout] | None:
    """How to read a SciPy Rotation or RigidTransform, and how it then travels."""
    if hasattr(value, "as_quat"):
        return (
            ("as_matrix", _formats.SCIPY_MATRICES)
            if square
            else ("as_quat", _formats.SCIPY_QUATERNIONS)
        )
    if hasattr(value, "as_matrix") and hasattr(value, "translation"):
        return "as_matrix", _formats.SCIPY_POSES
    return None


def _from_scipy(value: Any, square: bool) -> tuple[Any, Layout | None]:
    """The numbers of one SciPy object or of a list of like ones; anything else as it is."""
    items = value if isinstance(value, list | tuple) else [value]
    way = _scipy_method(items[0], square) if items else None
    if way is None or any(_scipy_method(each, square) != way for each in items):
        return value, None
    arrays = [getattr(each, way[0])() for each in items]
    return arrays if items is value else arrays[0], way[1]


def rotations(
    value: RotationsLike, field: Nested[M, pb.Rotations], format: Format, *, square: bool = False
) -> Operand[M]:
    """With `square`, a SciPy Rotation is sent as matrices."""
    if isinstance(value, Operand):
        return value
    _formats.check(format, "format")
    layout: Layout | str | None
    given, layout = (value, None) if type(value) is np.ndarray else _from_scipy(value, square)
    array = real_array(given, field)
    if not array.size and layout is None and array.ndim == 1:
        array = array.reshape(0, *_formats.usual_shape(format))
    layout = layout or _formats.layout(format, array.shape[-2:])
    if isinstance(layout, str):
        cause = f"format {format!r} needs shape {layout}, not {array.shape}"
        raise invalid_input("wrong_shape", field, cause + "; format= names the input's form")
    operand = _operand(field, array, len(layout.shape))
    operand.wrapper, operand.inner, operand.layout = layout.header, fields.Rotations.values, layout
    return operand


def times(
    value: ArrayLike, field: Nested[M, pb.Times], unit: TimeUnit, samples: Operand[M] | None = None
) -> Operand[M]:
    """If these are queries, `samples` holds the times of what they query."""
    if isinstance(value, Operand):
        return value
    operand = _operand(field, read_stamps(value, field, unit, samples and samples.rows), 0)
    operand.wrapper = _TIMES
    operand.inner = fields.Times.seconds if unit == "s" else fields.Times.nanoseconds
    return operand


def sequence(*operands: Operand[M]) -> None:
    """Require one batch axis, of the same length in all. A single item has a length of one."""
    first, length = operands[0].field, len(operands[0].rows)
    for each in operands:
        if len(each.shape) > 1:
            cause = f"must be one sequence, not a batch of shape {each.shape}"
            raise invalid_input("wrong_shape", each.field, cause)
        if len(each.rows) != length:
            cause = f"has {len(each.rows)} items, but {first} has {length}"
            raise invalid_input("length_mismatch", each.field, cause)


def state(value: object, field: Field[M]) -> bytes | None:
    if value is None:
        return None
    if not (isinstance(value, bytes | bytearray | memoryview) and len(value)):
        raise invalid_input("bad_state", field, "must be the bytes of an earlier result's state")
    return bytes(value)


def switch(value: object, field: Field[M]) -> bool:
    if not isinstance(value, _SWITCHES):
        cause = f"must be True or False, not a {type(value).__name__}"
        raise invalid_input("wrong_type", field, cause)
    return bool(value)


def choice(name: Name, field: Choice[M, Name, Number]) -> Number:
    if not isinstance(name, str) or name not in field.numbers:
        cause = f"must be one of {', '.join(map(repr, field.numbers))}, not {name!r}"
        raise invalid_input("bad_option", field.field, cause)
    return field.numbers[name]


def request(kind: Callable[_P, M], /, *args: _P.args, **values: _P.kwargs) -> M:
    """A message of plain fields, where None leaves one unset. An error names its field."""
    try:
        return kind(*args, **values)
    except (TypeError, ValueError, OverflowError):
        pass
    make: Callable[..., M] = kind
    for field, value in values.items():
        try:
            make(**{field: value})
        except (TypeError, ValueError, OverflowError) as error:
            raise invalid_input("bad_option", field, f"cannot be {value!r:.60} ({error})") from None
    raise AssertionError("a message was refused although each of its fields was accepted")
