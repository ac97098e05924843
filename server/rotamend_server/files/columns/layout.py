"""The one step that decides what a table's columns mean."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..errors import AmbiguousFileError, Answer, FileError
from ..hints import Hints
from ..tables.headings import Name, column_titles
from ..tables.table import Table
from . import bodies, by_name, by_value, header, preamble, robots, roles, suggestions, vocabulary
from .roles import (
    GEODETIC,
    GYRO,
    LAST_ROW,
    MATRIX,
    POSE,
    POSITION,
    QUATERNION,
    ROTATIONS,
    UNORDERED,
    Roles,
)
from .signatures import Signature, signature_of

NAMED = "named columns"
FORMATS = {
    "tum": ("t", *POSITION, *QUATERNION),
    "euroc": ("t", *POSITION, "qw", "qx", "qy", "qz"),
    "kitti": POSE,
    "matrix": MATRIX,
    "pose": POSE + LAST_ROW,
    "points": POSITION,
    "imu": ("t", *GYRO),
}
# What a file without names may be, by its number of columns.
_UNNAMED: dict[int, tuple[str, tuple[str, ...]]] = {
    1: ("times", ("t",)),
    2: ("points", POSITION[:2]),
    3: ("points", POSITION),
    4: ("quaternions", UNORDERED),
    5: ("quaternions", ("t", *UNORDERED)),
    7: ("poses", POSITION + UNORDERED),
    9: ("matrix", MATRIX),
    10: ("matrix", ("t", *MATRIX)),
    12: ("kitti", POSE),
    13: ("kitti", ("t", *POSE)),
    16: ("pose", FORMATS["pose"]),
    17: ("pose", ("t", *FORMATS["pose"])),
}
_TRAJECTORY = ("tum", ("t", *POSITION, *UNORDERED))
# A component that is 1 to six decimals.
_ONE = 0.999999

Headers = list[tuple[list[Name], bool]]


@dataclass
class Layout:
    """`by_names` says that the header gave the roles. `body` is the one chosen, of several.

    `cell_units` has the columns whose cells state their unit.
    """

    name: str
    roles: Roles
    names: list[Name] = field(default_factory=list)
    signature: Signature = field(default_factory=Signature)
    by_names: bool = False
    body: str | None = None
    cell_units: dict[int, str] = field(default_factory=dict)

    def columns(self, group: tuple[str, ...]) -> list[int]:
        """Empty unless all of the group is there."""
        return [self.roles[role] for role in group] if set(group) <= set(self.roles) else []

    def titles(self, group: tuple[str, ...]) -> str:
        return column_titles(self.names, sorted(self.columns(group)))

    @property
    def rotation(self) -> tuple[str, ...]:
        return next((group for group in ROTATIONS if self.columns(group)), ())

    @property
    def place(self) -> tuple[str, ...]:
        """The roles that hold the position."""
        groups = POSITION, POSITION[:2], (*GEODETIC, "alt"), GEODETIC
        return next((group for group in groups if self.columns(group)), ())

    @property
    def quaternion_order(self) -> str | None:
        if self.rotation != QUATERNION:
            return None
        return "".join(role[1] for role in sorted(QUATERNION, key=self.roles.__getitem__))

    def unit(self, role: str) -> str | None:
        column = self.roles[role]
        return self.cell_units.get(column) or (self.names[column].unit if self.names else None)


def headers_of(table: Table, signature: Signature) -> Headers:
    found = [(signature.names(table), True)] if signature.names else header.candidates(table)
    return [(list(map(signature.understood, names)), fits) for names, fits in found]


def decide(table: Table, hints: Hints, *, rates: bool = False) -> Layout:
    """With `rates`, a header is searched for a gyro and not for poses."""
    signature = (None if rates else robots.signature_for(table, hints.robot)) or signature_of(table)
    headers = headers_of(table, signature)
    names = header.fullest(headers)
    if hints.columns:
        try:
            given = roles.from_flag(hints.columns, table.width, [name.label for name in names])
        except ValueError as error:
            raise FileError(table.name, f"--columns: {error}") from None
        layout = Layout("columns as given", given, names)
    elif hints.format in FORMATS:
        layout = _of_format(table, names, hints.format)
    else:
        named = _named(table, headers, signature, hints.body, rates)
        if signature.is_robot and not (named and named.rotation):
            named = _of_robot(table, names, signature)
        layout = named or _unnamed(table, names, rates)
    if hints.body and not layout.by_names:
        raise FileError(table.name, "--body chooses among named columns, and none are read here")
    layout.signature, layout.cell_units = signature, table.units
    if not rates:
        _order_quaternion(table, layout, hints.quaternion_order)
    if not hints.columns:
        complete_clock(table, layout)
    return layout


def complete_clock(table: Table, layout: Layout) -> None:
    """With another clock if the one that is named does not run, or with the format's best."""
    named = layout.roles.get("t")
    # Whole seconds beside their fraction may well stand still.
    is_judged = layout.by_names and "t_nsec" not in layout.roles
    if named is None or (is_judged and not by_value.runs(table, named)):
        layout.roles |= _other_clock(table, layout.names)
    for k, name in enumerate(layout.names):
        if name.label.lower() == layout.signature.sample_clock and table.read([k])[0].all():
            layout.roles["t"] = k


