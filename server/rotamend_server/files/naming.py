"""Which meanings a header's names give to its columns."""

import re
from collections.abc import Iterator, Sequence

from .header import Name
from .roles import EULER, GYRO, LAST_ROW, MATRIX, POSITION, QUATERNION, UNORDERED, Roles
from .stamps import DIGITS


def _any_of(words: str) -> frozenset[str]:
    return frozenset(words.split())


_POSITION_WORDS = _any_of("p t pos position trans translation loc location point gt est")
_GYRO_WORDS = _any_of("w gyr gyro gyroscope omega angular rate")
_DERIVED_WORDS = _any_of(
    "b bias cov covariance std sigma var error err delta dq marker acc accel acceleration"
)
_TIME_WORDS = _any_of("t ts time times timestamp timestamps stamp datetime utime epoch")
_DURATION_WORDS = _any_of("delta d diff exposure duration step offset latency period")
_COUNTER_WORDS = _any_of("counter packet frame seq index idx id unnamed")


def _component(words: tuple[str, ...], parts: Sequence[str]) -> tuple[tuple[str, ...], str] | None:
    """A heading as its stem and its part: one of `parts`, or one or two digits."""
    for at in reversed(range(len(words))):
        if words[at] in parts:
            return words[:at] + words[at + 1 :], words[at].replace("heading", "yaw")
    if digits := re.fullmatch(r"(\D*?) ?(\d) ?(\d?)", " ".join(words)):
        return tuple(digits[1].split()), digits[2] + digits[3]
    if words and words[-1][-1] in "xyzw":
        return (*words[:-1], words[-1][:-1]), words[-1][-1]
    return None


def _groups(names: list[Name], columns: Sequence[int]) -> list[tuple[set[str], dict[str, int]]]:
    """Columns that share a stem, by part. A part that comes again starts another group."""
    has_yaw = any("yaw" in name.words for name in names)
    known = [*"xyzw", "roll", "pitch", "yaw" if has_yaw else "heading"]
    groups: list[tuple[set[str], dict[str, int]]] = []
    latest: dict[tuple[str, ...], dict[str, int]] = {}
    for column in columns:
        if found := _component(names[column].words, known):
            stem, part = names[column].context + found[0], found[1]
            key = (*stem, "euler") if part in EULER else stem
            if key not in latest or part in latest[key]:
                latest[key] = {}
                groups.append((set(stem), latest[key]))
            latest[key][part] = column
    return [(stem, parts) for stem, parts in groups if not stem & _DERIVED_WORDS]


def _meanings(stem: set[str], parts: dict[str, int]) -> Iterator[tuple[str, Roles]]:
    def named(roles: Sequence[str], keys: Sequence[str]) -> Roles:
        return {role: parts[key] for role, key in zip(roles, keys, strict=False)}

    keys = sorted(parts)
    parts_joined = "".join(keys)
    if parts_joined == "wxyz":
        yield "quaternion", named(QUATERNION, "xyzw")
    elif parts_joined in ("0123", "1234"):
        yield "unordered", named(UNORDERED, keys)
    elif set(parts) == set(EULER) and not stem & _GYRO_WORDS:
        yield "euler", named(EULER, EULER)
    elif parts_joined in ("xyz", "012", "123") and (stem == {"g"} or stem & _GYRO_WORDS):
        yield "gyro", named(GYRO, keys)
    elif parts_joined in ("xy", "xyz", "012", "123") and (not stem or stem & _POSITION_WORDS):
        yield "position", named(POSITION, keys)
    else:
        base = 0 if "00" in parts else 1
        cells = [f"{base + row}{base + column}" for row in range(4) for column in range(4)]
        block = [cell for k, cell in enumerate(cells[:12]) if k % 4 < 3]
        if set(block) <= set(parts):
            yield "matrix", named(MATRIX + LAST_ROW, block + cells[12:] * (len(parts) == 16))
            if set(cells[:12]) <= set(parts):
                yield "position", named(POSITION, cells[3::4])


def clock_of(names: list[Name], columns: Sequence[int]) -> Roles:
    """The time, its fraction if that has a column of its own, and a row counter.

    A message's own stamp is preferred to the time at which it was logged, and a plain name to a
    qualified one.
    """

    def is_time(name: Name) -> bool:
        spoken = _TIME_WORDS & set(name.words) if name.words else name.unit in DIGITS
        return (
            bool(spoken)
            and not _DURATION_WORDS & set(name.words)
            and not _component(name.words, "xyzw")
        )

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
            _COUNTER_WORDS & set(names[k].words) or (k == 0 and not names[k].label)
        ):
            roles.setdefault("counter", k)
    return roles


def readings(names: list[Name], columns: Sequence[int], *, rates: bool) -> list[Roles]:
    """One reading for each body, or with `rates` for each gyro, that the header names."""
    offers: dict[str, list[Roles]] = {}
    for stem, parts in _groups(names, columns):
        for meaning, roles in _meanings(stem, parts):
            offers.setdefault(meaning, []).append(roles)
    rotation = next(
        (kind for kind in ("quaternion", "matrix", "unordered", "euler") if kind in offers), ""
    )
    wanted = ["gyro"] if rates else [rotation, "position"]
    chosen = [offers[meaning] for meaning in wanted if meaning in offers] or [
        offers.get("gyro", [{}])[:1]
    ]
    variants = [clock_of(names, columns) for _ in range(max(map(len, chosen)))]
    for k, roles in enumerate(variants):
        for options in chosen:
            roles.update(options[min(k, len(options) - 1)])
    return variants
