"""Which columns hold a gyro, an accelerometer and a magnetometer."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...gaps import usual_step
from ..errors import AmbiguousFileError, Answer, FileError
from ..hints import Hints, Needs, Part
from ..tables.headings import Name, column_titles
from ..tables.table import Table
from . import by_name, by_value, gnss, header, leftovers, roles, suggestions, vocabulary
from .by_name import Group
from .layout import NAMED, Layout, complete_clock, decide, headers_of
from .roles import POSITION, Roles
from .signatures import signature_of

_UNIT_IN_WORDS = re.compile(r" (m s 2|m s s|mps 2|mss|m?g|u ?t|gauss)\b")


@dataclass(frozen=True)
class Sensor:
    """`flag` starts its flags' names. Its headings have one of the `words`, or its `units`."""

    flag: str
    title: str
    part: Part
    roles: tuple[str, ...]
    words: frozenset[str]
    units: str

    def at(self, columns: list[int]) -> Roles:
        return dict(zip(self.roles, columns, strict=True))


GYRO = Sensor("gyro", "gyro", "rates", roles.GYRO, vocabulary.GYRO | {"g"}, r"m?(rad|deg)|rpm")
ACCEL = Sensor(
    "accel", "accelerometer", "accelerations", roles.ACCEL, vocabulary.ACCELEROMETER, r"m/s[2²]|g"
)
MAG = Sensor(
    "mag",
    "magnetometer",
    "magnetic_fields",
    roles.MAG,
    vocabulary.MAGNETOMETER,
    r"[uµμnm]?t(esla)?|m?gauss",
)
SENSORS = GYRO, ACCEL, MAG


def _vectors(names: list[Name]) -> list[Group]:
    """Also of columns that seem empty, as those of a slow sensor can."""
    plain = [
        replace(name, words=tuple(_UNIT_IN_WORDS.sub("", " ".join(name.words)).split()))
        for name in names
    ]
    return [group for group in by_name.groups_of(plain, range(len(names))) if group.vector]


def _words(group: Group) -> set[str]:
    """A letter names the sensor only in front: in p_x_m, it is a unit."""
    return {
        word for k, word in enumerate(group.stem) if len(word) > 1 or not k
    } or group.words_above


def _named(names: list[Name], sensor: Sensor) -> list[list[int]]:
    """By their words, or else by their unit. B is a bias, but alone and in tesla a field."""
    groups = _vectors(names)
    by_words = [
        each
        for each in groups
        if _words(each) & sensor.words and not _words(each) & vocabulary.NOT_MEASURED
    ]
    by_unit = [
        each
        for each in groups
        if re.fullmatch(sensor.units, each.first.unit or "")
        and not _words(each) & vocabulary.OTHER_VECTORS
    ]
    return [each.vector for each in by_words or by_unit]


def parts_of_acceleration(layout: Layout) -> list[list[int]]:
    """Gravity and the rest, which some loggers write in place of the accelerometer's reading."""
    groups = _vectors(layout.names) if layout.by_names else []
    parts = [[each.vector for each in groups if word in each.stem] for word in ("gravity", "user")]
    return [each[0] for each in parts] if all(len(each) == 1 for each in parts) else []


def layout_for(table: Table, hints: Hints, needs: Needs) -> Layout:
    """With roles for each of the wanted sensors that the table has."""
    lead = next((sensor for sensor in SENSORS if sensor.part in needs.parts), None)
    if hints.columns:
        return _as_given(table, hints, needs, lead)
    layout = _with_clock_alone(table, lead)
    has_gyro = "rates" in needs.wanted and by_name.offers(layout.names, table.numeric)["gyro"]
    if has_gyro or (lead is GYRO and not needs.is_one_sensor):
        layout = decide(table, hints, rates=True)
    elif lead is None:
        complete_clock(table, layout)
    elif found := _alone(table, layout, needs, lead):
        layout.roles |= found
        complete_clock(table, layout)
    elif "rates" in needs.extras:
        layout = decide(table, hints, rates=True)
    else:
        how = f"t=COLUMN,{','.join(f'{role}=COLUMN' for role in lead.roles)}"
        raise AmbiguousFileError(table.name, f"no {lead.title} was recognised", "columns", how=how)
    if layout.by_names:
        for sensor in (ACCEL, MAG):
            if sensor.part in needs.wanted and not layout.columns(sensor.roles):
                layout.roles |= _beside_gyro(table, layout, sensor)
        _prefer_own_clock(table, layout, GYRO if layout.columns(GYRO.roles) else lead)
    return layout


def _as_given(table: Table, hints: Hints, needs: Needs, lead: Sensor | None) -> Layout:
    """In a sensor's own file, x, y and z are its axes."""
    layout = decide(table, hints, rates=True)
    if lead and needs.is_one_sensor and layout.columns(POSITION) and not layout.columns(lead.roles):
        layout.roles |= lead.at([layout.roles.pop(role) for role in POSITION])
    return layout


def _with_clock_alone(table: Table, lead: Sensor | None) -> Layout:
    """Under the header that names a vector, or without a `lead` the fixes of GNSS."""
    signature = signature_of(table)
    headers = headers_of(table, signature)
    telling = (n for n, fits in headers if fits and (_vectors(n) if lead else gnss.roles_of(n)))
    names = next(telling, header.fullest(headers))
    name = signature.name or table.kind or (NAMED if names else "three columns")
    clock = by_name.clock_of(names, table.numeric)
    return Layout(name, clock, names, signature, by_names=bool(names), cell_units=table.units)


