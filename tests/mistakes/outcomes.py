"""How a result is judged."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rotamend import InvalidInputError

RIGHT, NAMED, FLAGGED, SILENT = OUTCOMES = "right", "named", "flagged", "silent"
SMALL_ANGLE = np.radians(2)


@dataclass(frozen=True)
class Mistake:
    """`spoil` makes it in a recording, at one of the `sizes`, or gives None if it cannot.

    Only the `names` explain it.
    """

    title: str
    spoil: Callable
    names: tuple = ()
    sizes: tuple = (None,)

    def __str__(self):
        return self.title

    def outcome(self, judge, client, recording, size):
        spoilt = self.spoil(recording) if size is None else self.spoil(recording, size)
        if spoilt is None:
            return None
        try:
            return judge(client, spoilt, self.names)
        except InvalidInputError:
            return NAMED


NONE = Mistake("none", lambda recording: recording)


def outcome_of(is_ok, is_wrong, is_named):
    if is_ok:
        return SILENT if is_wrong else RIGHT
    return NAMED if is_named else FLAGGED
