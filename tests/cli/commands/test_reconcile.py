from pathlib import Path

import numpy as np
import pandas
import pytest
from scipy.spatial.transform import Rotation

from rotamend_server.files.errors import FileError
from tests import graphs
from tests.cli.support import SAMPLES, command, facts
from tests.support import close, data

PLANE = "EDGE_SE2 {} {} 1 0 {} 1 0 0 1 0 {}\n"


def reconciled(text, *flags):
    Path("graph.txt").write_text(text)
    command("reconcile", "graph.txt", "-o", "out.csv", *flags)
    return pandas.read_csv("out.csv")


@pytest.mark.parametrize("name", ["smallGrid3D", "CSAIL", "kitti_00", "lu_sphinx"])
def test_public_files_are_read_as_they_are(name):
    known = graphs.expected(name)
    found = facts("reconcile", data(known["file"]), "-o", "out.csv")
    assert (found["nodes"], found["edges"], found["certified"]) == (
        known["nodes"],
        known["edges"],
        True,
    )
    assert found["cost"] == pytest.approx(known["optimal_cost"], rel=1e-8)
    assert len(pandas.read_csv("out.csv")) == known["nodes"]


def test_the_worst_edges_are_named_by_line_and_plotted(server):
    flags = "--inlier-threshold", 5, "--trust-odometry", "--plot", "p.png", "--residuals", "r.csv"
    text = command(
        "reconcile", SAMPLES / "edges.csv", "-o", "out.csv", *flags, "--server", server.address
    )
    assert "line 207: 32 -> 132" in text
    assert "positions are not optimised" in text
    assert pandas.read_csv("r.csv").query("inlier == 0")["line"].tolist() == [207, 213]
    assert set(pandas.read_csv("out.csv")["status"]) == {"OK"}
    assert Path("p.png").stat().st_size > 20_000


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("i,j,qx,qy,qz,qw\n5,9,0,0,0.6,0.8\n", []),
        ("to;from;qw;qx;qy;qz\n9;5;0.8;0;0;0.6\n", []),
        (
            "id1 id2 r11 r12 r13 r21 r22 r23 r31 r32 r33\n5 9 .28 -.96 0 .96 .28 0 0 0 1\n",
            [],
        ),
        ("source,target,theta [deg]\n5,9,73.7397952917\n", []),
        ("i,j,yaw,pitch,roll\n5,9,73.7397952917,0,0\n", ["--angle-unit", "deg"]),
        ("9.0e0 5.0e0 0.8 0 0 -0.6\n", ["--columns", "i,j,qw,qx,qy,qz"]),
        ("5 9 1.28700221759\n", ["--columns", "i,j,angle", "--angle-unit", "rad"]),
        ("# a graph\nFIX 5\n" + PLANE.format(5, 9, 1.28700221759, 1), []),
    ],
)
def test_each_layout_means_the_same(text, flags):
    table = reconciled(text, *flags)
    assert table["node"].tolist() == [5, 9]
    close(table[["qx", "qy", "qz", "qw"]], [[0, 0, 0, 1], [0, 0, 0.6, 0.8]], 1e-10)


def test_weights_trust_and_long_ids_are_read():
    a, b = 2**62 + 1, 2**62 + 3
    rows = "image_id1,image_id2,angle [rad],weight,trusted\n"
    rows += "".join(f"{a},{b},{rest}\n" for rest in ("0,3,false", "0.004,1,false", "1,1,{}"))
    table = reconciled(rows.format("false"), "--inlier-threshold", 5)
    assert table["node"].tolist() == [a, b]
    close(table["angle [rad]"], [0, 0.001], 1e-8)
    close(reconciled(rows.format("true"), "--inlier-threshold", 5)["angle [rad]"], [0, 1])
    graph = PLANE.format(0, 1, 0, 300) + PLANE.format(0, 1, 0.004, 100)
    close(reconciled(graph)["angle [rad]"], [0, 0.002], 1e-8)
    close(reconciled(graph, "--information")["angle [rad]"], [0, 0.001], 1e-8)


def test_a_g2o_file_is_written_back_with_only_its_rotations_changed():
    Path("in.g2o").write_text(
        "VERTEX_SE2 0 1 2 0.5\nVERTEX_SE2 1 3.50 4 0\nFIX 0\n"
        + "".join(PLANE.format(*each, 1) for each in [(0, 1, 0.25), (1, 2, 0.25), (0, 2, 2)])
    )
    command("reconcile", "in.g2o", "-o", "out.g2o", "--inlier-threshold", 5, "--trust-odometry")
    rows = [line.split() for line in Path("out.g2o").read_text().splitlines()]
    assert [row[1:4] for row in rows[:3]] == [["2", "0", "0"], ["0", "1", "2"], ["1", "3.50", "4"]]
    close([float(row[4]) for row in rows[:3]], [1, 0.5, 0.75])
    assert [row[0] for row in rows[3:]] == ["FIX", "EDGE_SE2", "EDGE_SE2", "#"]


