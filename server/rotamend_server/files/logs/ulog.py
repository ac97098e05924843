"""Reads the series of a PX4 ULog."""

import contextlib
import io
import os
import struct
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from pyulog import ULog

from .. import poses, resets
from ..errors import FileError
from ..recording import Axes
from ..tables.table import Array, Track
from . import px4
from .series import Series, columns_of

_ATTITUDE = {"rotations": ["q[1]", "q[2]", "q[3]", "q[0]"]}
_GNSS = {
    "velocities": ["vel_e_m_s", "vel_n_m_s", "vel_d_m_s"],
    # In m/s, despite its name.
    "velocity_sigmas": ["s_variance_m_s"],
}
_POSITION = {"positions": ["x", "y", "z"]}


def _vector(name: str) -> list[str]:
    return [f"{name}[{k}]" for k in range(3)]


# For each topic, the fields of each part.
_FIELDS = {
    "vehicle_attitude": _ATTITUDE,
    "vehicle_attitude_groundtruth": _ATTITUDE,
    "vehicle_local_position": _POSITION,
    "vehicle_local_position_groundtruth": _POSITION,
    "sensor_combined": {
        "rates": _vector("gyro_rad"),
        "accelerations": _vector("accelerometer_m_s2"),
        # Only in old logs.
        "magnetic_fields": _vector("magnetometer_ga"),
    },
    "vehicle_angular_velocity": {"rates": _vector("xyz")},
    "vehicle_magnetometer": {"magnetic_fields": _vector("magnetometer_ga")},
    "sensor_mag": {"magnetic_fields": ["x", "y", "z"]},
    "vehicle_gps_position": _GNSS,
    "sensor_gps": _GNSS,
}
_TESLA_PER_GAUSS = 1e-4
# A position borrows the attitude at its stamp, if one was logged within this many nanoseconds.
_NEAR = 500_000_000
_BLOCK_BYTES = 500_000
_MESSAGE_HEADER = struct.Struct("<HB")  # Its size and its type.
_MESSAGE_TYPES = b"ABCDFILMOPQRS"
_TAIL_BYTES = 2**17  # So many are examined, as no message has more.


