"""`inspect`: find the faults in a file's rotations and stamps."""

import math
from typing import Annotated, Any

import numpy as np
import typer
from numpy.typing import NDArray

import rotamend

from ...files import stamps
from ...files.clock import UNKNOWN
from ...files.errors import FileError, UnsettledError
from ...files.hints import Needs
from ...files.logs.log import Log
from ...files.opening import open_file
from ...files.recording import Recording
from ...files.sources import Source, recording_of
from ...files.table import Array
from .. import describing, loading, settling
from ..options import File, Json, Plot, Reading, Remote
from ..report import Report, at_lines, count_of, track
from ..settling import Given

_FINDINGS = {
    "drift": "row* with drift over the tolerance",
    "mirrored": "mirror image*",
    "invalid": "row* that no repair can mend",
    "sign_flips": "quaternion sign flip*",
    "jumps": "jump*",
    "gaps": "gap*",
    "duplicate_stamps": "duplicate stamp*",
    "backward_stamps": "backward stamp*",
    "missing": "row* with missing values",
}
# A jump turns by more than this angle, and this many times faster than the rows around it.
_JUMP_ANGLE, _JUMP_FACTOR, _JUMP_WINDOW = math.radians(5), 10, 11


def inspect(
    file: File,
    reading: Reading,
    remote: Remote,
    check: Annotated[
        bool, typer.Option("--check", help="Exit with 1 if anything is found.")
    ] = False,
    tolerance: Annotated[
        float, typer.Option(min=0, help="The most drift that is no finding.")
    ] = 1e-6,
    ignore: Annotated[
        str,
        typer.Option(
            metavar="KINDS", help=f"Findings that do not fail --check: {', '.join(_FINDINGS)}."
        ),
    ] = "",
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Report drift, mirror images, sign flips, jumps, gaps and faulty stamps, with their lines.

    Example: rotamend inspect poses.txt --check --ignore gaps,sign_flips
    """
    ignored = {kind.strip().replace("-", "_") for kind in ignore.split(",")} - {""}
    if not ignored <= set(_FINDINGS):
        raise typer.BadParameter(f"must be among {', '.join(_FINDINGS)}", param_hint="--ignore")
    report = Report(as_json)
    source, (given, _) = open_file(file, track), settling.given_for_each(reading, 1)
    needs = Needs(("rotations",) if plot else ())
    if isinstance(source, Log) and not reading.topic and not plot and len(source.series()) > 1:
        sound = _inspect_all(report, source, given[0], remote, tolerance, ignored)
    else:
        (recording,) = settling.settled([source], given, {}, [needs])
        gyros = _gyros(source, recording, given[0])
        if check and recording.rotations is None and not gyros and not _is_all_read(recording):
            settling.settled([source], given, {}, [Needs(("rotations",))])
        findings = _findings(report, recording, gyros, remote, tolerance, plot)
        sound = not set(findings) - ignored
    report.say(ok=sound)
    report.finish()
    raise typer.Exit(int(check and not sound))


def _is_all_read(recording: Recording) -> bool:
    """Whether there is nothing in the file but its stamps, and perhaps positions."""
    is_plain = not recording.notes or recording.table is None
    return is_plain and recording.stamps is not None


def _inspect_all(
    report: Report, log: Log, given: Given, remote: Remote, tolerance: float, ignored: set[str]
) -> bool:
    """Say what each series of a log holds, and what is found in it."""
    moving = [each for each in log.series() if not each.is_static]
    listed, sound = [], bool(moving)
    for series in moving or log.series():
        report.say(series.summary())
        own = report.part("  ")
        hints = given | {"topic": series.topic}
        recording = recording_of(log, settling.hints_of(hints), Needs())
        findings = _findings(own, recording, _gyros(log, recording, hints), remote, tolerance, None)
        sound &= not set(findings) - ignored
        report.facts["read"] += own.facts.pop("read")
        about = {"topic": series.topic, "type": series.type, "count": len(series)}
        listed.append(about | {"rate": series.rate, "holds": series.holds} | own.facts)
    links = [each.topic for each in log.series() if each.is_static]
    text = f"{count_of(len(links), 'static link*')}, along which /tf:PARENT:CHILD can also lead"
    report.say(text if links else None, series=listed, static_links=links)
    return sound


def _gyros(source: Source, recording: Recording, given: Given) -> list[Recording]:
    """Each gyro beside the recording. Where their unit is open, any will do to find faults."""
    try:
        found = recording_of(source, settling.hints_of(given), Needs(("rates",)))
    except UnsettledError as doubt:
        if doubt.hint == "angle_unit" and "angle_unit" not in given:
            return _gyros(source, recording, given | {"angle_unit": "deg"})
        answers = doubt.answers if doubt.hint == "body" and "body" not in given else []
        return [
            g for each in answers for g in _gyros(source, recording, given | {"body": each.value})
        ]
    except FileError:
        if recording.table is None or "body" in given:
            return []
        raise
    return [found]


def _findings(
    report: Report,
    recording: Recording,
    gyros: list[Recording],
    remote: Remote,
    tolerance: float,
    plot: str | None,
) -> dict[str, NDArray[Any]]:
    """The lines of each kind of finding. They are reported too."""
    only_gyro = gyros and recording.rotations is None and recording.positions is None
    describing.describe(report, gyros[0] if only_gyro else recording, missing="", stamp_faults="")
    rows: dict[str, NDArray[Any]] = {}
    if recording.stamps is not None:
        faults = stamps.faults(recording.stamps)
        rows |= {
            "gaps": faults.gap,
            "duplicate_stamps": faults.duplicate,
            "backward_stamps": faults.backward,
        }
        if recording.reading["time_unit"] != UNKNOWN:
            span, step = float(np.ptp(recording.stamps)) / 1e9, faults.step / 1e9
            report.say(
                f"time: {span:.6g} s, median step {step:.4g} s", duration=span, median_step=step
            )
    if recording.rotations is not None:
        with remote.client() as client:
            drift, turns, found = _examine(client, recording, recording.rotations)
        rows |= found | {"drift": np.flatnonzero(drift > tolerance)}
        worst, median = int(drift.argmax()), np.median(drift)
        text = f"drift: at most {drift[worst]:.3g} ({recording.place} {recording.lines[worst]})"
        report.say(f"{text}, median {median:.3g}", max_drift=drift[worst], median_drift=median)
        if plot:
            from .. import plots

            plots.inspection(plot, recording, drift, turns, tolerance, rows)
    elif recording.table and not gyros:
        report.say("no rotations were found; --columns can name them")
    report.say(f"{count_of(len(gyros), 'gyro*')} checked" if gyros else None, gyros=len(gyros))

    lines = {kind: recording.lines[each] for kind, each in rows.items()}
    lines["missing"] = np.unique(
        np.concatenate([each.missing_lines for each in (recording, *gyros)])
    )
    findings = {kind: lines[kind] for kind in _FINDINGS if len(lines.get(kind, ()))}
    for kind, where in findings.items():
        report.say(f"{count_of(len(where), _FINDINGS[kind])}: {at_lines(where, recording.place)}")
    report.say(None if findings else "nothing found", findings=findings)
    return findings


def _examine(
    client: rotamend.Client, recording: Recording, values: Array
) -> tuple[Array, Array, dict[str, NDArray[Any]]]:
    """Each row's drift and its turn from the last valid row, and the rows of each finding."""
    mended = client.repair(values, format=recording.format, output="quat_xyzw", on_invalid="flag")
    invalid = mended.status == rotamend.Status.INVALID
    mirrored = np.zeros(len(values), np.bool_)
    if recording.format == "matrix":
        mirrored = client.inspect(values).status == rotamend.Status.REFLECTED
    valid = np.flatnonzero(~invalid)
    before, after = mended.rotation[valid[:-1]], mended.rotation[valid[1:]]
    turns = np.full(len(values), np.nan)
    turns[valid[1:]] = angles = client.distance(before, after, format="quat_xyzw").angle
    found = {"mirrored": np.flatnonzero(mirrored), "invalid": np.flatnonzero(invalid & ~mirrored)}
    if recording.format == "quat_xyzw":
        found["sign_flips"] = valid[1:][np.sum(before * after, axis=1) < 0]
    if len(angles):
        steps = np.diff(valid if recording.stamps is None else recording.stamps[valid])
        rates = angles / np.maximum(np.abs(steps), max(np.median(np.abs(steps)), 1))
        around = np.lib.stride_tricks.sliding_window_view(
            np.pad(rates, _JUMP_WINDOW // 2, "reflect"), _JUMP_WINDOW
        )
        found["jumps"] = valid[1:][
            (angles > _JUMP_ANGLE) & (rates > _JUMP_FACTOR * np.median(around, axis=1))
        ]
    return loading.drift_of(client, recording, values), turns, found
