"""The Rotamend server and command line. Only `embedded` is public."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rotamend import Client

__all__ = ["embedded"]


def embedded() -> "Client":
    """A `Client` that calls the server's handlers in this process, and gets the same bits."""
    # Imported here, so that the command line can start without NumPy and Numba.
    from rotamend import Client
    from rotamend._shared.transport import client_over

    from .service.embedded import InProcess

    return client_over(Client, InProcess())
