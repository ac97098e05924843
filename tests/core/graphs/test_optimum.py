"""The optimum and its proof, when all edges are kept."""

import itertools

import numpy as np
import pytest
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

from rotamend import Status
from tests import graphs
from tests.graphs import Edges
from tests.support import close, poses, rz, same_bits


def ring(count):
    return np.column_stack([np.arange(count), (np.arange(count) + 1) % count])


def knit(count, extra, noise, seed):
    """A chain with random further edges."""
    generator = np.random.default_rng(seed)
    more = [generator.choice(count, 2, replace=False) for _ in range(extra)]
    truth = Rotation.random(count, generator)
    return truth, Edges.measuring(truth, [*ring(count)[:-1], *more], noise, seed)


def local_minimum(edges, start, weights=1.0):
    """By SciPy, on the objective as it is written."""
    measured = Rotation.from_quat(edges.turns).as_matrix()

    def residuals(steps):
        found = (
            Rotation.from_rotvec(np.vstack([[0, 0, 0], steps.reshape(-1, 3)])) * start
        ).as_matrix()
        left = found[edges.ends[:, 1]] - found[edges.ends[:, 0]] @ measured
        return (np.sqrt(weights) * left.T).ravel()

    return 2 * least_squares(residuals, np.zeros(3 * len(start) - 3), ftol=1e-14, gtol=1e-14).cost


@pytest.mark.parametrize(
    ("name", "planar"), [(n, False) for n in graphs.NAMES] + [(n, True) for n in graphs.PLANAR]
)
def test_public_graphs_reach_their_known_optimum(local, name, planar):
    found = graphs.public(name).reconciled(local, planar=planar)
    assert found.certified
    assert found.cost == pytest.approx(graphs.expected(name)["optimal_cost"], rel=1e-8)
    assert np.degrees(found.residual.max()) == pytest.approx(
        graphs.expected(name)["edge_residual_deg"]["max"], rel=1e-4
    )
    # Madrid's optimum is bent by edges that are plainly wrong.
    assert (found.status == (Status.AMBIGUOUS if name == "madrid" else Status.OK)).all()


