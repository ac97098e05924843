"""What the reader makes of files as people save them."""

import io
from datetime import UTC, datetime

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend import Euler
from rotamend_server.files.errors import AmbiguousFileError, FileError
from rotamend_server.files.hints import Hints, Needs
from rotamend_server.files.opening import open_file
from rotamend_server.files.sources import recording_of
from tests.support import close, data, poses, same_bits, transposed

STAMPS = 1_700_000_000_123_000_000 + np.arange(8) * 50_000_000
POSITIONS = np.arange(24).reshape(8, 3) / 8 - 1
XYZW = Rotation.random(8, 0).as_quat().round(6)
MATRICES = Rotation.from_quat(XYZW).as_matrix()
SECONDS = [f"{t // 10**9}.{t % 10**9 // 10**6:03d}" for t in STAMPS]
WXYZ = POSITIONS, np.roll(XYZW, 1, 1)
NAMES = "time x y z qx qy qz qw"


def text(separator=" ", header=None, stamps=SECONDS, values=(POSITIONS, XYZW), end="\n"):
    rows = [
        [*([str(stamps[k])] if stamps is not None else []), *map(repr, row)]
        for k, row in enumerate(np.hstack(values).tolist())
    ]
    return "".join(separator.join(row) + end for row in ([header.split()] if header else []) + rows)


def load(path, *, rates=False, **hints):
    return recording_of(open_file(str(path)), Hints(**hints), Needs(("rates",) * rates))


@pytest.fixture
def read(tmp_path):
    def reader(content, rates=False, **hints):
        path = tmp_path / "log"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load(path, rates=rates, **hints)

    return reader


def quoted(content):
    return "".join('"' + line.replace(";", '","') + '"\n' for line in content.splitlines())


