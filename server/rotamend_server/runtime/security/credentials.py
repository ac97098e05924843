"""Reads and checks the TLS files and the bearer tokens."""

import codecs
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

import grpc

from rotamend._shared.connection import is_local
from rotamend._shared.pem import authority_fault, identity_fault

from ..settings import Settings, StartupError
from ..telemetry import logs


@dataclass(frozen=True)
class Certificates:
    chain: bytes
    key: bytes = field(repr=False)
    client_ca: bytes | None


@dataclass(frozen=True)
class Secrets:
    tokens: list[bytes] = field(repr=False)
    certificates: Certificates | None


def _read(path: Path, flag: str) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise StartupError(f"cannot read {flag} {path}: {error.strerror}") from None


def certificates(settings: Settings) -> Certificates | None:
    cert, key, client_ca = settings.tls_cert, settings.tls_key, settings.tls_client_ca
    if not (cert or key or client_ca):
        return None
    if not (cert and key):
        raise StartupError("TLS needs both --tls-cert and --tls-key")
    found = Certificates(
        _read(cert, "--tls-cert"),
        _read(key, "--tls-key"),
        _read(client_ca, "--tls-client-ca") if client_ca else None,
    )
    if fault := identity_fault(cert, key) or (client_ca and authority_fault(client_ca)):
        raise StartupError(f"cannot use the TLS files: {fault}")
    if not _grpc_takes(found):
        raise StartupError(f"cannot use the TLS files: gRPC does not take {key}'s kind of key")
    return found


def _grpc_takes(files: Certificates) -> bool:
    """Its TLS library is not Python's, and tells of a refusal only by failing to bind."""
    credentials = grpc.ssl_server_credentials([(files.key, files.chain)], files.client_ca)
    trial = grpc.server(ThreadPoolExecutor(1))
    with logs.capturing_stderr():
        try:
            trial.add_secure_port("127.0.0.1:0", credentials)
        except RuntimeError:
            return False
        # Only a server that has run lets go of its port.
        trial.start()
        trial.stop(None)
    return True


def tokens(file: Path | None) -> list[bytes]:
    """From the file and from ROTAMEND_TOKEN; never from a flag, which other users could see.

    A file may hold several, one to a line, so that a token can be replaced without a gap.
    """
    found = []
    if file:
        lines = _read(file, "--token-file").removeprefix(codecs.BOM_UTF8).splitlines()
        found = [line for line in map(bytes.strip, lines) if line and not line.startswith(b"#")]
        if not found:
            raise StartupError(f"--token-file {file} is empty, or holds only comments")
        if not all(each.isascii() and each.decode().isprintable() for each in found):
            raise StartupError(f"--token-file {file} holds a token that is not printable ASCII")
    if "ROTAMEND_TOKEN" in os.environ:
        found.append(os.fsencode(os.environ["ROTAMEND_TOKEN"]).strip())
        if not found[-1]:
            raise StartupError("the token in ROTAMEND_TOKEN is empty")
    return found


def client_token(file: Path | None) -> str | None:
    return next((token.decode(errors="replace") for token in tokens(file)), None)


def exposure_warnings(settings: Settings) -> list[str]:
    has_tokens = settings.token_file or "ROTAMEND_TOKEN" in os.environ
    gaps = {
        "without TLS; see --tls-cert": settings.tls_cert,
        "open to anyone; see --token-file and --tls-client-ca": settings.tls_client_ca
        or has_tokens,
    }
    exposed = not is_local(settings.listen)
    return [
        f"listening beyond loopback {gap}" for gap, closed in gaps.items() if exposed and not closed
    ]
