"""The one step that decides what a table's columns mean."""

from dataclasses import dataclass, field

from . import evidence, header, naming, roles
from .errors import FileError, UnsettledError
from .header import Name
from .roles import GYRO, LAST_ROW, MATRIX, POSE, POSITION, QUATERNION, ROTATIONS, UNORDERED, Roles
from .table import Table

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


@dataclass(frozen=True)
class Hints:
    """What the user has said about a file. Each overrides the file."""

    format: str | None = None
    columns: str | None = None
    quaternion_order: str | None = None
    time_unit: str | None = None
    angle_unit: str | None = None
    times: str | None = None
    sample_rate: float | None = None


@dataclass
class Layout:
    name: str
    roles: Roles
    names: list[Name] = field(default_factory=list)

    def columns(self, group: tuple[str, ...]) -> list[int]:
        """Empty unless all of the group is there."""
        return [self.roles[role] for role in group] if set(group) <= set(self.roles) else []

    @property
    def rotation(self) -> tuple[str, ...]:
        return next((group for group in ROTATIONS if self.columns(group)), ())

    @property
    def quaternion_order(self) -> str | None:
        if self.rotation != QUATERNION:
            return None
        return "".join(role[1] for role in sorted(QUATERNION, key=self.roles.__getitem__))

    def unit(self, role: str) -> str | None:
        return self.names[self.roles[role]].unit if self.names else None


def decide(table: Table, hints: Hints, *, rates: bool = False) -> Layout:
    """With `rates`, a header is searched for a gyro and not for poses."""
    headers = header.candidates(table)
    exact = [names for names, fits in headers if fits]
    names = next(
        (each for each in exact if any(name.unit for name in each)), exact[0] if exact else []
    )
    if hints.columns:
        try:
            layout = Layout("columns as given", roles.from_flag(hints.columns, table.width), names)
        except ValueError as error:
            raise FileError(table.name, f"--columns: {error}") from None
    elif hints.format in FORMATS:
        wanted, columns = FORMATS[hints.format], _unclaimed(table, names)
        columns = columns if len(columns) >= len(wanted) else table.numeric
        if len(columns) < len(wanted):
            cause = f"has {len(columns)} numeric columns; {hints.format} needs {len(wanted)}"
            raise FileError(table.name, cause, int(table.lines[0]))
        layout = Layout(hints.format, dict(zip(wanted, columns, strict=False)), names)
    else:
        layout = _named(table, headers, rates) or _unnamed(table, names)
    _order_quaternion(table, layout, hints.quaternion_order)
    return layout


def _named(table: Table, headers: list[tuple[list[Name], bool]], rates: bool) -> Layout | None:
    for names, fits in headers:
        found = naming.readings(names, table.numeric, rates=rates)
        layout = Layout(NAMED, found[0], names)
        turned = layout.columns(layout.rotation)
        drift = evidence.typical_drift(table, turned) if len(turned) > 3 else None
        # A header that may have slipped sideways is believed only if the numbers prove it.
        if not fits and (drift is None or drift > evidence.CONVINCING):
            continue
        if len(found) > 1:
            doubt = f"it holds {len(found)} bodies or sensors, and one must be chosen"
            flags = "\n  or --columns ".join(map(roles.as_flag, found[:8]))
            raise UnsettledError(table.name, doubt, "columns", flags)
        if drift is not None and drift > evidence.PLAUSIBLE:
            labels = ", ".join(names[k].label for k in turned)
            raise _which_columns(
                table, f"{labels} are far from rotations, so its meaning is unclear"
            )
        if turned or layout.columns(GYRO):
            return layout
        # Named positions beside unnamed rotations are not a point table.
        if "x" in layout.roles and not _guess(table, _unclaimed(table, names)):
            return layout
    return None


def _unclaimed(table: Table, names: list[Name]) -> list[int]:
    counter = naming.clock_of(names, table.numeric).get("counter") if names else None
    return [column for column in table.numeric if column != counter] or table.numeric


def _guess(table: Table, columns: list[int]) -> Layout | None:
    """The usual layout, with a rotation, that these columns bear out."""
    for name, meaning in filter(None, [_UNNAMED.get(len(columns)), _TRAJECTORY]):
        layout = Layout(name, dict(zip(meaning, columns, strict=False)))
        turned, exact = layout.columns(layout.rotation), len(meaning) == len(columns)
        if turned and evidence.bears_out(table, turned, columns, exact=exact):
            return layout
    return None


def _unnamed(table: Table, names: list[Name]) -> Layout:
    columns = _unclaimed(table, names)
    layout = _guess(table, columns)
    timed = names and "t" in naming.clock_of(names, columns)
    if len(columns) == 1 or (len(columns) <= 3 and not timed):
        name, meaning = _UNNAMED[len(columns)]
        layout = Layout(name, dict(zip(meaning, columns, strict=True)))
    if layout is None:
        raise _which_columns(
            table, f"nothing in it says what its {len(columns)} numeric columns mean"
        )
    layout.names = names
    return layout


def _which_columns(table: Table, doubt: str) -> UnsettledError:
    return UnsettledError(table.name, doubt, "columns", "(such as t,x,y,z,qx,qy,qz,qw) or --format")


def _order_quaternion(table: Table, layout: Layout, order: str | None) -> None:
    if layout.rotation == UNORDERED:
        order = order or header.stated_order(table) or _usual_order(table, layout)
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
    if layout.name == "tum" and not header.may_name_an_order(table):
        # Estimators start at the identity.
        starts_scalar_first = (
            evidence.sample(table, layout.columns(UNORDERED))[:1, 0] > _ONE
        ).any()
        # EuRoC and VINS-Mono, which put the scalar first, have all three of these marks.
        marks = [
            table.dialect.separator not in (None, "\t"),
            evidence.is_nanoseconds(table, layout.roles["t"]),
            table.numeric[-1] > layout.roles["q4"],
        ]
        if not starts_scalar_first and sum(marks) < 2:
            return "xyzw"
    doubt = "its quaternions may have the scalar first or last"
    raise UnsettledError(table.name, doubt, "quaternion_order", "wxyz or xyzw")
