"""Types for the names of fields and RPCs, with which mypy checks handlers and operations.

`fields.py` has one constant for each. Except for a `Choice`, it is a plain string at run time; its
type says which message it belongs to, and what it holds.
"""

from typing import Any, Generic, Protocol, TypeVar

import numpy as np
from google.protobuf.message import Message

from ..v1 import common_pb2

M = TypeVar("M", bound=Message)
Request = TypeVar("Request", bound=Message)
Response = TypeVar("Response", bound=Message)
Inner = TypeVar("Inner", bound=Message)
Element = TypeVar("Element", bound=np.generic)
Name = TypeVar("Name", bound=str)
Number = TypeVar("Number", bound=int)


class Field(str, Generic[M]):
    """Any field of the message M."""


class Packed(Field[M], Generic[M, Element]):
    """A repeated field, which travels as an array."""


class Nested(Field[M], Generic[M, Inner]):
    """A field that holds a message."""


class Amount(Field[M]):
    """An optional double."""


class Rpc(str, Generic[Request, Response]):
    """A method of the service."""


def named(name: str) -> Any:
    return name


class Choice(Generic[M, Name, Number]):
    """An enum field, and its values by short name, such as "svd" for PROJECT_METHOD_SVD."""

    def __init__(self, field: str, numbers: dict[str, Any]) -> None:
        self.field: Field[M] = named(field)
        self.numbers: dict[str, Number] = numbers
        self.names: dict[int, Name] = {number: named(name) for name, number in numbers.items()}


class BatchFields(Protocol[Response]):
    """The fields of any reply that has a status for each item."""

    MESSAGE: type[Response]
    status: Packed[Response, np.uint8]


class RotationFields(BatchFields[Response], Protocol[Response]):
    """Those of one that has a rotation for each item too."""

    rotation: Nested[Response, common_pb2.Rotations]
