"""A call's arguments as a row of items that can be cut anywhere."""

import math
from collections.abc import Container
from dataclasses import replace
from typing import Generic

import numpy as np

from ._arguments import Operand
from ._shared.errors import InvalidInputError, invalid_input
from ._shared.field_types import M
from ._shared.wire import Part


def unravel(index: int, shape: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(map(int, np.unravel_index(index, shape))) if shape else ()


def common_shape(*operands: Operand[M]) -> tuple[int, ...]:
    shape = operands[0].shape if operands else ()
    for operand in operands:
        try:
            shape = shape if operand.shape == shape else np.broadcast_shapes(shape, operand.shape)
        except ValueError:
            cause = f"has batch shape {operand.shape}, which does not broadcast against {shape}"
            raise invalid_input("length_mismatch", operand.field, cause) from None
    return shape


class Batch(Generic[M]):
    """Operands broadcast against each other. One of a single item goes whole into every piece."""

    # About how many bytes of `size` come again in piece after piece.
    repeated_bytes = 0

    def __init__(self, reply_numbers: int, *operands: Operand[M]) -> None:
        self.shape = shape = common_shape(*operands)
        self.count, self.reply_numbers = math.prod(shape), reply_numbers
        self.operands: dict[str, Operand[M]] = {}
        self._cut: dict[str, Operand[M]] = {}
        request_bytes = 0
        for each in operands:
            self.operands[each.field] = each
            if each.shape == shape or len(each.rows) != 1:
                cut = each if each.shape == shape else replace(each, rows=each.spread_to(shape))
                self._cut[each.field] = cut
                request_bytes += cut.rows.nbytes
        # An item's reply can be far larger than its request.
        self._item_bytes = max(request_bytes // (self.count or 1), 8 * reply_numbers)

    def size(self, start: int, stop: int) -> int:
        """About how many bytes these items take on the wire."""
        return (stop - start) * self._item_bytes

    def reach(self, start: int, budget: int) -> int:
        """Where a piece of about `budget` bytes ends. It holds at least one item."""
        return start + max(budget // self._item_bytes, 1)

    def parts(self, start: int, stop: int) -> dict[str, Part]:
        if self.count == 1:
            return {field: operand.part() for field, operand in self.operands.items()}
        return {
            field: self._cut[field].part(start, stop) if field in self._cut else operand.part()
            for field, operand in self.operands.items()
        }

    def falls_back(self, sent: Container[str], error: InvalidInputError) -> bool:
        """Whether an older server may have refused these fields, which are then avoided."""
        return False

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
