"""Writes the sample files, which are all simulated."""

from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

FOLDER = Path(__file__).parent
START = 1_700_000_000


def position(t):
    return np.column_stack(
        [6 * np.sin(t * np.pi / 10), 3 * np.sin(t * np.pi / 5), 2 + np.sin(t / 3)]
    )


def attitude(t):
    return Rotation.from_euler(
        "ZYX", np.column_stack([0.4 * t, 0.4 * np.sin(1.3 * t), 0.5 * np.sin(0.9 * t)])
    )


def save(name, header, times, *columns, digits=6, separator=" "):
    table = np.column_stack([START + times, *columns])
    formats = ["%.3f"] + [f"%.{digits}f"] * (table.shape[1] - 1)
    np.savetxt(FOLDER / name, table, formats, separator, header=header, comments="")


rng = np.random.default_rng(0)
t = np.arange(401) / 20
save(
    "reference.csv",
    "time,x,y,z,qw,qx,qy,qz",
    t,
    position(t),
    attitude(t).as_quat(scalar_first=True),
    separator=",",
)

h = 1e-5
rates = (attitude(t - h).inv() * attitude(t + h)).as_rotvec() / (2 * h)
save("gyro.csv", "time [s],gx [rad/s],gy [rad/s],gz [rad/s]", t, rates, separator=",")

t, world = t[::2], Rotation.from_euler("z", 35, degrees=True)
wander = np.cumsum(rng.normal(0, 1, (2, len(t), 3)), axis=1)
seen = world * attitude(t) * Rotation.from_rotvec(5e-4 * wander[0])
moved = 0.8 * world.apply(position(t) + 0.025 * wander[1]) + [1, -2, 0]
save("estimate.txt", "# timestamp tx ty tz qx qy qz qw", t, moved, seen.as_quat(), digits=4)

t = np.arange(1001) / 50
middle = t - 0.01
rates = (attitude(t - 0.02).inv() * attitude(t)).as_rotvec() / 0.02 + [0.02, -0.01, 0.03]
push = (position(middle + 1e-3) - 2 * position(middle) + position(middle - 1e-3)) / 1e-6
force = attitude(middle).inv().apply(push + np.array([0, 0, 9.81]))
field = attitude(t).inv().apply([0, 20, -44])
noise = rng.normal(size=(len(t), 9)) * np.repeat([0.002, 0.02, 0.3], 3)
units = {"g": "rad/s", "a": "m/s^2", "m": "uT"}
header = ",".join(["time [s]", *(f"{k}{axis} [{u}]" for k, u in units.items() for axis in "xyz")])
save("imu.csv", header, t, np.hstack([rates, force, field]) + noise, digits=3, separator=",")

# Two laps, with odometry that drifts and 20 loop closures, of which two are wrong.
laps = attitude(np.arange(200) % 100 * np.pi / 20)
ends = np.array([(k, k + 1) for k in range(199)] + [(k, k + 100) for k in range(2, 100, 5)])
errors = rng.normal(0, 0.004, (len(ends), 3))
errors[:199] += [0, 0, 0.002]
errors[[205, 211]] = [[0, 0, 1.5], [0.9, -0.4, 0]]
turns = laps[ends[:, 0]].inv() * laps[ends[:, 1]] * Rotation.from_rotvec(errors)
table, formats = np.hstack([ends, turns.as_quat()]), ["%d"] * 2 + ["%.6f"] * 4
np.savetxt(FOLDER / "edges.csv", table, formats, ",", header="i,j,qx,qy,qz,qw", comments="")


def velocity(t):
    course = 4 * np.sin(t / 8)
    return np.column_stack([22 * np.cos(course), 22 * np.sin(course), 2 * np.sin(t / 3)])


def lift(t):
    return (velocity(t + 1e-3) - velocity(t - 1e-3)) / 2e-3 + [0, 0, 9.81]


def banked(t):
    left = np.cross(lift(t), velocity(t))
    axes = np.stack([np.cross(left, lift(t)), left, lift(t)], axis=2)
    return Rotation.from_matrix(axes / np.linalg.norm(axes, axis=1, keepdims=True))


# An aircraft in long turns, with a raw compass and a receiver that lags by 0.2 s.
t = np.arange(1501) / 25
rates = (banked(t - 0.04).inv() * banked(t)).as_rotvec() / 0.04 + [0.02, -0.01, 0.03]
force = banked(t - 0.02).inv().apply(lift(t - 0.02))
field = banked(t).inv().apply([0, 20, -44]) + np.array([60, -110, 35])
fixes = np.where(np.arange(len(t))[:, None] % 5, np.nan, velocity(t - 0.2))
noise = rng.normal(size=(len(t), 12)) * np.repeat([0.002, 0.02, 0.3, 0.05], 3)
header += "".join(f",vel_{way} [m/s]" for way in ("east", "north", "up"))
save(
    "flight.csv",
    header,
    t,
    np.hstack([rates, force, field, fixes]) + noise,
    digits=3,
    separator=",",
)

# A detector's poses of a box: with jitter, missed frames, wild poses, a wrong run, and half turns.
t = np.arange(600) / 30
seen = attitude(t / 2) * Rotation.from_rotvec(rng.normal(0, 0.02, (600, 3)))
wild = rng.random(600) < 0.06
seen[wild] = Rotation.random(wild.sum(), rng=rng)
seen[150:170] = seen[150:170] * Rotation.from_rotvec([1.2, 0, 0])
seen[400:480] = seen[400:480] * Rotation.from_rotvec([0, 0, np.pi])
found = (t < 9) | (t > 11)
save(
    "detections.csv",
    "time [s],qx,qy,qz,qw",
    t[found],
    seen.as_quat()[found],
    digits=4,
    separator=",",
)
