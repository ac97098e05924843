"""Gets a recording, or only its stamps, from any file."""

from dataclasses import replace

import numpy as np

from .columns.streams import one_stream
from .errors import AmbiguousFileError, FileError
from .hints import Hints, Needs
from .logs.log import Log
from .opening import TableFile, open_file
from .recording import Recording
from .values import imu, trajectory
from .values.clock import Clock, clock_alone

Source = TableFile | Log

# Enough rows to try a reading on, and quick for any size of file.
_TRIAL_ROWS = 1000


def recording_of(source: Source, hints: Hints, needs: Needs, *, trial: bool = False) -> Recording:
    """A `trial` shows only whether these hints would do, and may stop after the first rows."""
    if isinstance(source, Log):
        return source.recording(hints, needs).meeting(needs)
    if hints.topic:
        raise FileError(source.name, "is a table, and --topic is for robot logs")
    # A number so large that it overflows is refused later, with its line.
    with np.errstate(over="ignore", invalid="ignore"):
        return _of_table(source, hints, needs, trial).meeting(needs)


def _of_table(source: TableFile, hints: Hints, needs: Needs, trial: bool) -> Recording:
    table, hints = one_stream(source.table(hints, needs), hints, needs)
    clock = None
    if hints.times:
        try:
            clock = clock_of(open_file(hints.times), Hints(time_unit=hints.time_unit))
        except AmbiguousFileError:
            cause = "holds several series; convert one of them to csv, and give that to --times"
            raise FileError(hints.times, cause) from None
        if len(clock.stamps) != len(table.lines):
            cause = f"has {len(clock.stamps)} stamps, but {table.name} has {len(table.lines)} rows"
            raise FileError(hints.times, cause)
        clock = replace(clock, source=hints.times, stated=False)
    elif trial:
        table = table.take(slice(_TRIAL_ROWS))
    load = imu.load if needs.is_for_sensors else trajectory.load
    return load(table, hints, needs, clock)


def clock_of(source: Source, hints: Hints) -> Clock:
    """The stamps of a file whose other contents do not matter."""
    if isinstance(source, Log):
        found = source.recording(hints, Needs())
        return Clock(found.times(), "ns", found.reading["time_source"], stated=True)
    return clock_alone(source.table(hints, Needs()), hints.time_unit)
