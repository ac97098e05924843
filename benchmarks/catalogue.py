"""A row for every operation, method and common format, beside the libraries that do the same."""

import functools
from functools import partial

import numpy as np
import scipy.linalg
from scipy.spatial.transform import RigidTransform, Rotation, RotationSpline, Slerp
from scipy.stats import special_ortho_group

import rotamend
from tests.support import poses, random_rotations, transposed

from .estimators import alignment, estimators
from .rows import ITEMS, Q, Row, call, normal, point_sets, scipy_peer
from .workloads import drifted, keys_and_queries, numpy_alignment, numpy_projection

# Larger matrices come in smaller batches, of about as many numbers.
BATCHES = {2: ITEMS, 4: 50_000, 16: 3000, 64: 200}
EULER = rotamend.Euler("zyx", intrinsic=True)


@functools.cache
def _turns(n, seed=0):
    return random_rotations(BATCHES.get(n, ITEMS), n, seed)


def _by_scipy(matrices):
    return Rotation.from_matrix(matrices).as_matrix()


def _numpy_inspection(m):
    np.linalg.det(m)
    return np.linalg.norm(transposed(m) @ m - np.eye(m.shape[-1]), axis=(1, 2))


def projection():
    m, near = normal(ITEMS, 3, 3), drifted(ITEMS)
    numpy, scipy_ = {"NumPy": partial(numpy_projection, m)}, {"SciPy": partial(_by_scipy, near)}
    for method, wanted in {"svd": 18, "polar": 12, "quaternion": 12}.items():
        yield Row(f"project, `{method}`", call("project", m, method=method), numpy, wanted)
    plain = {"our call without": call("project", m)}
    yield Row("project with `stretch`", call("project", m, stretch=True), plain, 0.7)
    for method in ("closest", "gram_schmidt", "bjorck"):
        ours = call("repair", near, method=method)
        yield Row(f"repair, `{method}`", ours, scipy_, 80, method != "gram_schmidt")
    whole = poses(near, normal(ITEMS, 3))
    for rows in (3, 4):
        for method in ("project", "repair"):
            ours = call(method, whole[:, :rows].copy(), format="pose")
            yield Row(f"{method}, {rows}×4 poses", lambda c, f=ours: f(c)[:, :3, :3], scipy_, 80)
    inspection = {"NumPy": partial(_numpy_inspection, near)}
    yield Row("inspect", call("inspect", near, result="drift"), inspection)


def _formats():
    turns = Rotation.random(ITEMS, 0)
    ways = {
        "matrix": ("matrix", Rotation.from_matrix, Rotation.as_matrix),
        "quaternion": ("quat_xyzw", Rotation.from_quat, partial(Rotation.as_quat, canonical=True)),
        "wxyz": (
            "quat_wxyz",
            partial(Rotation.from_quat, scalar_first=True),
            partial(Rotation.as_quat, canonical=True, scalar_first=True),
        ),
        "rotation vector": ("rotvec", Rotation.from_rotvec, Rotation.as_rotvec),
        "MRP": ("mrp", Rotation.from_mrp, Rotation.as_mrp),
        "Euler": (EULER, partial(Rotation.from_euler, "ZYX"), lambda r: r.as_euler("ZYX")),
    }
    return {name: (form, read, write, write(turns)) for name, (form, read, write) in ways.items()}


def conversion():
    ways = _formats()
    others = [name for name in ways if name != "quaternion"]
    pairs = [*((each, "quaternion") for each in others), *(("quaternion", each) for each in others)]
    for a, b in [*pairs, ("matrix", "Euler"), ("Euler", "matrix"), ("rotation vector", "matrix")]:
        (given, read, _, values), (wanted, _, write, _) = ways[a], ways[b]
        ours = call("convert", values, format=given, output=wanted)
        yield Row(f"{a} → {b}", ours, {"SciPy": lambda r=read, w=write, v=values: w(r(v))})
    q = ways["quaternion"][3]
    inverse = {"SciPy": lambda: Rotation.from_quat(q).inv().as_quat(canonical=True)}
    yield Row("invert quaternions", call("convert", q, inverse=True, **Q), inverse)


def _by_scipy_compose(a, b):
    return (Rotation.from_quat(a) * Rotation.from_quat(b)).as_quat(canonical=True)


