"""`convert`: write a trajectory in another layout."""

from typing import Annotated

import typer

from .. import loading
from ..options import File, Json, Output, OutputLayout, Reading, Remote
from ..report import Report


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
