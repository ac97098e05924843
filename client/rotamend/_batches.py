"""A call's arguments as a row of items that can be cut anywhere."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arguments as arguments
from ._arguments import Operand
from ._errors import InvalidInputError


def unravel(index: int, shape: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(map(int, np.unravel_index(index, shape))) if shape else ()


def _common_shape(operands: dict[str, Operand]) -> tuple[int, ...]:
    shape = None
    for field, operand in operands.items():
        try:
            shape = operand.shape if shape is None else np.broadcast_shapes(shape, operand.shape)
        except ValueError:
            cause = f"has batch shape {operand.shape}, which does not broadcast against {shape}"
            raise InvalidInputError(field, cause) from None
    return shape or ()


class Batch:
    """Operands broadcast against each other. One of a single item goes whole into every piece."""

    def __init__(self, reply_numbers: int, **operands: Operand) -> None:
        self.shape = _common_shape(operands)
        self.count = math.prod(self.shape)
        self.operands, self._cut = operands, {}
        for field, operand in operands.items():
            if operand.shape == self.shape:
                self._cut[field] = operand
            elif len(operand.rows) != 1:
                self._cut[field] = replace(operand, rows=operand.spread_to(self.shape))
        # An item's reply can be far larger than its request.
        request_numbers = sum(math.prod(each.rows.shape[1:]) for each in self._cut.values())
        self._item_bytes = 8 * max(request_numbers, reply_numbers)

    def size(self, start: int, stop: int) -> int:
        """About how many bytes these items take on the wire."""
        return (stop - start) * self._item_bytes

    def reach(self, start: int, budget: int) -> int:
        """Where a piece of about `budget` bytes ends. It holds at least one item."""
        return start + max(budget // self._item_bytes, 1)

    def parts(self, start: int, stop: int) -> dict[str, Any]:
        return {
            field: self._cut[field].part(start, stop) if field in self._cut else operand.part()
            for field, operand in self.operands.items()
        }

    def is_cut(self, field: str) -> bool:
        return field in self._cut or field == "output"

    def copies(self, field: str) -> int:
        """How often broadcasting has repeated each of the caller's items."""
        return self.count // len(self.operands[field].rows) if field in self._cut else 1

    def index(self, field: str, item: int) -> tuple[int, ...]:
        """An item's index into the caller's own array."""
        if field not in self.operands:
            return unravel(item, self.shape) if field == "output" else (item,)
        own = self.operands[field].shape
        if field not in self._cut:
            return (0,) * len(own)
        index = unravel(item, self.shape)[len(self.shape) - len(own) :]
        return tuple(min(at, size - 1) for at, size in zip(index, own, strict=True))

    def rows(self, name: str, start: int, stop: int) -> tuple[int, int, int]:
        """Which rows of a reply's field these items have, and how many there are in all."""
        return start, stop, self.count


class Groups(Batch):
    """Items that are groups of rows. `length` is the size of each, or None if they differ."""

    def __init__(
        self, operands: dict[str, Operand], counts: NDArray[Any], length: int | None
    ) -> None:
        self.shape, self.count, self.length = counts.shape, counts.size, length
        self.operands, self._counts = operands, counts.reshape(-1).astype(np.uint32)
        self.offsets = np.zeros(self.count + 1, np.int64)
        np.cumsum(self._counts, out=self.offsets[1:])
        row_bytes = sum(8 * math.prod(each.rows.shape[1:]) for each in operands.values())
        reply_bytes = 8 * next(iter(operands.values())).dimension ** 2
        self._ends = self.offsets * row_bytes + np.arange(self.count + 1) * reply_bytes

    def size(self, start: int, stop: int) -> int:
        return int(self._ends[stop] - self._ends[start])

    def reach(self, start: int, budget: int) -> int:
        return max(int(self._ends.searchsorted(self._ends[start] + budget, "right")) - 1, start + 1)

    def parts(self, start: int, stop: int) -> dict[str, Any]:
        first, last = self.offsets[start], self.offsets[stop]
        parts = {field: operand.part(first, last) for field, operand in self.operands.items()}
        return parts | {"counts": self._counts[start:stop]}

    def is_cut(self, field: str) -> bool:
        return True

    def copies(self, field: str) -> int:
        return 1

    def index(self, field: str, item: int) -> tuple[int, ...]:
        return unravel(item, self.shape)

    def rows(self, name: str, start: int, stop: int) -> tuple[int, int, int]:
        if name != "inliers":
            return start, stop, self.count
        return self.offsets[start], self.offsets[stop], self.offsets[-1]


