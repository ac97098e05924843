"""The formats that say what they are, and the facts that this settles.

The comment on each row says where its facts are documented.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from ..errors import FileError
from ..tables.arrays import MATLAB
from ..tables.headings import Name, parse_name
from ..tables.table import Table

_QUALISYS_BODY = (
    *("pos_x", "pos_y", "pos_z", "first angle", "second angle", "third angle", "residual"),
    *(f"r{row}{column}" for column in "123" for row in "123"),
)
_PX4_FIELDS = r"\b(delta_q_reset|quat_reset_counter|gyro_rad\[0|xy_valid|timestamp[_ ]sample)\b"
_RTKLIB_HEADER = r"^%\W*(?:GPST|UTC|JST)\W+((?:latitude|x-ecef).*\bns\b.*)"


@dataclass(frozen=True)
class Signature:
    """A file is of this format if the text above its numbers matches all of the `marks`.

    `angle_unit` is that of Euler angles and rotation vectors, and `euler_axes` are those of yaw,
    pitch and roll. `rotvec_stem` is the word that marks the columns of a rotation vector.

    `rate` is a pattern that finds the sample rate, and `sample_clock` is the heading of better
    stamps than the first. `aliases` are patterns in its headings, and what those would be in our
    terms. `unnamed` are the roles of a robot's columns, in their order.
    """

    name: str = ""
    marks: tuple[str, ...] = ()
    time_unit: str | None = None
    length_unit: str | None = None
    angle_unit: str | None = None
    euler_axes: str = "zyx"
    rate_unit: str | None = None
    quaternion_order: str | None = None
    world_to_body: bool = False
    world_axes: str | None = None
    body_axes: str | None = None
    rate: str | None = None
    rotvec_stem: str = "rotvec"
    accel_unit: str | None = None
    accel_axes: str | None = None
    sample_clock: str | None = None
    zeros_are_missing: bool = False
    aliases: Mapping[str, str] = field(default_factory=dict)
    unnamed: tuple[str, ...] = ()
    names: Callable[[Table], list[Name]] | None = None

    @property
    def is_robot(self) -> bool:
        """Its units are only a maker's habit, and the poses may have been rescaled since."""
        return bool(self.unnamed)

    def matches(self, text: str) -> bool:
        return all(re.search(mark, text, re.MULTILINE | re.IGNORECASE) for mark in self.marks)

    def understood(self, name: Name) -> Name:
        for pattern, ours in self.aliases.items():
            alias, is_found = re.subn(pattern, ours, name.label, count=1, flags=re.IGNORECASE)
            if is_found:
                return replace(parse_name(alias, name.context), label=name.label, alias=alias)
        return name

    def stated_rate(self, table: Table) -> float | None:
        found = self.rate and re.search(self.rate, _preamble(table), re.MULTILINE)
        return float(found[1].replace(",", ".")) or None if found else None


def _preamble(table: Table) -> str:
    return "\n".join(line.rstrip("\r\n").replace('"', "") for line in table.preamble)


def _qualisys_names(table: Table) -> list[Name]:
    """The header is optional, so the columns are counted: a frame and a time, then the bodies."""
    listed = re.search(r"^BODY_NAMES(.*)", _preamble(table), re.MULTILINE)
    bodies = [cell.strip() for cell in table.dialect.split(listed[1] if listed else "")]
    bodies = list(filter(None, bodies))
    cells = table.read([], range(table.width), limit=1)[1]
    filled = [k for k, column in enumerate(cells) if column[0] or k in table.numeric]
    labels = [(label, [body]) for body in bodies for label in _QUALISYS_BODY]
    if len(filled) == len(labels) + 2:
        labels = [("Frame", []), ("Time [s]", []), *labels]
    if len(filled) != len(labels):
        cause = f"has {len(filled)} columns, but a Qualisys export has {len(_QUALISYS_BODY)} for"
        raise FileError(table.name, f"{cause} each of its {len(bodies)} bodies", table.lines[0])
    placed = dict(zip(filled, labels, strict=True))
    return [parse_name(*placed.get(k, ("", []))) for k in range(table.width)]


def _rtklib_names(table: Table) -> list[Name]:
    found = re.search(_RTKLIB_HEADER, _preamble(table), re.MULTILINE | re.IGNORECASE)
    labels = re.split(r"[\s,;]+", found[1].strip(" \t,;")) if found else []
    labels = [label.replace("-ecef", "") for label in labels]
    if table.width - len(labels) not in (1, 2):
        raise FileError(table.name, "is RTKLIB's, and its angles must be in plain degrees")
    clock = ["week", "time [s]"] if 0 in table.numeric else ["date", "time"]
    return list(map(parse_name, [*clock, *labels][-table.width :]))


def _angles_about_axes(stem: str) -> dict[str, str]:
    return {rf"^{stem}X\b": "roll", rf"^{stem}Y\b": "pitch", rf"^{stem}Z\b": "yaw"}


