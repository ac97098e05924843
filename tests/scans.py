"""Matches between real scans, graphs of their registrations, and the way both are scored."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from tests.support import data

REAL_ROOMS = "3dmatch", "learned", "lowoverlap"


def paths(prefix):
    return sorted(data("scans").glob(f"{prefix}*.npz"))


def registered(client, path):
    """Whether the result is right, and whether it is OK."""
    scan = np.load(path)
    source, threshold = scan["source"].astype(float), float(scan["threshold"])
    fit = client.align(source, scan["target"].astype(float), inlier_threshold=threshold)
    if "ref_pose" not in scan:
        return False, bool(fit.ok)
    angle = Rotation.from_matrix(fit.rotation @ scan["ref_pose"][:3, :3].T).magnitude()
    moved = np.linalg.norm((fit.pose - scan["ref_pose"]) @ [*source.mean(axis=0), 1])
    is_right = np.degrees(angle) <= (5 if "street" in path.name else 15) and moved <= 3 * threshold
    return bool(is_right), bool(fit.ok)


@dataclass(frozen=True)
class Nodes:
    """Counts of those with a reference: all, the OK ones, and of those the right and the wrong."""

    total: int
    ok: int
    right: int
    wrong: int


def _errors(turns):
    """In degrees, from the mean of the densest group."""
    quaternions = turns.as_quat()
    are_near = np.abs(quaternions @ quaternions.T) >= np.cos(np.radians(15) / 2)
    return np.degrees(
        (turns * turns[are_near[are_near.sum(axis=1).argmax()]].mean().inv()).magnitude()
    )


def scored(graph, found, is_ok):
    has_truth, errors = np.isfinite(graph["ref_wxyz"]).all(axis=1), [np.empty(0)]
    for component in np.unique(found.component[is_ok & has_truth]):
        rows = is_ok & has_truth & (found.component == component)
        truth = Rotation.from_quat(graph["ref_wxyz"][rows], scalar_first=True)
        errors.append(_errors(truth * found.as_scipy()[rows].inv()))
    errors = np.concatenate(errors)
    return np.array([has_truth.sum(), len(errors), (errors <= 15).sum(), (errors > 30).sum()])


def reconciled(client, graph):
    options = {"format": "quat_wxyz", "inlier_threshold": np.radians(10)}
    return client.reconcile(graph["edges"], graph["wxyz"], **options)


def nodes_of(client, *families):
    graphs = [np.load(path) for family in families for path in paths(f"graph_{family}")]
    results = [(each, reconciled(client, each)) for each in graphs]
    return Nodes(*sum(scored(graph, found, found.ok) for graph, found in results).tolist())
