"""The speed of each operation beside its peers."""

import itertools
from functools import partial

import numpy as np
from matplotlib.figure import Figure
from scipy.spatial.transform import Rotation, RotationSpline
from vqf import VQF

from rotamend_server.core.algebra.formats import Format
from rotamend_server.core.foundations.items import screened
from rotamend_server.core.series import integration

from . import workloads
from .harness import DOCS, duration, figure, race, table
from .workloads import WORKLOADS, XYZW, assert_agree

SIZES = [1, 1000, 100_000, 1_000_000]
OURS = ["kernel", "embedded", "remote"]
PEERS = ["SciPy", "NumPy", "numpy-quaternion", "Eigen"]
FLOORS = ["array copy", "gRPC echo"]


class Arena:
    def __init__(self, embedded, remote, eigen, echo):
        self.embedded, self.remote, self.eigen, self.echo = embedded, remote, eigen, echo

    def measure(self, workload, count, only=None):
        inputs, call, contenders = workload(count, self.eigen)
        if not self.eigen:
            contenders.pop("Eigen", None)
        contenders |= {
            "embedded": partial(call, self.embedded),
            "remote": partial(call, self.remote),
        }
        assert_agree([each() for name, each in contenders.items() if not only or name in only])
        contenders["array copy"] = lambda: [each.copy() for each in inputs]
        contenders["gRPC echo"] = self.echo.of(*inputs)
        chosen = {name: each for name, each in contenders.items() if not only or name in only}
        return race(chosen, 0.3 if only else 2.5, 3 if count > 100_000 else 7)


def speed_table(timings):
    names = OURS + PEERS + FLOORS
    rows = [
        [
            name,
            f"{count:,}",
            *(duration(seconds[each]) if each in seconds else "" for each in names),
        ]
        for (name, count), seconds in timings.items()
    ]
    return table(["Operation", "Items", *names], rows)


def break_even_table(arena):
    """The smallest batch, among powers of two, at which the remote call beats each peer."""
    rows = []
    for name, workload in WORKLOADS.items():
        found = {}
        for count in (2**k for k in range(17)):
            seconds = arena.measure(
                workload, count, ["remote", *(p for p in PEERS if not found.get(p))]
            )
            found |= {
                peer: count * (seconds[peer] > seconds["remote"])
                for peer in PEERS
                if peer in seconds
            }
            if all(found.values()):
                break
        rows.append(
            [
                name,
                *(
                    "" if p not in found else f"{found[p]:,}" if found[p] else "never"
                    for p in PEERS
                ),
            ]
        )
    return table(["Operation", *PEERS], rows)


def headline_table(timings, count=100_000):
    drifted, arbitrary, _, align, slerp, _ = WORKLOADS
    rows = [
        [task, peer, *(_roughly(seconds[peer] / seconds[ours]) for ours in ("embedded", "remote"))]
        for task, seconds, peers in [
            ("Closest rotation, drifted matrices", timings[drifted, count], ["SciPy", "Eigen"]),
            ("Closest rotation, arbitrary matrices", timings[arbitrary, count], ["NumPy"]),
            ("Alignment of 16 points", timings[align, count], ["NumPy"]),
            ("Slerp", timings[slerp, count], ["SciPy"]),
        ]
        for peer in peers
    ]
    return table(["Task", "Against", "Embedded", "Over loopback"], rows)


def _roughly(ratio):
    return figure(float(f"{ratio:.2g}")) + "×"


def chart(timings, count=100_000):
    picture = Figure(figsize=(10, 5), layout="constrained")
    picture.suptitle(f"Nanoseconds for each of {count:,} items (less is better)")
    for panel, name in zip(picture.subplots(2, 3, sharex=True).flat, WORKLOADS, strict=True):
        seconds = timings[name, count]
        shown = [each for each in OURS + PEERS if each in seconds]
        panel.scatter(
            [seconds[each] / count * 1e9 for each in shown],
            shown,
            color=["C0" if each in OURS else "gray" for each in shown],
            zorder=2,
        )
        panel.set(title=name, xscale="log", ylim=(len(shown) - 0.4, -0.6))
        panel.grid(color="0.9")
        panel.spines[["top", "right"]].set_visible(False)
    picture.savefig(DOCS / "performance.png", dpi=100)


