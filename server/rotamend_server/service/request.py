"""Reads the fields of a request, and refuses those that are malformed as a whole."""

import math
from collections.abc import Mapping, Sized
from dataclasses import dataclass
from typing import Generic

import numpy as np
from numpy.typing import NDArray

from rotamend._shared import fields
from rotamend._shared.errors import invalid_input
from rotamend._shared.field_types import (
    Amount,
    Choice,
    Element,
    Field,
    M,
    Name,
    Nested,
    Number,
    Packed,
)
from rotamend._shared.wire import Parcel
from rotamend.v1 import common_pb2 as pb

from ..core.algebra.formats import Format
from ..core.foundations.items import Array, Integers, offsets_of
from ..core.foundations.timeline import Times
from .formats import read_format

# Eleven days; or a millisecond, by a caller who took the unit to be that of the stamps.
_IMPLAUSIBLE_SECONDS = 1e6


@dataclass(slots=True)
class Stored(Generic[M]):
    """Rotations as they came, before any check of their numbers."""

    field: Field[M]
    format: Format
    values: Array

    def __len__(self) -> int:
        return len(self.values)


def _aligned(array: NDArray[Element]) -> NDArray[Element]:
    """Numbers lie anywhere in a received message, but compiled code may assume alignment."""
    return array if array.flags.aligned else array.copy()


def _items(flat: NDArray[Element], field: str, shape: tuple[int, ...]) -> NDArray[Element]:
    size = math.prod(shape)
    if len(flat) % size:
        cause = f"has {len(flat)} numbers, which is not a multiple of the {size} in one item"
        raise invalid_input("wrong_shape", field, cause)
    return _aligned(flat).reshape(-1, *shape)


class Request(Generic[M]):
    def __init__(self, parcel: Parcel[M]) -> None:
        self.parcel, self.message = parcel, parcel.message

    def choice(self, choice: Choice[M, Name, Number], default: Name | None) -> Name:
        """An enum field by its short name. Without a default it is required."""
        number = getattr(self.message, choice.field)
        name = choice.names.get(number) if number else default
        if name is None:
            problem = f"{number} is not a known value" if number else "is required"
            cause = f"{problem}; choose from {', '.join(choice.numbers)}"
            raise invalid_input("bad_option" if number else "missing_argument", choice.field, cause)
        return name

    def amount(self, field: Amount[M], *, positive: bool = False) -> float | None:
        """An optional number: not negative, or else positive and finite."""
        if not self.message.HasField(field):
            return None
        value: float = getattr(self.message, field)
        if not (0 < value < math.inf if positive else value >= 0):
            wanted = "positive and finite" if positive else "zero or more"
            raise invalid_input("bad_option", field, f"must be {wanted}, not {value}")
        return value

    def seconds(self, field: Amount[M], times: Nested[M, pb.Times]) -> float | None:
        """A duration, which is in seconds whatever the unit of the `times`."""
        return self.seconds_beside(field, self.has_nanoseconds(times))

    def has_nanoseconds(self, times: Nested[M, pb.Times]) -> bool:
        return len(self.parcel.child(times).array(fields.Times.nanoseconds)) > 0

    def seconds_beside(self, field: Amount[M], is_nanoseconds: bool) -> float | None:
        value = self.amount(field)
        if is_nanoseconds and value and _IMPLAUSIBLE_SECONDS <= value < math.inf:
            cause = f"is in seconds, also beside nanoseconds; {value:g} is not"
            raise invalid_input("wrong_time_unit", field, cause)
        return value

    def numbers(self, field: Packed[M, np.float64], *shape: int) -> Array:
        return _items(self.parcel.array(field), field, shape)

    def integers(self, field: Packed[M, np.int64], *shape: int) -> Integers:
        return _items(self.parcel.array(field), field, shape)

    def stored(self, field: Nested[M, pb.Rotations]) -> Stored[M]:
        part = self.parcel.child(field)
        form = read_format(part.message.format, field)
        return Stored(field, form, _items(part.array(fields.Rotations.values), field, form.shape))

    def output(self, field: Nested[M, pb.Format], like: Format) -> Format:
        if not self.message.HasField(field):
            return like
        form = read_format(getattr(self.message, field), field, like.dimension)
        if form.dimension != like.dimension:
            cause = (
                f"this {form.kind} is {form.dimension}-D, but the rotations are {like.dimension}-D"
            )
            raise invalid_input("dimension_mismatch", field, cause)
        return form

    def times(self, field: Nested[M, pb.Times], like: Times | None = None) -> Times:
        """Seconds or nanoseconds: the same as `like`, unless that is empty."""
        part = self.parcel.child(field)
        seconds = part.array(fields.Times.seconds)
        nanoseconds = part.array(fields.Times.nanoseconds)
        if len(seconds) and len(nanoseconds):
            raise invalid_input("conflicting_arguments", field, "has both seconds and nanoseconds")
        times: Times = _aligned(nanoseconds) if len(nanoseconds) else _aligned(seconds)
        if like is None or not len(like) or times.dtype == like.dtype:
            return times
        if len(times):
            unit = "seconds" if like.dtype == seconds.dtype else "nanoseconds"
            cause = f"must be in {unit}, as the other times, the state or the fleet are"
            raise invalid_input("wrong_time_unit", field, cause)
        return like[:0]

    def offsets(self, field: Packed[M, np.uint32], grouped: Field[M], rows: int) -> Integers:
        """Where each group of these counts starts among the rows of `grouped`."""
        counts = self.parcel.array(field)
        if len(counts) <= 1 and rows:
            offsets = np.array([0, counts.item() if len(counts) else rows])
        else:
            offsets = offsets_of(counts.astype(np.int64))
        if offsets[-1] != rows:
            cause = f"add up to {offsets[-1]}, but {grouped} has {rows} items"
            raise invalid_input("length_mismatch", field, cause)
        return offsets

    def same_length(self, operands: Mapping[Field[M], Sized]) -> int:
        lengths = list(map(len, operands.values()))
        length = lengths[0]
        if lengths.count(length) < len(lengths):
            first = next(iter(operands))
            field, size = next(
                each for each in zip(operands, lengths, strict=True) if each[1] != length
            )
            cause = f"has {size} items, but {first} has {length}"
            raise invalid_input("length_mismatch", field, cause)
        return length

    def broadcast_length(self, operands: Mapping[Field[M], Sized]) -> int:
        """The common length, where an operand of one item pairs with any."""
        if len(lengths := set(map(len, operands.values()))) == 1:
            return lengths.pop()
        return self.same_length({field: each for field, each in operands.items() if len(each) != 1})


def same_dimension(first: Stored[M], second: Stored[M]) -> None:
    n, m = first.format.dimension, second.format.dimension
    if n != m:
        cause = f"is {m}-D, but {first.field} is {n}-D"
        raise invalid_input("dimension_mismatch", second.field, cause)


def require_dimension(given: Stored[M], *allowed: int) -> None:
    if given.format.dimension not in allowed:
        wanted = " or ".join(f"{n}-D" for n in allowed)
        cause = f"must be {wanted}, not {given.format.dimension}-D"
        raise invalid_input("unsupported_dimension", given.field, cause)
