"""The magnetometer: its calibration, its disturbances, and the heading that it gives."""