def check_targets(arena, timings, targets):
    def faster(name, ours, peer, wanted, seconds=None):
        seconds = seconds or timings[name, 100_000]
        if peer in seconds:
            targets.at_least(
                f"{name}: {ours} against {peer}",
                seconds[peer] / seconds[ours],
                wanted,
            )

    drifted, arbitrary, _, _, slerp, _ = WORKLOADS
    for ours, peer, wanted in [
        ("kernel", "SciPy", 120),
        ("embedded", "SciPy", 40),
        ("remote", "SciPy", 10),
        ("kernel", "Eigen", 25),
        ("remote", "Eigen", 2),
    ]:
        faster(drifted, ours, peer, wanted)
    large, larger = (timings[drifted, count] for count in SIZES[2:])
    targets.at_most(
        f"{drifted}: remote time over the echo's", large["remote"] / large["gRPC echo"], 1.75
    )
    for ours in OURS:
        targets.at_most(
            f"{drifted}: {ours} time for ten times the items", larger[ours] / large[ours], 12
        )
    faster(arbitrary, "kernel", "NumPy", 18)
    faster(arbitrary, "kernel", "Eigen", 8)
    seconds = arena.measure(workloads.align, 10_000)
    for ours, peer, wanted in [
        ("kernel", "NumPy", 20),
        ("embedded", "NumPy", 8),
        ("kernel", "Eigen", 4),
    ]:
        faster("align 10,000 × 16 points", ours, peer, wanted, seconds)
    faster(slerp, "kernel", "SciPy", 20)
    faster(slerp, "embedded", "SciPy", 10)
    faster("spline on 1,000 keys", "kernel", "SciPy", 5, _spline())
    faster("integrate", "kernel", "a Python loop over vqf", 10, _integration())
    ratios = _conversions()
    for pair in ("matrix → quaternion", "matrix → Euler"):
        targets.at_least(f"{pair}: kernel against SciPy", ratios[pair], 5)
    slowest = min(ratios, key=ratios.get)
    targets.at_least(
        f"the closest of {len(ratios)} conversions, {slowest}: kernel against SciPy",
        ratios[slowest],
        1,
    )


def _agreeing_race(contenders, **options):
    assert_agree([each() for each in contenders.values()], **options)
    return race(contenders, 0.6)


def _spline():
    times, keys, at = workloads.keys_and_queries(100_000)
    return _agreeing_race(
        {
            "kernel": lambda: workloads.kernel_curve(times, keys, at, "spline"),
            "SciPy": lambda: RotationSpline(times, Rotation.from_quat(keys))(at).as_quat(),
        }
    )


def _integration():
    times, rates = np.arange(100_000) / 200, np.tile([0.3, -0.2, 0.5], (100_000, 1))
    settings = integration.Settings("rate", "body", np.zeros(3))
    start = integration.State(np.eye(4)[3], np.empty(0), np.zeros(3))

    def by_vqf():
        step = (filter_ := VQF(1 / 200)).updateGyr
        for rate in rates[1:]:
            step(rate)
        return np.roll(filter_.getQuat3D(), -1)[None]

    def kernel():
        return integration.integrate(
            screened(times)[0], screened(rates)[0], settings, start
        ).rotation.values[-1:]

    return _agreeing_race({"kernel": kernel, "a Python loop over vqf": by_vqf})


def _conversions():
    formats = {
        "matrix": (Format("matrix"), Rotation.from_matrix, Rotation.as_matrix),
        "quaternion": (XYZW, Rotation.from_quat, partial(Rotation.as_quat, canonical=True)),
        "rotation vector": (Format("rotvec"), Rotation.from_rotvec, Rotation.as_rotvec),
        "Euler": (
            Format("euler", 3, "zyx", True),
            partial(Rotation.from_euler, "ZYX"),
            lambda r: r.as_euler("ZYX"),
        ),
    }
    turns, ratios = Rotation.random(100_000, 0), {}

    def theirs(read, values, write):
        return write(read(values))

    def ours(given, values, wanted):
        return wanted.write(workloads.checked(given, values))[0]

    for (a, (given, read, make)), (b, (wanted, _, write)) in itertools.permutations(
        formats.items(), 2
    ):
        values = make(turns)
        seconds = _agreeing_race(
            {
                "kernel": partial(ours, given, values, wanted),
                "SciPy": partial(theirs, read, values, write),
            }
        )
        ratios[f"{a} → {b}"] = seconds["SciPy"] / seconds["kernel"]
    return ratios
