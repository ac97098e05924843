"""Robot logs: ROS bags and PX4 ULog. Only `ros` and `ulog` need the extra `logs`."""
