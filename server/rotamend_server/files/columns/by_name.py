"""Which meanings a header's names give to its columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ..tables.headings import Name, words_of
from ..values.stamps import DIGITS
from . import vocabulary
from .roles import (
    EULER,
    GEODETIC,
    GYRO,
    LAST_ROW,
    MATRIX,
    POSITION,
    QUATERNION,
    ROTVEC,
    UNORDERED,
    Roles,
)

_AXIS_AT_END = re.compile(r"(q|t|p|r|g|w|pos|quat|rot|gyr|gyro)([xyzw])")
_RATE_UNIT = re.compile(r"(?i)((rad|deg|°|º)\w* ?/ ?s(ec)?|dps)[)\]]")
_VECTOR_PARTS = ("xyz", "012", "123")


@dataclass
class Group:
    """Columns whose headings differ only in their part, such as x, y and z.

    `first` is the name of the first of them.
    """

    stem: tuple[str, ...]
    first: Name
    parts: dict[str, int] = field(default_factory=dict)

    @property
    def context(self) -> tuple[str, ...]:
        return self.first.context

    @property
    def vector(self) -> list[int]:
        """The columns of x, y and z, if those are its parts."""
        keys = sorted(self.parts)
        return [self.parts[key] for key in keys] if "".join(keys) in _VECTOR_PARTS else []

    @property
    def words_above(self) -> set[str]:
        return {word for cell in self.context for word in words_of(cell)}

    @property
    def owners(self) -> list[str]:
        """What the headings say beyond the quantity. Any of it may be the body's name."""
        above = (re.sub(r"(?i)^(global|local) angle ", "", cell) for cell in self.context)
        own = "_".join(word for word in self.stem if word not in vocabulary.QUANTITIES)
        named = [cell for cell in above if not _is_quantity(cell)]
        return list(filter(None, [*named, re.sub(r"_(?=\d)", "", own)]))


def _is_quantity(cell: str) -> bool:
    words = words_of(re.sub(r"[(\[].*", "", cell))
    return len(cell) > 1 and set(words) <= vocabulary.QUANTITIES


@dataclass(frozen=True)
class Offer:
    roles: Roles
    group: Group


def _headed(names: list[Name], columns: Sequence[int]) -> list[tuple[int, Name]]:
    """None, in a table without a header."""
    return [(column, names[column]) for column in columns] if names else []


def _component(words: tuple[str, ...], parts: Sequence[str]) -> tuple[tuple[str, ...], str] | None:
    """A heading as its stem and its part: one of `parts`, or one or two digits."""
    for at in reversed(range(len(words))):
        if words[at] in parts:
            part = vocabulary.COMPASS.get(words[at], words[at].replace("heading", "yaw"))
            return words[:at] + words[at + 1 :], part
    # The frames may follow, as in qx_world_device, and a body's number may come before.
    for at, word in enumerate(words):
        if axis := _AXIS_AT_END.fullmatch(word):
            return (*words[:at], axis[1], *words[at + 1 :]), axis[2]
    if digits := re.fullmatch(r"(|.*?[^\d ]) ?(\d) ?(\d?)", " ".join(words)):
        return tuple(digits[1].split()), digits[2] + digits[3]
    if words and words[-1][-1] in "xyzw":
        return (*words[:-1], words[-1][:-1]), words[-1][-1]
    return None


def _leading_axis(words: tuple[str, ...]) -> tuple[tuple[str, ...], str] | None:
    """As in xpos and zgyro."""
    if words and words[-1][0] in "xyzw":
        return (*words[:-1], words[-1][1:]), words[-1][0]
    return None


def groups_of(names: list[Name], columns: Sequence[int]) -> list[Group]:
    """A part that comes again starts another group."""
    has_yaw = any("yaw" in name.words for name in names)
    known = [*"xyzw", "roll", "pitch", "yaw" if has_yaw else "heading"]
    groups: list[Group] = []
    latest: dict[object, Group] = {}
    for column, name in _headed(names, columns):
        found = (
            _component(name.words, known)
            or _component(name.words, list(vocabulary.COMPASS))
            or _leading_axis(name.words)
        )
        if not found:
            continue
        stem, part = found
        if part in vocabulary.COMPASS:
            stem = tuple(word for word in stem if word not in vocabulary.POSITION)
        key = name.context, stem, part in EULER, part in vocabulary.COMPASS
        if key not in latest or part in latest[key].parts:
            latest[key] = Group(stem, name)
            groups.append(latest[key])
        latest[key].parts[part] = column
    return groups


def _is_derived(group: Group, bodies: set[tuple[str, ...]]) -> bool:
    """Beside a_qx, b_qx is a second body and not a bias."""
    if ("a",) in bodies and ("b",) in bodies and group.stem in (("b",), ("b", "q")):
        return False
    of_a_marker = any(cell.lower().endswith("marker") for cell in group.context)
    return of_a_marker or bool(
        set(group.stem) & (vocabulary.DERIVED | vocabulary.DERIVED_IF_OWN)
        or group.words_above & vocabulary.DERIVED
    )


def _is_position(group: Group, others: list[Group]) -> bool:
    if group.stem:
        own = set(group.stem)
        # As in hand_x beside hand_qx.
        if any(each.stem == (*group.stem, "q") and len(each.parts) == 4 for each in others):
            return not own & (vocabulary.NOT_POSITION | vocabulary.ROTATION)
        return bool(own & vocabulary.POSITION) and not own & vocabulary.NOT_POSITION
    above = group.words_above
    if not above or above & vocabulary.POSITION:
        return True
    # Under a bare name, x, y and z are a position if a rotation stands under that name too.
    has_rotation = any(len(each.parts) > 3 and each.context == group.context for each in others)
    return has_rotation and not above & vocabulary.NOT_POSITION