def _numpy_between(u, v):
    u, v = (each / np.linalg.norm(each, axis=1, keepdims=True) for each in (u, v))
    q = np.column_stack([np.cross(u, v), 1 + np.sum(u * v, axis=1)])
    return q / np.linalg.norm(q, axis=1, keepdims=True)


def algebra():
    a, b = (Rotation.random(ITEMS, seed).as_quat() for seed in (0, 1))
    (m, k), (u, v), read = (_turns(3), _turns(3, 1)), normal(2, ITEMS, 3), Rotation.from_quat
    p, q, t = poses(m, u), poses(k, v), np.random.default_rng(0).uniform(size=ITEMS)

    def slerp():
        step = (read(a).inv() * read(b)).as_rotvec() * t[:, None]
        return (read(a) * Rotation.from_rotvec(step)).as_quat()

    yield Row(
        "compose quaternions", call("compose", a, b, **Q), scipy_peer(_by_scipy_compose, a, b)
    )
    yield Row("compose matrices", call("compose", m, k), {"NumPy": lambda: m @ k})
    rigid = RigidTransform.from_matrix
    peers = {"NumPy": lambda: p @ q, "SciPy": lambda: (rigid(p) * rigid(q)).as_matrix()}
    yield Row("compose poses", call("compose", p, q, format="pose"), peers)
    apply = partial(call, "apply", result="vectors")
    yield Row("apply quaternions", apply(a, v, **Q), scipy_peer(lambda: read(a).apply(v)))
    yield Row("apply matrices", apply(m, v), {"NumPy": lambda: np.einsum("kij,kj->ki", m, v)})
    peers = {"NumPy": lambda: v @ m[0].T, "SciPy": lambda: Rotation.from_matrix(m[0]).apply(v)}
    yield Row("apply one matrix to many vectors", apply(m[0], v), peers)
    power = scipy_peer(lambda: (read(a) ** 0.3).as_quat(canonical=True))
    yield Row("power", call("power", a, 0.3, **Q), power)
    angle = scipy_peer(lambda: (read(a).inv() * read(b)).magnitude())
    yield Row("distance", call("distance", a, b, result="angle", **Q), angle)
    between = {"NumPy": partial(_numpy_between, u, v)}
    yield Row("between", call("between", u, v, output="quat_xyzw"), between)
    yield Row("slerp between pairs", call("slerp", a, b, t, **Q), scipy_peer(slerp))
    for name, write in (("matrix", Rotation.as_matrix), ("quat_xyzw", Rotation.as_quat)):
        peer = scipy_peer(lambda write=write: write(Rotation.random(ITEMS, 0)))
        yield Row(
            f"random, as `{name}`", call("random", ITEMS, seed=0, output=name), peer, 1, False
        )
    # SciPy has no such factors in 3-D, but finds the same numbers in these forms.
    for method, like in {
        "planes": Rotation.as_rotvec,
        "givens": lambda r: r.as_euler("ZYX"),
        "log": Rotation.as_rotvec,
        "cayley": Rotation.as_mrp,
    }.items():
        ours = call("decompose", m, method=method, result="status")
        peer = scipy_peer(lambda like=like: like(Rotation.from_matrix(m)))
        yield Row(f"decompose, `{method}`", ours, peer, 1, False)

    def swing_and_twist():
        whole = Rotation.from_matrix(m)
        twist = Rotation.from_quat(whole.as_quat() * [0, 0, 1, 1])
        return twist.as_rotvec(), (whole * twist.inv()).as_rotvec()

    ours = call("decompose", m, method="swing_twist", axis=[0, 0, 1], result="swing")
    yield Row("decompose, `swing_twist`", ours, scipy_peer(lambda: swing_and_twist()[1]))


