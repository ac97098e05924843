"""The pictures behind --plot. Importing this loads Matplotlib."""

import io
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from rotamend import Fusion, MagCalibration, Reconciliation, Smoothing, Status

from ..files.graphs.edges import Edges
from ..files.output import save
from ..files.recording import Recording
from ..files.tables.table import Array
from ..files.values.stamps import Stamps

# Exact zeros are drawn here, as a logarithmic axis has no place for them.
_FLOOR = 1e-17
# In degrees. The same for an edge on no cycle, whose residual is only rounding.
_EXACT = 1e-4
_DOTS: dict[str, Any] = {"marker": ".", "linestyle": "", "markersize": 3, "rasterized": True}
# Glitches this many times the usual error would flatten all else on a linear axis.
_LOG_BEYOND = 20


def _figure(mosaic: str, title: str, height: float = 5) -> tuple[Figure, dict[str, Any]]:
    figure = Figure(figsize=(10, height), layout="constrained")
    figure.suptitle(title, parse_math=False)
    panels = figure.subplot_mosaic(mosaic)
    for panel in panels.values():
        panel.grid(alpha=0.3)
    return figure, panels


def _save(figure: Figure, path: str) -> None:
    image = io.BytesIO()
    figure.savefig(image, format=path[-3:].lower(), dpi=110)
    save(path, [image.getvalue()])


def _along(recording: Recording) -> tuple[NDArray[Any], str]:
    if recording.stamps is None or not recording.has_times:
        return recording.lines, "line"
    return (recording.stamps - recording.stamps.min()) / 1e9, "time (s)"


def inspection(
    path: str,
    recording: Recording,
    drift: Array,
    turns: Array,
    tolerance: float,
    rows: dict[str, NDArray[Any]],
) -> None:
    figure, panels = _figure("d;t", Path(recording.name).name, 6)
    lines = recording.lines
    panels["d"].semilogy(lines, np.maximum(drift, _FLOOR), **_DOTS)
    panels["d"].axhline(max(tolerance, _FLOOR), color="gray", linestyle="--", label="tolerance")
    panels["d"].set(ylabel="drift")
    panels["d"].legend()
    panels["t"].plot(lines, np.degrees(turns), linewidth=0.8, label="turn")
    for kind, found in rows.items():
        if kind != "drift" and len(found):
            panels["t"].plot(
                lines[found],
                np.nan_to_num(np.degrees(turns[found])),
                "x",
                label=kind.replace("_", " "),
            )
    panels["t"].set(xlabel="line", ylabel="turn from the row before (°)")
    panels["t"].legend()
    _save(figure, path)


def repair(path: str, recording: Recording, before: Array, after: Array) -> None:
    figure, panels = _figure("d", Path(recording.name).name, 4)
    x, label = _along(recording)
    for name, drift in (("before", before), ("after", after)):
        panels["d"].semilogy(x, np.maximum(drift, _FLOOR), label=name, **_DOTS)
    panels["d"].set(xlabel=label, ylabel="drift (zero is drawn at 1e-17)")
    panels["d"].legend(markerscale=3)
    _save(figure, path)


def alignment(
    path: str,
    estimate: Recording,
    reference: str,
    moved: Array,
    target: Array,
    errors: Array,
    angles: Array | None,
) -> None:
    title = f"{Path(estimate.name).name} aligned to {Path(reference).name}"
    figure, panels = _figure("mp" if angles is None else "mp;mr", title)
    across, up = np.sort(np.argsort(np.ptp(target, axis=0))[-2:])
    style = _DOTS if estimate.rotations is None and estimate.stamps is None else {"linewidth": 1}
    panels["m"].plot(target[:, across], target[:, up], color="gray", label="reference", **style)
    panels["m"].plot(moved[:, across], moved[:, up], label="estimate, aligned", **style)
    panels["m"].set(xlabel="xyz"[across], ylabel="xyz"[up])
    panels["m"].set_aspect("equal", "datalim")
    panels["m"].legend()
    x, label = _along(estimate)
    for key, values, name in (("p", errors, "position error"), ("r", angles, "rotation error (°)")):
        if values is not None:
            panels[key].plot(x, values, **style)
            panels[key].set(xlabel=label, ylabel=name, ylim=(0, None))
    _save(figure, path)


