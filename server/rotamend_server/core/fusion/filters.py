"""The state of one device's filter, and a bank of many."""

from dataclasses import dataclass

import numpy as np

from ...gaps import SETTLING_TIME
from ...kernels.foundations.records import dtype_of
from ...kernels.fusion import clocks
from ...kernels.fusion import state as records
from ..foundations.costs import NUMBER_BYTES
from ..foundations.items import Array
from ..foundations.timeline import Times
from .settings import Record, Settings, World, configure

FILTER, CLOCK = dtype_of(records.State), dtype_of(clocks.Clock)
NUMBERS = FILTER.itemsize // NUMBER_BYTES
# Any device may need a copy from before a jump, and the table of clocks grows by doubling.
DEVICE_BYTES = 2 * FILTER.itemsize + 3 * CLOCK.itemsize


@dataclass(slots=True)
class State:
    """`numbers` are one `FILTER` record, and `clock` is one `CLOCK` record.

    For a while after its stamps have jumped, `earlier` is the state to which it can still return.
    """

    numbers: Array
    clock: Record
    earlier: "State | None" = None

    def copy(self) -> "State":
        return State(self.numbers.copy(), self.clock.copy(), self.earlier)

    def configured(self, settings: Settings) -> "State":
        """A copy with the calibration and the declination that the settings give."""
        state = State(self.numbers.copy(), self.clock.copy())
        state.earlier = self.earlier and self.earlier.configured(settings)
        configure(record_of(state.numbers), settings)
        return state

    def stamp(self) -> Times:
        """The last one, in the unit that later ones must have. It is none if any unit will do."""
        clock = self.clock[0]
        stamp = self.clock["stamp"].view(np.int64 if clock["is_nanoseconds"] else np.float64)
        return stamp if clock["has_stamp"] or clock["waiting"] else stamp[:0]


def record_of(numbers: Array) -> Record:
    """A view of them. This way is several times quicker than `view`."""
    return np.frombuffer(numbers, FILTER)


def fresh_state(world: World, initial: Array | None = None) -> State:
    numbers = np.zeros(NUMBERS)
    record_of(numbers)["is_ned"] = world == "ned"
    if initial is not None:
        record_of(numbers)["output"] = initial
    return State(numbers, np.zeros(1, CLOCK))


class FilterBank:
    """Filters in numbered slots. They lie in pages, so that no filter moves as the bank grows."""

    def __init__(self, page_size: int) -> None:
        self.page_size = page_size
        self.pages: list[Record] = []
        self.clocks: Record = np.zeros(0, CLOCK)
        self._numbers: list[Array] = []
        self._earlier: dict[int, State] = {}

    @classmethod
    def of(cls, state: State) -> "FilterBank":
        """A bank of one, which works on the state's own arrays."""
        bank = cls(1)
        bank.pages, bank.clocks = [record_of(state.numbers)], state.clock
        bank._numbers = [state.numbers]
        bank._earlier = {0: state.earlier} if state.earlier else {}
        return bank

    def grow(self, slots: int) -> None:
        while len(self._numbers) < slots:
            page = np.empty((self.page_size, NUMBERS))
            self.pages.append(record_of(page))
            self._numbers += list(page)
        if slots > len(self.clocks):
            self.clocks = np.resize(self.clocks, max(slots, 2 * len(self.clocks)))

    def __getitem__(self, slot: int) -> State:
        """A view, which changes as the filter runs."""
        clock = self.clocks[slot : slot + 1]
        earlier = self._earlier.get(slot)
        return State(
            self._numbers[slot], clock, earlier if earlier and clock["has_earlier"] else None
        )

    def __setitem__(self, slot: int, state: State) -> None:
        self._numbers[slot][:], self.clocks[slot] = state.numbers, state.clock[0]
        self._earlier.pop(slot, None)
        if state.earlier:
            self._earlier[slot] = state.earlier

    def act(self, slot: int, action: int) -> None:
        """Do what `clocks.follow` has asked for."""
        clock, left = self.clocks[slot], self[slot].copy()
        clock["has_stray"] = left.clock["has_stray"] = left.clock["has_earlier"] = 0
        left.earlier = None
        if action == clocks.RETURN:
            self[slot] = self._earlier[slot]
            # A straggler from before a reboot must not cost the new clock its filter.
            if left.stamp() < self[slot].stamp():
                self._keep(slot, left, SETTLING_TIME)
        elif not clock["has_earlier"] or clock["since_jump"] >= SETTLING_TIME:
            self._keep(slot, left, 0.0)
        if action == clocks.RESTART:
            clock["is_new"], clock["has_used"], clock["waiting"] = 1, 0, 0

    def _keep(self, slot: int, state: State, seconds: float) -> None:
        clock, self._earlier[slot] = self.clocks[slot], state
        clock["has_earlier"], clock["since_jump"] = 1, seconds
        clock["earlier"] = state.clock[0]["stamp"]
