"""One request on its way through a handler: its limits, its invalid items, and its reply."""

from collections.abc import Callable, Mapping
from typing import Protocol, cast

import numpy as np

from rotamend._shared import fields
from rotamend._shared.errors import invalid_input
from rotamend._shared.field_types import (
    BatchFields,
    Choice,
    Field,
    M,
    Nested,
    Packed,
    Response,
    RotationFields,
    named,
)
from rotamend._shared.poses import look_like_poses
from rotamend._shared.wire import Parcel
from rotamend.v1 import common_pb2

from ..core.algebra.formats import Format
from ..core.foundations.costs import FREE, NUMBER_BYTES, Cost
from ..core.foundations.groups import group_faults
from ..core.foundations.items import (
    Array,
    Codes,
    Flags,
    Integers,
    all_ok,
    are_finite,
    first_of,
    has_faults,
    screened,
)
from ..core.foundations.rotations import Rotations
from ..core.foundations.timeline import Times, screened_times
from ..core.projection.drift import Policy, Repair, accepted_drift
from ..kernels.foundations import codes
from ..limits import Limits
from .causes import CAUSES
from .formats import as_parcel
from .request import Request, Stored

# Beside its rotation, a reply's item usually has a status and up to two numbers.
_FIGURES_BYTES = 1 + 2 * NUMBER_BYTES
_REPLY_COPIES = 3  # As arrays, as bytes and in gRPC.
_INPUT_COPIES = 2  # As matrices.
# Every request that has these two fields has them alike.
_ON_INVALID, _OUTPUT = fields.ProjectRequest.on_invalid, fields.ProjectRequest.output
_RAISE = _ON_INVALID.numbers["raise"]


class Host(Protocol):
    """What a handler needs from the process that runs it."""

    limits: Limits

    def reserve(self, size: int, work: int) -> None:
        """The call is about to use this many bytes and nanoseconds. May wait, or refuse."""

    def extend(self, size: int, work: int) -> None:
        """It needs this many bytes beyond those, for a step of `work` that nothing can interrupt.

        Each such step has ended before the next begins. May refuse.
        """

    def keep(self, devices: int, size: int) -> None:
        """From now on the stream holds so many devices and bytes between messages. May refuse."""

    def observe_drift(self, drifts: Array) -> None:
        """Told before any refusal: a sensor that has drifted too far matters most of all."""

    def interrupt(self) -> None:
        """Called between steps of long work. Raises if nobody waits for the result any more."""


