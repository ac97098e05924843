"""The units of a table's gyro and accelerometer, checked against their values."""

import math

import numpy as np
from numpy.typing import NDArray

from ...gaps import usual_step
from ..columns.layout import Layout
from ..columns.roles import GYRO
from ..errors import AmbiguousFileError, Answer, FileError
from ..hints import Hints
from ..recording import Recording
from ..scales import ACCELERATIONS, RATES, STANDARD_GRAVITY, factor
from ..tables.headings import RADIANS, column_titles
from ..tables.table import Array, Table
from .stamps import ABSENT
from .units import stated_angle_units

_GYRO_RANGE = 35.0  # rad/s. The usual gyro ends at 2000°/s,
_WIDEST_GYRO_RANGE = 100.0  # rad/s. and a unit that gives more than this is not offered.
_SPIN = 3.0  # rad/s. Few bodies keep up this rate about one axis
_SPIN_SECONDS = 4.0  # s. for this long, but in deg/s every car does.
_LEAST_NOISE = 0.008  # deg/s. The gyros of the public recordings have 0.015 and more.
_MOST_NOISE = 0.03  # rad/s. At rest, they have under 0.004.
LARGEST_BIAS = math.radians(15)  # rad/s. Phones, the worst of gyros, have some 6°/s.
_STILL = 0.015  # Share of gravity. Tilting at that rate for a window moves it by 0.04.
_WINDOW = 0.5  # s. Motion averages out over this, as a runner's step does.
_QUIET = 0.1  # Share of the windows. These stand in for a rest.
_GRAVITY_FACTOR = 1.5  # Their mean is within this of gravity; a runner's hand reads 1.33 g.
_HOPELESS_FACTOR = 2.5  # Beyond this, the filter would refuse it too.
_STEADY = 0.8  # Share. With gravity in it, a reading varies by less than this of its mean.
_FEWEST_COUNTS = 20  # Rows. So many whole numbers are no chance,
_CHANGING = 0.05  # Share. if they change in this many rows, as noise does and a made-up step not.
_USUAL_GYRO_SCALES = "131, 65.5, 32.8 and 16.4 for ranges of 250, 500, 1000 and 2000°/s"
_SPELLINGS = {"m/s²": "m/s2", "ms-2": "m/s2", "m/s/s": "m/s2", "m/sec2": "m/s2", "gs": "g"}


