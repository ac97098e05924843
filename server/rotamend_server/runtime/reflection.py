"""The standard reflection service, with its streams counted and ended like our own."""

from collections.abc import Iterator
from typing import Any

from grpc_reflection.v1alpha import reflection

from rotamend import UnavailableError
from rotamend._shared.wire import SERVICE

from .endpoint import Endpoint


class Reflection(reflection.ReflectionServicer):
    def __init__(self, endpoint: Endpoint) -> None:
        super().__init__([SERVICE, "grpc.health.v1.Health", reflection.SERVICE_NAME])
        self._endpoint = endpoint

    def ServerReflectionInfo(self, request_iterator: Any, context: Any) -> Iterator[Any]:
        host = self._endpoint.host("ServerReflectionInfo", context)
        try:
            with self._endpoint.admitted(request_iterator, host) as requests:
                yield from super().ServerReflectionInfo(requests, context)
        except UnavailableError as error:
            self._endpoint.outcomes.abort(host, error)
