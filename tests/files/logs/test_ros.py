import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend_server.files.errors import FileError
from tests.cli.support import command, facts
from tests.files.logs.support import ROS1, ROS2, START
from tests.files.support import PLACES, SAMPLES, TURNS, assert_reads_as, converted, refusal
from tests.support import close, poses, qz

STAMPS = START + 100_000_000 * np.arange(4)
ROWS = list(zip(STAMPS, PLACES, TURNS.as_quat(), strict=True))


def save_poses(path, ros=ROS2, **options):
    ros.write(path, [("/pose", row[0] + 5000, ros.pose(*row)) for row in ROWS], **options)


def stamps_of(path, *flags):
    command("convert", path, "--to", "euroc", "-o", "out", *flags)
    return np.loadtxt("out", np.int64, delimiter=",", usecols=0).tolist()


@pytest.mark.parametrize(
    ("ros", "storage", "compression"),
    [
        *((ROS1, None, each) for each in (None, "BZ2", "LZ4")),
        *((ROS2, "SQLITE3", each) for each in (None, "FILE", "MESSAGE")),
        *((ROS2, "MCAP", each) for each in (None, "FILE", "MESSAGE", "STORAGE")),
    ],
)
def test_every_kind_of_storage(ros, storage, compression):
    save_poses("log", ros, storage=storage, compression=compression)
    paths = ["log"]
    if ros is ROS2:
        paths += ["log/metadata.yaml", shutil.copy(next(Path("log").glob("log*")), ".")]
        paths += [shutil.copytree("log", "a #1?", ignore=shutil.ignore_patterns("*.yaml"))]
    for path in paths:
        assert_reads_as(converted(path), STAMPS / 1e9)
        assert stamps_of(path) == STAMPS.tolist()


@pytest.mark.parametrize("ros", [ROS1, ROS2], ids=["1", "2"])
def test_other_types(ros):
    messages = []
    for k, (stamp, position, xyzw) in enumerate(ROWS):
        header, so_far = ros.header(stamp), [ros.pose(*row) for row in ROWS[: k + 1]]
        turn = ros.make("geometry_msgs/QuaternionStamped", header, ros.quaternion(xyzw))
        messages += [
            ("/transform", stamp, ros.transform(stamp, position, xyzw)),
            ("/path", stamp, ros.make("nav_msgs/Path", header, so_far)),
            ("/turn", stamp, turn),
        ]
    plan = [ros.pose(0, *row[1:]) for row in ROWS]
    ros.write("log", [*messages, ("/plan", stamp, ros.make("nav_msgs/Path", header, plan))])
    for topic in ("/transform", "path"):
        assert_reads_as(converted("log", "--topic", topic), STAMPS / 1e9)
    assert_reads_as(converted("log", "--topic", "/turn"), STAMPS / 1e9, None)
    assert_reads_as(converted("log", "--topic", "/plan"))
    message, offered = refusal("align", "log", SAMPLES / "redwood.log")
    assert "/path (nav_msgs/Path, 4 messages at 10 Hz)" in message
    assert {each[-3] for each in offered} == {"/transform", "/path", "/plan"}
    assert facts(*offered[0])["rmsd"] < 1e-9
    assert len(facts("inspect", "log", "--check")["series"]) == 4
    flags = "--at", "log", "--at-topic", "/turn", "-o", "out"
    assert facts("resample", "log", "--topic", "/path", *flags)["written"] == 4


@pytest.mark.parametrize(
    ("xyzw", "variance", "cause"),
    [([0, 0, 0, 1], 0, "never set"), ([0, 0, 0, 0], 0, "never set"), (qz(30), -1, "marked absent")],
)
def test_an_unset_orientation_is_no_attitude(xyzw, variance, cause):
    imu = [("/imu", t, ROS2.imu(t, xyzw, variance=variance)) for t in STAMPS]
    ROS2.write("log", imu + [("/pose", row[0], ROS2.pose(*row)) for row in ROWS])
    with pytest.raises(FileError, match=f"has no attitudes: its orientation is {cause}"):
        converted("log", "--topic", "/imu")
    assert_reads_as(converted("log"), STAMPS / 1e9)
    close(facts("integrate", "log", "-o", "out")["final_xyzw"], qz(np.degrees(0.3)))


