"""Point sets that broadcast against each other, and travel only once."""

import grpc
import numpy as np
import pytest

from rotamend import Client, InvalidInputError, Status
from rotamend._shared.transport import Policy, client_over
from rotamend.v1.alignment_pb2 import AlignRequest
from rotamend_server.service.embedded import InProcess
from tests.support import close, random_rotations, rz, same_bits

FIELDS = "rotation", "translation", "scale", "rmsd", "uncertainty", "status"


@pytest.fixture(autouse=True)
def share_even_few_rows(monkeypatch):
    monkeypatch.setattr("rotamend._groups._FEW_ROWS", 0)


def shapes_of(count, points, n=3):
    rng = np.random.default_rng(points)
    shapes = rng.normal(size=(points, n)) + 0.02 * rng.normal(size=(count, points, n))
    return shapes @ random_rotations(count, n)


def copied(*operands):
    return [each.copy() for each in np.broadcast_arrays(*operands)]


class Counting(InProcess):
    """An old server drops the fields that it does not know."""

    def __init__(self, piece_bytes=2**20, is_old=False):
        super().__init__(threads=1)
        self.policy = Policy(piece_bytes=piece_bytes, window=1, timeout=None)
        self.is_old, self.points = is_old, []

    def start(self, rpc, request, *arguments):
        self.points.append(len(request.parts["source"]) + len(request.parts["target"]))
        if self.is_old:
            known = {k: part for k, part in request.parts.items() if not k.endswith("_starts")}
            request = type(request)(request.message, known)
        return super().start(rpc, request, *arguments)


@pytest.mark.parametrize("points", [5, 70])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"model": "similarity", "covariance": True},
        {"model": "rotation", "normalize": True},
        {"model": "yaw"},
        {"inlier_threshold": 0.1},
    ],
)
def test_all_pairs_have_the_bits_of_copies(client, points, options):
    shapes, weights = shapes_of(7, points), np.arange(points) % 4 + 1.0
    # A mirror image, repeats and a wrong scale each get a second look.
    shapes[1, :, 0], shapes[2, 3:], shapes[3] = -shapes[1, :, 0], shapes[2, 2], 5 * shapes[3]
    for given in (None, weights):
        found = client.align(shapes[:, None], shapes, weights=given, **options)
        each = None if given is None else np.tile(given, (7, 7, 1))
        expected = client.align(*copied(shapes[:, None], shapes), weights=each, **options)
        for name in FIELDS:
            same_bits(getattr(found, name), getattr(expected, name))
        assert (found.diagnosis == expected.diagnosis).all()


@pytest.mark.parametrize("n", [2, 4])
def test_other_dimensions_broadcast_too(client, n):
    shapes = shapes_of(4, 12, n)
    same_bits(client.align(shapes[0], shapes).rmsd, client.align(*copied(shapes[0], shapes)).rmsd)


def test_each_shape_travels_once_on_each_side():
    shapes, transport = shapes_of(60, 200), Counting()
    found = client_over(Client, transport).align(shapes[:, None], shapes)
    assert transport.points == [2 * 60 * 200]
    close(found.rmsd, found.rmsd.T, 1e-14)


def test_a_long_batch_is_cut_and_each_piece_has_the_reference_once(local):
    shapes, transport = shapes_of(50, 40), Counting(piece_bytes=10_000)
    found = client_over(Client, transport).align(shapes, shapes[0])
    assert len(transport.points) > 3
    assert sum(transport.points) == 40 * (50 + len(transport.points))
    same_bits(found.rmsd, local.align(*copied(shapes, shapes[0])).rmsd)


def test_an_old_server_gets_copies(local):
    shapes, weights = shapes_of(5, 10), np.arange(1.0, 11)
    old = client_over(Client, Counting(piece_bytes=1, is_old=True))
    for given in ((shapes[:, None], shapes), (shapes, shapes[0]), (shapes, shapes[::-1])):
        same_bits(*(each.align(*given, weights=weights).rmsd for each in (old, local)))


def test_a_bad_shape_spoils_its_own_pairs(client):
    shapes = shapes_of(4, 6)
    spoilt = shapes.copy()
    spoilt[2, 3, 1] = np.nan
    found = client.align(shapes[:, None], spoilt, on_invalid="flag")
    assert ((found.status == Status.INVALID) == (np.arange(4) == 2)).all()
    with pytest.raises(InvalidInputError, match="its item 3") as caught:
        client.align(shapes[:, None], spoilt)
    assert (caught.value.field, caught.value.index) == ("target", (0, 2))
    for weights, reason in ((np.zeros(6), "no_weight"), (np.arange(6) - 1, "negative_weight")):
        with pytest.raises(InvalidInputError) as caught:
            client.align(shapes[:, None], shapes, weights=weights)
        assert caught.value.reason == reason


def test_problems_on_the_wire_may_overlap(server):
    source = np.random.default_rng(0).normal(size=(9, 3))
    points = {"source": source.ravel(), "target": (source @ rz(30).T).ravel()}
    windows = {"counts": [5, 4, 7], "source_starts": [0, 5, 1], "target_starts": [0, 5, 1]}
    reply = server.stub().Align(AlignRequest(**points, **windows))
    close(np.reshape(reply.rotation.values, (3, 3, 3)), [rz(30)] * 3, 1e-14)
    for change, blamed in (
        ({"source_starts": [0, 6, 1]}, "source_starts"),
        ({"target_starts": [0, 5]}, "target_starts"),
        ({"target_starts": []}, "counts"),
        ({"weight_starts": [0, 0, 0]}, "weight_starts"),
        ({"weights": [1] * 9}, "counts"),
        ({"source_rotations": {"values": [1]}}, "source_rotations"),
    ):
        with pytest.raises(grpc.RpcError) as caught:
            server.stub().Align(AlignRequest(**points, **windows | change))
        assert caught.value.code() == grpc.StatusCode.INVALID_ARGUMENT
        assert caught.value.details().startswith(blamed)
