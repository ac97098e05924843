"""Checks that an address is free before gRPC binds it, since gRPC does not say why it cannot."""

import errno
import os
import socket
import sys
from pathlib import Path

from ..settings import StartupError, TemporaryStartupError


def split(address: str, flag: str) -> tuple[str, int]:
    host, _, port = address.rpartition(":")
    if not host or not port.isdecimal() or int(port) > 65535:
        raise StartupError(f"{flag} must be HOST:PORT, not {address!r}")
    return host.strip("[]"), int(port)


def explain(error: OSError, address: str, flag: str) -> StartupError:
    if error.errno == errno.EADDRINUSE:
        return TemporaryStartupError(
            f"{address} is already in use; stop what holds it, or choose another {flag}"
        )
    # At boot, the address or the name service may not be up yet.
    early = error.errno in (errno.EADDRNOTAVAIL, socket.EAI_AGAIN)
    return (TemporaryStartupError if early else StartupError)(
        f"cannot listen on {address}: {error.strerror or error}"
    )


def claim(address: str) -> str:
    """The address to listen on, with port 0 replaced by a free one."""
    try:
        if address.startswith("unix:"):
            _check_socket_file(Path(address.removeprefix("unix:").removeprefix("//")))
            return address
        host, port = split(address, "--listen")
        family, kind, _, _, endpoint = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        with socket.socket(family, kind) as probe:
            # On Windows, this option would let us bind a port that is in use.
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, sys.platform != "win32")
            probe.bind(endpoint)
            return f"{address.rpartition(':')[0]}:{probe.getsockname()[1]}"
    except OSError as error:
        raise explain(error, address, "--listen") from None


def _check_socket_file(path: Path) -> None:
    """gRPC would silently replace the socket of a live server."""
    if not path.parent.is_dir():
        raise OSError(errno.ENOENT, os.strerror(errno.ENOENT))
    with socket.socket(socket.AF_UNIX) as probe:
        if path.exists() and (not path.is_socket() or probe.connect_ex(str(path)) == 0):
            raise OSError(errno.EADDRINUSE, "")
