"""Turns a caller's array-likes and options into what a request holds."""

import math
import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _formats
from ._errors import InvalidInputError
from ._formats import Format, Layout
from ._rpcs import choices
from ._wire import M, Parcel
from .v1 import common_pb2 as pb


class SciPyRotation(Protocol):
    def as_quat(self) -> Any: ...
    def as_matrix(self) -> Any: ...


RotationsLike: TypeAlias = ArrayLike | SciPyRotation | Sequence[SciPyRotation]
OnInvalid: TypeAlias = Literal["raise", "flag"]
TimeUnit: TypeAlias = Literal["s", "ns"]

_TIMES = pb.Times()


@dataclass(slots=True)
class Operand:
    """An argument as one row for each item, and the batch shape that it came in.

    `wrapper` and `inner` give the sub-message and its field, if the rows travel inside one.
    """

    rows: NDArray[Any]
    shape: tuple[int, ...]
    wrapper: Any = None
    inner: str = ""
    layout: Layout | None = None

    @property
    def dimension(self) -> int:
        return self.layout.dimension if self.layout else int(self.rows.shape[-1])

    def part(self, start: int = 0, stop: int | None = None) -> Any:
        rows = self.rows[start:stop]
        return rows if self.wrapper is None else Parcel(self.wrapper, {self.inner: rows})

    def spread_to(self, shape: tuple[int, ...]) -> NDArray[Any]:
        """The rows, repeated as broadcasting to this batch shape would."""
        item = self.rows.shape[1:]
        spread = np.broadcast_to(self.rows.reshape(self.shape + item), shape + item)
        return np.ascontiguousarray(spread).reshape(math.prod(shape), *item)


def _as_array(value: Any, field: str) -> NDArray[Any]:
    try:
        return np.asarray(value)
    except (ValueError, TypeError) as error:
        raise InvalidInputError(field, f"is not a rectangular array ({error})") from None


def real_array(value: Any, field: str) -> NDArray[np.float64]:
    if isinstance(value, np.ma.MaskedArray):
        value = np.ma.filled(value.astype(np.float64), np.nan)
    array = _as_array(value, field)
    if array.dtype.kind in "fiub" or all(isinstance(x, numbers.Real) for x in array.flat):
        try:
            return np.asarray(array, np.float64, order="C")
        except (OverflowError, TypeError, ValueError):
            pass
    raise InvalidInputError(field, f"must hold real numbers, not {array.dtype}")


def _operand(array: NDArray[Any], item_rank: int) -> Operand:
    split = array.ndim - item_rank
    shape = array.shape[:split]
    return Operand(array.reshape(math.prod(shape), *array.shape[split:]), shape)


def scalars(value: ArrayLike, field: str) -> Operand:
    return _operand(real_array(value, field), 0)


def vectors(value: ArrayLike, field: str, dimension: int | None = None) -> Operand:
    array = real_array(value, field)
    if array.shape == (0,):
        array = array.reshape(0, dimension or 3)
    width = array.shape[-1] if array.ndim else 0
    if width != (dimension or width) or not 2 <= width <= 64:
        wanted = f"(..., {dimension})" if dimension else "(..., n) with n from 2 to 64"
        raise InvalidInputError(field, f"must have shape {wanted}, not {array.shape}")
    return _operand(array, 1)


def is_scipy(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return bool(value) and all(hasattr(each, "as_quat") for each in value)
    return hasattr(value, "as_quat")


def rotations(value: RotationsLike, field: str, format: Format, *, square: bool = False) -> Operand:
    """With `square`, a SciPy Rotation is sent as matrices."""
    _formats.check(format, "format")
    given: Any = value
    layout: Layout | str | None = None
    if type(given) is not np.ndarray and is_scipy(given):
        take = "as_matrix" if square else "as_quat"
        many = isinstance(given, list | tuple)
        given = [getattr(each, take)() for each in given] if many else getattr(given, take)()
        layout = _formats.SCIPY_MATRICES if square else _formats.SCIPY_QUATERNIONS
    array = real_array(given, field)
    if layout is None and array.shape == (0,):
        array = array.reshape(0, *_formats.usual_shape(format))
    layout = layout or _formats.layout(format, array.shape[-2:])
    if isinstance(layout, str):
        cause = f"format {format!r} needs shape {layout}, not {array.shape}"
        raise InvalidInputError(field, cause + "; format= names the input's form")
    operand = _operand(array, len(layout.shape))
    operand.wrapper, operand.inner, operand.layout = layout.header, "values", layout
    return operand


def times(value: ArrayLike, field: str, unit: TimeUnit) -> Operand:
    if unit not in ("s", "ns"):
        raise InvalidInputError("time_unit", f"must be 's' or 'ns', not {unit!r}")
    if np.ma.is_masked(value):
        raise InvalidInputError(field, "has masked entries")
    array = _as_array(value, field)
    if unit == "s" and array.dtype.kind in "mM":
        raise InvalidInputError(field, f"{array.dtype} needs time_unit='ns'")
    operand = _operand(real_array(array, field) if unit == "s" else _nanoseconds(array, field), 0)
    operand.wrapper, operand.inner = _TIMES, "seconds" if unit == "s" else "nanoseconds"
    return operand


def _nanoseconds(array: NDArray[Any], field: str) -> NDArray[np.int64]:
    kind = array.dtype.kind
    if kind in "mM":
        bad, array = np.isnat(array), array.astype(f"{kind}8[ns]").view(np.int64)
    elif kind in "iu":
        bad = array > np.uint64(2**63 - 1) if kind == "u" else np.zeros(0, np.bool_)
    else:
        array = real_array(array, field)
        bad = ~(np.abs(array) < 2.0**63) | (array != np.round(array))
    if bad.any():
        index = tuple(map(int, np.unravel_index(bad.argmax(), bad.shape)))
        cause = "is not a whole number of nanoseconds that fits in int64"
        raise InvalidInputError(field, cause, index, int(bad.sum()))
    return np.asarray(array, np.int64, order="C")


def sequence(**operands: Operand) -> None:
    """Require one batch axis, of the same length in all. A single item has a length of one."""
    (first, length), *_ = ((field, len(each.rows)) for field, each in operands.items())
    for field, each in operands.items():
        if len(each.shape) > 1:
            raise InvalidInputError(
                field, f"must be one sequence, not a batch of shape {each.shape}"
            )
        if len(each.rows) != length:
            raise InvalidInputError(field, f"has {len(each.rows)} items, but {first} has {length}")


def switch(value: Any, field: str) -> bool:
    if not isinstance(value, int | np.bool_ | None):
        raise InvalidInputError(field, f"must be True or False, not a {type(value).__name__}")
    return bool(value)


def settings(kind: type[M], options: dict[str, Any], **values: Any) -> M:
    """A request's plain fields. `options` holds its enums, by short name; None leaves one unset."""
    for field, name in options.items():
        known = choices(kind.DESCRIPTOR, field)
        if not isinstance(name, str) or name not in known:
            raise InvalidInputError(
                field, f"must be one of {', '.join(map(repr, known))}, not {name!r}"
            )
        values[field] = known[name]
    try:
        return kind(**values)
    except (TypeError, ValueError, OverflowError):
        pass
    for field, value in values.items():
        try:
            kind(**{field: value})
        except (TypeError, ValueError, OverflowError) as error:
            raise InvalidInputError(field, f"cannot be {value!r:.60} ({error})") from None
    raise AssertionError("a message was refused although each of its fields was accepted")
