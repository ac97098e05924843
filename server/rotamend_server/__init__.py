"""The Rotamend server and command line. Only `embedded` is public."""

from numbers import Integral
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rotamend import Client

__all__ = ["embedded"]


def embedded(*, threads: int | None = None) -> "Client":
    """A `Client` that calls the server's handlers in this process, and gets the same bits.

    One large call uses up to `threads` threads, by default one for each core that it may use.
    """
    # Imported here, so that the command line can start without NumPy and Numba.
    from rotamend import Client
    from rotamend._shared.errors import invalid_input
    from rotamend._shared.transport import client_over

    from .machine import cores
    from .service.embedded import InProcess

    if threads is not None and (not isinstance(threads, Integral) or threads < 1):
        raise invalid_input("bad_option", "threads", f"must be one or more, not {threads!r}")
    return client_over(Client, InProcess(int(threads or cores())))
