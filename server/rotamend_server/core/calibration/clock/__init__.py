"""Temporal calibration: the offset and the drift between two clocks, for any model."""
