"""Settings and housekeeping for glibc's allocator. Elsewhere these do nothing."""

import ctypes
import sys

from ...limits import MEBIBYTE

_KEPT_BYTES = 64 * MEBIBYTE  # Freed memory that glibc keeps, for the pieces of a few calls.
_HEAP_BLOCK_BYTES = 16 * MEBIBYTE  # It serves blocks up to this size from that.
_ARENAS = 2  # With more, the many threads would each hold memory of their own.
_C_LIBRARY = ctypes.CDLL(None) if sys.platform == "linux" else None


def tune() -> None:
    """Left alone, glibc returns each piece's memory to the system and faults it in again."""
    if mallopt := getattr(_C_LIBRARY, "mallopt", None):
        trim_threshold, mmap_threshold, arena_max = -1, -3, -8
        mallopt(trim_threshold, _KEPT_BYTES)
        mallopt(mmap_threshold, _HEAP_BLOCK_BYTES)
        mallopt(arena_max, _ARENAS)


def trim() -> None:
    """Return all freed memory to the system."""
    if malloc_trim := getattr(_C_LIBRARY, "malloc_trim", None):
        malloc_trim(ctypes.c_size_t(0))
