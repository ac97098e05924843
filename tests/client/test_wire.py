"""The array codec against protobuf's own, and the service through the generated stubs."""

import struct

import grpc
import numpy as np
import pytest
from google.protobuf.message import DecodeError
from hypothesis import given, settings
from hypothesis import strategies as st

from rotamend._shared.wire import Parcel, decode, encode
from rotamend.v1 import alignment_pb2, common_pb2, projection_pb2, series_pb2
from tests.support import close, rz

MATRIX = {"kind": "KIND_MATRIX"}


def test_protobuf_reads_what_we_write():
    values, status = np.linspace(0, 1, 900), np.arange(100, dtype=np.uint8) % 8 + 1
    rotation = Parcel(common_pb2.Rotations(format=MATRIX), {"values": values.reshape(-1, 3, 3)})
    data = encode(
        Parcel(
            projection_pb2.RepairResponse(state=b"s"),
            {"rotation": rotation, "status": status, "drift": None},
        )
    )
    expected = projection_pb2.RepairResponse(
        state=b"s", rotation={"format": MATRIX, "values": values}, status=status.tolist()
    )
    assert projection_pb2.RepairResponse.FromString(data) == expected


def test_unpacked_split_and_unknown_fields_are_read():
    packed = alignment_pb2.AlignRequest(source=[1, 2], sigma=0.5).SerializeToString()
    unpacked = b"".join(b"\x09" + struct.pack("<d", x) for x in range(3, 60))
    unknown = b"\xa5\x06\x01\x02\x03\x04" + b"\xa8\x06\x01" * 100
    request = decode(alignment_pb2.AlignRequest, packed + unknown + unpacked + packed)
    assert request.array("source").tolist() == [*range(1, 60), 1, 2]
    assert request.message.sigma == 0.5


VALID = series_pb2.InterpolateRequest(
    times={"nanoseconds": [1, 2]},
    rotations={"format": MATRIX, "values": [1, 2]},
    max_gap=1,
    positions=[3],
    method=2,
).SerializeToString()


@settings(max_examples=2000)
@given(st.integers(0, len(VALID)), st.integers(0, 9), st.binary(max_size=4), st.booleans())
def test_damaged_bytes_are_read_as_protobuf_reads_them(at, dropped, inserted, twice):
    data = VALID[:at] + inserted + VALID[at + dropped :] + VALID * twice
    try:
        expected = series_pb2.InterpolateRequest.FromString(data)
    except DecodeError:
        with pytest.raises(DecodeError):
            decode(series_pb2.InterpolateRequest, data)
        return
    found = series_pb2.InterpolateRequest.FromString(
        encode(decode(series_pb2.InterpolateRequest, data))
    )
    for message in (found, expected):
        message.DiscardUnknownFields()
    assert found.SerializeToString() == expected.SerializeToString()


def test_a_plain_stub_gets_defaults(server):
    reply = server.stub().Project(
        projection_pb2.ProjectRequest(matrices={"format": MATRIX, "values": 2 * rz(30).ravel()})
    )
    close(reply.rotation.values, rz(30).ravel())
    assert (reply.rotation.format.dimension, list(reply.status)) == (3, [common_pb2.STATUS_OK])
    points = np.eye(3).ravel()
    assert (
        len(server.stub().Align(alignment_pb2.AlignRequest(source=points, target=points)).rmsd) == 1
    )


@pytest.mark.parametrize(
    ("fields", "field", "cause", "index"),
    [
        ({}, "matrices", "format is not stated", None),
        ({"matrices": {"format": {"kind": 99}}}, "matrices", "kind 99 is unknown", None),
        ({"matrices": {"format": MATRIX | {"dimension": 65}}}, "matrices", "from 2 to 64", None),
        (
            {"matrices": {"format": MATRIX, "values": [1] * 10}},
            "matrices",
            "not a multiple of the 9",
            None,
        ),
        ({"matrices": {"format": MATRIX}, "method": 9}, "method", "9 is not a known value", None),
        (
            {"matrices": {"format": MATRIX}, "on_invalid": -1},
            "on_invalid",
            "not a known value",
            None,
        ),
        (
            {"matrices": {"format": MATRIX}, "output": {"kind": "KIND_EULER"}},
            "output",
            "Euler axes",
            None,
        ),
        ({"matrices": {"format": MATRIX, "values": [1] * 17 + [np.nan]}}, "matrices", "NaN", 1),
    ],
)
def test_refusals_are_structured(server, fields, field, cause, index):
    with pytest.raises(grpc.RpcError) as refusal:
        server.stub().Project(projection_pb2.ProjectRequest(**fields))
    assert refusal.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    error = common_pb2.Error.FromString(
        dict(refusal.value.trailing_metadata())["rotamend-error-bin"]
    )
    assert error.message == refusal.value.details()
    assert error.invalid_input.field == field
    assert cause in error.invalid_input.cause
    assert (error.invalid_input.index if error.invalid_input.HasField("index") else None) == index
