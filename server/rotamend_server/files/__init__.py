"""Reading and writing pose, IMU and point files."""
