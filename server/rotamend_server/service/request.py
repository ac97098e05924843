"""Reads the fields of a request, and refuses those that are malformed as a whole."""

import functools
import math
from collections.abc import Sized
from dataclasses import dataclass
from typing import Any, Generic

import numpy as np
from numpy.typing import NDArray

from rotamend import InvalidInputError
from rotamend._rpcs import choices
from rotamend._wire import M, Parcel

from ..core.algebra.formats import Format
from ..core.foundations.items import Array, Integers, offsets_of
from ..core.foundations.timeline import Times
from .formats import checked_dimension, read_format


@dataclass(slots=True)
class Stored:
    """Rotations as they came, before any check of their numbers."""

    field: str
    format: Format
    values: Array

    def __len__(self) -> int:
        return len(self.values)


def _aligned(array: NDArray[Any]) -> NDArray[Any]:
    """Numbers lie anywhere in a received message, but compiled code may assume alignment."""
    return array if array.flags.aligned else array.copy()


def _items(flat: Array, field: str, shape: tuple[int, ...]) -> Array:
    size = math.prod(shape)
    if len(flat) % size:
        cause = f"has {len(flat)} numbers, which is not a multiple of the {size} in one item"
        raise InvalidInputError(field, cause)
    return _aligned(flat).reshape(len(flat) // size, *shape)


@functools.cache
def _choice_names(descriptor: Any, field: str) -> dict[int, str]:
    return {number: name for name, number in choices(descriptor, field).items()}


class Request(Generic[M]):
    def __init__(self, parcel: Parcel[M]) -> None:
        self.parcel, self.message = parcel, parcel.message

    def choice(self, field: str, default: str | None) -> Any:
        """An enum field by its short name. Without a default it is required."""
        number, names = getattr(self.message, field), _choice_names(self.message.DESCRIPTOR, field)
        name = names.get(number) if number else default
        if name is None:
            problem = f"{number} is not a known value" if number else "is required"
            raise InvalidInputError(field, f"{problem}; choose from {', '.join(names.values())}")
        return name

    def amount(self, field: str, *, positive: bool = False) -> float | None:
        """An optional number: not negative, or else positive and finite."""
        if not self.message.HasField(field):
            return None
        value: float = getattr(self.message, field)
        if not (0 < value < math.inf if positive else value >= 0):
            wanted = "positive and finite" if positive else "zero or more"
            raise InvalidInputError(field, f"must be {wanted}, not {value}")
        return value

    def dimension(self) -> int:
        return checked_dimension(getattr(self.message, "dimension") or 3, "dimension")  # noqa: B009

    def numbers(self, field: str, *shape: int) -> Array:
        return _items(self.parcel.array(field), field, shape)

    def stored(self, field: str) -> Stored:
        part = self.parcel.child(field)
        form = read_format(part.message.format, field)
        return Stored(field, form, _items(part.array("values"), field, form.shape))

    def output(self, like: Format) -> Format:
        if not self.message.HasField("output"):
            return like
        form = read_format(getattr(self.message, "output"), "output", like.dimension)  # noqa: B009
        if form.dimension != like.dimension:
            cause = (
                f"this {form.kind} is {form.dimension}-D, but the rotations are {like.dimension}-D"
            )
            raise InvalidInputError("output", cause)
        return form

    def times(self, field: str, like: Times | None = None) -> Times:
        """Seconds or nanoseconds: the same as `like`, unless that is empty."""
        part = self.parcel.child(field)
        seconds, nanoseconds = part.array("seconds"), part.array("nanoseconds")
        if len(seconds) and len(nanoseconds):
            raise InvalidInputError(field, "has both seconds and nanoseconds")
        times = _aligned(nanoseconds if len(nanoseconds) else seconds)
        if like is None or not len(like) or times.dtype == like.dtype:
            return times
        if len(times):
            unit = "seconds" if like.dtype == seconds.dtype else "nanoseconds"
            raise InvalidInputError(
                field, f"must be in {unit}, as the other times or the state are"
            )
        return like[:0]

    def offsets(self, field: str, rows: int) -> Integers:
        """Where each group of `counts` starts among the rows of `field`."""
        counts = self.parcel.array("counts")
        offsets = offsets_of(
            counts.astype(np.int64) if len(counts) or not rows else np.array([rows])
        )
        if offsets[-1] != rows:
            raise InvalidInputError(
                "counts", f"add up to {offsets[-1]}, but {field} has {rows} items"
            )
        return offsets


def same_length(**operands: Sized) -> int:
    (first, length), *others = ((field, len(each)) for field, each in operands.items())
    for field, size in others:
        if size != length:
            raise InvalidInputError(field, f"has {size} items, but {first} has {length}")
    return length


def broadcast_length(**operands: Sized) -> int:
    """The common length, where an operand of one item pairs with any."""
    many = {field: each for field, each in operands.items() if len(each) != 1}
    return same_length(**many) if many else 1


def same_dimension(first: Stored, second: Stored) -> None:
    n, m = first.format.dimension, second.format.dimension
    if n != m:
        raise InvalidInputError(second.field, f"is {m}-D, but {first.field} is {n}-D")


def require_dimension(given: Stored, *allowed: int) -> None:
    if given.format.dimension not in allowed:
        wanted = " or ".join(f"{n}-D" for n in allowed)
        raise InvalidInputError(given.field, f"must be {wanted}, not {given.format.dimension}-D")
