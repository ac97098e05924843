"""One request on its way through a handler: its limits, its invalid items, and its reply."""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from rotamend import InvalidInputError
from rotamend._poses import look_like_poses
from rotamend._wire import M, Parcel

from ..core.algebra.formats import Format
from ..core.algebra.planes import plane_work
from ..core.foundations.costs import matrix_work
from ..core.foundations.groups import group_faults
from ..core.foundations.items import (
    Array,
    Codes,
    Flags,
    Integers,
    all_ok,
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
from .formats import header
from .request import Request, Stored

# Bytes of a reply's item besides its rotation, and nanoseconds for an item on a tuned path.
_FIGURES_BYTES = 17
_TUNED_WORK = 200


def item_work(form: Format) -> int:
    """Roughly the nanoseconds to read or write one item."""
    if form.dimension == 3:
        return _TUNED_WORK
    return (
        plane_work(form.dimension)
        if form.kind in ("log", "cayley")
        else matrix_work(form.dimension)
    )


class Host(Protocol):
    """What a handler needs from the process that runs it."""

    limits: Limits

    def reserve(self, size: int, work: int) -> None:
        """The call is about to use this many bytes and nanoseconds. May wait, or refuse."""

    def observe_drift(self, drifts: Array) -> None:
        """Told before any refusal: a sensor that has drifted too far matters most of all."""

    def interrupt(self) -> None:
        """Called between steps of long work. Raises if nobody waits for the result any more."""


class Call(Request[M]):
    def __init__(self, parcel: Parcel[M], host: Host) -> None:
        super().__init__(parcel)
        self.host = host
        self._invalid: list[Flags] = []
        self._inputs: list[Stored] = []
        self._flags = (
            hasattr(self.message, "on_invalid") and self.choice("on_invalid", "raise") == "flag"
        )

    def stored(self, field: str) -> Stored:
        self._inputs.append(super().stored(field))
        return self._inputs[-1]

    def admit(
        self,
        count: int,
        form: Format,
        *,
        rows: int = 0,
        reply: int = 0,
        work: int = 0,
        scratch: int = 0,
    ) -> None:
        """Check the limits before any work, for `count` results in the format `form`.

        `rows` counts the input, if that is longer. The others add to the usual reply bytes, work
        and temporary memory.
        """
        limits, reply = self.host.limits, reply + count * (8 * form.size + _FIGURES_BYTES)
        work += count * item_work(form)
        rotations = count
        for each in self._inputs:
            work, rotations = work + len(each) * item_work(each.format), max(rotations, len(each))
        limits.require("max_dimension", form.dimension)
        limits.require("max_items", max(rotations, rows))
        limits.require("max_reply_bytes", reply)
        limits.require("max_work", work)
        # The reply exists as arrays, as bytes and in gRPC; a rotation passes through a matrix.
        self.host.reserve(
            3 * reply + scratch + 16 * (rows + rotations * form.dimension) * form.dimension, work
        )

    def check(
        self,
        field: str,
        status: Codes,
        explain: Callable[[int], dict[str, Any]] | None = None,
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
        if self._flags and not strict:
            self._invalid.append(invalid)
            return
        row, item = int(np.argmax(status >= codes.FAULT)), int(invalid.argmax())
        cause = CAUSES[status[row]].format_map(explain(row) if explain else {})
        if offsets is not None:
            cause = f"its item {row - offsets[item]} {cause}"
        raise InvalidInputError(field, cause, (item,), int(invalid.sum()))

    def verdict(self, count: int) -> Codes:
        """INVALID for the items flagged so far, and OK for the others."""
        status = all_ok(count)
        for invalid in self._invalid:
            status[np.broadcast_to(invalid, count)] = codes.INVALID
        return status

    def finite(self, field: str, values: Array, **how: Any) -> Array:
        values, status = screened(values)
        self.check(field, status, **how)
        return values

    def directions(self, field: str, vectors: Array, **how: Any) -> Array:
        """Finite vectors other than zero. An invalid one is replaced."""
        vectors, status = screened(vectors)
        zero = np.count_nonzero(vectors, axis=1) == 0
        status[zero & (status == codes.OK)] = codes.ZERO_VECTOR
        self.check(field, status, **how)
        return np.where(zero[:, None], 1.0, vectors)

    def usable_times(self, field: str, times: Times, *, strict: bool = False) -> Times:
        times, status = screened_times(times)
        self.check(field, status, strict=strict)
        return times

    def repaired(self, stored: Stored, policy: Policy) -> Repair:
        fit = stored.format.repair(stored.values, policy)
        self.host.observe_drift(fit.drift)
        if stored.format.kind == "matrix" and stored.format.dimension == 4:
            fit.status[look_like_poses(stored.values)] = codes.POSE_AS_ROTATION
        return fit

    def rotations(self, stored: Stored, **how: Any) -> Rotations:
        """The one rule for input: a little drift is removed, and more is invalid."""
        limit = accepted_drift(stored.format.dimension)
        fit = self.repaired(stored, Policy(limit))
        advice = f"the {limit:.3g} that is accepted; repair it first"
        self.check(
            stored.field, fit.status, lambda k: {"drift": fit.drift[k], "limit": advice}, **how
        )
        return stored.format.read(fit.values)

    def write(
        self, rotations: Rotations, form: Format, status: Codes | None
    ) -> tuple[Array, Codes]:
        """The values in the output format, and the status with that format's remarks."""
        overflowed = rotations.clear_overflows()
        values, remarks = form.write(rotations)
        faults = first_of(overflowed, remarks)
        self.check("output", faults)
        return values, faults if status is None else first_of(status, faults)

    def rotation_reply(
        self,
        message: Any,
        rotations: Rotations,
        form: Format,
        status: Codes | None = None,
        **figures: Any,
    ) -> Parcel[Any]:
        values, status = self.write(rotations, form, status)
        return self.reply(message, status, form, rotation=values, **figures)

    def reply(
        self, message: Any, status: Codes | None, form: Format | None = None, **figures: Any
    ) -> Parcel[Any]:
        """Each figure has a row for each item. Those of flagged items become NaN."""
        if status is None:
            status = all_ok(len(next(iter(figures.values()))))
        if self._invalid:
            invalid = self.verdict(len(status)) == codes.INVALID
            status[invalid] = codes.INVALID
            for values in figures.values():
                if values is not None:
                    values[invalid] = False if values.dtype == np.bool_ else np.nan
        if form is not None:
            figures["rotation"] = Parcel(header(form), {"values": figures["rotation"]})
        figures["status"] = status
        return Parcel(message, figures)
