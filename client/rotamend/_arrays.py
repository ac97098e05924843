"""Plain arrays from what callers hold: masked arrays, tensors, pandas columns and lists of them.

Other libraries' types are recognised by their attributes, so that none has to be imported.
"""

import itertools
import numbers
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._shared.errors import invalid_input

# Deeper than any batch; it ends the search in a list that holds itself.
_DEEPEST_NESTING = 32
_PLAIN, _FLOAT = {float, int, np.float64, np.int64}, np.dtype(np.float64)


def _needs_care(value: Any) -> bool:
    """Whether NumPy would drop a mask in this, or refuse a tensor."""
    if type(value) in (list, tuple) and _PLAIN.issuperset(map(type, value)):
        return False
    level = [value]
    for _ in range(_DEEPEST_NESTING):
        kinds = set(map(type, level))
        if any(issubclass(kind, np.ma.MaskedArray) or hasattr(kind, "detach") for kind in kinds):
            return True
        nested = {kind for kind in kinds if issubclass(kind, list | tuple)}
        if not nested:
            break
        lists = level if kinds == nested else (each for each in level if type(each) in nested)
        level = list(itertools.chain.from_iterable(lists))
    return False


def _unwrapped(value: Any, field: str, keeps_integers: bool) -> Any:
    if isinstance(value, list | tuple):
        return [_unwrapped(each, field, keeps_integers) for each in value]
    if hasattr(value, "detach"):
        value = value.detach()
        return value.cpu() if hasattr(value, "cpu") else value
    if not np.ma.is_masked(value):
        return value
    if keeps_integers:
        raise invalid_input("bad_stamp", field, "has masked entries")
    return np.ma.filled(value.astype(np.result_type(value, np.float64)), np.nan)


def as_array(value: Any, field: str, *, keeps_integers: bool = False) -> NDArray[Any]:
    """Masked entries become NaN, or are refused if integers are to be kept."""
    if type(value) is np.ndarray:
        return value
    if type(value) not in _PLAIN and _needs_care(value):
        value = _unwrapped(value, field, keeps_integers)
    try:
        return np.asarray(value)
    except (ValueError, TypeError) as error:
        raise invalid_input("wrong_shape", field, f"is not a rectangular array ({error})") from None


def real_array(value: Any, field: str) -> NDArray[np.float64]:
    array = as_array(value, field)
    if array.dtype is _FLOAT and array.flags.c_contiguous:
        return array
    if array.dtype.kind in "fiub" or all(isinstance(x, numbers.Real) for x in array.flat):
        try:
            return np.asarray(array, np.float64, order="C")
        except (OverflowError, TypeError, ValueError):
            pass
    raise invalid_input("wrong_type", field, f"must hold real numbers, not {array.dtype}")


def integer_array(value: Any, field: str) -> NDArray[np.int64]:
    """Floats pass if they are whole, and too small to have been rounded."""
    array = as_array(value, field)
    if array.dtype.kind == "f":
        fits = (array == np.trunc(array)) & (abs(array) <= 2.0 ** (np.finfo(array.dtype).nmant + 1))
    elif array.dtype.kind in "iu" or all(isinstance(x, numbers.Integral) for x in array.flat):
        fits = np.asarray((array >= -(2**63)) & (array <= 2**63 - 1), np.bool_)
    else:
        raise invalid_input("wrong_type", field, f"must hold integers, not {array.dtype}")
    if not fits.all():
        rows = np.flatnonzero(~fits.reshape(len(fits) if fits.ndim else 1, -1).all(axis=1))
        cause = f"holds {array[~fits].flat[0]}, which is no exact integer of 64 bits"
        raise invalid_input("wrong_type", field, cause, (int(rows[0]),), len(rows))
    return array.astype(np.int64)
