"""Extrinsic and temporal calibration, by robust nonlinear least squares.

`engine/` has the one loss, solver and verdict. A model, such as `hand_eye/` or `gyro/`, gives it
residuals and their Jacobian. `clock/` adds an offset and a drift to any model with stamps.
"""
