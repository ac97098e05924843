"""Robot logs: ROS bags and PX4 ULog. Only `bags`, `ros` and `ulog` need the extra `logs`."""
