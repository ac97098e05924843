"""Statuses that print as their names, and are NumPy integers in every other way."""

import enum
import re
from typing import Any

import numpy as np


class Status(enum.IntEnum):
    """How far to trust one item. The values are those of the API."""

    OK = 1
    REFLECTED = 2
    AMBIGUOUS = 3
    EXTRAPOLATED = 4
    GAP = 5
    OVERSHOOT = 6
    NOT_CONVERGED = 7
    INVALID = 8
    CONVERGING = 9
    DISTURBED = 10
    WRONG_ACCEL_UNIT = 11
    WRONG_GYRO_UNIT = 12
    AXES_DISAGREE = 13
    SKIPPED = 14
    RESTARTED = 15

    def __str__(self) -> str:
        return self.name

    def __format__(self, spec: str) -> str:
        return _formatted(self.value, spec)


_NAMES = {each.value: each.name for each in Status}


def _name(code: Any) -> str:
    return _NAMES.get(int(code)) or str(int(code))


def _formatted(code: int, spec: str) -> str:
    """As a name if the format only aligns it, and otherwise as a number."""
    return format(_name(code) if re.fullmatch(r"(.?[<>^])?([1-9]\d*)?s?", spec) else code, spec)


class StatusCode(np.uint8):
    __repr__ = __str__ = _name

    def __format__(self, spec: str) -> str:
        return _formatted(int(self), spec)


class StatusArray(np.ndarray[Any, Any]):
    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(index)
        return StatusCode(found) if type(found) is np.uint8 else found

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = True) -> Any:
        """What is computed from statuses is no status."""
        return np.asarray(array)[()] if return_scalar else np.asarray(array)

    def __reduce__(self) -> Any:
        return np.asarray(self).__reduce__()

    def __repr__(self) -> str:
        names: Any = {"int": _name} if self.dtype == np.uint8 else None
        return np.array2string(np.asarray(self), separator=", ", formatter=names)

    __str__ = __repr__


def named(status: Any) -> Any:
    if type(status) is np.ndarray:
        return status.view(StatusArray)
    return StatusCode(status) if type(status) is np.uint8 else status
