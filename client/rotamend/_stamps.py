"""A caller's time stamps as float64 seconds or as exact int64 nanoseconds."""

import datetime
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arrays import as_array, real_array
from ._shared.errors import InvalidInputError, invalid_input
from ._shared.resolution import too_coarse

TimeUnit: TypeAlias = Literal["s", "ns"]

# Beyond this, float64 no longer holds every integer.
_EXACT_IN_FLOAT = 2.0**53
_NONE = np.zeros(0, np.bool_)


def read_stamps(value: Any, field: str, unit: TimeUnit, samples: Any = None) -> NDArray[Any]:
    """If these are queries, `samples` are the stamps whose step they must resolve."""
    if unit not in ("s", "ns"):
        raise invalid_input("bad_option", "time_unit", f"must be 's' or 'ns', not {unit!r}")
    if type(value) is float and unit == "s":
        return np.array(value)
    array = _typed_array(value, field)
    if array.dtype.kind == "f" and array.itemsize < 8:
        coarseness = too_coarse(array, array if samples is None else samples, unit)
        if coarseness:
            raise invalid_input(
                "coarse_stamps", field, f"{coarseness}; keep stamps in float64 or int64"
            )
    if unit == "s":
        if array.dtype.kind in "mM":
            raise invalid_input("wrong_time_unit", field, f"{array.dtype} needs time_unit='ns'")
        return real_array(array, field)
    if isinstance(value, list | tuple) and array.dtype == np.float64:
        # One float in a list turns its integers into floats too.
        is_rounded = np.abs(array).max(initial=0) >= _EXACT_IN_FLOAT
        array = np.array(value, object) if is_rounded else array
    return _nanoseconds(array, field)


def screened_stamps(
    value: Any, field: str, unit: TimeUnit
) -> tuple[NDArray[Any], NDArray[np.bool_]]:
    """The stamps with zeros for those that are missing or unusable, and which those are.

    If none can be used, the mistake is the caller's, and it is raised.
    """

    def read(part: Any) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        try:
            return read_stamps(part, field, unit), np.zeros(len(part), np.bool_)
        except InvalidInputError:
            if len(part) == 1:
                return np.zeros(1, np.int64), np.ones(1, np.bool_)
        # Halves keep the caller's own type, in which integers beside a missing one stay exact.
        stamps, are_bad = zip(
            read(part[: len(part) // 2]), read(part[len(part) // 2 :]), strict=True
        )
        return np.concatenate(stamps), np.concatenate(are_bad)

    try:
        return read_stamps(value, field, unit), _NONE
    except InvalidInputError as error:
        if error.reason not in ("bad_stamp", "wrong_type") or np.ndim(value) != 1:
            raise
        stamps, are_bad = read(value)
        if are_bad.all():
            raise
        return stamps, are_bad


def _typed_array(value: Any, field: str) -> NDArray[Any]:
    """Dates and durations come out in NumPy's types for them, in UTC if they have a zone."""
    if getattr(getattr(value, "dtype", None), "tz", None) is not None:
        return np.asarray(value, f"datetime64[{getattr(value.dtype, 'unit', 'ns')}]")
    array = as_array(value, field, keeps_integers=True)
    if array.dtype != object or not array.size:
        return array
    for kind in (datetime.datetime, datetime.timedelta):
        if all(isinstance(each, kind) for each in array.flat):
            return np.array([_numpy_time(each) for each in array.flat]).reshape(array.shape)
    return array


def _numpy_time(moment: Any) -> Any:
    if hasattr(moment, "to_numpy"):  # pandas, whose nanoseconds Python's own types would lose
        return moment.to_numpy()
    if isinstance(moment, datetime.timedelta):
        return np.timedelta64(moment)
    offset = moment.utcoffset() or datetime.timedelta()
    return np.datetime64(moment.replace(tzinfo=None)) - np.timedelta64(offset)


def _nanoseconds(array: NDArray[Any], field: str) -> NDArray[np.int64]:
    kind = array.dtype.kind
    if kind in "mM":
        # Whole seconds cannot overflow, so they show whether the nanoseconds would.
        bad = np.isnat(array) | (
            np.abs(array.astype(f"{kind}8[s]").view(np.int64)) >= 2**63 // 10**9
        )
        array = array if bad.any() else array.astype(f"{kind}8[ns]").view(np.int64)
    elif kind in "iu":
        bad = array > np.uint64(2**63 - 1) if kind == "u" else _NONE
    else:
        floats = real_array(array, field)
        bad = ~(np.abs(floats) < 2.0**63) | (floats != np.round(floats))
        if kind == "O" and not bad.any():
            array = np.array(list(map(int, array.flat)), np.int64).reshape(array.shape)
    if bad.size and bad.any():
        index = tuple(map(int, np.unravel_index(bad.argmax(), bad.shape)))
        cause = "is not a whole number of nanoseconds that fits in int64"
        raise invalid_input("bad_stamp", field, cause, index, int(bad.sum()))
    return np.asarray(array, np.int64, order="C")
