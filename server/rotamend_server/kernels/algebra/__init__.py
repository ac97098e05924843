"""Formats, and the operations of the rotation group."""
