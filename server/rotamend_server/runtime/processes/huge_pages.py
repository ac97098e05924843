"""Has glibc's allocator ask for huge pages. This module is imported before all that is slow.

gRPC copies each message whole under the interpreter lock, and meanwhile serves no other call. Most
of that time goes to faulting in fresh pages, of which a large message then needs 512 times fewer.
"""

import os
import platform
import sys
from contextlib import suppress

_VARIABLE, _SETTING = "GLIBC_TUNABLES", "glibc.malloc.hugetlb"


def restart_with_huge_pages() -> None:
    """Run this program anew in this process, as glibc reads the setting only at the start."""
    given = os.environ.get(_VARIABLE, "")
    if sys.platform == "linux" and platform.libc_ver()[0] == "glibc" and _SETTING not in given:
        os.environ[_VARIABLE] = f"{given}:{_SETTING}=1".lstrip(":")
        with suppress(OSError):
            os.execv(sys.executable, [sys.executable, *sys.orig_argv[1:]])
