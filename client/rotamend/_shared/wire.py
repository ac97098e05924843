"""Moves NumPy arrays in and out of protobuf messages at the speed of a copy.

A packed numeric field is a tag, a length and little-endian bytes, but protobuf's Python API visits
each number. So those fields travel beside their message, in a `Parcel`. Protobuf still handles all
other fields, and first rewrites any message that is not laid out in the usual way.
"""

import functools
import io
from dataclasses import dataclass
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np
from google.protobuf import message_factory
from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.descriptor_pb2 import DescriptorProto
from google.protobuf.message import DecodeError, Message
from numpy.typing import NDArray

from .field_types import Element, Field, Inner, M, Nested, Packed

SERVICE = "rotamend.v1.RotationService"
ERROR_TRAILER = "rotamend-error-bin"
# gRPC's own: the server is overloaded, and asks for a retry after this many milliseconds.
PUSHBACK_TRAILER = "grpc-retry-pushback-ms"

# The largest n of an n×n matrix or an n-vector.
LARGEST_DIMENSION = 64

_Held = TypeVar("_Held", bound=Message, covariant=True)
Part: TypeAlias = "NDArray[np.generic] | Parcel[Message] | None"

# Enums and bools are varints, which are single bytes below 128.
_ELEMENTS: dict[int, np.dtype[Any]] = {
    FieldDescriptor.TYPE_DOUBLE: np.dtype("<f8"),
    FieldDescriptor.TYPE_SFIXED64: np.dtype("<i8"),
    FieldDescriptor.TYPE_FIXED32: np.dtype("<u4"),
    FieldDescriptor.TYPE_ENUM: np.dtype("u1"),
    FieldDescriptor.TYPE_BOOL: np.dtype("?"),
}
# Protobuf's wire types.
_VARINT, _FIXED64, _DELIMITED = 0, 1, 2
# More records than this, and a loop in Python would be slower than asking protobuf.
_MAX_RECORDS = 40
_LONG_COPY_BYTES = 2**23  # Copying so many takes milliseconds, for which other threads would wait.


class Parcel(Generic[_Held]):
    """A message, and apart from it its arrays and those sub-messages that hold arrays.

    Code that knows its message uses the methods, which mypy checks, and not `parts`.
    """

    __slots__ = ("message", "parts")

    def __init__(self, message: _Held, parts: dict[str, Part]) -> None:
        self.message = message
        self.parts = parts

    def has(self, field: Field[_Held]) -> bool:
        return field in self.parts

    def array(self, field: Packed[_Held, Element]) -> NDArray[Element]:
        """Flat, perhaps read-only and unaligned; empty if the field is absent."""
        found: Any = self.parts.get(field)
        if found is None:
            return _nothing(self.message.DESCRIPTOR, field)
        return found.ravel()  # type: ignore[no-any-return]

    def child(self, field: Nested[_Held, Inner]) -> "Parcel[Inner]":
        found: Any = self.parts.get(field)
        return found or Parcel(getattr(self.message, field), {})

    def put(self, field: Packed[_Held, Element], values: NDArray[Element] | None) -> None:
        self.parts[field] = values

    def put_child(self, field: Nested[_Held, Inner], child: "Parcel[Inner]") -> None:
        self.parts[field] = child


@dataclass(frozen=True, slots=True)
class _Field:
    name: str
    tag: bytes
    element: "np.dtype[Any] | None"
    holder: "type[Message] | None"


@dataclass(frozen=True)
class _Layout:
    by_name: dict[str, _Field]
    by_number: dict[int, _Field]


@functools.cache
def _layout(descriptor: Any) -> _Layout:
    # The live descriptor's way to say "repeated" differs between protobuf versions.
    declared = DescriptorProto()
    descriptor.CopyToProto(declared)
    fields = {}
    for field in declared.field:
        tag = _varint(field.number << 3 | _DELIMITED)
        if field.label == field.LABEL_REPEATED and field.type != field.TYPE_BYTES:
            fields[field.number] = _Field(field.name, tag, _ELEMENTS[field.type], None)
        elif field.type == field.TYPE_MESSAGE:
            holder = message_factory.GetMessageClass(
                descriptor.fields_by_name[field.name].message_type
            )
            if _layout(holder.DESCRIPTOR).by_name:
                fields[field.number] = _Field(field.name, tag, None, holder)
    return _Layout({field.name: field for field in fields.values()}, fields)


