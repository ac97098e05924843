"""Moves eight items between a row-major array and `Lanes`.

None of these can leave its array. A load past the end repeats the last item, which also makes an
array of one item broadcast against any batch. A store past the end is dropped.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from .lanes import LANES, WIDTH, positions, widen

_INDEX = ir.IntType(64)


def _nested_type(shape: tuple[int, ...]) -> Any:
    return types.UniTuple(_nested_type(shape[1:]), shape[0]) if shape else LANES


def _nest(context: Any, builder: Any, kind: Any, fields: Iterator[Any]) -> Any:
    if kind == LANES:
        return next(fields)
    return context.make_tuple(builder, kind, [_nest(context, builder, k, fields) for k in kind])


def _flatten(context: Any, builder: Any, kind: Any, value: Any) -> Iterator[Any]:
    if isinstance(kind, types.BaseTuple):
        for at, part in enumerate(kind):
            yield from _flatten(context, builder, part, builder.extract_value(value, at))
    else:
        yield widen(context, builder, value, kind, LANES)


class _Block:
    """Eight items of `size` elements: in place if they all exist, else in a buffer on the stack."""

    def __init__(self, context: Any, builder: Any, kind: Any, array: Any, size: int) -> None:
        view = context.make_array(kind)(context, builder, array)
        self.builder = builder
        self.element = context.get_data_type(kind.dtype)
        self.item_bytes = _INDEX(size * context.get_abi_sizeof(self.element))
        self.vector = ir.VectorType(self.element, size * WIDTH)
        with builder.goto_entry_block():
            self.buffer = builder.alloca(ir.ArrayType(self.element, size), WIDTH)
        count = builder.udiv(view.nitems, _INDEX(size))
        # The buffer stands in for an empty array, so that there is always a last item.
        empty = builder.icmp_unsigned("==", count, _INDEX(0))
        self.items = builder.select(
            empty, self.buffer, builder.bitcast(view.data, self.buffer.type)
        )
        self.count = builder.select(empty, _INDEX(1), count)

    def is_whole(self, start: Any) -> Any:
        end = self.builder.add(start, _INDEX(WIDTH))
        return self.builder.icmp_unsigned("<=", end, self.count)

    def address(self, start: Any) -> Any:
        in_place = self.builder.gep(self.items, [start])
        chosen = self.builder.select(self.is_whole(start), in_place, self.buffer)
        return self.builder.bitcast(chosen, self.vector.as_pointer())

    def copy(self, target: Any, to: Any, source: Any, at: Any) -> None:
        target, source = self.builder.gep(target, [to]), self.builder.gep(source, [at])
        cgutils.raw_memcpy(self.builder, target, source, self.item_bytes, 1)

    def clamp(self, index: Any) -> Any:
        inside = self.builder.icmp_unsigned("<", index, self.count)
        return self.builder.select(inside, index, self.builder.sub(self.count, _INDEX(1)))


def _pick(builder: Any, registers: list[Any], elements: range) -> Any:
    """One vector of these elements, numbered through the registers."""
    picked = ir.Constant(registers[0].type, ir.Undefined)
    for k in sorted({element // WIDTH for element in elements}):
        taken = (WIDTH + e % WIDTH if e // WIDTH == k else lane for lane, e in enumerate(elements))
        picked = builder.shuffle_vector(picked, registers[k], positions(taken))
    return picked


def _loader(*shape: int) -> Callable[[Any, int], Any]:
    size, result = math.prod(shape), _nested_type(shape)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        block, start = _Block(context, builder, signature.args[0], values[0], size), values[1]
        with (
            builder.if_then(builder.not_(block.is_whole(start)), likely=False),
            cgutils.for_range(builder, _INDEX(WIDTH)) as lane,
        ):
            item = block.clamp(builder.add(start, lane.index))
            block.copy(block.buffer, lane.index, block.items, item)
        # Register by register: LLVM takes a wider value apart if it lives across a branch.
        registers = builder.bitcast(block.address(start), LANES.machine_type.as_pointer())
        loaded = [builder.load(builder.gep(registers, [_INDEX(k)]), align=1) for k in range(size)]
        fields = (_pick(builder, loaded, range(field, size * WIDTH, size)) for field in range(size))
        return _nest(context, builder, result, fields)

    def load(_: Any, array: Any, start: Any) -> Any:
        return result(array, types.int64), emit

    return cast(Callable[[Any, int], Any], intrinsic(load))


def _gatherer(*shape: int) -> Callable[[Any, Any, int], Any]:
    size, result = math.prod(shape), _nested_type(shape)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        table = _Block(context, builder, signature.args[0], values[0], size)
        index = _Block(context, builder, signature.args[1], values[1], 1)
        items = []
        for lane in range(WIDTH):
            at = index.clamp(builder.add(values[2], _INDEX(lane)))
            row = builder.load(builder.gep(index.items, [at, _INDEX(0)]))
            items.append(table.clamp(row))
        fields = []
        for field in range(size):
            lanes = ir.Constant(LANES.machine_type, ir.Undefined)
            for lane, item in enumerate(items):
                number = builder.load(builder.gep(table.items, [item, _INDEX(field)]))
                lanes = builder.insert_element(lanes, number, _INDEX(lane))
            fields.append(lanes)
        return _nest(context, builder, result, iter(fields))

    def gather(_: Any, table: Any, index: Any, start: Any) -> Any:
        return result(table, index, types.int64), emit

    return cast(Callable[[Any, Any, int], Any], intrinsic(gather))


def _emit_store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    fields = list(_flatten(context, builder, signature.args[2], values[2]))
    size, start = len(fields), values[1]
    block = _Block(context, builder, signature.args[0], values[0], size)
    while len(fields) > 1:
        fields += fields[-1:] * (len(fields) % 2)
        joined = positions(range(2 * fields[0].type.count))
        pairs = zip(fields[::2], fields[1::2], strict=True)
        fields = [builder.shuffle_vector(a, b, joined) for a, b in pairs]
    by_item = positions(field * WIDTH + lane for lane in range(WIDTH) for field in range(size))
    whole = builder.shuffle_vector(fields[0], fields[0], by_item)
    if isinstance(block.element, ir.IntType):
        whole = builder.fptoui(whole, block.vector)
    builder.store(whole, block.address(start), align=1)
    with (
        builder.if_then(builder.not_(block.is_whole(start)), likely=False),
        cgutils.for_range(builder, builder.sub(block.count, start)) as lane,
    ):
        block.copy(block.items, builder.add(start, lane.index), block.buffer, lane.index)
    return context.get_dummy_value()


def _store(_: Any, array: Any, start: Any, value: Any) -> Any:
    return types.none(array, types.int64, value), _emit_store


def _padded_blocks(
    context: Any, builder: Any, kind: Any, array: Any, start: Any, count: int
) -> Any:
    """The address of `count` blocks in a row; or of a buffer, if they are not all in the array."""
    view = context.make_array(kind)(context, builder, array)
    with builder.goto_entry_block():
        buffer = builder.alloca(LANES.machine_type, count)
    is_inside = builder.icmp_unsigned("<=", builder.add(start, _INDEX(count * WIDTH)), view.nitems)
    in_place = builder.bitcast(builder.gep(view.data, [start]), buffer.type)
    return builder.select(is_inside, in_place, buffer)


def _padded_loader(*shape: int) -> Callable[[Any, int], Any]:
    count, result = math.prod(shape), _nested_type(shape)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        blocks = _padded_blocks(context, builder, signature.args[0], values[0], values[1], count)
        fields = (builder.load(builder.gep(blocks, [_INDEX(k)]), align=1) for k in range(count))
        return _nest(context, builder, result, fields)

    def load(_: Any, array: Any, start: Any) -> Any:
        return result(array, types.int64), emit

    return cast(Callable[[Any, int], Any], intrinsic(load))


def _emit_padded_store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    fields = list(_flatten(context, builder, signature.args[2], values[2]))
    blocks = _padded_blocks(context, builder, signature.args[0], values[0], values[1], len(fields))
    for k, field in enumerate(fields):
        builder.store(field, builder.gep(blocks, [_INDEX(k)]), align=1)
    return context.get_dummy_value()


def _store_padded(_: Any, array: Any, start: Any, value: Any) -> Any:
    return types.none(array, types.int64, value), _emit_padded_store


def _emit_prefetch(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    view, word = context.make_array(signature.args[0])(context, builder, values[0]), ir.IntType(32)
    address = builder.bitcast(builder.gep(view.data, [values[1]]), cgutils.voidptr_t)
    kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
    hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(hint, [address, word(0), word(2), word(1)])  # To read, into L2, as data.
    return context.get_dummy_value()


def _prefetch(_: Any, array: Any, at: Any) -> Any:
    return types.none(array, types.int64), _emit_prefetch


# load(array, start) reads items start … start + 7.
load_number = _loader()
load_pair = _loader(2)
load_vector = _loader(3)
load_quaternion = _loader(4)
load_matrix = _loader(3, 3)

# gather(table, index, start) reads table[index[start + lane]].
gather_number = _gatherer()
gather_vector = _gatherer(3)
gather_quaternion = _gatherer(4)
gather_matrix = _gatherer(3, 3)

# store(array, start, value) writes a number, or nested tuples of numbers, for each item.
store = cast(Callable[[Any, int, Any], None], intrinsic(_store))

# Quicker, for flat working arrays that are padded to whole blocks, and in which a tuple lies block
# after block. Of a value that is not wholly inside, nothing is read or written.
load_padded = _padded_loader()
load_padded_vector = _padded_loader(3)
load_padded_four = _padded_loader(4)
store_padded = cast(Callable[[Any, int, Any], None], intrinsic(_store_padded))

# prefetch(array, at) asks the cache for a number. It is only a hint, and harmless past the end.
prefetch = cast(Callable[[Any, int], None], intrinsic(_prefetch))


def padded(count: int) -> int:
    return -(-count // WIDTH) * WIDTH


def aligned_scratch(count: int) -> NDArray[np.float64]:
    """It starts on a cache line. A block that straddles two is slow to read back after a store."""
    room = np.empty(count + WIDTH)
    start = -(room.ctypes.data // room.itemsize) % WIDTH
    return room[start : start + count]
