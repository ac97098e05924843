"""Repairs a noisy track: drops its glitches, and fits a smoothing spline to the rest."""
