"""Requests built from the schema, partly senseless, against a bounds-checked server."""

import random

import grpc
import numpy as np
import pytest

from rotamend import Status
from rotamend._shared.rpcs import METHODS
from rotamend._shared.wire import SERVICE, decode
from rotamend.v1 import common_pb2
from tests.servers import Server

EXTREMES = [
    0.0,
    -0.0,
    -1.0,
    5e-324,
    1e-300,
    1e-160,
    1e11,
    1e15,
    1e160,
    1e300,
    1.7e308,
    -1.7e308,
    np.inf,
    np.nan,
]
FORMATS = {
    "matrix": "KIND_MATRIX",
    "pose": "KIND_POSE_4X4",
    "quat_xyzw": "KIND_QUAT_XYZW",
    "quat_wxyz": "KIND_QUAT_WXYZ",
    "rotvec": "KIND_ROTVEC",
    "axis_angle": "KIND_AXIS_ANGLE",
    "log": "KIND_LOG",
    "angle": "KIND_ANGLE",
}
REFUSALS = {grpc.StatusCode.INVALID_ARGUMENT, grpc.StatusCode.RESOURCE_EXHAUSTED}


class Composer:
    """Fills each field by its type. Each choice goes astray with the chance `mischief`."""

    def __init__(self, local, seed, likes_poses=False, least=0):
        self.local, self.rng, self.likes_poses = local, random.Random(seed), likes_poses
        self.mischief = self.rng.choice([0, 0.03, 0.1, 0.4])
        self.n, self.count = (
            self.rng.choice([2, 3, 3, 3, 3, 4]),
            least + self.rng.choice([0, 1, 2, 3, 7, 8, 9, 17]),
        )
        self.unit = self.rng.choice(["seconds", "nanoseconds"])

    def astray(self):
        return self.rng.random() < self.mischief

    def items(self):
        return self.rng.choice([0, 1, 2, self.count + 1]) if self.astray() else self.count

    def spoil(self, values):
        values = np.array(values, float).ravel()
        if self.astray():
            with np.errstate(all="ignore"):
                values *= self.rng.choice(EXTREMES)
        while len(values) and self.rng.random() < self.mischief * 1.5:
            values[self.rng.randrange(len(values))] = self.rng.choice(EXTREMES)
        return values[: -1 if self.astray() and self.astray() else None].tolist()

    def format(self):
        names = {2: ["matrix", "angle", "log"], 3: list(FORMATS)[:-1]}.get(
            self.n, ["matrix", "log"]
        )
        name = "pose" if self.likes_poses and self.n == 3 else self.rng.choice(names)
        message = {"kind": FORMATS[name], "dimension": self.n}
        if self.astray():
            message = {
                "kind": self.rng.randrange(15),
                "dimension": self.rng.choice([0, 0, 0, 1, self.n, 2**32 - 1]),
            }
            if message["kind"] == common_pb2.KIND_EULER:
                message["euler"] = {
                    "axes": self.rng.choice(["zyx", "zxz", "", "é\n" * 9]),
                    "intrinsic": True,
                }
        return name, message

    def value(self, field):
        kind, name, rng = field.message_type and field.message_type.name, field.name, self.rng
        if kind == "Rotations":
            (output, message), count = self.format(), 1 if name == "initial" else self.items()
            drawn = self.local.random(
                count, dimension=self.n, seed=rng.randrange(99), output=output
            )
            return {"format": message, "values": self.spoil(drawn.rotation)}
        if kind == "Format":
            return self.format()[1]
        if kind == "Times":
            steps = [
                rng.choice([0, -1, 2**60]) if self.astray() else 1 for _ in range(self.items())
            ]
            times, unit = (
                np.cumsum(steps, dtype=np.int64),
                rng.choice(["seconds", "nanoseconds"]) if self.astray() else self.unit,
            )
            return {unit: self.spoil(times) if unit == "seconds" else times.tolist()}
        if kind:
            return self.fields(field.message_type)
        if name == "counts":
            first = rng.randint(0, self.count)
            return [
                first,
                2**32 - 1
                if self.astray()
                else self.items() - min(first, self.count)
                if self.count
                else 0,
            ]
        if name.endswith("_starts"):
            odd = [1, self.count, 2**32 - 1]
            return [rng.choice(odd) if self.astray() else 0 for _ in range(2 + self.astray())]
        if name.endswith("devices") or name in ("drop", "as_of"):
            odd = [-1, 2**63 - 1, -(2**63)]
            return [rng.choice(odd if self.astray() else [0, 1, 2]) for _ in range(self.items())]
        if name == "nanoseconds":
            return self.unit == name
        if name == "replay_of":
            return rng.choice([-1, 1, 2**63 - 1]) if self.astray() else 0
        if field.is_repeated and field.type == field.TYPE_BYTES:
            return [self.local.fuse([], [], [], world="enu").state] * self.items()
        if name == "edges":
            ids = [0, 1, -1, 2**63 - 1, -(2**63), 7, 8][: rng.randint(2, 7)]
            draw = (lambda: rng.choices(ids, k=2)) if self.astray() else lambda: rng.sample(ids, 2)
            return [each for _ in range(self.items()) for each in draw()]
        if field.enum_type:
            return (
                rng.choice([-1, 99])
                if self.astray() and self.astray()
                else rng.choice(field.enum_type.values).number
            )
        if field.is_repeated and field.type == field.TYPE_BOOL:
            return [rng.random() < 0.5 for _ in range(self.items())]
        if field.is_repeated:
            width = 1 if name in ("weights", "exponent", "fraction", "gnss_sigma") else self.n
            size = {"bias": 3, "mag_offset": 3, "mag_matrix": 9, "axis": 3, "symmetry_axis": 3}.get(
                name, self.items() * width
            )
            return self.spoil([rng.random() for _ in range(size)])
        if field.type == field.TYPE_DOUBLE:
            return rng.choice(EXTREMES) if self.astray() else rng.random()
        if field.type == field.TYPE_BOOL:
            return rng.random() < 0.3
        if field.type == field.TYPE_STRING:
            odd = ["", "ned", "flr", "fl", "flud", "İİİ", "é\n" * 99]
            return rng.choice(odd if self.astray() else ["flu", "frd", "rdf", "ruf"])
        if field.type == field.TYPE_BYTES:
            return b"RMIN\x01" + rng.randbytes(rng.choice([0, 79])) if self.astray() else b""
        return rng.choice([0, 1, 65, 2**32 - 1]) if self.astray() else self.n

    def fields(self, descriptor):
        optional = ("output", "counts", "weights", "positions", "initial", "bias")
        optional += ("source_rotations", "target_rotations", "world_axes", "body_axes")
        optional += ("mag_offset", "mag_matrix", "mag_uncertainty", "join")
        optional += ("axis", "symmetry", "symmetry_axis")
        optional += ("source_starts", "target_starts", "weight_starts")
        found = {}
        for field in descriptor.fields:
            spare = field.name in optional or (field.has_presence and not field.message_type)
            if self.rng.random() >= (0.5 if spare else self.mischief / 4):
                found[field.name] = self.value(field)
        if "counts" in found:
            found["counts"] = [abs(each) for each in found["counts"]]
        return found


