"""The table of commands, and how their failures reach the user."""

import sys
from typing import Annotated

import typer

import rotamend

from ..files.errors import FileError
from ..runtime.settings import StartupError
from . import comparing, inspecting, rewriting, serving
from .options import with_groups

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

for _command in (
    serving.serve,
    serving.health,
    inspecting.inspect,
    rewriting.repair,
    rewriting.convert,
    comparing.align,
    rewriting.resample,
    rewriting.integrate,
    comparing.calibrate,
):
    app.command()(with_groups(_command))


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
        sys.exit(2)