@pytest.mark.parametrize("planar", [False, True])
@pytest.mark.parametrize(("count", "drift"), [(3, 0.3), (50, 3.1), (2000, -2.0)])
def test_a_ring_shares_its_drift_evenly(client, count, drift, planar):
    steps = np.full(count, 2 * np.pi / count)
    steps[count // 2] += drift
    edges = Edges(ring(count), Rotation.from_rotvec(np.outer(steps, [0, 0, 1])).as_quat())
    found = edges.reconciled(client, planar=planar)
    assert found.certified
    close(found.residual, abs(drift) / count, 1e-12)
    assert found.cost == pytest.approx(8 * count * np.sin(drift / count / 2) ** 2, rel=1e-11)


@pytest.mark.parametrize("planar", [False, True])
def test_a_tie_between_two_optima_is_not_certified(local, planar):
    edges = Edges(ring(6), np.array([[0, 0, 1.0, 0]] + [[0, 0, 0, 1.0]] * 5))
    found = edges.reconciled(local, planar=planar)
    assert not found.certified
    assert (found.status == Status.NOT_CONVERGED).all()


def test_weights_count_as_the_objective_says(local):
    truth, edges = knit(8, 10, 0.2, 0)
    weights = np.random.default_rng(0).uniform(0.1, 9, len(edges.ends))
    found = edges.reconciled(local, weights=weights)
    assert found.cost == pytest.approx(local_minimum(edges, truth, weights), rel=1e-10)
    for scale in (1e-280, 1e280):
        close(edges.reconciled(local, weights=weights * scale).rotation, found.rotation, 1e-11)


@pytest.mark.sweep
def test_no_start_beats_what_is_certified(local):
    proofs = []
    for seed in range(12):
        edges = knit(6, 4, 1.0, seed)[1]
        found = edges.reconciled(local)
        proofs.append(found.certified)
        assert found.certified or (found.status == Status.NOT_CONVERGED).all()
        if found.certified:
            starts = (Rotation.random(6, np.random.default_rng(k)) for k in range(3))
            assert found.cost <= min(local_minimum(edges, each) for each in starts) * (1 + 1e-10)
    assert 3 < sum(proofs) < 12


def test_a_tree_that_leads_to_a_wrong_minimum_is_overcome(local):
    # The light edges reach every node first, and wind the ring once around.
    spokes = np.column_stack([np.zeros(11, int), np.arange(1, 12)])
    angles = np.concatenate([np.arange(1, 12) * np.pi / 6, np.zeros(12)])
    turns = Rotation.from_rotvec(np.outer(angles, [0, 0, 1])).as_quat()
    edges, weights = Edges(np.vstack([spokes, ring(12)]), turns), np.repeat([1e-6, 1], [11, 12])
    for planar in (False, True):
        found = edges.reconciled(local, planar=planar, weights=weights)
        assert found.certified
        assert found.residual[11:].max() < 1e-5


def test_exact_edges_give_the_truth_to_rounding(local):
    truth, edges = graphs.trajectory(3000, noise=0)
    found = edges.reconciled(local)
    assert found.certified
    close((Rotation.from_quat(found.rotation).inv() * truth[0].inv() * truth).magnitude(), 0, 1e-13)


def test_ids_directions_and_repeats_are_free(client):
    edges = knit(7, 6, 0.1, 1)[1]
    plain = edges.reconciled(client)
    ids = np.array([-(2**63), -5, 0, 3, 2**53 + 1, 2**53 + 2, 2**63 - 1])
    back = Edges(ids[edges.ends[:, ::-1]], edges.turns * [1, 1, 1, -1])
    found = (back[::-1] + Edges(ids[edges.ends], edges.turns)).reconciled(client)
    assert found.nodes.tolist() == ids.tolist()
    close(found.rotation, plain.rotation, 1e-11)
    assert found.cost == pytest.approx(2 * plain.cost)


@pytest.mark.parametrize("threshold", [None, 40])
def test_components_are_solved_apart(client, threshold):
    first, second = knit(5, 9, 0.05, 2)[1], knit(4, 9, 0.05, 3)[1]
    idle = Edges(np.array([[0, 1], [0, 50]]), first.turns[:2])
    edges = Edges(2 * first.ends + 1, first.turns) + Edges(2 * second.ends, second.turns) + idle
    found = edges.reconciled(client, threshold, weights=np.repeat([1e-30, 1e30, 0], [13, 12, 2]))
    assert found.component.tolist() == [0, 1, 0, 1, 0, 1, 0, 1, 1, 2]
    assert found.inliers.tolist() == [True] * 25 + [False] * 2
    assert found.certified
    same_bits(found.rotation[[0, 1, 9]], np.eye(4)[[3, 3, 3]])
    for component, alone in enumerate([second, first]):
        close(
            found.rotation[found.component == component], alone.reconciled(client).rotation, 1e-10
        )


def test_only_the_component_without_a_proof_is_marked(local):
    tie = Edges(ring(6) + 10, np.array([[0, 0, 1.0, 0]] + [[0, 0, 0, 1.0]] * 5))
    found = (knit(5, 4, 0.05, 0)[1] + tie).reconciled(local)
    assert found.status.tolist() == [Status.OK] * 5 + [Status.NOT_CONVERGED] * 6


def test_a_wrong_edge_casts_doubt_unless_it_weighs_nothing(local):
    edges = Edges.measuring(Rotation.random(8, 0), list(itertools.combinations(range(8), 2)))
    edges.turns[9] = (
        Rotation.from_quat(edges.turns[9]) * Rotation.from_rotvec([2, 0, 0])
    ).as_quat()
    found = edges.reconciled(local)
    assert found.certified
    assert (found.status == Status.AMBIGUOUS).all()
    weights = np.where(np.arange(28) == 9, 1e-3, 1)
    assert (edges.reconciled(local, weights=weights).status == Status.OK).all()


def test_poses_give_matrices_and_other_formats_themselves(client):
    found = client.reconcile([[7, 3]], poses(rz([30]), [1, 2, 3]), format="pose")
    close(found.rotation, rz([0, -30]))
    close(client.reconcile([3, 7], rz(30)[:2, :2]).rotation, rz([0, 30])[:, :2, :2])
    close(client.reconcile([[3.0, 7.0]], Rotation.from_matrix(rz([30]))).rotation, rz([0, 30]))
    assert "certified=True" in repr(found)
    assert client.reconcile([], []).rotation.shape == (0, 3, 3)


@pytest.mark.parametrize("light", [1e-8, 1e-20, 1e-24, 1e-28, 1e-32, 1e-200])
def test_a_node_on_light_edges_is_right_or_not_certified(local, light):
    ends, weights = [[0, 1], [0, 2], [0, 2]], [1, light, light]
    found = local.reconcile(ends, [0, 0, -1], weights=weights, format="angle")
    assert found.certified == (abs(found.rotation[2] + 0.5) < 1e-6)
