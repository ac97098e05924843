"""Batches whose items are groups of rows: point sets to align, rotations to average."""

import bisect
import functools
import math
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._arguments import Operand, sequence
from ._batches import Batch, common_shape, unravel
from ._shared import fields
from ._shared.errors import InvalidInputError, invalid_input, with_index
from ._shared.field_types import M, Packed
from ._shared.wire import Part

_Field = TypeVar("_Field", bound=str)
# In all groups of a piece together. The server may have to copy shared rows for each of them.
_MOST_ROWS = 4_000_000
# So many are quicker to copy than to share.
_FEW_ROWS = 4000


class Groups(Batch[M]):
    """`length` is the size of each group, or None if they differ."""

    def __init__(
        self,
        field: Packed[M, np.uint32],
        operands: Sequence[Operand[M]],
        counts: NDArray[np.integer],
        length: int | None,
    ) -> None:
        self.shape, self.count, self.length = counts.shape, counts.size, length
        self.operands = {each.field: each for each in operands}
        self._field, self._counts = field, counts.reshape(-1).astype(np.uint32)
        self.offsets = np.zeros(self.count + 1, np.int64)
        np.add.accumulate(self._counts, dtype=np.int64, out=self.offsets[1:])
        self._row_bytes = sum([8 * math.prod(each.rows.shape[1:]) for each in operands])
        self._reply_bytes = 8 * operands[0].dimension ** 2

    @functools.cached_property
    def _ends(self) -> NDArray[np.int64]:
        return self.offsets * self._row_bytes + np.arange(self.count + 1) * self._reply_bytes

    def size(self, start: int, stop: int) -> int:
        return int(self._ends[stop] - self._ends[start])

    def reach(self, start: int, budget: int) -> int:
        if self.count <= start + 1:
            return start + 1
        return max(int(self._ends.searchsorted(self._ends[start] + budget, "right")) - 1, start + 1)

    def parts(self, start: int, stop: int) -> dict[str, Part]:
        first, last = self.offsets.item(start), self.offsets.item(stop)
        parts = {field: operand.part(first, last) for field, operand in self.operands.items()}
        parts[self._field] = self._counts[start:stop]
        return parts

    def is_cut(self, field: str) -> bool:
        return True

    def copies(self, field: str) -> int:
        return 1

    def index(self, field: str, item: int) -> tuple[int, ...]:
        return unravel(item, self.shape)

    def rows(self, name: str, start: int, stop: int) -> tuple[int, int, int]:
        if name != fields.AlignResponse.inliers:
            return start, stop, self.count
        return self.offsets[start], self.offsets[stop], self.offsets[-1]


