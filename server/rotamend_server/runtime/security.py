"""TLS credentials and bearer tokens."""

import hashlib
import hmac
import os
import ssl
from collections.abc import Callable
from pathlib import Path
from typing import Any

import grpc

from rotamend._shared.connection import is_local

from .settings import Settings, StartupError

_HEALTH = "/grpc.health.v1.Health/"


def _read(path: Path, flag: str) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise StartupError(f"cannot read {flag} {path}: {error.strerror}") from None


def credentials(settings: Settings) -> grpc.ServerCredentials | None:
    cert, key, client_ca = settings.tls_cert, settings.tls_key, settings.tls_client_ca
    if not (cert or key or client_ca):
        return None
    if not (cert and key):
        raise StartupError("TLS needs both --tls-cert and --tls-key")
    pair = _read(key, "--tls-key"), _read(cert, "--tls-cert")
    authority = _read(client_ca, "--tls-client-ca") if client_ca else None
    # gRPC reports bad certificates only as a failure to bind.
    try:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(cert, key, password=lambda: "")
        if client_ca:
            context.load_verify_locations(client_ca)
    except ssl.SSLError as error:
        cause = "they must be PEM files, and the key unencrypted and the certificate's own"
        raise StartupError(
            f"cannot use the TLS files ({error.reason or 'not PEM'}): {cause}"
        ) from None
    return grpc.ssl_server_credentials([pair], authority, require_client_auth=bool(client_ca))


def tokens(file: Path | None) -> list[bytes]:
    """From the file and from ROTAMEND_TOKEN; never from a flag, which other users could see.

    A file may hold several, one to a line, so that a token can be replaced without a gap.
    """
    found = []
    if file:
        found = [
            line.strip() for line in _read(file, "--token-file").splitlines() if line.strip()
        ] or [b""]
    if "ROTAMEND_TOKEN" in os.environ:
        found.append(os.fsencode(os.environ["ROTAMEND_TOKEN"]).strip())
    if not all(found):
        raise StartupError("the token in ROTAMEND_TOKEN or --token-file is empty")
    return found


def client_token(file: Path | None) -> str | None:
    return next((token.decode(errors="replace") for token in tokens(file)), None)


def exposure_warnings(settings: Settings) -> list[str]:
    gaps = {
        "without TLS; see --tls-cert": settings.tls_cert,
        "open to anyone; see --token-file and --tls-client-ca": settings.tls_client_ca
        or tokens(settings.token_file),
    }
    exposed = not is_local(settings.listen)
    return [
        f"listening beyond loopback {gap}" for gap, closed in gaps.items() if exposed and not closed
    ]


class TokenCheck(grpc.ServerInterceptor):
    """Guards every method but health, before any of the request is read."""

    def __init__(self, accepted: list[bytes], on_refusal: Callable[[str], None]) -> None:
        # Digests have one length, so comparing them says nothing of a token's.
        self._digests = [hashlib.sha256(token).digest() for token in accepted]
        self._on_refusal = on_refusal

    def intercept_service(self, continuation: Any, handler_call_details: Any) -> Any:
        method = handler_call_details.method
        offered = dict(handler_call_details.invocation_metadata).get("authorization", "")
        scheme, _, token = offered.partition(" ")
        digest = hashlib.sha256(token.encode(errors="replace")).digest()
        matches = sum(hmac.compare_digest(digest, each) for each in self._digests)
        if (matches and scheme.lower() == "bearer") or method.startswith(_HEALTH):
            return continuation(handler_call_details)
        self._on_refusal(method.rpartition("/")[2])
        return grpc.stream_stream_rpc_method_handler(_refuse)


def _refuse(_: Any, context: grpc.ServicerContext) -> Any:
    context.abort(grpc.StatusCode.UNAUTHENTICATED, "the bearer token is missing or not accepted")
