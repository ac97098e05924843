"""Loops over the nodes and edges of a graph of rotations."""
