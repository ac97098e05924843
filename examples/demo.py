"""Repairs a rotation in process. Then starts a server on loopback, shows the rest, and stops it."""

import json
import logging
import subprocess
import sys
from contextlib import contextmanager

import numpy as np
from scipy.spatial.transform import RigidTransform, Rotation

import rotamend
import rotamend_server

COMMAND = [sys.executable, "-m", "rotamend_server"]
rng = np.random.default_rng(0)


@contextmanager
def server():
    print("\nThe rest needs all the kernels, which are compiled only once.", flush=True)
    subprocess.run([*COMMAND, "compile"], check=True)
    command = [*COMMAND, "serve", "--listen", "127.0.0.1:0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            for line in process.stderr:
                event = json.loads(line) if line.startswith("{") else {"message": line.rstrip()}
                print("server:", event["message"], event.get("address", ""), flush=True)
                if event["message"] == "serving":
                    break
            else:
                sys.exit("the server did not start")
            yield event["address"]
        finally:
            process.terminate()
    print("\nserver: stopped")


def status(code):
    return rotamend.Status(code).name


def repair(client):
    step = Rotation.from_rotvec([0.01, -0.02, 0.03]).as_matrix().astype(np.float32)
    attitude = np.eye(3, dtype=np.float32)
    for _ in range(1_000_000):
        attitude = attitude @ step
    print("Repair: one attitude after a million float32 products", flush=True)
    before = client.repair(attitude)
    after = client.repair(before.rotation)
    for when, matrix, fit in (("before", attitude, before), ("after", before.rotation, after)):
        determinant = np.linalg.det(matrix.astype(float))
        print(f"  {when:6}  drift {fit.drift:.1e}, determinant {determinant:.15f}")


def project(client):
    print("\nProject: the closest rotation, and whether to trust it")
    for name, matrix in {
        "sheared": [[1, 0.5, 0], [0, 1, 0], [0, 0, 1]],
        "mirrored": np.diag([3, 2, -1]),
        "rank one": np.diag([1, 0, 0]),
    }.items():
        fit = client.project(matrix, output="axis_angle")
        angle = np.degrees(fit.rotation[3])
        print(
            f"  {name:8}  turn {angle:7.4f} deg, distance {fit.distance:.3f}, {status(fit.status)}"
        )


def convert(client):
    euler = rotamend.Euler("zyx", intrinsic=True, degrees=True)
    axes = {"world_axes": ("ned", "enu"), "body_axes": ("frd", "flu")}
    angles = client.convert([30, 10, 5], format=euler, **axes).rotation
    print(
        "\nConvert: yaw, pitch and roll of 30, 10 and 5 deg, from an aircraft's axes to a robot's"
    )
    print("  {:.0f}, {:.0f} and {:.0f} deg".format(*angles))


def average(client):
    samples = Rotation.from_rotvec(
        rng.normal(0, 0.02, (100, 3)) + np.outer(np.arange(100) < 10, [1.5, 0, 0])
    )
    print("\nAverage: 100 noisy readings of one attitude, 10 of them wrong")
    for method in ("chordal", "median"):
        error = client.distance(client.average(samples, method=method).rotation, np.eye(3)).angle
        print(f"  {method:7}  {np.degrees(error):.2f} deg off")


def align(client):
    truth, (source, target) = Rotation.random(rng=rng), rng.uniform(-1, 1, (2, 1000, 3))
    target[:100] = truth.apply(source[:100]) + np.array([5, 0, 2]) + rng.normal(0, 0.002, (100, 3))
    fit = client.align(source, target, inlier_threshold=0.01)
    error = np.degrees(client.distance(fit.rotation, truth).angle)
    print("\nAlign: 1000 point pairs, 900 of them wrong")
    print(f"  {fit.inliers.sum()} inliers, {status(fit.status)}")
    print(
        f"  rotation off by {error:.3f} deg; its 95% bound is {np.degrees(fit.uncertainty):.3f} deg"
    )


def motion(times):
    return Rotation.from_rotvec(np.sin(np.outer(times, [0.9, 1.3, 2.2])))


def interpolate(client):
    times, at = np.arange(41) / 4, np.linspace(2, 8, 1000)
    print("\nInterpolate: a tumbling body, sampled at 4 Hz")
    for method in ("slerp", "cubic", "spline"):
        curve = client.interpolate(times, motion(times), at, method=method)
        error = np.degrees(client.distance(curve.rotation, motion(at)).angle.max())
        print(f"  {method:6}  at most {error:.3f} deg off")


def integrate(client):
    times = np.arange(2001) / 200
    rates = (motion(times - 1e-5).inv() * motion(times + 1e-5)).as_rotvec() / 2e-5
    with client.integrator(output="rotvec") as imu:
        for rows in np.array_split(np.arange(len(times)), 100):
            attitude = imu.send(times[rows], rates[rows]).rotation[-1]
    error = np.degrees(client.distance(attitude, motion(times[-1]), format="rotvec").angle[0])
    print(f"\nIntegrate: its gyro, streamed for 10 s at 200 Hz\n  ends {error:.4f} deg off")


def fuse(client):
    times, bias = np.arange(12_000) / 200, np.radians([3, -2, 4])
    truth, noise = motion(times), rng.normal(size=(3, len(times), 3))
    gyro = (motion(times - 1 / 200).inv() * truth).as_rotvec() * 200 + bias + 0.003 * noise[0]
    accel = motion(times - 1 / 400).inv().apply([0, 0, 9.81]) + 0.03 * noise[1]
    field = np.array([0, 20, -44]) + np.outer(abs(times - 40) < 5, [30, 0, 20])
    mag = truth.inv().apply(field) + 0.3 * noise[2]
    fit = client.fuse(times, gyro, accel, mag=mag, world="enu")
    errors = np.degrees(client.distance(fit.rotation, truth).angle)
    bounds = np.degrees(np.hypot(fit.tilt_uncertainty, fit.heading_uncertainty))
    print("\nFuse: its IMU, with 5 deg/s of gyro bias, and a magnet nearby from 35 to 45 s")
    for k in (200, 6000, 8000, 11_999):
        found = f"{errors[k]:3.1f} deg off, within a bound of {bounds[k]:4.1f} deg"
        print(f"  at {times[k]:2.0f} s  {found}, {status(fit.status[k])}")


def calibrate(client):
    mount, fast, slow = Rotation.random(rng=rng), np.arange(4000) / 200, np.arange(600) / 30
    noise = Rotation.from_rotvec(rng.normal(0, np.radians(0.2), (len(slow), 3)))
    fit = client.calibrate(fast, motion(fast), slow, motion(slow + 0.25) * mount * noise)
    error = np.degrees(client.distance(fit.rotation, mount).angle)
    print("\nCalibrate: a second, noisy sensor on that body, its clock 0.25 s behind")
    print(f"  offset {fit.time_offset:.4f} s, mount off by {error:.3f} deg, {status(fit.status)}")


def calibrate_pairs(client):
    def poses(count, length, angle):
        turns = Rotation.from_rotvec(rng.normal(0, angle, (count, 3)))
        return RigidTransform.from_components(rng.normal(0, length, (count, 3)), turns).as_matrix()

    hand, (mount, target) = poses(20, 0.3, 0.5), poses(2, 0.2, 1)
    camera = np.linalg.inv(target) @ hand @ mount @ poses(20, 0.001, 0.002)
    camera[:2] = camera[:2] @ poses(2, 0.1, 0.3)
    fit = client.calibrate_pairs(hand, camera)
    error, bound = np.linalg.norm(fit.translation - mount[:3, 3]), fit.translation_uncertainty
    print("\nCalibrate pairs: a camera on an arm, in 20 poses of which 2 are wrong")
    print(f"  {fit.inliers.sum()} inliers, {status(fit.status)}")
    print(f"  lever arm off by {1000 * error:.2f} mm; its 95% bound is {1000 * bound:.2f} mm")


def reconcile(client):
    truth, nodes = motion(np.arange(500) / 10), np.arange(500)
    closing = rng.choice(450, 300)
    edges = np.column_stack(
        [np.r_[nodes[:-1], closing], np.r_[nodes[1:], closing + rng.integers(2, 50, 300)]]
    )
    errors = rng.normal([0, 0, 0.002], 0.005, (len(edges), 3))
    errors[-100:] = rng.normal(0, 2, (100, 3))
    turns = truth[edges[:, 0]].inv() * truth[edges[:, 1]] * Rotation.from_rotvec(errors)
    chained = client.reconcile(edges[:499], turns[:499])
    fit = client.reconcile(edges, turns, trusted=np.arange(799) < 499, inlier_threshold=0.1)
    print("\nReconcile: 500 poses of odometry, and 300 loop closures of which 100 are wrong")
    for name, found in (("chained", chained), ("reconciled", fit)):
        error = np.degrees(client.distance(found.rotation, truth).angle.max())
        print(f"  {name:10}  at most {error:4.1f} deg off")
    print(f"  {np.sum(~fit.inliers)} edges rejected, certified optimal: {fit.certified}")


if __name__ == "__main__":
    # It would advise compiling ahead, which comes next.
    logging.getLogger("rotamend_server").setLevel(logging.ERROR)
    repair(rotamend_server.embedded())
    with server() as address, rotamend.Client(address) as client:
        for show in (
            project,
            convert,
            align,
            average,
            interpolate,
            integrate,
            fuse,
            calibrate,
            calibrate_pairs,
            reconcile,
        ):
            show(client)
