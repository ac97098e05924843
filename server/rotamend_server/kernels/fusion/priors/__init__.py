"""Priors that are Gaussian mixtures, on the gyro's bias and on its scale."""