def _other_clock(table: Table, names: list[Name]) -> Roles:
    timed = (
        k
        for k in table.numeric
        if names and (by_name.is_time(names[k]) or vocabulary.TIME_OF_WEEK & set(names[k].words))
    )
    running = ({"t": k} for k in timed if by_value.runs(table, k))
    return by_value.written_clock(table, names) or next(running, {})


def _of_robot(table: Table, names: list[Name], robot: Signature) -> Layout:
    as_written = header.fullest(header.candidates(table))
    if not (found := robots.by_place(table, as_written, robot)):
        ambiguity = f"its columns are not those of {robot.name} ({', '.join(robot.unnamed)})"
        raise suggestions.which_columns(table, as_written, ambiguity)
    return Layout(table.kind or robot.name, found, names)


def _of_format(table: Table, names: list[Name], name: str) -> Layout:
    wanted, columns = FORMATS[name], _unclaimed(table, names)
    columns = columns if len(columns) >= len(wanted) else table.numeric
    if len(columns) < len(wanted):
        cause = f"has {len(columns)} numeric columns; {name} needs {len(wanted)}"
        raise FileError(table.name, cause, int(table.lines[0]))
    return Layout(name, dict(zip(wanted, columns, strict=False)), names)


def _drift(table: Table, body: bodies.Body) -> float | None:
    """None for angles and rotation vectors, whose values prove nothing."""
    layout = Layout("", body.roles)
    turned = layout.columns(layout.rotation)
    return by_value.typical_drift(table, turned) if len(turned) > 3 else None


def _named(
    table: Table, headers: Headers, signature: Signature, wanted: str | None, rates: bool
) -> Layout | None:
    for names, fits in headers:
        clock = by_name.clock_of(names, table.numeric)
        offers = by_name.offers(names, table.numeric, signature.rotvec_stem, signature.unnamed)
        found = [
            replace(body, roles=clock | body.roles)
            for body in bodies.bodies_of(offers, rates=rates)
        ]
        drifts = [_drift(table, body) for body in found]
        # A header that may have slipped sideways is believed only if the numbers prove it.
        if not fits and (drifts[0] is None or drifts[0] > by_value.CONVINCING_DRIFT):
            continue
        if found[0].roles == clock:
            continue
        sound = [
            b for b, d in zip(found, drifts, strict=True) if (d or 0) <= by_value.PLAUSIBLE_DRIFT
        ]
        body = bodies.choose(table.name, names, sound or found, wanted)
        name = signature.name or table.kind or NAMED
        layout = Layout(name, body.roles, names, by_names=True, body=wanted)
        if not sound:
            ambiguity = f"{layout.titles(layout.rotation)} are far from rotations"
            raise suggestions.which_columns(table, names, ambiguity, rates=rates)
        if layout.rotation or "gx" in layout.roles or not _has_unnamed_rotation(table, layout):
            return layout
    return None


