"""Chooses a series of a robot log, and gives it as a recording."""

from dataclasses import asdict, replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from ..errors import AmbiguousFileError, Answer, FileError, flag_of
from ..hints import Hints, Needs, Part
from ..recording import Lack, Recording
from ..tables.table import Track
from . import imu, kinds
from .series import PARTS, Reader, Series

# A log states all of these itself.
_FOR_TABLES = set(asdict(Hints())) - {
    "topic",
    "accel_unit",
    "mag_topic",
    "with_mag",
    "gnss_topic",
    "with_gnss",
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
        if "magnetic_fields" in needs.parts:
            return self._with_magnetometer(hints)
        series = self._named(hints.topic) if hints.topic else self._only_fitting(needs)
        has_poses = {"positions", "rotations"} & set(series.parts)
        is_imu, is_gyro = "accelerations" in needs.parts, "rates" in needs.parts or not has_poses
        wanted: tuple[Part, ...] = ("rates",) if is_gyro else ("positions", "rotations")
        found = self._recording(series, needs.parts if is_imu else wanted)
        if not is_imu:
            return found
        found = imu.completed(found, self._compass(series, hints), hints)
        return imu.with_receiver(found, self._receiver(hints))

    def _with_magnetometer(self, hints: Hints) -> Recording:
        """And with the IMU, if the log has one."""
        inertial = Needs(("rates", "accelerations"))
        if hints.topic or any(set(inertial.parts) <= set(each.parts) for each in self.series()):
            return self.recording(replace(hints, with_gnss=False), inertial)
        compass = self._compass(None, hints) or self._only_fitting(Needs(("magnetic_fields",)))
        return self._recording(compass, ("magnetic_fields",))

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
        return Recording(
            name=name,
            reading=reading,
            stated=_FOR_TABLES,
            explain=partial(_explain, name, series),
            format="quat_xyzw",
            numbering=np.arange(1, len(series) + 1),
            rows=np.arange(len(series)),
            stamps=series.stamps,
            positions=parts.get("positions"),
            rotations=parts.get("rotations"),
            rates=parts.get("rates"),
            accelerations=parts.get("accelerations"),
            magnetic_fields=parts.get("magnetic_fields"),
            axes=series.axes,
            notes=[
                *series.notes,
                *lacking,
                *(f"warning: {each}" for each in self._reader.warnings),
            ],
        ).without_missing()

    def _compass(self, beside: Series | None, hints: Hints) -> Series | None:
        if hints.mag_topic:
            return self._named(hints.mag_topic)
        if not hints.with_mag:
            return None
        return imu.only_magnetometer(self.name, beside, self._series(None))

    def _receiver(self, hints: Hints) -> Series | None:
        if hints.gnss_topic:
            return self._named(hints.gnss_topic)
        return imu.only_receiver(self.name, self._series(None)) if hints.with_gnss else None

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
