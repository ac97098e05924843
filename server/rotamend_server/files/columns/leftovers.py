"""The numeric columns that a reading leaves, and those among them that may be worth reading."""

from ..errors import AmbiguousFileError, Answer
from ..tables.headings import METRES, column_titles
from ..tables.table import Table
from . import by_name, roles, suggestions, vocabulary
from .layout import Layout
from .roles import MAG, POSITION

NOT_USED = "not used: "


def unused(table: Table, layout: Layout) -> list[int]:
    return [k for k in table.numeric if k not in layout.roles.values()]


def unexplained(table: Table, layout: Layout) -> list[int]:
    """The columns of other bodies and of gyros are understood, and so are not among them."""
    offers = by_name.offers(layout.names, table.numeric) if layout.by_names else {}
    known = {k for each in offers.values() for offer in each for k in offer.roles.values()}
    return [k for k in unused(table, layout) if k not in known]


def _vectors(table: Table, layout: Layout, words: frozenset[str]) -> list[list[int]]:
    """Unused x, y and z that have one of these words, or else those whose names say nothing."""
    columns = unexplained(table, layout)
    if not any(name.words for name in layout.names):
        return [
            columns[k : k + 3] for k in range(len(columns) - 2) if columns[k + 2] == columns[k] + 2
        ]
    groups = [each for each in by_name.groups_of(layout.names, columns) if each.vector]
    said = [(each.vector, set(each.stem) | each.words_above) for each in groups]
    named = [vector for vector, its_words in said if its_words & words]
    return named or [vector for vector, each in said if not each & vocabulary.OTHER_VECTORS]


def possible_position(table: Table, layout: Layout) -> list[int]:
    """Beside an IMU, a vector is more likely one more of its readings, unless it is a length."""
    if layout.place:
        return []
    names, columns = layout.names, unexplained(table, layout)
    lengths = [
        k
        for k in columns
        if (table.units.get(k) or (names and names[k].unit)) in tuple(METRES)
        and not (names and vocabulary.OTHER_VECTORS & set(names[k].words))
    ]
    vectors = _vectors(table, layout, frozenset())
    if len(lengths) >= 3:
        return next((each for each in vectors if set(each) <= set(lengths)), lengths[:3])
    is_imu = bool(by_name.offers(names, table.numeric)["gyro"])
    unitless = [each for each in vectors if not (names and names[each[0]].unit)]
    return unitless[0] if unitless and not is_imu else []


def _with(layout: Layout, group: tuple[str, ...], columns: list[int]) -> str:
    return roles.as_flag(layout.roles | dict(zip(group, columns, strict=True)))


def is_it_a_position(table: Table, layout: Layout, columns: list[int]) -> AmbiguousFileError:
    titles = column_titles(layout.names, columns)
    answers = [
        Answer("columns", _with(layout, POSITION, columns), f"a position in {titles}"),
        Answer("columns", roles.as_flag(layout.roles), "positions of zero"),
    ]
    ambiguity = f"{titles} may be a position, and the output would have zeros in its place"
    return AmbiguousFileError(table.name, ambiguity, "columns", answers)


def notes_on(table: Table, layout: Layout, *, lacks: tuple[str, ...]) -> list[str]:
    """`lacks` has the roles of a position or a magnetometer, if one was wanted and not found."""
    notes, names = [], layout.names
    if columns := unused(table, layout):
        notes.append(f"{NOT_USED}{suggestions.listing(names, columns)}")
    if lacks == MAG:
        found = next(iter(_vectors(table, layout, vocabulary.MAGNETOMETER)), [])
    else:
        found = possible_position(table, layout) if lacks else []
    if found:
        what = "a magnetometer" if lacks == MAG else "a position"
        notes.append(
            f"warning: {column_titles(names, found)} may be {what}; if so, give "
            f"--columns {_with(layout, lacks, found)}"
        )
    return notes
