"""Wrong edges, and the nodes that are left in doubt."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend import Status
from tests import graphs
from tests.graphs import Edges
from tests.support import close, same_bits

TRUTH = Rotation.random(200, 0)
ELSEWHERE = Rotation.from_rotvec([0, 1.5, 0])


def clique(nodes):
    return Edges.measuring(TRUTH, list(itertools.combinations(nodes, 2)), 0.005, nodes[0])


def links(ends, wrong=False):
    """Wrong ones agree with each other."""
    ends = np.array(ends)
    heads = ELSEWHERE * TRUTH[ends[:, 1]] if wrong else TRUTH[ends[:, 1]]
    noise = Rotation.from_rotvec(np.random.default_rng(1).normal(0, 0.005, (len(ends), 3)))
    return Edges(ends, (TRUTH[ends[:, 0]].inv() * heads * noise).as_quat())


def doubted(found):
    return found.nodes[found.status != Status.OK].tolist()


@pytest.mark.sweep
@pytest.mark.parametrize("name", graphs.TRAJECTORIES)
def test_trusted_odometry_survives_many_wrong_closures(local, name):
    errors, _ = graphs.trial(local, name, 0.4, 5, trusts_odometry=True)
    assert errors.mean() < (2.5 if name == "torus3D" else 1)


@pytest.mark.sweep
@pytest.mark.parametrize("name", [*graphs.TRAJECTORIES, "lu_sphinx"])
def test_with_nothing_trusted_a_node_is_right_or_flagged(local, name):
    errors, is_ok = graphs.trial(local, name, 0.1, 5, trusts_odometry=False)
    assert errors[is_ok].mean() < 1
    assert errors[is_ok].max() < graphs.THRESHOLDS[name]
    assert is_ok.mean() > 0.5


@pytest.mark.parametrize("name", graphs.TRAJECTORIES)
def test_a_sound_graph_loses_no_edge(local, name):
    edges = graphs.public(name)
    found = edges.reconciled(local, graphs.THRESHOLDS[name], trusted=edges.is_odometry)
    assert found.inliers.all()
    assert not doubted(found)


def test_a_real_graph_of_cameras_meets_its_reference(client):
    found = graphs.public("lu_sphinx").reconciled(client, 5)
    assert graphs.errors(found.rotation, graphs.sphinx_reference()).mean() < 0.4
    assert found.certified
    assert not doubted(found)
    assert (found.inliers == (found.residual <= np.radians(5))).all()


@pytest.mark.parametrize("name", ["parking-garage", "intel", "kitti_00"])
def test_runs_of_wrong_closures_do_not_bend_trusted_odometry(local, name):
    best = graphs.public(name).reconciled(local).rotation
    edges, is_wrong = graphs.public(name).aliased(best, groups=4, seed=0)
    found = edges.reconciled(local, 10, trusted=edges.is_odometry)
    assert (found.inliers == ~is_wrong).all()
    close(found.rotation, best, 1e-9)


def test_the_order_of_the_edges_does_not_matter(local):
    edges = graphs.trajectory(400)[1].spoilt(0.3, 0)[0]
    order = np.random.default_rng(0).permutation(len(edges.ends))
    found = edges.reconciled(local, 5)
    same_bits(edges.reconciled(local, 5).rotation, found.rotation)
    shuffled = edges[order].reconciled(local, 5)
    assert (shuffled.inliers == found.inliers[order]).all()
    assert doubted(shuffled) == doubted(found)


def test_what_hangs_on_one_edge_is_in_doubt_unless_that_is_trusted(client):
    edges = clique(range(1, 7)) + clique(range(7, 11)) + links([[0, 1], [6, 7]])
    assert doubted(edges.reconciled(client, 5)) == [0, 7, 8, 9, 10]
    assert doubted((edges + edges[-1:]).reconciled(client, 5)) == [0, 7, 8, 9, 10]
    assert doubted(edges.reconciled(client, 5, trusted=np.arange(23) == 22)) == [0]


@pytest.mark.parametrize(("right", "wrong"), [(1, 1), (2, 2), (4, 3), (2, 1), (5, 2)])
def test_a_second_consensus_casts_doubt_if_it_is_nearly_as_large(local, right, wrong):
    edges = clique(range(10)) + clique(range(10, 18))
    edges += links([[k, 10 + k] for k in range(right)])
    edges += links([[9 - k, 17 - k] for k in range(wrong)], wrong=True)
    found = edges.reconciled(local, 5)
    assert found.certified
    assert doubted(found) == (list(range(10, 18)) if 3 * wrong > 2 * right else [])
    assert (~found.inliers).sum() == wrong


def test_a_trusted_edge_is_kept_however_wrong_and_its_nodes_say_so(local):
    edges = clique(range(6)) + links([[1, 4]], wrong=True)
    found = edges.reconciled(local, 5, trusted=np.ones(16, bool))
    assert found.inliers.all()
    assert {1, 4} <= set(doubted(found))


def test_accumulated_error_beyond_the_threshold_is_removed_and_not_rejected(local):
    steps = np.column_stack([np.arange(199), np.arange(1, 200)])
    truth = Rotation.from_rotvec(np.outer(np.arange(200) / 30, [0, 0, 1]))
    biased = Rotation.from_rotvec(np.outer(np.arange(200) * (1 / 30 + 0.002), [0, 0, 1]))
    edges = Edges.measuring(biased, steps) + Edges.measuring(truth, [[0, 199]])
    for planar, trusted in itertools.product([False, True], [None, edges.is_odometry]):
        found = edges.reconciled(local, 3, planar, trusted=trusted)
        assert found.inliers.all()
        assert not doubted(found)
        assert graphs.errors(found.rotation, truth.as_quat()).max() < 0.1


def test_a_long_loop_does_not_hide_a_wrong_closure(local):
    edges = links([[k, k + 1] for k in range(99)]) + links([[0, 99]], wrong=True)
    assert edges.reconciled(local).residual.max() < np.radians(1)
    found = edges.reconciled(local, 3)
    assert found.inliers.tolist() == [True] * 99 + [False]
    assert len(doubted(found)) == 99


@pytest.mark.parametrize("seed", [21, 22, 62, 98, 280])
def test_wrong_edges_that_cancel_by_luck_confirm_nothing(local, seed):
    generator = np.random.default_rng(seed)
    closures = [generator.choice(100, 2, replace=False) for _ in range(12)]
    ends, truth = (
        np.array([*itertools.pairwise(range(100)), *closures]),
        Rotation.random(100, generator),
    )
    noise = Rotation.from_rotvec(generator.normal(size=(len(ends), 3)) * 0.3, degrees=True)
    turns = (truth[ends[:, 0]].inv() * truth[ends[:, 1]] * noise).as_quat()
    is_wrong = generator.random(len(ends)) < 0.1
    turns[is_wrong] = Rotation.random(is_wrong.sum(), generator).as_quat()
    found = Edges(ends, turns).reconciled(local, 3)
    frames, is_ok = Rotation.from_quat(found.rotation) * truth.inv(), found.status == Status.OK
    apart = (frames * frames[is_ok.argmax()].inv()).magnitude()
    assert np.degrees(apart[is_ok]).max(initial=0) < 10


def test_a_trusted_edge_that_gives_way_holds_nothing_together(local):
    turns = np.outer([0, 0, 0, 0, 0, 3], [1, 0, 0])
    found = local.reconcile(
        [[k, (k + 1) % 6] for k in range(6)],
        turns,
        format="rotvec",
        weights=[1e4, 1e4, 1, 1e4, 1e4, 1e4],
        trusted=np.arange(6) < 5,
        inlier_threshold=0.1,
    )
    assert {3, 4, 5} <= set(doubted(found))


@pytest.mark.parametrize("seed", [27, 42])
def test_aliasing_that_noisy_odometry_could_absorb_is_not_ok(local, seed):
    generator = np.random.default_rng(seed)
    truth = Rotation.random(100, generator)
    loops = [generator.choice(100, 2, replace=False) for _ in range(14)]
    edges = graphs.Edges.measuring(truth, [(k, k + 1) for k in range(99)] + loops, 0.05, seed)
    edges = edges.aliased(truth.as_quat(), 4, seed)[0]
    found = edges.reconciled(local, 12, trusted=edges.is_odometry)
    errors = graphs.errors(found.rotation, truth.as_quat())
    assert errors.max() > 30 > errors[found.ok].max(initial=0)


def test_a_closure_that_drift_could_explain_leaves_the_ends_in_doubt(local):
    truth, nodes = Rotation.random(400, np.random.default_rng(0)), np.arange(400)
    ends = np.vstack([np.column_stack([nodes[:-1], nodes[1:]]), [[0, 399]]])
    edges = Edges.measuring(truth, ends, 0.001, 0)
    turns = edges.turns.copy()
    turns[-1] = (Rotation.from_quat(turns[-1]) * Rotation.from_rotvec([0.7, 0, 0])).as_quat()
    found = replace(edges, turns=turns).reconciled(local, 5, trusted=edges.is_odometry)
    assert found.ok[[0, 200, 399]].tolist() == [False, True, False]