class _TrackedFile(io.FileIO):
    """Moves a progress bar as it is read."""

    def __init__(self, path: Path, description: str, track: Track) -> None:
        super().__init__(path)
        self._steps = iter(track(range(path.stat().st_size // _BLOCK_BYTES), description))

    def readinto(self, buffer: Any) -> int | None:
        next(self._steps, None)
        return super().readinto(buffer)

    def close(self) -> None:
        for _ in self._steps:
            pass
        super().close()


def _ends_with_a_whole_message(path: Path) -> bool:
    """pyulog stops at a broken last message, and does not say so."""
    with path.open("rb") as file:
        file.seek(max(file.seek(0, os.SEEK_END) - _TAIL_BYTES, 0))
        tail = file.read()
    for at in range(len(tail) // 2):
        while at + _MESSAGE_HEADER.size <= len(tail) and tail[at + 2] in _MESSAGE_TYPES:
            at += _MESSAGE_HEADER.size + _MESSAGE_HEADER.unpack_from(tail, at)[0]
        if at == len(tail):
            return True
    return False


class ULogReader:
    def __init__(self, name: str, path: Path, track: Track) -> None:
        self._name, self._path, self._track = name, path, track
        self._formats: set[str] = set()
        self.warnings: list[str] = []

    def type_of(self, topic: str) -> str | None:
        return "uORB topic" if topic in self._formats else None

    def read(self, topic: str | None) -> list[Series]:
        names = list(_FIELDS) if topic is None else [topic.strip("/").partition(":")[0]]
        names += [name.replace("local_position", "attitude") for name in names]
        log = self._parsed([name for name in names if name in _FIELDS] or ["vehicle_attitude"])
        every = (_series(data, log.initial_parameters) for data in log.data_list)
        found = {each.topic: each for each in every if each.parts}
        for name, series in found.items():
            attitude = found.get(name.replace("local_position", "attitude"))
            if attitude and attitude is not series and "rotations" in attitude.parts:
                _borrow(series, attitude)
        return [each for each in found.values() if topic is None or each.topic == topic.strip("/")]

    def _parsed(self, names: list[str]) -> Any:
        tracked = _TrackedFile(self._path, f"reading {self._name}", self._track)
        try:
            # pyulog prints its complaints, which would land in our output.
            with (
                io.BufferedReader(tracked, _BLOCK_BYTES) as file,
                contextlib.redirect_stdout(io.StringIO()),
            ):
                log = ULog(file, names)
        except Exception as error:  # Its versions raise anything from TypeError to their own kinds.
            raise FileError(
                self._name, f"is cut short or damaged in its header ({error})"
            ) from None
        self._formats, self.warnings = set(log.message_formats), []
        if log.file_corruption:
            self.warnings.append("the log is damaged; what could be read is used")
        elif not _ends_with_a_whole_message(self._path):
            self.warnings.append("the log is cut short; what it holds is used")
        if log.dropouts:
            lost = sum(each.duration for each in log.dropouts)
            self.warnings.append(f"the logger dropped {lost} ms of data")
        return log


def _series(data: Any, parameters: dict[str, Any]) -> Series:
    parts = {
        part: values
        for part, fields in _FIELDS[data.name].items()
        if (values := columns_of(data.data, fields)) is not None
    }
    if "magnetic_fields" in parts:
        parts["magnetic_fields"] *= _TESLA_PER_GAUSS
    topic = data.name + f":{data.multi_id}" * bool(data.multi_id)
    # That is when the sample was taken, and not published. Some drivers leave it unset.
    clock = "timestamp_sample" if np.all(data.data.get("timestamp_sample", 0)) else "timestamp"
    stamps = data.data[clock].astype(np.int64) * 1000
    found = Series(topic, "uORB", stamps, repr(clock), parts, Axes("ned", "frd"))
    if data.name == "vehicle_angular_velocity":
        found.on_request = frozenset(["rates"])
    if data.name in px4.COMPASSES and parts:
        px4.complete_compass(found, data, parameters)
    if data.name in px4.RECEIVERS and "velocities" in parts:
        px4.complete_receiver(found, data, parameters)
    if "rotations" in parts:
        found.drop_unset("rotations", ~parts["rotations"].any(axis=1), "its attitude is never set")
    found.resets = resets.among(
        partial(columns_of, data.data), parts.get("positions"), parts.get("rotations")
    )
    for flag in ("xy_valid", "z_valid"):
        if invalid := np.count_nonzero(data.data.get(flag, np.ones(1)) == 0):
            found.notes.append(f"warning: {flag} is false in {invalid} messages, which are kept")
    return found


def _borrow(series: Series, attitude: Series) -> None:
    def at_its_stamps(rotations: Array | None) -> Array:
        assert rotations is not None
        given = poses.Poses(np.zeros((len(attitude), 3)), rotations)
        found = poses.interpolated(attitude.times, given, series.times).rotations
        first, last = attitude.times.min() - _NEAR, attitude.times.max() + _NEAR
        found[(series.times < first) | (series.times > last)] = np.nan
        return found

    series.parts["rotations"] = at_its_stamps(attitude.parts["rotations"])
    series.on_request = frozenset(["rotations"])
    series.notes.append(f"attitudes are interpolated from {attitude.topic}")
    if series.resets or attitude.resets:
        ours, theirs = (each.resets or _no_resets(each) for each in (series, attitude))
        rows = np.searchsorted(series.times, attitude.times[theirs.rows])
        rows = np.union1d(ours.rows, rows[rows < len(series)])
        turns, are_known = (
            at_its_stamps(theirs.rotations),
            ours.are_all_known and theirs.are_all_known,
        )
        series.resets = resets.Resets(rows, ours.positions, turns, are_known)


def _no_resets(series: Series) -> resets.Resets:
    parts = series.parts
    return resets.Resets(np.empty(0, np.intp), parts.get("positions"), parts.get("rotations"))