@functools.cache
def _nothing(descriptor: Any, field: str) -> NDArray[Any]:
    return np.frombuffer(b"", _layout(descriptor).by_name[field].element)


@functools.lru_cache(maxsize=4096)
def _varint(value: int) -> bytes:
    encoded = bytearray()
    while value > 127:
        encoded.append(value & 127 | 128)
        value >>= 7
    encoded.append(value)
    return bytes(encoded)


def encode(parcel: Parcel[Message]) -> bytes:
    chunks: list[Any] = []
    if (size := _append(parcel, chunks)) < _LONG_COPY_BYTES:
        return b"".join(chunks)
    # `join` would hold the interpreter lock. Neither making this buffer nor reading it copies.
    buffer = io.BytesIO(bytes(size))
    parts = [np.frombuffer(each, np.uint8) for each in chunks]
    np.concatenate(parts, out=np.frombuffer(buffer.getbuffer(), np.uint8))
    return buffer.getvalue()


def _append(parcel: Parcel[Message], chunks: list[Any]) -> int:
    fields = _layout(parcel.message.DESCRIPTOR).by_name
    chunks.append(parcel.message.SerializeToString())
    total = len(chunks[-1])
    for name, part in parcel.parts.items():
        if part is None:
            continue
        field, at = fields[name], len(chunks)
        chunks.append(b"")
        if isinstance(part, Parcel):
            size = _append(part, chunks)
        elif size := part.size * field.element.itemsize:  # type: ignore[union-attr]
            chunks.append(np.ascontiguousarray(part, field.element))
        else:
            continue
        chunks[at] = header = field.tag + _varint(size)
        total += len(header) + size
    return total


def decode(kind: type[M], data: bytes) -> Parcel[M]:
    """The arrays are views of `data`. Raises DecodeError if it is no such message."""
    try:
        return _split(kind, data, 0, len(data))
    except (ValueError, IndexError):
        message = kind.FromString(data)
    message.DiscardUnknownFields()
    data = message.SerializeToString()
    try:
        return _split(kind, data, 0, len(data))
    except ValueError as error:
        raise DecodeError(str(error)) from error


def _read_varint(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for shift in range(0, 70, 7):
        value |= (data[at] & 127) << shift
        at += 1
        if data[at - 1] < 128:
            return value, at
    raise ValueError("a varint is too long")


def _split(kind: type[M], data: bytes, at: int, end: int) -> Parcel[M]:
    """Raises ValueError or IndexError unless each array is one packed record."""
    fields = _layout(kind.DESCRIPTOR).by_number
    parts: dict[str, Part] = {}
    rest: list[bytes] = []
    while at < end:
        start = at
        tag, at = (data[at], at + 1) if data[at] < 128 else _read_varint(data, at)
        wire_type, field = tag & 7, fields.get(tag >> 3)
        if len(rest) > _MAX_RECORDS or (field and wire_type != _DELIMITED):
            raise ValueError("a field is not packed")
        if wire_type in (_VARINT, _DELIMITED):
            size, at = (data[at], at + 1) if data[at] < 128 else _read_varint(data, at)
            stop = at + size if wire_type == _DELIMITED else at
        elif wire_type == _FIXED64:
            stop = at + 8
        else:
            raise ValueError("a field has a wire type that this API does not use")
        if stop > end or (field and field.name in parts):
            raise ValueError("a field is cut short or comes in pieces")
        if field is None:
            rest.append(data[start:stop])
        elif field.holder:
            parts[field.name] = _split(field.holder, data, at, stop)
        else:
            parts[field.name] = _view(data, at, size, field.element)
        at = stop
    return Parcel(kind.FromString(b"".join(rest)), parts)


def _view(data: bytes, at: int, size: int, element: Any) -> NDArray[Any]:
    width = element.itemsize
    if size % width or (width == 1 and not data[at : at + size].isascii()):
        raise ValueError("an array has elements of an unexpected size")
    return np.frombuffer(data, element, size // width, at)