def series():
    times, keys, at = keys_and_queries(ITEMS)
    spline = scipy_peer(lambda: RotationSpline(times, Rotation.from_quat(keys))(at).as_quat())
    for method in ("cubic", "spline"):
        ours = call("interpolate", times, keys, at, method=method, **Q)
        yield Row(f"interpolate, `{method}`", ours, spline, 1, method == "spline")
    path = Rotation.from_euler("ZYX", np.outer(np.arange(ITEMS), [0.01, 0, 0.02]) + 0.1).as_quat()
    peer = scipy_peer(lambda: np.unwrap(Rotation.from_quat(path).as_euler("ZYX"), axis=0))
    yield Row(
        "convert, `unwrap`", call("convert", path, output=EULER, unwrap=True, **Q), peer, 1, False
    )
    stamps, rates = np.arange(ITEMS) / 200, normal(ITEMS, 3)

    def by_doubling():
        """Products of ever longer runs, which is the quickest way in whole arrays."""
        turns = Rotation.from_rotvec(rates / 200)
        for power in range(17):
            turns[2**power :] = turns[: -(2**power)] * turns[2**power :]
        return turns.as_quat()

    for kind, samples in (("rate", rates), ("increment", rates / 200)):
        ours = call("integrate", stamps, samples, kind=kind, output="quat_xyzw")
        yield Row(f"integrate, `{kind}`", ours, scipy_peer(by_doubling), 1, False)


def _each(function, matrices):
    return np.array([function(each) for each in matrices])


def _in_dimension(n):
    count, turns, other = BATCHES[n], _turns(n), _turns(n, 1)
    m, near = normal(count, n, n), turns + 1e-3 / n * normal(count, n, n)
    numpy, size = partial(numpy_projection, m), f"{n}×{n}"
    yield Row(f"project {size}", call("project", m), {"NumPy": numpy}, 40 if n == 2 else 1)
    yield Row(f"project {size}, `polar`", call("project", m, method="polar"), {"NumPy": numpy})
    numpy = {"NumPy": partial(numpy_projection, near)}
    for method in ("closest", "gram_schmidt", "bjorck"):
        ours = call("repair", near, method=method)
        yield Row(f"repair {size}, `{method}`", ours, numpy, 1, method != "gram_schmidt")
    numpy = {"NumPy": partial(_numpy_inspection, near)}
    yield Row(f"inspect {size}", call("inspect", near, result="drift"), numpy)
    yield Row(f"compose {size}", call("compose", turns, other), {"NumPy": lambda: turns @ other})
    peer = scipy_peer(special_ortho_group.rvs, n, count, 0)
    yield Row(f"random {size}", call("random", count, dimension=n, seed=0), peer, 1, False)
    some = turns[: count // 50]
    peer = scipy_peer(_each, lambda each: scipy.linalg.schur(each)[1], some)
    ours = call("decompose", some, method="planes", result="basis")
    yield Row(f"decompose {size}, `planes`", ours, peer, 1, False)
    peer = scipy_peer(_each, partial(scipy.linalg.fractional_matrix_power, t=0.3), some)
    yield Row(f"power {size}", call("power", some, 0.3), peer)
    if n > 3:
        p, q = point_sets(count // 20, 4 * n, n)
        numpy = {"NumPy": lambda: numpy_alignment(p, q)[0]}
        yield Row(f"align in {n}-D", call("align", p, q), numpy)
    else:
        ours = call("decompose", turns, method="shears", result="status")
        numpy = {"NumPy": lambda: np.tan(np.arctan2(turns[:, 1, 0], turns[:, 0, 0]) / 2)}
        yield Row("decompose 2×2, `shears`", ours, numpy, 1, False)


def other_dimensions():
    for n in BATCHES:
        yield from _in_dimension(n)


def one_item():
    (m,), (a, b) = drifted(1), Rotation.random(2, 0).as_quat()
    (p,), (q,) = point_sets(1, 16)
    times, keys, _ = keys_and_queries(1)
    at = times[:2].mean()

    def kabsch():
        p_mean, q_mean = p.mean(axis=0), q.mean(axis=0)
        matrix = Rotation.align_vectors(q - q_mean, p - p_mean)[0].as_matrix()
        return matrix, q_mean - matrix @ p_mean

    yield Row("project one matrix", call("project", m), scipy_peer(_by_scipy, m))
    yield Row("align one set of 16 points", call("align", p, q), scipy_peer(lambda: kabsch()[0]))
    yield Row("compose one pair", call("compose", a, b, **Q), scipy_peer(_by_scipy_compose, a, b))
    for count in (2, 1000):
        known = times[:count], keys[:count]
        peer = scipy_peer(lambda t, k: Slerp(t, Rotation.from_quat(k))(at).as_quat(), *known)
        name = f"interpolate once, on {count:,} keys"
        yield Row(name, call("interpolate", *known, at, **Q), peer)


SECTIONS = [
    projection,
    conversion,
    algebra,
    alignment,
    estimators,
    series,
    other_dimensions,
    one_item,
]