class BroadcastGroups(Groups[M]):
    """Some operands have fewer sets of rows than there are groups.

    A piece holds each of its sets once if `starts` has a field for the operand, and else a copy for
    each group.
    """

    def __init__(
        self,
        field: Packed[M, np.uint32],
        operands: Sequence[Operand[M]],
        counts: NDArray[np.integer],
        length: int,
        starts: Mapping[str, str],
    ) -> None:
        super().__init__(field, operands, counts, length)
        self._length, self._starts, self._may_share = length, starts, bool(starts)
        # For each operand, the set that each group takes.
        self._sets: dict[str, NDArray[np.int64]] = {}
        for each in operands:
            own = np.arange(math.prod(each.shape[:-1])).reshape(each.shape[:-1])
            self._sets[each.field] = sets = np.broadcast_to(own, self.shape).ravel()
            comes_back = own.size == 1 or (sets[1:] < sets[:-1]).any()
            self.repeated_bytes += each.rows.nbytes if comes_back and starts else 0

    def size(self, start: int, stop: int) -> int:
        if not self._may_share:
            return super().size(start, stop)
        rows, operands = (stop - start) * self._length, self.operands.values()
        sent = sum(each.rows[:rows].nbytes for each in operands)
        return sent + (stop - start) * self._reply_bytes

    def reach(self, start: int, budget: int) -> int:
        stops = range(start + 2, min(start + _MOST_ROWS // self._length, self.count) + 1)
        return start + 1 + bisect.bisect_right(stops, budget, key=lambda at: self.size(start, at))

    def parts(self, start: int, stop: int) -> dict[str, Part]:
        parts: dict[str, Part] = {self._field: self._counts[start:stop]}
        for field, operand in self.operands.items():
            sets, item = self._sets[field][start:stop], operand.rows.shape[1:]
            if self._may_share:
                distinct, places = np.unique(sets, return_inverse=True)
                if len(distinct) < len(sets):
                    starts = (places * self._length).astype(np.uint32)
                    sets, parts[self._starts[field]] = distinct, starts
            by_set = operand.rows.reshape(-1, self._length, *item)
            is_run = len(sets) and (np.diff(sets) == 1).all()
            rows = by_set[sets[0] : sets[-1] + 1] if is_run else by_set[sets]
            parts[field] = replace(operand, rows=rows.reshape(-1, *item)).part()
        return parts

    def falls_back(self, sent: Container[str], error: InvalidInputError) -> bool:
        """A server that does not know the starts finds too few rows, and gives no index."""
        if error.index or not any(field in sent for field in self._starts.values()):
            return False
        self._may_share = False
        return True


@dataclass(slots=True)
class Column(Generic[M]):
    """An argument that has not been read yet, as it may be one array or a list of them."""

    value: Any
    field: str
    reader: Callable[[Any, Any], Operand[M]]

    def read(self, value: object) -> Operand[M]:
        return self.reader(value, self.field)


def column(value: object, field: _Field, reader: Callable[[Any, _Field], Operand[M]]) -> Column[M]:
    return Column(value, field, reader)


def group(
    field: Packed[M, np.uint32],
    columns: list[Column[M]],
    *,
    flag: bool,
    starts: Mapping[str, str] | None = None,
) -> Groups[M]:
    """Group along the last batch axis, or by the arrays of a list. `field` takes the counts.

    `starts` names for each operand the field that lets groups share its rows.
    """
    if any(map(_is_ragged, columns)):
        return _ragged(field, columns, flag)
    operands = [each.read(each.value) for each in columns]
    (length,) = operands[0].shape[-1:] or (1,)
    for operand in operands:
        operand.shape = operand.shape or (1,)
        if operand.shape[-1] != length:
            index = (0,) * (len(operand.shape) - 1)
            raise _mismatch(operand.field, operand.shape[-1], columns[0].field, length, index)
    shape = common_shape(*operands)
    counts = np.empty(shape[:-1], np.uint32)
    counts.fill(shape[-1])
    if (rows := math.prod(shape)) <= _FEW_ROWS:
        for operand in operands:
            operand.rows = operand.spread_to(shape)
    if all(len(each.rows) == rows for each in operands):
        return Groups(field, operands, counts, shape[-1])
    return BroadcastGroups(field, operands, counts, shape[-1], starts or {})


def _mismatch(
    field: str, size: int, first: str, wanted: int, index: tuple[int, ...]
) -> InvalidInputError:
    cause = f"has {size} items, but {first} has {wanted}"
    return invalid_input("length_mismatch", field, cause, index, 1)


def _is_ragged(given: Column[M]) -> bool:
    """Whether this is a list of groups that differ in size."""
    if not isinstance(given.value, list | tuple) or len(given.value) < 2:
        return False
    try:
        lengths = [len(each) for each in given.value]
        return len(set(lengths)) > 1 and len(given.read(given.value[np.argmax(lengths)]).shape) == 1
    except (TypeError, InvalidInputError):
        return False


def _ragged(field: Packed[M, np.uint32], columns: list[Column[M]], flag: bool) -> Groups[M]:
    first, lists = columns[0], []
    for each in columns:
        if not hasattr(each.value, "__len__") or len(each.value) != len(first.value):
            cause = f"must list as many groups as {first.field} does"
            raise invalid_input("length_mismatch", each.field, cause)
        lists.append([_one_group(each, value, k) for k, value in enumerate(each.value)])
    counts = np.array([len(each.rows) for each in lists[0]])
    for operands in lists:
        for k, operand in enumerate(operands):
            if len(operand.rows) != len(lists[0][k].rows):
                if not flag:
                    raise _mismatch(operand.field, len(operand.rows), first.field, counts[k], (k,))
                counts[k] = 0  # The server flags an empty group.
    return Groups(field, [_joined(operands, counts) for operands in lists], counts, None)


def _one_group(given: Column[M], value: object, index: int) -> Operand[M]:
    try:
        operand = given.read(value)
        sequence(operand)
    except InvalidInputError as error:
        raise with_index(error, (index,), 1) from None
    return operand


def _joined(operands: list[Operand[M]], counts: NDArray[np.integer]) -> Operand[M]:
    like = max(operands, key=lambda each: len(each.rows))
    kept = [(k, each.rows) for k, each in enumerate(operands) if counts[k]]
    for k, rows in kept:
        if rows.shape[1:] != like.rows.shape[1:]:
            cause = f"has items of shape {rows.shape[1:]}, but others have {like.rows.shape[1:]}"
            raise invalid_input("dimension_mismatch", like.field, cause, (k,), 1)
    return replace(like, rows=np.concatenate([like.rows[:0], *(rows for _, rows in kept)]))
