"""Everything that an operator can set. Importing this loads neither Numba nor the handlers."""

from dataclasses import dataclass, field
from pathlib import Path

from rotamend._shared.connection import DEFAULT_ADDRESS

from ..limits import MEBIBYTE, Limits

# A worker's code takes a quarter of this. The rest is for what arrives while senders are shed.
_OWN_BYTES = 1024 * MEBIBYTE


class StartupError(Exception):
    """The server cannot start; the message says what to change."""

    exit_status = 2


class TemporaryStartupError(StartupError):
    """The same settings may work later, so a service manager should try again."""

    # EX_TEMPFAIL of sysexits.h.
    exit_status = 75


@dataclass(frozen=True)
class Settings:
    """The limits and capacities hold for each worker."""

    listen: str = DEFAULT_ADDRESS
    workers: int = 1
    limits: Limits = field(default_factory=Limits)
    max_calls: int = 32
    max_streams: int = 1000
    max_devices: int = 50_000
    max_bytes_in_flight: int = 2048 * MEBIBYTE
    max_unread_bytes: int = 1024 * MEBIBYTE
    max_receive_seconds: float = 30.0
    drain_seconds: float = 0.0
    grace_seconds: float = 20.0
    tls_cert: Path | None = None
    tls_key: Path | None = None
    tls_client_ca: Path | None = None
    token_file: Path | None = None
    metrics_listen: str | None = None
    cache_dir: Path | None = None
    log_level: str = "info"

    def most_memory(self) -> int:
        """The bytes that the whole server may come to hold."""
        return self.workers * (_OWN_BYTES + self.max_bytes_in_flight + self.max_unread_bytes)
