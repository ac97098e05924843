"""How to reach servers: addresses, TLS, token and channel options."""

import ipaddress
import itertools
import json
import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import grpc

from .errors import closed, invalid_input
from .pem import authority_fault, identity_fault
from .transport import Policy, checked_timeout

DEFAULT_ADDRESS = "127.0.0.1:50051"

# Pieces this small stay in the processor's cache, and let the two sides work at the same time.
_PIECE_BYTES = 2**20
# This many are in flight at once, so that neither side waits for the other.
_WINDOW = 4
_OPTIONS = [
    ("grpc.max_receive_message_length", -1),
    ("grpc.service_config", json.dumps({"loadBalancingConfig": [{"round_robin": {}}]})),
    # Retries are the exchange's: it can move to another address, and needs no copy of the request.
    ("grpc.enable_retries", 0),
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1000),
    ("grpc.keepalive_time_ms", 30_000),
    ("grpc.keepalive_timeout_ms", 10_000),
    ("grpc.http2.max_pings_without_data", 0),
    # Each channel gets its own connection, and so perhaps its own worker.
    ("grpc.use_local_subchannel_pool", 1),
]


@dataclass(frozen=True, kw_only=True)
class Tls:
    """TLS for a client, from PEM files.

    `ca` is the authority to trust (by default, the public ones). `cert` and `key` identify this
    client for mutual TLS. `server_name` is the name to expect, if it is not the address's.
    """

    ca: str | os.PathLike[str] | None = None
    cert: str | os.PathLike[str] | None = None
    key: str | os.PathLike[str] | None = None
    server_name: str | None = None


def is_local(address: str) -> bool:
    host = address.rpartition(":")[0].strip("[]")
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost" or address.startswith(("unix:", "unix-abstract:"))


def _credentials(tls: Tls) -> grpc.ChannelCredentials:
    if not isinstance(tls, Tls):
        raise invalid_input(
            "bad_option", "tls", f"must be a rotamend.Tls(...) or None, not {tls!r}"
        )
    if (tls.cert is None) != (tls.key is None):
        raise invalid_input("missing_argument", "tls", "cert and key go together")
    try:
        ca, key, cert = (
            None if path is None else Path(path).read_bytes()
            for path in (tls.ca, tls.key, tls.cert)
        )
    except OSError as error:
        raise invalid_input(
            "bad_option", "tls", f"cannot read {error.filename}: {error.strerror}"
        ) from None
    if fault := (tls.ca and authority_fault(tls.ca)) or (
        tls.cert and tls.key and identity_fault(tls.cert, tls.key)
    ):
        raise invalid_input("bad_option", "tls", str(fault))
    return grpc.ssl_channel_credentials(ca, key, cert)


class Connection:
    """One channel for each address, opened on first use and taken in turn."""

    def __init__(
        self,
        library: Any,
        address: str | Sequence[str],
        tls: Tls | None,
        token: str | None,
        timeout: float,
        retries: int,
    ) -> None:
        self.addresses: list[Any] = (
            list(address) if isinstance(address, list | tuple) else [address]
        )
        if not self.addresses or not all(isinstance(each, str) and each for each in self.addresses):
            raise invalid_input(
                "bad_option", "address", "must be HOST:PORT or unix:PATH, or a list of them"
            )
        if token is not None and not (
            isinstance(token, str) and token and token.isascii() and token.isprintable()
        ):
            raise invalid_input(
                "bad_option", "token", "must be a str of printable ASCII, with no line break"
            )
        if token and not tls and not all(map(is_local, self.addresses)):
            warnings.warn("the token will cross the network in the clear; pass tls=", stacklevel=3)
        if not isinstance(retries, int) or retries < 0:
            raise invalid_input("bad_option", "retries", f"must be a count, not {retries!r}")
        self.metadata = (("authorization", f"Bearer {token}"),) if token else None
        self.policy = Policy(
            _PIECE_BYTES, _WINDOW, checked_timeout(timeout), retries, len(self.addresses)
        )
        self.channels: dict[int, Any] = {}
        self.closed = False
        # How often the channels have been replaced.
        self.generation = 0
        self.loop: Any = None
        self._library = library
        self._tls = tls
        self._credentials = None if tls is None else _credentials(tls)
        self._turns = itertools.count()
        self._methods: dict[tuple[int, str], Any] = {}

    def method(self, path: str, *, streaming: bool = False) -> tuple[Any, str]:
        """The callable for an RPC on the next channel, and that channel's address."""
        if self.closed:
            raise closed("client")
        turn = next(self._turns) % len(self.addresses)
        if (turn, path) not in self._methods:
            channel = self.channels.get(turn) or self.channels.setdefault(turn, self._open(turn))
            self._methods[turn, path] = (
                channel.stream_stream if streaming else channel.unary_unary
            )(path)
        return self._methods[turn, path], self.addresses[turn]

    def forget_channels(self) -> list[Any]:
        """Hand over the open channels. Later calls open new ones."""
        channels, self.channels, self._methods = self.channels, {}, {}
        self.generation += 1
        return list(channels.values())

    def _open(self, turn: int) -> Any:
        address, options = self.addresses[turn], list(_OPTIONS)
        if is_local(address):
            options.append(("grpc.enable_http_proxy", 0))
        if self._tls is None:
            return self._library.insecure_channel(address, options)
        if self._tls.server_name:
            options.append(("grpc.ssl_target_name_override", self._tls.server_name))
        return self._library.secure_channel(address, self._credentials, options)
