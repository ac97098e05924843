"""Rotations over time: interpolation and integration."""
