"""A Numba type that holds one float64 from each of eight items, and its arithmetic.

Code written for a float also compiles for `Lanes`, as vector instructions of whatever width the
processor has. Comparisons give a `Mask`, and `select` takes the place of a branch. Arithmetic
never mixes lanes, so an item's bits do not depend on its neighbours.

The functions here exist only inside kernels. Their Python bodies are their documentation.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

# One register of the widest processors, and two or four of the others.
WIDTH = 8

# Numba infers and checks these when it compiles; to mypy they are only names.
Real: TypeAlias = Any  # a float, or Lanes
Mask: TypeAlias = Any  # a bool, or one bool for each lane

_F = TypeVar("_F", bound=Callable[..., Any])
_T = TypeVar("_T")


class _VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, element: Any) -> None:
        self.machine_type = ir.VectorType(element, WIDTH)
        super().__init__(name)


register_model(_VectorType)(
    lambda manager, kind: models.PrimitiveModel(manager, kind, kind.machine_type)
)
LANES = _VectorType("Lanes", ir.DoubleType())
_MASK = _VectorType("Mask", ir.IntType(1))


def positions(values: Any) -> Any:
    """The constant index vector that an LLVM shuffle takes."""
    values = list(values)
    return ir.Constant(ir.VectorType(ir.IntType(32), len(values)), values)


def widen(context: Any, builder: Any, value: Any, source: Any, target: Any) -> Any:
    """Convert a value, repeating a scalar across the lanes where the target has them."""
    if source == target or not isinstance(target, _VectorType):
        return context.cast(builder, value, source, target)
    scalar = context.cast(builder, value, source, types.float64 if target == LANES else types.bool_)
    blank = ir.Constant(target.machine_type, ir.Undefined)
    first = builder.insert_element(blank, scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, blank, positions([0] * WIDTH))


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *values: Any) -> Any:
        kind = values[0].type
        suffix = f"v{WIDTH}f64" if isinstance(kind, ir.VectorType) else "f64"
        signature = ir.FunctionType(kind, [kind] * len(values))
        function = cgutils.get_or_insert_function(
            builder.module, signature, f"llvm.{name}.{suffix}"
        )
        return builder.call(function, values)

    return emit


def _lower(function: Any, patterns: Any, operand: Any, emit: Callable[..., Any]) -> None:
    def lowering(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        common = operand or signature.return_type
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(widen(context, builder, *pair, common) for pair in pairs))

    for pattern in patterns:
        lower_builtin(function, *pattern)(lowering)


def _extend_unary(function: Any, kind: Any, emit: Callable[..., Any]) -> None:
    type_callable(function)(lambda _: lambda a: kind if a == kind else None)
    _lower(function, [(kind,)], kind, emit)


def _extend_binary(function: Any, operand: Any, result: Any, emit: Callable[..., Any]) -> None:
    scalar = types.Number if operand == LANES else types.Boolean
    type_callable(function)(lambda _: lambda a, b: result if operand in (a, b) else None)
    _lower(function, [(operand, operand), (operand, scalar), (scalar, operand)], operand, emit)


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


def _extreme(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(symbol, b, a), b, a)


def _teach_operators() -> None:
    build = ir.IRBuilder
    for function, emit in {
        operator.add: build.fadd,
        operator.iadd: build.fadd,
        operator.sub: build.fsub,
        operator.mul: build.fmul,
        operator.truediv: build.fdiv,
        math.copysign: _llvm("copysign"),
        max: _extreme(">"),
        min: _extreme("<"),
    }.items():
        _extend_binary(function, LANES, LANES, emit)
    for name, symbol in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
        _extend_binary(getattr(operator, name), LANES, _MASK, _comparison(symbol))
    _extend_binary(operator.and_, _MASK, _MASK, build.and_)
    _extend_binary(operator.or_, _MASK, _MASK, build.or_)
    _extend_unary(operator.invert, _MASK, build.not_)
    _extend_unary(operator.neg, LANES, build.fneg)
    _extend_unary(abs, LANES, _llvm("fabs"))
    _extend_unary(math.sqrt, LANES, _llvm("sqrt"))


_teach_operators()


def _common(*kinds: Any) -> Any:
    return LANES if LANES in kinds or _MASK in kinds else types.float64


def _primitive(typer: Any, emit: Callable[..., Any], operand: Any = None) -> Callable[[_F], _F]:
    def register(function: _F) -> _F:
        type_callable(function)(lambda _: typer)
        _lower(function, [(types.Any,) * function.__code__.co_argcount], operand, emit)
        return function

    return register


@_primitive(lambda a, b, c: _common(a, b, c), _llvm("fma"))
def fma(a: Real, b: Real, c: Real) -> Real:
    """a·b + c with a single rounding."""


@_primitive(lambda x: _common(x), _llvm("floor"))
def floor(x: Real) -> Real:
    """The largest whole number not above x, as a float."""


@_primitive(lambda x: LANES, lambda builder, x: x)
def splat(x: float) -> Real:
    """x in every lane."""


def _count_up(builder: Any, first: Any) -> Any:
    return builder.fadd(first, ir.Constant(first.type, [float(lane) for lane in range(WIDTH)]))


@_primitive(lambda first: LANES, _count_up)
def counting(first: int) -> Real:
    """first, first + 1, … across the lanes."""


def _keep_exponent(builder: Any, x: Any) -> Any:
    integer, field = ir.IntType(64), 0x7FF << 52
    if isinstance(x.type, ir.VectorType):
        exponent = ir.Constant(ir.VectorType(integer, WIDTH), [field] * WIDTH)
    else:
        exponent = integer(field)
    return builder.bitcast(builder.and_(builder.bitcast(x, exponent.type), exponent), x.type)


@_primitive(lambda x: _common(x), _keep_exponent)
def binade(x: Real) -> Real:
    """The largest power of two not above |x|; zero for a subnormal x."""


def _fold(combine: Callable[..., Any]) -> Callable[..., Any]:
    def emit(builder: Any, x: Any) -> Any:
        half = WIDTH // 2
        while half:
            partner = builder.shuffle_vector(x, x, positions(lane ^ half for lane in range(WIDTH)))
            x, half = combine(builder, x, partner), half // 2
        return builder.extract_element(x, ir.IntType(32)(0))

    return emit


@_primitive(lambda x: types.float64, _fold(ir.IRBuilder.fadd), LANES)
def total(x: Real) -> Real:
    """The sum across the lanes."""


@_primitive(lambda x: types.float64, _fold(_extreme(">")), LANES)
def largest(x: Real) -> Real:
    """The maximum across the lanes."""


def _fold_four(builder: Any, w: Any, x: Any, y: Any, z: Any) -> Any:
    def halve(a: Any, b: Any, apart: int) -> Any:
        """Lanes with this bit clear get sums of two lanes of a; the others, of b."""
        own = positions(lane + WIDTH * bool(lane & apart) for lane in range(WIDTH))
        other = positions((lane ^ apart) + WIDTH * bool(lane & apart) for lane in range(WIDTH))
        return builder.fadd(builder.shuffle_vector(a, b, own), builder.shuffle_vector(a, b, other))

    x = halve(halve(w, x, 1), halve(y, z, 1), 2)
    x = builder.fadd(x, builder.shuffle_vector(x, x, positions(lane ^ 4 for lane in range(WIDTH))))
    sums = [builder.extract_element(x, ir.IntType(32)(lane)) for lane in range(4)]
    return cgutils.pack_array(builder, sums)


@_primitive(lambda a, b, c, d: types.UniTuple(types.float64, 4), _fold_four, LANES)
def totals(a: Real, b: Real, c: Real, d: Real) -> Real:
    """Four sums across the lanes, for little more than the price of one."""


def _scan(builder: Any, x: Any) -> Any:
    zeros = ir.Constant(x.type, [0.0] * WIDTH)
    for apart in (1, 2, 4):
        earlier = positions(range(WIDTH - apart, 2 * WIDTH - apart))
        x = builder.fadd(x, builder.shuffle_vector(zeros, x, earlier))
    return x


@_primitive(lambda x: LANES, _scan)
def running_total(x: Real) -> Real:
    """In each lane, the sum up to and with that lane."""


def _shift_in(builder: Any, earlier: Any, x: Any) -> Any:
    return builder.shuffle_vector(earlier, x, positions(range(WIDTH - 1, 2 * WIDTH - 1)))


@_primitive(lambda earlier, x: LANES, _shift_in)
def preceding(earlier: Real, x: Real) -> Real:
    """In each lane, the lane before it; in the first, the last lane of `earlier`."""


def _transpose(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    rows = cgutils.unpack_tuple(builder, values[0])
    for bit in (1, 2, 4):
        low = positions(lane - bit + WIDTH if lane & bit else lane for lane in range(WIDTH))
        high = positions(lane + WIDTH if lane & bit else lane + bit for lane in range(WIDTH))
        rows = [
            builder.shuffle_vector(rows[k & ~bit], rows[k | bit], high if k & bit else low)
            for k in range(WIDTH)
        ]
    return context.make_tuple(builder, signature.return_type, rows)


def transposed(rows: tuple[Real, ...]) -> Any:
    """Eight `Lanes`, of which the k-th holds the k-th lanes of the eight given."""


type_callable(transposed)(lambda _: lambda rows: rows)
lower_builtin(transposed, types.Any)(_transpose)


def _any_set(builder: Any, mask: Any) -> Any:
    bits = builder.bitcast(mask, ir.IntType(WIDTH))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


@_primitive(lambda mask: types.boolean, _any_set, _MASK)
def any_lane(mask: Mask) -> Mask:
    """Whether the condition holds in some lane."""


def select(mask: Mask, chosen: _T, otherwise: _T) -> _T:
    """`chosen` where the mask holds and `otherwise` elsewhere, for numbers and tuples of them."""
    return chosen if cast(bool, mask) else otherwise


def _selected_type(mask: Any, a: Any, b: Any) -> Any:
    if isinstance(a, types.BaseTuple):
        parts = [_selected_type(mask, x, y) for x, y in zip(a, b, strict=True)]
        return types.BaseTuple.from_types(parts)
    return _common(mask, a, b)


def _lower_select(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    def choose(result: Any, *options: tuple[Any, Any]) -> Any:
        if not isinstance(result, types.BaseTuple):
            return builder.select(
                values[0], *(widen(context, builder, *o, result) for o in options)
            )
        parts = [
            choose(part, *((builder.extract_value(value, at), kind[at]) for value, kind in options))
            for at, part in enumerate(result)
        ]
        return context.make_tuple(builder, result, parts)

    return choose(signature.return_type, *zip(values[1:], signature.args[1:], strict=True))


type_callable(select)(lambda _: _selected_type)
lower_builtin(select, types.Any, types.Any, types.Any)(_lower_select)