def test_a_fixed_vertex_keeps_its_rotation_and_a_void_one_has_no_say():
    edge = PLANE.format(0, 1, 0.25, 1)
    Path("in.g2o").write_text(f"VERTEX_SE2 0 0 0 0\nVERTEX_SE2 1 1 0 1\nFIX 1\n{edge}")
    command("reconcile", "in.g2o", "-o", "out.g2o")
    close(np.loadtxt("out.g2o", usecols=4, max_rows=2), [0.75, 1])
    Path("in.g2o").write_text(
        "VERTEX_SE3:QUAT 0 0 0 0 0 0 0 0\nVERTEX_SE3:QUAT 1 0 0 0 0 0 0 1\n"
        f"EDGE_SE3:QUAT 0 1 0 0 0 0.6 0 0 0.8{' 1' * 21}\n"
    )
    command("reconcile", "in.g2o", "-o", "out.g2o")
    found = np.loadtxt("out.g2o", usecols=range(5, 9), max_rows=2)
    close(found, [[-0.6, 0, 0, 0.8], [0, 0, 0, 1]])


def test_no_column_is_passed_over_in_silence():
    Path("in.csv").write_text("i,j,dx,theta_rad,confidence\n0,1,2,0.5,3\n")
    assert "columns not read: dx, confidence" in command("reconcile", "in.csv", "-o", "out.csv")
    with pytest.raises(FileError, match="'wieght' does not go with an angle"):
        reconciled("0 1 0.5 3\n", "--columns", "i,j,angle,wieght", "--angle-unit", "rad")
    with pytest.raises(FileError, match="cannot hold both"):
        command("reconcile", "in.csv", "-o", "out.csv", "--residuals", "./out.csv")


def test_written_vertices_agree_with_the_edges_in_space():
    command("reconcile", data("graphs/smallGrid3D.g2o"), "-o", "out.g2o")
    turns = Rotation.from_quat(np.loadtxt("out.g2o", usecols=range(5, 9), max_rows=125))
    edges = graphs.public("smallGrid3D")
    left = turns[edges.ends[:, 0]] * Rotation.from_quat(edges.turns) * turns[edges.ends[:, 1]].inv()
    cost = 8 * np.sum(left.as_quat()[:, :3] ** 2)
    assert cost == pytest.approx(graphs.expected("smallGrid3D")["optimal_cost"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            PLANE.format(0, 1, 0, 1) + PLANE.format(1, 1, 0, 1),
            ":2: the edge leads from a node to itself",
        ),
        (PLANE.format(0, 1, 0, 1) + "EDGE_SE2 1 2 0.5", ":2: EDGE_SE2 needs 11 numbers, not 3"),
        (PLANE.format(0, 1, "nan", 1), ":1: the rotation holds NaN"),
        (PLANE.format(0, "x1", 0, 1), ":1: the node id 'x1' is not an integer"),
        (PLANE.format(0, 1, 0, 1) + "EDGE_SE3:QUAT 0 1", "has both"),
        ("VERTEX_SE2 0 0 0 0\n", "has no EDGE_SE2"),
        ("0 1 0 0 0 1\n1 2 0 0 0 1\n", "--columns i,j,qx"),
        ("i,j,angle\n0,1,45\n", "--angle-unit deg"),
        ("i,j,axis_x,axis_y,axis_z,angle_rad\n0,1,1,0,0,0.5\n", "but also axis_x"),
        ("i,j,phi_rad,theta_rad,psi_rad\n0,1,1,0.1,0.5\n", "but also phi"),
        ("i,j,angle_rad,weight\n0,1,0.5,0\n", ": weights: are all zero"),
        ("i,j,qx,qy,qz,qw\n0,1,0,0,0,1\n1,2,0,,0,1\n", ":3: the rotation has a missing value"),
        ("i,j,qx,qy,qz,qw,weight\n0,1,0,0,0,1,1\n1,2,0,0,0,1,-2\n", ":3: the edge has a negative"),
    ],
)
def test_a_fault_is_named_with_its_line_and_nothing_is_written(text, message):
    with pytest.raises(FileError, match=message):
        reconciled(text)
    assert not Path("out.csv").exists()