def test_single_messages_without_an_orientation_are_missing():
    ROS2.write(
        "log", [("/imu", t, ROS2.imu(t, q, variance=-(k == 1))) for k, (t, _, q) in enumerate(ROWS)]
    )
    assert "1 row with missing values: message 2" in command("inspect", "log", "--check", code=1)


@pytest.mark.parametrize(
    ("stamps", "expected", "said"),
    [
        ([0, 0, 0, 0], STAMPS, "the log's own time"),
        ([7, 7, 7, 7], STAMPS, "the log's own time"),
        (STAMPS * [1, 0, 1, 1], STAMPS, "1 header stamps are unset"),
        ((STAMPS - START + 10**10) * [0, 1, 1, 1], STAMPS - START + 10**10, "headers' clock"),
        (STAMPS - START, STAMPS - START, "time from header stamps"),
    ],
    ids=range(5),
)
def test_unset_stamps(stamps, expected, said):
    rows = zip(stamps, ROWS, strict=True)
    ROS2.write("log", [("/pose", row[0], ROS2.pose(stamp, *row[1:])) for stamp, row in rows])
    assert stamps_of("log") == expected.tolist()
    assert said in command("inspect", "log")


def test_a_chain_of_frames():
    def link(seconds):
        return np.outer(seconds, [1, 2, 0]), qz(20 * seconds)

    times, mount = np.arange(4) / 10, Rotation.from_rotvec([0.3, -1, 0.5])
    slow = zip(STAMPS[::3], *link(times[::3]), strict=True)
    ROS1.write(
        "log",
        [
            ("/tf_static", START, ROS1.tf(0, [0, 1, 2], mount.as_quat(), "base", "camera_optical")),
            *(("/tf", row[0], ROS1.tf(*row, "/map", "/odom")) for row in slow),
            *(("/tf", row[0], ROS1.tf(*row, "odom", "base")) for row in ROWS),
        ],
    )
    drift = poses(Rotation.from_quat(link(times)[1]).as_matrix(), link(times)[0])
    whole = drift @ poses(TURNS.as_matrix(), PLACES) @ poses(mount.as_matrix(), [0, 1, 2])
    for topic, expected in (
        ("map:camera_optical", whole),
        ("camera_optical:/map", np.linalg.inv(whole)),
    ):
        found = converted("log", "--topic", f"/tf:{topic}")
        assert_reads_as(
            found, STAMPS / 1e9, expected[:, :3, 3], Rotation.from_matrix(expected[:, :3, :3])
        )
    assert (
        facts("inspect", "log", "--topic", "/tf:map:camera_optical")["read"][0]["body_axes"]
        == "rdf"
    )
    with pytest.raises(FileError, match="its frames are base, camera_optical, map, odom"):
        converted("log", "--topic", "/tf:map:wheel")
    _, offered = refusal("convert", "log", "--topic", "/tf", "--to", "csv", "-o", "out")
    assert [each[-1] for each in offered] == ["/tf:odom:base", "/tf:map:odom"]


@pytest.mark.parametrize(
    ("ros", "storage", "advice"),
    [(ROS1, None, "rosbag reindex"), (ROS2, "MCAP", "mcap recover"), (ROS2, "SQLITE3", ".recover")],
    ids=range(3),
)
def test_a_log_cut_short_says_how_to_recover_it(ros, storage, advice):
    save_poses("log", ros, storage=storage)
    whole = (Path("log") if ros is ROS1 else next(Path("log").glob("log*"))).read_bytes()
    for share in (0.01, 0.3, 0.6, 0.9):
        Path("cut").write_bytes(whole[: int(len(whole) * share)])
        with pytest.raises(FileError, match=f"cut short or damaged .*{advice}"):
            converted("cut")


