"""Compiles the kernels, at a start or ahead of it."""
