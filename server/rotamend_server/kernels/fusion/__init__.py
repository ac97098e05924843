"""Attitude from an IMU: an error-state Kalman filter, and its smoother."""
