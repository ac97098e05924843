"""Reads the series of a ROS bag."""

from collections import Counter, defaultdict
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from rosbags.serde import SerdeError
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from ..tables.table import Track
from . import transforms
from .bags import DAMAGE, Bag
from .ros_messages import FIELDS, PATH, POSE, TRANSFORM, Collector
from .series import Series, split_topic

_TF = "tf2_msgs/msg/TFMessage"
_TF_TYPES = (_TF, "tf/msg/tfMessage")


def _same(topic: str, other: str) -> bool:
    return topic.strip("/") == other.strip("/")


class RosReader:
    """The types that are read have never changed, so a bag's own definitions are not needed."""

    def __init__(self, name: str, path: Path, kind: str, track: Track) -> None:
        self._name, self._bag = name, Bag(name, path, kind, track)
        self.warnings = self._bag.warnings
        store = get_typestore(Stores.ROS1_NOETIC if self._bag.is_ros1 else Stores.ROS2_HUMBLE)
        if _TF not in store.fielddefs:
            store.register(get_types_from_msg("geometry_msgs/TransformStamped[] transforms", _TF))
        self._decode = store.deserialize_ros1 if self._bag.is_ros1 else store.deserialize_cdr

    def type_of(self, topic: str) -> str | None:
        found = (kind for each, kind in self._bag.types.items() if _same(each, topic))
        return next((kind.replace("/msg/", "/") for kind in found), None)

    def read(self, topic: str | None) -> list[Series]:
        if topic is None:
            return self._series_of(None)
        topic, *frames = split_topic(topic)
        if len(frames) != 2:
            return [] if frames else self._series_of([topic])
        moving = topic.removesuffix("_static")
        links = [
            each for each in self._series_of([moving, f"{moving}_static"]) if ":" in each.topic
        ]
        parent, child = (frame.strip("/") for frame in frames)
        return [transforms.between(self._name, links, parent, child)] if links else []

    def _series_of(self, topics: list[str] | None) -> list[Series]:
        def is_wanted(topic: str, kind: str) -> bool:
            is_known = kind in FIELDS or kind in (PATH, *_TF_TYPES)
            return is_known and (topics is None or any(_same(topic, each) for each in topics))

        plain: dict[tuple[str, str, str, str], Collector] = {}
        links = defaultdict[tuple[str, str, str], Collector](partial(Collector, TRANSFORM))
        paths: dict[str, bytes] = {}
        damaged = 0
        for topic, kind, logged, data in self._bag.messages(is_wanted):
            if kind == PATH:
                # A path grows from one message to the next, so only the last is kept.
                paths[topic] = data
                continue
            try:
                message: Any = self._decode(data, _TF if kind in _TF_TYPES else kind)
            except (SerdeError, *DAMAGE):
                damaged += 1
                continue
            if kind in _TF_TYPES:
                for each in message.transforms:
                    links[
                        topic, each.header.frame_id.strip("/"), each.child_frame_id.strip("/")
                    ].add(each, logged)
            else:
                key = topic, kind, message.header.frame_id, getattr(message, "child_frame_id", "")
                if (collector := plain.get(key)) is None:
                    collector = plain[key] = Collector(kind)
                collector.add(message, logged)

        # Messages about different frames are different series, also where they share a topic.
        sharing = Counter(topic for topic, *_ in plain)
        found = [
            collector.series(
                topic + f":{frame.strip('/')}:{child.strip('/')}" * (sharing[topic] > 1)
            )
            for (topic, _, frame, child), collector in plain.items()
        ]
        for topic, data in paths.items():
            try:
                found += _path(topic, self._decode(data, PATH))
            except (SerdeError, *DAMAGE):
                damaged += 1
        for link, collector in links.items():
            is_static = link[0].endswith("_static")
            found.append(replace(collector.series(":".join(link), _TF), is_static=is_static))
        if damaged:
            self._bag.warn(f"{damaged} messages cannot be decoded, and are left out")
        return found


def _path(topic: str, message: Any) -> list[Series]:
    if not message.poses:
        return []
    collector = Collector(POSE)
    for pose in message.poses:
        collector.add(pose, 0)
    series = collector.series(topic, PATH)
    series.notes = ["the rows are the poses of its last message"]
    if len(series) > 1 and series.stamps is not None and not np.ptp(series.stamps):
        series.stamps, series.lacking["stamps"] = None, "its poses have no stamps of their own"
    return [series]
