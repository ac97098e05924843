"""Each operation once: how to build its request and read its reply."""
