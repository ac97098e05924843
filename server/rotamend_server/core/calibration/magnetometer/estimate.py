"""A magnetometer's calibration from start to end."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ....kernels.foundations import codes
from ...alignment.least_squares import with_canonical_signs
from ...foundations.costs import Cost
from ...foundations.diagnoses import Cause
from ...foundations.error_bounds import DEFAULT_MAX_UNCERTAINTY
from ...foundations.items import Array, BadInputError, Integers, norms
from ...foundations.timeline import Times
from ..clock.stream import clocks_of
from ..engine.problem import Parameters
from ..engine.solver import Fit, solve
from ..engine.uncertainty import Bounds
from ..engine.verdict import fits_clearly_better
from ..gyro.model import Gyro
from ..tuning import TUNING
from .ellipsoid import Ellipsoid
from .heading import heading_bound
from .iron import Iron
from .turns import AXES, Turns

_FIXED_WORK = 1_000_000_000  # ns, for the 24 starts and the iterations over the pairs.
_SAMPLE_COST = Cost(work=20_000, memory=600)


@dataclass(frozen=True)
class MagCalibration:
    """The field is matrix·(mag − offset). `axes` would take the readings to the gyro's axes."""

    offset: Array
    matrix: Array
    uncertainty: float
    weak_axis: Array
    field_strength: float
    rms_error: float
    status: int
    diagnosis: Cause | None
    axes: str | None = None


def calibrate_mag(
    mag: Array, times: Times | None, rates: Array | None, accel: Array | None
) -> MagCalibration:
    """A row of `mag` with a NaN, or of zeros, is no reading. `rates` need `times`."""
    gyro = None
    if times is not None and rates is not None:
        (clock,) = clocks_of({"times": times})
        gyro, mag = Gyro.checked(clock, rates), mag[clock.firsts]
        accel = None if accel is None else accel[clock.firsts]
    rows = _new_readings(mag)
    # The readings are first brought to a size near one, and then to the unit of the field.
    unit = 2.0 ** math.frexp(np.median(np.abs(mag[rows]).max(axis=1)))[1]
    readings = (mag[rows] / unit).clip(-TUNING.wildest_reading, TUNING.wildest_reading)
    problem = Ellipsoid.of(readings) if gyro is None else Turns.of(readings, gyro, rows)
    if len(problem.rows) < TUNING.least_readings:
        return _unknown(unit * float(np.median(norms(readings))))
    start, is_turned, axes = (
        (problem.closed_form(), False, None) if isinstance(problem, Ellipsoid) else _start(problem)
    )
    strength = float(np.median(norms(readings[problem.rows] - start.hard_iron)))
    if not strength > TUNING.resolution:
        return _unknown(unit * float(np.median(norms(readings))))
    problem = problem.starting_at(start, strength)
    fit = solve(problem, problem.start)

    verticals = None if accel is None else accel[rows[problem.rows]]
    if accel is not None and isinstance(problem, Turns):
        verticals = problem.verticals(fit.parameters, accel)
    found = _verdict(fit, problem.readings[problem.rows], verticals, unit * strength)
    if not is_turned:
        return found
    # The correction stays in the magnetometer's own axes.
    matrix = start.mount.matrices[0] @ found.matrix
    failure = {"status": codes.NOT_CONVERGED, "uncertainty": math.pi}
    return replace(found, matrix=matrix, diagnosis="other_axes", axes=axes, **failure)  # type: ignore[arg-type]


def _new_readings(mag: Array) -> Integers:
    """A logger repeats a slow sensor's last reading, which was true only when it was new."""
    rows = np.flatnonzero(np.abs(mag).max(axis=1, initial=0) > 0)
    if len(rows) < TUNING.least_readings:
        cause = f"has {len(rows)} readings, and at least {TUNING.least_readings} are needed"
        raise BadInputError("too_few_samples", "mag", cause)
    return np.asarray(rows[np.append(True, (mag[rows[1:]] != mag[rows[:-1]]).any(axis=1))])


def _start(problem: Turns) -> tuple[Parameters, bool, str | None]:
    """Also whether other axes fit clearly better, and which, unless several do as well."""
    starts = problem.closed_forms()
    best = min(range(len(AXES)), key=lambda at: np.median(starts[at][1].squares))
    is_beaten = [fits_clearly_better(starts[best][1], residuals) for _, residuals in starts]
    if not is_beaten[0]:
        return starts[0][0], False, None
    names = (f"{'-' * int(row.sum() < 0)}{'xyz'[np.abs(row).argmax()]}" for row in AXES[best].T)
    return starts[best][0], True, ",".join(names) if sum(is_beaten) == len(AXES) - 1 else None


def _unknown(strength: float, *, has_turned: bool = False) -> MagCalibration:
    """No correction at all."""
    still = np.zeros(3), np.eye(3), math.pi, np.eye(3)[2], strength, 0.0
    if has_turned:
        return MagCalibration(*still, codes.NOT_CONVERGED, None)
    return MagCalibration(*still, codes.AMBIGUOUS, "no_turns")


def _flat_axes(fit: Fit, readings: Array) -> Array:
    """Along these, noise alone lends an ellipsoid its curvature. The flattest comes first."""
    spreads, axes = np.linalg.eigh(np.cov(readings.T))
    noise = TUNING.least_information * fit.rms[0] ** 2 + TUNING.resolution**2
    return np.asarray(axes.T[spreads <= noise])


def _verdict(fit: Fit, readings: Array, verticals: Array | None, unit: float) -> MagCalibration:
    iron, bounds, has_gyro = Iron(fit.parameters), Bounds.of(fit), "bias" in fit.columns
    readings, raw_strength = readings[fit.loss.inliers], unit * float(np.median(norms(readings)))
    if not fit.rms[0] < TUNING.largest_misfit:
        turns = np.mean(fit.jacobian[..., fit.columns["hard_iron"]] ** 2) * 9 / 2
        return _unknown(raw_strength, has_turned=has_gyro and turns > TUNING.clear_turn**2)
    variances, axes = np.linalg.eigh(np.nan_to_num(bounds.marginal("hard_iron"), nan=1.0))
    flat = np.empty((0, 3)) if has_gyro else _flat_axes(fit, readings)
    open_axes = max(len(flat), int(np.sum(variances > TUNING.open_iron**2)))
    if open_axes > 1:
        return _unknown(raw_strength)

    verticals = None if verticals is None else verticals[fit.loss.inliers]
    uncertainty = math.pi if len(flat) else heading_bound(bounds, readings, verticals)
    offset, matrix = fit.parameters.hard_iron, iron.correction
    matrix = matrix / np.cbrt(np.linalg.det(matrix))
    return MagCalibration(
        unit * offset,
        matrix,
        uncertainty,
        with_canonical_signs(np.array([flat[0] if len(flat) else axes[:, -1]]))[0],
        unit * float(np.median(norms((readings - offset) @ matrix.T))),
        unit * float(fit.rms[0]),
        codes.AMBIGUOUS if open_axes or uncertainty > DEFAULT_MAX_UNCERTAINTY else codes.OK,
        "one_axis" if open_axes else None,
    )


def cost(samples: int) -> Cost:
    return Cost(_FIXED_WORK) + _SAMPLE_COST * samples
