"""A live feed without any I/O: an operation with fixed settings, and the state between messages.

Every message carries the state that it continues from, so sending one again is always safe.
"""

import dataclasses
import itertools
from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeAlias

import numpy as np

from ._arguments import Operand
from ._batches import Batch, common_shape
from ._plans import Plan, Reply, Result
from ._shared import fields
from ._shared.errors import refuse_ignored
from .v1 import series_pb2

# The arguments of one `send`, as they have been read. Those that are aside come last.
Sample: TypeAlias = tuple[Operand[Any], ...]


class Feed(Generic[Result]):
    """`read` makes a sample of the arguments of `send`, and `operation` a plan of a sample."""

    def __init__(
        self,
        operation: Callable[..., Plan[Any, Any, Result]],
        read: Callable[..., Sample],
        state: bytes | None = None,
    ) -> None:
        self._operation, self.read, self.state = operation, read, state
        self._last: tuple[object, Plan[Any, Any, Result]] | None = None

    def plan(self, sample: Sample) -> Plan[Any, Any, Result]:
        """It holds until the next one. The state advances only when the whole reply is read."""
        if sample[-1].is_aside:
            return self._resumed(self._advancing(self._operation(*sample)))
        # A sensor's samples all look alike, so that one plan serves them all.
        looks = [(each.shape, each.layout) for each in sample]
        if self._last is not None and self._last[0] == looks:
            plan = self._last[1]
            plan.batch = Batch(plan.batch.reply_numbers, *sample)
        else:
            plan = self._advancing(self._operation(*sample))
            self._last = looks, plan
        return self._resumed(plan)

    def joint_plan(self, samples: Sequence[Sample]) -> Plan[Any, Any, list[Result]]:
        """One message for several sequences, with the result that each would have had alone."""
        joined = [_joined(operands) for operands in zip(*samples, strict=True)]
        ends = list(itertools.accumulate(len(each[0].rows) for each in samples))
        plan: Plan[Any, Any, Any] = self._resumed(self._advancing(self._operation(*joined)))
        states, read = _ask_for_states(plan, joined, ends), plan.read
        places = [
            slice(start, end) if common_shape(*each) else start
            for start, end, each in zip([0, *ends], ends, samples, strict=False)
        ]
        plan.read = lambda reply: _split(read(reply), places, states)
        return plan

    def _advancing(self, plan: Plan[Any, Any, Result]) -> Plan[Any, Any, Result]:
        read = plan.read

        def advance(reply: Reply[Any]) -> Result:
            self.state = reply.message.state
            return read(reply)

        plan.read = advance
        return plan

    def _resumed(self, plan: Plan[Any, Any, Result]) -> Plan[Any, Any, Result]:
        if self.state and self.state != plan.message.state:
            plan.message.state = bytes(self.state)
            if plan.shared:
                initial: str = fields.IntegrateRequest.initial
                plan.shared = [each for each in plan.shared if each.field != initial]
        return plan


def _joined(operands: Sequence[Operand[Any]]) -> Operand[Any]:
    rows = np.concatenate([each.rows for each in operands])
    return dataclasses.replace(operands[0], rows=rows, shape=(len(rows),))


def _ask_for_states(
    plan: Plan[Any, Any, Any], operands: list[Operand[Any]], ends: list[int]
) -> list[bytes]:
    """If results have a state, the list in which those after these samples will arrive."""
    states: list[bytes] = []
    # The two have these fields under the same names.
    if plan.rpc in (fields.Integrate, fields.Fuse):
        field, wanted = fields.IntegrateRequest.state_wanted, np.zeros(ends[-1], np.bool_)
        wanted[np.subtract(ends, 1)] = True

        check = plan.check

        def collect(reply: series_pb2.IntegrateResponse) -> None:
            if check:
                check(reply)
            if not reply.HasField(fields.IntegrateResponse.states):
                refuse_ignored(field, wanted)
            states.extend(reply.states.values)

        marks = Operand(field, wanted, wanted.shape)
        plan.batch, plan.check = Batch(plan.batch.reply_numbers, *operands, marks), collect
    return states


def _split(result: Any, places: list[slice | int], states: list[bytes]) -> list[Any]:
    def column(whole: Any) -> list[Any]:
        if isinstance(whole, bytes):
            return states
        return [None if whole is None else whole[place] for place in places]

    columns = [column(getattr(result, each.name)) for each in dataclasses.fields(result)]
    kind, format = type(result), result._format
    return [kind(*values, _format=format) for values in zip(*columns, strict=True)]
