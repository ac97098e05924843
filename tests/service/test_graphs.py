"""What Reconcile refuses."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend import DeadlineError, InvalidInputError, LimitError
from tests import graphs
from tests.servers import Server
from tests.support import random_rotations

ENDS, TURNS = [[0, 1], [1, 2], [2, 0]], random_rotations(3)


def tangle(count):
    """Small, but with random edges, so that its factor is nearly dense."""
    ends = np.random.default_rng(0).integers(0, count, (3 * count, 2))
    return graphs.Edges.measuring(Rotation.random(count, 0), ends[ends[:, 0] != ends[:, 1]], 0.01)


@pytest.mark.parametrize(
    ("changes", "field", "reason", "index"),
    [
        ({"edges": [[0, 1], [1, 1], [2, 2]]}, "edges", "self_loop", (1,)),
        ({"edges": [[0, 1], [1, 2], [2, 0.5]]}, "edges", "wrong_type", (2,)),
        ({"edges": [[0, 1], [np.nan, 2], [2, 0]]}, "edges", "wrong_type", (1,)),
        ({"edges": [[0, 2**64], [1, 2], [2, 0]]}, "edges", "wrong_type", (0,)),
        ({"edges": np.array([[0, 1], [1, 2**63], [2, 0]], np.uint64)}, "edges", "wrong_type", (1,)),
        ({"edges": [["a", "b"]] * 3}, "edges", "wrong_type", None),
        ({"edges": np.transpose(ENDS)}, "edges", "wrong_shape", None),
        ({"edges": ENDS[:2]}, "rotations", "length_mismatch", None),
        ({"rotations": TURNS * [[[1]], [[1]], [[np.nan]]]}, "rotations", "not_finite", (2,)),
        ({"rotations": random_rotations(3, 5)}, "rotations", "unsupported_dimension", None),
        ({"weights": [1, -1, 1]}, "weights", "negative_weight", (1,)),
        ({"weights": [1, 1, np.inf]}, "weights", "not_finite", (2,)),
        ({"weights": [1e308, 1, 1]}, "weights", "out_of_range", (0,)),
        ({"weights": [0, 0, 0]}, "weights", "no_weight", None),
        ({"trusted": [0, 1, 2]}, "trusted", "wrong_type", None),
        ({"trusted": [True]}, "trusted", "length_mismatch", None),
        ({"inlier_threshold": 0}, "inlier_threshold", "bad_option", None),
        ({"output": "pose"}, "output", "bad_format", None),
    ],
)
def test_invalid_input_is_named(client, changes, field, reason, index):
    with pytest.raises(InvalidInputError) as caught:
        client.reconcile(**{"edges": ENDS, "rotations": TURNS} | changes)
    assert (caught.value.field, caught.value.reason, caught.value.index) == (field, reason, index)


@pytest.mark.parametrize("limit", [{"max_work": 10**9}, {"max_bytes_in_flight": 150 * 2**20}])
def test_fill_in_counts_against_the_limits_and_size_alone_does_not(limit):
    with Server(max_message_bytes=2**24, **limit) as server, server.client() as client:
        for _ in range(3):
            with pytest.raises(LimitError) as caught:
                tangle(5000).reconciled(client)
            assert caught.value.setting in limit
        assert graphs.trajectory(12_000)[1].reconciled(client).certified


def test_a_factorisation_that_would_pass_the_deadline_is_not_begun(client):
    with pytest.raises(DeadlineError):
        tangle(8000).reconciled(client, timeout=3)


def test_a_caller_in_process_is_spared_what_the_machine_cannot_hold(local, monkeypatch):
    monkeypatch.setattr("rotamend_server.machine.memory", lambda: 10**8)
    with pytest.raises(LimitError, match="max_bytes_in_flight"):
        tangle(5000).reconciled(local)
