"""What callers hold, and input that has lost its meaning before it arrives."""

import datetime

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import RigidTransform, Rotation

from rotamend import InvalidInputError, Status
from tests.support import close, poses, random_rotations, rz

EPOCH = 17 * 10**17
POINTS = np.vstack([np.zeros(3), np.eye(3)])


class Tensor:
    """Behaves as PyTorch's does while it requires gradients."""

    def __init__(self, values, requires_grad=True):
        self.values, self.requires_grad = values, requires_grad

    def __array__(self, dtype=None, copy=None):
        if self.requires_grad:
            raise RuntimeError("Can't call numpy() on Tensor that requires grad.")
        return self.values

    def detach(self):
        return Tensor(self.values, False)


def test_tensors_that_require_gradients(local):
    close(local.align(Tensor(POINTS), [Tensor(POINTS @ rz(30).T)]).rotation, [rz(30)])


def test_a_mask_counts_at_any_depth(client):
    masked = np.ma.masked_equal(POINTS + np.eye(4, 3) * 5, 5)
    for hidden in (masked, [masked, masked], [list(masked)], [[[np.ma.masked, 0, 0], *np.eye(3)]]):
        with pytest.raises(InvalidInputError, match="its item 0 holds NaN"):
            client.align(POINTS, hidden)
    with pytest.raises(InvalidInputError, match=r"target\[1\]: its item 0 holds NaN"):
        client.align([POINTS[:3], POINTS], [POINTS[:3], masked])
    with pytest.raises(InvalidInputError, match="at: has masked entries"):
        client.interpolate([0, 9], rz(np.array([0, 9])), [np.ma.masked_equal([1, 2], 2)])
    assert client.align(POINTS, [np.ma.array(POINTS)]).status == Status.OK


def zoned(stamps):
    return pd.to_datetime(stamps, utc=True).tz_convert(
        datetime.timezone(datetime.timedelta(hours=9))
    )


@pytest.mark.parametrize(
    "held_as",
    [
        lambda stamps: np.array(stamps, object),
        lambda stamps: [float(stamps[0]), *stamps[1:]] if stamps[0] == EPOCH else stamps,
        lambda stamps: pd.Series(stamps, dtype="Int64"),
        pd.to_datetime,
        zoned,
        lambda stamps: pd.Series(zoned(stamps)),
        lambda stamps: list(zoned(stamps)),
        lambda stamps: list(pd.to_timedelta(stamps)),
    ],
)
def test_stamps_stay_exact_to_the_nanosecond(local, held_as):
    keys, at = [EPOCH, EPOCH + 125_000], [EPOCH + 31_251]
    for given in ((held_as(keys), held_as(at)), (keys, held_as(at))):
        found = local.interpolate(given[0], rz(np.array([0, 10])), given[1], time_unit="ns")
        close(found.rotation, [rz(10 * 31_251 / 125_000)])


def test_single_dates_and_missing_ones(local):
    keys, turns = [EPOCH, EPOCH + 10**9], rz(np.array([0, 10]))
    (middle,) = zoned([EPOCH + 5 * 10**8])
    for at in (middle, middle.to_pydatetime()):
        close(local.interpolate(keys, turns, at, time_unit="ns").rotation, rz(5))
    for at in (pd.Series([middle, pd.NaT]), np.array(["2023-11-14", "9999-01-01"], "M8[D]")):
        with pytest.raises(InvalidInputError, match=r"at\[1\]: is not a whole number"):
            local.interpolate(keys, turns, at, time_unit="ns")


def test_stamps_too_coarse_for_their_type_are_refused(local):
    times, turns = 1.7e9 + np.arange(300.0), rz(np.arange(300.0))
    coarse = times.astype(np.float32)
    for call in (
        lambda: local.interpolate(times, turns, coarse),
        lambda: local.interpolate(times, turns, coarse[150]),
        lambda: local.interpolate(coarse, turns, times),
        lambda: local.integrate(coarse[0], [0, 0, 1]),
        lambda: local.calibrate(times, turns, coarse, turns),
    ):
        with pytest.raises(
            InvalidInputError, match=r"is float32, which near 1.7e\+09 resolves only 128 s"
        ):
            call()
    fine = np.arange(0, 600, 0.005, np.float32)
    assert (local.integrate(fine, np.zeros((len(fine), 3))).status == Status.OK).all()


def test_a_rigid_transform_is_a_pose(client):
    given = poses(random_rotations(3), np.arange(9).reshape(3, 3))
    moves = RigidTransform.from_matrix(given)
    close(client.repair(moves).rotation, given)
    close(client.project(moves[0]).rotation, given[0])
    close(client.compose(moves, list(moves)).rotation, (moves * moves).as_matrix(), 1e-13)
    close(client.apply(moves, [1, 2, 3]).vectors, moves.apply([1, 2, 3]), 1e-13)
    close(client.convert(moves, output="matrix").rotation, given[:, :3, :3])
    close(client.interpolate([0, 1, 2], moves, 0.5).position, [1.5, 2.5, 3.5])


@pytest.mark.parametrize("shift", [0.3, 1e-3, 50])
@pytest.mark.parametrize("by_columns", [False, True])
def test_a_pose_is_no_four_dimensional_rotation(client, shift, by_columns):
    pose = poses(np.eye(3), [shift, 0, 0])
    pose = pose.T if by_columns else pose
    for call in (
        client.repair,
        client.convert,
        client.average,
        lambda m: client.apply(m, np.ones(4)),
    ):
        with pytest.raises(InvalidInputError, match=r"\[1\]|item 1.*") as refusal:
            call([np.eye(4), pose])
        assert '"pose"' in refusal.value.cause
    assert client.repair(pose, on_invalid="flag").status == Status.INVALID
    for call in (client.project, client.inspect):
        with pytest.warns(UserWarning, match='format="pose"') as caught:
            assert call(pose).status == Status.OK
        assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
def test_four_dimensional_rotations_are_no_poses(local):
    rng, inner = np.random.default_rng(0), poses(Rotation.random(5000, 0).as_matrix(), 0)
    drifted = inner + rng.normal(size=inner.shape) * 10 ** rng.uniform(-16, -2, (5000, 1, 1))
    assert (local.repair(drifted).status == Status.OK).all()
    assert (local.project(drifted).status == Status.OK).all()
