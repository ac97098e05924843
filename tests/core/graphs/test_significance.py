"""Edges that agree by chance, or because two places look alike."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import maximum_flow
from scipy.spatial.transform import Rotation

from rotamend_server.core.graphs.connectivity import well_connected
from tests import graphs, scans


@pytest.mark.parametrize("seed", range(4))
def test_no_node_of_pure_noise_is_ok(client, seed):
    rng = np.random.default_rng(seed)
    edges = [rng.choice(100, 2, replace=False) for _ in range(500)]
    found = client.reconcile(edges, Rotation.random(500, rng=rng), inlier_threshold=0.1)
    assert not found.ok.any()
    assert found.diagnosis == "too_few_inliers"


def test_few_ok_nodes_of_real_rooms_are_wrong(local):
    nodes = scans.nodes_of(local, *scans.REAL_ROOMS)
    assert nodes.wrong < 0.03 * nodes.ok
    assert nodes.right >= 340


@pytest.mark.parametrize("seed", range(10))
def test_the_nodes_with_enough_paths_are_those_of_a_flow_to_each(seed):
    rng, size, paths = np.random.default_rng(seed), 30, 4
    ends = np.transpose([rng.choice(15, 2, replace=False) + 15 * (k % 2) for k in range(90)])
    ends[1, : seed % 6] = (ends[1, : seed % 6] + 15) % size
    capacities = np.where(rng.random(90) < 0.05, paths, 1)
    network = sparse.csr_array((capacities, tuple(ends)), (size, size))
    network = (network + network.T).astype(np.int32)
    hub = network.sum(axis=1).argmax()
    expected = [k == hub or maximum_flow(network, hub, k).flow_value >= paths for k in range(size)]
    assert well_connected(ends, capacities, np.ones(size, bool), paths).tolist() == expected


@pytest.mark.parametrize("degrees", [0.8, 0.3, 1e-4])
@pytest.mark.parametrize("wrong", [0, 0.1])
def test_a_threshold_within_the_noise_is_named(client, degrees, wrong):
    """The noise turns an edge by 0.9° in the median."""
    found = graphs.trajectory(600)[1].spoilt(wrong, 0)[0].reconciled(client, degrees)
    assert (found.diagnosis, found.ok.any()) == ("threshold_too_tight", False)
    assert (found.inliers == (found.residual <= np.radians(degrees))).all()


def test_a_threshold_beyond_the_noise_is_not(local):
    found = graphs.trajectory(600)[1].reconciled(local, 2.2)
    assert (found.diagnosis, found.ok.mean() > 0.9) == ("", True)


@pytest.mark.parametrize("sigmas", [2, 3])
def test_a_tight_threshold_that_leaves_enough_cycles_costs_no_status(local, sigmas):
    rng, truth = np.random.default_rng(0), Rotation.random(30, 0)
    edges = graphs.Edges.measuring(truth, [rng.choice(30, 2, False) for _ in range(180)], 0.01)
    found = edges.reconciled(local, np.degrees(0.01 * sigmas))
    assert (found.diagnosis, found.ok.all()) == ("", True)


def test_only_the_noisy_component_is_in_doubt(local):
    noisy, exact = graphs.trajectory(300)[1], graphs.trajectory(300, noise=1e-4)[1]
    found = (noisy + replace(exact, ends=exact.ends + 300)).reconciled(local, 0.5)
    assert not found.ok[:300].any()
    assert found.ok[300:].mean() > 0.9
