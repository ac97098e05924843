"""`make bench` and `make load`: they measure, and rewrite the figures in the docs."""
