"""Inputs and independent references that many tests share."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import mpmath
import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from scipy.stats import special_ortho_group

from tests.servers import COMMAND

ROOT = Path(__file__).parent.parent
DATA = Path(os.environ.get("ROTAMEND_TEST_DATA", ROOT.parent / "shared" / "data"))
EPS = np.finfo(float).eps
Q = {"format": "quat_xyzw"}


def lacking(what):
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{what} is missing")


def data(name):
    if not (DATA / name).exists():
        lacking(
            f"the public data in {DATA} (see ROTAMEND_TEST_DATA)"
            if not DATA.exists()
            else DATA / name
        )
    return DATA / name


def data_json(name):
    return json.loads(data(name).read_text())


def tool(name):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    return shutil.which(name, path=path) or lacking(f"the tool {name}")


def run(*command, check=True, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, timeout=900, **options
    )
    assert not check or done.returncode == 0, done.stdout + done.stderr
    return done


def blocks(page, language, heading=None):
    """The code in a page of the manual, or in one of its sections."""
    text = ((ROOT if page == "README.md" else ROOT / "docs") / page).read_text(encoding="utf-8")
    if heading:
        text = text.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def documented(page, heading):
    """The shell commands of one section."""
    return "".join(blocks(page, "sh", heading)).replace("\\\n", "").splitlines()


def rotamend_process(*arguments, **options):
    return run(*COMMAND, *arguments, **options)


def close(actual, expected, tolerance=8 * EPS):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance, equal_nan=False)


def same_bits(a, b):
    assert np.shape(a) == np.shape(b)
    assert np.asarray(a).tobytes() == np.asarray(b).tobytes()


def rz(degrees):
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    rows = [[c, -s, 0 * c], [s, c, 0 * c], [0 * c, 0 * c, 1 + 0 * c]]
    return np.moveaxis(np.array(rows), (0, 1), (-2, -1))


def qz(degrees):
    half = np.radians(degrees) / 2
    return np.stack([0 * half, 0 * half, np.sin(half), np.cos(half)], axis=-1)


def degrees_between(a, b):
    return np.degrees((Rotation.from_matrix(a).inv() * Rotation.from_matrix(b)).magnitude())


def transposed(matrices):
    return np.swapaxes(matrices, -1, -2)


def orthogonality(matrices):
    return np.abs(transposed(matrices) @ matrices - np.eye(matrices.shape[-1])).max()


def random_rotations(count, n=3, seed=0):
    return special_ortho_group.rvs(n, count, random_state=seed).reshape(count, n, n)


def poses(rotations, translations):
    result = np.zeros((*np.shape(rotations)[:-2], 4, 4))
    result[..., :3, :3], result[..., :3, 3], result[..., 3, 3] = rotations, translations, 1
    return result


def hard_rotations():
    """At and near no turn, a half turn and every gimbal lock, with some ordinary ones."""
    rng = np.random.default_rng(1)
    axes = np.vstack(
        [np.eye(3), [[1, 1, 0], [1, -1, 0], [1, 1, 1], [1, -2, 2]], rng.normal(size=(3, 3))]
    )
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)
    near = np.array([0, 1e-16, 1e-12, 1e-7, 1e-3])
    angles = np.concatenate([near, np.pi - near, np.pi / 2 - near, [1e-200, 2 * np.pi / 3]])
    turns = [Rotation.from_rotvec((angles[:, None, None] * axes).reshape(-1, 3))]
    for sequence in ("XYZ", "XZY", "YXZ", "YZX", "ZXY", "ZYX", "XYX", "YZY", "ZXZ"):
        middles = np.add.outer([0, np.pi / 2, -np.pi / 2, np.pi], near).ravel()
        outer = rng.uniform(-np.pi, np.pi, (2, len(middles)))
        turns.append(Rotation.from_euler(sequence, np.column_stack([outer[0], middles, outer[1]])))
    return Rotation.concatenate([*turns, Rotation.create_group("O"), Rotation.random(50, rng)])


HARD = hard_rotations()


def hard_matrices(count, seed=0):
    """3×3 matrices of each kind that troubles a projection."""
    rng = np.random.default_rng(seed)
    u, v = random_rotations(count, seed=seed), random_rotations(count, seed=seed + 1)
    small, one = 10.0 ** rng.uniform(-13, -1, count), np.ones(count)

    def with_singular(*values):
        return (u * np.column_stack(values)[:, None]) @ v

    return {
        "drifted": u + rng.normal(size=u.shape) * 10.0 ** rng.uniform(-16, -1, (count, 1, 1)),
        "arbitrary": rng.normal(size=u.shape),
        "nearly singular": with_singular(
            one, rng.uniform(0.1, 1, count), small * rng.choice([-1, 1], count)
        ),
        "nearly rank one": with_singular(one, small, small * rng.uniform(0, 1, count)),
        "nearly ambiguous": with_singular(one, one / 2, (small - 1) / 2),
        "mirrored": with_singular(3 * one, 2 * one, -rng.uniform(0, 1.9, count)),
    }


def exact_projection(matrix):
    """The closest rotation to 50 digits, and its condition number."""
    with mpmath.workdps(50):
        m = mpmath.matrix(np.asarray(matrix).tolist())
        u, s, v = mpmath.svd_r(m / mpmath.mnorm(m, 1))
        n, sign = len(s), mpmath.sign(mpmath.det(u * v))
        return u * mpmath.diag([1] * (n - 1) + [sign]) * v, float(
            s[0] / (s[n - 2] + sign * s[n - 1])
        )


def projection_error(rotation, exact):
    """The Frobenius norm of the error, in units of ε·max(κ, 1)."""
    with mpmath.workdps(50):
        error = mpmath.mnorm(mpmath.matrix(rotation.tolist()) - exact[0], "f")
    return float(error) / (EPS * max(exact[1], 1))


def checkout(commit, folder):
    """The environment in which Python imports a release."""
    if run("git", "archive", commit, "-o", folder / "tar", cwd=ROOT, check=False).returncode:
        pytest.skip(f"this clone's history does not reach back to {commit}")
    run("tar", "xf", "tar", cwd=folder)
    return {
        "PYTHONPATH": f"{folder}/client:{folder}/server",
        "ROTAMEND_CACHE_DIR": f"{folder}/cache",
    }
