"""For each operation: its inputs, and every contender's way to compute it.

A "kernel" is the core's function, with its input checks, diagnostics and allocation.
"""

import numpy as np
import quaternion
from scipy.spatial.transform import Rotation, Slerp

from rotamend_server.core.algebra.formats import Format
from rotamend_server.core.alignment import estimate
from rotamend_server.core.alignment.problems import Problems, Settings
from rotamend_server.core.foundations.items import all_ok
from rotamend_server.core.foundations.timeline import screened_times
from rotamend_server.core.projection import closest, drift
from rotamend_server.core.series.interpolation import Curve

XYZW = Format("quat_xyzw")
Q = {"format": "quat_xyzw"}


def checked(form, values):
    return form.read(form.repair(values, drift.Policy(0.01)).values)


def as_wxyz(xyzw):
    return quaternion.from_float_array(np.roll(xyzw, 1, axis=-1))


def drifted(count):
    return Rotation.random(count, 0).as_matrix() + np.random.default_rng(0).normal(
        0, 1e-3, (count, 3, 3)
    )


def numpy_projection(matrices):
    u, _, v = np.linalg.svd(matrices)
    u[:, :, -1] *= np.sign(np.linalg.det(u) * np.linalg.det(v))[:, None]
    return u @ v


def _projection(m, eigen):
    contenders = {
        "kernel": lambda: closest.closest_rotation(m).rotation,
        "NumPy": lambda: numpy_projection(m),
        "Eigen": lambda: eigen("project", m.shape, m),
    }
    return [m], lambda client: client.project(m).rotation, contenders


def project_drifted(count, eigen):
    (m,), call, contenders = _projection(drifted(count), eigen)
    return [m], call, contenders | {"SciPy": lambda: Rotation.from_matrix(m).as_matrix()}


def project_arbitrary(count, eigen):
    return _projection(np.random.default_rng(0).normal(size=(count, 3, 3)), eigen)


def repair_quaternions(count, eigen):
    q = Rotation.random(count, 0).as_quat() * 1.001
    other = as_wxyz(q)
    contenders = {
        "kernel": lambda: drift.repair_quaternions(q, drift.Policy(0.5)).values,
        "SciPy": lambda: Rotation.from_quat(q).as_quat(),
        "NumPy": lambda: q / np.linalg.norm(q, axis=1, keepdims=True),
        "numpy-quaternion": lambda: np.normalized(other),
        "Eigen": lambda: eigen("normalize", q.shape, q),
    }
    return [q], lambda client: client.repair(q, **Q).rotation, contenders


def numpy_alignment(source, target):
    p, q = source - source.mean(axis=1, keepdims=True), target - target.mean(axis=1, keepdims=True)
    rotations = numpy_projection(q.transpose(0, 2, 1) @ p)
    misses = q - p @ rotations.transpose(0, 2, 1)
    return rotations, np.sqrt(np.einsum("kij,kij->k", misses, misses) / source.shape[1])


def align(count, eigen, points=16):
    rng = np.random.default_rng(0)
    source = rng.normal(size=(count, points, 3))
    target = source @ Rotation.random(count, 0).as_matrix() + rng.normal(1, 0.01, source.shape)
    offsets = np.arange(count + 1) * points

    def kernel():
        p, q = source.reshape(-1, 3), target.reshape(-1, 3)
        return estimate.align(
            Problems(p, q, None, offsets), Settings("rigid"), all_ok(count)
        ).rotation

    contenders = {"kernel": kernel, "NumPy": lambda: numpy_alignment(source, target)[0]}
    if points == 16:
        contenders["Eigen"] = lambda: eigen("align16", (count, 3, 3), source, target)
    return [source, target], lambda client: client.align(source, target).rotation, contenders


def keys_and_queries(count):
    rng = np.random.default_rng(0)
    times = np.cumsum(rng.uniform(0.5, 1.5, 1000))
    keys = Rotation.from_rotvec(np.cumsum(rng.normal(0, 0.2, (1000, 3)), axis=0)).as_quat()
    return times, keys, rng.uniform(times[0], times[-1], count)


def kernel_curve(times, keys, at, method):
    return XYZW.write(Curve(times, checked(XYZW, keys), method).at(screened_times(at)[0]).rotation)[
        0
    ]


def interpolate(count, eigen):
    times, keys, at = keys_and_queries(count)
    other = as_wxyz(keys)

    def by_numpy_quaternion():
        k = np.searchsorted(times, at) - 1
        return np.slerp_vectorized(
            other[k], other[k + 1], (at - times[k]) / (times[k + 1] - times[k])
        )

    contenders = {
        "kernel": lambda: kernel_curve(times, keys, at, "slerp"),
        "SciPy": lambda: Slerp(times, Rotation.from_quat(keys))(at).as_quat(),
        "numpy-quaternion": by_numpy_quaternion,
        "Eigen": lambda: eigen("interpolate", (count, 4), at, len(times), times, keys),
    }
    return (
        [times, keys, at],
        lambda client: client.interpolate(times, keys, at, **Q).rotation,
        contenders,
    )


def convert(count, eigen):
    m = Rotation.random(count, 0).as_matrix()
    contenders = {
        "kernel": lambda: XYZW.write(checked(Format("matrix"), m))[0],
        "SciPy": lambda: Rotation.from_matrix(m).as_quat(),
        "numpy-quaternion": lambda: quaternion.from_rotation_matrix(m, nonorthogonal=False),
        "Eigen": lambda: eigen("to_quaternions", (count, 4), m),
    }
    return [m], lambda client: client.convert(m, output="quat_xyzw").rotation, contenders


WORKLOADS = {
    "project, drift 1e-3": project_drifted,
    "project, arbitrary": project_arbitrary,
    "repair quaternions": repair_quaternions,
    "align 16 points": align,
    "slerp on 1,000 keys": interpolate,
    "matrix → quaternion": convert,
}


def assert_agree(answers, tolerance=1e-8):
    """As rotations, whatever the signs and the order of components."""

    def matrices(answer):
        if answer.dtype == np.quaternion:
            answer = np.roll(quaternion.as_float_array(answer), -1, axis=-1)
        return Rotation.from_quat(answer).as_matrix() if answer.shape[-1] == 4 else answer

    first, *others = (matrices(answer[:5000]) for answer in answers)
    for other in others:
        np.testing.assert_allclose(other, first, rtol=0, atol=tolerance)
