"""Turns the calls of a fleet into plans, and its devices into the numbers that the API has."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _arguments as arguments
from .._arguments import Operand
from .._arrays import as_array
from .._batches import Batch
from .._exchange import Exchange
from .._operations.fusion import imu_samples, read_fusion
from .._plans import Plan, Reply, Result
from .._results import Fusion
from .._shared import fields
from .._shared.devices import UNKNOWN, looked_up
from .._shared.errors import InvalidInputError, LimitError, invalid_input
from .._shared.field_types import named
from .._shared.transport import Policy
from .._shared.wire import Parcel
from .._stamps import TimeUnit, screened_stamps
from ..v1 import common_pb2
from ..v1 import fleet_pb2 as pb
from .exchange import FleetExchange
from .journal import Journal, Request, joining

Device: TypeAlias = int | str
Devices: TypeAlias = ArrayLike | Iterable[Device]
States: TypeAlias = Mapping[int, bytes] | Mapping[str, bytes] | Mapping[Device, bytes]

_FIELD = fields.FleetStreamRequest
_EXACT_IN_FLOAT = 2.0**53
_STATE_NUMBERS = 1024  # A state takes about as many bytes as so many numbers.


class FleetPlans:
    """Make and carry out each plan within a `transaction`."""

    def __init__(
        self, settings: Parcel[pb.FleetSettings], states: States | None, timeout: float | None
    ) -> None:
        self._acceleration, self._timeout = settings.message.acceleration, timeout
        self._unit: TimeUnit = "ns" if settings.message.nanoseconds else "s"
        self._flags_invalid = settings.message.on_invalid == common_pb2.ON_INVALID_FLAG
        self._numbers: dict[Device, int] = {}
        self._unused = itertools.count()
        self._known, self._saves_all = 0, False
        devices, stored = self._numbered_states({} if states is None else states)
        self._journal = Journal(settings, dict(zip(devices.tolist(), stored, strict=True)))

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """After an error, every device is as it was."""
        self._known, self._saves_all = len(self._numbers), False
        try:
            yield
        except BaseException as error:
            self.abandon_call(was_refused=isinstance(error, InvalidInputError | LimitError))
            raise

    def abandon_call(self, *, was_refused: bool = False) -> None:
        self._journal.roll_back(was_refused=was_refused)
        while len(self._numbers) > self._known:
            self._numbers.popitem()

    def exchange(self, plan: Plan[Any, Any, Result], policy: Policy) -> Exchange[Any, Any, Result]:
        return FleetExchange(plan, policy, self._journal, self._blame, self._saves_all)

    def send(
        self,
        devices: Devices,
        times: ArrayLike,
        gyro: ArrayLike,
        accel: ArrayLike,
        mag: ArrayLike | None,
        gnss_devices: Devices | None,
        gnss_times: ArrayLike | None,
        gnss_velocity: ArrayLike | None,
        gnss_sigma: ArrayLike | None,
    ) -> Plan[Any, Any, Fusion]:
        unstamped = unstamped_fixes = np.zeros(0, np.bool_)
        if self._flags_invalid:
            times, unstamped = screened_stamps(times, _FIELD.times, self._unit)
            if gnss_times is not None:
                gnss_times, unstamped_fixes = screened_stamps(
                    gnss_times, _FIELD.gnss_times, self._unit
                )
        given: list[Operand[Any]] = list(
            imu_samples(times, gyro, accel, mag, gnss_times, gnss_velocity, gnss_sigma, self._unit)
        )
        rows = [each for each in given if not each.is_aside]
        fixes = given[len(rows) :]
        # Nanoseconds have no NaN, so the gyro's or the velocity's marks such a row.
        for operands, are_bad in (rows, unstamped), (fixes, unstamped_fixes):
            if are_bad.any():
                operands[1].rows = np.where(are_bad[:, None], np.nan, operands[1].rows)
        rows.append(self._operand(devices, _FIELD.devices, rows[0]))
        if fixes:
            if gnss_devices is None and len(fixes[0].rows):
                cause = "is required beside the other gnss_*"
                raise invalid_input("missing_argument", _FIELD.gnss_devices, cause)
            owners = [] if gnss_devices is None else gnss_devices
            fixes.append(self._operand(owners, _FIELD.gnss_devices, fixes[0]))
        elif gnss_devices is not None:
            raise invalid_input("missing_argument", _FIELD.gnss_times, "is required with fixes")
        read = partial(read_fusion, acceleration=self._acceleration)
        return self._plan(Batch(1, *rows), read, fixes)

    def join(self, states: States) -> Plan[Any, Any, None]:
        devices, stored = self._numbered_states(states)

        def link(request: Request, start: int, stop: int, _: object) -> None:
            request.parts = {_FIELD.join: joining(devices[start:stop], stored[start:stop])}

        batch = Batch(_STATE_NUMBERS, Operand(_FIELD.devices, devices, devices.shape))
        plan = self._plan(batch, lambda _: None)
        plan.link = link
        return plan

    def drop(self, devices: Devices) -> Plan[Any, Any, None]:
        names = _names(devices, _FIELD.devices).ravel().tolist()
        known = self._numbers.keys() & {_checked(each, _FIELD.devices) for each in names}
        dropped = np.array([self._numbers[each] for each in known], np.int64)

        def forget(_: object) -> None:
            while known:
                self._journal.states.pop(self._numbers.pop(known.pop()), None)

        # A state that the server refuses must not stand in the way of its own removal.
        if not self._journal.has_begun:
            forget(None)
        return self._plan(Batch(1, Operand(_FIELD.drop, dropped, dropped.shape)), forget)

    def states(self) -> Plan[Any, Any, dict[Device, bytes]]:
        self._saves_all, nothing = True, Operand(_FIELD.drop, np.empty(0, np.int64), (0,))
        saved = self._journal.states
        return self._plan(
            Batch(1, nothing), lambda _: {name: saved[n][0] for name, n in self._numbers.items()}
        )

    def _plan(
        self,
        batch: Batch[Any],
        read: Callable[[Reply[Any]], Result],
        shared: Iterable[Operand[Any]] = (),
    ) -> Plan[Any, Any, Result]:
        def commit(reply: Reply[Any]) -> Result:
            self._journal.commit()
            self._known = len(self._numbers)
            return read(reply)

        message = pb.FleetStreamRequest()
        return Plan(fields.FleetStream, message, batch, commit, self._timeout, list(shared))

    def _operand(self, devices: Devices, field: str, beside: Operand[Any]) -> Operand[Any]:
        """One device stands for all rows."""
        names = _names(devices, field)
        if not names.ndim:
            names = np.repeat(names, len(beside.rows))
            return Operand(named(field), self._numbered(names, field), beside.shape)
        operand: Operand[Any] = Operand(named(field), names, names.shape)
        arguments.sequence(beside, operand)
        operand.rows = self._numbered(names, field)
        return operand

    def _numbered(self, names: NDArray[Any], field: str) -> NDArray[np.int64]:
        try:
            found = looked_up(names, self._numbers)
        except (TypeError, ValueError):
            found = np.full(len(names), UNKNOWN)
        new = np.flatnonzero(found == UNKNOWN)
        if not len(new):
            return found
        for row, name in zip(new.tolist(), names[new].tolist(), strict=True):
            if (device := _checked(name, field, row)) not in self._numbers:
                self._numbers[device] = next(self._unused)
        return looked_up(names, self._numbers)

    def _numbered_states(self, states: States) -> tuple[NDArray[np.int64], list[bytes]]:
        if not isinstance(states, Mapping):
            raise invalid_input("wrong_type", "states", "must map each device to its state")
        for name, state in states.items():
            if not (isinstance(state, bytes | bytearray | memoryview) and len(state)):
                cause = f"that of device {name!r} must be the bytes of an earlier state"
                raise invalid_input("bad_state", "states", cause)
        devices = self._numbered(_names(list(states), "states"), "states")
        return devices, list(map(bytes, states.values()))

    def _blame(self, error: InvalidInputError, number: int) -> InvalidInputError:
        name = next(name for name, each in self._numbers.items() if each == number)
        return invalid_input(
            named(error.reason), error.field, f"that of device {name!r} {error.cause}"
        )


def _checked(name: object, field: str, row: int | None = None) -> Device:
    if isinstance(name, str):
        return str(name)
    if isinstance(name, int | np.integer) and not isinstance(name, bool):
        return int(name)
    # A data frame turns integers into floats if one is missing, or if other columns are floats.
    if isinstance(name, float) and name.is_integer() and abs(name) < _EXACT_IN_FLOAT:
        return int(name)
    cause = f"must be an integer or a string, not {name!r:.60}"
    raise invalid_input("wrong_type", field, cause, None if row is None else (row,), 1)


def _names(devices: Devices, field: str) -> NDArray[Any]:
    """NumPy would turn the integers of a list that also holds strings into strings."""
    if hasattr(devices, "__array__"):
        return as_array(devices, field)
    if isinstance(devices, str | bytes) or not isinstance(devices, Iterable):
        return np.array(devices, object)
    return np.fromiter(devices, object)
