"""The filters of many devices, and which of them have changed since their state was last saved.

Messages have increasing numbers. A device that joins with a state as of some number ignores the
replay of messages up to that one, so saved states need not be from one moment.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from ...kernels.foundations import codes
from ..foundations.costs import Cost
from ..foundations.items import Flags, Integers, offsets_of
from .filters import DEVICE_BYTES, FilterBank, State
from .passes import FIX_COST, PACKET, SAMPLE_COST, Pass
from .samples import Fixes, Fusion, Samples
from .settings import Settings

_PAGE_SIZE = 64  # Devices. A call into the kernel costs as much as two of their packets.
# A device's share of a message: an update, its filter's way into the cache, and rows for its fixes.
_PACKET_COST = Cost(work=10_000, memory=1024)
_USUAL_PACKET = 10  # Samples. It stands in for the number of devices that are new.
_MARKS = bytes([codes.INVALID, codes.SKIPPED, codes.RESTARTED])
_SAVED = np.iinfo(np.int64).max


@dataclass(slots=True)
class Table:
    """The rows of a message. `devices` has one for each sample, and then one for each fix.

    `is_valid` is None if all samples are, and `fixes` is None if the devices have no receivers.
    """

    devices: Integers
    samples: Samples
    is_valid: Flags | None
    fixes: Fixes | None = None
    is_fix_used: Flags = field(default_factory=lambda: np.empty(0, np.bool_))


class Fleet:
    """`fresh` is the state of a device that joins without one, with the fleet's unit of time."""

    def __init__(self, settings: Settings, fresh: State) -> None:
        self.settings, self._fresh = settings, fresh.configured(settings)
        self._bank = FilterBank(_PAGE_SIZE)
        self.slots: dict[int, int] = {}
        self._free: list[int] = []
        # For each slot: its device, the last message in the state that it joined with, and the
        # first message that no saved state holds.
        self._devices, self._as_of, self._unsaved = np.empty((3, 0), np.int64)

    def bytes_for(self, devices: int) -> int:
        """Slots that were in use are kept for later devices."""
        pages = max(-(-devices // _PAGE_SIZE), len(self._bank.pages))
        return pages * _PAGE_SIZE * DEVICE_BYTES

    def holds(self, device: int, number: int) -> bool:
        """Whether the device joined with a state that this message was already part of."""
        return device in self.slots and bool(self._as_of[self.slots[device]] >= number)

    def cost(self, table: Table) -> Cost:
        samples, rows = len(table.samples.times), len(table.devices)
        packets = min(rows, max(len(self.slots), rows // _USUAL_PACKET))
        return SAMPLE_COST * samples + FIX_COST * (rows - samples) + _PACKET_COST * packets

    def change(
        self,
        drop: Iterable[int],
        join: Mapping[int, tuple[State, int | None]],
        fresh: Iterable[int],
        number: int,
    ) -> None:
        """A state that joins as of some message counts as saved."""
        for device in drop:
            if (slot := self.slots.pop(device, None)) is not None:
                self._unsaved[slot] = _SAVED
                self._free.append(slot)
        for device, (state, as_of) in join.items():
            state = state.configured(self.settings)
            state.clock["is_nanoseconds"] = self._fresh.clock["is_nanoseconds"]
            self._place(device, state, as_of or 0, number if as_of is None else _SAVED)
        for device in fresh:
            self._place(device, self._fresh, 0, number)

    def _place(self, device: int, state: State, as_of: int, unsaved: int) -> None:
        slot = self.slots[device] if device in self.slots else self._free_slot()
        self.slots[device], self._bank[slot] = slot, state
        self._devices[slot], self._as_of[slot], self._unsaved[slot] = device, as_of, unsaved

    def _free_slot(self) -> int:
        if not self._free:
            used = len(self.slots)
            self._bank.grow(used + _PAGE_SIZE)
            self._free = list(reversed(range(used, used + _PAGE_SIZE)))
            self._devices, self._as_of, self._unsaved = (
                np.append(each, np.full(_PAGE_SIZE, _SAVED))
                for each in (self._devices, self._as_of, self._unsaved)
            )
        return self._free.pop()

    def fuse(self, table: Table, slots: Integers, number: int) -> Fusion:
        """The results in the order of the samples. `slots` are those of the table's devices."""
        count, samples, fixes = len(self._unsaved), table.samples, table.fixes
        is_named = np.zeros(count, np.bool_)
        is_named[slots] = True
        named = np.flatnonzero(is_named & (self._as_of < number))
        self._unsaved[named] = np.minimum(self._unsaved[named], number)
        packets = np.zeros(len(named), PACKET)
        packets["slot"] = named

        def ranges(of_rows: Integers) -> tuple[Integers, Integers]:
            offsets = offsets_of(np.bincount(of_rows, minlength=count))
            return offsets[named], offsets[named + 1]

        slots, fix_slots = np.split(slots, [len(samples.times)])
        # Sorting small integers takes linear time.
        rows = np.argsort(slots.astype(np.min_scalar_type(count)), kind="stable")
        rows = rows if table.is_valid is None else rows[table.is_valid[rows]]
        packets["start"], packets["stop"] = ranges(slots[rows])
        if fixes:
            fixes, fix_slots = fixes[table.is_fix_used], fix_slots[table.is_fix_used]
            fixes = fixes[np.lexsort((fixes.times, fix_slots))]
            packets["next_fix"], packets["fix_stop"] = ranges(fix_slots)
        run = Pass(self._bank, self.settings, samples, fixes, rows=rows)
        run.take(packets)
        return self._without_forgeries(run.result(), slots, number)

    def _without_forgeries(self, found: Fusion, slots: Integers, number: int) -> Fusion:
        """A device whose state gives no sound results starts afresh, and fails no other."""
        if not found.is_sound(_MARKS):
            is_unsound = found.unsound_rows(_MARKS)
            found.clear(is_unsound)
            found.status[is_unsound] = codes.INVALID
            self.change((), {}, self._devices[np.unique(slots[is_unsound])].tolist(), number)
        return found

    def save(self, most: int) -> tuple[Integers, Iterable[State]]:
        """The devices that have been unsaved for longest, and views of their states."""
        slots = np.flatnonzero(self._unsaved < _SAVED)
        if most < len(slots):
            slots = slots[np.argpartition(self._unsaved[slots], most)[:most]]
        self._unsaved[slots] = _SAVED
        return self._devices[slots], map(self._bank.__getitem__, slots.tolist())

    def oldest_unsaved(self, number: int) -> int:
        """The first message that the saved states do not hold in full, up to the next one."""
        return int(self._unsaved.min(initial=number + 1))
