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

    def require_all(self, dimension: int, items: int, reply_bytes: int, work: int) -> None:
        if (
            dimension > self.max_dimension
            or items > self.max_items
            or reply_bytes > self.max_reply_bytes
            or work > self.max_work
        ):
            self.require("max_dimension", dimension)
            self.require("max_items", items)
            self.require("max_reply_bytes", reply_bytes)
            self.require("max_work", work)
