"""Between the API's `Format` message and the core's."""

import functools
import re

from rotamend._shared import fields
from rotamend._shared.errors import invalid_input
from rotamend._shared.wire import LARGEST_DIMENSION, Parcel
from rotamend.v1 import common_pb2 as pb

from ..core.algebra.formats import KINDS, Format
from ..core.foundations.items import Array

_NUMBERS, _NAMES = fields.Format.kind.numbers, fields.Format.kind.names


def checked_dimension(dimension: int, field: str) -> int:
    if not 2 <= dimension <= LARGEST_DIMENSION:
        raise invalid_input(
            "unsupported_dimension",
            field,
            f"the dimension must be from 2 to {LARGEST_DIMENSION}, not {dimension}",
        )
    return dimension


@functools.cache
def matrices_of(dimension: int) -> Format:
    return Format("matrix", dimension)


def read_format(message: pb.Format, field: str, default_dimension: int = 3) -> Format:
    euler = None
    if message.HasField("euler"):
        stated = message.euler.intrinsic if message.euler.HasField("intrinsic") else None
        euler = message.euler.axes[:8], stated, message.euler.degrees
    return _format(message.kind, message.dimension, euler, field, default_dimension)


@functools.lru_cache(maxsize=1024)
def _format(
    number: int,
    dimension: int,
    euler: tuple[str, bool | None, bool] | None,
    field: str,
    default: int,
) -> Format:
    kind = _NAMES.get(number)
    if kind is None:
        problem = f"the format's kind {number} is unknown" if number else "the format is not stated"
        raise invalid_input("bad_format", field, f"{problem}; set its kind, such as KIND_QUAT_XYZW")
    fixed = KINDS[kind].dimension
    if fixed and dimension not in (0, fixed):
        raise invalid_input("bad_format", field, f"{kind} is {fixed}-D, not {dimension}-D")
    dimension = checked_dimension(fixed or dimension or default, field)
    if kind != "euler":
        if euler:
            raise invalid_input("bad_format", field, f"an Euler convention does not go with {kind}")
        return Format(kind, dimension)
    axes, intrinsic, degrees = euler or ("", None, False)
    if not re.fullmatch("[xyz]{3}", axes) or axes[1] in (axes[0], axes[2]):
        cause = f"Euler axes must be three of x, y and z with no two neighbours equal, not {axes!r}"
        raise invalid_input("bad_format", field, cause)
    if intrinsic is None:
        raise invalid_input(
            "bad_format", field, "the Euler convention does not state whether it is intrinsic"
        )
    return Format(kind, 3, axes, intrinsic, degrees)


@functools.cache
def _header(form: Format) -> pb.Rotations:
    """A `Rotations` message without its values. It is shared, and never changed."""
    message = pb.Rotations(format=pb.Format(kind=_NUMBERS[form.kind], dimension=form.dimension))
    if form.kind == "euler":
        euler = message.format.euler
        euler.axes, euler.intrinsic, euler.degrees = form.axes, form.intrinsic, form.degrees
    return message


def as_parcel(values: Array, form: Format) -> Parcel[pb.Rotations]:
    return Parcel(_header(form), {fields.Rotations.values: values})
