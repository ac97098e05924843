import json
from pathlib import Path

import numpy as np
import pytest

from rotamend_server.files.errors import FileError
from tests.cli.support import command
from tests.files.support import PLACES, TURNS, assert_reads_as, converted
from tests.support import poses

POSES = poses(TURNS.as_matrix(), PLACES).tolist()
CAMERA = [[500, 0, 320], [0, 500, 240], [0, 0, 1]]
MESSAGES = [
    {
        "time": k / 10,
        "note": 'a "1" [2]',
        "position": dict(zip("xyz", PLACES[k], strict=True)),
        "orientation": dict(zip("xyzw", TURNS[k].as_quat(), strict=True)),
    }
    for k in range(4)
]


@pytest.mark.parametrize(
    "document",
    [
        POSES,
        {"version": 2, "poses": POSES},
        [{"K": CAMERA, "pose": pose} for pose in POSES],
        [{"c2w": pose} for pose in POSES],
        {f"image_{k}": pose for k, pose in enumerate(POSES)},
        [np.ravel(pose).tolist() for pose in POSES],
    ],
    ids=range(6),
)
@pytest.mark.parametrize("indent", [None, 1])
def test_lists_of_matrices(document, indent):
    Path("in").write_text(json.dumps(document, indent=indent))
    assert_reads_as(converted("in"))


def test_named_fields_as_a_list_or_as_lines():
    for text in (json.dumps(MESSAGES), "\n".join(map(json.dumps, MESSAGES))):
        Path("in").write_text(text)
        assert_reads_as(converted("in"), np.arange(4) / 10)


def test_one_matrix():
    Path("in").write_text(json.dumps(POSES[0]))
    assert_reads_as(converted("in"), None, PLACES[:1], TURNS[:1])


def test_a_name_that_suggests_the_inverse_is_pointed_out():
    Path("in").write_text(json.dumps([{"w2c": pose} for pose in POSES]))
    assert "--inverse" in command("inspect", "in")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (json.dumps({"frames": POSES}, indent=1)[:200], r"in:\d+: is not valid JSON"),
        ('{"a": "b"}', "no frames with numbers"),
        (json.dumps({"left": POSES, "right": POSES}), "several lists"),
    ],
    ids=range(3),
)
def test_errors(text, message):
    Path("in").write_text(text)
    with pytest.raises(FileError, match=message):
        converted("in")


def test_units_and_quoted_stamps():
    frames = [each | {"time": f"2023-11-14T22:13:20.{k}Z"} for k, each in enumerate(MESSAGES)]
    Path("in").write_text(json.dumps({"units": "mm", "frames": frames}))
    assert_reads_as(converted("in"), 1.7e9 + np.arange(4) / 10, PLACES / 1000)
