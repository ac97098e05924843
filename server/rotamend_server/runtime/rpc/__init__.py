"""The third stage of a call: from gRPC to a handler, and back with a status."""