def _alone(table: Table, layout: Layout, needs: Needs, sensor: Sensor) -> Roles:
    """Those of a sensor without a gyro: by its name, or else as the file's only vector."""
    names = layout.names
    if len(found := _named(names, sensor)) > 1:
        answers = [
            Answer(
                "columns", roles.as_flag(layout.roles | sensor.at(each)), column_titles(names, each)
            )
            for each in found
        ]
        ambiguity = f"it holds {len(found)} {sensor.title}s"
        raise AmbiguousFileError(table.name, ambiguity, "columns", answers)
    if found:
        return sensor.at(found[0])
    others = [each for each in SENSORS if _named(names, each)]
    if others and needs.is_one_sensor:
        cause = f"holds no {sensor.title}, and its columns go to --{others[0].flag}"
        raise FileError(table.name, cause)
    # calibrate-mag takes a file that has one vector, and at most a clock beside it.
    free = leftovers.unused(table, layout)
    is_its_file = needs.is_one_sensor or (sensor is MAG and not others and len(free) <= 4)
    return _only_vector(table, layout, free, sensor) if is_its_file else {}


def _only_vector(table: Table, layout: Layout, free: list[int], sensor: Sensor) -> Roles:
    groups = [each for each in by_name.groups_of(layout.names, free) if len(each.parts) > 1]
    if groups:
        return sensor.at(groups[0].vector) if len(groups) == 1 and groups[0].vector else {}
    is_stamped = len(free) == 4 and by_value.looks_like_stamps(table, free[0], strictly=True)
    if is_stamped and "t" not in layout.roles:
        return {"t": free[0]} | sensor.at(free[1:])
    return sensor.at(free) if len(free) == 3 else {}


def _beside_gyro(table: Table, layout: Layout, sensor: Sensor) -> Roles:
    """Of several IMUs, each has its sensors in the same order."""
    found = _named(layout.names, sensor)
    found = [each for each in found if sensor is MAG or set(each) <= set(table.numeric)]
    gyros = [each.roles["gx"] for each in by_name.offers(layout.names, table.numeric)["gyro"]]
    if len(found) == len(gyros) and layout.roles.get("gx") in gyros:
        found = [found[gyros.index(layout.roles["gx"])]]
    return sensor.at(found[0]) if len(found) == 1 else {}


def _prefer_own_clock(table: Table, layout: Layout, sensor: Sensor | None) -> None:
    """Where each sensor has its stamps, and none are plainly the rows'."""
    names, column = layout.names, layout.roles.get("t")
    if sensor is None or column is None or len(names[column].words) < 2 or "t_nsec" in layout.roles:
        return
    layout.roles["t"] = next(_own_clocks(table, names, sensor), column)


def _own_clocks(table: Table, names: list[Name], sensor: Sensor) -> Iterator[int]:
    timed = (k for k in table.numeric if by_name.is_time(names[k]))
    return (k for k in timed if len(names[k].words) > 1 and names[k].words[0] in sensor.words)


def other_clocks(table: Table, layout: Layout) -> Iterator[str]:
    """Warns of the sensors whose own stamps are over a step from the gyro's."""
    used = layout.roles.get("t", -1)
    if not layout.by_names or used not in _own_clocks(table, layout.names, GYRO):
        return
    for sensor in (each for each in (ACCEL, MAG) if layout.columns(each.roles)):
        for own in _own_clocks(table, layout.names, sensor):
            ours, theirs = by_value.sample(table, [used, own]).T
            if len(ours) > 1 and np.median(np.abs(theirs - ours)) > usual_step(np.diff(ours)):
                title = column_titles(layout.names, [own])
                advice = f"to use those, give this file as --{sensor.flag} too"
                yield f"warning: the {sensor.title} has other stamps in {title}; {advice}"


def no_accelerometer(table: Table, layout: Layout) -> AmbiguousFileError:
    answers = list(_answers(table, layout))
    ambiguity = f"no accelerometer was recognised beside the gyro in {layout.titles(GYRO.roles)}"
    how = "t=COLUMN,gx=COLUMN,...; its roles are ax ay az, and mx my mz a magnetometer's"
    how += ". If it has a file of its own, give --gyro FILE --accel FILE"
    return AmbiguousFileError(table.name, ambiguity, "columns", answers, "" if answers else how)


def _answers(table: Table, layout: Layout) -> Iterator[Answer]:
    free = [k for k in leftovers.unused(table, layout) if k > layout.roles.get("t", -1)]
    named = [each.vector for each in _vectors(layout.names) if set(each.vector) <= set(free)]
    vectors = named or suggestions.triples(free)
    likely = [each for each in vectors if suggestions.is_accelerometer(table, each)]
    accels, mags = (
        [each for each in _named(layout.names, sensor) if each in vectors]
        for sensor in (ACCEL, MAG)
    )
    for accel in accels or likely or vectors:
        chosen = layout.roles | ACCEL.at(accel)
        meaning = f"an accelerometer in {column_titles(layout.names, accel)}"
        for mag in (
            each for each in mags or vectors if each != accel and not layout.columns(MAG.roles)
        ):
            where = column_titles(layout.names, mag)
            flag = roles.as_flag(chosen | MAG.at(mag))
            yield Answer("columns", flag, f"{meaning}; a magnetometer in {where}")
        yield Answer("columns", roles.as_flag(chosen), meaning)
