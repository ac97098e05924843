"""`inspect`: find the faults in a file's rotations and stamps."""

import math
from typing import Annotated, Any

import numpy as np
import typer
from numpy.typing import NDArray

import rotamend

from ...files import stamps
from ...files.clock import UNKNOWN
from ...files.recording import Recording
from ...files.table import Array
from .. import loading
from ..options import File, Json, Plot, Reading, Remote
from ..report import Report, at_lines, count_of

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
    (recording,) = loading.read(
        [file], reading, (lambda each: each.require("rotations")) if plot else id
    )
    loading.describe(report, recording, missing="", stamp_faults="")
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
    if recording.rotations is None:
        if check and recording.stamps is None:
            recording.require("rotations")
        report.say("no rotations were found; --columns can name them")
    else:
        with remote.client() as client:
            drift, turns, found = _examine(client, recording, recording.rotations)
        rows |= found | {"drift": np.flatnonzero(drift > tolerance)}
        worst, median = int(drift.argmax()), np.median(drift)
        text = f"drift: at most {drift[worst]:.3g} (line {recording.lines[worst]})"
        report.say(f"{text}, median {median:.3g}", max_drift=drift[worst], median_drift=median)
        if plot:
            from .. import plots

            plots.inspection(plot, recording, drift, turns, tolerance, rows)

    lines = {kind: recording.lines[each] for kind, each in rows.items()} | {
        "missing": recording.missing_lines
    }
    findings = {kind: lines[kind] for kind in _FINDINGS if len(lines.get(kind, ()))}
    for kind, where in findings.items():
        report.say(f"{count_of(len(where), _FINDINGS[kind])}: {at_lines(where)}")
    failed = bool(set(findings) - ignored)
    report.say(None if findings else "nothing found", findings=findings, ok=not failed)
    report.finish()
    raise typer.Exit(int(check and failed))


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
