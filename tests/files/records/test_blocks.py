from pathlib import Path

import numpy as np
import pytest

from rotamend_server.files.errors import FileError
from tests.cli.support import command, facts
from tests.files.support import PLACES, SAMPLES, TURNS, assert_reads_as, converted, refusal, written
from tests.support import close, poses, transposed

POSES = poses(TURNS.as_matrix(), PLACES)


def lines(block, separator=" ", end="\n"):
    return end.join(separator.join(map(repr, row)) for row in block.tolist())


@pytest.mark.parametrize(
    "spelling",
    [
        lambda k, block: lines(block),
        lambda k, block: lines(block, ", ") + "\n",
        lambda k, block: f"frame {k}\n{lines(block)}",
        lambda k, block: f"# pose {k}\n{lines(block, chr(9))}",
        lambda k, block: f"{k} {k} {k + 1}\n{lines(block)}",
        lambda k, block: np.array2string(block, 200, 12),
        lambda k, block: f"T = [{lines(block, ', ', ';' + chr(10))}];",
    ],
    ids=range(7),
)
@pytest.mark.parametrize("shape", [(4, 4), (3, 4), (3, 3)])
def test_blocks_in_every_shape(spelling, shape):
    blocks = POSES[:, : shape[0], : shape[1]]
    Path("in").write_text("\n".join(map(spelling, range(4), blocks)))
    assert_reads_as(converted("in"), positions=PLACES if shape[1] == 4 else None)


def test_one_number_before_a_block_is_its_stamp():
    Path("in").write_text("\n".join(f"{k / 10}\n{lines(block)}" for k, block in enumerate(POSES)))
    assert_reads_as(converted("in"), np.arange(4) / 10)


def test_repair_of_a_drifted_pose_keeps_its_translation():
    drifted = POSES[0].copy()
    drifted[:3, :3] *= 1.05
    np.savetxt("in", drifted)
    np.save("in.npy", drifted)
    for given, load in (("in", np.loadtxt), ("in.npy", np.load)):
        command("repair", given, "-o", f"out.{given}")
        close(load(f"out.{given}"), POSES[0])


@pytest.mark.parametrize("flags", [("--quaternion-order", "wxyz"), ("--columns", "qx,qy,qz,qw")])
@pytest.mark.parametrize("name", ["pose_4x4.txt", "pose_4x4_near_origin.txt"])
def test_no_flag_makes_quaternions_of_a_pose(name, flags):
    with pytest.raises(FileError, match="holds matrices"):
        command("repair", SAMPLES / name, "-o", "out", *flags)


def test_rows_that_could_be_either_are_what_was_asked_for():
    np.savetxt("basis", np.eye(4))
    assert len(converted("basis")[2]) == 1
    assert len(converted("basis", "--quaternion-order", "xyzw")[2]) == 4
    np.savetxt("axes", np.eye(3))
    np.savetxt("turned", TURNS[0].apply(np.eye(3)))
    close(facts("align", "axes", "turned", "--model", "rotation")["rotation"], POSES[0, :3, :3])


def test_poses_by_columns_are_asked_about():
    np.savetxt("in", transposed(POSES).reshape(-1, 4))
    _, (offered,) = refusal("convert", "in", "--to", "csv", "-o", "out")
    command(*offered)
    assert_reads_as(written("out"))


def test_a_broken_block_gives_its_line():
    np.savetxt("in", POSES.reshape(-1, 4)[:-1])
    with pytest.raises(FileError, match="in:15: breaks off a matrix"):
        converted("in")


@pytest.mark.parametrize(
    "content",
    [
        "\n".join(lines(pose * 3) for pose in POSES),
        "name: rig\nwidth: 640\nheight: 480\nfx: 500\nmodel: pinhole\nid: left\n",
        "<poses>\n<t>\n1\n</t>\n<t>\n2\n</t>\n<t>\n3\n</t>\n</poses>\n",
        "9\n3\n7\n1\n8\n2\n",
    ],
    ids=range(4),
)
def test_a_count_of_columns_alone_proves_nothing(content):
    Path("in").write_text(content)
    with pytest.raises(FileError, match="nothing in it says what its numbers mean"):
        command("inspect", "in")
