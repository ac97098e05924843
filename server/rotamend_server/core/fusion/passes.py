"""One pass of filters over a message's samples. A single device and a fleet take the same."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import astuple

import numpy as np

from ...gaps import LEAP_SECONDS
from ...kernels.foundations import codes
from ...kernels.foundations.records import dtype_of
from ...kernels.fusion import clocks, filtering, tuning
from ...kernels.fusion.gnss.measurement import FIX_COLUMNS, FIX_VELOCITY, SIGMA
from ...kernels.fusion.state import Update
from ..algebra.operations import apply
from ..foundations.cancellation import SLICE_WORK, checkpoint
from ..foundations.costs import NUMBER_BYTES, Cost
from ..foundations.items import Codes, Integers
from ..foundations.rotations import Rotations
from ..foundations.timeline import ticks_per_second
from .filters import FilterBank
from .samples import NO_FIXES, Fixes, Fusion, Samples
from .settings import Record, Settings

UPDATE, PACKET = dtype_of(Update), dtype_of(clocks.Packet)
TUNINGS = {
    motion: np.array([astuple(each), astuple(tuning.WITH_GNSS)], dtype_of(tuning.Tuning))
    for motion, each in (("free", tuning.FREE), ("vehicle", tuning.VEHICLE))
}
# The work has room for a slow processor. Beside its result, a sample has a quaternion, a span, two
# copies of its acceleration, and one of its nine numbers and stamp.
SAMPLE_COST = Cost(work=300, memory=21 * NUMBER_BYTES)
FIX_COST = Cost(work=500, memory=256)
UPDATE_WORK = 10_000  # ns, likewise.
_SLICE = SLICE_WORK // SAMPLE_COST.work
_IN_ORDER = np.empty(0, np.int64)
# Turns north, east, down into the filter's axes, which have z up.
_FROM_NED = np.array([1.0, -1.0, -1.0])


class Pass:
    """`rows` lists the samples to take, sorted by device, and `fixes` are sorted alike.

    `fixes` is None without a receiver. The last of the `updates` is overwritten by later ones.
    """

    def __init__(
        self,
        bank: FilterBank,
        settings: Settings,
        samples: Samples,
        fixes: Fixes | None,
        *,
        rows: Integers = _IN_ORDER,
        updates: int = 1,
    ) -> None:
        self._bank, self._settings, self._samples, self._rows = bank, settings, samples, rows
        self._has_gnss, self._fixes = fixes is not None, fixes or NO_FIXES
        count = len(samples.times)
        self.found = Fusion.blank(count, settings.acceleration)
        self.spans, self.updates, self.made = np.empty(count), np.empty(updates, UPDATE), 0
        # Statuses that outrank the filter's, or zeros.
        self.marks: Codes = np.full(count, codes.INVALID, np.uint8)

    def take(self, packets: Record) -> None:
        """Their slots must be in order. Each round takes a packet up to its next jump."""
        bank, samples, fixes = self._bank, self._samples, self._fixes
        max_gap = self._settings.max_gap
        due = np.empty((len(fixes) + clocks.MOST_WAITING * len(packets), FIX_COLUMNS))
        while len(packets):
            clocks.follow(
                bank.clocks,
                packets,
                self._rows,
                samples.times.view(np.int64),
                samples.gyro,
                samples.accel,
                fixes.times.view(np.int64),
                fixes.values,
                math.nan if max_gap is None else max_gap,
                max(_SLICE // min(len(packets), bank.page_size), 1),
                self.spans,
                self.marks,
                due,
            )
            if self._settings.world == "ned":
                due[: packets[-1]["due_stop"], FIX_VELOCITY:SIGMA] *= _FROM_NED
            for page, part in self._by_page(packets):
                self.made = filtering.run(
                    page,
                    TUNINGS[self._settings.motion],
                    part,
                    self._rows,
                    self.spans,
                    self.marks,
                    samples.gyro,
                    samples.accel,
                    samples.mag,
                    due,
                    self._has_gnss,
                    max_gap is None,
                    self.updates,
                    self.made,
                    *self.found.arrays(),
                    self.found.acceleration,
                )
            packets = self._rest_of(packets)

    def _by_page(self, packets: Record) -> Iterator[tuple[Record, Record]]:
        bank = self._bank
        if len(bank.pages) == 1:
            yield bank.pages[0], packets
            return
        pages, done = packets["slot"] // bank.page_size, 0
        cuts = [0, *(np.flatnonzero(np.diff(pages)) + 1).tolist(), len(pages)]
        taken = np.cumsum(packets["end"] - packets["start"])
        for start, stop in itertools.pairwise(cuts):
            yield bank.pages[pages[start]], packets[start:stop]
            if taken[stop - 1] - done > _SLICE:
                done = taken[stop - 1]
                checkpoint()

    def _rest_of(self, packets: Record) -> Record:
        if not (is_left := packets["end"] < packets["stop"]).any():
            return packets[:0]
        checkpoint()
        packets = packets[is_left]
        packets["start"] = packets["end"]
        for at in np.flatnonzero(packets["action"]).tolist():
            packet = packets[at]
            if packet["action"] != clocks.RESTART or not self._skips_repetition(packet):
                self._bank.act(packet["slot"], packet["action"])
        return packets

    def _skips_repetition(self, packet: np.void) -> bool:
        """Old stamps that lead up to the filter's very last sample are from no new clock."""
        state, samples = self._bank[packet["slot"]], self._samples
        rows = self._rows[packet["start"] : packet["stop"]]
        times = samples.times[rows]
        count = int(np.argmax(times >= state.stamp())) + 1
        last, steps = rows[count - 1], np.diff(times[:count].astype(np.float64))
        checksum = clocks.checksum_of(samples.gyro[last], samples.accel[last])
        is_repeated = bool(
            times[count - 1] == state.stamp()
            and steps.max(initial=0.0) <= LEAP_SECONDS * ticks_per_second(times)
            and checksum == state.clock["checksum"]
        )
        if is_repeated:
            self.marks[rows[:count]], state.clock["has_stray"] = codes.SKIPPED, 0
            packet["start"] += count
        return is_repeated

    def result(self) -> Fusion:
        found, marks = self.found, self.marks
        if np.count_nonzero(marks):
            np.copyto(found.status, marks, where=marks > 0)
            found.clear((marks == codes.SKIPPED) | (marks == codes.INVALID))
        if len(found.acceleration):
            found.acceleration = apply(Rotations(found.attitudes, 3), found.acceleration)
            up = -1 if self._settings.world == "ned" else 1
            found.acceleration[:, 2] -= up * tuning.GRAVITY
        return found
