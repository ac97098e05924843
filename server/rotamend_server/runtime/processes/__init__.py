"""Starts the server and its workers, and stops them."""
