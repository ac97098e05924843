"""One stream of a log's messages, as arrays."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..recording import Axes
from ..resets import Resets
from ..tables.table import Array
from ..values.stamps import Stamps

# The parts that a series can have, and what a listing calls each.
PARTS = {
    "positions": "positions",
    "rotations": "attitudes",
    "rates": "gyro",
    "accelerations": "accelerometer",
    "magnetic_fields": "magnetometer",
    "velocities": "velocities",
    "velocity_sigmas": "their accuracy",
}


def split_topic(name: str) -> list[str]:
    """TOPIC:PARENT:CHILD as its parts. A frame's own name may have double colons."""
    return re.split(r"(?<!:):(?!:)", name)


def columns_of(messages: Mapping[str, NDArray[Any]], fields: Sequence[str]) -> Array | None:
    """None unless the messages have all of these fields."""
    if not set(fields) <= set(messages):
        return None
    return np.column_stack([messages[each] for each in fields]).astype(np.float64)


@dataclass
class Series:
    """Rotations are xyzw, and NaN stands for a value that a message does not have.

    `lacking` says why a part that the type has is not there. `on_request` names the parts for
    which another series of the log is the usual choice. One that `is_auxiliary` only aids an IMU,
    and is not listed. Of several compasses or receivers, that of the highest `priority` is taken.
    Velocities are along east, north and up. `frame` is that of a sensor. If the series
    `is_geodetic`, its positions are latitudes, longitudes and heights.
    """

    topic: str
    type: str
    stamps: Stamps | None
    time_source: str
    parts: dict[str, Array]
    axes: Axes
    notes: list[str] = field(default_factory=list)
    lacking: dict[str, str] = field(default_factory=dict)
    on_request: frozenset[str] = frozenset()
    is_static: bool = False
    is_auxiliary: bool = False
    priority: int = 0
    declination: float | None = None
    frame: str = ""
    is_geodetic: bool = False
    resets: Resets | None = None

    def __len__(self) -> int:
        return len(self.stamps if self.stamps is not None else next(iter(self.parts.values())))

    @property
    def times(self) -> Stamps:
        """Only the poses of a path can be without stamps."""
        assert self.stamps is not None
        return self.stamps

    @property
    def rate(self) -> float | None:
        """The mean, in Hz."""
        span = 0 if self.stamps is None else int(np.ptp(self.stamps))
        return (len(self) - 1) * 1e9 / span if span else None

    @property
    def holds(self) -> list[str]:
        return [PARTS[part] for part in self.parts]

    def summary(self) -> str:
        rate = f" at {self.rate:.3g} Hz" if self.rate else ""
        holds = ", ".join(self.holds) or "nothing that is set"
        return f"{self.topic} ({self.type}, {len(self)} messages{rate}): {holds}"

    def drop_unset(self, part: str, unset: ArrayLike, why: str) -> None:
        """Make these rows missing. If they are all, the series does not have the part."""
        if np.all(unset):
            del self.parts[part]
            self.lacking[part] = why
        else:
            self.parts[part][np.asarray(unset, np.bool_)] = np.nan


class Reader(Protocol):
    """`warnings` grows as a log turns out to be incomplete."""

    warnings: list[str]

    def read(self, topic: str | None) -> list[Series]:
        """That series alone, or without a topic all of them. Empty if there is no such."""

    def type_of(self, topic: str) -> str | None:
        """Also for a topic that holds no series."""
