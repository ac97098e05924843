"""GNSS aiding: a loosely coupled measurement of the velocity."""
