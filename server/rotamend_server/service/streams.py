"""The handlers of streams. Each stream has its own, which remembers where it has come to."""

from typing import Any, cast

from rotamend._shared import fields
from rotamend._shared.field_types import named
from rotamend._shared.rpcs import METHODS, StreamRequest
from rotamend._shared.wire import Parcel
from rotamend.v1 import fusion_pb2, projection_pb2, series_pb2

from .call import Call
from .dispatch import Handler, handler_of
from .fleet import FleetHandler

_Resumable = projection_pb2.RepairRequest | series_pb2.IntegrateRequest | fusion_pb2.FuseRequest


def stream_handler(rpc: str) -> Handler:
    return FleetHandler() if rpc == fields.FleetStream else _FeedHandler(rpc)


class _FeedHandler:
    """Hands each message to the handler of the unary RPC, with the last good one's state."""

    def __init__(self, rpc: str) -> None:
        self._unary, self._envelope = handler_of(rpc.removesuffix("Stream")), METHODS[rpc].response
        self._state = b""

    def __call__(self, call: Call[StreamRequest]) -> Parcel[Any]:
        request = cast(Parcel[_Resumable], call.parcel.child(named("request")))
        earlier = b"" if call.message.restart else self._state
        request.message.state = request.message.state or earlier
        reply = self._unary(Call(request, call.host))
        self._state = reply.message.state or earlier
        return Parcel(self._envelope(), {"response": reply})
