"""Numba loops over float64 arrays. Callers allocate every output."""
