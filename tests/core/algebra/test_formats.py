import itertools

import mpmath
import numpy as np
import pytest
from scipy.linalg import expm
from scipy.spatial.transform import Rotation

from rotamend import Euler, InvalidInputError, Status
from tests.support import EPS, HARD, Q, close, data, random_rotations, rz, same_bits, transposed

SEQUENCES = ["".join(s) for s in itertools.product("xyz", repeat=3) if s[0] != s[1] != s[2]]
EULERS = [Euler(axes, intrinsic=flag) for axes in SEQUENCES for flag in (True, False)]
TOTAL = ["matrix", "pose", "quat_xyzw", "quat_wxyz", "rotvec", "axis_angle", "log"]
YPR = Euler("zyx", intrinsic=True, degrees=True)
HALF = np.sqrt(0.5)
QUARTER_TURN = {
    "matrix": [[0, -1, 0], [1, 0, 0], [0, 0, 1]],
    "pose": [[0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]],
    "quat_xyzw": [0, 0, HALF, HALF],
    "quat_wxyz": [HALF, 0, 0, HALF],
    "rotvec": [0, 0, np.pi / 2],
    "axis_angle": [0, 0, 1, np.pi / 2],
    "gibbs": [0, 0, 1],
    "log": [[0, -np.pi / 2, 0], [np.pi / 2, 0, 0], [0, 0, 0]],
    "cayley": [[0, -1, 0], [1, 0, 0], [0, 0, 0]],
    Euler("xyz", intrinsic=False): [0, 0, np.pi / 2],
}


def to_matrix(client, values, format):
    return client.convert(values, format=format, output="matrix").rotation


def test_a_quarter_turn_about_z_in_every_pair_of_formats(client):
    for (given, values), (wanted, expected) in itertools.product(QUARTER_TURN.items(), repeat=2):
        close(client.convert(values, format=given, output=wanted).rotation, expected, 2 * EPS)
        close(client.apply(values, [1, 0, 0], format=given).vectors, [0, 1, 0], 2 * EPS)


@pytest.mark.parametrize("format", QUARTER_TURN, ids=str)
def test_every_operation_speaks_every_format(local, format):
    value, both = QUARTER_TURN[format], {"format": format}
    pair, matrix = [value, value], QUARTER_TURN["matrix"]
    points = np.vstack([np.eye(3), -np.eye(3)])
    results = [
        local.project(matrix, output=format),
        local.repair(value, **both),
        local.align(points, points @ np.transpose(matrix), output=format),
        local.average(pair, **both),
        local.compose(value, local.power(value, 0, **both).rotation, **both),
        local.between([1, 0, 0], [0, 1, 0], output=format),
        local.interpolate([0, 1], pair, 0.5, **both),
        local.slerp(value, value, 0.3, **both),
        local.integrate(0, [0, 0, 0], initial=value, **both),
    ]
    for result in results:
        close(result.rotation, value)
    close(local.decompose(value, method="planes", **both).angles, [np.pi / 2])
    assert local.random(2, output=format).rotation.shape == np.shape(pair)


@pytest.mark.parametrize("format", [*TOTAL, *EULERS, YPR], ids=str)
def test_hard_rotations_round_trip(local, format):
    written = local.convert(HARD, output=format).rotation
    close(to_matrix(local, written, format), HARD.as_matrix(), 10 * EPS)


@pytest.mark.parametrize("format", ["gibbs", "cayley"])
def test_cayley_forms_round_trip_except_at_half_turns(local, format):
    found = local.convert(HARD, output=format, on_invalid="flag")
    exists = found.status == Status.OK
    assert (exists == (HARD.magnitude() < np.pi - 1e-14)).all()
    close(to_matrix(local, found.rotation[exists], format), HARD[exists].as_matrix())


@pytest.mark.parametrize("format", EULERS, ids=str)
def test_euler_angles_agree_with_scipy(local, format):
    turns = Rotation.random(500, 0)
    angles = turns.as_euler(format.axes.upper() if format.intrinsic else format.axes)
    close(local.convert(turns, output=format).rotation, angles, 1e-13)
    close(to_matrix(local, angles, format), turns.as_matrix(), 2e-15)


@pytest.mark.parametrize("format", EULERS, ids=str)
def test_euler_ranges_and_gimbal_lock(local, format):
    low, high = (0, np.pi) if format.axes[0] == format.axes[2] else (-np.pi / 2, np.pi / 2)
    first, middle, last = local.convert(HARD, output=format).rotation.T
    assert ((middle >= low) & (middle <= high) & (np.minimum(first, last) > -np.pi)).all()
    locked = local.convert(
        [[0.4, low, 0.3], [0.4, high, 0.3], [0.4, low + 1e-5, 0.3]], format=format
    )
    assert locked.status.tolist() == [Status.AMBIGUOUS, Status.AMBIGUOUS, Status.OK]
    assert not locked.rotation[:2, 2].any()


def test_exp_and_log_against_mpmath(local):
    rng = np.random.default_rng(0)
    angles = np.concatenate(
        [rng.uniform(0, np.pi, 300), np.geomspace(1e-300, 1, 50), rng.uniform(-1e6, 1e6, 50)]
    )
    found = local.convert(np.outer(angles, [0, 0, 1]), format="rotvec", output="quat_xyzw").rotation
    with mpmath.workdps(40):
        exact = np.array([[mpmath.sin(a / 2), mpmath.cos(a / 2)] for a in angles], float)
        back = np.array([2 * mpmath.atan2(z, w) for z, w in found[:, 2:]], float)
    np.testing.assert_allclose(found[:, 2:], exact * np.sign(exact[:, 1:]), rtol=2 * EPS)
    np.testing.assert_allclose(
        local.convert(found, output="rotvec", **Q).rotation[:, 2], back, rtol=3 * EPS
    )


