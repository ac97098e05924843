"""Limits of cgroups, on trees laid out as the kernel's documentation gives them."""

import os

import pytest

from rotamend_server import machine

V2 = "30 24 0:26 {root} {tree} rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate"
V1 = "35 31 0:30 {root} {tree} rw,nosuid - cgroup cgroup rw,cpu,cpuacct,memory"
QUOTA, PERIOD = "cpu.cfs_quota_us", "cpu.cfs_period_us"


def process(folder, mount, membership, files, root="/"):
    for name, text in files.items():
        (folder / "tree" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "tree" / name).write_text(f"{text}\n")
    other = "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
    (folder / "mountinfo").write_text(other + mount.format(root=root, tree=folder / "tree"))
    (folder / "cgroup").write_text(membership)
    return folder


@pytest.mark.parametrize(
    ("mount", "membership", "files", "root", "expected"),
    [
        (V2, "0::/", {"cpu.max": "150000 100000"}, "/", 2),
        (V2, "0::/", {"cpu.max": "20000 100000"}, "/", 1),
        (V2, "0::/", {"cpu.max": "max 100000"}, "/", 64),
        (V2, "0::/", {"cpu.max": "9900000 100000"}, "/", 64),
        (V2, "0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "max 100000"}, "/", 3),
        (V1, "4:cpu,cpuacct:/a\n0::/", {f"a/{QUOTA}": 400000, f"a/{PERIOD}": 100000}, "/", 4),
        (V1, "4:cpu,cpuacct:/docker/a", {QUOTA: 50000, PERIOD: 10000}, "/docker/a", 5),
        (V1, "4:cpu,cpuacct:/", {QUOTA: -1, PERIOD: 100000}, "/", 64),
    ],
)
def test_cores_keep_to_a_quota(tmp_path, monkeypatch, mount, membership, files, root, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert machine.cores(process(tmp_path, mount, membership, files, root)) == expected


@pytest.mark.parametrize(
    ("mount", "membership", "files", "expected"),
    [
        (V2, "0::/a", {"memory.max": 2**30, "a/memory.max": 2**31}, 2**30),
        (V2, "0::/", {"memory.max": "max"}, None),
        (V1, "2:memory:/", {"memory.limit_in_bytes": 2**29}, 2**29),
    ],
)
def test_the_memory_limit_is_the_tightest(tmp_path, mount, membership, files, expected):
    assert machine.memory_limit(process(tmp_path, mount, membership, files)) == expected


def test_a_system_without_cgroups_has_no_limit(tmp_path):
    assert machine.cores(tmp_path) >= machine.cores() >= 1
    assert machine.memory_limit(tmp_path) is None
