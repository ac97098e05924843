"""The poses in a robot arm's program, or in its list of points."""

import re
from dataclasses import dataclass

from ...columns.robots import program_of
from ...errors import FileError
from ..dialect import COMMENT, Dialect, Encoding
from .table import Cell, RecordTable, Spans

# In a pattern, # stands for a number, and ~ for what stands between two. A spreadsheet may have
# changed that, and the decimal mark too. A real # is written as \x23.
_NUMBER = r"(?<![\d.])([-+]?(?:\d+(?:\.\d*|,\d+(?=[\s;\"]))?|\.\d+)(?:e[-+]?\d+)?)(?![\d.])"
_BETWEEN = r"[\s,;\"]*+"
_UR_FRAME = r"(?:ref_frame|Plane|Feature)\w*+"  # As RoboDK and PolyScope name them.


@dataclass(frozen=True)
class _Language:
    """Each `start` begins a pose, whose numbers follow in the maker's order.

    After `others` on its line, the same form is a tool or an offset, and no pose. Each of the
    `frames` finds the tool or the base in which poses were taught.
    """

    robot: str
    start: str
    rest: str
    comment: str
    others: str = "(?!)"
    frames: tuple[str, ...] = ()


_LANGUAGES = (
    # KRL, whose tools, bases and loads are frames too.
    _Language(
        "kuka",
        start=r"\{\s*(?:\w+:\s*)?X(?=\s+[-+.\d])",
        rest="~#~Y~#~Z~#~A~#~B~#~C~#",
        comment=r"^\s*;.*",
        others=r"(?:TOOL|BASE|LOAD|MACHINE)(?:_\w+)?(?:\[\d+\])?\s*=|_REL\b|:\s*\{",
        frames=(r"TOOL_NO \d+", r"BASE_NO \d+"),
    ),
    # The text form of a teach pendant's program.
    _Language(
        "fanuc",
        start=r"\b(?:X|J1)\s*[=:](?=~[-+*.,\d]+~(?:mm|deg)|~#~Y\s*:~#~Z\s*:~#~W\s*:~#~P\s*:)",
        rest=r"~#~(?:mm)?~Y\s*[=:]~#~(?:mm)?~Z\s*[=:]~#~(?:mm)?~"
        r"W\s*[=:]~#~(?:deg)?~P\s*[=:]~#~(?:deg)?~R\s*[=:]~#",
        comment=r"^\s*!.*",
        frames=(r"UF : \w+, UT : \w+(?=,\s*CONFIG)",),
    ),
    # RAPID's robtarget, whose axis configuration tells it from a tool and a work object.
    _Language(
        "abb",
        start=r"\[\s*\[(?=(?:~(?:#|[-+*/.\w]++)){3}~\]~\[~#~#~#~#~\]~\[~#~#~#~#~\]~\[)",
        rest=r"~#~#~#~\]~\[~#~#~#~#~\]",
        comment=r"!.*",
        frames=(r"(?<=\\)WObj:=\w+",),
    ),
    # URScript. A pose that is transformed from anything but a frame is a relative move.
    _Language(
        "ur",
        start=r"\bp\[(?=~[-+.\d]+[\s,;\"])",
        rest=r"~#~#~#~#~#~#~\]",
        comment=r"\x23.*",
        others=rf"set_tcp|pose_(?:add|sub|inv)|pose_trans(?!\(~{_UR_FRAME}~p$)|\b{_UR_FRAME}\s*=",
        frames=(rf"(?<=pose_trans\(){_UR_FRAME}",),
    ),
    # The job files of INFORM. Positions in pulses are those of joints, and are whole numbers.
    _Language(
        "yaskawa",
        start=r"^\W*[CP]\d{3,5}=",
        rest=r"(?=[^\n]*\.)~#~#~#~#~#~#",
        comment=r"^'.*",
        frames=(r"(?<=///)TOOL \d+", r"(?<=///)USER \d+"),
    ),
)
# A line with three numbers, and no bracket or assignment.
_ROW_OF_NUMBERS = re.compile(r"(?:[^\[{=\d]*+\d[\d.]*+){3}[^\[{=]*")
_LONGEST_LEAD = 200  # Characters before a pose, which may say what it is.
_LINES_SAMPLED = 100  # From all over the file. They tell a table from a program.
_LINES_AT_ENDS = 1000  # A program declares its poses before its statements, or after them.


def _compiled(pattern: str) -> re.Pattern[str]:
    spelled_out = pattern.replace("#", _NUMBER).replace("~", _BETWEEN)
    return re.compile(spelled_out, re.IGNORECASE | re.MULTILINE)


def from_program(name: str, text: list[str], encoding: Encoding) -> RecordTable | None:
    """A table may quote a pose in its title, and is no program for that."""
    sample = [line for line in text[:: len(text) // _LINES_SAMPLED + 1] if re.search(r"\w", line)]
    rows = [line for line in sample if _ROW_OF_NUMBERS.fullmatch(line)]
    if 2 * sum(not COMMENT.match(line) and "X:" not in line for line in rows) >= len(sample):
        return None
    excerpt = "".join([*text[:_LINES_AT_ENDS], *sample, *text[-_LINES_AT_ENDS:]])
    for language in _LANGUAGES:
        if _compiled(language.start).search(excerpt) and (
            table := _table(name, text, encoding, language)
        ):
            return table
    return None


def _table(
    name: str, text: list[str], encoding: Encoding, language: _Language
) -> RecordTable | None:
    spans = Spans(text)
    records, ignored = _poses(name, spans, language)
    if not records:
        return None
    has_commas = any("," in text[k][a:b] for record in records for k, a, b in record)
    kind, dialect = program_of(language.robot), Dialect(None, has_commas)
    table = RecordTable(name, text, encoding, dialect, kind, None, records, [])
    table.ignored = ignored
    for pattern in language.frames:
        if len(frames := dict.fromkeys(re.findall(pattern, spans.whole))) > 1:
            table.notes.append(f"warning: its poses are in several frames ({'; '.join(frames)})")
    return table


def _poses(name: str, spans: Spans, language: _Language) -> tuple[list[list[Cell]], list[int]]:
    """And the lines of positions that are no whole pose, as those of joints are not."""
    start, rest, others = map(_compiled, (language.start, language.rest, language.others))
    code = _compiled(language.comment).sub(lambda found: " " * len(found[0]), spans.whole)
    records, ignored, stamp = [], list[int](), _compiled("~#~")
    for found in start.finditer(code):
        first = spans.cell(*found.span())
        line_start = found.start() - min(first.start, _LONGEST_LEAD)
        is_other = others.search(code, line_start, found.start() + 1)
        if is_other or not (pose := rest.match(code, found.end())):
            ignored += [first.line + 1] * (first.line + 1 not in ignored[-1:])
            continue
        # A logger may have written a stamp before it.
        lead = stamp.fullmatch(code, line_start, found.start())
        numbers = [lead.span(1)] if lead else []
        numbers += [pose.span(k + 1) for k in range(rest.groups)]
        records.append([spans.cell(*each) for each in numbers])
    if ignored and not records:
        cause = "has positions of a robot, but none of them is a whole Cartesian pose"
        raise FileError(name, cause, ignored[0])
    if odd := next((each for each in records if len(each) != len(records[0])), None):
        raise FileError(name, "has stamps before some of its poses, but not all", odd[0].line + 1)
    return records, ignored