@pytest.mark.parametrize("angle", [np.pi - 1e-7, 1e-12, 1e-200])
@pytest.mark.parametrize("through", ["matrix", "quat_wxyz", "axis_angle"])
def test_rotation_vectors_keep_relative_accuracy(client, angle, through):
    rotvec = angle * np.array([1, -2, 2]) / 3
    there = client.convert(rotvec, format="rotvec", output=through).rotation
    np.testing.assert_allclose(
        client.convert(there, format=through, output="rotvec").rotation, rotvec, rtol=4 * EPS
    )


def test_known_axes_and_angles(client):
    matrices = [
        [[0.36, 0.48, -0.8], [-0.8, 0.6, 0], [0.48, 0.64, 0.6]],
        [[0, 0, 1], [1, 0, 0], [0, 1, 0]],
        np.eye(3),
    ]
    expected = [
        [1 / 3, -2 / 3, -2 / 3, np.arccos(0.28)],
        [*[3**-0.5] * 3, 2 * np.pi / 3],
        [1, 0, 0, 0],
    ]
    close(client.convert(matrices, output="axis_angle").rotation, expected)
    half_turn = [[0, -1, 0], [-1, 0, 0], [0, 0, -1]]
    close(client.convert(half_turn, output="rotvec").rotation, [2.221441469, -2.221441469, 0], 1e-9)
    with pytest.raises(InvalidInputError, match=r"output\[1\]: is a half turn"):
        client.convert([np.eye(3), half_turn], output="gibbs")
    close(client.convert([1, 0, 0], format="gibbs", output="rotvec").rotation, [np.pi / 2, 0, 0])
    close(client.convert([1e300, 0, 0], format="gibbs", output="rotvec").rotation, [np.pi, 0, 0])


def test_known_euler_angles(client):
    locked = client.convert([40, 90, 10], format=YPR)
    close(locked.rotation, [30, 90, 0], 1e-13)
    assert locked.status == Status.AMBIGUOUS
    close(client.convert(rz(-10), output=YPR).rotation, [-10, 0, 0], 1e-14)
    for intrinsic, expected in ((False, [0.5, 0.5, -0.5, 0.5]), (True, [0.5] * 4)):
        xyz = Euler("xyz", intrinsic=intrinsic, degrees=True)
        close(client.convert([90, 90, 0], format=xyz, output="quat_xyzw").rotation, expected)
    one = [[90, 45, -105], [72, 0, 0], [45, 60, -30]]
    other = [[-270, -315, 255], [40, 0, 32], [-135, -60, 150]]
    close(client.distance(one, other, format=Euler("zyz", intrinsic=True, degrees=True)).angle, 0)


def test_ned_to_enu(client):
    enu_from_ned, frd_from_flu = [[0, 1, 0], [1, 0, 0], [0, 0, -1]], np.diag([1, -1, -1])
    in_enu = client.compose(enu_from_ned, to_matrix(client, [30, 0, 0], YPR)).rotation
    close(client.compose(in_enu, frd_from_flu).rotation, rz(60))


def test_signs_are_canonical(client):
    given = [[0, 0, 0, -1], [-1, 0, 0, 0], [0, -HALF, HALF, 0]]
    same_bits(
        client.convert(given, **Q).rotation, [[0, 0, 0, 1], [1, 0, 0, 0], [0, HALF, -HALF, 0]]
    )


def test_angles_of_the_plane(client):
    close(to_matrix(client, [0.3, -2], "angle"), rz(np.degrees([0.3, -2]))[:, :2, :2])
    close(
        client.convert([-np.pi, np.pi, 7.0], format="angle").rotation, [np.pi, np.pi, 7 - 2 * np.pi]
    )
    with pytest.raises(
        InvalidInputError, match="output: this angle is 2-D, but the rotations are 3-D"
    ):
        client.convert(rz(5), output="angle")


@pytest.mark.parametrize("n", [2, 3, 4, 9])
def test_skew_formats_in_any_dimension(local, n):
    half = np.random.default_rng(n).normal(size=(5, n, n))
    skew = half - transposed(half)
    close(to_matrix(local, skew, "log"), expm(skew), 1e-13)
    close(
        to_matrix(local, skew, "cayley"),
        (np.eye(n) + skew) @ np.linalg.inv(np.eye(n) - skew),
        1e-13,
    )
    with pytest.raises(InvalidInputError, match="not skew-symmetric"):
        local.convert(half, format="log")


@pytest.mark.parametrize("n", [2, 3, 64])
def test_three_decimals_pass_as_their_closest_rotation(local, n):
    rounded = random_rotations(3 if n > 3 else 5000, n).round(3)
    close(local.convert(rounded).rotation, local.project(rounded).rotation)
    with pytest.raises(InvalidInputError, match="repair it first"):
        local.convert(rounded * 1.1)


def test_ximu_quaternions_are_the_inverse_of_its_matrices(client):
    def load(name):
        return np.loadtxt(data(f"trajectories/wild/{name}.csv"), delimiter=",", skiprows=1)[:, 1:]

    found = client.convert(
        load("ximu_quaternion"), format="quat_wxyz", output="matrix", inverse=True
    )
    close(found.rotation.reshape(-1, 9), load("ximu_rotation_matrix"), 1e-6)


@pytest.mark.parametrize(
    ("format", "cause"),
    [
        (Euler("xxy", intrinsic=True), "no two neighbours equal"),
        (Euler("zyx", intrinsic=None), "does not state whether it is intrinsic"),
        ("quaternion", "must be one of.*quat_xyzw"),
    ],
)
def test_conventions_are_never_guessed(client, format, cause):
    with pytest.raises(InvalidInputError, match=cause):
        client.convert([0, 0, 0], format=format)
