"""The rows of the catalogue for alignment and averaging."""

import numpy as np
from scipy.spatial.transform import Rotation

from .rows import ITEMS, Q, Row, call, normal, point_sets, scipy_peer
from .workloads import numpy_alignment, numpy_projection


def _numpy_fit(source, target):
    return {"NumPy": lambda: numpy_alignment(source, target)[0]}


def _numpy_wahba(source, target):
    rotations = numpy_projection(target.transpose(0, 2, 1) @ source)
    misses = target - source @ rotations.transpose(0, 2, 1)
    return rotations, np.sqrt(np.einsum("kij,kij->k", misses, misses) / source.shape[1])


def _numpy_all_pairs(shapes):
    count, points, _ = shapes.shape
    rows = (shapes - shapes.mean(axis=1, keepdims=True)).transpose(0, 2, 1).reshape(-1, points)
    crosses = (rows @ rows.T).reshape(count, 3, count, 3).transpose(0, 2, 1, 3)
    values = np.linalg.svd(crosses, compute_uv=False)
    values[..., 2] *= np.sign(np.linalg.det(crosses))
    squares = np.sum(rows.reshape(count, -1) ** 2, axis=1)
    return np.sqrt(np.abs(squares + squares[:, None] - 2 * values.sum(axis=2)) / points)


def _all_pairs(name, shape, count=300):
    shapes = (shape + 0.1 * normal(count, *shape.shape, seed=1)) @ Rotation.random(
        count, 0
    ).as_matrix()
    ours = call("align", shapes[:, None], shapes, result="rmsd")
    # The peer's formula cancels, and leaves the diagonal only half of its digits.
    apart = ~np.eye(count, dtype=bool)
    peer = {"NumPy": lambda: _numpy_all_pairs(shapes)[apart]}
    return Row(name, lambda client: ours(client)[apart], peer)


def estimators():
    source, target = point_sets(2000, 100)
    is_wrong = np.random.default_rng(2).permuted(np.tile(np.arange(100) < 30, (2000, 1)), axis=1)
    spoilt = np.where(is_wrong[..., None], 1 + normal(2000, 100, 3, seed=3), target)
    ours = call("align", source, spoilt, inlier_threshold=0.05)
    plain = {"NumPy, a plain fit": _numpy_fit(source, spoilt)["NumPy"]}
    yield Row("robust `align`, 2,000 sets of 100 points, 30% wrong", ours, plain, 0.15, False)
    ours = call("align", source, target - 1, model="rotation")
    peer = {"NumPy": lambda vectors=target - 1: _numpy_wahba(source, vectors)[0]}
    yield Row('`align` with `model="rotation"`, 2,000 sets of 100', ours, peer, 4)
    large = point_sets(1, 1_000_000)
    yield Row("`align` of a million points", call("align", *large), _numpy_fit(*large), 4)
    yield _all_pairs("RMSD of all pairs of 300 shapes of 200 points", normal(200, 3))

    cloud = Rotation.from_rotvec(0.2 * normal(ITEMS, 3)).as_quat()
    mean = {"SciPy, chordal": lambda: Rotation.from_quat(cloud).mean().as_quat(canonical=True)}
    for method, wanted in {"chordal": 2, "geodesic": 0.7, "median": 0.25}.items():
        ours = call("average", cloud, method=method, **Q)
        yield Row(f"`average` of 100,000, `{method}`", ours, mean, wanted, method == "chordal")


def alignment():
    p, q = point_sets(ITEMS, 16)
    numpy, plain = _numpy_fit(p, q), call("align", p, q)
    yield Row("align, `similarity`", call("align", p, q, model="similarity"), numpy)
    for model in ("rotation", "yaw"):
        yield Row(f"align, `{model}`", call("align", p, q, model=model), numpy, 1, False)
    yield Row("align with weights", call("align", p, q, weights=np.full((ITEMS, 16), 2)), numpy)
    ours = call("align", p, q, covariance=True)
    yield Row("align with `covariance`", ours, {"our call without": plain}, 0.7)
    ours = call("align", *point_sets(ITEMS, 16, 2))
    yield Row("align in 2-D", ours, {"our call in 3-D": plain}, 1, False)
    many = point_sets(10_000, 100)
    yield Row("align 10,000 sets of 100 points", call("align", *many), _numpy_fit(*many))
    ours = call("align", *many, inlier_threshold=0.1)
    yield Row("the same, with `inlier_threshold`", ours, _numpy_fit(*many), None)

    groups = Rotation.from_rotvec(0.2 * normal(ITEMS, 3)).as_quat().reshape(-1, 10, 4)
    mean = scipy_peer(lambda: Rotation.from_quat(groups).mean(axis=1).as_quat(canonical=True))
    yield Row("average 10,000 groups of 10", call("average", groups, **Q), mean)