ISO = [
    datetime.fromtimestamp(t // 10**6 / 1000, UTC).isoformat(timespec="milliseconds")
    for t in STAMPS
]
SPELLINGS = {
    "tum": text(),
    "aligned columns": text("   \t", end=" \n"),
    "commas and spaces": text(", "),
    "byte-order mark": text(",", NAMES).encode("utf-8-sig"),
    "utf-16": text("\t", NAMES, end="\r\n").encode("utf-16"),
    "utf-16 without a mark": text().encode("utf-16-be"),
    "legacy code page": ("Messung Nr. 3 für Müller…\n" + text(";", NAMES)).encode("cp1252"),
    "a stray NUL": "# a\0b\n" + text(),
    "a name too many": text(",", "t x y z qw qx qy qz note", values=WXYZ),
    "unnamed row names": text(",", "t x y z qw qx qy qz", [f"row,{t}" for t in SECONDS], WXYZ),
    "an unnamed last column": text(" ", "t x y z qw qx qy qz", values=(*WXYZ, POSITIONS)),
    "a duration before the time": text(
        ",", f"exposure_time {NAMES}", [f"0.01,{t}" for t in SECONDS]
    ),
    "the fraction first": text(
        ",",
        "stamp_usec stamp_sec" + NAMES[4:],
        [f"{t % 10**9 // 1000},{t // 10**9}" for t in STAMPS],
    ),
    "units inside names": text(
        ",", "t pos_mm_0 pos_mm_1 pos_mm_2" + NAMES[10:], values=(POSITIONS * 1000, XYZW)
    ),
    "ones among the units": text(",", NAMES).replace("\n", "\ns,m,m,m,1,1,1,1\n", 1),
    "a title with a number": "Run,3,,,,,,,\n"
    + text(",", f"who {NAMES}", [f"me,{t}" for t in SECONDS]),
    "an index column": ","
    + text(",", "0 1 2 3 4 5 6 7", [f"{k},{t}" for k, t in enumerate(SECONDS)]),
    "old mac line ends": text(end="\r"),
    "decimal commas": text(";", NAMES).replace(".", ","),
    "quoted decimal commas": quoted(text(";", NAMES).replace(".", ",")),
    "trailing separators": text(",", NAMES, end=",,\n"),
    "sep line": "sep=|\n" + text("|", NAMES),
    "titles and empty rows": "Run 12\n2024\n\n,,,\n"
    + text(",", NAMES, end="\n,,,,,,,\n\n")
    + "End of log\n",
    "comments": "# a b\n// c\n" + text(end=" # fine\n% more\n"),
    "a comment as wide as the data": "# one two three four five six seven eight\n" + text(),
    "upper case": text(",", NAMES.upper()),
    "a text column": text(",", NAMES, end=',"a, ""b""\nc"\n'),
    "units below the names": text(",", NAMES).replace("\n", "\ns,m,m,m,,,,\n", 1),
    "ros": text(
        ",",
        "%time field.header.stamp "
        + " ".join(
            f"field.pose.{n}"
            for n in [
                "position.x",
                "position.y",
                "position.z",
                "orientation.x",
                "orientation.y",
                "orientation.z",
                "orientation.w",
            ]
        ),
        [f"{t + 999},{t}" for t in STAMPS],
    ),
    "ros 2": text(
        ",",
        "header.stamp.sec header.stamp.nanosec px py pz quatX quatY quatZ quatW",
        ["{},{}".format(*divmod(t, 10**9)) for t in STAMPS],
    ),
    "another order": text(
        ",", "Timestamp W X Y Z pos_x pos_y pos_z", values=(np.roll(XYZW, 1, 1), POSITIONS)
    ),
    "order in a comment": "# format: t x y z qw qx qy qz\n" + text(values=WXYZ),
    "order in prose": "# quaternions are wxyz\n" + text(values=WXYZ),
    "millimetres": text(",", "t[s] x[mm] y[mm] z_mm qx qy qz qw", values=(POSITIONS * 1000, XYZW)),
    "numbers for names": text(",", "0 1 2 3 4 5 6 7"),
    "milliseconds": text(stamps=STAMPS // 10**6),
    "microseconds": text(",", NAMES, STAMPS // 10**3),
    "nanoseconds": text(stamps=[f"{t}.000" for t in STAMPS]),
    "exponents": text(stamps=[f"1.{str(t)[1:]}e+09" for t in STAMPS]),
    "iso 8601": text(",", NAMES, ISO),
    "iso 8601 with a space and a zone": text(
        stamps=[each.replace("T22", " 23").replace("+00", "+01") for each in ISO]
    ),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_reads_the_same(read, spelling):
    found = read(SPELLINGS[spelling])
    same_bits(found.times(), STAMPS)
    same_bits(found.rotations, XYZW)
    close(found.positions, POSITIONS)


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_rewriting_touches_only_the_given_cells(read, spelling):
    content = SPELLINGS[spelling]
    original, first = content if isinstance(content, bytes) else content.encode(), read(content)
    columns = first.layout.columns(first.layout.rotation)
    changed = read(b"".join(first.table.rewritten(columns, first.rows, -XYZW[::-1] / 1.0000001)))
    same_bits(changed.rotations, -XYZW[::-1] / 1.0000001)
    assert b"".join(changed.table.rewritten(columns, first.rows, XYZW)) == original


ROWS = MATRICES.reshape(8, 9)
POSES = poses(MATRICES, POSITIONS)


def npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        text(stamps=None, values=[ROWS]),
        text(stamps=None, values=[POSES[:, :3].reshape(8, 12)]),
        text(",", stamps=None, values=[POSES.reshape(8, 16)]),
        text(values=[POSES[:, :3].reshape(8, 12)]),
        text(
            ",",
            "t " + " ".join(f"Mat[{i}][{j}]" for j in "123" for i in "123"),
            values=[transposed(MATRICES).reshape(8, 9)],
        ),
        text(
            ",",
            " ".join(f"m{i}{j}" for i in "012" for j in "0123"),
            None,
            [POSES[:, :3].reshape(8, 12)],
        ),
        npy(MATRICES),
        npy(np.asfortranarray(POSES)),
    ],
    ids=range(8),
)
def test_matrices(read, content):
    found = read(content)
    same_bits(found.rotations, MATRICES)
    assert found.positions is None or (found.positions == POSITIONS).all()


def test_angles_and_rates_honour_their_units(read):
    found = read("t,Roll (°),Pitch (°),Yaw (°)\n0.5,1,2,3\n".encode("cp1252"))
    assert (found.format, found.rotations.tolist()) == (
        Euler("zyx", intrinsic=True, degrees=True),
        [[3, 2, 1]],
    )
    close(
        read("time_ms,gx [deg/s],gy [deg/s],gz [deg/s]\n5,180,0,0\n", rates=True).rates,
        [[np.pi, 0, 0]],
    )
    assert read("time_ms,gx,gy,gz\n5,1,0,0\n", rates=True).times().tolist() == [5_000_000]


@pytest.mark.parametrize(
    ("content", "flag", "hint"),
    [
        (text(",", stamps=STAMPS), "--quaternion-order", {"quaternion_order": "xyzw"}),
        (
            text("\t", stamps=STAMPS, values=(POSITIONS, XYZW, POSITIONS)),
            "--quaternion-order",
            {"quaternion_order": "xyzw"},
        ),
        (
            "# t px py pz i j k scalar\n" + text(),
            "--quaternion-order",
            {"quaternion_order": "xyzw"},
        ),
        (text(values=(XYZW, 0 * POSITIONS + 0.5)), "--columns", {"columns": "t,qx,qy,qz,qw"}),
        (text(",", NAMES, 5000 + np.arange(8)), "--time-unit", {"time_unit": "ms"}),
        (text(",", NAMES, 10**15 + np.arange(8) * 10**7), "--time-unit", {"time_unit": "ns"}),
        (text(",", "t x y z q0 q1 q2 q3"), "--quaternion-order", {"quaternion_order": "xyzw"}),
        (text(",", "zeit a b c d e f g"), "--quaternion-order", {"quaternion_order": "xyzw"}),
        (text(values=(XYZW, POSITIONS * 9)), "--columns", {"columns": "t,qx,qy,qz,qw,x,y,z"}),
        (text(",", NAMES, 5000 + np.arange(8) * 20), "--time-unit", {"time_unit": "ms"}),
        (text(",", NAMES.replace("time", "time[ticks]")), "--time-unit", {"time_unit": "s"}),
        (text(",", NAMES[5:], None), "--times", {"sample_rate": 20}),
    ],
    ids=range(12),
)
def test_an_open_question_names_the_flag_that_settles_it(read, content, flag, hint):
    with pytest.raises(AmbiguousFileError, match=flag):
        read(content).times()
    found = read(content, **hint)
    same_bits(found.rotations, XYZW)
    assert len(found.times()) == 8


def test_look_alikes_are_not_taken(read):
    both = read("t,acc_x_g,acc_y_g,acc_z_g,gyr_x,gyr_y,gyr_z\n0.5,0,0,1,1,2,3\n", rates=True)
    assert both.rates.tolist() == [[1, 2, 3]]
    assert read("t,x,y\n0.5,1,2\n").positions.tolist() == [[1, 2]]
    assert read("heading_deg,roll_deg,pitch_deg,yaw_deg\n9,1,2,3\n").rotations.tolist() == [
        [3, 2, 1]
    ]


def test_more_open_questions(read):
    with pytest.raises(AmbiguousFileError, match="--quaternion-order"):
        read("0.0 0 0 0 1 0 0 0\n0.1 0 0 0 1 0 0 0\n")
    with pytest.raises(AmbiguousFileError, match="--angle-unit"):
        read("roll,pitch,yaw\n1,2,3\n")
    with pytest.raises(AmbiguousFileError, match="--gyro-unit"):
        read("t,gx,gy,gz\n0.1,200,0,0\n", rates=True)


def damaged(row, change):
    lines = text().splitlines()
    lines[row] = change(lines[row])
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            damaged(2, lambda line: line.replace(" 0.0 ", " ")),
            "log:3: has 7 cells, but other rows have 8",
        ),
        (damaged(7, lambda line: line[:20]), "log:8: has 2 cells"),
        (damaged(0, lambda line: line[:30]), "log:1: has 4 cells"),
        (damaged(4, lambda line: line + " 5"), "log:5: has 9 cells"),
        (damaged(0, lambda line: line.replace("-0.875", "oops")), "log:1: column 3 holds 'oops'"),
        (damaged(3, lambda line: "x" + line), "log:4: 'x1700000000.273' is neither"),
        (damaged(2, lambda line: line.replace(" 0.0 ", " inf ")), "log:3: holds an infinite value"),
        (
            text(",", "t[s] x y z qx qy qz qw", STAMPS),
            "log:2: .*too large to be in s; see --time-unit",
        ),
        (
            text(stamps=None, values=[transposed(POSES).reshape(8, 16)]),
            "log:1: does not end in 0 0 0 1",
        ),
        ("", "no rows of numbers"),
        ("t,x,y,z\n", "no rows of numbers"),
        (b"PK\x03\x04...", "zip archive"),
        (npy(np.array(["a"])), "no rows of numbers"),
    ],
    ids=range(13),
)
def test_errors_give_the_line_and_the_cause(read, content, message):
    with pytest.raises(FileError, match=message):
        read(content)


