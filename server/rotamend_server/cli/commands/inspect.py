"""`inspect`: find the faults in a file's rotations and stamps."""

from typing import Annotated

import typer

from ...files.errors import AmbiguousFileError, FileError
from ...files.hints import Needs
from ...files.logs.log import Log
from ...files.opening import open_file
from ...files.recording import Recording
from ...files.sources import Source, recording_of
from .. import questions
from ..findings import FINDINGS, find_faults
from ..options import File, Json, Plot, Reading, Remote
from ..questions import Given
from ..report import Report, count_of, track


def inspect(
    file: File,
    reading: Reading,
    remote: Remote,
    check: Annotated[
        bool, typer.Option("--check", help="Exit with 1 if anything is found.")
    ] = False,
    tolerance: Annotated[
        float, typer.Option(min=0, help="The most drift that is no finding.")
    ] = 1e-6,
    ignore: Annotated[
        str,
        typer.Option(
            metavar="KINDS", help=f"Findings that do not fail --check: {', '.join(FINDINGS)}."
        ),
    ] = "",
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Report drift, mirror images, sign flips, jumps, gaps and faulty stamps, with their lines.

    Example: rotamend inspect poses.txt --check --ignore gaps,sign_flips
    """
    ignored = {kind.strip().replace("-", "_") for kind in ignore.split(",")} - {""}
    if not ignored <= set(FINDINGS):
        raise typer.BadParameter(f"must be among {', '.join(FINDINGS)}", param_hint="--ignore")
    report = Report(as_json)
    source, (given, _) = open_file(file, track), questions.given_for_each(reading, 1)
    needs = Needs(("rotations",) if plot else ())
    if isinstance(source, Log) and not reading.topic and not plot and len(source.series()) > 1:
        sound = _inspect_all(report, source, given[0], remote, tolerance, ignored)
    else:
        (recording,) = questions.read_or_ask([source], given, {}, [needs])
        gyros = _gyros(source, recording, given[0])
        is_plain_track = recording.is_all_read and recording.stamps is not None
        if check and recording.rotations is None and not gyros and not is_plain_track:
            questions.read_or_ask([source], given, {}, [Needs(("rotations",))])
        findings = find_faults(report, recording, gyros, remote, tolerance, plot)
        sound = not set(findings) - ignored
    report.say(ok=sound)
    report.finish()
    raise typer.Exit(int(check and not sound))


def _inspect_all(
    report: Report, log: Log, given: Given, remote: Remote, tolerance: float, ignored: set[str]
) -> bool:
    """Say what each series of a log holds, and what is found in it."""
    moving = [each for each in log.series() if not each.is_static]
    listed, sound = [], bool(moving)
    for series in moving or log.series():
        report.say(series.summary())
        own = report.part("  ")
        hints = given | {"topic": series.topic}
        recording = recording_of(log, questions.hints_of(hints), Needs())
        findings = find_faults(
            own, recording, _gyros(log, recording, hints), remote, tolerance, None
        )
        sound &= not set(findings) - ignored
        report.facts["read"] += own.facts.pop("read")
        about = {"topic": series.topic, "type": series.type, "count": len(series)}
        listed.append(about | {"rate": series.rate, "holds": series.holds} | own.facts)
    links = [each.topic for each in log.series() if each.is_static]
    text = f"{count_of(len(links), 'static link*')}, along which /tf:PARENT:CHILD can also lead"
    report.say(text if links else None, series=listed, static_links=links)
    return sound


def _gyros(source: Source, recording: Recording, given: Given) -> list[Recording]:
    """Each gyro beside the recording. Where their unit is open, any will do to find faults."""
    try:
        found = recording_of(source, questions.hints_of(given), Needs(("rates",)))
    except AmbiguousFileError as ambiguity:
        if ambiguity.hint == "gyro_unit":
            return _gyros(source, recording, given | {"gyro_unit": "deg/s"})
        answers = ambiguity.answers if ambiguity.hint == "body" and "body" not in given else []
        return [
            g for each in answers for g in _gyros(source, recording, given | {"body": each.value})
        ]
    except FileError:
        if recording.table is None or "body" in given:
            return []
        raise
    return [found]
