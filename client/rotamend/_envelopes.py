"""Replies from bytes, and the envelopes in which a stream carries requests and replies."""

from typing import cast

from google.protobuf.message import DecodeError

from ._shared.errors import RotamendError, from_detail
from ._shared.field_types import Request, Response, Rpc, named
from ._shared.rpcs import METHODS, StreamRequest, StreamResponse
from ._shared.wire import Parcel, decode, encode


def read_reply(rpc: Rpc[Request, Response], data: bytes) -> Parcel[Response]:
    try:
        return decode(cast("type[Response]", METHODS[rpc].response), data)
    except DecodeError as error:
        raise RotamendError(f"the reply to {rpc} is malformed: {error}") from None


def stream_of(rpc: str) -> str:
    """An RPC that is a stream itself needs no envelope."""
    return rpc if rpc.endswith("Stream") else f"{rpc}Stream"


def stream_request(rpc: Rpc[Request, Response], request: Parcel[Request]) -> bytes:
    """The client's state is the only one: the server may have seen part of a failed send."""
    if stream_of(rpc) == rpc:
        return encode(request)
    envelope = cast("type[StreamRequest]", METHODS[stream_of(rpc)].request)
    return encode(Parcel(envelope(restart=True), {"request": request}))


def read_stream_reply(rpc: Rpc[Request, Response], data: bytes) -> Parcel[Response]:
    reply: Parcel[StreamResponse] = read_reply(named(stream_of(rpc)), data)
    if reply.message.HasField("error"):
        raise from_detail(reply.message.error)
    return cast(
        "Parcel[Response]", reply if stream_of(rpc) == rpc else reply.child(named("response"))
    )
