"""Between the API's `Format` message and the core's."""

import functools
import re
from typing import Any

from rotamend import InvalidInputError
from rotamend._rpcs import choices
from rotamend.v1 import common_pb2 as pb

from ..core.algebra.formats import KINDS, Format

_NUMBERS: dict[str, Any] = choices(pb.Format.DESCRIPTOR, "kind")
_NAMES = {number: name for name, number in _NUMBERS.items()}
_LARGEST_DIMENSION = 64


def checked_dimension(dimension: int, field: str) -> int:
    if not 2 <= dimension <= _LARGEST_DIMENSION:
        raise InvalidInputError(field, f"the dimension must be from 2 to 64, not {dimension}")
    return dimension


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
        raise InvalidInputError(field, f"{problem}; set its kind, such as KIND_QUAT_XYZW")
    fixed = KINDS[kind].dimension
    if fixed and dimension not in (0, fixed):
        raise InvalidInputError(field, f"{kind} is {fixed}-D, not {dimension}-D")
    dimension = checked_dimension(fixed or dimension or default, field)
    if kind != "euler":
        if euler:
            raise InvalidInputError(field, f"an Euler convention does not go with {kind}")
        return Format(kind, dimension)
    axes, intrinsic, degrees = euler or ("", None, False)
    if not re.fullmatch("[xyz]{3}", axes) or axes[1] in (axes[0], axes[2]):
        cause = f"Euler axes must be three of x, y and z with no two neighbours equal, not {axes!r}"
        raise InvalidInputError(field, cause)
    if intrinsic is None:
        raise InvalidInputError(
            field, "the Euler convention does not state whether it is intrinsic"
        )
    return Format(kind, 3, axes, intrinsic, degrees)


@functools.cache
def header(form: Format) -> pb.Rotations:
    """A `Rotations` message without its values. It is shared, and never changed."""
    message = pb.Rotations(format=pb.Format(kind=_NUMBERS[form.kind], dimension=form.dimension))
    if form.kind == "euler":
        euler = message.format.euler
        euler.axes, euler.intrinsic, euler.degrees = form.axes, form.intrinsic, form.degrees
    return message
