"""The standard reflection service, with its streams counted and ended like our own."""

from collections.abc import Iterator
from typing import Any

import grpc
from grpc_reflection.v1alpha import reflection

from rotamend import UnavailableError
from rotamend._shared.wire import SERVICE

from .endpoint import Endpoint


class Reflection(reflection.ReflectionServicer):
    def __init__(self, endpoint: Endpoint) -> None:
        super().__init__([SERVICE, "grpc.health.v1.Health", reflection.SERVICE_NAME])
        self._endpoint = endpoint

    def ServerReflectionInfo(self, request_iterator: Any, context: Any) -> Iterator[Any]:
        try:
            with self._endpoint.admitted(request_iterator, context) as requests:
                yield from super().ServerReflectionInfo(requests, context)
        except UnavailableError as error:
            context.abort(grpc.StatusCode.UNAVAILABLE, str(error))
