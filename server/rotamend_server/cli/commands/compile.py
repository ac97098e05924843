"""`compile`: fill the kernel cache."""

import os
import sys
from collections.abc import Iterator
from typing import Annotated

import typer

from ..options import CacheDir


def compile(
    cache_dir: CacheDir = None,
    all_levels: Annotated[
        bool,
        typer.Option(
            "--all-levels",
            help="Compile for every processor of this architecture, as for an image.",
        ),
    ] = False,
) -> None:
    """Compile the kernels into the cache, on all cores, and exit.

    The server, the other commands and embedded() then start without compiling, also on other
    machines of the same instruction-set level.

    Example: rotamend compile --all-levels --cache-dir /opt/rotamend/kernels
    """
    from ...runtime.compilation import ahead_of_time

    if cache_dir:
        os.environ["ROTAMEND_CACHE_DIR"] = str(cache_dir)
    for level in ahead_of_time.levels(every=all_levels):
        _show(f"compiling kernels for {level}", ahead_of_time.fill(level))
        print(f"the kernels for {level} are in {ahead_of_time.folder()}", flush=True)


def _show(title: str, steps: Iterator[tuple[int, int]]) -> None:
    if not sys.stderr.isatty():
        for done, total in steps:
            bar = "#" * done + "." * (total - done)
            print(f"{title} [{bar}] {done} of {total} done", file=sys.stderr)
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as progress:
        task = progress.add_task(title, total=None)
        for done, total in steps:
            progress.update(task, completed=done, total=total)
