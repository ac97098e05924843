"""`repair`: remove drift from a file's rotations."""

from typing import Annotated, Literal

import numpy as np
import typer

from rotamend import Status

from ...files.hints import Needs
from ...files.output import save
from .. import describing, loading, overwriting, questions
from ..options import File, Json, Output, Plot, Reading, Remote
from ..report import Report, at_lines, count_of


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
    overwriting.refuse(reading.inputs(), output)
    report = Report(as_json, output)
    (recording,) = questions.read([file], reading, Needs(("rotations",), as_stored=True))
    given = recording.require("rotations")
    describing.describe(report, recording, missing="left as they are")

    def drift_cause(row: int) -> str:
        (drift,) = loading.drift_of(client, recording, given[row : row + 1])
        return f"has a drift of {drift:.3g}, beyond --max-drift = {max_drift:g}"

    advice = "; --on-invalid flag leaves such rows as they are"
    with remote.client() as client, loading.errors_with_lines(recording, advice, drift_cause):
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
        after = loading.drift_of(client, recording, mended)
    cells = fit.rotation.reshape(len(given), -1)
    # NaN stands for a cell that keeps its text.
    cells = np.where(cells == given.reshape(cells.shape), np.nan, cells)
    changed = ~np.isnan(cells).all(axis=1)
    assert recording.table
    assert recording.layout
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
        from .. import plots

        plots.repair(plot, recording.take(valid), before, after)
    report.finish()
