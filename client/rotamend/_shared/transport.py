"""What a blocking client needs of the way to a server, be that gRPC or a call in this process."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from .errors import invalid_input
from .field_types import Request, Response, Rpc
from .wire import Parcel


@dataclass(frozen=True)
class Policy:
    """`retries` counts waits: each of the `addresses` is tried before one. None sets no bound."""

    piece_bytes: int
    window: int
    timeout: float | None
    retries: int | None = 0
    addresses: int = 1


@dataclass(slots=True)
class Pending(Generic[Response]):
    result: Callable[[], Parcel[Response]]
    cancel: Callable[[], object] = lambda: None


class Transport(Protocol):
    policy: Policy

    def start(
        self,
        rpc: Rpc[Request, Response],
        request: Parcel[Request],
        timeout: float | None,
        alone: bool,
    ) -> Pending[Response]:
        """If the piece is `alone`, its result is asked for at once, and may do all the work."""

    def stream(self) -> "Transport":
        """A transport for one live feed."""

    def close(self) -> None: ...


class _HasTransport(Protocol):
    _transport: Transport


_Client = TypeVar("_Client", bound=_HasTransport)


def client_over(kind: type[_Client], transport: Transport) -> _Client:
    """A client that uses this transport in place of a connection."""
    client = kind.__new__(kind)
    client._transport = transport
    return client


def checked_timeout(timeout: object) -> float:
    if not isinstance(timeout, int | float | np.floating | np.integer) or not timeout >= 0:
        raise invalid_input(
            "bad_option", "timeout", f"must be a number of seconds, not {timeout!r}"
        )
    return float(timeout)