def test_rows_with_missing_values_are_counted(read):
    found = read("t,qw,qx,qy,qz\n0.1,,,,\n0.2,1,0,0,0\n,1,0,0,0\n0.4,NaN,#N/A,0,0\n")
    assert (found.lines.tolist(), found.missing_lines.tolist()) == ([3], [2, 4, 5])


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("name", "hint", "rows", "span", "first"),
    [
        ("trajectories/kitti/KITTI_00_gt.txt", {}, 4541, None, None),
        ("trajectories/kitti/KITTI_00_ORB.txt", {}, 4541, None, None),
        ("trajectories/kitti/KITTI_00_gt_times.txt", {}, 4541, 470.582, None),
        ("trajectories/tum/freiburg1_xyz-groundtruth.txt", {}, 3000, 30.0896, -0.3986),
        ("trajectories/tum/freiburg1_xyz-rgbdslam.txt", {}, 788, 26.5626, -0.326553),
        ("trajectories/tum/freiburg1_xyz-ORB_kf_mono.txt", {}, 32, 18.636, 1),
        ("trajectories/euroc/V102.txt", {}, 807, 80.2, 0.02779),
        ("trajectories/euroc/V102_groundtruth.csv", {}, 11700, 58.495, 0.161996),
        ("trajectories/wild/ngimu_quaternion.csv", {}, 499, 9.97755, 0.9836045),
        ("trajectories/wild/ximu_rotation_matrix.csv", {}, 3000, None, None),
        (
            "trajectories/wild/ximu_quaternion.csv",
            {"quaternion_order": "wxyz"},
            3000,
            None,
            0.2581736,
        ),
        ("trajectories/wild/xsens_dot.csv", {}, 382, 6.35013, -0.679148),
        (
            "trajectories/wild/vinsmono_MH05_no_loop.csv",
            {"quaternion_order": "wxyz"},
            1087,
            108.6,
            -0.07295,
        ),
        ("trajectories/wild/orbslam3_MH01_stereo.txt", {}, 3682, 184.05, 1),
        ("trajectories/wild/openvins_MH04_estimate.txt", {}, 1922, 96.0499, 0.290483),
        (
            "trajectories/wild/optitrack_motive.csv",
            {"body": "device02"},
            933,
            328.9,
            0.121543,
        ),
        ("imu/euroc_V102_imu0.csv", {}, 11900, 59.495, None),
        ("imu/broad_07_fast_rotation.csv", {}, 12000, 41.9965, 0.999921452),
        ("imu/xio_fusion_sensor_data.csv", {}, 13514, 135.327, None),
        ("imu/xsens_gyro_quat.txt", {}, 953, 19.04, 0.567189),
        ("hand_eye/robot_arm_hand.csv", {}, 2817, 56.32, -0.450630511528),
        ("hand_eye/robot_arm_eye.csv", {}, 1703, 56.8084, 0.12695053104925541),
    ],
)
def test_public_files(name, hint, rows, span, first):
    """`first` is the scalar part of the first quaternion."""
    if hint:
        with pytest.raises(AmbiguousFileError) as doubt:
            load(data(name))
        assert [doubt.value.hint] == list(hint)
    found = load(data(name), **hint)
    assert len(found.rows) == rows
    assert found.stamps is None if span is None else abs(np.ptp(found.times()) / 1e9 - span) < 1e-3
    assert first is None or abs(found.rotations[0, 3] - first) < 1e-15


@pytest.mark.parametrize(
    ("name", "first"),
    [
        ("euroc_V102_imu0.csv", -0.000698131),
        ("broad_07_fast_rotation.csv", 0.003195697),
        ("xio_fusion_sensor_data.csv", np.radians(0.01644619)),
        ("xsens_gyro_quat.txt", 0.059158),
    ],
)
def test_public_gyro_logs(name, first):
    close(load(data(f"imu/{name}"), rates=True).rates[0, 0], first, 1e-9)