@pytest.fixture(scope="module")
def checked():
    options = {"env": {"NUMBA_BOUNDSCHECK": "1"}, "metrics_listen": "127.0.0.1:0"}
    with Server(**options) as server, server.channel() as channel:
        yield server, channel


def assert_no_silent_nan(reply):
    status = reply.array("status") if "status" in reply.parts else np.ravel(reply.message.status)
    if "rotation" in reply.parts and len(status):
        finite = np.isfinite(reply.child("rotation").array("values").reshape(len(status), -1)).all(
            axis=1
        )
        assert (finite != np.isin(status, [Status.INVALID, Status.SKIPPED])).all()


@pytest.mark.sweep
@pytest.mark.xdist_group("bounds-checked")
@pytest.mark.parametrize("rpc", METHODS)
def test_no_request_breaks_the_server(checked, local, rpc):
    (server, channel), (request_type, reply_type), answered = checked, METHODS[rpc], 0
    path, streaming = f"/{SERVICE}/{rpc}", rpc.endswith("Stream")
    for seed in range(150 if "Calibrate" in rpc else 500):
        likes_poses = "Calibrate" in rpc and seed % 4 > 0
        composer = Composer(
            local,
            seed,
            likes_poses,
            least=20 * (rpc == "CalibrateMag" or (rpc == "Smooth" and seed % 2)),
        )
        request = request_type(**composer.fields(request_type.DESCRIPTOR))
        data = bytearray(request.SerializeToString())
        if data and composer.astray():
            data[composer.rng.randrange(len(data))] ^= 1 << composer.rng.randrange(8)
        try:
            if streaming:
                _, reply = channel.stream_stream(path)(iter([bytes(data)] * 2), timeout=60)
            else:
                reply = channel.unary_unary(path)(bytes(data), timeout=60)
        except grpc.RpcError as error:
            assert not streaming and error.code() in REFUSALS, (seed, server.events("failed")[-1:])  # noqa: PT017, PT018
        else:
            answered += 1
            parcel = decode(reply_type, reply)
            if not (streaming and parcel.message.HasField("error")):
                inner = "fusion" if rpc == "FleetStream" else "response"
                assert_no_silent_nan(parcel.child(inner) if streaming else parcel)
    assert answered >= 10
