"""Judges every estimator's statuses and bounds on real data, and rewrites the table in the docs."""

import numpy as np
from scipy.spatial.transform import Rotation

import rotamend_server
from rotamend import Status
from tests import graphs, hand_eye, imu_trials, recordings
from tests.imu_trials import HEADING, TILT, Judged, mean_rms
from tests.recordings import Outcomes, Poses, half_overlapping
from tests.support import DATA, data

from . import field, mistakes, tracks
from .harness import publish, table

CALIBRATION_SECONDS = 2, 5, 10, 20
GYRO_SECONDS = 5
GRAPH_SEEDS = 3


def alignments(client):
    for name in recordings.TRAJECTORIES:
        yield "`align`", name, recordings.aligned_windows(client, name)
    rejecting = recordings.aligned_windows(client, "KITTI 00", inlier_threshold=0.5)
    yield "`align`, `inlier_threshold` 0.5 m", "KITTI 00", rejecting
    kitti, *others = (
        recordings.aligned_windows(client, name, True) for name in recordings.TRAJECTORIES
    )
    yield "`align`, orientations", "KITTI 00", kitti
    yield "`align`, orientations", "the other four", Outcomes.joined(others)


def averages(client):
    edges, reference = (
        np.loadtxt(data(f"graphs/lu_sphinx_{name}.csv"), delimiter=",", skiprows=1)
        for name in ("edges", "reference")
    )
    (i, j), relative = edges[:, :2].T.astype(int), Rotation.from_quat(edges[:, 2:])
    truth = Rotation.from_quat(reference[:, 1:])
    votes = Rotation.concatenate([truth[i] * relative, truth[j] * relative.inv()])
    groups = [votes[np.concatenate([j, i]) == camera] for camera in range(len(truth))]
    for method in ("chordal", "geodesic", "median"):
        yield (
            f"`average`, {method}",
            "LU Sphinx",
            Outcomes.of(client.average(groups, method=method), truth),
        )

    parts = []
    for name in recordings.HAND_EYE:
        estimate, reference = recordings.trajectory(name)
        worlds = reference.turns * estimate.turns.inv()
        groups = [worlds[rows] for rows in half_overlapping(len(worlds), recordings.WINDOW_SIZES)]
        parts.append(Outcomes.of(client.average(groups), worlds.mean()))
    yield "`average`, chordal", "robot arm, PrimeSense", Outcomes.joined(parts)


def calibrations(client):
    def windows(a, b, mount, lengths):
        for seconds in lengths:
            for start in np.arange(b.times[0], b.times[-1] - seconds, seconds / 2):
                ours, theirs = (
                    a.between(start - 1, start + seconds + 1),
                    b.between(start, start + seconds),
                )
                if min(len(ours.times), len(theirs.times)) > 10:
                    fit = client.calibrate(
                        ours.times, ours.turns, theirs.times, theirs.turns, max_offset=0.2
                    )
                    yield Outcomes.of(fit, mount)

    for name in recordings.HAND_EYE:
        hand, eye, fit = recordings.hand_and_eye(name)
        mount = Rotation.from_quat(fit["X"][3:])
        yield "`calibrate`", name, Outcomes.joined(windows(hand, eye, mount, CALIBRATION_SECONDS))
    parts = []
    for times, rates, known, truth in gyro_trials():
        seen = Poses(times, rates, Rotation.from_matrix(client.integrate(times, rates).rotation))
        reference = Poses(times[known], rates[known], truth)[::10]
        parts += list(windows(seen, reference, Rotation.identity(), [GYRO_SECONDS]))[::4]
    yield "`calibrate`, integrated gyro", "BROAD, TUM-VI", Outcomes.joined(parts)


def gyro_trials():
    """Times, rates, which samples have a reference, and that reference. The bias is small."""
    paths = [*sorted(DATA.glob("attitude/broad_*.npz")), *sorted(DATA.glob("attitude/tumvi_*.npz"))]
    for trial in map(np.load, paths):
        known = np.isfinite(trial["ref_wxyz"]).all(axis=1) & trial["movement"]
        truth = Rotation.from_quat(trial["ref_wxyz"][known], scalar_first=True)
        yield trial["t"], trial["gyr"].astype(float), known, truth


