"""COLMAP's lists, whose lines differ in length, and OpenSim's cells, which hold four numbers."""

import math
import re
from itertools import dropwhile

from ...columns.signatures import COLMAP, COLMAP_FRAMES, OPENSIM
from ...errors import FileError
from ..dialect import COMMENT, Dialect, Encoding, bare
from ..headings import parse_name
from .table import Cell, RecordTable

# A signature stands within this many lines.
_FIRST_LINES = 30
_COLMAP_LABELS = ("IMAGE_ID", "QW", "QX", "QY", "QZ", "TX", "TY", "TZ", "CAMERA_ID")
_NUMBER = r"[-+]?[\d.]+(?:[eE][-+]?\d+)?"
_COLMAP_IMAGE = re.compile(
    rf"\W*\d{{1,9}}(?:[\s,;]+{_NUMBER}){{7}}[\s,;]+\d+[\s,;].*\.(?i:png|jpe?g|tiff?|bmp)\W*"
)
_FRAME_LABELS = ("FRAME_ID", "RIG_ID", *_COLMAP_LABELS[1:-1])
_COLMAP_FRAME = re.compile(
    rf"\W*\d+\W+\d+(?:[\s,;|\"]+{_NUMBER}){{7}}[\s,;|\"]+\d+(?:\W+(?i:CAMERA|IMU)\W+\d+\W+\d+)+\W*"
)
# COLMAP writes its quaternions with at least six digits.
_UNIT_LENGTH = 1e-5
_CELL = re.compile(r'[^\s,;|"]+')


def _head(text: list[str]) -> str:
    return "\n".join(bare(line) for line in text[:_FIRST_LINES])


def _cells(line: str, number: int) -> list[Cell]:
    return [Cell(number, *found.span()) for found in _CELL.finditer(line)]


def _is_colmap(head: list[str]) -> bool:
    comments = " ".join(filter(COMMENT.match, head))
    if comments:
        return COLMAP.matches(comments)
    image = _COLMAP_IMAGE.fullmatch(next(filter(str.strip, head), ""))
    parts = (
        [Dialect(None).number(word) or 0 for word in _CELL.findall(image[0])[1:5]] if image else []
    )
    return abs(math.hypot(*parts) - 1) < _UNIT_LENGTH


def from_colmap_images(name: str, text: list[str], encoding: Encoding) -> RecordTable | None:
    """The second line of an image lists its points, in threes. It may be empty, or left out."""
    if not _is_colmap(text[:_FIRST_LINES]):
        return None
    dialect, records, width = Dialect(None), [], len(_COLMAP_LABELS)
    points_may_follow = False
    for number, line in enumerate(text):
        words = [] if COMMENT.match(line) else _CELL.findall(line)
        if not words:
            continue
        if points_may_follow and len(words) % 3 == 0 and dialect.number(words[-1]) is not None:
            points_may_follow = False
            continue
        is_named = len(words) == width + 1 or (words[width:] and dialect.number(words[-1]) is None)
        if not is_named or not (words[0] + words[width - 1]).isdecimal() or _is_split(words[1:5]):
            cause = (
                "is no image of COLMAP: an id, seven numbers with decimal points, an id and a name"
            )
            raise FileError(name, cause, number + 1)
        records.append(_cells(line, number)[:width])
        points_may_follow = True
    if not records:
        raise FileError(name, "holds no images")
    names = list(map(parse_name, _COLMAP_LABELS))
    return RecordTable(
        name, text, encoding, dialect, "", names, records, [" ".join(_COLMAP_LABELS)]
    )


def from_colmap_frames(name: str, text: list[str], encoding: Encoding) -> RecordTable | None:
    head = text[:_FIRST_LINES]
    if not (COLMAP_FRAMES.matches(_head(head)) or any(map(_COLMAP_FRAME.fullmatch, head))):
        return None
    filled = [k for k, line in enumerate(text) if _CELL.search(line) and not COMMENT.match(line)]
    lines = list(dropwhile(lambda k: not re.match(r'[\s"]*\d+\W+\d', text[k]), filled))
    if not lines:
        raise FileError(name, "holds no frames")
    if (odd := next((k for k in lines if not _COLMAP_FRAME.fullmatch(text[k])), None)) is not None:
        cause = "is no frame of COLMAP: two ids, seven numbers with decimal points, and its sensors"
        raise FileError(name, cause, odd + 1)
    records = [_cells(text[k], k)[: len(_FRAME_LABELS)] for k in lines]
    names, mark = list(map(parse_name, _FRAME_LABELS)), "FRAME_ID RIG_ID RIG_FROM_WORLD"
    return RecordTable(name, text, encoding, Dialect(None), "", names, records, [mark])


def _is_split(quaternion: list[str]) -> bool:
    """Decimal commas leave whole numbers where no component can have one."""
    return any(word.isdecimal() and len(word) > 1 for word in quaternion)


def from_opensim(name: str, text: list[str], encoding: Encoding) -> RecordTable | None:
    if not OPENSIM.matches(_head(text)):
        return None
    end = next(k for k, line in enumerate(text) if bare(line).startswith("endheader"))
    lines = [k for k in range(end + 1, len(text)) if _CELL.search(text[k])]
    if len(lines) < 2:
        raise FileError(name, "holds no rows of numbers")
    heading = text[lines[0]]
    labels = re.split(r"[\t,;|]", heading) if re.search(r"[\t,;|]", heading) else heading.split()
    _, *bodies = filter(None, map(bare, labels))
    names = [parse_name("time"), *(parse_name(f"q{k}", [body]) for body in bodies for k in "wxyz")]
    records = [_cells(text[k], k) for k in lines[1:]]
    for record in records:
        if len(record) != len(names):
            cause = f"has {len(record)} numbers, but a time and {len(bodies)} quaternions"
            raise FileError(
                name, f"{cause} with decimal points are {len(names)}", record[0].line + 1
            )
    return RecordTable(name, text, encoding, Dialect(None), "", names, records)
