"""Chooses a series of a robot log, and gives it as a recording."""

from dataclasses import asdict
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from .. import geodesy, resets
from ..errors import AmbiguousFileError, Answer, FileError, flag_of
from ..hints import INERTIAL, Hints, Needs, Part
from ..recording import Lack, Recording
from ..scales import on_axes
from ..tables.table import Array, Track
from . import imu, kinds
from .series import PARTS, Reader, Series

# A log states all of these itself.
_FOR_TABLES = set(asdict(Hints())) - {
    "topic",
    "resets",
    "force",
    *(f"{sensor}_unit" for sensor in ("gyro", "accel")),
    *(f"{sensor}_axes" for sensor in ("gyro", "accel", "mag")),
    *(f"{sensor}_topic" for sensor in ("mag", "gnss")),
}


class Log:
    def __init__(self, name: str, path: Path, kind: str, track: Track) -> None:
        self.name, self.kind, self._path, self._track = name, kind, path, track
        self._read: dict[str | None, list[Series]] = {}

    @cached_property
    def _reader(self) -> Reader:
        try:
            if self.kind == kinds.ULOG:
                from .ulog import ULogReader

                return ULogReader(self.name, self._path, self._track)
            if self.kind == kinds.ARDUPILOT:
                from .dataflash import DataFlashReader

                return DataFlashReader(self.name, self._path)
            from .ros import RosReader
        except ImportError:
            cause = f'is a {self.kind}; to read it, run: pip install "rotamend[logs]"'
            raise FileError(self.name, cause) from None
        return RosReader(self.name, self._path, self.kind, self._track)

    def series(self) -> list[Series]:
        return [each for each in self._series(None) if not each.is_auxiliary]

    def _series(self, topic: str | None) -> list[Series]:
        if topic not in self._read:
            known = [each for read in self._read.values() for each in read if each.topic == topic]
            self._read[topic] = known[:1] or self._reader.read(topic)
        return self._read[topic]

    def recording(self, hints: Hints, needs: Needs) -> Recording:
        if needs.as_stored:
            advice = "convert it first, with `rotamend convert`, which also removes drift"
            raise FileError(self.name, f"is a {self.kind}, which cannot be rewritten; {advice}")
        if given := [
            flag_of(k) for k, value in asdict(hints).items() if value and k in _FOR_TABLES
        ]:
            raise FileError(self.name, f"is a {self.kind}, to which {given[0]} does not apply")
        if needs.is_for_sensors:
            return self._sensors(hints, needs)
        series = self._named(hints.topic) if hints.topic else self._only_fitting(needs)
        if not {"positions", "rotations"} & set(series.parts):
            return self._recording(series, ("rates",)).without_missing()
        found = self._recording(series, ("positions", "rotations"))
        return resets.applied(found, series.resets, hints, needs).without_missing()

    def _sensors(self, hints: Hints, needs: Needs) -> Recording:
        """An IMU leads if it is needed, or if it is wanted and the log has one."""
        inertial = tuple(part for part in INERTIAL if part in needs.wanted)
        is_needed = not set(inertial).isdisjoint(needs.parts)
        leader = None
        if inertial and hints.topic:
            leader = self._named(hints.topic)
        elif is_needed or (inertial and any(set(inertial) <= set(s.parts) for s in self.series())):
            leader = self._only_fitting(Needs(inertial))
        compass = receiver = None
        if "magnetic_fields" in needs.wanted:
            compass = self._compass(leader, hints.mag_topic or (None if leader else hints.topic))
        if "velocities" in needs.wanted:
            receiver = self._receiver(hints.gnss_topic or (None if leader else hints.topic))
        base = leader or compass or receiver or self._only_fitting(needs)
        found = imu.adjusted(self._recording(base, inertial).without_missing(), hints)
        if compass:
            found = imu.with_compass(found, compass, self._fields_of(compass, leader, hints), hints)
        return imu.with_receiver(found, receiver)

    def _fields_of(self, compass: Series, leader: Series | None, hints: Hints) -> Array:
        """On the axes of the IMU."""
        if "magnetic_fields" not in compass.parts:
            raise FileError(self.name, f"{compass.topic} is no magnetometer")
        fields, frames = compass.parts["magnetic_fields"], (leader and leader.frame, compass.frame)
        if hints.mag_axes or not (leader and all(frames)) or leader.frame == compass.frame:
            return on_axes(fields, hints.mag_axes)
        try:
            links = self._series(f"/tf:{leader.frame}:{compass.frame}")
        except FileError:
            links = []
        return imu.turned_along(self.name, links, compass, leader)

    def _recording(self, series: Series, wanted: tuple[Part, ...]) -> Recording:
        parts = {part: series.parts[part] for part in wanted if part in series.parts}
        reading = {"file": self.name, "layout": self.kind, "rows": len(series)}
        reading |= {"topic": series.topic, "type": series.type}
        if series.stamps is not None:
            reading |= {"time_source": series.time_source, "time_unit": "ns"}
        name = f"{self.name}:{series.topic}"
        for values in parts.values():
            if (infinite := np.isinf(values).any(axis=1)).any():
                raise FileError(name, "holds an infinite value", int(infinite.argmax()) + 1)
        lacking = [f"no {PARTS.get(part, part)}: {why}" for part, why in series.lacking.items()]
        found = Recording(
            name=name,
            reading=reading,
            stated=_FOR_TABLES,
            explain=partial(_explain, name, series),
            numbering=np.arange(1, len(series) + 1),
            rows=np.arange(len(series)),
            stamps=series.stamps,
            positions=parts.get("positions"),
            rotations=parts.get("rotations"),
            rates=parts.get("rates"),
            accelerations=parts.get("accelerations"),
            magnetic_fields=parts.get("magnetic_fields"),
            axes=series.axes,
            frame=series.frame,
            notes=[
                *series.notes,
                *lacking,
                *(f"warning: {each}" for each in self._reader.warnings),
            ],
        )
        if series.is_geodetic and found.positions is not None:
            return geodesy.with_fixes(found, found.positions, "latitudes and longitudes")
        return found

    def _compass(self, beside: Series | None, topic: str | None) -> Series | None:
        if topic:
            return self._named(topic)
        return imu.only_magnetometer(self.name, beside, self._series(None))

    def _receiver(self, topic: str | None) -> Series | None:
        return self._named(topic) if topic else imu.only_receiver(self.name, self._series(None))

    def _listing(self, found: list[Series]) -> str:
        lines = [each.summary() for each in found if not each.is_static]
        for each in found:
            lines += [
                f"{each.topic} has no {PARTS.get(k, k)}: {why}" for k, why in each.lacking.items()
            ]
        if static := sum(each.is_static for each in found):
            lines.append(f"and {static} static links, along which /tf:PARENT:CHILD can also lead")
        lines += [f"warning: {each}" for each in self._reader.warnings]
        return "".join(f"\n  {line}" for line in lines)

    def _named(self, topic: str) -> Series:
        found = self._series(topic)
        if len(found) == 1:
            return found[0]
        if found:
            raise self._which(found, f"{topic} holds {len(found)} series")
        kind = self._reader.type_of(topic)
        cause = f"{topic} is a {kind}, and holds no series" if kind else f"has no series {topic}"
        others = self._listing(self.series())
        raise FileError(self.name, f"{cause}; it has {'these:' + others if others else 'none'}")

    def _only_fitting(self, needs: Needs) -> Series:
        able = [each for each in self.series() if set(needs.parts) <= set(each.parts)]
        usual = [
            each
            for each in able
            if not each.is_static and not (needs.parts and set(needs.parts) <= each.on_request)
        ]
        if len(found := usual or able) == 1:
            return found[0]
        what = " and ".join(dict.fromkeys(PARTS[part] for part in needs.parts))
        if found:
            raise self._which(found, f"it holds {len(found)} series" + f" with {what}" * bool(what))
        others = self._listing(self.series())
        cause = f"holds no series with {what or 'poses or inertial data'}"
        raise FileError(self.name, cause + f"; it has these:{others}" * bool(others))

    def _which(self, found: list[Series], ambiguity: str) -> AmbiguousFileError:
        likeliest = sorted(found, key=lambda each: (":" in each.topic, -len(each)))
        answers = [Answer("topic", each.topic) for each in likeliest]
        links = [
            each for each in self._read.get(None, []) if each.is_static and not found[0].is_static
        ]
        return AmbiguousFileError(
            self.name, ambiguity, "topic", answers, f"NAME:{self._listing(likeliest + links)}"
        )


def _explain(name: str, series: Series, lack: Lack) -> FileError:
    why = series.lacking.get(lack, f"a {series.type} holds {', '.join(series.holds)}")
    return FileError(name, f"has no {PARTS.get(lack, 'stamps')}: {why}")