def test_a_split_bag_gives_the_parts_that_are_whole():
    Path("log").mkdir()
    for number, rows in ((2, ROWS[:2]), (10, ROWS[2:]), (11, ROWS)):
        ROS2.write(f"p{number}", [("/pose", row[0], ROS2.pose(*row)) for row in rows], "MCAP")
        data = next(Path(f"p{number}").glob("*.mcap")).read_bytes()
        Path(f"log/run_{number}.mcap").write_bytes(data[:-50] if number == 11 else data)
    Path("log/metadata.yaml").write_text("relative_file_paths:\n - run_1.mcap\n - run_2.mcap\n")
    assert_reads_as(converted("log"), STAMPS / 1e9)
    printed = command("inspect", "log")
    assert "warning: log/run_11.mcap is cut short" in printed
    assert "run_1.mcap, a part of the bag, is missing" in printed


def test_what_does_not_apply_to_a_log_is_refused():
    save_poses("log.bag", ROS1)
    before = Path("log.bag").read_bytes()
    for arguments, message in [
        (["repair", "log.bag", "-o", "out"], "convert it first"),
        (["inspect", "log.bag", "--columns", "t"], "--columns does not apply"),
        (["inspect", "log.bag", "--topic", "/odom"], "no series /odom; it has these:\n  /pose"),
        (["inspect", SAMPLES / "aria.csv", "--topic", "/pose"], "--topic is for robot logs"),
        (["convert", "log.bag", "--to", "tum", "-o", "log.bag"], "is the input"),
        (["convert", "log.bag", "--to", "tum", "-o", "other.bag"], "only read"),
    ]:
        with pytest.raises(FileError, match=message):
            command(*arguments)
    assert Path("log.bag").read_bytes() == before


@pytest.mark.parametrize(
    "start", [b"#ROSBAG V2.0\n", b"SQLite format 3\0", b"\x89MCAP0\r\n", b"ULog\x01\x125"]
)
def test_without_the_extra_the_message_says_what_to_install(monkeypatch, start):
    for module in ("ros", "ulog"):
        monkeypatch.setitem(sys.modules, f"rotamend_server.files.logs.{module}", None)
    Path("log").write_bytes(start)
    with pytest.raises(FileError, match=r'pip install "rotamend\[logs\]"'):
        command("inspect", "log")


def test_frames_that_share_a_topic_are_separate_series():
    tags = [
        ("/tags", row[0], ROS1.transform(*row, "map", tag)) for row in ROWS for tag in ("a::1", "b")
    ]
    ROS1.write("log", tags)
    _, offered = refusal("convert", "log", "--to", "csv", "-o", "out")
    assert [each[-1] for each in offered] == ["/tags:map:a::1", "/tags:map:b"]
    assert_reads_as(converted("log", "--topic", offered[0][-1]), STAMPS / 1e9)


def test_a_chain_invents_nothing():
    def link(topic, seconds, x, *frames):
        stamp = START + seconds * 10**9
        return topic, stamp, ROS1.tf(stamp, [x, 0, 0], qz(0), *frames)

    ROS1.write(
        "log",
        [
            *(link("/tf", k, k, "odom", "base") for k in range(30)),
            *(link("/tf", k, 0, "map", "odom") for k in (0, 2, 27, 29)),
            *(link("/tf_static", k, k, "base", "camera") for k in (0, 9)),
            link("/tf", 5, 0, "hand", "camera"),
        ],
    )
    assert len(converted("log", "--topic", "/tf:map:base")[0]) == 6
    printed = command("inspect", "log", "--topic", "/tf:map:camera")
    for said in (
        "24 stamps at which another link is not known",
        "changes; its last",
        "several parents",
    ):
        assert said in printed


def test_an_infinite_value_is_refused_with_its_message():
    ROS1.write(
        "log",
        [("/pose", t, ROS1.pose(t, [np.inf if t > START else 0, 0, 0], q)) for t, _, q in ROWS],
    )
    with pytest.raises(FileError, match="log:/pose:2: holds an infinite value"):
        converted("log")
