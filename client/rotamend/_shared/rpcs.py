"""The service's methods and their messages."""

from typing import NamedTuple

from google.protobuf import message_factory
from google.protobuf.message import Message

from ..v1 import service_pb2
from ..v1 import streams_pb2 as pb

StreamRequest = pb.RepairStreamRequest | pb.IntegrateStreamRequest | pb.FuseStreamRequest
StreamResponse = pb.RepairStreamResponse | pb.IntegrateStreamResponse | pb.FuseStreamResponse


class Messages(NamedTuple):
    request: type[Message]
    response: type[Message]


METHODS = {
    method.name: Messages(
        message_factory.GetMessageClass(method.input_type),
        message_factory.GetMessageClass(method.output_type),
    )
    for method in service_pb2.DESCRIPTOR.services_by_name["RotationService"].methods
}
