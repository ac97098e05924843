"""`calibrate`: the mount, the lever arm and the clock offset between two sensors."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from typing import Annotated, Any

import numpy as np
import typer

import rotamend

from ...files.errors import FileError
from ...files.hints import Needs, Part
from ...files.recording import Recording
from .. import describing, loading, overwriting, questions
from ..calibration_report import say_calibration
from ..options import File, Gyro, Json, MaxUncertainty, Plot, Reading, Remote, To
from ..report import Report
from ..sensors import Model, Sensor, as_a, on_clock_of_a, residuals
from ..trust import in_radians, warn_of_output


def calibrate(
    file_a: File,
    file_b: File,
    sensor: Gyro,
    reading: Reading,
    remote: Remote,
    model: Annotated[
        Model | None,
        typer.Option(
            help="rigid finds the lever arm too, and similarity also a scale for B. "
            "Default: rotation; for pairs with positions, rigid."
        ),
    ] = None,
    pairs: Annotated[
        bool, typer.Option("--pairs", help="Pair the poses by row, as in files without stamps.")
    ] = False,
    gyro: Annotated[bool, typer.Option("--gyro", help="A is a gyro's raw rates.")] = False,
    clock_drift: Annotated[
        bool, typer.Option("--clock-drift", help="Fit a rate between the clocks too.")
    ] = False,
    max_offset: Annotated[
        float,
        typer.Option(
            metavar="SECONDS", min=0, help="Seek the clock offset within this; 0 fixes it."
        ),
    ] = 1.0,
    max_uncertainty: MaxUncertainty = None,
    output: Annotated[
        str | None,
        typer.Option(
            "--output", "-o", metavar="OUT", help="Write B in A's frames and on A's clock."
        ),
    ] = None,
    to: To = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Find the mount X and the clock offset of two rigidly joined sensors.

    It solves A(t + offset) X = W B(t).

    Example: rotamend calibrate hand.csv eye.csv --model rigid --plot residuals.png
    """
    if gyro and (pairs or model not in (None, "rotation")):
        raise typer.BadParameter("--gyro goes neither with --pairs nor with a lever arm")
    if sensor != Gyro() and not gyro:
        raise typer.BadParameter("--gyro-unit and --gyro-axes go with --gyro")
    if pairs and clock_drift:
        raise typer.BadParameter("--pairs have no clock to drift")
    overwriting.refuse(reading.inputs(file_a, file_b), output)
    report = Report(as_json, output)
    parts: tuple[Part, ...] = (
        ("rotations",) if model in (None, "rotation") else ("rotations", "positions")
    )
    needs = Needs(parts, "no" if pairs else "yes" if gyro or clock_drift else "if_any")
    found = questions.read(
        [file_a, file_b],
        reading,
        Needs(("rates",), "yes") if gyro else needs,
        replace(needs, pads_positions=bool(output and not loading.is_csv(output, to))),
        own=asdict(sensor),
    )
    recordings, timed = _rows_to_use(report, *found, pairs=pairs)
    has_positions = all(each.positions is not None for each in recordings)
    model = model or ("rigid" if has_positions and not timed else "rotation")
    with remote.client() as client:
        a, b = (Sensor.of(client, each) for each in recordings)
        with _errors_with_files(*recordings):
            limit = in_radians(max_uncertainty)
            fit = _fitted(client, a, b, model, (max_offset, clock_drift) if timed else None, limit)
        say_calibration(client, report, fit, b.recording, timed=timed)
        if has_positions and model == "rotation":
            report.say("both files have positions, so --model rigid would find the lever arm too")

        times, moved = on_clock_of_a(fit, b.recording) if timed else None, as_a(client, fit, b)
        if output:
            positions = None if b.recording.positions is None else moved.positions
            loading.write(
                client, report, output, to, b.recording, times, positions, moved.rotations
            )
            warn_of_output(report, fit)
        if plot:
            from .. import plots

            plots.calibration(plot, *residuals(client, fit, a, times, moved))
    report.finish()


def _rows_to_use(
    report: Report, a: Recording, b: Recording, *, pairs: bool
) -> tuple[list[Recording], bool]:
    """And whether they go by their stamps."""
    timed = not pairs and not (a.stamps is None and b.stamps is None)
    if timed and (a.stamps is None or b.stamps is None):
        lacking = a if a.stamps is None else b
        cause = (
            "has no time stamps; give --times FILE or --sample-rate HZ, or go by row with --pairs"
        )
        raise FileError(lacking.name, cause)
    for each in (a, b):
        describing.describe(
            report, each, stamp_faults=describing.SORTED if timed else describing.KEPT
        )
    describing.warn_of_axes(report, a, b)
    if timed:
        return [a.in_time_order(), b.in_time_order()], True
    if len(a.numbering) != len(b.numbering):
        cause = f"has {len(b.numbering)} poses, but {a.name} has {len(a.numbering)}"
        raise FileError(b.name, f"{cause}; pairs go by row")
    _, ours, theirs = np.intersect1d(a.rows, b.rows, return_indices=True)
    return [a.take(ours), b.take(theirs)], False


def _fitted(
    client: rotamend.Client,
    a: Sensor,
    b: Sensor,
    model: Model,
    clock: tuple[float, bool] | None,
    max_uncertainty: float | None,
) -> rotamend.Calibration:
    """`clock` has the largest offset and whether it drifts, or is None for pairs."""
    options: dict[str, Any] = {"max_uncertainty": max_uncertainty, "output": "quat_xyzw"}
    options["format"] = "quat_xyzw" if model == "rotation" else "pose"
    theirs = b.for_model(client, model)
    if clock is None:
        return client.calibrate_pairs(a.for_model(client, model), theirs, model=model, **options)
    options |= {"time_unit": "ns", "max_offset": clock[0], "clock_drift": clock[1]}
    times, times_b = a.recording.times(), b.recording.times()
    if a.turns is None:
        return client.calibrate_gyro(
            times, a.recording.require("rates"), times_b, theirs, **options
        )
    ours = a.for_model(client, model)
    return client.calibrate(times, ours, times_b, theirs, model=model, **options)


@contextmanager
def _errors_with_files(a: Recording, b: Recording) -> Iterator[None]:
    """Speak of files and flags where an error speaks of arguments."""
    try:
        yield
    except rotamend.InvalidInputError as error:
        culprit = b if error.field in ("b", "times_b", "rotations_b") else a
        if error.reason == "no_overlap":
            cause = "the streams do not overlap enough at any offset within --max-offset"
            spans = f"{a.name} spans {a.span()}, and {b.name} {b.span()}"
            raise FileError(b.name, f"{cause}: {spans}") from None
        if error.reason == "too_few_samples":
            raise FileError(culprit.name, error.cause) from None
        if error.index:
            raise FileError(culprit.name, error.cause, int(culprit.lines[error.index[0]])) from None
        raise
