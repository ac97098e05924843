import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation, RotationSpline, Slerp

from rotamend import InvalidInputError, Status
from tests.support import EPS, Q, close, poses, qz, rz, same_bits

METHODS = ["slerp", "cubic", "spline"]


def wandering(count=12, seed=0):
    rng = np.random.default_rng(seed)
    times = np.cumsum(rng.uniform(0.5, 1.5, count))
    turns = Rotation.from_rotvec(np.cumsum(rng.normal(0.2, 0.5, (count, 3)), axis=0))
    return times, turns, rng.normal(size=(count, 3))


def test_slerp_and_spline_agree_with_scipy(client):
    times, turns, positions = wandering()
    at = np.append(np.random.default_rng(1).uniform(times[0], times[-1], 300), times)
    close(client.interpolate(times, turns, at).rotation, Slerp(times, turns)(at).as_matrix(), 4e-15)
    found = client.interpolate(
        times, turns, at, method="spline", derivatives=True, positions=positions
    )
    spline = RotationSpline(times, turns)
    close(found.rotation, spline(at).as_matrix(), 1e-8)
    close(found.angular_velocity, spline(at, 1), 1e-8)
    close(found.angular_acceleration, spline(at, 2), 1e-7)
    slopes = np.diff(positions, axis=0) / np.diff(times)[:, None]
    close(
        found.position,
        CubicSpline(times, positions, bc_type=((1, slopes[0]), (1, slopes[-1])))(at),
        1e-13,
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("count", [1, 2, 3, 12])
def test_curves_pass_through_their_samples(client, method, count):
    times, turns, positions = wandering(count)
    given = poses(turns.as_matrix(), positions)
    found = client.interpolate(times, given, times[::-1], method=method, format="pose")
    close(found.rotation, given[::-1])
    same_bits(found.position, positions[::-1])
    assert (found.status == Status.OK).all()


@pytest.mark.parametrize("method", METHODS)
def test_derivatives_match_finite_differences(local, method):
    times, turns, _ = wandering()
    middles, h = (
        np.concatenate([times[:-1] + 0.01, times[:-1] + 0.3, times[[0, -1]] + [-1, 1]]),
        1e-5,
    )
    at = middles + np.array([[-h], [0], [h]])
    found = local.interpolate(
        times, turns, at, method=method, derivatives=True, outside="extrapolate"
    )
    before, _, after = map(Rotation.from_matrix, found.rotation)
    close(found.angular_velocity[1], (before.inv() * after).as_rotvec() / (2 * h), 1e-8)
    close(
        found.angular_acceleration[1],
        (found.angular_velocity[2] - found.angular_velocity[0]) / (2 * h),
        1e-7,
    )


@pytest.mark.parametrize(
    ("method", "field"), [("cubic", "angular_velocity"), ("spline", "angular_acceleration")]
)
def test_smoothness_at_the_samples(local, method, field):
    times, turns, _ = wandering()
    found = local.interpolate(
        times, turns, [times[1:] - 1e-9, times[1:]], method=method, derivatives=True
    )
    close(*getattr(found, field), 1e-7)


def test_cubic_is_local_and_exact_for_steady_acceleration(local):
    times, turns, _ = wandering()
    at = np.linspace(times[0], times[8], 50)
    whole, part = (
        local.interpolate(times[:n], turns[:n], at, method="cubic").rotation for n in (12, 10)
    )
    close(whole, part, 0)
    close(local.interpolate(times, rz(times**2), at, method="cubic").rotation, rz(at**2), 1e-14)


@pytest.mark.parametrize("method", METHODS)
def test_signs_and_the_outside(client, method):
    def at(time, **options):
        samples = qz(np.array([0, 10, 20, 30.0])) * [[1], [1], [-1], [1]]
        return client.interpolate(
            [0, 1, 2, 3], samples, time, method=method, derivatives=True, **Q, **options
        )

    close(at([1.5, 2.5]).rotation, qz(np.array([15, 25])))
    with pytest.raises(
        InvalidInputError, match=r"at\[1\]: lies outside the samples, which span 0.0 to 3.0 s"
    ):
        at([1, 3.5])
    assert at([1, 3.5, np.nan], on_invalid="flag").status.tolist() == [
        Status.OK,
        Status.INVALID,
        Status.INVALID,
    ]
    for outside, angles, rate in (("clamp", [30, 0], 0), ("extrapolate", [35, -10], 10)):
        found = at([3.5, -1], outside=outside)
        close(found.rotation, qz(np.array(angles)))
        close(found.angular_velocity, [[0, 0, np.radians(rate)]] * 2)
        assert (found.status == Status.EXTRAPOLATED).all()


def test_duplicate_and_decreasing_stamps(client):
    close(
        client.interpolate(
            [0, 1, 1, 2], rz(np.array([0, 10, 10, 20])), 1.5, method="spline"
        ).rotation,
        rz(15),
    )
    with pytest.raises(InvalidInputError, match=r"times\[2\]: repeats the time"):
        client.interpolate([0, 1, 1, 2], rz(np.array([0, 10, 11, 20])), 1.5)
    with pytest.raises(InvalidInputError, match=r"times\[1\]: repeats the time"):
        client.interpolate([0, 0], [np.eye(3)] * 2, 0, positions=np.eye(3)[:2])
    with pytest.raises(InvalidInputError, match=r"times\[2\]: is earlier"):
        client.interpolate([0, 2, 1], [np.eye(3)] * 3, 1.5, on_invalid="flag")
    with pytest.raises(InvalidInputError, match="at least one sample"):
        client.interpolate([], [], 0)


def test_nanoseconds_stay_exact(client):
    start, samples = 1_700_000_000_000_000_000, rz(np.array([0, 10]))
    times = np.array([start, start + 1_000_000])
    for given in (times, times.astype("datetime64[ns]"), times.astype(np.uint64)):
        found = client.interpolate(
            given, samples, [start + 250_000, start + 1], time_unit="ns", derivatives=True
        )
        close(found.rotation, rz(np.array([2.5, 1e-5])))
        close(found.angular_velocity[0, 2], np.radians(10_000), 1e-12)
    close(client.interpolate([-(2**63) + 1, 2**63 - 1], samples, 0, time_unit="ns").rotation, rz(5))
    with pytest.raises(InvalidInputError, match=r"times\[0\]: is plainly in nanoseconds"):
        client.interpolate(times, samples, start)
    with pytest.raises(InvalidInputError, match="max_gap: is in seconds"):
        client.interpolate(times, samples, start, time_unit="ns", max_gap=5_000_000)
    with pytest.raises(InvalidInputError, match="not a whole number of nanoseconds"):
        client.interpolate([0, 0.5], samples, 0, time_unit="ns")


def test_a_sudden_step_overshoots_only_in_the_spline(client):
    times, angles, at = [0, 1, 1.001, 2], np.radians([0, 0, 1, 1]), np.linspace(0, 2, 4001)
    cubic = client.interpolate(times, angles, at, method="cubic", format="angle")
    assert (np.diff(cubic.rotation, prepend=0, append=angles[-1] + EPS) >= -EPS).all()
    assert (cubic.status == Status.OK).all()
    spline = client.interpolate(times, angles, at, method="spline", format="angle")
    close(np.degrees(spline.rotation.min()), -148, 0.5)
    assert (spline.status[np.abs(spline.rotation) > np.radians(2)] == Status.OVERSHOOT).all()


def test_a_wild_step_does_not_spoil_the_rest_of_a_spline(local):
    times, turns, _ = wandering(80)
    times[41] = times[40] + 1e-6
    found = local.interpolate(times, turns, times[[2, 39, 77]] + 0.2, method="spline")
    assert found.status.tolist() == [Status.OK, Status.OVERSHOOT, Status.OK]


def test_gaps_and_half_turns(client):
    times = 1.7e9 + np.array([0, 0.1, 0.2, 5, 5.1])
    found = client.interpolate(
        times,
        rz(np.array([0, 1, 2, 3, 183])),
        1.7e9 + np.array([0.05, 0.15, 0.2, 1, 5.05]),
        max_gap=0.1,
    )
    assert found.status.tolist() == [Status.OK, Status.OK, Status.OK, Status.GAP, Status.AMBIGUOUS]


def test_a_short_step_does_not_swing_the_cubic_sideways(local):
    samples = [[0, 0, 0], [0, 0, 0.5], [0, 0.02, 0.502], [0, 0.02, 1]]
    curve = local.interpolate(
        [0, 1, 1.01, 2], samples, np.linspace(0, 2, 201), method="cubic", format="rotvec"
    )
    # The samples are 0.02 apart sideways; the curve leaves their range by less than that.
    close(curve.rotation[:, 1], 0.01, 0.03)
    steep = rz(np.array([0, 60, 60.4, 120]))
    assert (
        local.interpolate([0, 1, 1.001, 2], steep, 0.5, method="spline").status == Status.OVERSHOOT
    )
