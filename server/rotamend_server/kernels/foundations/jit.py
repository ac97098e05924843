"""Declares kernels, and finds or compiles their machine code on first use."""

import functools
import hashlib
import os
import threading
from collections.abc import Callable
from typing import Annotated, Any, Generic, ParamSpec, TypeAlias, TypeVar, cast, get_args

import numba
import numpy as np
from numba import types
from numpy.typing import NDArray

from . import cache
from .levels import level

try:
    from . import numba_internals as internals
except (ImportError, AttributeError):
    internals = None  # type: ignore[assignment]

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
_NO_INTERNALS = f"Numba {numba.__version__} lacks the parts with which kernels are cached"
_NO_JIT = (
    "the kernels are vector code that Python cannot run, and NUMBA_DISABLE_JIT forbids compiling "
    "them here; unset it, or run `rotamend compile` once"
)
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


class KernelError(RuntimeError):
    """A kernel cannot be compiled here."""


def helper(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Mark a function that only kernels call, and that is inlined into them."""
    return _part(function, is_inlined=True)


def routine(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Mark a function that only kernels call, and that is too large to copy into each caller."""
    return _part(function, is_inlined=False)


def _part(function: Callable[_P, _R], is_inlined: bool) -> Callable[_P, _R]:
    # Left unsaid, `forceinline` would be inherited from the first caller.
    options: dict[str, Any] = {"forceinline": is_inlined, "no_cpython_wrapper": True, **_OPTIONS}
    if internals:
        options["pipeline_class"] = internals.PartCompiler
    return cast(Callable[_P, _R], numba.njit(function, **options))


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
                bundle = _cached_bundle() if bundle is None else bundle
                self._compiled = self._restored(bundle) or self._restored_or_compiled()
            return self._compiled

    def machine_code(self) -> bytes:
        """Compile afresh, for another process to load."""
        if not internals:
            raise KernelError(_NO_INTERNALS)
        return internals.machine_code(self._compile(self._dispatcher()))

    def _dispatcher(self) -> Any:
        if numba.config.DISABLE_JIT:
            raise KernelError(_NO_JIT)
        return numba.njit(self._function, nogil=True, **_OPTIONS)

    def _restored_or_compiled(self) -> Callable[_P, _R]:
        dispatcher = self._dispatcher()
        if not internals:
            cache.say_once("%s; compiling them as they are needed", _NO_INTERNALS)
            return self._compile(dispatcher)
        target = internals.target(dispatcher), numba.config.BOUNDSCHECK
        file = f"{self.name}.{hashlib.sha256(repr(target).encode()).hexdigest()[:16]}"
        if restored := self._restored(cache.read(file)):
            return restored
        cache.say_once("compiling kernels as they are needed; `rotamend compile` does it ahead")
        compiled = self._compile(dispatcher)
        cache.write_if_possible(file, {self.name: internals.machine_code(compiled)})
        return compiled

    def _compile(self, dispatcher: Any) -> Callable[_P, _R]:
        signature = tuple(
            _SCALARS.get(annotation) or get_args(annotation)[1]
            for name, annotation in self._function.__annotations__.items()
            if name != "return"
        )
        dispatcher.compile(signature)
        dispatcher.disable_compile()
        return cast(Callable[_P, _R], dispatcher)

    def _restored(self, bundle: cache.Bundle) -> Callable[_P, _R] | None:
        if not internals or self.name not in bundle:
            return None
        try:
            return cast(Callable[_P, _R], internals.loaded(self._function, bundle[self.name]))
        except Exception as error:
            cache.say_once("cannot load a cached kernel (%r); compiling it again", error)
            return None


def kernel(function: Callable[_P, _R]) -> Kernel[_P, _R]:
    return Kernel(function)


@functools.cache
def _cached_bundle() -> cache.Bundle:
    return cache.read(name) if (name := level()) else {}
