"""The steps that file commands share: read and say how, blame a line, and write."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

import numpy as np
import typer

import rotamend

from ..files import output, stamps
from ..files.errors import FileError, UnsettledError
from ..files.layout import Hints
from ..files.opening import open_table
from ..files.recording import Recording, load
from ..files.table import Array, Table
from .options import Reading
from .report import Report, at_lines, count_of, track

KEPT, SORTED = "kept", "rows sorted, and the first of each stamp used"
# For these reasons the service's own cause points to `project`, which is no command.
_CAUSES = {
    "mirrored": "is a mirror image (negative determinant), not a drifted rotation",
    "singular": "is singular",
}


def read(
    paths: list[str],
    reading: Reading,
    needs: Callable[[Recording], object] = id,
    *,
    rates: bool = False,
) -> list[Recording]:
    """`needs` raises for a recording that lacks what the command needs.

    With two files, a flag given once goes to those that need it. If neither does, it goes to those
    that do not answer it for themselves, or else to both.
    """
    flags = {name: values for name, values in asdict(reading).items() if values}
    for name, values in flags.items():
        if len(values) not in (1, len(paths)):
            raise typer.BadParameter(
                "give it once, or once for each file", param_hint="--" + name.replace("_", "-")
            )
    spare = {name: values[0] for name, values in flags.items() if len(values) < len(paths)}
    hints = [
        {name: values[k] for name, values in flags.items() if name not in spare}
        for k in range(len(paths))
    ]
    tables = [open_table(path, track) for path in paths]

    def settle(table: Table, given: dict[str, Any]) -> Recording:
        while True:
            try:
                recording = load(
                    table, Hints(**{k: v for k, v in given.items() if v != "auto"}), rates=rates
                )
                needs(recording)
            except UnsettledError as error:
                also = {
                    "times": "sample_rate",
                    "columns": "format",
                    "quaternion_order": "format",
                }.get(error.hint)
                name = next(
                    (n for n in (error.hint, also, "columns") if n in spare and n not in given),
                    None,
                )
                if name is None:
                    raise
                given[name] = spare[name]
            else:
                return recording

    recordings = [settle(*each) for each in zip(tables, hints, strict=True)]
    unused = [name for name in spare if not any(name in each for each in hints)]
    for name in unused:
        silent = [
            given for given, each in zip(hints, recordings, strict=True) if name not in each.stated
        ]
        for given in silent or hints:
            given[name] = spare[name]
    return [settle(*each) for each in zip(tables, hints, strict=True)] if unused else recordings


def describe(
    report: Report, recording: Recording, missing: str = "left out", stamp_faults: str = KEPT
) -> None:
    """Say how the file was read, and by what rule its faulty rows are handled."""
    reading = dict(recording.reading)
    parts = [count_of(reading["rows"], "row*"), f"layout {reading['layout']}"]
    for key, title in (
        ("quaternion_order", "quaternion order"),
        ("time_source", "time from"),
        ("time_unit", "time unit"),
        ("angles", "angles"),
        ("rates", "rates"),
        ("positions", "positions"),
    ):
        if key in reading:
            parts.append(f"{title} {reading[key]}")
    parts += ["no stamps"] * (recording.stamps is None)
    parts += ["no positions"] * (recording.positions is None and recording.rotations is not None)
    report.say(f"{recording.name}: {', '.join(parts)}")
    found = {
        "ignored_lines": (
            np.array(recording.table.ignored),
            "line* of text among the rows",
            "ignored",
        ),
        "missing": (recording.missing_lines, "row* with missing values", missing),
    }
    if recording.stamps is not None:
        faults = stamps.faults(recording.stamps)
        found["duplicate_stamps"] = (
            recording.lines[faults.duplicate],
            "duplicate stamp*",
            stamp_faults,
        )
        found["backward_stamps"] = recording.lines[faults.backward], "backward stamp*", stamp_faults
    if recording.clock:
        wraps = recording.clock.wraps
        lines = recording.table.lines[wraps.rows if wraps else []]
        found["wraps"] = lines, f"wrap* of a {wraps and wraps.bits}-bit counter", "unwrapped"
    for key, (lines, noun, rule) in found.items():
        reading[key] = len(lines)
        if len(lines) and rule:
            report.say(f"  {count_of(len(lines), noun)} ({at_lines(lines)}): {rule}")
    report.facts["read"].append(reading)


@contextmanager
def errors_with_lines(
    recording: Recording, advice: str = "", drift_cause: Callable[[int], str] | None = None
) -> Iterator[None]:
    """Turn an invalid item's index into its file and line.

    `drift_cause` words the fault of a row that has drifted too far, in the command's terms.
    """
    try:
        yield
    except rotamend.InvalidInputError as error:
        if not error.index or error.field == "initial":
            raise
        what = {"times": "the stamp", "samples": "the sample"}.get(error.field, "the rotation")
        others = f" ({error.count} rows are invalid)" if error.count > 1 else ""
        row, cause = error.index[0], _CAUSES.get(error.reason, error.cause)
        if drift_cause and error.reason == "drift_too_large":
            cause = drift_cause(row)
        line = int(recording.lines[row])
        raise FileError(recording.name, f"{what} {cause}{others}{advice}", line) from None


def quaternions(client: rotamend.Client, recording: Recording) -> Array:
    """The rotations as unit xyzw quaternions. Signs are the file's own, or else continuous."""
    given = recording.require("rotations")
    with errors_with_lines(recording):
        found = client.convert(given, format=recording.format, output="quat_xyzw").rotation
    if recording.format == "quat_xyzw":
        return np.asarray(found * np.sign(np.sum(found * given, axis=1, keepdims=True)))
    return continuous(client, found)


def continuous(client: rotamend.Client, xyzw: Array) -> Array:
    return client.repair(xyzw, format="quat_xyzw", continuous=True).rotation


def write(
    client: rotamend.Client,
    report: Report,
    path: str,
    layout: str | None,
    source: Recording,
    times: stamps.Stamps | None,
    positions: Array | None,
    xyzw: Array | None,
) -> None:
    """Without `times`, the stamps are those of `source`, if the layout has any."""
    if path.lower().endswith(".npy"):
        raise FileError(path, "would hold text; only `repair` of a .npy file writes one")
    if layout is None:
        timed = times is not None or source.stamps is not None
        layout = (
            "csv" if path.lower().endswith(".csv") or xyzw is None else "tum" if timed else "kitti"
        )
    if times is None and (
        layout in ("tum", "euroc") or (layout == "csv" and source.stamps is not None)
    ):
        times = source.times()
    rotations = xyzw
    if layout != "csv":
        rotations = source.require("rotations") if xyzw is None else xyzw
        if positions is not None:
            positions = np.pad(positions, ((0, 0), (0, 3 - positions.shape[1])))
        if layout == "kitti":
            rotations = client.convert(rotations, format="quat_xyzw", output="matrix").rotation
    output.save(path, output.trajectory(layout, times, positions, rotations, track))
    count = len(next(part for part in (xyzw, positions) if part is not None))
    note = ", with positions of zero" * (positions is None and layout != "csv")
    report.say(
        f"wrote {count_of(count, 'row*')} to {path} as {layout}{note}", written=count, output=path
    )


def drift_of(client: rotamend.Client, recording: Recording, values: Array) -> Array:
    """Also of the items that cannot be repaired."""
    if recording.format == "matrix":
        return client.inspect(values).drift
    found = client.repair(
        values, format=recording.format, max_drift=math.inf, on_invalid="flag"
    ).drift
    return np.nan_to_num(found, nan=1.0)