class Call(Request[M]):
    def __init__(self, parcel: Parcel[M], host: Host) -> None:
        super().__init__(parcel)
        self.host = host
        self._invalid: list[Flags] = []
        self._inputs: list[Stored[M]] = []
        self.flags_invalid = (
            getattr(self.message, _ON_INVALID.field, _RAISE) != _RAISE
            and self.choice(cast("Choice[M, str, int]", _ON_INVALID), "raise") == "flag"
        )

    def stored(self, field: Nested[M, common_pb2.Rotations]) -> Stored[M]:
        self._inputs.append(found := Request.stored(self, field))
        return found

    def admit(
        self, count: int, form: Format, cost: Cost = FREE, *, rows: int = 0, reply_bytes: int = 0
    ) -> None:
        """Check the limits before any work, for `count` results in the format `form`.

        `cost` and `reply_bytes` add to those of reading, writing and sending rotations. `rows`
        counts the input, if that is longer.
        """
        limits, n = self.host.limits, form.dimension
        reply_bytes += count * (NUMBER_BYTES * form.size + _FIGURES_BYTES)
        work, rotations = cost.work + count * form.item_work, count
        for each in self._inputs:
            length = len(each.values)
            work, rotations = work + length * each.format.item_work, max(rotations, length)
        limits.require_all(n, max(rotations, rows), reply_bytes, work)
        input_bytes = NUMBER_BYTES * (rows + rotations * n) * n
        self.host.reserve(
            _REPLY_COPIES * reply_bytes + _INPUT_COPIES * input_bytes + cost.memory, work
        )

    def afford(self, step: Cost) -> None:
        """Check the limits for a step whose cost showed only after `admit`."""
        self.host.limits.require("max_work", step.work)
        self.host.extend(step.memory, step.work)

    def check(
        self,
        field: Field[M],
        status: Codes,
        explain: Callable[[int], Mapping[str, object]] | None = None,
        *,
        offsets: Integers | None = None,
        strict: bool = False,
    ) -> None:
        """Fail the call for invalid items, or note them for the reply if they are to be flagged.

        With `offsets`, an invalid row makes its group invalid. `strict` items are never flagged.
        """
        if not has_faults(status):
            return
        invalid = (status if offsets is None else group_faults(status, offsets)) >= codes.FAULT
        if self.flags_invalid and not strict:
            self.leave_out(invalid)
            return
        row, item = int(np.argmax(status >= codes.FAULT)), int(invalid.argmax())
        reason, wording = CAUSES[status[row]]
        cause = wording.format_map(explain(row) if explain else {})
        if offsets is not None:
            cause = f"its item {row - offsets[item]} {cause}"
        raise invalid_input(reason, field, cause, (item,), int(invalid.sum()))

    def leave_out(self, items: Flags) -> None:
        """The reply will give these NaN and INVALID."""
        self._invalid.append(items)

    def check_results(self, status: Codes) -> None:
        """For results that overflow, or that the output format cannot hold."""
        self.check(named(_OUTPUT), status)

    def verdict(self, count: int) -> Codes:
        """INVALID for the items flagged so far, and OK for the others."""
        status = all_ok(count)
        for invalid in self._invalid:
            status[np.broadcast_to(invalid, count)] = codes.INVALID
        return status

    def finite(
        self,
        field: Field[M],
        values: Array,
        *,
        offsets: Integers | None = None,
        strict: bool = False,
    ) -> Array:
        if are_finite(values):
            return values
        values, status = screened(values)
        self.check(field, status, offsets=offsets, strict=strict)
        return values

    def directions(
        self,
        field: Field[M],
        vectors: Array,
        *,
        offsets: Integers | None = None,
        strict: bool = False,
    ) -> Array:
        """Finite vectors other than zero. An invalid one is replaced."""
        vectors, status = screened(vectors)
        zero = np.count_nonzero(vectors, axis=1) == 0
        status[zero & (status == codes.OK)] = codes.ZERO_VECTOR
        self.check(field, status, offsets=offsets, strict=strict)
        return np.where(zero[:, None], 1.0, vectors)

    def usable_times(self, field: Field[M], times: Times, *, strict: bool = False) -> Times:
        times, status = screened_times(times)
        self.check(field, status, strict=strict)
        return times

    def repaired(self, stored: Stored[M], policy: Policy) -> Repair:
        fit = stored.format.repair(stored.values, policy)
        self.host.observe_drift(fit.drift)
        if stored.format.kind == "matrix" and stored.format.dimension == 4:
            fit.status[look_like_poses(stored.values)] = codes.POSE_AS_ROTATION
        return fit

    def rotations(
        self, stored: Stored[M], *, offsets: Integers | None = None, strict: bool = False
    ) -> Rotations:
        """The one rule for input: a little drift is removed, and more is invalid."""
        if accepted := stored.format.quickly_accepted(stored.values):
            self.host.observe_drift(accepted[1])
            return stored.format.read(accepted[0])
        limit = accepted_drift(stored.format.dimension)
        fit = self.repaired(stored, Policy(limit))

        def explain(k: int) -> dict[str, object]:
            return {
                "drift": fit.drift[k],
                "limit": f"the {limit:.3g} that is accepted; repair it first",
            }

        self.check(stored.field, fit.status, explain, offsets=offsets, strict=strict)
        return stored.format.read(fit.values)

    def write(
        self,
        rotations: Rotations,
        form: Format,
        status: Codes | None = None,
        *,
        finite: bool = False,
    ) -> tuple[Array, Codes]:
        """The values in the output format, and the status with that format's remarks.

        Results that are known to be `finite` are not searched for overflows.
        """
        overflowed = None if finite else rotations.clear_overflows()
        values, remarks = form.write(rotations)
        faults = remarks if overflowed is None else first_of(overflowed, remarks)
        if faults is None:
            return values, all_ok(len(values)) if status is None else status
        self.check_results(faults)
        return values, faults if status is None else first_of(status, faults)

    def reply(
        self,
        out: BatchFields[Response],
        status: Codes,
        figures: Mapping[Packed[Response, np.float64], Array | None],
    ) -> Parcel[Response]:
        """Each figure has a row for each item. Those of flagged items become NaN."""
        if self._invalid:
            invalid = self.verdict(len(status)) == codes.INVALID
            status[invalid] = codes.INVALID
            for values in figures.values():
                if values is not None:
                    values[invalid] = np.nan
        return Parcel(out.MESSAGE(), {**figures, out.status: status})  # type: ignore[dict-item]

    def rotation_reply(
        self,
        out: RotationFields[Response],
        form: Format,
        values: Array,
        status: Codes,
        figures: Mapping[Packed[Response, np.float64], Array | None] | None = None,
    ) -> Parcel[Response]:
        """The same, with rotations as `write` gives them."""
        reply = self.reply(out, status, figures or {})
        if self._invalid:
            values[status == codes.INVALID] = np.nan
        reply.put_child(out.rotation, as_parcel(values, form))
        return reply
