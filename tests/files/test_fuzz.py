"""Whatever a text holds, reading it gives a recording or an error that names the file."""

import random
from pathlib import Path

import pytest

from rotamend_server.files.errors import FileError
from rotamend_server.files.graphs import g2o, tables
from rotamend_server.files.hints import Hints, Needs
from rotamend_server.files.opening import open_file
from rotamend_server.files.sources import clock_of, recording_of
from tests.files.support import SAMPLES

BINARY = ".bag", ".bin", ".mat", ".mcap", ".npy", ".ulg"
TEXTS = [
    path.read_text(encoding="utf-8", errors="replace").splitlines()[:40]
    for path in sorted(SAMPLES.rglob("*.*"))
    if path.suffix not in BINARY
]
PIECES = [
    *'\n\n\n,,;;\t\t  |"#%/:[](){}=-+.e0179°',
    *(
        "t",
        "x",
        "y",
        "z",
        "w",
        "qw",
        "q1",
        "gx",
        "lat",
        "lon",
        "time",
        "roll",
        " mm",
        "[deg]",
        "(g)",
    ),
    *("nan", "inf", "1e308", "1e-320", "9" * 30, "12:00:01", "2024-01-02", "sep=;", "²", "٣"),
]
HINTS = [
    *[Hints()] * 6,
    *(Hints(robot=each) for each in ("kuka", "abb", "ur")),
    *(Hints(columns=each) for each in ("t,x,y,z", "t,lat,lon,alt", "t,gx,gy,gz,ax,ay,az")),
    Hints(quaternion_order="wxyz", time_unit="ms", angle_unit="deg", resets="remove"),
    Hints(format="tum", sample_rate=4.0),
]
NEEDS = [
    Needs(),
    Needs(("rotations",)).and_to_write("tum"),
    Needs(("rates", "accelerations"), "yes", ("magnetic_fields", "velocities")),
    Needs(("magnetic_fields",), extras=("rates", "accelerations")),
    *(
        Needs((part,), "yes", is_one_sensor=True)
        for part in ("rates", "accelerations", "velocities")
    ),
]


def mutated(rng):
    lines = list(rng.choice(TEXTS))[: rng.choice([1, 2, 3, 5, 40, 40])]
    for _ in range(rng.choice([0, 1, 1, 2, 4, 12])):
        k = min(rng.randrange(len(lines)), rng.choice([0, 1, 40]))
        start = rng.randint(0, len(lines[k]))
        stop = start + rng.choice([0, 0, 1, 3, 9, 200])
        old, new = lines[k][start:stop], rng.choice(["", *PIECES])
        if old and rng.random() < 0.2:
            lines = [line.replace(old, new) for line in lines]
        elif rng.random() < 0.15:
            lines.insert(k, rng.choice(rng.choice(TEXTS)))
        else:
            lines[k] = lines[k][:start] + new + lines[k][stop:]
    return "\n".join(lines)


def readings(rng):
    file = open_file("in")
    if g2o.is_g2o(file.text):
        yield lambda: g2o.G2o("in", file.text).edges(with_information=rng.random() < 0.5)
    yield lambda: tables.read(file.table(Hints(), Needs()), Hints())
    yield lambda: clock_of(file, Hints())
    for needs in NEEDS:
        yield lambda needs=needs: recording_of(file, rng.choice(HINTS), needs).restarts()


def causes(seed):
    rng = random.Random(seed)
    Path("in").write_text(mutated(rng), encoding="utf-8")
    for read in readings(rng):
        try:
            read()
        except FileError as error:
            yield str(error)


@pytest.mark.sweep
@pytest.mark.parametrize("start", range(0, 400, 100))
def test_changed_samples(start):
    found = [cause for seed in range(start, start + 100) for cause in causes(seed)]
    assert found
    assert all(cause.startswith("in:") for cause in found)


def test_a_space_in_a_stamp():
    Path("in").write_text("t,x,y,z\n1 2,3,4,5\n2,3,4,5\n3,3,4,5")
    with pytest.raises(FileError, match="in:2: '1 2' is neither a number"):
        recording_of(open_file("in"), Hints(), Needs())


def test_an_empty_cell_at_the_very_end():
    Path("in").write_text("t,x,y,z\n0.1,1,2,3\n0.2,1,2,3\n0.3,1,2,")
    assert recording_of(open_file("in"), Hints(), Needs()).missing_lines.tolist() == [4]