def resampling(path: str, times: Stamps, samples: Array, queries: Stamps, curve: Array) -> None:
    figure, panels = _figure("q", "Samples (dots) and the resampled curve", 4)
    flips = np.sum(samples[1:] * samples[:-1], axis=1) < 0
    samples = samples * np.cumprod(np.concatenate([[1], np.where(flips, -1, 1)]))[:, None]
    order = np.argsort(queries)
    for k, axis in enumerate("xyzw"):
        panels["q"].plot(
            (queries[order] - times[0]) / 1e9,
            curve[order, k],
            f"C{k}",
            linewidth=1,
            label=f"q{axis}",
        )
        panels["q"].plot((times - times[0]) / 1e9, samples[:, k], color=f"C{k}", **_DOTS)
    panels["q"].set(xlabel="time (s)", ylabel="quaternion")
    panels["q"].legend(ncols=4)
    _save(figure, path)


def _shade(panel: Any, x: NDArray[Any], statuses: NDArray[np.uint8]) -> None:
    for k, status in enumerate(np.unique(statuses[statuses != Status.OK])):
        edges = np.flatnonzero(np.diff(statuses == status, prepend=False, append=False))
        spans = [(x[a], x[min(b, len(x) - 1)] - x[a]) for a, b in edges.reshape(-1, 2)]
        style = {"color": f"C{k + 2}", "alpha": 0.25, "label": Status(status).name}
        panel.broken_barh(spans, (0, 1), transform=panel.get_xaxis_transform(), **style)


def smoothing(
    path: str, recording: Recording, samples: Array, found: Smoothing, has_symmetry: bool
) -> None:
    figure, panels = _figure("q;e;w", Path(recording.name).name, 8)
    x, label = _along(recording)
    cosines = np.sum(samples * found.rotation, axis=1)
    samples = samples * np.where(cosines < 0, -1, 1)[:, None]
    for k, axis in enumerate("xyzw"):
        panels["q"].plot(x, samples[:, k], color=f"C{k}", alpha=0.3, **_DOTS)
        panels["q"].plot(x, found.rotation[:, k], f"C{k}", linewidth=1, label=f"q{axis}")
    panels["q"].set(ylabel="samples (dots) and result")
    off = np.maximum(np.degrees(2 * np.arccos(np.minimum(np.abs(cosines), 1))), _EXACT)
    bound = np.maximum(np.degrees(found.uncertainty), _EXACT)
    is_flipped = found.inliers & (off > 2 * bound) & has_symmetry
    for rows, name, color in (
        (found.inliers & ~is_flipped, "kept", "C0"),
        (is_flipped, "kept as a look-alike", "C1"),
        (~found.inliers, "dropped", "C3"),
    ):
        if rows.any():
            panels["e"].semilogy(x[rows], off[rows], color=color, label=name, **_DOTS)
    panels["e"].plot(x, bound, "k", linewidth=0.8, label="95% bound")
    panels["e"].set(ylabel="angle from the result (°)")
    _shade(panels["e"], x, found.status)
    rates = np.degrees(found.angular_velocity)
    panels["w"].plot(x, rates, linewidth=0.9, label=["x", "y", "z"], rasterized=True)
    panels["w"].set(xlabel=label, ylabel="angular velocity (°/s)")
    for panel in panels.values():
        panel.legend(loc="upper left", bbox_to_anchor=(1, 1))
    _save(figure, path)


