"""Bounds the memory of messages that have not been admitted yet.

gRPC takes in a whole message before it tells of its size, and an open stream may begin one at any
time. So this memory cannot be reserved. It is measured, and senders are shed when it is too much.
"""

import math
import time
from collections.abc import Collection

from ... import machine
from ...limits import MEBIBYTE
from ..settings import Settings
from . import heap
from .request_host import RequestHost

# A stream whose last message was under this size is likely to be a sensor's feed.
_FEED_BYTES = 2 * MEBIBYTE
# Past this share of the room, memory is watched closely.
_NEAR = 0.25
# This much freed memory is not worth returning, as the next calls will use it again.
_LINGERING_BYTES = 48 * MEBIBYTE
_COOLDOWN_SECONDS = 0.25  # A shed call takes this long to free its memory, so no more are shed,
_GROWTH_BYTES = 64 * MEBIBYTE  # unless memory still grows by this.


def _priority(host: RequestHost) -> tuple[bool, bool]:
    """Least for those that are not yet being served, and have never sent or sent much."""
    return 0 < host.request_bytes < _FEED_BYTES, host.held > 0


class LoadShedder:
    def __init__(self, settings: Settings) -> None:
        self._room = settings.max_bytes_in_flight + settings.max_unread_bytes
        self._baseline = machine.resident_bytes()
        self.near = False
        self._last_round = -math.inf, 0

    def measure_baseline(self) -> None:
        """No call is open, so what cannot be returned to the system is the process's own."""
        if abs(self._used()) > _LINGERING_BYTES:
            heap.trim()
            self._baseline = machine.resident_bytes()

    def calls_to_shed(self, senders: Collection[RequestHost]) -> list[RequestHost]:
        """Whom to shed now. Nobody knows who is sending, so half of the likeliest go."""
        self.near = self._used() > _NEAR * self._room
        if self._used() > self._room:
            heap.trim()
        used, (then, used_then) = self._used(), self._last_round
        is_cooling_down = (
            time.monotonic() < then + _COOLDOWN_SECONDS and used < used_then + _GROWTH_BYTES
        )
        if used <= self._room or is_cooling_down:
            return []
        self._last_round = time.monotonic(), used
        # Those already shed still count, so that their memory is gone before the next kind pays.
        least = min(map(_priority, senders), default=None)
        suspects = [each for each in senders if _priority(each) == least and not each.ended]
        # Every other one by age holds about half the memory. The oldest stays, so some finish.
        return sorted(suspects, key=lambda each: each.started)[1::2] or suspects

    def _used(self) -> int:
        return machine.resident_bytes() - self._baseline
