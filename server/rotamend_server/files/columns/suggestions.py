"""What to offer for columns that nothing explains: the readings that their values allow."""

from collections.abc import Iterator
from functools import partial
from itertools import takewhile

import numpy as np

from ..errors import AmbiguousFileError, Answer, FileError
from ..tables.headings import METRES, RADIANS, Name, column_titles
from ..tables.table import Table
from . import by_name, by_value, robots, roles, vocabulary
from .roles import EULER, GYRO, MATRIX, POSE, POSITION, ROTVEC, UNORDERED, Roles

# Enough to choose from, and few enough for a line.
_TITLES_SHOWN = 24
_GRAVITIES = 9.81, 1.0, 1000.0, 2048.0, 4096.0, 8192.0, 16384.0  # In m/s², g, mg and counts.
_GRAVITY_TOLERANCE = 0.2  # Share. An accelerometer's typical reading is this near, even in motion.


def listing(names: list[Name], columns: list[int]) -> str:
    more = ", ..." * (len(columns) > _TITLES_SHOWN)
    return column_titles(names, columns[:_TITLES_SHOWN]) + more


def empty_columns(table: Table, names: list[Name]) -> list[int]:
    """Those that the header gives a role, but that hold no numbers."""
    offered = by_name.offers(names, range(len(names))).values()
    used = {column for each in offered for offer in each for column in offer.roles.values()}
    return sorted(used - set(table.numeric))


def refuse_text(table: Table, columns: list[int]) -> None:
    """Cells with digits were meant as numbers, so their column must not pass for an empty one."""
    for column in columns:
        try:
            (cells,) = table.read([], [column])[1]
        except FileError:
            continue
        if any(map(str.isdigit, "".join(cells))):
            table.read([column])


def which_columns(
    table: Table, names: list[Name], ambiguity: str, *, rates: bool = False, guess: bool = True
) -> AmbiguousFileError:
    if empty := empty_columns(table, names):
        refuse_text(table, empty)
        ambiguity += f", as {column_titles(names, empty)} {'are' if empty[1:] else 'is'} empty"
        guess = False
    answers = list(_answers(table, names, rates)) if guess else []
    if guess and not rates:
        # A maker's headings say more than numbers that have unit length, but rx says little.
        is_telling = set(robots.by_headings(table, names)) - {"ur", "yaskawa"}
        at = 0 if is_telling else len(answers)
        answers[at:at] = robots.answers(table, names)
    how = "" if answers else f"ROLE=COLUMN,... or --format; the roles are {roles.LISTED}"
    how += "or --robot" * any(each.hint == "robot" for each in answers)
    ambiguity += f" (it has numbers in {listing(names, table.numeric)})"
    return AmbiguousFileError(table.name, ambiguity, "columns", answers, how)


def _answers(table: Table, names: list[Name], rates: bool) -> Iterator[Answer]:
    clock = by_name.clock_of(names, table.numeric)
    clock = clock if "t" in clock else clock | by_value.written_clock(table, names)
    free = [column for column in table.numeric if column not in clock.values()]
    places = by_name.offers(names, free)["position"] if not rates else []
    place = places[0].roles if len(places) == 1 else {}
    for what, found in (
        _gyros(table, names, free, clock) if rates else _rotations(table, names, free)
    ):
        rest = [column for column in free if column not in found.values()]
        named = place if set(place.values()) <= set(rest) and "x" not in found else {}
        rest = [column for column in rest if column not in named.values()]
        lacks_place = not (rates or named or "x" in found)
        # If three columns are left, they are a position, however its x may rise.
        is_stamped = "t" not in clock and not (lacks_place and len(rest) == 3)
        stamps = _stamps(table, [k for k in free[:2] if k in rest]) if is_stamped else {}
        rest = [column for column in rest if column > stamps.get("t", -1)]
        rest = [k for k in rest if not names or _may_be_a_length(names[k])]
        for position in _positions(rest, found) if lacks_place else [named]:
            parts = {"stamps": stamps, what: found, "a position": position}
            meaning = "; ".join(
                f"{each} in {column_titles(names, sorted(part.values()))}"
                for each, part in parts.items()
                if part
            )
            yield Answer("columns", roles.as_flag(clock | stamps | found | position), meaning)


def _may_be_a_length(name: Name) -> bool:
    return name.unit in (None, *METRES) and not vocabulary.OTHER_VECTORS & set(name.words[:-1])