# COLMAP's manual, "Output Format", on images.txt.
COLMAP = Signature(
    "COLMAP",
    (r"IMAGE_ID\W+QW\W+QX\W+QY\W+QZ\W+TX\W+TY\W+TZ\W+CAMERA_ID",),
    world_to_body=True,
    body_axes="rdf",
)
# The same page, on frames.txt.
COLMAP_FRAMES = Signature(
    "COLMAP frames", (r"FRAME_ID\W+RIG_ID\W+RIG_FROM_WORLD",), world_to_body=True
)
# The files of OpenSense, in which each cell is a quaternion with its scalar first.
OPENSIM = Signature("OpenSim", (r"^DataType=Quaternion", r"^endheader"), time_unit="s")
SIGNATURES = (
    COLMAP,
    COLMAP_FRAMES,
    OPENSIM,
    # Exports of Tracker and Nexus. They state their units, and their rate on the second line.
    Signature(
        "Vicon",
        (r"^Frame\W+Sub Frame\W",),
        rate=r"^(?:Objects|Segments|Trajectories)\W*\n(\d+(?:[.,]\d+)?)\W*$",
        rotvec_stem="r",
    ),
    # The 6DOF export of QTM. Its Euler angles depend on a setting, so only its matrix is read.
    # Zeros are no rotation, and stand for a body that was lost.
    Signature(
        "Qualisys",
        (r"^NO_OF_BODIES\W", r"^BODY_NAMES\W"),
        length_unit="mm",
        rate=r"^FREQUENCY\W+(\d+(?:[.,]\d+)?)",
        zeros_are_missing=True,
        names=_qualisys_names,
    ),
    # PX4's reference of uORB messages, as ulog2csv writes them.
    Signature(
        "PX4",
        (
            r"\btimestamp\b",
            _PX4_FIELDS,
        ),
        sample_clock="timestamp_sample",
        time_unit="us",
        length_unit="m",
        rate_unit="rad",
        quaternion_order="wxyz",
        world_axes="ned",
        body_axes="frd",
    ),
    # ArduPilot's reference of log messages: ATT, AHR2 and IMU. XKF1 calls a gyro's bias GX.
    Signature(
        "ArduPilot",
        (r"\bTimeUS\b", r"\b(mavpackettype|DesRoll|Lat\W+Lng\W+Q1|GyrZ\W+AccX)\b"),
        aliases={"^G([XYZ])$": r"bias \1"},
        angle_unit="deg",
        rate_unit="rad",
        quaternion_order="wxyz",
        world_axes="ned",
        body_axes="frd",
    ),
    # Project Aria's "MPS output - Trajectory".
    Signature(
        "Aria",
        (r"\btracking_timestamp_us\b", r"\bqw_\w+_device\b"),
        length_unit="m",
        rate_unit="rad",
    ),
    # The transforms.json of NeRF and Nerfstudio, whose cameras look along -z.
    Signature("NeRF", (r"\btransform_matrix\b", r"\bfile_path\b"), body_axes="rub"),
    # Apple's Core Motion, whose accelerometer reads −1 g upwards: by the headings of the SensorLog
    # app, and by the names of CMDeviceMotion.
    Signature(
        "Core Motion",
        (r"accelerometer.?Acceleration.?X|(?s:\A(?=.*user.?Acceleration)(?=.*rotation.?Rate))",),
        rate_unit="rad",
        angle_unit="rad",
        euler_axes="zxy",
        accel_unit="g",
        accel_axes="-x,-y,-z",
    ),
    # The Physics Toolbox app, whose ax is without gravity.
    Signature(
        "Physics Toolbox",
        (r"\bgFx\b",),
        aliases={
            "^gF([xyz]).*": r"accel \1 (g)",
            r"^a([xyz])\b": r"free \1",
            r"^B([xyz])\b": r"mag \1",
        },
    ),
    # SparkFun's OpenLog Artemis, by the list of units in its firmware's repository.
    Signature(
        "OpenLog Artemis", (r"\brtcTime\b", r"\bimu_degC\b"), rate_unit="deg", accel_unit="mg"
    ),
    # The Xsens DOT's manual, "Sensor data outputs". The maker's other sensors have other units.
    Signature(
        "Xsens DOT",
        (r"\bSampleTimeFine\b", r"\b(DeviceTag|Euler_X)\b"),
        time_unit="us",
        angle_unit="deg",
        rate_unit="deg",
        aliases=_angles_about_axes("Euler_"),
    ),
    # The data sheets of WitMotion, "Angle Output", by the headings of its software.
    Signature("WitMotion", (r"\b(AsX|wx)\(", r"\bAngleX\b"), aliases=_angles_about_axes("Angle")),
    # The solutions of RTKLIB, whose time has one heading and two cells.
    Signature("RTKLIB", (_RTKLIB_HEADER,), names=_rtklib_names),
    # The locations of the phyphox app.
    Signature(
        "phyphox",
        (r"\bLatitude\b", r"\bVelocity \(m/s\)", r"\bDirection \("),
        aliases={"^Velocity": "speed", "^Direction": "course"},
    ),
    # A rate in Hz, under one of the names that people give it.
    Signature(
        MATLAB,
        (f"^{MATLAB} variables$",),
        rate=r"(?i)^(?:\w+\.)*(?:fs|sampl\w+(?:rate|freq\w*)) = (\d+\.?\d*)$",
    ),
)


def signature_of(table: Table) -> Signature:
    """An empty one, if the format is unknown."""
    text = _preamble(table)
    return next((each for each in SIGNATURES if each.matches(text)), Signature())
