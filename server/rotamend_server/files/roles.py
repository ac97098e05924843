"""What a column can mean, and which meanings a header's names give."""

import re
from collections.abc import Iterator, Sequence

from .errors import UnsettledError
from .header import Name
from .stamps import DIGITS

# Maps a role, such as "qw", to its column.
Roles = dict[str, int]

POSITION = ("x", "y", "z")
QUATERNION = ("qx", "qy", "qz", "qw")
# Four components whose order is not known yet.
UNORDERED = ("q1", "q2", "q3", "q4")
MATRIX = tuple(f"r{row}{column}" for row in "123" for column in "123")
LAST_ROW = ("r41", "r42", "r43", "r44")
EULER = ("yaw", "pitch", "roll")
GYRO = ("gx", "gy", "gz")
POSE = (*MATRIX[:3], "x", *MATRIX[3:6], "y", *MATRIX[6:], "z")
ROTATIONS = (QUATERNION, UNORDERED, MATRIX, EULER)
ALL = ("t", "t_nsec", "counter", *POSITION, *QUATERNION, *MATRIX, *EULER, *GYRO)

_POSITION_WORDS = {"p", "t", "pos", "position", "trans", "translation", "loc", "location", "point"}
_GYRO_WORDS = {"g", "w", "gyr", "gyro", "gyroscope", "omega", "angular", "rate"}
_DERIVED_WORDS = {
    "b",
    "bias",
    "cov",
    "covariance",
    "std",
    "sigma",
    "var",
    "error",
    "err",
    "acceleration",
    "marker",
    "dq",
}
_TIME_WORDS = {
    "t",
    "ts",
    "time",
    "times",
    "timestamp",
    "timestamps",
    "stamp",
    "datetime",
    "utime",
    "epoch",
}
_COUNTER_WORDS = {"counter", "packet", "frame", "seq", "index", "idx", "id", "unnamed"}
_EULER_WORDS = {"roll": "roll", "pitch": "pitch", "yaw": "yaw", "heading": "yaw"}


def _component(words: tuple[str, ...]) -> tuple[tuple[str, ...], str] | None:
    """A heading as its stem and its part: an axis, an Euler angle, or one or two digits."""
    for at in reversed(range(len(words))):
        if words[at] in ("x", "y", "z", "w") or words[at] in _EULER_WORDS:
            return words[:at] + words[at + 1 :], _EULER_WORDS.get(words[at], words[at])
    if digits := re.fullmatch(r"(\D*?) ?(\d) ?(\d?)", " ".join(words)):
        return tuple(digits[1].split()), digits[2] + digits[3]
    if words and words[-1][-1] in "xyzw":
        return (*words[:-1], words[-1][:-1]), words[-1][-1]
    return None


def _groups(names: list[Name], columns: Sequence[int]) -> list[tuple[set[str], dict[str, int]]]:
    """Columns that share a stem, by part. A part that comes again starts another group."""
    groups: list[tuple[set[str], dict[str, int]]] = []
    latest: dict[tuple[str, ...], dict[str, int]] = {}
    for column in columns:
        if found := _component(names[column].words):
            stem, part = names[column].context + found[0], found[1]
            key = (*stem, "euler") if part in EULER else stem
            if key not in latest or part in latest[key]:
                latest[key] = {}
                groups.append((set(stem), latest[key]))
            latest[key][part] = column
    return [(stem, parts) for stem, parts in groups if not stem & _DERIVED_WORDS]


def _meanings(stem: set[str], parts: dict[str, int]) -> Iterator[tuple[str, Roles]]:
    def named(roles: Sequence[str], keys: Sequence[str]) -> Roles:
        return {role: parts[key] for role, key in zip(roles, keys, strict=True)}

    if set(parts) == set("xyzw"):
        yield "quaternion", named(QUATERNION, "xyzw")
    elif set(parts) in (set("0123"), set("1234")):
        yield "unordered", named(UNORDERED, sorted(parts))
    elif set(parts) == set(EULER) and not stem & _GYRO_WORDS:
        yield "euler", named(EULER, EULER)
    elif set(parts) == set("xyz") and stem & _GYRO_WORDS:
        yield "gyro", named(GYRO, "xyz")
    elif set(parts) == set("xyz") and (not stem or stem & _POSITION_WORDS):
        yield "position", named(POSITION, "xyz")
    elif set(parts) == set("123") and stem & _POSITION_WORDS:
        yield "position", named(POSITION, "123")
    else:
        base = 0 if "00" in parts else 1
        cells = [f"{base + row}{base + column}" for row in range(3) for column in range(4)]
        block = [cell for k, cell in enumerate(cells) if k % 4 < 3]
        if set(block) <= set(parts):
            yield "matrix", named(MATRIX, block)
            if set(cells) <= set(parts):
                yield "position", named(POSITION, cells[3::4])


def clock_of(names: list[Name], columns: Sequence[int]) -> Roles:
    """A message's own stamp is preferred to the time at which it was logged."""
    roles: Roles = {}
    timed = [
        k
        for k in columns
        if _TIME_WORDS & set(names[k].words) or (not names[k].words and names[k].unit in DIGITS)
    ]
    timed = [k for k in timed if not _component(names[k].words)]
    timed.sort(key=lambda k: "header" not in names[k].words)
    if timed:
        roles["t"] = timed[0]
        pair = [names[k].unit for k in timed[:2]]
        if pair == ["s", "ns"] and re.search("nsec|nanosec", names[timed[1]].label, re.IGNORECASE):
            roles["t_nsec"] = timed[1]
    for k in columns:
        if k not in timed and (
            _COUNTER_WORDS & set(names[k].words) or (k == 0 and not names[k].label)
        ):
            roles.setdefault("counter", k)
    return roles


def from_header(file: str, names: list[Name], columns: Sequence[int]) -> Roles:
    """Raises if the header offers several rotations of one kind, or several positions or rates."""
    offers: dict[str, list[Roles]] = {}
    for stem, parts in _groups(names, columns):
        for meaning, roles in _meanings(stem, parts):
            offers.setdefault(meaning, []).append(roles)
    rotation = next(
        (kind for kind in ("quaternion", "matrix", "unordered", "euler") if kind in offers), ""
    )
    chosen = [offers[meaning] for meaning in (rotation, "position", "gyro") if meaning in offers]
    variants = [clock_of(names, columns) for _ in range(max(map(len, chosen), default=1))]
    for k, roles in enumerate(variants):
        for options in chosen:
            roles.update(options[min(k, len(options) - 1)])
    if len(variants) > 1:
        flags = "\n  or --columns ".join(map(as_flag, variants[:8]))
        raise UnsettledError(
            file,
            f"it holds {len(variants)} bodies or sensors, and one must be chosen",
            "columns",
            flags,
        )
    return variants[0]


def as_flag(roles: Roles) -> str:
    return ",".join(f"{role}={column + 1}" for role, column in roles.items() if role != "counter")


def from_flag(text: str, width: int) -> Roles:
    """Roles in column order, with _ for a column to skip, or as role=N. Raises ValueError."""
    roles: Roles = {}
    for position, entry in enumerate(re.split(r"\s*,\s*|\s+", text.strip().lower())):
        role, _, number = entry.partition("=")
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
    for group in (*ROTATIONS, GYRO, POSITION[:2]):
        if 0 < len(absent := [role for role in group if role not in roles]) < len(group):
            raise ValueError(f"{', '.join(absent)} must be given too")
    return roles