def _is_gyro(group: Group, words: set[str]) -> bool:
    # After another quantity, as in p_WS_W_x, W is the world.
    is_frame = bool(group.stem) and group.stem[0] in ("p", "t", "r", "v", "a")
    return words == {"g"} or bool((words - {"w"} if is_frame else words) & vocabulary.GYRO)


def _meanings(group: Group, others: list[Group], rotvec_stem: str) -> Iterator[tuple[str, Roles]]:
    def named(roles: Sequence[str], keys: Sequence[str]) -> Roles:
        return {role: parts[key] for role, key in zip(roles, keys, strict=False) if key in parts}

    parts, words = group.parts, set(group.stem) or group.words_above
    keys = sorted(parts)
    joined = "".join(keys)
    if joined == "wxyz":
        yield "quaternion", named(QUATERNION, "xyzw")
    elif joined in ("0123", "1234"):
        yield "unordered", named(UNORDERED, keys)
    elif set(parts) == set(EULER) and not words & vocabulary.GYRO:
        yield "euler", named(EULER, EULER)
    elif joined in _VECTOR_PARTS and (rotvec_stem in group.stem or "rotvec" in "".join(group.stem)):
        yield "rotvec", named(ROTVEC, keys)
    elif joined in _VECTOR_PARTS and _is_gyro(group, words):
        yield "gyro", named(GYRO, keys)
    elif joined in _VECTOR_PARTS and _RATE_UNIT.search(group.first.heading):
        yield "in a unit of rates", named(GYRO, keys)
    elif joined in ("xy", *_VECTOR_PARTS) and _is_position(group, others):
        yield "position", named(POSITION, keys)
    elif {"east", "north"} <= set(parts) and not words & vocabulary.NOT_POSITION:
        order = ("north", "east", "down") if "down" in parts else ("east", "north", "up")
        yield "compass", named(POSITION, order)
    else:
        base = 0 if "00" in parts else 1
        cells = [f"{base + row}{base + column}" for row in range(4) for column in range(4)]
        block = [cell for k, cell in enumerate(cells[:12]) if k % 4 < 3]
        if set(block) <= set(parts):
            yield "matrix", named(MATRIX + LAST_ROW, block + cells[12:] * (len(parts) == 16))
            if set(cells[:12]) <= set(parts):
                yield "position", named(POSITION, cells[3::4])


def _geodetic(names: list[Name], columns: Sequence[int]) -> Roles:
    """The first latitude, longitude and height."""
    usable = [
        k for k, name in _headed(names, columns) if not vocabulary.NOT_A_FIX & set(name.words)
    ]
    kinds = {"lat": vocabulary.LATITUDE, "lon": vocabulary.LONGITUDE, "alt": vocabulary.HEIGHT}
    found = {
        role: k
        for role, words in kinds.items()
        for k in reversed(usable)
        if words & set(names[k].words)
    }
    return found if set(GEODETIC) <= set(found) else {}


def offers(
    names: list[Name],
    columns: Sequence[int],
    rotvec_stem: str = "rotvec",
    usual: Sequence[str] = (),
) -> dict[str, list[Offer]]:
    """The groups of columns that can serve as a "rotation", a "position" or a "gyro".

    Of several forms of a rotation, that with the `usual` roles is preferred.
    """
    found: dict[str, list[Offer]] = {}
    groups = groups_of(names, columns)
    bodies = {each.stem[:-1] for each in groups if each.stem[1:] == ("q",)}
    groups = [each for each in groups if not _is_derived(each, bodies)]
    for group in groups:
        for meaning, roles in _meanings(group, groups, rotvec_stem):
            found.setdefault(meaning, []).append(Offer(roles, group))
    if fix := _geodetic(names, columns):
        found["geodetic"] = [Offer(fix, Group((), names[fix["lat"]]))]
    forms = [
        each for each in ("quaternion", "matrix", "unordered", "rotvec", "euler") if each in found
    ]
    preferences = {
        "rotation": sorted(forms, key=lambda each: not set(found[each][0].roles) <= set(usual)),
        "position": ("position", "compass", "geodetic"),
        "gyro": ("gyro", "in a unit of rates"),
    }
    return {
        quantity: next((found[meaning] for meaning in meanings if meaning in found), [])
        for quantity, meanings in preferences.items()
    }


def is_time(name: Name) -> bool:
    is_said = any(word in vocabulary.TIME or word.endswith("timestamp") for word in name.words)
    spoken = is_said if name.words else name.unit in DIGITS
    return (
        spoken
        and name.unit not in vocabulary.TEMPERATURE_UNITS
        and not vocabulary.DURATION & set(name.words)
        and not _component(name.words, list("xyzw"))
    )


def clock_of(names: list[Name], columns: Sequence[int]) -> Roles:
    """The time, its fraction if that has a column of its own, and a row counter.

    A message's own stamp is preferred to the time at which it was logged, and a plain name to a
    qualified one.
    """
    roles: Roles = {}
    timed = [k for k, name in _headed(names, columns) if is_time(name)]
    if timed:
        roles["t"] = best = min(
            timed, key=lambda k: ("header" not in names[k].words, len(names[k].words) > 1)
        )
        by_unit = {names[k].unit: k for k in timed if names[k].words == names[best].words}
        if "s" in by_unit and (finer := by_unit.get("ns", by_unit.get("us"))) is not None:
            roles = {"t": by_unit["s"], "t_nsec": finer}
    for k, name in _headed(names, columns):
        if k not in timed and (vocabulary.COUNTER & set(name.words) or (k == 0 and not name.label)):
            roles.setdefault("counter", k)
    return roles
