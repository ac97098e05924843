"""A client transport that hands requests straight to the handlers."""

import sys
import time
from typing import Any

from rotamend import DeadlineError
from rotamend._blocking import Pending
from rotamend._exchange import Policy
from rotamend._wire import Parcel

from ..limits import MEBIBYTE, Limits
from .call import Call
from .dispatch import dispatch

# The caller's own process needs no guarding, except against a count typed by mistake.
_LIMITS = Limits(max_reply_bytes=2048 * MEBIBYTE, max_items=sys.maxsize, max_work=sys.maxsize)


class InProcess:
    policy = Policy(piece_bytes=16 * MEBIBYTE, window=1, timeout=None)

    def start(self, rpc: str, request: Parcel[Any], timeout: float | None, alone: bool) -> Pending:
        deadline = None if timeout is None else time.monotonic() + timeout

        def interrupt() -> None:
            if deadline is not None and time.monotonic() > deadline:
                raise DeadlineError("the call did not finish in time; pass a longer timeout=")

        return Pending(lambda: dispatch(rpc, Call(request, _LIMITS, lambda _: None), interrupt))

    def stream(self) -> "InProcess":
        return self

    def close(self) -> None:
        """There is nothing to release."""
