"""Prints deploy/envoy.yaml with its two generated parts renewed, from `buf build -o -` on stdin."""

import base64
import re
import sys
from pathlib import Path

from google.protobuf import any_pb2, duration_pb2
from google.protobuf import descriptor_pb2 as pb
from google.rpc import error_details_pb2, status_pb2

CONFIG = Path(__file__).parent.parent / "deploy" / "envoy.yaml"
GUARD = CONFIG.with_name("json_guard.lua")
# Only these are described, so that a new release of their package does not change the file.
DETAILS = {
    "ErrorInfo": ("reason", "domain", "metadata"),
    "BadRequest": ("field_violations",),
    "FieldViolation": ("field", "description"),
    "RetryInfo": ("retry_delay",),
    "MetadataEntry": ("key", "value"),
}


def only_details(messages) -> None:
    for message in list(messages):
        if message.name not in DETAILS:
            messages.remove(message)
            continue
        only_details(message.nested_type)
        for field in list(message.field):
            if field.name not in DETAILS[message.name]:
                message.field.remove(field)


def descriptors(api: pb.FileDescriptorSet) -> str:
    """Envoy needs the standard details too, to write errors as JSON."""
    whole = pb.FileDescriptorSet()
    for module in (any_pb2, duration_pb2, status_pb2, error_details_pb2):
        module.DESCRIPTOR.CopyToProto(whole.file.add())
    only_details(whole.file[-1].message_type)
    whole.file.extend(api.file)
    whole.DiscardUnknownFields()
    for file in whole.file:
        file.ClearField("source_code_info")
        file.ClearField("options")
    return base64.b64encode(whole.SerializeToString(deterministic=True)).decode()


def field_lines(api: pb.FileDescriptorSet) -> list[str]:
    """Each message that a request may hold, with its fields and their types, and each enum."""
    messages = {each.name: each for file in api.file for each in file.message_type}
    enums = {each.name: each for file in api.file for each in file.enum_type}
    methods = [each for file in api.file for service in file.service for each in service.method]
    waiting, lines = [each.input_type.split(".")[-1] for each in methods], {}
    while waiting:
        words, name = [], waiting.pop(0)
        if name in enums:
            words = ["=", *(each.name for each in enums[name].value)]
        else:
            for field in messages[name].field:
                inner = field.type_name.split(".")[-1:] * bool(field.type_name)
                words.append(":".join([field.name, *inner]))
                waiting += inner
        lines[name] = " ".join([name, *words])
    return list(lines.values())


def guard(api: pb.FileDescriptorSet) -> str:
    schema = "\n".join(["local SCHEMA = [[", *field_lines(api), "]]\n"])
    return base64.b64encode(schema.encode() + GUARD.read_bytes()).decode()


def main() -> None:
    api = pb.FileDescriptorSet.FromString(sys.stdin.buffer.read())
    text = re.sub(r"(proto_descriptor_bin:).*", rf"\1 {descriptors(api)}", CONFIG.read_text())
    sys.stdout.write(re.sub(r"(inline_bytes:).*", rf"\1 {guard(api)}", text))


if __name__ == "__main__":
    main()
