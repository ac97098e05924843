"""The table of commands, and how their failures reach the user."""

import sys
from collections.abc import Callable
from typing import Annotated

import typer

import rotamend

from ..files.errors import FileError
from ..runtime.settings import StartupError
from .commands import (
    align,
    calibrate,
    calibrate_mag,
    compile,
    convert,
    fuse,
    health,
    inspect,
    integrate,
    reconcile,
    repair,
    resample,
    serve,
)
from .options import with_groups
from .sections import SectionedCommand

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

# A summary must fit beside its command's name on a terminal of 80 columns.
_SUMMARIES: dict[Callable[..., None], str] = {
    serve.serve: "Run the gRPC server.",
    health.health: "Ask whether a server is ready.",
    compile.compile: "Fill the kernel cache, so that later starts are quick.",
    inspect.inspect: "Find drift, jumps, gaps and faulty stamps in a file.",
    repair.repair: "Remove drift from a file's rotations.",
    convert.convert: "Write a trajectory in another layout.",
    align.align: "Fit one trajectory or set of points to another.",
    resample.resample: "Interpolate a trajectory at other times.",
    integrate.integrate: "Turn a gyro log into attitudes.",
    fuse.fuse: "Estimate attitudes from an IMU log, with bounds.",
    calibrate.calibrate: "Find the mount, lever arm and clock offset of two sensors.",
    calibrate_mag.calibrate_mag: "Find a magnetometer's hard and soft iron.",
    reconcile.reconcile: "Find the attitudes that best fit a graph of rotations.",
}
for _command, _summary in _SUMMARIES.items():
    app.command(cls=SectionedCommand, short_help=_summary)(with_groups(_command))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"rotamend {rotamend.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Estimate and repair rotations. Commands run in this process unless given --server.

    Example: rotamend repair poses.txt -o repaired.txt
    """


def run() -> None:
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    try:
        app(prog_name="rotamend")
    except (FileError, StartupError, rotamend.RotamendError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(error.exit_status if isinstance(error, StartupError) else 2)