def fusion(path: str, recording: Recording, angles: Array, found: Fusion) -> None:
    """`angles` are yaw, pitch and roll in degrees."""
    figure, panels = _figure("a;u;b", Path(recording.name).name, 8)
    x, label = _along(recording)
    # A line across the whole panel would hide what it wraps.
    angles = np.where(np.abs(np.diff(angles, axis=0, prepend=angles[:1])) > 180, np.nan, angles)
    bounds = np.degrees(np.column_stack([found.tilt_uncertainty, found.heading_uncertainty]))
    for key, values, names, unit in (
        ("a", angles, ["yaw", "pitch", "roll"], "angle (°)"),
        ("u", bounds, ["tilt", "heading"], "95% bound (°)"),
        ("b", np.degrees(found.bias), ["x", "y", "z"], "gyro bias (°/s)"),
    ):
        panels[key].plot(x, values, linewidth=0.9, label=names, rasterized=True)
        panels[key].set(ylabel=unit)
    _shade(panels["u"], x, found.status)
    panels["u"].set_yscale("log")
    panels["b"].set(xlabel=label)
    for panel in panels.values():
        panel.legend(loc="upper left", bbox_to_anchor=(1, 1))
    _save(figure, path)


def calibration(path: str, times: Stamps | None, panels: dict[str, tuple[Array, float]]) -> None:
    """Each panel has a label, its residuals and their RMS. Without `times`, they go by number."""
    keys = "rp"[: len(panels)]
    figure, axes = _figure(";".join(keys), "Residuals of the calibration", 1 + 3 * len(panels))
    for key, (label, (values, rms)) in zip(keys, panels.items(), strict=True):
        x = np.arange(1, len(values) + 1) if times is None else (times - times[:1]) / 1e9
        axes[key].plot(
            x, values, label="residual", **_DOTS | {"markersize": 3 + 4 * (times is None)}
        )
        axes[key].axhline(
            rms, color="gray", linestyle="--", label=f"rms without glitches: {rms:.3g}"
        )
        if values.max(initial=0) > _LOG_BEYOND * rms > 0:
            axes[key].set_yscale("log")
        axes[key].set(xlabel="pair" if times is None else "time (s)", ylabel=label)
        axes[key].legend()
    _save(figure, path)


def mag_calibration(path: str, recording: Recording, found: MagCalibration) -> None:
    figure, panels = _figure("abc;sss", f"The magnetometer in {Path(recording.name).name}", 7)
    (x, label), raw = _along(recording), recording.require("magnetic_fields")
    fields = (raw - found.offset) @ found.matrix.T
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 200))
    for key, (i, j) in zip("abc", ((0, 1), (0, 2), (1, 2)), strict=True):
        panels[key].plot(*fields[:, [i, j]].T / found.field_strength, **_DOTS)
        panels[key].plot(circle.real, circle.imag, color="gray", linestyle="--")
        panels[key].set(
            xlabel=f"corrected {'xyz'[i]}, over the field strength", ylabel="xyz"[j], aspect="equal"
        )
    for values, name, color in ((raw, "raw", "C1"), (fields, "corrected", "C0")):
        panels["s"].plot(x, np.linalg.norm(values, axis=1), label=name, color=color, **_DOTS)
    panels["s"].set(xlabel=label, ylabel="field strength")
    panels["s"].legend(markerscale=3)
    _save(figure, path)


def reconciliation(path: str, edges: Edges, found: Reconciliation, threshold: float | None) -> None:
    """`threshold` is in degrees."""
    figure, panels = _figure("rm", f"Residuals of the edges in {Path(edges.name).name}")
    degrees, ends = np.degrees(found.residual), np.searchsorted(found.nodes, edges.ends)
    for rows, label, color in ((found.inliers, "kept", "C0"), (~found.inliers, "left out", "C3")):
        if rows.any():
            style = _DOTS | {"color": color, "label": label}
            panels["r"].semilogy(edges.lines[rows], np.maximum(degrees[rows], _EXACT), **style)
            panels["m"].plot(*np.sort(ends[rows]).T, **style)
    if threshold:
        panels["r"].axhline(threshold, color="gray", linestyle="--", label="threshold")
    if len(doubted := np.flatnonzero(found.status != Status.OK)):
        panels["m"].plot(
            doubted, doubted, "|", color="C1", label="node that is not OK", rasterized=True
        )
    panels["r"].set(xlabel="line", ylabel="residual (°)")
    panels["m"].set(xlabel="lower node, by rank", ylabel="higher node, by rank")
    for panel in panels.values():
        panel.legend(loc="lower right", markerscale=2)
    _save(figure, path)
