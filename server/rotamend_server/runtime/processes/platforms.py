"""What the server needs of its system, which only Linux has in full."""

import signal
import socket
import sys

from ... import machine
from ..settings import Settings, StartupError


def require(settings: Settings) -> None:
    """Refuse the settings that cannot work here."""
    if settings.listen.startswith("unix:") and not hasattr(socket, "AF_UNIX"):
        raise StartupError("this system has no Unix sockets; give --listen HOST:PORT")
    if settings.workers > 1 and settings.listen.startswith("unix:"):
        raise StartupError("workers can share a TCP port but not a Unix socket; use --workers 1")
    if settings.workers > 1 and not hasattr(socket, "SO_REUSEPORT"):
        raise StartupError(
            "this system has no SO_REUSEPORT, by which workers share a port; use --workers 1"
        )


def shortcomings(settings: Settings) -> list[str]:
    found = []
    if settings.workers > 1 and sys.platform != "linux":
        found.append(
            "only Linux shares out a port's connections, so one worker may get all of them; "
            "run servers on ports of their own, and give the client every address"
        )
    if not machine.resident_bytes():
        found.append("this system has no /proc, so --max-unread-bytes cannot be enforced")
    if not hasattr(signal, "SIGHUP"):
        found.append("this system has no SIGHUP; tokens and certificates reload when they change")
    return found
