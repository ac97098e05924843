"""The two files of a calibration, and how its result takes one on to the other."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

import rotamend
from rotamend import Status

from ..files.poses import Poses, chained, in_space, inverted
from ..files.recording import Recording
from ..files.tables.table import Array
from ..files.values.stamps import Stamps
from . import loading

Model = Literal["rotation", "rigid", "similarity"]
_XYZW: dict[str, Any] = {"format": "quat_xyzw"}
# In seconds. The plot compares a gyro's turns with B's over about this long.
_GYRO_WINDOW = 0.25


@dataclass(frozen=True)
class Sensor:
    """`positions` are zeros where the file has none, and `turns` are None for a gyro."""

    recording: Recording
    turns: Array | None
    positions: Array

    @classmethod
    def of(cls, client: rotamend.Client, recording: Recording) -> "Sensor":
        turns = None if recording.rotations is None else loading.quaternions(client, recording)
        given = (
            np.zeros((len(recording.rows), 3))
            if recording.positions is None
            else recording.positions
        )
        return cls(recording, turns, in_space(given))

    @property
    def poses(self) -> Poses:
        assert self.turns is not None
        return Poses(self.positions, self.turns)

    def for_model(self, client: rotamend.Client, model: Model) -> Array:
        if model == "rotation":
            return self.poses.rotations
        matrices = client.convert(self.poses.rotations, output="matrix", **_XYZW).rotation
        return np.dstack([matrices, self.positions])


def on_clock_of_a(fit: rotamend.Calibration, b: Recording) -> Stamps:
    times = b.times()
    drifted = np.round((fit.clock_drift or 0.0) * (times - times[0])).astype(np.int64)
    return np.asarray(times + round(fit.time_offset * 1e9) + drifted)


def as_a(client: rotamend.Client, fit: rotamend.Calibration, b: Sensor) -> Poses:
    """W·B·X⁻¹."""
    lever, origin = (
        np.zeros(3) if each is None else each for each in (fit.translation, fit.world_translation)
    )
    mount = Poses(lever[None], fit.rotation[None])
    world = Poses(origin[None], fit.world_rotation[None])
    scaled = Poses((fit.scale or 1.0) * b.positions, b.poses.rotations)
    found = chained(chained(world, scaled), inverted(mount))
    return Poses(found.positions, loading.continuous(client, found.rotations))


def residuals(
    client: rotamend.Client,
    fit: rotamend.Calibration,
    a: Sensor,
    times: Stamps | None,
    moved: Poses,
) -> tuple[Stamps | None, dict[str, tuple[Array, float]]]:
    """For the plot: B as A would have seen it, against A."""
    seen, turns, places = a.positions, a.turns, moved.positions
    if turns is None:
        gyro = a.recording.times(), a.recording.require("rates")
        turns = client.integrate(*gyro, bias=fit.bias, time_unit="ns", output="quat_xyzw").rotation
    expected = moved.rotations
    if times is not None:
        found = client.interpolate(
            a.recording.times(),
            turns,
            times,
            positions=seen,
            time_unit="ns",
            outside="clamp",
            **_XYZW,
        )
        assert found.position is not None
        inside = found.status != Status.EXTRAPOLATED
        times, turns, seen = times[inside], found.rotation[inside], found.position[inside]
        expected, places = expected[inside], places[inside]
    # At B's origin, where the fit measures its errors.
    lever = np.zeros((1, 3)) if fit.translation is None else fit.translation[None]
    ours, theirs = (
        chained(Poses(*each), Poses(lever, np.eye(4)[3:]))
        for each in ((seen, turns), (places, expected))
    )
    if a.turns is None and times is not None:
        ends = np.searchsorted(times, times + round(_GYRO_WINDOW * 1e9)).clip(max=len(times) - 1)
        ours, theirs = (
            chained(inverted(p), Poses(p.positions, p.rotations[ends])) for p in (ours, theirs)
        )
    angles = client.distance(ours.rotations, theirs.rotations, **_XYZW).angle
    panels = {"angle (°)": (np.degrees(angles), float(np.degrees(fit.rms_error)))}
    if fit.translation_rms_error is not None:
        distances = np.linalg.norm(ours.positions - theirs.positions, axis=1)
        panels["distance (m)"] = distances, float(fit.translation_rms_error)
    return times, panels
