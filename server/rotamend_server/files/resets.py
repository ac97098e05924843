"""The steps that PX4's estimator makes when it resets itself, which are not motion."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import poses
from .errors import FileError
from .hints import Hints, Needs
from .recording import Recording
from .tables.headings import Name
from .tables.table import Array, Table

# From PX4's reference of uORB messages: each counter, and the fields that hold its last step.
_TURN = "quat_reset_counter", [f"delta_q_reset[{k}]" for k in (1, 2, 3, 0)]
_SHIFTS = {
    "xy_reset_counter": {"delta_xy[0]": 0, "delta_xy[1]": 1},
    "z_reset_counter": {"delta_z": 2},
}
_COUNTER_RANGE = 256

# Gives the values of these fields as columns, if there are all of them.
Fields = Callable[[list[str]], Array | None]


class Resets(NamedTuple):
    """The first row after each reset, and the poses as they would have gone on without."""

    rows: NDArray[np.intp]
    positions: Array | None
    rotations: Array | None
    are_all_known: bool = True


def _steps(fields: Fields, counter: str, deltas: list[str]) -> list[tuple[int, Array]]:
    """Each row in which the counter changes, with its deltas."""
    if (values := fields([counter, *deltas])) is None:
        return []
    known = np.flatnonzero(np.isfinite(values).all(axis=1))
    return [(row, values[row, 1:]) for row in known[1:][np.diff(values[known, 0]) != 0].tolist()]


def _without_turns(xyzw: Array, steps: list[tuple[int, Array]]) -> Array:
    """Each step turns the world, so the last is undone first."""
    xyzw, origin = xyzw.copy(), np.zeros((1, 3))
    for row, turn in reversed(steps):
        if turn.any():
            back = poses.inverted(poses.Poses(origin, turn[None] / np.linalg.norm(turn)))
            xyzw[row:] = poses.chained(back, poses.Poses(origin, xyzw[row:])).rotations
    return xyzw


def _without_shifts(positions: Array, steps: list[tuple[int, Array]], axes: list[int]) -> Array:
    positions = positions.copy()
    for row, shift in steps:
        positions[row:, axes] -= shift
    return positions


def among(fields: Fields, positions: Array | None, xyzw: Array | None) -> Resets | None:
    found = []
    if xyzw is not None and xyzw.shape[1:] == (4,) and (steps := _steps(fields, *_TURN)):
        xyzw = _without_turns(xyzw, steps)
        found += steps
    if positions is not None and positions.shape[1] == 3:
        for counter, deltas in _SHIFTS.items():
            if steps := _steps(fields, counter, list(deltas)):
                positions = _without_shifts(positions, steps, list(deltas.values()))
                found += steps
    if not found:
        return None
    counters = (fields([name]) for name in (_TURN[0], *_SHIFTS))
    is_twice = any((np.diff(c[:, 0]) % _COUNTER_RANGE > 1).any() for c in counters if c is not None)
    return Resets(np.unique([row for row, _ in found]), positions, xyzw, not is_twice)


def in_table(
    table: Table, names: list[Name], positions: Array | None, rotations: Array | None
) -> Resets | None:
    columns = {name.label.lower(): k for k, name in enumerate(names) if k in table.numeric}

    def fields(wanted: list[str]) -> Array | None:
        return table.read([columns[k] for k in wanted])[0] if set(wanted) <= set(columns) else None

    return among(fields, positions, rotations)


def applied(recording: Recording, found: Resets | None, hints: Hints, needs: Needs) -> Recording:
    if found is None:
        return recording
    recording = replace(recording, reset_lines=recording.numbering[found.rows])
    if hints.resets != "remove":
        return recording
    if needs.as_stored:
        raise FileError(
            recording.name, "keeps its resets in a repair; `rotamend convert` removes them"
        )
    recording.reading["resets"] = "removed"
    if not found.are_all_known:
        doubt = "of several resets between two rows only the last is known, so a jump may remain"
        recording.notes.append(f"warning: {doubt}")
    return replace(recording, positions=found.positions, rotations=found.rotations)
