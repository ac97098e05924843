"""Calibration of a gyro against attitudes: its mount, its bias and its clock.

It minimises Σ ρ(‖log(ΔA·X·ΔB⁻¹·X⁻¹)‖) over short windows, in which ΔA is the preintegrated gyro
(Forster, Carlone, Dellaert and Scaramuzza 2017) and ΔB the turn of the attitudes.
"""
