"""What a column can mean, and how --columns spells it."""

import re
from collections.abc import Iterator, Sequence

# Maps a role, such as "qw", to its column.
Roles = dict[str, int]

POSITION = ("x", "y", "z")
# Latitude and longitude, with which "alt" may go.
GEODETIC = ("lat", "lon")
QUATERNION = ("qx", "qy", "qz", "qw")
# Four components whose order is not known yet.
UNORDERED = ("q1", "q2", "q3", "q4")
MATRIX = tuple(f"r{row}{column}" for row in "123" for column in "123")
LAST_ROW = ("r41", "r42", "r43", "r44")
EULER = ("yaw", "pitch", "roll")
ROTVEC = ("rx", "ry", "rz")
GYRO = ("gx", "gy", "gz")
ACCEL, MAG = ("ax", "ay", "az"), ("mx", "my", "mz")
# GNSS: east, north, and up or down; or a speed and a course; and the sigma.
HORIZONTAL, TRACK = ("ve", "vn"), ("speed", "course")
GNSS = (*HORIZONTAL, "vu", "vd", *TRACK, "vsigma")
POSE = (*MATRIX[:3], "x", *MATRIX[3:6], "y", *MATRIX[6:], "z")
ROTATIONS = (QUATERNION, UNORDERED, MATRIX, ROTVEC, EULER)
ALL = (
    "t",
    "t_nsec",
    "date",
    *POSITION,
    *GEODETIC,
    "alt",
    *QUATERNION,
    *MATRIX,
    *ROTVEC,
    *EULER,
    *GYRO,
    *ACCEL,
    *MAG,
    *GNSS,
)
LISTED = (
    "t, x y z, lat lon alt, qx qy qz qw, r11 to r33, rx ry rz, yaw pitch roll, "
    "and for an IMU gx gy gz, ax ay az and mx my mz"
)


def as_flag(roles: Roles) -> str:
    return ",".join(
        f"{role}={column + 1}" for role, column in roles.items() if role in ALL + UNORDERED
    )


def _entries(text: str, labels: Sequence[str]) -> Iterator[str]:
    """Cut at commas and spaces, with each heading replaced by its column's number."""
    plain = [re.sub(r"\s*[(\[]\D*[)\]]$", "", label) for label in labels]
    for entry in re.split(r"\s*,\s*", text.strip()):
        role, _, wanted = entry.partition("=")
        found = [
            k
            for k, spellings in enumerate(zip(labels, plain, strict=True))
            if wanted and not wanted.isdecimal() and wanted.lower() in map(str.lower, spellings)
        ]
        if len(found) > 1:
            raise ValueError(f"{len(found)} columns are called {wanted!r}; give the number of one")
        yield from [f"{role}={found[0] + 1}"] if found else entry.split() or [""]


def from_flag(text: str, width: int, labels: Sequence[str] = ()) -> Roles:
    """Roles in column order, with _ for a column to skip, or as role=N or role=HEADING.

    Raises ValueError.
    """
    roles: Roles = {}
    for position, entry in enumerate(_entries(text, labels)):
        role, _, number = entry.lower().partition("=")
        role = {"time": "t", "timestamp": "t", "tx": "x", "ty": "y", "tz": "z"}.get(role, role)
        if role in ("_", "-", ""):
            continue
        if role not in ALL + UNORDERED or role in roles:
            raise ValueError(f"{role!r} is repeated, or not one of _, {', '.join(ALL)}")
        roles[role] = int(number) - 1 if number.isdecimal() else -1 if number else position
        if not 0 <= roles[role] < width:
            raise ValueError(f"{entry!r} is not among the file's {width} columns")
    if len(set(roles.values())) < len(roles):
        raise ValueError("one column is given two meanings")
    for group in (*ROTATIONS, GYRO, ACCEL, MAG, HORIZONTAL, TRACK, POSITION[:2], GEODETIC):
        if 0 < len(absent := [role for role in group if role not in roles]) < len(group):
            raise ValueError(f"{', '.join(absent)} must be given too")
    return roles
