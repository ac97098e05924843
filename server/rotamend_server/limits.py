"""The most that one request may ask for."""

from dataclasses import dataclass

from rotamend import LimitError

MEBIBYTE = 2**20


@dataclass(frozen=True)
class Limits:
    max_message_bytes: int = 128 * MEBIBYTE
    max_reply_bytes: int = 256 * MEBIBYTE
    max_items: int = 10_000_000
    max_dimension: int = 64
    # In nanoseconds of one core, as estimated before the work starts.
    max_work: int = 60_000_000_000

    def require(self, setting: str, requested: int) -> None:
        if requested > getattr(self, setting):
            raise LimitError(setting, getattr(self, setting), requested)
