"""`serve`: run the server."""

import dataclasses
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from ...limits import MEBIBYTE, Limits
from ...runtime.settings import Settings
from ..options import CacheDir


def _setting(name: str, text: str, metavar: str | None = "N", **bounds: Any) -> Any:
    return typer.Option(envvar=f"ROTAMEND_{name}", help=text, metavar=metavar, **bounds)


def _limit(name: str, text: str, least: int = 1, most: int | None = None) -> Any:
    return _setting(f"MAX_{name}", text, min=least, max=most)


@dataclass(frozen=True)
class LimitOptions:
    max_message_bytes: Annotated[int, _limit("MESSAGE_BYTES", "The size of a request.")] = (
        Limits.max_message_bytes
    )
    max_reply_bytes: Annotated[
        int, _limit("REPLY_BYTES", "The size of a reply.", most=2**31 - 1)
    ] = Limits.max_reply_bytes
    max_items: Annotated[int, _limit("ITEMS", "The rotations, points or queries in a request.")] = (
        Limits.max_items
    )
    max_dimension: Annotated[int, _limit("DIMENSION", "The largest n.", 3, 64)] = (
        Limits.max_dimension
    )
    max_work: Annotated[int, _limit("WORK", "The nanoseconds of work in a request.")] = (
        Limits.max_work
    )


@dataclass(frozen=True)
class ServerOptions:
    listen: Annotated[
        str, _setting("LISTEN", "HOST:PORT (port 0 picks one) or unix:PATH.", "ADDRESS")
    ] = Settings.listen
    workers: Annotated[int, _setting("WORKERS", "Processes that share the port.", min=1)] = (
        Settings.workers
    )
    max_calls: Annotated[int, _limit("CALLS", "Calls that a worker serves at once.")] = (
        Settings.max_calls
    )
    max_streams: Annotated[int, _limit("STREAMS", "Streams that a worker keeps open.")] = (
        Settings.max_streams
    )
    max_devices: Annotated[int, _limit("DEVICES", "Devices in all of a worker's fleets.")] = (
        Settings.max_devices
    )
    max_bytes_in_flight: Annotated[
        int, _limit("BYTES_IN_FLIGHT", "Memory that a worker lends to calls and fleets.")
    ] = Settings.max_bytes_in_flight
    max_unread_bytes: Annotated[
        int,
        _limit("UNREAD_BYTES", "Further memory for messages that arrive or wait.", 64 * MEBIBYTE),
    ] = Settings.max_unread_bytes
    max_receive_seconds: Annotated[
        float,
        _setting(
            "MAX_RECEIVE_SECONDS",
            "Cancel a call whose request takes longer to arrive.",
            "SECONDS",
            min=0.1,
        ),
    ] = Settings.max_receive_seconds
    drain_seconds: Annotated[
        float,
        _setting(
            "DRAIN_SECONDS",
            "After SIGTERM, keep taking calls this long as NOT_SERVING.",
            "SECONDS",
            min=0,
        ),
    ] = Settings.drain_seconds
    grace_seconds: Annotated[
        float,
        _setting("GRACE_SECONDS", "Then wait this long for the calls in flight.", "SECONDS", min=0),
    ] = Settings.grace_seconds
    tls_cert: Annotated[
        Path | None, _setting("TLS_CERT", "The certificate chain (PEM).", "FILE")
    ] = None
    tls_key: Annotated[Path | None, _setting("TLS_KEY", "Its private key (PEM).", "FILE")] = None
    tls_client_ca: Annotated[
        Path | None,
        _setting("TLS_CLIENT_CA", "Require client certificates from this authority.", "FILE"),
    ] = None
    token_file: Annotated[
        Path | None,
        _setting(
            "TOKEN_FILE",
            "Require one of these bearer tokens. ROTAMEND_TOKEN gives one too.",
            "FILE",
        ),
    ] = None
    metrics_listen: Annotated[
        str | None, _setting("METRICS_LISTEN", "Serve Prometheus metrics here.", "HOST:PORT")
    ] = None
    cache_dir: CacheDir = None
    log_level: Annotated[
        Literal["debug", "info", "warning", "error"],
        _setting("LOG_LEVEL", "The least level to log.", None),
    ] = "info"


def serve(options: ServerOptions, limits: LimitOptions) -> None:
    """Run the gRPC server until SIGTERM or Ctrl-C. SIGHUP reloads tokens and certificates.

    Example: rotamend serve --listen 127.0.0.1:50051 --workers 2
    """
    from ...runtime.processes import supervisor

    supervisor.serve(
        Settings(limits=Limits(**dataclasses.asdict(limits)), **dataclasses.asdict(options))
    )
