"""Writes the API reference from the protos' comments. Reads `buf build -o -` on standard input."""

import sys
from collections.abc import Iterator

from google.protobuf import descriptor_pb2 as pb

TOPICS = [
    "service",
    "common",
    "projection",
    "alignment",
    "algebra",
    "series",
    "smoothing",
    "fusion",
    "fleet",
    "graphs",
    "streams",
    "calibration",
]
HEADER = """\
# API

The gRPC service `rotamend.v1.RotationService`. `make stubs` writes this page from the comments in
[proto/](../proto/rotamend/v1). Numbers are flat and row-major; ε is 2⁻⁵².
[Errors](errors.md) lists the status codes and reasons of failed calls."""


def link(type_name: str) -> str:
    name = type_name.rsplit(".", 1)[-1]
    return f"[{name}](#{name.lower()})"


def field_type(field: pb.FieldDescriptorProto) -> str:
    name = link(field.type_name) if field.type_name else field.Type.Name(field.type)[5:].lower()
    label = "repeated " if field.label == field.LABEL_REPEATED else ""
    return ("optional " if field.proto3_optional else label) + name


def sections(file: pb.FileDescriptorProto) -> Iterator[str]:
    places = {tuple(place.path): place for place in file.source_code_info.location}

    def comment(*path: int) -> str:
        return " ".join(places[path].leading_comments.split()).replace("|", "\\|")

    def table(path: tuple[int, int], title: str, heads: list[str], rows: list[str]) -> str:
        lines = [f"| {row} | {comment(*path, 2, k)} |" for k, row in enumerate(rows)]
        head = f"| {' | '.join(heads)} | Meaning |\n|{'---|' * (len(heads) + 1)}"
        return "\n".join([f"### {title}\n\n{comment(*path)}\n\n{head}", *lines])

    found = {}
    for k, service in enumerate(file.service):
        rows = [
            f"`{m.name}` | {link(m.input_type)} | {link(m.output_type)}" for m in service.method
        ]
        found[6, k] = table((6, k), service.name, ["RPC", "Request", "Reply"], rows)
    for k, message in enumerate(file.message_type):
        rows = [f"`{field.name}` | {field_type(field)}" for field in message.field]
        found[4, k] = table((4, k), message.name, ["Field", "Type"], rows)
    for k, enum in enumerate(file.enum_type):
        found[5, k] = table(
            (5, k), enum.name, ["Value"], [f"`{value.name}`" for value in enum.value]
        )
    for path in sorted(found, key=lambda path: places[path].span[0]):
        yield found[path]


def main() -> None:
    files = pb.FileDescriptorSet.FromString(sys.stdin.buffer.read()).file
    by_topic = {file.name.rsplit("/", 1)[-1].removesuffix(".proto"): file for file in files}
    parts = [HEADER]
    for topic in sorted(by_topic, key=TOPICS.index):
        parts += [f"## {topic}.proto", *sections(by_topic[topic])]
    sys.stdout.buffer.write("\n\n".join(parts).encode() + b"\n")


if __name__ == "__main__":
    main()