def integrations(client):
    parts = []
    for times, rates, known, truth in gyro_trials():
        found = client.integrate(times, rates)
        marks = np.unique(
            np.searchsorted(times[known], np.arange(0, times[known][-1], GYRO_SECONDS))
        )
        rows = np.flatnonzero(known)[marks]
        ours, theirs = Rotation.from_matrix(found.rotation[rows]), truth[marks]
        errors = ((ours[:-1].inv() * ours[1:]) * (theirs[1:].inv() * theirs[:-1])).magnitude()
        ok = (np.diff(found.segment[rows]) == 0) & (found.status[rows[1:]] == Status.OK)
        brief = np.diff(times[rows]) < 1.1 * GYRO_SECONDS
        parts.append(Outcomes(np.degrees(errors[brief]), np.full(brief.sum(), np.nan), ok[brief]))
    yield f"`integrate`, over {GYRO_SECONDS} s", "BROAD, TUM-VI", Outcomes.joined(parts)


def fusion_rows(client):
    """The cars are also fused as if nobody had said what they are."""
    cases = [(name, title, {}) for name, (title, _, _) in imu_trials.SETS.items()]
    for name, title, options in [*cases, ("kitti", "KITTI, as `free`", {"motion": "free"})]:
        chosen = imu_trials.trials(name)
        for smooth in (False, True):
            parts = [each.judged(client, smooth=smooth, **options) for each in chosen]
            found, rms = Judged.joined(parts), mean_rms(each.errors for each in parts)
            ok, cells = found.status == Status.OK, []
            for kind in (TILT, HEADING):
                width = np.median(found.bounds[kind]) / rms[kind]
                cells += [f"{found.held[kind]:.0%}", f"{width:.1f}×"]
            worst = f"{found.errors[TILT, ok].max():.1f}°" if ok.any() else "none"
            yield [title, "smoothed" if smooth else "causal", f"{ok.mean():.0%}", worst, *cells]


def pair_rows(client):
    for name in hand_eye.SETS:
        clean, whole = (
            hand_eye.held_out_errors(client, name),
            client.calibrate_pairs(*hand_eye.pairs(name)),
        )
        ratios = (
            clean / hand_eye.best_of_opencv(name),
            hand_eye.corrupted_errors(client, name) / clean,
        )
        first, second = hand_eye.halves(client, name)
        apart = np.linalg.norm(first.translation - second.translation)
        yield [
            f"`{name}`",
            len(whole.inliers),
            *(f"{turn:.2f}×, {move:.2f}×" for turn, move in ratios),
            f"`{Status(whole.status).name}`, {millimetres(whole.translation_uncertainty)}",
            millimetres(apart),
            ", ".join(millimetres(each.translation_uncertainty) for each in (first, second)),
        ]


def stream_rows(client):
    """Windows of the timed recordings, against the published fit to all of each."""
    for name in recordings.HAND_EYE:
        hand, eye, known = recordings.hand_and_eye(name)
        ours, mount, outcomes = (
            (hand.times, hand_eye.as_poses(hand)),
            Rotation.from_quat(known["X"][3:]),
            [],
        )
        for seconds in (5, 10, 20):
            for start in np.arange(eye.times[0], eye.times[-1] - seconds, seconds / 2):
                part = eye.between(start, start + seconds)
                theirs = part.times, hand_eye.as_poses(part)
                fit = client.calibrate(*ours, *theirs, model="rigid", max_offset=0.2, format="pose")
                errors = (
                    (Rotation.from_matrix(fit.rotation[:3, :3]) * mount.inv()).magnitude(),
                    np.linalg.norm(fit.translation - known["X"][:3]),
                    abs(fit.time_offset - known["time_offset_s"]),
                )
                bounds = fit.uncertainty, fit.translation_uncertainty, fit.time_offset_uncertainty
                outcomes.append([fit.status == Status.OK, *np.less_equal(errors, bounds)])
        ok, *held = np.transpose(outcomes)
        yield [name, share(ok), *(f"{each[ok].mean():.0%}" for each in held)]


