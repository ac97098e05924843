"""The first stage of a call: TLS and tokens."""
