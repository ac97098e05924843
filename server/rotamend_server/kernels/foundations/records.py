"""Records of named numbers, for kernels that keep more than their arguments could list.

A class declares the fields, all of them of 64 bits. Kernels take an array of such records, and read
and write each field as an attribute.
"""

from typing import Any, get_args

import numba
import numpy as np
from numpy.typing import NDArray


def dtype_of(record: type) -> np.dtype[np.void]:
    """A field is a number, an array as `Annotated[View, *shape]`, or another such class."""

    def described(kind: Any) -> tuple[Any, ...]:
        if shape := get_args(kind)[1:]:
            return np.int64 if get_args(kind)[0] == NDArray[np.int64] else np.float64, shape
        return ({float: np.float64, int: np.int64}.get(kind) or dtype_of(kind),)

    return np.dtype([(name, *described(kind)) for name, kind in record.__annotations__.items()])


def array_of(record: type) -> Any:
    """The Numba type with which a kernel declares such an array."""
    return numba.types.Array(numba.from_dtype(dtype_of(record)), 1, "C")
