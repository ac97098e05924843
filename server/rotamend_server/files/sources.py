"""Gets a recording, or only its stamps, from any file."""

from dataclasses import replace

from .errors import AmbiguousFileError, FileError
from .hints import Hints, Needs
from .logs.log import Log
from .opening import TableFile, open_file
from .recording import Recording
from .values import gnss, imu
from .values.clock import Clock, clock_alone
from .values.extraction import load

Source = TableFile | Log

# Enough rows to try a reading on, and quick for any size of file.
_TRIAL_ROWS = 1000


def recording_of(source: Source, hints: Hints, needs: Needs, *, trial: bool = False) -> Recording:
    """A `trial` shows only whether these hints would do, and may stop after the first rows."""
    if isinstance(source, Log):
        return source.recording(hints, needs).meeting(needs)
    table, clock = source.table(hints, needs), None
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
        table = table.head(_TRIAL_ROWS)
    needs_accel, needs_mag = "accelerations" in needs.parts, "magnetic_fields" in needs.parts
    if needs_mag and (alone := imu.magnetometer_alone(table, hints)):
        return alone
    rates = needs_mag or "rates" in needs.parts
    found = load(table, hints, rates=rates, as_stored=needs.as_stored, clock=clock)
    if (needs_accel or needs_mag) and (layout := found.layout):
        found = imu.completed(found, table, layout, hints, needs_accel=needs_accel).meeting(needs)
        found.times()
        found = gnss.completed(found, table, layout, hints) if needs_accel else found
    return found.meeting(needs)


def clock_of(source: Source, hints: Hints) -> Clock:
    """The stamps of a file whose other contents do not matter."""
    if isinstance(source, Log):
        found = source.recording(hints, Needs())
        return Clock(found.times(), "ns", found.reading["time_source"], stated=True)
    return clock_alone(source.table(hints, Needs()), hints.time_unit)
