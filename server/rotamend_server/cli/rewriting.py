"""The commands that make one file from another: `repair`, `convert`, `resample` and `integrate`."""

import math
from typing import Annotated, Literal

import numpy as np
import typer

from rotamend import Status

from ..files import stamps
from ..files.clock import UNKNOWN, clock_alone
from ..files.errors import FileError
from ..files.opening import open_table
from ..files.output import save
from ..files.recording import Recording
from ..files.table import Array
from . import loading
from .inspecting import drift_of
from .options import File, Json, Output, OutputLayout, Plot, Reading, Remote, To, positive
from .report import Report, at_lines, count_of, format_numbers, track
from .rest import bias_at_rest

_MOST_ROWS = 100_000_000
_BREAKS = (
    (Status.GAP, "gaps", "gap*", "integrated across"),
    (
        Status.AMBIGUOUS,
        "ambiguous",
        "AMBIGUOUS step*",
        "too large to integrate; check --angle-unit and --time-unit",
    ),
)


def repair(
    file: File,
    output: Output,
    reading: Reading,
    remote: Remote,
    method: Annotated[
        Literal["closest", "gram_schmidt", "bjorck"], typer.Option(help="How to repair matrices.")
    ] = "closest",
    tolerance: Annotated[
        float | None,
        typer.Option(min=0, help="Leave rows with no more drift than this. Default: rounding."),
    ] = None,
    max_drift: Annotated[
        float, typer.Option(min=0, help="Rows with more drift than this are invalid.")
    ] = 0.5,
    continuous: Annotated[
        bool, typer.Option("--continuous", help="Also remove quaternion sign flips.")
    ] = False,
    on_invalid: Annotated[
        Literal["raise", "flag"],
        typer.Option(help="Stop at an invalid row, or report it and leave it as it is."),
    ] = "raise",
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Remove drift from the rotations of a file, and change nothing else in it.

    Example: rotamend repair poses.txt -o repaired.txt --plot drift.png
    """
    report = Report(as_json, output)
    (recording,) = loading.read([file], reading)
    given = recording.require("rotations")
    loading.describe(report, recording, missing="left as they are")
    with (
        remote.client() as client,
        loading.errors_with_lines(recording, "; --on-invalid flag leaves such rows as they are"),
    ):
        fit = client.repair(
            given,
            format=recording.format,
            method=method,
            tolerance=tolerance,
            max_drift=max_drift,
            continuous=continuous,
            on_invalid=on_invalid,
        )
        valid = fit.status != Status.INVALID
        mended, before = fit.rotation[valid], fit.drift[valid]
        after = drift_of(client, recording, mended)
    cells = fit.rotation.reshape(len(given), -1)
    # NaN stands for a cell that keeps its text.
    cells = np.where(cells == given.reshape(cells.shape), np.nan, cells)
    changed = ~np.isnan(cells).all(axis=1)
    columns = recording.layout.columns(recording.layout.rotation)
    save(output, recording.table.rewritten(columns, recording.rows[changed], cells[changed]))

    if len(invalid := recording.lines[~valid]):
        report.say(
            f"  {count_of(len(invalid), 'invalid row*')} ({at_lines(invalid)}): left as they are"
        )
    worst = {"drift_before": before.max(initial=0), "drift_after": after.max(initial=0)}
    report.say(
        "largest drift: {drift_before:.3g} before, {drift_after:.3g} after".format(**worst), **worst
    )
    text = f"wrote {output}, with {changed.sum()} of {count_of(len(given), 'rotation*')} changed"
    report.say(text, changed=changed.sum(), invalid=invalid, output=output)
    if plot:
        from . import plots

        plots.repair(plot, recording.take(valid), before, after)
    report.finish()


def convert(
    file: File,
    to: Annotated[OutputLayout, typer.Option(help="The output's layout.")],
    output: Output,
    reading: Reading,
    remote: Remote,
    inverse: Annotated[
        bool,
        typer.Option("--inverse", help="Invert each pose: world-to-body becomes body-to-world."),
    ] = False,
    as_json: Json = False,
) -> None:
    """Write a trajectory in another layout.

    Example: rotamend convert groundtruth.csv --to tum -o groundtruth.txt
    """
    report = Report(as_json, output)
    (recording,) = loading.read([file], reading)
    loading.describe(report, recording)
    with remote.client() as client:
        xyzw, positions = loading.quaternions(client, recording), recording.positions
        if inverse:
            xyzw = loading.continuous(
                client, client.convert(xyzw, format="quat_xyzw", inverse=True).rotation
            )
            if positions is not None:
                positions = 0.0 - client.apply(xyzw, positions, format="quat_xyzw").vectors
        loading.write(client, report, output, to, recording, None, positions, xyzw)
    report.finish()


def resample(
    file: File,
    output: Output,
    reading: Reading,
    remote: Remote,
    rate: Annotated[
        float | None,
        typer.Option(metavar="HZ", callback=positive, help="Sample evenly, from the first stamp."),
    ] = None,
    at: Annotated[
        str | None, typer.Option(metavar="FILE", help="Sample at the stamps of this file.")
    ] = None,
    at_time_unit: Annotated[
        Literal["s", "ms", "us", "ns"] | None, typer.Option(help="The unit of those stamps.")
    ] = None,
    method: Annotated[
        Literal["slerp", "cubic", "spline"], typer.Option(help="The curve between samples.")
    ] = "slerp",
    outside: Annotated[
        Literal["drop", "raise", "clamp", "extrapolate"],
        typer.Option(help="For stamps beyond the samples."),
    ] = "drop",
    max_gap: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS", callback=positive, help="Write nothing inside longer gaps."
        ),
    ] = None,
    to: To = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Interpolate a trajectory at an even rate, or at another file's stamps.

    Example: rotamend resample poses.txt --rate 100 --method cubic -o smooth.txt
    """
    if (rate is None) == (at is None):
        raise typer.BadParameter("give one of --rate and --at")
    report = Report(as_json, output)
    (recording,) = loading.read([file], reading, Recording.times)
    loading.describe(report, recording, stamp_faults=loading.SORTED)
    recording = recording.in_time_order()
    times = recording.times()
    if at is not None:
        other = open_table(at, track)
        clock = clock_alone(other, at_time_unit)
        if clock.unit == UNKNOWN:
            raise FileError(
                at,
                "the unit of its stamps is not clear; settle it with --at-time-unit",
            )
        queries = clock.stamps
        report.say(
            f"{at}: {count_of(len(queries), 'stamp*')} from {clock.source}, time unit {clock.unit}"
            + ", unwrapped" * bool(clock.wraps)
        )
    else:
        queries = _even_stamps(recording, rate or 1.0)
    beyond = (queries < times[0]) | (queries > times[-1])
    if (outside == "raise" and beyond.any()) or (outside == "drop" and beyond.all()):
        raise FileError(
            str(at),
            f"is outside {recording.name}, which spans {recording.span()}; see --outside",
            int(other.lines[beyond.argmax()]),
        )

    with remote.client() as client:
        samples = loading.quaternions(client, recording)
        found = client.interpolate(
            times,
            samples,
            queries,
            method=method,
            time_unit="ns",
            outside="extrapolate" if outside == "extrapolate" else "clamp",
            max_gap=max_gap or _usual_gap(times),
            positions=recording.positions,
            format="quat_xyzw",
        )
        kept = ~(beyond & (outside == "drop")) & ~((found.status == Status.GAP) & bool(max_gap))
        remarks = {
            Status.EXTRAPOLATED: "outside the samples: "
            + {"drop": "left out", "clamp": "clamped"}.get(outside, "extrapolated"),
            Status.GAP: "inside gaps: "
            + ("left out" if max_gap else "interpolated (--max-gap leaves them out)"),
            Status.OVERSHOOT: "where the spline overshoots (--method cubic does not)",
            Status.NOT_CONVERGED: "where the spline's acceleration is not continuous",
            Status.AMBIGUOUS: "between samples a half turn apart",
        }
        counts = {status: int(np.sum(found.status == status)) for status in remarks}
        for status, count in counts.items():
            report.say(
                f"{count_of(count, 'stamp*')} {remarks[status]}" if count else None,
                **{status.name.lower(): count},
            )
        positions = None if found.position is None else found.position[kept]
        loading.write(
            client, report, output, to, recording, queries[kept], positions, found.rotation[kept]
        )
    if plot:
        from . import plots

        plots.resampling(plot, times, samples, queries[kept], found.rotation[kept])
    report.finish()


def _usual_gap(times: stamps.Stamps) -> float:
    return stamps.GAP_FACTOR * stamps.faults(times).step / 1e9


def _even_stamps(recording: Recording, rate: float) -> stamps.Stamps:
    first, last = recording.times()[[0, -1]].tolist()
    count = math.floor((last - first) * rate / 1e9) + 2
    if count > _MOST_ROWS:
        raise FileError(
            recording.name,
            f"spans {(last - first) / 1e9:g} s, which at {rate:g} Hz is {count:.3g} rows",
        )
    offsets = np.round(np.arange(count) * 1e9 / rate)
    return np.asarray(first + offsets[offsets <= last - first].astype(np.int64))


def _numbers(text: str | None, count: int, flag: str) -> Array | None:
    if text is None:
        return None
    try:
        return np.array([float(each) for each in text.replace(",", " ").split()]).reshape(count)
    except ValueError:
        raise typer.BadParameter(
            f"must be {count} numbers with commas between", param_hint=flag
        ) from None


def integrate(
    imu_file: File,
    output: Output,
    reading: Reading,
    remote: Remote,
    kind: Annotated[
        Literal["rate", "increment"], typer.Option(help="Whether rows hold rates or angles turned.")
    ] = "rate",
    frame: Annotated[
        Literal["body", "world"], typer.Option(help="The frame of the samples.")
    ] = "body",
    bias: Annotated[
        str | None, typer.Option(metavar="X,Y,Z", help="The gyro's bias, in rad/s.")
    ] = None,
    still: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            callback=positive,
            help="Take the bias from this long a rest at the start.",
        ),
    ] = None,
    initial_xyzw: Annotated[
        str | None,
        typer.Option(
            metavar="X,Y,Z,W", help="The attitude at the first stamp. Default: the identity."
        ),
    ] = None,
    max_gap: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            callback=positive,
            help="Report longer steps. Default: 2.5 median steps.",
        ),
    ] = None,
    to: To = None,
    as_json: Json = False,
) -> None:
    """Integrate a gyro log into attitudes.

    Example: rotamend integrate imu.csv --still 2 -o attitude.txt
    """
    if still and (bias or kind != "rate"):
        raise typer.BadParameter("--still goes with rates, and in place of --bias")
    offset, initial = _numbers(bias, 3, "--bias"), _numbers(initial_xyzw, 4, "--initial-xyzw")
    report = Report(as_json, output)
    (recording,) = loading.read(
        [imu_file], reading, lambda each: (each.require("rates"), each.times()), rates=True
    )
    loading.describe(report, recording, stamp_faults=loading.SORTED)
    recording = recording.in_time_order()
    times, rates = recording.times(), recording.require("rates")
    if still:
        offset = bias_at_rest(recording, still)
    if offset is not None:
        report.say(f"bias: {format_numbers(offset)} rad/s", bias=offset)
    with remote.client() as client:
        with loading.errors_with_lines(recording):
            found = client.integrate(
                times,
                rates,
                kind=kind,
                frame=frame,
                initial=initial,
                bias=offset,
                time_unit="ns",
                max_gap=max_gap or _usual_gap(times),
                format="quat_xyzw",
            )
        for status, key, noun, remark in _BREAKS:
            lines = recording.lines[found.status == status]
            text = f"{count_of(len(lines), noun)} ({at_lines(lines)}): {remark}"
            report.say(text if len(lines) else None, **{key: lines})
        segments = 1 + np.count_nonzero(found.status != Status.OK)
        text = f"{segments} segments: the turn from each to the next is not known"
        report.say(text if segments > 1 else None, segments=segments)
        report.say(
            f"final attitude (xyzw): {format_numbers(found.rotation[-1], '.9f')}",
            final_xyzw=found.rotation[-1],
        )
        loading.write(client, report, output, to, recording, times, None, found.rotation)
    report.finish()
