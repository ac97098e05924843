"""Compiles kernels on first use and caches them on disk."""

import functools
import hashlib
import logging
import os
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Generic, ParamSpec, TypeAlias, TypeVar, cast, get_args

import numba
import numpy as np
from numba import types
from numpy.typing import NDArray

_log = logging.getLogger(__name__)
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
CodesOut = Annotated[NDArray[np.uint8], _array(types.uint8, 1, readonly=False)]
# A row, a column or a slice of a working array, which only helpers and routines take.
View: TypeAlias = NDArray[np.float64]
_SCALARS = {float: types.float64, int: types.int64, bool: types.boolean}

# No fast-math: results then have the same bits on every processor. No runtime: kernels allocate
# nothing, so they need no reference counts.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_compiling = threading.Lock()
_kernels: list["Kernel[..., Any]"] = []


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
        self._function = function
        self._compiled: Callable[_P, _R] | None = None
        _kernels.append(self)

    def __call__(self, *args: _P.args, **kwargs: _P.kwargs) -> _R:
        return (self._compiled or self.load())(*args, **kwargs)

    def load(self) -> Callable[_P, _R]:
        """Read the machine code from the cache, or compile it."""
        with _compiling:
            if self._compiled is None:
                self._compiled = _compile(self._function)
            return self._compiled


def kernel(function: Callable[_P, _R]) -> Kernel[_P, _R]:
    return Kernel(function)


def load_all(wanted: Callable[[], bool] = lambda: True) -> None:
    """Make every imported kernel ready, for as long as that is `wanted`."""
    for each in _kernels:
        if wanted():
            each.load()


def _compile(function: Callable[_P, _R]) -> Callable[_P, _R]:
    signature = tuple(
        _SCALARS.get(annotation) or get_args(annotation)[1]
        for name, annotation in function.__annotations__.items()
        if name != "return"
    )
    dispatcher = numba.njit(function, nogil=True, **_OPTIONS)
    directory = _cache_directory()
    if directory is not None:
        # Numba reads this global once, here; the host program's own value is put back.
        previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(directory)
        try:
            dispatcher.enable_caching()
        finally:
            numba.config.CACHE_DIR = previous
    with numba.core.event.install_listener("numba:compile", _Announcer()):
        dispatcher.compile(signature)
    dispatcher.disable_compile()
    return cast(Callable[_P, _R], dispatcher)


class _Announcer(numba.core.event.Listener):  # type: ignore[misc]
    """Says once per process that the wait is for the compiler."""

    announced = False

    def on_start(self, event: Any) -> None:
        if not _Announcer.announced:
            _Announcer.announced = True
            _log.warning("compiling kernels for this processor; later runs use the cache")

    def on_end(self, event: Any) -> None:
        pass


@functools.cache
def _cache_directory() -> Path | None:
    """A writable directory named after all kernel sources.

    Numba's own key misses an edit to a helper in another module.
    """
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for source in sorted(Path(__file__).parent.parent.rglob("*.py")):
        digest.update(source.read_bytes())
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    root = Path(os.environ.get("ROTAMEND_CACHE_DIR") or Path(user_cache, "rotamend"))
    directory = root / digest.hexdigest()[:16]
    try:
        directory.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=directory).close()
    except OSError as error:
        _log.warning("cannot cache kernels (%s); set ROTAMEND_CACHE_DIR to a writable place", error)
        return None
    return directory
