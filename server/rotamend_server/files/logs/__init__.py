"""The logs of ROS, PX4 and ArduPilot. `log` imports what needs the extra `logs` on first use."""
