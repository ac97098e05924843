"""The loops of the smoother for noisy tracks."""
