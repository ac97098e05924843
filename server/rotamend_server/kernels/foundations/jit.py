"""Declares kernels, and finds or compiles their machine code on first use."""

import functools
import hashlib
import os
import pickle
import threading
from collections.abc import Callable
from typing import Annotated, Any, Generic, ParamSpec, TypeAlias, TypeVar, cast, get_args

import numba
import numpy as np
from numba import types
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.serialize import dumps
from numpy.typing import NDArray

from . import cache
from .levels import level

_P = ParamSpec("_P")
_R = TypeVar("_R")


def _array(element: Any, rank: int, *, readonly: bool) -> Any:
    return types.Array(element, rank, "C", readonly=readonly)


# A kernel's annotations are its Numba signature. Inputs are declared read-only, so that one
# compilation serves writable arrays and views of received bytes alike.
Numbers = Annotated[NDArray[np.float64], _array(types.float64, 1, readonly=True)]
Rows = Annotated[NDArray[np.float64], _array(types.float64, 2, readonly=True)]
Stack = Annotated[NDArray[np.float64], _array(types.float64, 3, readonly=True)]
Integers = Annotated[NDArray[np.int64], _array(types.int64, 1, readonly=True)]
Codes = Annotated[NDArray[np.uint8], _array(types.uint8, 1, readonly=True)]
NumbersOut = Annotated[NDArray[np.float64], _array(types.float64, 1, readonly=False)]
RowsOut = Annotated[NDArray[np.float64], _array(types.float64, 2, readonly=False)]
StackOut = Annotated[NDArray[np.float64], _array(types.float64, 3, readonly=False)]
IntegersOut = Annotated[NDArray[np.int64], _array(types.int64, 1, readonly=False)]
TableOut = Annotated[NDArray[np.int64], _array(types.int64, 2, readonly=False)]
CodesOut = Annotated[NDArray[np.uint8], _array(types.uint8, 1, readonly=False)]
# A row, a column or a slice of a working array, which only helpers and routines take.
View: TypeAlias = NDArray[np.float64]
_SCALARS = {float: types.float64, int: types.int64, bool: types.boolean}

# No fast-math: results then have the same bits on every processor. No runtime: kernels allocate
# nothing, so they need no reference counts.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_compiling = threading.Lock()
# A child that was forked in the middle of a compilation could never begin one.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_compiling.acquire,
        after_in_parent=_compiling.release,
        after_in_child=_compiling.release,
    )
# All that have been imported.
KERNELS: list["Kernel[..., Any]"] = []


def helper(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Mark a function that only kernels call, and that is inlined into them."""
    compiled = numba.njit(function, forceinline=True, no_cpython_wrapper=True, **_OPTIONS)
    return cast(Callable[_P, _R], compiled)


def routine(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Mark a function that only kernels call, and that is too large to copy into each caller."""
    return cast(Callable[_P, _R], numba.njit(function, no_cpython_wrapper=True, **_OPTIONS))


class Kernel(Generic[_P, _R]):
    """A serial loop that Python calls, and that runs without the interpreter lock."""

    def __init__(self, function: Callable[_P, _R]) -> None:
        self.module, self.name = function.__module__, f"{function.__module__}.{function.__name__}"
        self._function = function
        self._compiled: Callable[_P, _R] | None = None
        KERNELS.append(self)

    def __call__(self, *args: _P.args, **kwargs: _P.kwargs) -> _R:
        return (self._compiled or self.load())(*args, **kwargs)

    def load(self, bundle: cache.Bundle | None = None) -> Callable[_P, _R]:
        """Take the code from `bundle`, which is by default the cached one of this level.

        Failing that, it is compiled for Numba's own target, whose settings are the host program's.
        """
        with _compiling:
            if self._compiled is None:
                dispatcher = self._dispatcher()
                if not self._restore(dispatcher, _cached_bundle() if bundle is None else bundle):
                    self._restore_or_compile(dispatcher)
                dispatcher.disable_compile()
                self._compiled = dispatcher
            return self._compiled

    def machine_code(self) -> bytes:
        """Compile afresh, for another process to load."""
        return self._compile(self._dispatcher())

    def _dispatcher(self) -> Any:
        return numba.njit(self._function, nogil=True, **_OPTIONS)

    def _restore_or_compile(self, dispatcher: Any) -> None:
        target = dispatcher.targetctx.codegen().magic_tuple(), numba.config.BOUNDSCHECK
        file = f"{self.name}.{hashlib.sha256(repr(target).encode()).hexdigest()[:16]}"
        if not self._restore(dispatcher, cache.read(file)):
            cache.say_once("compiling kernels as they are needed; `rotamend compile` does it ahead")
            cache.write_if_possible(file, {self.name: self._compile(dispatcher)})

    def _compile(self, dispatcher: Any) -> bytes:
        signature = tuple(
            _SCALARS.get(annotation) or get_args(annotation)[1]
            for name, annotation in self._function.__annotations__.items()
            if name != "return"
        )
        dispatcher.compile(signature)
        with global_compiler_lock:
            return cast(bytes, dumps(dispatcher.overloads[signature]._reduce()))

    def _restore(self, dispatcher: Any, bundle: cache.Bundle) -> bool:
        if self.name not in bundle:
            return False
        try:
            with global_compiler_lock:
                dispatcher.targetctx.refresh()
                parts = pickle.loads(bundle[self.name])
                dispatcher.add_overload(CompileResult._rebuild(dispatcher.targetctx, *parts))
        except Exception as error:
            cache.say_once("cannot load a cached kernel (%r); compiling it again", error)
            return False
        return True


def kernel(function: Callable[_P, _R]) -> Kernel[_P, _R]:
    return Kernel(function)


@functools.cache
def _cached_bundle() -> cache.Bundle:
    return cache.read(name) if (name := level()) else {}
