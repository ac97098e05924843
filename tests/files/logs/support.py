"""Writes small bags."""

from pathlib import Path

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

START = 1_700_000_000_123_456_789
TF = "tf2_msgs/msg/TFMessage"


class Messages:
    def __init__(self, is_ros1):
        self.is_ros1 = is_ros1
        self.store = get_typestore(Stores.ROS1_NOETIC if is_ros1 else Stores.ROS2_HUMBLE)
        if is_ros1:
            self.store.register(
                get_types_from_msg("geometry_msgs/TransformStamped[] transforms", TF)
            )

    def make(self, kind, *values):
        return self.store.types[kind.replace("/", "/msg/")](*values)

    def header(self, stamp, frame="map"):
        time = self.make("builtin_interfaces/Time", *divmod(int(stamp), 10**9))
        return self.make("std_msgs/Header", *[0] * self.is_ros1, time, frame)

    def vector(self, values):
        return self.make("geometry_msgs/Vector3", *values)

    def quaternion(self, xyzw):
        return self.make("geometry_msgs/Quaternion", *xyzw)

    def pose(self, stamp, position, xyzw):
        point = self.make("geometry_msgs/Point", *position)
        pose = self.make("geometry_msgs/Pose", point, self.quaternion(xyzw))
        return self.make("geometry_msgs/PoseStamped", self.header(stamp), pose)

    def transform(self, stamp, position, xyzw, parent="map", child="base"):
        link = self.make("geometry_msgs/Transform", self.vector(position), self.quaternion(xyzw))
        return self.make("geometry_msgs/TransformStamped", self.header(stamp, parent), child, link)

    def tf(self, *arguments):
        return self.make("tf2_msgs/TFMessage", [self.transform(*arguments)])

    def imu(self, stamp, xyzw, rate=(0, 0, 1), variance=0):
        parts = self.quaternion(xyzw), np.full(9, float(variance)), self.vector(rate), np.zeros(9)
        return self.make(
            "sensor_msgs/Imu", self.header(stamp), *parts, self.vector([0, 0, 9.8]), np.zeros(9)
        )

    def write(self, path, messages, storage="SQLITE3", compression=None):
        """Each message is a topic, the time of logging, and the message."""
        if self.is_ros1:
            writer, encode = rosbag1.Writer(Path(path)), self.store.serialize_ros1
            if compression:
                writer.set_compression(rosbag1.Writer.CompressionFormat[compression])
        else:
            writer = rosbag2.Writer(
                Path(path), version=8, storage_plugin=rosbag2.StoragePlugin[storage]
            )
            encode = self.store.serialize_cdr
            if compression:
                writer.set_compression(
                    rosbag2.CompressionMode[compression], rosbag2.CompressionFormat.ZSTD
                )
        with writer:
            connections = {}
            for topic, logged, message in messages:
                kind = message.__msgtype__
                if topic not in connections:
                    connections[topic] = writer.add_connection(topic, kind, typestore=self.store)
                writer.write(connections[topic], int(logged), encode(message, kind))


ROS1, ROS2 = Messages(is_ros1=True), Messages(is_ros1=False)
