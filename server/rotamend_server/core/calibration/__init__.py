"""Extrinsic and temporal calibration, by robust nonlinear least squares: min Σ ρ(‖r‖) (Huber 1964).

`engine/` has the one loss, solver and verdict. A model, such as `hand_eye/` or `gyro/`, gives it
residuals and their Jacobian. `clock/` adds a clock offset and drift to any model with stamps.
"""
