"""Minimum cuts, and the nodes that enough edge-disjoint paths join to a hub (Menger's theorem)."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow

from ..foundations.cancellation import checkpoint
from ..foundations.items import Flags, Integers
from .tuning import TUNING


def minimum_cut(size: int, arcs: Integers, capacities: Integers, most: int) -> tuple[int, Flags]:
    """Its capacity, and the nodes on the side of the source. No arc carries more than `most`.

    The source is node `size`, and the sink the one after it.
    """
    network = sparse.csr_array((capacities, (arcs[0], arcs[1])), (size + 2, size + 2))
    network.data = network.data.clip(max=most)
    network = network.astype(np.int32)
    found, is_reached = maximum_flow(network, size, size + 1), np.zeros(size + 2, np.bool_)
    is_reached[breadth_first_order(network - found.flow > 0, size, return_predecessors=False)] = (
        True
    )
    return int(found.flow_value), is_reached[:size]


def well_connected(ends: Integers, capacities: Integers, candidates: Flags, paths: int) -> Flags:
    """The candidates that so many paths join to the one with the most edges.

    Paths to any nodes that have passed do as well, so most nodes pass by their own edges.
    """
    size, arcs, capacities = len(candidates), np.hstack([ends, ends[::-1]]), np.tile(capacities, 2)
    degrees = np.bincount(arcs[0], capacities, size)
    is_open, has_passed = candidates & (degrees >= paths), np.zeros(size, np.bool_)
    # Trusted edges may join the whole component, and each step along them would cost a pass.
    parts = connected_components(
        sparse.csr_array((capacities >= paths, (arcs[0], arcs[1])), (size, size)) > 0
    )[1]
    new, cuts = is_open & (np.arange(size) == (degrees * is_open).argmax()), 0
    while cuts < TUNING.most_cuts:
        checkpoint()
        has_passed |= np.isin(parts, parts[new])
        if not (is_open := is_open & ~has_passed).any():
            break
        links = np.bincount(arcs[0], capacities * has_passed[arcs[1]], size)
        if not (new := is_open & (links >= paths)).any():
            node, sources = np.where(is_open, links, -1).argmax(), np.flatnonzero(has_passed)
            feeds = np.array([[*[size] * len(sources), node], [*sources, size + 1]])
            network = np.hstack([arcs, feeds]), np.append(capacities, [paths] * len(feeds[0]))
            flow, is_reached = minimum_cut(size, *network, paths)
            new[node], cuts = flow >= paths, cuts + 1
            is_open &= is_reached | (flow >= paths)
    return has_passed & candidates