def _may_be_dimensionless(name: Name) -> bool:
    """At rest, an accelerometer in g and one more small number have unit length too."""
    return name.unit not in (*METRES, *RADIANS) and not vocabulary.SENSORS & set(name.words)


def _stamps(table: Table, columns: list[int]) -> Roles:
    """The first that rises, unless it only counts the rows and the next rises too."""
    rising = list(takewhile(partial(by_value.looks_like_stamps, table, strictly=True), columns))
    if len(rising) > 1 and by_value.counts_rows(table, rising[0]):
        del rising[0]
    return {"t": rising[0]} if rising else {}


def _positions(columns: list[int], rotation: Roles) -> list[Roles]:
    """The three columns before the rotation, and the three after it."""
    before = [k for k in columns if k < min(rotation.values())]
    sides = [columns] if len(columns) == 3 else [before[-3:], columns[len(before) :][:3]]
    return [dict(zip(POSITION, each, strict=True)) for each in sides if len(each) == 3] or [{}]


def _windows(columns: list[int], meaning: tuple[str, ...]) -> Iterator[Roles]:
    for start in range(len(columns) - len(meaning) + 1):
        yield dict(zip(meaning, columns[start:], strict=False))


def _rotations(table: Table, names: list[Name], columns: list[int]) -> list[tuple[str, Roles]]:
    proved = []
    for what, meaning, rotation in (
        ("a 3×4 pose by rows", POSE, MATRIX),
        ("a matrix by rows", MATRIX, MATRIX),
        ("a quaternion", UNORDERED, UNORDERED),
    ):
        for window in _windows(columns, meaning):
            turned = [window[role] for role in rotation]
            if names and not all(_may_be_dimensionless(names[k]) for k in turned):
                continue
            drift = by_value.typical_drift(table, turned)
            if len(by_value.sample(table, turned)) and drift <= by_value.CONVINCING_DRIFT:
                proved.append((drift, what, window))
        # Any row of a matrix, with a small number beside it, would pass for a quaternion.
        if proved:
            return [(what, window) for _, what, window in sorted(proved, key=lambda each: each[0])]
    # Three numbers prove nothing, so only their names can suggest them.
    found = []
    for stem in ("r", "rot", "rotation", "angle", "euler"):
        for offer in by_name.offers(names, columns, stem)["rotation"]:
            if ROTVEC[0] in offer.roles:
                angles = dict(zip(EULER[::-1], offer.roles.values(), strict=True))
                both = [("a rotation vector", offer.roles), ("roll, pitch and yaw", angles)]
                found += both[:: -1 if stem in ("angle", "euler") else 1]
    return found


def is_accelerometer(table: Table, columns: list[int]) -> bool:
    sizes = np.linalg.norm(by_value.sample(table, columns), axis=1)
    size = np.median(sizes) if len(sizes) else 0
    return any(abs(size / gravity - 1) < _GRAVITY_TOLERANCE for gravity in _GRAVITIES)


def _gyros(
    table: Table, names: list[Name], columns: list[int], clock: Roles
) -> list[tuple[str, Roles]]:
    groups = by_name.groups_of(names, columns)
    others = vocabulary.ACCELEROMETER | vocabulary.MAGNETOMETER | vocabulary.NOT_MEASURED
    vectors = [each.vector for each in groups if each.vector and not others & set(each.stem)]
    # A roll rate may be about the body's x, or be the derivative of an Euler angle.
    vectors += [
        [each.parts[angle] for angle in EULER[::-1]]
        for each in groups
        if set(each.parts) == set(EULER) and vocabulary.GYRO & set(each.stem)
    ]
    if not (vectors or any(each.vector for each in groups)):
        stamp = -1 if "t" in clock else _stamps(table, columns[:2]).get("t", -1)
        vectors = triples([column for column in columns if column > stamp])
    vectors.sort(key=partial(is_accelerometer, table))
    return [("a gyro", dict(zip(GYRO, each, strict=True))) for each in vectors]


def triples(columns: list[int]) -> list[list[int]]:
    """As the axes of up to three sensors, after which one column may be left, as a temperature."""
    count = len(columns) // 3 if len(columns) in (3, 4, 6, 7, 9, 10) else 0
    return [columns[3 * k : 3 * k + 3] for k in range(count)]
