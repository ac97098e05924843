"""Which columns hold a GNSS velocity, by their headings."""

import math
import re

from ..tables.headings import Name
from .roles import HORIZONTAL, TRACK, Roles

# In m/s, by how the unit is written once all but its letters are gone.
SPEEDS = {
    **dict.fromkeys(("ms", "mps", "msec", "mpers"), 1.0),
    **dict.fromkeys(("kmh", "kmhr", "kph", "kmph"), 1 / 3.6),
    **dict.fromkeys(("kn", "kt", "kts", "knot", "knots"), 1852 / 3600),
    "mph": 0.44704,
    "fts": 0.3048,
    "cms": 0.01,
    "mms": 0.001,
}
# In radians. A degree sign leaves no letters.
COURSES = {
    **dict.fromkeys(("rad", "radians"), 1.0),
    **dict.fromkeys(("", "deg", "degrees"), math.radians(1)),
    "cdeg": math.radians(0.01),
}
_RECEIVER = r"(?:field)?(?:gps|gnss|location|ublox|fix)"
_VELOCITY = "v(?:el(?:ocity)?)?|speed"
_DIRECTIONS = {"ve": "e|east", "vn": "n|north", "vu": "u|up", "vd": "d|down"}
_PATTERNS = {
    **{
        role: f"(?:{_VELOCITY})(?:{way})|(?:{way})(?:vel|velocity|speed)"
        for role, way in _DIRECTIONS.items()
    },
    "speed": "(?:ground)?(?:speed|spd)|sog",
    "course": "(?:ground)?(?:course|crs|bearing)|cog",
    "vsigma": f"svariance|sacc|(?:{_VELOCITY})(?:sigma|std|accuracy)|(?<=s)sigma",
}
_HEADINGS = {
    role: re.compile(f"(?:{_RECEIVER})?(?:{pattern})({'|'.join(SPEEDS | COURSES)})")
    for role, pattern in _PATTERNS.items()
}


def _letters(text: str) -> str:
    return re.sub(r"[\W\d_]", "", text.lower())


def _without_bracket(name: Name) -> str:
    return _letters(re.sub(r"[(\[].*", "", name.heading))


def roles_of(names: list[Name]) -> Roles:
    """None unless the headings say where north is, and say it once."""
    found: Roles = {}
    for role, heading in _HEADINGS.items():
        columns = [k for k, name in enumerate(names) if heading.fullmatch(_without_bracket(name))]
        # Beside an estimate of the velocity, the receiver's own is meant.
        own = [k for k in columns if re.match(_RECEIVER, _without_bracket(names[k]))]
        if len(own or columns) == 1:
            found[role] = (own or columns)[0]
    if set(HORIZONTAL) <= set(found):
        return {role: k for role, k in found.items() if role not in TRACK}
    if set(TRACK) <= set(found):
        return {role: k for role, k in found.items() if role not in HORIZONTAL}
    return {}


def unit_of(name: Name, role: str) -> str:
    """Its letters, or "" if the heading has none."""
    if bracket := re.search(r"[(\[](.*)[)\]]", name.heading):
        return _letters(bracket[1])
    heading = _HEADINGS[role].fullmatch(_without_bracket(name))
    return heading[1] if heading else ""
