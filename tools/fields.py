"""Writes the typed names of all fields and RPCs. Reads `buf build -o -` on standard input."""

import sys
from collections.abc import Iterator

from google.protobuf import descriptor_pb2 as pb

Type = pb.FieldDescriptorProto
ELEMENTS = {
    Type.TYPE_DOUBLE: "float64",
    Type.TYPE_SFIXED64: "int64",
    Type.TYPE_FIXED32: "uint32",
    Type.TYPE_ENUM: "uint8",
    Type.TYPE_BOOL: "bool_",
}
HEADER = '''\
"""The names of all fields and RPCs, with their types. `make stubs` writes this from the protos."""

from __future__ import annotations

from typing import Literal

import numpy as np

from ..v1 import {modules}
from .field_types import Amount, Choice, Field, Nested, Packed, Rpc, named
'''


def module_of(file: pb.FileDescriptorProto) -> str:
    return file.name.rsplit("/", 1)[-1].removesuffix(".proto") + "_pb2"


class Writer:
    def __init__(self, files: list[pb.FileDescriptorProto]) -> None:
        self.files = [file for file in files if not file.service]
        self.methods = [each for file in files for api in file.service for each in api.method]
        self.enums = {each.name: each for file in files for each in file.enum_type}
        self.modules = {
            each.name: module_of(file)
            for file in files
            for each in (*file.message_type, *file.enum_type)
        }

    def stub(self, type_name: str) -> str:
        name = type_name.rsplit(".", 1)[-1]
        return f"{self.modules[name]}.{name}"

    def choice(self, owner: str, field: Type) -> str:
        unspecified, *values = self.enums[field.type_name.rsplit(".", 1)[-1]].value
        prefix = unspecified.name.removesuffix("UNSPECIFIED")
        numbers = {each.name.removeprefix(prefix).lower(): each.number for each in values}
        kind = f"Choice[{owner}, Literal{list(numbers)}, {self.stub(field.type_name)}]"
        return f"{kind} = Choice({field.name!r}, {numbers})"

    def declaration(self, owner: str, field: Type) -> str:
        if field.label == Type.LABEL_REPEATED and field.type != field.TYPE_BYTES:
            kind = f"Packed[{owner}, np.{ELEMENTS[field.type]}]"
        elif field.type == Type.TYPE_ENUM:
            return self.choice(owner, field)
        elif field.type == Type.TYPE_MESSAGE:
            kind = f"Nested[{owner}, {self.stub(field.type_name)}]"
        elif field.type == Type.TYPE_DOUBLE and field.proto3_optional:
            kind = f"Amount[{owner}]"
        else:
            kind = f"Field[{owner}]"
        return f"{kind} = named({field.name!r})"

    def lines(self) -> Iterator[str]:
        yield HEADER.format(modules=", ".join(sorted(map(module_of, self.files))))
        for each in self.methods:
            kind = f"Rpc[{self.stub(each.input_type)}, {self.stub(each.output_type)}]"
            yield f"{each.name}: {kind} = named({each.name!r})"
        for message in (each for file in self.files for each in file.message_type):
            owner = self.stub(message.name)
            yield f"class _{message.name}:\n    MESSAGE: type[{owner}] = {owner}"
            yield from (
                f"    {each.name}: {self.declaration(owner, each)}" for each in message.field
            )
            yield f"{message.name} = _{message.name}()"


if __name__ == "__main__":
    files = pb.FileDescriptorSet.FromString(sys.stdin.buffer.read()).file
    print("\n".join(Writer(list(files)).lines()))
