"""A row for every operation, method and common format, beside the libraries that do the same.

A peer takes arrays and gives arrays, as we do. It need not check its input or give a status.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import scipy.linalg
from scipy.spatial.transform import RigidTransform, Rotation, RotationSpline, Slerp
from scipy.stats import special_ortho_group

import rotamend
from tests.support import poses, random_rotations, transposed

from .workloads import drifted, keys_and_queries, numpy_alignment, numpy_projection

ITEMS = 100_000
# Larger matrices come in smaller batches, of about as many numbers.
BATCHES = {2: ITEMS, 4: 50_000, 16: 3000, 64: 200}
EULER = rotamend.Euler("zyx", intrinsic=True)
Q = {"format": "quat_xyzw"}


@dataclass
class Row:
    """`ours` takes a client. A peer whose name starts with "our" does too.

    The best peer's time over ours should be `wanted`. If `agrees`, the answers are compared.
    """

    name: str
    ours: Callable
    peers: dict = field(default_factory=dict)
    wanted: float = 1
    agrees: bool = True


def _normal(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


@functools.cache
def _turns(n, seed=0):
    return random_rotations(BATCHES.get(n, ITEMS), n, seed)


def _call(method, /, *arguments, result="rotation", **options):
    return lambda client: getattr(getattr(client, method)(*arguments, **options), result)


def _by_scipy(matrices):
    return Rotation.from_matrix(matrices).as_matrix()


def _numpy_inspection(m):
    np.linalg.det(m)
    return np.linalg.norm(transposed(m) @ m - np.eye(m.shape[-1]), axis=(1, 2))


def projection():
    m, near = _normal(ITEMS, 3, 3), drifted(ITEMS)
    numpy, scipy_ = {"NumPy": partial(numpy_projection, m)}, {"SciPy": partial(_by_scipy, near)}
    for method, wanted in {"svd": 18, "polar": 12, "quaternion": 12}.items():
        yield Row(f"project, `{method}`", _call("project", m, method=method), numpy, wanted)
    plain = {"our call without": _call("project", m)}
    yield Row("project with `stretch`", _call("project", m, stretch=True), plain, 0.7)
    for method in ("closest", "gram_schmidt", "bjorck"):
        ours = _call("repair", near, method=method)
        yield Row(f"repair, `{method}`", ours, scipy_, 80, method != "gram_schmidt")
    whole = poses(near, _normal(ITEMS, 3))
    for rows in (3, 4):
        for method in ("project", "repair"):
            call = _call(method, whole[:, :rows].copy(), format="pose")
            yield Row(f"{method}, {rows}×4 poses", lambda c, f=call: f(c)[:, :3, :3], scipy_, 80)
    inspection = {"NumPy": partial(_numpy_inspection, near)}
    yield Row("inspect", _call("inspect", near, result="drift"), inspection)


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
        ours = _call("convert", values, format=given, output=wanted)
        yield Row(f"{a} → {b}", ours, {"SciPy": lambda r=read, w=write, v=values: w(r(v))})
    q = ways["quaternion"][3]
    inverse = {"SciPy": lambda: Rotation.from_quat(q).inv().as_quat(canonical=True)}
    yield Row("invert quaternions", _call("convert", q, inverse=True, **Q), inverse)


def _by_scipy_compose(a, b):
    return (Rotation.from_quat(a) * Rotation.from_quat(b)).as_quat(canonical=True)


def _numpy_between(u, v):
    u, v = (each / np.linalg.norm(each, axis=1, keepdims=True) for each in (u, v))
    q = np.column_stack([np.cross(u, v), 1 + np.sum(u * v, axis=1)])
    return q / np.linalg.norm(q, axis=1, keepdims=True)


def algebra():
    a, b = (Rotation.random(ITEMS, seed).as_quat() for seed in (0, 1))
    (m, k), (u, v), read = (_turns(3), _turns(3, 1)), _normal(2, ITEMS, 3), Rotation.from_quat
    p, q, t = poses(m, u), poses(k, v), np.random.default_rng(0).uniform(size=ITEMS)

    def slerp():
        step = (read(a).inv() * read(b)).as_rotvec() * t[:, None]
        return (read(a) * Rotation.from_rotvec(step)).as_quat()

    yield Row("compose quaternions", _call("compose", a, b, **Q), _scipy(_by_scipy_compose, a, b))
    yield Row("compose matrices", _call("compose", m, k), {"NumPy": lambda: m @ k})
    rigid = RigidTransform.from_matrix
    peers = {"NumPy": lambda: p @ q, "SciPy": lambda: (rigid(p) * rigid(q)).as_matrix()}
    yield Row("compose poses", _call("compose", p, q, format="pose"), peers)
    apply = partial(_call, "apply", result="vectors")
    yield Row("apply quaternions", apply(a, v, **Q), _scipy(lambda: read(a).apply(v)))
    yield Row("apply matrices", apply(m, v), {"NumPy": lambda: np.einsum("kij,kj->ki", m, v)})
    peers = {"NumPy": lambda: v @ m[0].T, "SciPy": lambda: Rotation.from_matrix(m[0]).apply(v)}
    yield Row("apply one matrix to many vectors", apply(m[0], v), peers)
    power = _scipy(lambda: (read(a) ** 0.3).as_quat(canonical=True))
    yield Row("power", _call("power", a, 0.3, **Q), power)
    angle = _scipy(lambda: (read(a).inv() * read(b)).magnitude())
    yield Row("distance", _call("distance", a, b, result="angle", **Q), angle)
    between = {"NumPy": partial(_numpy_between, u, v)}
    yield Row("between", _call("between", u, v, output="quat_xyzw"), between)
    yield Row("slerp between pairs", _call("slerp", a, b, t, **Q), _scipy(slerp))
    for name, write in (("matrix", Rotation.as_matrix), ("quat_xyzw", Rotation.as_quat)):
        peer = _scipy(lambda write=write: write(Rotation.random(ITEMS, 0)))
        yield Row(
            f"random, as `{name}`", _call("random", ITEMS, seed=0, output=name), peer, 1, False
        )
    # SciPy has no such factors in 3-D, but finds the same numbers in these forms.
    for method, like in {
        "planes": Rotation.as_rotvec,
        "givens": lambda r: r.as_euler("ZYX"),
        "log": Rotation.as_rotvec,
        "cayley": Rotation.as_mrp,
    }.items():
        ours = _call("decompose", m, method=method, result="status")
        peer = _scipy(lambda like=like: like(Rotation.from_matrix(m)))
        yield Row(f"decompose, `{method}`", ours, peer, 1, False)

    def swing_and_twist():
        whole = Rotation.from_matrix(m)
        twist = Rotation.from_quat(whole.as_quat() * [0, 0, 1, 1])
        return twist.as_rotvec(), (whole * twist.inv()).as_rotvec()

    ours = _call("decompose", m, method="swing_twist", axis=[0, 0, 1], result="swing")
    yield Row("decompose, `swing_twist`", ours, _scipy(lambda: swing_and_twist()[1]))


def _scipy(function, *arguments):
    return {"SciPy": partial(function, *arguments)}


def _points(count, points, n=3):
    source = _normal(count, points, n)
    turned = source @ random_rotations(count, n)
    return source, turned + 1 + 0.01 * _normal(count, points, n, seed=1)


def alignment():
    p, q = _points(ITEMS, 16)
    numpy, plain = {"NumPy": lambda: numpy_alignment(p, q)[0]}, _call("align", p, q)
    yield Row("align, `similarity`", _call("align", p, q, model="similarity"), numpy)
    for model in ("rotation", "yaw"):
        yield Row(f"align, `{model}`", _call("align", p, q, model=model), numpy, 1, False)
    yield Row("align with weights", _call("align", p, q, weights=np.full((ITEMS, 16), 2)), numpy)
    ours = _call("align", p, q, covariance=True)
    yield Row("align with `covariance`", ours, {"our call without": plain}, 0.7)
    ours = _call("align", *_points(ITEMS, 16, 2))
    yield Row("align in 2-D", ours, {"our call in 3-D": plain}, 1, False)
    many = _points(10_000, 100)
    numpy = {"NumPy": lambda: numpy_alignment(*many)[0]}
    yield Row("align 10,000 sets of 100 points", _call("align", *many), numpy)
    ours = _call("align", *many, inlier_threshold=0.1)
    yield Row("the same, with `inlier_threshold`", ours, numpy, None)

    cloud = Rotation.from_rotvec(0.2 * _normal(ITEMS, 3)).as_quat()
    mean = _scipy(lambda: Rotation.from_quat(cloud).mean().as_quat(canonical=True))
    yield Row("average, `chordal`", _call("average", cloud, **Q), mean, 2)
    for method in ("geodesic", "median"):
        ours = _call("average", cloud, method=method, **Q)
        yield Row(f"average, `{method}`", ours, {"SciPy, chordal": mean["SciPy"]}, None, False)
    groups = cloud.reshape(-1, 10, 4)
    mean = _scipy(lambda: Rotation.from_quat(groups).mean(axis=1).as_quat(canonical=True))
    yield Row("average 10,000 groups of 10", _call("average", groups, **Q), mean)


def series():
    times, keys, at = keys_and_queries(ITEMS)
    spline = _scipy(lambda: RotationSpline(times, Rotation.from_quat(keys))(at).as_quat())
    for method in ("cubic", "spline"):
        ours = _call("interpolate", times, keys, at, method=method, **Q)
        yield Row(f"interpolate, `{method}`", ours, spline, 1, method == "spline")
    path = Rotation.from_euler("ZYX", np.outer(np.arange(ITEMS), [0.01, 0, 0.02]) + 0.1).as_quat()
    peer = _scipy(lambda: np.unwrap(Rotation.from_quat(path).as_euler("ZYX"), axis=0))
    yield Row(
        "convert, `unwrap`", _call("convert", path, output=EULER, unwrap=True, **Q), peer, 1, False
    )
    stamps, rates = np.arange(ITEMS) / 200, _normal(ITEMS, 3)

    def by_doubling():
        """Products of ever longer runs, which is the quickest way in whole arrays."""
        turns = Rotation.from_rotvec(rates / 200)
        for power in range(17):
            turns[2**power :] = turns[: -(2**power)] * turns[2**power :]
        return turns.as_quat()

    for kind, samples in (("rate", rates), ("increment", rates / 200)):
        ours = _call("integrate", stamps, samples, kind=kind, output="quat_xyzw")
        yield Row(f"integrate, `{kind}`", ours, _scipy(by_doubling), 1, False)


def _each(function, matrices):
    return np.array([function(each) for each in matrices])


def _in_dimension(n):
    count, turns, other = BATCHES[n], _turns(n), _turns(n, 1)
    m, near = _normal(count, n, n), turns + 1e-3 / n * _normal(count, n, n)
    numpy, size = partial(numpy_projection, m), f"{n}×{n}"
    yield Row(f"project {size}", _call("project", m), {"NumPy": numpy}, 40 if n == 2 else 1)
    yield Row(f"project {size}, `polar`", _call("project", m, method="polar"), {"NumPy": numpy})
    numpy = {"NumPy": partial(numpy_projection, near)}
    for method in ("closest", "gram_schmidt", "bjorck"):
        ours = _call("repair", near, method=method)
        yield Row(f"repair {size}, `{method}`", ours, numpy, 1, method != "gram_schmidt")
    numpy = {"NumPy": partial(_numpy_inspection, near)}
    yield Row(f"inspect {size}", _call("inspect", near, result="drift"), numpy)
    yield Row(f"compose {size}", _call("compose", turns, other), {"NumPy": lambda: turns @ other})
    peer = _scipy(special_ortho_group.rvs, n, count, 0)
    yield Row(f"random {size}", _call("random", count, dimension=n, seed=0), peer, 1, False)
    some = turns[: count // 50]
    peer = _scipy(_each, lambda each: scipy.linalg.schur(each)[1], some)
    ours = _call("decompose", some, method="planes", result="basis")
    yield Row(f"decompose {size}, `planes`", ours, peer, 1, False)
    peer = _scipy(_each, partial(scipy.linalg.fractional_matrix_power, t=0.3), some)
    yield Row(f"power {size}", _call("power", some, 0.3), peer)
    if n > 3:
        p, q = _points(count // 20, 4 * n, n)
        numpy = {"NumPy": lambda: numpy_alignment(p, q)[0]}
        yield Row(f"align in {n}-D", _call("align", p, q), numpy)
    else:
        ours = _call("decompose", turns, method="shears", result="status")
        numpy = {"NumPy": lambda: np.tan(np.arctan2(turns[:, 1, 0], turns[:, 0, 0]) / 2)}
        yield Row("decompose 2×2, `shears`", ours, numpy, 1, False)


def other_dimensions():
    for n in BATCHES:
        yield from _in_dimension(n)


def one_item():
    (m,), (a, b) = drifted(1), Rotation.random(2, 0).as_quat()
    (p,), (q,) = _points(1, 16)
    times, keys, _ = keys_and_queries(1)
    at = times[:2].mean()

    def kabsch():
        p_mean, q_mean = p.mean(axis=0), q.mean(axis=0)
        matrix = Rotation.align_vectors(q - q_mean, p - p_mean)[0].as_matrix()
        return matrix, q_mean - matrix @ p_mean

    yield Row("project one matrix", _call("project", m), _scipy(_by_scipy, m))
    yield Row("align one set of 16 points", _call("align", p, q), _scipy(lambda: kabsch()[0]))
    yield Row("compose one pair", _call("compose", a, b, **Q), _scipy(_by_scipy_compose, a, b))
    for count in (2, 1000):
        known = times[:count], keys[:count]
        peer = _scipy(lambda t, k: Slerp(t, Rotation.from_quat(k))(at).as_quat(), *known)
        name = f"interpolate once, on {count:,} keys"
        yield Row(name, _call("interpolate", *known, at, **Q), peer)


SECTIONS = [projection, conversion, algebra, alignment, series, other_dimensions, one_item]
