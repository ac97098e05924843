"""The pose of one frame in another, along the links of a tf tree."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from ...gaps import longest_usual_step
from .. import poses
from ..errors import FileError
from ..poses import Poses
from ..values.stamps import Stamps
from .ros_messages import axes_of
from .series import Series, split_topic

_SHORTEST_GAP = 10**9  # ns. Many links are published only when they change.
_TF_MEMORY = 10 * 10**9  # ns. tf itself interpolates across no longer step.

# A link, and whether the way runs along it from parent to child.
_Step = tuple[Series, bool]


def _way(links: list[Series], start: str, end: str) -> list[_Step] | None:
    """The shortest. Where a link is both moving and static, the moving one is taken."""
    ways: dict[str, list[_Step]] = {start: []}
    waiting = deque([start])
    links = sorted(links, key=lambda link: link.is_static)
    while waiting:
        frame = waiting.popleft()
        for link in links:
            _, parent, child = split_topic(link.topic)
            other = child if frame == parent else parent
            if frame in (parent, child) and other not in ways:
                ways[other] = [*ways[frame], (link, frame == parent)]
                waiting.append(other)
    return ways.get(end)


def _covers(link: Series, at: Stamps) -> NDArray[np.bool_]:
    """Whether each stamp lies between two of the link's that are near enough to each other."""
    times = np.unique(link.times)
    if len(times) == 1:
        return np.asarray(at == times[0])
    steps = np.diff(times)
    longest = np.clip(longest_usual_step(steps), _SHORTEST_GAP, _TF_MEMORY)
    step = steps[np.clip(np.searchsorted(times, at) - 1, 0, len(steps) - 1)]
    return np.asarray((at >= times[0]) & (at <= times[-1]) & (step <= longest) | np.isin(at, times))


def _warnings(links: list[Series], way: list[_Step]) -> Iterator[str]:
    for link, _ in way:
        if link.is_static and any(np.ptp(part, axis=0).any() for part in link.parts.values()):
            yield f"warning: the static link {link.topic} changes; its last value is used"
        child = split_topic(link.topic)[2]
        parents = {frames[1] for each in links if (frames := split_topic(each.topic))[2] == child}
        if len(parents) > 1:
            yield f"warning: {child} has several parents, and only {link.topic} is followed"


def between(name: str, links: list[Series], parent: str, child: str) -> Series:
    """At the stamps of the busiest link, as far as all moving links are known."""
    if not (way := _way(links, parent, child)):
        frames = sorted({frame for link in links for frame in split_topic(link.topic)[1:]})
        cause = f"has no chain of links from {parent} to {child}; its frames are"
        raise FileError(name, f"{cause} {', '.join(frames)}")
    if len(way) == 1 and way[0][1]:
        return replace(way[0][0], notes=[*way[0][0].notes, *_warnings(links, way)])
    for link, _ in way:
        if "rotations" not in link.parts:
            raise FileError(name, f"the link {link.topic} never has its rotation set")
    moving = [link for link, _ in way if not link.is_static]
    busiest = max(moving, key=len, default=way[0][0])
    known = np.ones(len(busiest), np.bool_)
    for link in moving:
        known &= link is busiest or _covers(link, busiest.times)
    if not known.any():
        listed = ", ".join(link.topic for link in moving)
        raise FileError(name, f"the links from {parent} to {child} share no time ({listed})")
    stamps = busiest.times[known]

    def along(link: Series, is_forward: bool) -> Poses:
        given = Poses(link.parts["positions"], link.parts["rotations"])
        if link is busiest or link.is_static:
            rows = known if link is busiest else slice(-1, None)
            given = Poses(given.positions[rows], given.rotations[rows])
        else:
            given = poses.interpolated(link.times, given, stamps)
        return given if is_forward else poses.inverted(given)

    found = reduce(poses.chained, (along(*step) for step in way))
    notes = [f"along {', '.join(link.topic for link, _ in way)}, at the stamps of {busiest.topic}"]
    if left_out := np.count_nonzero(~known):
        notes.append(f"{left_out} stamps at which another link is not known are left out")
    return replace(
        busiest,
        topic=f"{busiest.topic.partition(':')[0]}:{parent}:{child}",
        stamps=stamps,
        parts=found._asdict(),
        axes=axes_of(parent, child),
        notes=[*notes, *busiest.notes, *_warnings(links, way)],
    )
