"""Which meanings a header's names give to its columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from ..tables.headings import Name, words_of
from ..values.stamps import DIGITS
from . import vocabulary
from .roles import EULER, GYRO, LAST_ROW, MATRIX, POSITION, QUATERNION, ROTVEC, UNORDERED, Roles

_AXIS_AT_END = re.compile(r"(q|t|p|r|g|w|pos|quat|rot|gyr|gyro)([xyzw])")
_SENSOR_UNIT = re.compile(r" (m s 2|m s s|mps 2|mss|m?g|u ?t|gauss)\b")
_VECTOR_PARTS = ("xyz", "012", "123")


@dataclass
class Group:
    """Columns whose headings differ only in their part, such as x, y and z."""

    stem: tuple[str, ...]
    context: tuple[str, ...]
    parts: dict[str, int] = field(default_factory=dict)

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


def _groups(names: list[Name], columns: Sequence[int]) -> list[Group]:
    """A part that comes again starts another group."""
    has_yaw = any("yaw" in name.words for name in names)
    known = [*"xyzw", "roll", "pitch", "yaw" if has_yaw else "heading"]
    groups: list[Group] = []
    latest: dict[object, Group] = {}
    for column in columns:
        name = names[column]
        found = _component(name.words, known) or _component(name.words, list(vocabulary.COMPASS))
        if not found:
            continue
        stem, part = found
        if part in vocabulary.COMPASS:
            stem = tuple(word for word in stem if word not in vocabulary.POSITION)
        key = name.context, stem, part in EULER, part in vocabulary.COMPASS
        if key not in latest or part in latest[key].parts:
            latest[key] = Group(stem, name.context)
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


def offers(
    names: list[Name], columns: Sequence[int], rotvec_stem: str = "rotvec"
) -> dict[str, list[Offer]]:
    """The groups of columns that can serve as a "rotation", a "position" or a "gyro"."""
    found: dict[str, list[Offer]] = {}
    groups = _groups(names, columns)
    bodies = {each.stem[:-1] for each in groups if each.stem[1:] == ("q",)}
    groups = [each for each in groups if not _is_derived(each, bodies)]
    for group in groups:
        for meaning, roles in _meanings(group, groups, rotvec_stem):
            found.setdefault(meaning, []).append(Offer(roles, group))
    preferences = {
        "rotation": ("quaternion", "matrix", "unordered", "rotvec", "euler"),
        "position": ("position", "compass"),
        "gyro": ("gyro",),
    }
    return {
        quantity: next((found[meaning] for meaning in meanings if meaning in found), [])
        for quantity, meanings in preferences.items()
    }


def vectors(names: list[Name], columns: Sequence[int], sensor: frozenset[str]) -> list[list[int]]:
    """The columns of each x, y and z whose headings have one of a sensor's words."""
    found = []
    names = [
        replace(n, words=tuple(_SENSOR_UNIT.sub("", " ".join(n.words)).split())) for n in names
    ]
    for group in _groups(names, columns):
        # A letter names the sensor only in front: in p_x_m, it is a unit.
        words = {w for k, w in enumerate(group.stem) if len(w) > 1 or not k} or group.words_above
        keys = sorted(group.parts)
        is_vector = "".join(keys) in _VECTOR_PARTS
        if is_vector and words & sensor and not words & vocabulary.NOT_MEASURED:
            found.append([group.parts[key] for key in keys])
    return found


def is_time(name: Name) -> bool:
    spoken = vocabulary.TIME & set(name.words) if name.words else name.unit in DIGITS
    return (
        bool(spoken)
        and not vocabulary.DURATION & set(name.words)
        and not _component(name.words, list("xyzw"))
    )


def clock_of(names: list[Name], columns: Sequence[int]) -> Roles:
    """The time, its fraction if that has a column of its own, and a row counter.

    A message's own stamp is preferred to the time at which it was logged, and a plain name to a
    qualified one.
    """
    roles: Roles = {}
    timed = [k for k in columns if is_time(names[k])]
    if timed:
        roles["t"] = best = min(
            timed, key=lambda k: ("header" not in names[k].words, len(names[k].words) > 1)
        )
        by_unit = {names[k].unit: k for k in timed if names[k].words == names[best].words}
        if "s" in by_unit and (finer := by_unit.get("ns", by_unit.get("us"))) is not None:
            roles = {"t": by_unit["s"], "t_nsec": finer}
    for k in columns:
        if k not in timed and (
            vocabulary.COUNTER & set(names[k].words) or (k == 0 and not names[k].label)
        ):
            roles.setdefault("counter", k)
    return roles
