"""Says how a file was read."""

import numpy as np

from ..files.recording import Recording
from ..files.tables.text import TextTable
from ..files.values import stamps
from .report import Report, at_lines, count_of

KEPT, SORTED = "kept", "rows sorted, and the first of each stamp used"
_TITLES = {
    "type": "type",
    "body": "body",
    "quaternion_order": "quaternion order",
    "time_source": "time from",
    "time_unit": "time unit",
    "angles": "angles",
    "rates": "rates",
    "accelerations": "accelerations",
    "magnetometer": "magnetometer",
    "gnss": "GNSS velocities",
    "gyro_axes": "gyro axes",
    "accel_axes": "accelerometer axes",
    "mag_axes": "magnetometer axes",
    "positions": "positions",
    "poses": "poses",
}


def describe(
    report: Report, recording: Recording, missing: str = "left out", stamp_faults: str = KEPT
) -> None:
    """`missing` and `stamp_faults` say by what rule such rows are handled."""
    reading = dict(recording.reading)
    parts = [count_of(reading["rows"], "row*"), f"layout {reading['layout']}"]
    parts += [f"{title} {reading[key]}" for key, title in _TITLES.items() if key in reading]
    for frame, axes in recording.axes._asdict().items():
        if axes:
            parts.append(f"{frame} axes {axes}")
            reading[f"{frame}_axes"] = axes
    parts += ["no stamps"] * (recording.stamps is None)
    parts += ["no positions"] * (recording.positions is None and recording.rotations is not None)
    report.say(f"{recording.name}: {', '.join(parts)}")
    for note in recording.notes:
        report.say(f"  {note}")
    ignored = np.array(recording.table.ignored if recording.table else [])
    is_text = isinstance(recording.table, TextTable)
    found = {
        "ignored_lines": (
            ignored,
            "line* of text among the rows"
            if is_text
            else "line* with no whole target in plain numbers",
            "ignored",
        ),
        "missing": (recording.missing_lines, "row* with missing values", missing),
    }
    if recording.stamps is not None:
        faults, lines = stamps.faults(recording.stamps), recording.lines
        found["duplicate_stamps"] = lines[faults.duplicate], "duplicate stamp*", stamp_faults
        restarts = recording.restarts()
        rule = "" if len(restarts) and stamp_faults == SORTED else stamp_faults
        found["backward_stamps"] = lines[faults.backward], "backward stamp*", rule
        found["restarts"] = lines[restarts], "restart* of the clock", "as after a reboot"
    if recording.reset_lines is not None:
        rule = reading.pop("resets", stamp_faults and "a jump and no motion; see --resets remove")
        found["resets"] = recording.reset_lines, "reset* of the estimator", rule
    if recording.clock:
        wraps = recording.clock.wraps
        lines = recording.numbering[wraps.rows if wraps else []]
        found["wraps"] = lines, f"wrap* of a {wraps and wraps.bits}-bit counter", "unwrapped"
    for key, (lines, noun, rule) in found.items():
        reading[key] = len(lines)
        if len(lines) and rule:
            report.say(
                f"  {count_of(len(lines), noun)} ({at_lines(lines, recording.place)}): {rule}"
            )
    report.facts["read"].append(reading | {"notes": recording.notes})


def warn_of_axes(report: Report, a: Recording, b: Recording) -> None:
    """If the formats of two files say that their axes differ."""
    differences = [
        (frame, ours, theirs)
        for frame, ours, theirs in zip(a.axes._fields, a.axes, b.axes, strict=True)
        if ours and theirs and ours != theirs
    ]
    if differences:
        said = " and ".join(
            f"{frame} {ours} against {theirs}" for frame, ours, theirs in differences
        )
        flags = " ".join(f"--{frame}-axes {ours} {theirs}" for frame, ours, theirs in differences)
        warning = (
            f"the axes of {a.name} and {b.name} differ ({said}), and the fit includes that turn; "
            f"`rotamend convert` with {flags} puts the first on the axes of the second"
        )
        report.say(f"warning: {warning}", axes_warning=warning)
