"""How the makers of robot arms write a pose."""

import math
from collections.abc import Iterator

import numpy as np

from ..errors import Answer, FileError
from ..tables.headings import Name
from ..tables.table import Table
from . import by_name, by_value
from .roles import EULER, POSITION, ROTVEC, Roles
from .signatures import Signature

LEAST_REACH = 0.005  # m. The furthest of an arm's poses is further than this from its base,
MOST_REACH = 100.0  # m. and with a rail under it still nearer than this.
_ROLL_PITCH_YAW = EULER[::-1]


def _angles(name: str, headings: str, meanings: tuple[str, ...]) -> Signature:
    """A maker that writes millimetres, and three angles in degrees under these headings."""
    # A heading may have a body's name before it or after it, but no number and no axis.
    aliases = {
        rf"(?<![a-z\d]){heading}(?![a-z\d]|[_. ][xyz]\b)(?![^(\[]*[)\]])": meaning
        for heading, meaning in zip(headings.split(), meanings, strict=True)
    }
    aliases = {"^([xyz])_": r"pos_\1_"} | aliases
    return Signature(
        name, length_unit="mm", angle_unit="deg", aliases=aliases, unnamed=POSITION + meanings
    )


# The keys are those of --robot.
ROBOTS = {
    "kuka": _angles("KUKA", "a b c", EULER),
    "fanuc": _angles("Fanuc", "w p r", _ROLL_PITCH_YAW),
    "abb": Signature(
        "ABB",
        length_unit="mm",
        aliases={rf"(?<![a-z])q_?{k}\b": f"q{axis}" for k, axis in enumerate("wxyz", 1)},
        unnamed=(*POSITION, "qw", "qx", "qy", "qz"),
    ),
    "ur": Signature(
        "Universal Robots",
        length_unit="m",
        angle_unit="rad",
        rotvec_stem="r",
        # As its RTDE interface names them.
        aliases={f"tcp_pose_{k}$": f"tcp_{role}" for k, role in enumerate(POSITION + ROTVEC)},
        unnamed=POSITION + ROTVEC,
    ),
    "yaskawa": _angles("Yaskawa", "r_?x r_?y r_?z", _ROLL_PITCH_YAW),
}


def program_of(robot: str) -> str:
    """The `kind` of a table that was read from that maker's own language."""
    return f"{ROBOTS[robot].name} program"


def maker_of(table: Table) -> str | None:
    return next((robot for robot in ROBOTS if table.kind == program_of(robot)), None)


def signature_for(table: Table, given: str | None) -> Signature | None:
    own = maker_of(table)
    if own and given not in (None, own):
        raise FileError(table.name, f"is a {table.kind}, and --robot says {given}")
    return ROBOTS.get(own or given or "")


def by_headings(table: Table, names: list[Name]) -> list[str]:
    """The makers whose headings give the table a rotation that it has not without them."""

    def rotations(robot: Signature) -> list[Roles]:
        understood = list(map(robot.understood, names))
        found = by_name.offers(understood, table.numeric, robot.rotvec_stem, robot.unnamed)[
            "rotation"
        ]
        return [each.roles for each in found]

    plain = rotations(Signature())
    return [key for key, robot in ROBOTS.items() if rotations(robot) not in ([], plain)]


def by_place(table: Table, names: list[Name], robot: Signature) -> Roles:
    """The pose in the maker's order, perhaps after a stamp or a number. Empty if it is not so."""
    clock = by_name.clock_of(names, table.numeric)
    columns = [k for k in table.numeric if k not in clock.values()]
    if len(columns) == len(robot.unnamed) + 1 and "t" not in clock:
        first = columns.pop(0)
        if not by_value.looks_like_stamps(table, first, strictly=True):
            return {}
        clock |= {"counter" if by_value.counts_rows(table, first) else "t": first}
    if len(columns) != len(robot.unnamed) or by_headings(table, names):
        return {}
    return clock | dict(zip(robot.unnamed, columns, strict=True))


def are_millimetres(table: Table, columns: list[int]) -> bool:
    return bool(np.abs(by_value.sample(table, columns)).max(initial=0) > MOST_REACH)


def answers(table: Table, names: list[Name]) -> Iterator[Answer]:
    """The makers that have these headings, or else as many columns and such lengths."""
    makers = by_headings(table, names)
    if not makers and len(table.numeric) == len(POSITION + EULER):
        unit = "mm" if are_millimetres(table, table.numeric[:3]) else "m"
        turns = np.abs(by_value.sample(table, table.numeric[3:])).max(initial=0)
        angle = "deg" if turns > math.tau else "rad"
        makers = [key for key, robot in ROBOTS.items() if by_place(table, names, robot)]
        makers.sort(key=lambda k: (ROBOTS[k].angle_unit != angle, ROBOTS[k].length_unit != unit))
    for key in makers:
        yield Answer("robot", key, f"poses as {ROBOTS[key].name} writes them")
