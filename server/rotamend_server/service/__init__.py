"""Handlers: decode, check, call the core, encode."""
