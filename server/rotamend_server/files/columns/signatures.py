"""The formats that say what they are, and the facts that this settles.

The comment on each row says where its facts are documented.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

from ..errors import FileError
from ..tables.headings import Name, parse_name
from ..tables.table import Table

_QUALISYS_BODY = (
    *("pos_x", "pos_y", "pos_z", "first angle", "second angle", "third angle", "residual"),
    *(f"r{row}{column}" for column in "123" for row in "123"),
)


@dataclass(frozen=True)
class Signature:
    """A file is of this format if the text above its numbers matches all of the `marks`.

    `angle_unit` is that of Euler angles. `rate` is a pattern that finds the sample rate, and
    `rotvec_stem` is the word that marks the columns of a rotation vector. The `misleading`
    headings do not mean what they seem to.
    """

    name: str = ""
    marks: tuple[str, ...] = ()
    time_unit: str | None = None
    length_unit: str | None = None
    angle_unit: str | None = None
    rate_unit: str | None = None
    quaternion_order: str | None = None
    world_to_body: bool = False
    world_axes: str | None = None
    body_axes: str | None = None
    rate: str | None = None
    rotvec_stem: str = "rotvec"
    misleading: tuple[str, ...] = ()
    names: Callable[[Table], list[Name]] | None = None

    def matches(self, text: str) -> bool:
        return all(re.search(mark, text, re.MULTILINE) for mark in self.marks)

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


# COLMAP's manual, "Output Format", on images.txt.
COLMAP = Signature(
    "COLMAP",
    (r"IMAGE_ID\W+QW\W+QX\W+QY\W+QZ\W+TX\W+TY\W+TZ\W+CAMERA_ID",),
    world_to_body=True,
    body_axes="rdf",
)
# The files of OpenSense, in which each cell is a quaternion with its scalar first.
OPENSIM = Signature("OpenSim", (r"^DataType=Quaternion", r"^endheader"), time_unit="s")
SIGNATURES = (
    COLMAP,
    OPENSIM,
    # Exports of Tracker and Nexus. They state their units, and their rate on the second line.
    Signature(
        "Vicon",
        (r"^Frame\W+Sub Frame\W",),
        rate=r"^(?:Objects|Segments|Trajectories)\W*\n(\d+(?:[.,]\d+)?)\W*$",
        rotvec_stem="r",
    ),
    # The 6DOF export of QTM. Its Euler angles depend on a setting, so only its matrix is read.
    Signature(
        "Qualisys",
        (r"^NO_OF_BODIES\W", r"^BODY_NAMES\W"),
        length_unit="mm",
        rate=r"^FREQUENCY\W+(\d+(?:[.,]\d+)?)",
        names=_qualisys_names,
    ),
    # PX4's reference of uORB messages, as ulog2csv writes them.
    Signature(
        "PX4",
        (r"^\W*timestamp\W", r"\b(delta_q_reset|quat_reset_counter|gyro_rad\[0|xy_valid)\b"),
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
        misleading=("GX", "GY", "GZ"),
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
)


def signature_of(table: Table) -> Signature:
    """An empty one, if the format is unknown."""
    text = _preamble(table)
    return next((each for each in SIGNATURES if each.matches(text)), Signature())
