"""What to offer for columns that nothing explains: the readings that their values allow."""

from collections.abc import Iterator

import numpy as np

from ..errors import AmbiguousFileError, Answer
from ..tables.headings import Name, column_titles
from ..tables.table import Table
from . import by_name, by_value, roles
from .roles import EULER, GYRO, MATRIX, POSE, POSITION, ROTVEC, UNORDERED, Roles

# Enough to choose from, and few enough for a line.
_TITLES_SHOWN = 24
_GRAVITIES = 9.81, 1.0  # In m/s² and in g.
_GRAVITY_TOLERANCE = 0.2  # Share. An accelerometer's typical reading is this near, even in motion.


def listing(names: list[Name], columns: list[int]) -> str:
    more = ", ..." * (len(columns) > _TITLES_SHOWN)
    return column_titles(names, columns[:_TITLES_SHOWN]) + more


def empty_columns(table: Table, names: list[Name]) -> list[int]:
    """Those that the header gives a role, but that hold no numbers."""
    offered = by_name.offers(names, range(len(names))).values()
    used = {column for each in offered for offer in each for column in offer.roles.values()}
    return sorted(used - set(table.numeric))


def which_columns(
    table: Table, names: list[Name], ambiguity: str, *, rates: bool = False, guess: bool = True
) -> AmbiguousFileError:
    if empty := empty_columns(table, names):
        ambiguity += f", as {column_titles(names, empty)} {'are' if empty[1:] else 'is'} empty"
        guess = False
    answers = list(_answers(table, names, rates)) if guess else []
    how = "" if answers else f"ROLE=COLUMN,... or --format; the roles are {roles.LISTED}"
    ambiguity += f" (it has numbers in {listing(names, table.numeric)})"
    return AmbiguousFileError(table.name, ambiguity, "columns", answers, how)


def _answers(table: Table, names: list[Name], rates: bool) -> Iterator[Answer]:
    clock = by_name.clock_of(names, table.numeric) if names else {}
    clock = clock if "t" in clock else clock | by_value.written_clock(table, names)
    free = [column for column in table.numeric if column not in clock.values()]
    places = by_name.offers(names, free)["position"] if names and not rates else []
    place = places[0].roles if len(places) == 1 else {}
    may_be_stamps = bool(free) and "t" not in clock and free[0] not in place.values()
    rises = may_be_stamps and by_value.looks_like_stamps(table, free[0], strictly=True)
    for what, found in _gyros(table, free[rises:]) if rates else _rotations(table, names, free):
        parts = {what: found}
        rest = [column for column in free if column not in found.values()]
        # If three columns are left, they are a position, however its x may rise.
        if rises and free[0] in rest and (rates or len(rest) != 3):
            parts = {"stamps": {"t": rest.pop(0)}} | parts
        if not rates and "x" not in found and set(place.values()) <= set(rest):
            parts["a position"] = place or dict(
                zip(POSITION, rest * (len(rest) == 3), strict=False)
            )
        meaning = "; ".join(
            f"{each} in {column_titles(names, sorted(part.values()))}"
            for each, part in parts.items()
            if part
        )
        chosen = clock | {role: k for part in parts.values() for role, k in part.items()}
        yield Answer("columns", roles.as_flag(chosen), meaning)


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
            drift = by_value.typical_drift(table, turned)
            if len(by_value.sample(table, turned)) and drift <= by_value.CONVINCING_DRIFT:
                proved.append((drift, what, window))
        # Any row of a matrix, with a small number beside it, would pass for a quaternion.
        if proved:
            return [(what, window) for _, what, window in sorted(proved, key=lambda each: each[0])]
    # Three numbers prove nothing, so only their names can suggest them.
    found = []
    for stem in ("r", "rot", "rotation", "angle") if names else ():
        for offer in by_name.offers(names, columns, stem)["rotation"]:
            if ROTVEC[0] in offer.roles:
                angles = dict(zip(EULER[::-1], offer.roles.values(), strict=True))
                both = [("a rotation vector", offer.roles), ("roll, pitch and yaw", angles)]
                found += both[:: -1 if stem == "angle" else 1]
    return found


def is_accelerometer(table: Table, columns: list[int]) -> bool:
    sizes = np.linalg.norm(by_value.sample(table, columns), axis=1)
    size = np.median(sizes) if len(sizes) else 0
    return any(abs(size / gravity - 1) < _GRAVITY_TOLERANCE for gravity in _GRAVITIES)


def _gyros(table: Table, columns: list[int]) -> list[tuple[str, Roles]]:
    triples = list(_windows(columns, GYRO))[::3] if len(columns) in (3, 6, 9) else []
    triples.sort(key=lambda window: is_accelerometer(table, list(window.values())))
    return [("a gyro", window) for window in triples]
