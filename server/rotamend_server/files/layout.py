"""The one step that decides what a table's columns mean."""

from dataclasses import dataclass, field

import numpy as np

from . import header, roles
from .dialect import COMMENT
from .errors import FileError, UnsettledError
from .header import Name
from .roles import GYRO, LAST_ROW, MATRIX, POSE, POSITION, QUATERNION, ROTATIONS, UNORDERED, Roles
from .table import Table

_SAMPLE_ROWS = 500
# If most rows have more drift than this, the columns are not the ones that hold a rotation. A guess
# among spare columns must do better.
_PLAUSIBLE_DRIFT, _CONVINCING_DRIFT = 0.25, 0.01

FORMATS = {
    "tum": ("t", *POSITION, *QUATERNION),
    "euroc": ("t", *POSITION, "qw", "qx", "qy", "qz"),
    "kitti": POSE,
    "matrix": MATRIX,
    "pose": POSE + LAST_ROW,
    "points": POSITION,
    "imu": ("t", *GYRO),
}
# What a file without names may be, by its number of columns. The data picks among them.
_UNNAMED: dict[int, list[tuple[str, tuple[str, ...]]]] = {
    1: [("times", ("t",))],
    2: [("points", POSITION[:2])],
    3: [("points", POSITION)],
    4: [("quaternions", UNORDERED)],
    5: [("quaternions", ("t", *UNORDERED))],
    7: [("poses", POSITION + UNORDERED)],
    9: [("matrix", MATRIX)],
    10: [("matrix", ("t", *MATRIX))],
    12: [("kitti", POSE)],
    13: [("kitti", ("t", *POSE))],
    16: [("pose", FORMATS["pose"])],
    17: [("pose", ("t", *FORMATS["pose"]))],
}
_TRAJECTORY = ("tum", ("t", *POSITION, *UNORDERED))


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


def decide(table: Table, hints: Hints) -> Layout:
    headers = header.candidates(table)
    names = next(
        (each for each in headers if any(name.unit for name in each)), headers[0] if headers else []
    )
    if hints.columns:
        try:
            layout = Layout("columns as given", roles.from_flag(hints.columns, table.width), names)
        except ValueError as error:
            raise FileError(table.name, f"--columns: {error}") from None
    elif hints.format in FORMATS:
        wanted = FORMATS[hints.format]
        if len(table.numeric) < len(wanted):
            cause = f"has {len(table.numeric)} numeric columns; {hints.format} needs {len(wanted)}"
            raise FileError(table.name, cause, int(table.lines[0]))
        layout = Layout(hints.format, dict(zip(wanted, table.numeric, strict=False)), names)
    else:
        layout = _named(table, headers) or _unnamed(table, names)
    _order_quaternion(table, layout, hints.quaternion_order)
    return layout


def _named(table: Table, headers: list[list[Name]]) -> Layout | None:
    for names in headers:
        layout = Layout("named columns", roles.from_header(table.name, names, table.numeric), names)
        if layout.rotation and not _is_plausible(table, layout):
            labels = ", ".join(names[k].label for k in layout.columns(layout.rotation))
            raise UnsettledError(
                table.name,
                f"{labels} are far from rotations; if they are meant",
                "columns",
                roles.as_flag(layout.roles),
            )
        if layout.rotation or layout.columns(GYRO):
            return layout
        # Named positions beside unnamed rotations are not a point table.
        if layout.columns(POSITION) and not _fitting(table, _unclaimed(table, names)):
            return layout
    return None


def _unclaimed(table: Table, names: list[Name]) -> list[int]:
    counter = roles.from_header(table.name, names, table.numeric).get("counter") if names else None
    return [column for column in table.numeric if column != counter]


def _fitting(table: Table, columns: list[int]) -> Layout | None:
    """The usual layout, with a rotation, that these columns bear out."""
    for name, meaning in [*_UNNAMED.get(len(columns), []), _TRAJECTORY]:
        layout = Layout(name, dict(zip(meaning, columns, strict=False)))
        limit = _PLAUSIBLE_DRIFT if len(meaning) == len(columns) else _CONVINCING_DRIFT
        if layout.rotation and _is_plausible(table, layout, limit):
            return layout
    return None


def _unnamed(table: Table, names: list[Name]) -> Layout:
    columns = _unclaimed(table, names)
    if len(columns) in (1, 2, 3):
        name, meaning = _UNNAMED[len(columns)][0]
        known = (
            not names or len(columns) == 1 or not any(n.unit in ("rad", "deg", "s") for n in names)
        )
        layout = Layout(name, dict(zip(meaning, columns, strict=True))) if known else None
    else:
        layout = _fitting(table, columns)
    if layout is None:
        doubt = f"nothing in it says what its {len(columns)} numeric columns mean"
        raise UnsettledError(
            table.name, doubt, "columns", "(such as t,x,y,z,qx,qy,qz,qw) or --format"
        )
    layout.names = names
    return layout


def _is_plausible(table: Table, layout: Layout, limit: float = _PLAUSIBLE_DRIFT) -> bool:
    if layout.rotation == roles.EULER:
        return True
    try:
        values, _ = table.read(layout.columns(layout.rotation), limit=_SAMPLE_ROWS)
    except FileError:
        return True  # The full reading reports it, with its line.
    values = np.clip(values[np.isfinite(values).all(axis=1) & values.any(axis=1)], -10, 10)
    if layout.rotation == MATRIX:
        matrices = values.reshape(-1, 3, 3)
        drift = np.linalg.norm(matrices @ matrices.transpose(0, 2, 1) - np.eye(3), axis=(1, 2)) / 2
    else:
        drift = np.abs(np.linalg.norm(values, axis=1) - 1)
    return not len(drift) or bool(np.mean(drift <= limit) >= 0.5)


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
    # A header whose names are not understood may well be saying that the order is another.
    headed = any(
        not layout.names[column].label.isdecimal()
        for column in layout.columns(UNORDERED)
        if layout.names
    )
    headed = headed and not COMMENT.match(table.preamble[-1])
    if layout.name == "tum" and not headed:
        values, (stamps,) = table.read(layout.columns(UNORDERED), [layout.roles["t"]], limit=2)
        # Estimators start at the identity. With commas, VINS-Mono and EuRoC put the scalar first.
        starts_scalar_first = values[0, 0] > 0.999999
        in_nanoseconds = (table.dialect.number(stamps[-1]) or 0.0) > 1e16 or _steps_by_millions(
            table, stamps
        )
        like_euroc = table.dialect.separator not in (None, "\t") and (
            in_nanoseconds or len(table.numeric) > 8
        )
        if not (starts_scalar_first or like_euroc):
            return "xyzw"
    raise UnsettledError(
        table.name,
        "its quaternions may have the scalar first or last",
        "quaternion_order",
        "wxyz or xyzw",
    )


def _steps_by_millions(table: Table, stamps: list[str]) -> bool:
    first, last = (table.dialect.number(stamps[k]) or 0.0 for k in (0, -1))
    return last - first >= 1e6