def _windows(recording: Recording, values: Array, seconds: float) -> Array:
    """Shape (windows, rows, columns). None fit a shorter file, or one whose clock is not known."""
    if recording.stamps is None or not recording.has_times:
        return np.empty((0, 3, values.shape[1]))
    known = np.isfinite(values).all(axis=1) & (recording.stamps != ABSENT)
    step, values = usual_step(np.diff(recording.stamps[known])) / 1e9, values[known]
    rows = max(3, round(seconds / step)) if step else len(values) + 3
    return np.reshape(values[: len(values) // rows * rows], (-1, rows, values.shape[1]))


def _quietest(windows: Array) -> tuple[NDArray[np.bool_], float]:
    """Which windows of an accelerometer stand in for a rest, and how far it varies in them."""
    spreads = np.linalg.norm(windows.std(axis=1), axis=1)
    quiet = ~(spreads > np.quantile(spreads, _QUIET))
    return quiet, float(np.median(spreads[quiet]))


def _are_counts(values: Array) -> bool:
    values = values[np.isfinite(values).all(axis=1)]
    if len(values) < _FEWEST_COUNTS or (values % 1).any():
        return False
    return bool(np.diff(values, axis=0).any(axis=1).mean() > _CHANGING)


def rates(
    recording: Recording,
    table: Table,
    layout: Layout,
    hints: Hints,
    values: Array,
    forces: Array | None,
) -> Array:
    """In rad/s. `forces` are the accelerometer's readings in any unit, on the gyro's axes."""
    stated, what = stated_angle_units(table, layout, GYRO), f"its rates ({layout.titles(GYRO)})"
    if unit := hints.gyro_unit or (hints.angle_unit and f"{hints.angle_unit}/s"):
        recording.reading["rates"] = f"in {unit}"
        return values * factor(unit, RATES)
    if len(stated) == 1 and stated <= set(RADIANS):
        (unit,) = stated
        recording.reading["rates"] = "in rpm" if unit == "rpm" else f"in {unit}/s"
        return values * RADIANS[unit]
    if stated:
        ambiguity = f"{what} are in {' and '.join(sorted(stated))}, which cannot be read"
        how = "if that means rad/s, deg/s or counts, such as 16.4/deg/s"
        raise AmbiguousFileError(table.name, ambiguity, "gyro_unit", how=how)
    if _are_counts(values) and not hints.force:
        answer = Answer("gyro_unit", "16.4/deg/s", shown="COUNTS/deg/s")
        how = f"and the counts for 1°/s from its data sheet; usual are {_USUAL_GYRO_SCALES}"
        ambiguity = f"{what} have no unit, and are whole numbers, as a sensor's raw counts are"
        raise AmbiguousFileError(table.name, ambiguity, "gyro_unit", [answer], how)
    largest = np.abs(np.nan_to_num(values)).max()
    doubt = f"reach {largest:.3g}" if largest > _GYRO_RANGE else None
    if not (doubt or hints.force):
        doubt = _spins(recording, what, values) or _moves_at_rest(recording, what, values, forces)
    if doubt:
        answers = [
            Answer("gyro_unit", unit, f"up to {largest:.3g} {unit}")
            for unit in ("deg/s", "rad/s")
            if largest * RATES[unit] <= _WIDEST_GYRO_RANGE
        ]
        how = "" if answers else "and the counts for 1°/s, such as 16.4/deg/s"
        raise AmbiguousFileError(
            table.name, f"{what} have no unit, and {doubt}", "gyro_unit", answers, how
        )
    recording.reading["rates"] = "in rad/s (assumed; see --gyro-unit)"
    return values


def _noise(windows: Array) -> float:
    """That of the quietest windows, from their second differences."""
    noises = np.sqrt(np.mean(np.diff(windows, 2, axis=1) ** 2, axis=(1, 2)) / 6)
    return float(np.quantile(noises[noises > 0], _QUIET)) if noises.any() else 0.0


def _spins(recording: Recording, what: str, values: Array) -> str | None:
    means = _windows(recording, values, _SPIN_SECONDS).mean(axis=1)
    if not (spin := np.linalg.norm(means, axis=1).max(initial=0)) > _SPIN:
        return None
    turns = spin * _SPIN_SECONDS / math.tau
    doubt = f"in rad/s would spin the body {turns:.2g} times in {_SPIN_SECONDS:g} s"
    # A gyro that is quieter can only be in rad/s, however odd its motion.
    if _noise(_windows(recording, values, _WINDOW)) >= _LEAST_NOISE:
        return doubt
    recording.notes.append(f"warning: {what} have no unit, and {doubt}")
    return None


def _moves_at_rest(
    recording: Recording, what: str, values: Array, forces: Array | None
) -> str | None:
    """At rest, the bias and the noise of a gyro in deg/s would pass for brisk motion."""
    if forces is None or not len(both := _windows(recording, np.hstack([values, forces]), _WINDOW)):
        return None
    quiet, spread = _quietest(both[..., 3:])
    rates, ups = both[quiet, :, :3], both[quiet, :, 3:].mean(axis=1, keepdims=True)
    size = np.median(np.linalg.norm(ups, axis=2))
    if not (spread < _STILL * size and (noise := _noise(rates)) >= _LEAST_NOISE):
        return None
    tilting = np.median(np.linalg.norm(np.cross(rates, ups), axis=2)) / size
    if tilting > LARGEST_BIAS:
        return f"in rad/s would tilt the body at {math.degrees(tilting):.3g} deg/s while it rests"
    if noise > _MOST_NOISE:
        doubt = f"in rad/s would jitter by {math.degrees(noise):.2g} deg/s while the body rests"
        recording.notes.append(f"warning: {what} have no unit, and {doubt}; see --gyro-unit")
    return None


def accelerations(
    recording: Recording, layout: Layout, hints: Hints, columns: list[int], values: Array
) -> Array:
    """In m/s²."""
    what = f"its accelerations ({column_titles(layout.names, columns)})"
    given = hints.accel_unit or _stated_unit(recording.name, layout, columns, what)
    unit = given or "m/s2"
    recording.reading["accelerations"] = f"in {unit}" + " (assumed; see --accel-unit)" * (not given)
    if not hints.force:
        _check_gravity(recording, what, values, unit)
    return values * factor(unit, ACCELERATIONS)


def _stated_unit(name: str, layout: Layout, columns: list[int], what: str) -> str | None:
    stated = set()
    for each in (layout.names[k] for k in columns if layout.names):
        if each.words[-1:] in (("g",), ("mg",)):
            stated.add(each.words[-1])
        # Of a heading such as ax_m_s2 or ax_m_s_s, only a part has passed for a unit.
        elif each.unit and each.unit not in ("m", "s", "ms"):
            stated.add(_SPELLINGS.get(each.unit, each.unit))
    if len(stated) > 1 or not stated <= set(ACCELERATIONS):
        ambiguity = f"{what} are in {' and '.join(sorted(stated))}, which cannot be read"
        how = f"if that means {', '.join(ACCELERATIONS)} or counts, such as 16384/g"
        raise AmbiguousFileError(name, ambiguity, "accel_unit", how=how)
    return stated.pop() if stated else layout.signature.accel_unit


def _check_gravity(recording: Recording, what: str, values: Array, unit: str) -> None:
    windows = _windows(recording, values, _WINDOW)
    if not len(windows):
        return
    quiet, spread = _quietest(windows)
    size = float(np.median(np.linalg.norm(windows[quiet].mean(axis=1), axis=1)))

    def in_g(unit: str) -> float:
        return size * factor(unit, ACCELERATIONS) / STANDARD_GRAVITY

    def fits(unit: str, within: float = _GRAVITY_FACTOR) -> bool:
        return 1 / within < in_g(unit) < within

    if fits(unit) or not math.isfinite(size):
        return
    are_counts = _are_counts(values)
    reads = f"{what} give {in_g(unit):.3g} g at rest, as {unit}"
    if fits(unit, _HOPELESS_FACTOR) and not are_counts:
        recording.notes.append(f"warning: {reads}; see --accel-unit")
        return
    is_steady = spread < _STEADY * size
    units = [each for each in ACCELERATIONS if is_steady and fits(each)]
    if are_counts and is_steady:
        reads += ", and are whole numbers, as a sensor's raw counts are"
        units.append(f"{2 ** round(math.log2(size)):g}/g")
    if not units and in_g(unit) < 1:
        cause = "gravity seems to have been taken out, and fusion needs the raw readings, which"
        raise FileError(recording.name, f"{reads}: {cause} some apps call total or uncalibrated")
    units.sort(key=lambda each: abs(math.log(in_g(each))))
    answers = [Answer("accel_unit", each, f"{in_g(each):.3g} g at rest") for each in units]
    how = "or --force" if answers else f"and the counts for 1 g, which seem to be {size:.3g}/g"
    raise AmbiguousFileError(recording.name, reads, "accel_unit", answers, how)
