"""Robot-world and hand-eye calibration, A·X = W·B.

It minimises Σ ρ(‖log(A·X·(W·B)⁻¹)‖) over rotation and translation together, each with a noise of
its own (Strobl and Hirzinger 2006), from the closed form of Shah (2013).
"""
