"""Holds callers to the current tokens and certificates."""

import hashlib
import hmac
from functools import partial
from typing import Any

import grpc

from rotamend import AuthenticationError

from ..rpc.endpoint import Endpoint
from .credentials import Secrets

_HEALTH = "/grpc.health.v1.Health/"


class Authenticator(grpc.ServerInterceptor):
    """Authenticates every method but health, before any of the request is read."""

    def __init__(self, secrets: Secrets, endpoint: Endpoint) -> None:
        self._secrets, self._endpoint = secrets, endpoint
        self._digests = _digests(secrets.tokens)
        self._offered = secrets.certificates

    def use(self, secrets: Secrets) -> None:
        earlier, self._secrets = self._secrets, secrets
        if secrets.tokens != earlier.tokens:
            self._digests = _digests(secrets.tokens)
            for host in self._endpoint.outcomes.senders.copy():
                if not self._accepts(host.context.invocation_metadata()):
                    error = AuthenticationError("the bearer token is no longer accepted")
                    self._endpoint.outcomes.cut_off(host, error)

    def credentials(self) -> grpc.ServerCredentials | None:
        if self._offered is None:
            return None
        mutual = self._offered.client_ca is not None
        return grpc.dynamic_ssl_server_credentials(self._offer(), self._offer_if_new, mutual)

    def _offer(self) -> Any:
        self._offered = files = self._secrets.certificates
        assert files is not None
        pairs = [(files.key, files.chain)]
        return grpc.ssl_server_certificate_configuration(pairs, files.client_ca)

    def _offer_if_new(self) -> Any:
        """gRPC asks before each handshake."""
        return None if self._offered == self._secrets.certificates else self._offer()

    def intercept_service(self, continuation: Any, handler_call_details: Any) -> Any:
        method = handler_call_details.method
        if self._accepts(handler_call_details.invocation_metadata) or method.startswith(_HEALTH):
            return continuation(handler_call_details)
        return grpc.stream_stream_rpc_method_handler(
            partial(self._refuse, method.rpartition("/")[2])
        )

    def _accepts(self, metadata: Any) -> bool:
        scheme, _, token = dict(metadata).get("authorization", "").partition(" ")
        (digest,) = _digests([token.encode(errors="replace")])
        matches = sum(hmac.compare_digest(digest, each) for each in self._digests)
        return bool(matches) and scheme.lower() == "bearer"

    def _refuse(self, rpc: str, _: Any, context: grpc.ServicerContext) -> Any:
        error = AuthenticationError("the bearer token is missing or not accepted")
        self._endpoint.outcomes.abort(self._endpoint.host(rpc, context), error)


def _digests(tokens: list[bytes]) -> list[bytes]:
    """Digests have one length, so comparing them says nothing of a token's."""
    return [hashlib.sha256(token).digest() for token in tokens]
