"""Live feeds: an operation with fixed settings, and the state that joins its messages.

Every message carries the state that it continues from, so sending one again is always safe.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, Generic

from numpy.typing import ArrayLike

from .._arguments import OnInvalid, RotationsLike
from .._exchange import Plan, R, Reply
from .._formats import Format
from .._results import Integration, Repair
from .._stamps import TimeUnit
from .projection import RepairMethod, repair
from .series import Frame, SampleKind, integrate


class Feed(Generic[R]):
    def __init__(self, operation: Callable[..., Plan[R]], state: bytes | None = None) -> None:
        self._operation, self.state = operation, state

    def plan(self, *data: Any) -> Plan[R]:
        """The state advances only when the whole reply has been read."""
        plan = self._operation(*data)
        if self.state and self.state != plan.message.state:
            plan.message.state = bytes(self.state)
            plan.shared.pop("initial", None)
        read = plan.read

        def advance(reply: Reply) -> R:
            self.state = reply.message.state
            return read(reply)

        plan.read = advance
        return plan


def integrator(
    *,
    kind: SampleKind = "rate",
    frame: Frame = "body",
    initial: RotationsLike | None = None,
    state: bytes | None = None,
    bias: ArrayLike | None = None,
    time_unit: TimeUnit = "s",
    max_gap: float | None = None,
    format: Format = "matrix",
    output: Format | None = None,
    timeout: float | None = None,
) -> Feed[Integration]:
    """Open a stream that integrates a live gyro feed. The settings are those of `integrate`.

    After a lost connection, `send` resumes from the last state until its `timeout` runs out.
    """
    operation: Callable[..., Plan[Integration]] = partial(integrate, **locals())
    operation([], [])  # A mistake in the settings should not wait for the first message.
    return Feed(operation, state)


def repairer(
    *,
    method: RepairMethod = "closest",
    tolerance: float | None = None,
    max_drift: float = 0.5,
    continuous: bool = False,
    format: Format = "matrix",
    output: Format | None = None,
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Feed[Repair]:
    """Open a stream that repairs a live feed. The settings are those of `repair`.

    With `continuous`, quaternion signs stay continuous from one message to the next.
    """
    operation: Callable[..., Plan[Repair]] = partial(repair, **locals())
    operation([])
    return Feed(operation)
