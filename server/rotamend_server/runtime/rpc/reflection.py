"""The standard reflection service, with its streams counted and ended like our own."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, cast

import grpc
from google.protobuf import descriptor_pb2, descriptor_pool
from grpc_reflection.v1alpha import reflection, reflection_pb2

from rotamend import RotamendError
from rotamend._shared.wire import SERVICE

from .endpoint import Endpoint

# The two versions differ only in their names, and grpcio has only the older.
_OLDER, _NEWER = "grpc.reflection.v1alpha", "grpc.reflection.v1"
_NAMES = [f"{package}.ServerReflection" for package in (_OLDER, _NEWER)]


def _describe_newer() -> None:
    """Callers ask for the description of each service that is listed."""
    pool = descriptor_pool.Default()
    try:
        pool.FindServiceByName(_NAMES[1])
    except KeyError:
        file = descriptor_pb2.FileDescriptorProto.FromString(
            reflection_pb2.DESCRIPTOR.serialized_pb
        )
        file.name, file.package = "grpc/reflection/v1/reflection.proto", _NEWER
        file.ClearField("options")
        for field in (each for message in file.message_type for each in message.field):
            if field.type_name:
                field.type_name = field.type_name.replace(_OLDER, _NEWER)
        for method in file.service[0].method:
            method.input_type = method.input_type.replace(_OLDER, _NEWER)
            method.output_type = method.output_type.replace(_OLDER, _NEWER)
        pool.Add(file)


class _Pool:
    """The default pool, which by itself finds neither a method's file nor, always, a field's."""

    def __getattr__(self, name: str) -> Any:
        return getattr(descriptor_pool.Default(), name)

    def FindFileContainingSymbol(self, name: str) -> Any:
        pool = descriptor_pool.Default()
        for find in (pool.FindMethodByName, pool.FindFieldByName, pool.FindOneofByName):
            with suppress(KeyError):
                find(name)
                return pool.FindFileContainingSymbol(name.rpartition(".")[0])
        return pool.FindFileContainingSymbol(name)


class Reflection(reflection.ReflectionServicer):
    def __init__(self, endpoint: Endpoint) -> None:
        _describe_newer()
        super().__init__([SERVICE, "grpc.health.v1.Health", *_NAMES], cast(Any, _Pool()))
        self._endpoint = endpoint

    def handlers(self) -> list[grpc.GenericRpcHandler]:
        method: Any = grpc.stream_stream_rpc_method_handler(
            self.ServerReflectionInfo,
            reflection_pb2.ServerReflectionRequest.FromString,
            reflection_pb2.ServerReflectionResponse.SerializeToString,
        )
        methods = {"ServerReflectionInfo": method}
        return [grpc.method_handlers_generic_handler(name, methods) for name in _NAMES]

    def ServerReflectionInfo(self, request_iterator: Any, context: Any) -> Iterator[Any]:
        host = self._endpoint.host("ServerReflectionInfo", context)
        try:
            with self._endpoint.admitted(request_iterator, host) as requests:
                yield from super().ServerReflectionInfo(requests, context)
        except RotamendError as error:
            self._endpoint.outcomes.abort(host, error)
