"""The files of a ROS 2 bag that was split."""

import re
from pathlib import Path

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from ..errors import FileError
from .kinds import BAG_PART, METADATA

# The number of a part comes first in newer releases, with the time last. In older ones it is last.
_NAMINGS = (
    re.compile(r"(?P<number>\d+)_(?P<bag>.*)_\d{4}_\d\d_\d\d-\d\d_\d\d_\d\d"),
    re.compile(r"(?P<bag>.*?)(?:_(?P<number>\d+))?", re.DOTALL),
)


def _place(name: str) -> tuple[str, int]:
    """The bag that a file belongs to by its name, and its number there."""
    stem = part[1] if (part := BAG_PART.fullmatch(name)) else name
    found = next(filter(None, (naming.fullmatch(stem) for naming in _NAMINGS)))
    return found["bag"], int(found["number"] or 0)


def _listed(metadata: Path) -> list[str]:
    try:
        stated = YAML(typ="safe").load(metadata)
        paths = stated.get("rosbag2_bagfile_information", stated)["relative_file_paths"]
        return [Path(each).name.removesuffix(".zstd") for each in paths]
    except (OSError, YAMLError, ValueError, LookupError, TypeError, AttributeError):
        return []


def parts_of(name: str, folder: Path) -> tuple[list[Path], list[str]]:
    """The files in order, and warnings.

    A recorder that has crashed leaves no metadata, or too little. The names then stand in for it.
    """
    files = (
        each for each in sorted(folder.iterdir(), reverse=True) if BAG_PART.fullmatch(each.name)
    )
    present = {each.name.removesuffix(".zstd"): each for each in files}
    listed = _listed(folder / METADATA)
    known = [each for each in listed if each in present]
    bags = sorted({_place(each)[0] for each in known or present})
    if len(bags) > 1 and not known:
        raise FileError(name, f"holds several bags ({', '.join(bags)}); give the path of one")
    found = known + [each for each in present if each not in known and _place(each)[0] in bags]
    warnings = [f"{each}, a part of the bag, is missing" for each in listed if each not in present]
    warnings += [
        f"{each} is of another bag, and is not read" for each in present if each not in found
    ]
    return [
        present[each] for each in (found if found == known else sorted(found, key=_place))
    ], warnings