def millimetres(length):
    return f"{1000 * length:.3g} mm" if np.isfinite(length) else "unknown"


def share(flags):
    return f"{flags.mean():.0%} of {len(flags):,}" if len(flags) else "none"


def row(estimator, source, found):
    has_bound = not np.isnan(found.bounds).any()
    held = [share(found.held()), share(found.held(over=2))] if has_bound else ["no bound", ""]
    return [estimator, source, share(found.badly_wrong), share(found.needlessly_flagged), *held]


def spoilt_graph_cell(client, name, share, trusts):
    """The worst of the seeds, in each figure."""
    found = [graphs.trial(client, name, share, seed, trusts) for seed in range(GRAPH_SEEDS)]
    mean, flagged, worst = np.max(
        [(e.mean(), 1 - ok.mean(), e[ok].max()) for e, ok in found], axis=0
    )
    return f"{mean:.2f}°, {flagged:.0%}, {worst:.0f}°"


def graph_rows(client):
    for name in [*graphs.TRAJECTORIES, "lu_sphinx"]:
        trials = (0.4, True), (0.1, False), (0.3, False)
        cells = (spoilt_graph_cell(client, name, *each) for each in trials)
        yield [f"`{name}`", f"{graphs.THRESHOLDS[name]}°", *cells]


def view_graph_rows(client):
    found = graphs.public("lu_sphinx").reconciled(client, 5)
    errors = graphs.errors(found.rotation, graphs.sphinx_reference())
    against = f"{errors.mean():.3f}° from its reference on average, and {errors.max():.1f}° at most"
    yield ["`lu_sphinx`", share(found.inliers), share(found.status == Status.OK), against]
    edges = graphs.public("madrid")
    found, half = edges.reconciled(client, 5), edges[~graphs.held_out(edges)].reconciled(client, 5)
    errors, is_ok = graphs.errors(half.rotation, found.rotation), half.status == Status.OK
    against = f"from half its edges, `OK` nodes move by {errors[is_ok].max():.0f}° at most"
    against += f", and the others by up to {errors[~is_ok].max():.0f}°"
    yield ["`madrid`", share(found.inliers), share(found.status == Status.OK), against]


def main():
    if not DATA.is_dir():
        raise SystemExit(f"the public data is not in {DATA}; see ROTAMEND_TEST_DATA")
    client = rotamend_server.embedded()
    trials = alignments, averages, calibrations, integrations
    heads = [
        "Estimator",
        "Data",
        "Wrong, of `OK`",
        "Flagged, of good",
        "Bound holds",
        "Holds, over 2°",
    ]
    fusion_heads = ["Data", "Mode", "`OK`", "Worst `OK` tilt"]
    fusion_heads += ["Tilt bound holds", "Its width", "Heading bound holds", "Its width"]
    pair_heads = ["Set", "Pairs", "Error over OpenCV's best", "With 10% corrupted, over clean"]
    pair_heads += ["Status and lever arm's bound", "Halves apart", "Their bounds"]
    stream_heads = [
        "Data",
        "`OK`",
        "Of those, the mount's bound holds",
        "The lever arm's",
        "The offset's",
    ]
    graph_heads = ["Graph", "Threshold", "40% wrong, odometry trusted"]
    graph_heads += ["10% wrong, nothing trusted", "30% wrong, nothing trusted"]
    publish(
        "trust.md",
        graphs=table(graph_heads, graph_rows(client)),
        views=table(["Graph", "Edges kept", "Nodes `OK`", "Error"], view_graph_rows(client)),
        trust=table(heads, [row(*each) for trial in trials for each in trial(client)]),
        pairs=table(pair_heads, pair_rows(client)),
        streams=table(stream_heads, stream_rows(client)),
        fusion=table(fusion_heads, fusion_rows(client)),
        **field.tables(client),
        **mistakes.tables(client),
        **tracks.tables(client),
    )


if __name__ == "__main__":
    main()
