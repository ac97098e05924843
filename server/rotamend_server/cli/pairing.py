"""Which rows of two trajectories `align` compares."""

from dataclasses import replace

import numpy as np

import rotamend
from rotamend import Status

from ..files.errors import FileError
from ..files.poses import in_space
from ..files.recording import Recording
from ..files.values import stamps
from . import loading

# The rows of the estimate that have a partner, the reference's partners, and how they were found.
Pairs = tuple[Recording, Recording, str]


def by_row(estimate: Recording, reference: Recording) -> Pairs:
    ours, theirs = len(estimate.numbering), len(reference.numbering)
    if ours != theirs:
        cause = f"has {ours} rows and {reference.name} has {theirs}, so they cannot pair by row"
        raise FileError(estimate.name, f"{cause}; --times gives stamps to a file without them")
    _, left, right = np.intersect1d(estimate.rows, reference.rows, return_indices=True)
    if not len(left):
        raise FileError(estimate.name, f"no row pairs with {reference.name} by row")
    return estimate.take(left), reference.take(right), "by row"


def by_nearest_stamp(estimate: Recording, reference: Recording, max_diff: float) -> Pairs:
    for each in (estimate, reference):
        each.refuse_restarts()
    left, right = stamps.nearest_pairs(estimate.times(), reference.times(), max_diff)
    how = f"by nearest stamp within {max_diff:g} s"
    if not len(left):
        raise no_pairs(estimate, reference, f"{how} (see --interpolate)")
    return estimate.take(left), reference.take(right), how


def by_interpolation(client: rotamend.Client, estimate: Recording, reference: Recording) -> Pairs:
    """At the estimate's stamps, except beyond the reference and in its gaps."""
    estimate.refuse_restarts()
    reference, how = reference.in_time_order(), "with the reference interpolated"
    times, has_turns = reference.times(), reference.rotations is not None
    places = reference.require("positions")
    found = client.interpolate(
        times,
        loading.quaternions(client, reference) if has_turns else np.eye(4)[[3] * len(times)],
        estimate.times(),
        positions=in_space(places),
        time_unit="ns",
        outside="clamp",
        max_gap=stamps.longest_usual_step(times) or None,
        format="quat_xyzw",
    )
    kept = np.flatnonzero(~np.isin(found.status, (Status.EXTRAPOLATED, Status.GAP)))
    if not len(kept):
        raise no_pairs(estimate, reference, how)
    assert found.position is not None
    partners = replace(
        reference.take(np.searchsorted(times, estimate.times()[kept])),
        format="quat_xyzw",
        positions=found.position[kept, : places.shape[1]],
        rotations=found.rotation[kept] if has_turns else None,
    )
    return estimate.take(kept), partners, how


def no_pairs(estimate: Recording, reference: Recording, how: str) -> FileError:
    spans = ", and ".join(f"{each.name} spans {each.span()}" for each in (estimate, reference))
    return FileError(estimate.name, f"no row pairs with {reference.name} {how}; {spans}")
