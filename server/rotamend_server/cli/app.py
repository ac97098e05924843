"""The table of commands, and how their failures reach the user."""

import importlib
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Annotated, NoReturn

import typer

import rotamend

from ..files.errors import FileError
from ..files.output import printing
from ..runtime.settings import StartupError
from .options import with_groups
from .sections import SectionedCommand

# Each is the function of its name in the module of its name. A summary must fit beside that name
# on a terminal of 80 columns.
_SUMMARIES = {
    "serve": "Run the gRPC server.",
    "health": "Ask whether a server is ready.",
    "compile": "Fill the kernel cache, so that later starts are quick.",
    "inspect": "Find drift, jumps, gaps and faulty stamps in a file.",
    "repair": "Remove drift from a file's rotations.",
    "convert": "Write a trajectory in another layout.",
    "align": "Fit one trajectory or set of points to another.",
    "resample": "Interpolate a trajectory at other times.",
    "smooth": "Drop a noisy track's glitches, and smooth the rest.",
    "integrate": "Turn a gyro log into attitudes.",
    "fuse": "Estimate attitudes from an IMU log, with bounds.",
    "calibrate": "Find the mount, lever arm and clock offset of two sensors.",
    "calibrate-mag": "Find a magnetometer's hard and soft iron.",
    "reconcile": "Find the attitudes that best fit a graph of rotations.",
}


def application(commands: Iterable[str] = _SUMMARIES) -> typer.Typer:
    app = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_root)
    for command in commands:
        name = command.replace("-", "_")
        function = getattr(importlib.import_module(f".commands.{name}", __package__), name)
        app.command(cls=SectionedCommand, short_help=_SUMMARIES[command])(with_groups(function))
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        with printing():
            print(f"rotamend {rotamend.__version__}")
        raise typer.Exit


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
    for name in ("stdout", "stderr"):
        # It is None if it was closed, or if a program on Windows has no console.
        stream = getattr(sys, name) or open(os.devnull, "w")  # noqa: SIM115
        stream.reconfigure(errors="replace")
        setattr(sys, name, stream)
    # The other commands would only take time to load.
    app = application([each for each in sys.argv[1:2] if each in _SUMMARIES] or _SUMMARIES)
    try:
        app(prog_name="rotamend")
    except (FileError, StartupError, OSError, rotamend.RotamendError) as error:
        _fail(error)


def _fail(error: Exception) -> NoReturn:
    """The exit status holds also where the streams take no more."""
    with suppress(FileError), printing():
        print(f"error: {error}", file=sys.stderr)
    sys.exit(error.exit_status if isinstance(error, StartupError) else 2)