Reader = Callable[[Any, str], Operand]


def group(given: dict[str, tuple[Any, Reader]], *, flag: bool) -> Groups:
    """Group along the last batch axis, or by the arrays of a list. Weights may be None."""
    given = {
        field: pair for field, pair in given.items() if pair[0] is not None or field != "weights"
    }
    if any(_is_ragged(value, field, read) for field, (value, read) in given.items()):
        return _ragged(given, flag)
    operands = {field: read(value, field) for field, (value, read) in given.items()}
    first, length = next((field, each.shape[-1:] or (1,)) for field, each in operands.items())
    for field, operand in operands.items():
        operand.shape = operand.shape or (1,)
        if operand.shape[-1:] != length:
            raise _mismatch(
                field, operand.shape[-1], first, length[0], (0,) * (len(operand.shape) - 1)
            )
    shape = _common_shape(operands)
    for operand in operands.values():
        operand.rows = operand.spread_to(shape)
    return Groups(operands, np.full(shape[:-1], shape[-1]), shape[-1])


def _mismatch(
    field: str, size: int, first: str, wanted: int, index: tuple[int, ...]
) -> InvalidInputError:
    return InvalidInputError(field, f"has {size} items, but {first} has {wanted}", index, 1)


def _is_ragged(value: Any, field: str, read: Reader) -> bool:
    """Whether this is a list of groups that differ in size."""
    if not isinstance(value, list | tuple) or len(value) < 2:
        return False
    try:
        lengths = [len(each) for each in value]
        return len(set(lengths)) > 1 and len(read(value[np.argmax(lengths)], field).shape) == 1
    except (TypeError, InvalidInputError):
        return False


def _ragged(given: dict[str, tuple[Any, Reader]], flag: bool) -> Groups:
    first, *_ = given
    groups: dict[str, list[Operand]] = {}
    for field, (value, read) in given.items():
        if not hasattr(value, "__len__") or len(value) != len(groups.get(first, value)):
            raise InvalidInputError(field, f"must list as many groups as {first} does")
        groups[field] = [_one_group(read, each, field, k) for k, each in enumerate(value)]
    counts = np.array([len(each.rows) for each in groups[first]])
    for field, operands in groups.items():
        for k, operand in enumerate(operands):
            if len(operand.rows) != len(groups[first][k].rows):
                if not flag:
                    raise _mismatch(field, len(operand.rows), first, counts[k], (k,))
                counts[k] = 0  # The server flags an empty group.
    joined = {}
    for field, operands in groups.items():
        like = max(operands, key=lambda each: len(each.rows))
        kept = [(k, each.rows) for k, each in enumerate(operands) if counts[k]]
        for k, rows in kept:
            if rows.shape[1:] != like.rows.shape[1:]:
                cause = (
                    f"has items of shape {rows.shape[1:]}, but others have {like.rows.shape[1:]}"
                )
                raise InvalidInputError(field, cause, (k,), 1)
        joined[field] = replace(
            like, rows=np.concatenate([like.rows[:0], *(rows for _, rows in kept)])
        )
    return Groups(joined, counts, None)


def _one_group(read: Reader, value: Any, field: str, index: int) -> Operand:
    try:
        operand = read(value, field)
        arguments.sequence(**{field: operand})
    except InvalidInputError as error:
        raise InvalidInputError(field, error.cause, (index,), 1) from None
    return operand
