"""What this process may use of its machine, which in a container is less than the machine has."""

import functools
import math
import mmap
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_SELF = Path("/proc/self")


def cores(process: Path = _SELF) -> int:
    """Those that the process may run on, or fewer under a cgroup's quota."""
    found = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quotas = _limits(process, "cpu", ["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"])
    return min([found or 1, *(math.ceil(quota / period) for quota, period in quotas)])


def memory_limit(process: Path = _SELF) -> int | None:
    """The bytes beyond which a cgroup has its processes killed."""
    limits = _limits(process, "memory", ["memory.max"], ["memory.limit_in_bytes"])
    return min((size for (size,) in limits), default=None)


@functools.cache
def memory() -> int:
    """The bytes that the machine has, or fewer under a cgroup's limit."""
    found = (
        os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") if hasattr(os, "sysconf") else 0
    )
    return min(filter(None, [found, memory_limit()]), default=sys.maxsize)


def resident_bytes() -> int:
    """The memory that this process holds now, or 0 where the system does not tell."""
    try:
        return int((_SELF / "statm").read_bytes().split()[1]) * mmap.PAGESIZE
    except OSError:
        return 0


def _limits(process: Path, controller: str, *spellings: list[str]) -> Iterator[list[int]]:
    """The numbers of each limit that is set, in the files of either version of cgroups."""
    for group in _groups(process, controller):
        for files in spellings:
            # No limit reads "max" in version 2, and -1 in version 1.
            with suppress(OSError, ValueError):
                numbers = [
                    int(word) for name in files for word in (group / name).read_text().split()
                ]
                if min(numbers) > 0:
                    yield numbers


def _groups(process: Path, controller: str) -> Iterator[Path]:
    """The folders of the process's cgroup and of all above it, whose limits hold too."""
    try:
        memberships, mounts = (
            (process / name).read_text(errors="replace").splitlines()
            for name in ("cgroup", "mountinfo")
        )
    except OSError:
        return
    # Version 2 has one hierarchy, which names no controller.
    paths = {
        name: PurePosixPath(path)
        for _, names, path in (line.split(":", 2) for line in memberships)
        for name in names.split(",")
    }
    for mount in mounts:
        _, _, _, root, folder, *_, kind, _, options = mount.split(" ")
        if kind == "cgroup2" or (kind == "cgroup" and controller in options.split(",")):
            path = paths.get("" if kind == "cgroup2" else controller, PurePosixPath(root))
            inside = path.relative_to(root) if path.is_relative_to(root) else PurePosixPath()
            yield from (Path(folder, each) for each in (inside, *inside.parents))
