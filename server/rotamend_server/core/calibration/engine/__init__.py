"""What every calibration shares: the robust loss, the solver, the bounds and the verdict."""
