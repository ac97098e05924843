"""The steps that file commands share: find the line of a fault, get quaternions, and write."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

import rotamend

from ..files import output
from ..files.errors import FileError
from ..files.poses import in_space
from ..files.recording import Recording
from ..files.tables.table import Array
from ..files.values import stamps
from . import overwriting
from .report import Report, count_of, track

# For these reasons the service's own cause points to `project`, which is no command.
_CAUSES = {
    "mirrored": "is a mirror image (negative determinant), not a drifted rotation",
    "singular": "is singular",
}
_ITEMS = {"times": "the stamp"} | dict.fromkeys(("samples", "gyro", "accel", "mag"), "the sample")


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
        if not error.index or error.field.startswith(("initial", "gnss_", "mag_")):
            raise
        what = _ITEMS.get(error.field, "the rotation")
        has_drifted = error.reason == "drift_too_large"
        cause = drift_cause(error.index[0]) if drift_cause and has_drifted else None
        raise at_its_line(error, recording.name, recording.lines, what, cause, advice) from None


def at_its_line(
    error: rotamend.InvalidInputError,
    name: str,
    lines: NDArray[np.int64],
    what: str,
    cause: str | None = None,
    advice: str = "",
) -> FileError:
    assert error.index
    cause = cause or _CAUSES.get(error.reason, error.cause)
    others = f" ({error.count} rows are invalid)" if error.count > 1 else ""
    return FileError(name, f"{what} {cause}{others}{advice}", int(lines[error.index[0]]))


def status_names(status: NDArray[np.uint8]) -> NDArray[np.object_]:
    return np.array(["", *(each.name for each in rotamend.Status)], object)[status]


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


def is_csv(path: str, layout: str | None) -> bool:
    """Whether `write` gives rotations as csv, which alone needs no positions and takes more."""
    return layout == "csv" if layout else path.lower().endswith(".csv")


def write(
    client: rotamend.Client,
    report: Report,
    path: str,
    layout: str | None,
    source: Recording,
    times: stamps.Stamps | None,
    positions: Array | None,
    xyzw: Array | None,
    more: Mapping[str, NDArray[Any]] | None = None,
) -> None:
    """Without `times`, the stamps are those of `source`, if the layout has any.

    `more` columns are written only as csv.
    """
    if path.lower().endswith(".npy"):
        raise FileError(path, "would hold text; only `repair` of a .npy file writes one")
    overwriting.refuse_loss(source, path)
    if layout is None:
        timed = times is not None or source.stamps is not None
        layout = "csv" if is_csv(path, None) or xyzw is None else "tum" if timed else "kitti"
    if times is None and (
        layout in ("tum", "euroc") or (layout == "csv" and source.stamps is not None)
    ):
        times = source.times()
    rotations, note = xyzw, ""
    if layout != "csv":
        rotations = source.require("rotations") if xyzw is None else xyzw
        if positions is None:
            note = ", with positions of zero, as that layout needs some"
        elif positions.shape[1] < 3:
            note, positions = ", with a z of zero", in_space(positions)
        if layout == "kitti":
            rotations = client.convert(rotations, format="quat_xyzw", output="matrix").rotation
    output.save(path, output.trajectory(layout, times, positions, rotations, track, more))
    count = len(next(part for part in (xyzw, positions) if part is not None))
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
