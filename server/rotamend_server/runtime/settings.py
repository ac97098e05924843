"""Everything that an operator can set. Importing this loads neither Numba nor the handlers."""

from dataclasses import dataclass, field
from pathlib import Path

from rotamend._shared.connection import DEFAULT_ADDRESS

from ..limits import MEBIBYTE, Limits


class StartupError(Exception):
    """The server cannot start; the message says what to change."""


@dataclass(frozen=True)
class Settings:
    """The limits and capacities hold for each worker."""

    listen: str = DEFAULT_ADDRESS
    workers: int = 1
    limits: Limits = field(default_factory=Limits)
    max_calls: int = 32
    max_streams: int = 1000
    max_bytes_in_flight: int = 2048 * MEBIBYTE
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
