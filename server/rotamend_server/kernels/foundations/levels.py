"""Instruction-set levels. Code compiled for one runs on every processor of that level."""

import functools
import os
import platform

from llvmlite import binding

# The levels of the x86-64 psABI, in LLVM's names. Version 2 adds nothing that the kernels gain by.
_V3 = {"cx16", "popcnt", "sahf", "sse3", "sse4.1", "sse4.2", "ssse3"}
_V3 |= {"avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave"}
_V4 = _V3 | {"avx512bw", "avx512cd", "avx512dq", "avx512f", "avx512vl"}
_X86: dict[str, set[str]] = {"x86-64": set(), "x86-64-v3": _V3, "x86-64-v4": _V4}

# Every 64-bit ARM processor has the vectors and the fused multiply-add that the kernels use.
LEVELS = list(_X86) if platform.machine().lower() in ("x86_64", "amd64") else ["generic"]


@functools.cache
def level() -> str | None:
    """The best that this processor runs. None if the user has given Numba a target of no level."""
    named, features = (os.environ.get(f"NUMBA_CPU_{each}") for each in ("NAME", "FEATURES"))
    if named or features or os.environ.get("NUMBA_ENABLE_AVX") == "0":
        return named if named in LEVELS and not features else None
    try:
        present = {name for name, has in binding.get_host_cpu_features().items() if has}
    except RuntimeError:
        present = set()
    return [each for each in LEVELS if _X86.get(each, set()) <= present][-1]