def _has_unnamed_rotation(table: Table, points: Layout) -> bool:
    guess = _guess(table, _unclaimed(table, points.names))
    taken = set(points.columns(points.place))
    return guess is not None and taken.isdisjoint(guess.columns(guess.rotation))


def _unclaimed(table: Table, names: list[Name]) -> list[int]:
    counter = by_name.clock_of(names, table.numeric).get("counter")
    return [column for column in table.numeric if column != counter] or table.numeric


def _guess(table: Table, columns: list[int]) -> Layout | None:
    """The usual layout, with a rotation, that these columns bear out."""
    for name, meaning in filter(None, [_UNNAMED.get(len(columns)), _TRAJECTORY]):
        layout = Layout(name, dict(zip(meaning, columns, strict=False)))
        turned, exact = layout.columns(layout.rotation), len(meaning) == len(columns)
        if turned and by_value.bears_out(table, turned, columns, exact=exact):
            return layout
    return None


def _unnamed(table: Table, names: list[Name], rates: bool) -> Layout:
    columns = _unclaimed(table, names)
    layout = _guess(table, columns)
    timed = "t" in by_name.clock_of(names, columns)
    if len(columns) == 1:
        if by_value.is_mostly_rows(table) and (
            timed or by_value.looks_like_stamps(table, columns[0])
        ):
            layout = Layout("times", {"t": columns[0]})
    elif len(columns) <= 3 and not timed and by_value.is_mostly_rows(table):
        layout = Layout("points", dict(zip(POSITION, columns, strict=False)))
    if layout is None:
        ambiguity = "nothing in it says what its numbers mean"
        raise suggestions.which_columns(table, names, ambiguity, rates=rates)
    layout.names = names
    return layout


def _order_quaternion(table: Table, layout: Layout, order: str | None) -> None:
    if layout.rotation == UNORDERED:
        stated = layout.signature.quaternion_order or preamble.quaternion_order(table)
        order = order or stated or _usual_order(table, layout)
        columns = [layout.roles.pop(role) for role in UNORDERED]
    elif layout.rotation == QUATERNION and order:
        columns = sorted(layout.columns(QUATERNION))
    else:
        return
    layout.roles.update({f"q{axis}": column for axis, column in zip(order, columns, strict=True)})
    if layout.name == "tum" and order != "xyzw":
        layout.name = "time, position, quaternion"


def _usual_order(table: Table, layout: Layout) -> str:
    """TUM's order, where nothing in the file speaks against it."""
    values = np.abs(by_value.sample(table, layout.columns(UNORDERED)))
    # Estimators start at the identity.
    starts_with_first, starts_with_last = (bool((values[:1, k] > _ONE).any()) for k in (0, 3))
    # EuRoC and VINS-Mono, which put the scalar first, have all three of these marks.
    marks = layout.name == "tum" and sum(
        [
            table.dialect.separator not in (None, "\t"),
            by_value.is_nanoseconds(table, layout.roles["t"]),
            table.numeric[-1] > layout.roles["q4"],
        ]
    )
    speaks_for_first = starts_with_first or marks >= 2
    if layout.name == "tum" and not speaks_for_first and not header.may_name_an_order(table):
        return "xyzw"
    from_zero = bool(layout.names) and "0" in layout.names[layout.roles["q1"]].words
    first_is_larger = values[:, 0].sum() > values[:, 3].sum()
    first = not starts_with_last and (speaks_for_first or from_zero or first_is_larger)
    answers = [
        Answer("quaternion_order", order, f"{column_titles(layout.names, [scalar])} is the scalar")
        for order, scalar in (("wxyz", layout.roles["q1"]), ("xyzw", layout.roles["q4"]))
    ]
    answers = answers[:: 1 if first else -1]
    if robots.are_millimetres(table, layout.columns(POSITION)):
        answers = [*robots.answers(table, layout.names), *answers]
    ambiguity = f"its quaternions ({layout.titles(UNORDERED)}) may have the scalar first or last"
    raise AmbiguousFileError(table.name, ambiguity, "quaternion_order", answers)
