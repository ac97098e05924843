"""Calibration of a magnetometer: m = W·f + b, with the soft iron W and the hard iron b.

With a gyro it minimises Σ ρ(‖m₂ − b − W·ΔR·W⁻¹·(m₁ − b)‖) over pairs of readings that are a moment
apart, in which the body has turned by ΔR (after Troni and Whitcomb 2013). Neither a drift of the
heading nor a field that changes from room to room enters that. Without a gyro it minimises the
distances from an ellipsoid.
"""
