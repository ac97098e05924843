"""The service's messages, and the short names of its enum values."""

import functools
from typing import Any

from google.protobuf import message_factory

from .v1 import service_pb2

METHODS: dict[str, tuple[type[Any], type[Any]]] = {
    method.name: (
        message_factory.GetMessageClass(method.input_type),
        message_factory.GetMessageClass(method.output_type),
    )
    for method in service_pb2.DESCRIPTOR.services_by_name["RotationService"].methods
}


@functools.cache
def choices(descriptor: Any, field: str) -> dict[str, int]:
    """An enum field's values by short name, such as "svd" for PROJECT_METHOD_SVD."""
    unspecified, *values = descriptor.fields_by_name[field].enum_type.values
    prefix = unspecified.name.removesuffix("UNSPECIFIED")
    return {value.name.removeprefix(prefix).lower(): value.number for value in values}
