"""`resample`: interpolate a trajectory at other times."""

import math
from typing import Annotated, Literal

import numpy as np
import typer

from rotamend import Status

from ...files.errors import AmbiguousFileError, FileError
from ...files.hints import Hints, Needs
from ...files.opening import open_file
from ...files.recording import Recording
from ...files.sources import clock_of
from ...files.values import stamps
from ...files.values.clock import UNKNOWN, Clock
from .. import describing, loading, overwriting, questions
from ..options import File, Json, Output, Plot, Reading, Remote, To, positive
from ..report import Report, count_of, track

# More would fill the memory, and comes from a mistyped rate.
_MOST_ROWS = 100_000_000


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
    at_topic: Annotated[
        str | None, typer.Option(metavar="NAME", help="Their series, if that file is a robot log.")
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
    overwriting.refuse(reading.inputs(at), output)
    report = Report(as_json, output)
    needs = Needs(("rotations",), "yes", pads_positions=not loading.is_csv(output, to))
    (recording,) = questions.read([file], reading, needs)
    describing.describe(report, recording, stamp_faults=describing.SORTED)
    recording = recording.in_time_order()
    times = recording.times()
    if at is not None:
        clock = _clock_at(at, Hints(topic=at_topic, time_unit=at_time_unit))
        queries = clock.stamps
        report.say(
            f"{at}: {count_of(len(queries), 'stamp*')} from {clock.source}, time unit {clock.unit}"
            + ", unwrapped" * bool(clock.wraps)
        )
    else:
        queries = _even_stamps(recording, rate or 1.0)
    beyond = (queries < times[0]) | (queries > times[-1])
    if (outside == "raise" and beyond.any()) or (outside == "drop" and beyond.all()):
        first = stamps.as_seconds(int(queries[beyond.argmax()]))
        cause = f"is outside {recording.name}, which spans {recording.span()}; see --outside"
        line = None if clock.lines is None else int(clock.lines[beyond.argmax()])
        raise FileError(str(at), f"the stamp {first} {cause}" if line is None else cause, line)

    with remote.client() as client:
        samples = loading.quaternions(client, recording)
        found = client.interpolate(
            times,
            samples,
            queries,
            method=method,
            time_unit="ns",
            outside="extrapolate" if outside == "extrapolate" else "clamp",
            max_gap=max_gap or stamps.longest_usual_step(times),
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
        from .. import plots

        plots.resampling(plot, times, samples, queries[kept], found.rotation[kept])
    report.finish()


def _clock_at(path: str, hints: Hints) -> Clock:
    try:
        clock = clock_of(open_file(path, track), hints)
    except AmbiguousFileError as error:
        raise FileError(path, error.question.replace("--topic", "--at-topic")) from None
    if clock.unit == UNKNOWN:
        raise FileError(path, "the unit of its stamps is not clear; settle it with --at-time-unit")
    return clock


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
