"""The start of a hand-eye fit: Shah's closed form, on all pairs and on RANSAC's subsets."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...algebra.formats import Format
from ...algebra.operations import apply, compose
from ...foundations.cancellation import checkpoint
from ...foundations.items import Array
from ...foundations.rotations import Rotations
from ...projection.closest import closest_rotation
from ..engine.loss import Loss, cost
from ..engine.problem import Parameters, Residuals
from ..tuning import TUNING
from .model import PosePairs, positions


def initial_estimate(pairs: PosePairs, subsets: int = TUNING.subsets) -> Parameters:
    """The same for the same pairs."""
    pairs = pairs.thinned(TUNING.start_pairs)
    return best_closed_form(pairs, subsets, TUNING.local_refits)[0]


def best_closed_form(pairs: PosePairs, subsets: int, refits: int) -> tuple[Parameters, Residuals]:
    """The best is fitted again, with the weights that it gives."""

    def best_of(candidates: list[Parameters]) -> tuple[Parameters, Residuals]:
        found = [(each, pairs.residuals(each)) for each in candidates]
        floors = TUNING.resolution * found[0][1].sizes
        return min(found, key=lambda each: cost(each[1], floors)) if found[1:] else found[0]

    candidates, size = list(_closed_forms(pairs, np.ones(len(pairs)))), TUNING.subset_size
    if subsets and len(pairs) > size:
        generator = np.random.default_rng(0)
        for _ in range(subsets):
            checkpoint()
            chosen = generator.choice(len(pairs), size, replace=False)
            candidates += _closed_forms(pairs.take(chosen), np.ones(size))
    best = best_of(candidates)
    for _ in range(refits):
        best = best_of(list(_closed_forms(pairs, Loss.of(best[1]).weights)))
    return best


def _shah(pairs: PosePairs, weights: Array) -> Parameters:
    """X and W that maximise Σ w·⟨A·X, W·B⟩, from the leading singular vectors of Σ w·A ⊗ B.

    Turning about one axis leaves three of them tied, so each is tried, with both signs, and
    improved by taking W and X in turn as the chordal mean that the other implies.
    """
    a, b = pairs.a.matrices.reshape(-1, 9), pairs.b.matrices.reshape(-1, 9)
    kronecker = ((a.T * weights) @ b).reshape(3, 3, 3, 3).transpose(0, 2, 1, 3).reshape(9, 9)
    leading = np.linalg.svd(kronecker)[2][:3]

    def closest(rows: Array) -> Array:
        return closest_rotation(rows.reshape(-1, 3, 3)).rotation.reshape(-1, 9)

    mounts = closest(np.vstack([leading, -leading]))
    for _ in range(2):
        mounts = closest(closest(mounts @ kronecker.T) @ kronecker)
    worlds = closest(mounts @ kronecker.T)
    best = np.sum((worlds @ kronecker) * mounts, axis=1).argmax()
    mount, world = (Rotations(each[best].reshape(1, 3, 3), 3) for each in (mounts, worlds))
    return Parameters(mount, world)


def _closed_forms(pairs: PosePairs, weights: Array) -> Iterator[Parameters]:
    """From the rotations. Where those fix a turn of the world poorly, the positions give more."""
    start = _shah(pairs, weights)
    if pairs.model == "rotation":
        yield start
        return
    shares, attitudes = weights / weights.sum(), pairs.a.matrices
    errors = replace(pairs, model="rotation").errors(start)[:, 0]
    noise = shares @ np.sum(errors**2, axis=1) + TUNING.resolution**2
    mean = np.tensordot(shares, attitudes, 1)
    excitation, axes = np.linalg.eigh(np.eye(3) - mean.T @ mean)
    axes_seen = axes[:, excitation > TUNING.least_excitation * noise]
    lever_jacobian = (attitudes - mean) @ axes_seen

    def with_translations(found: Parameters) -> Parameters:
        b, scale = apply(found.world, positions(pairs.b)), 1.0
        b_centred = b - shares @ b
        if pairs.model == "similarity":
            design = np.concatenate([b_centred[:, :, None], -lever_jacobian], axis=2)
            scale = float(_least_squares(design, a, shares)[0]) or 1.0
        lever = axes_seen @ _least_squares(lever_jacobian, scale * b_centred - a, shares)
        origin = shares @ (apply(pairs.a, lever[None]) - scale * b)
        return replace(found, lever=lever, origin=origin, scale=scale)

    def turned(turn: Rotations) -> Parameters:
        """With the world turned so, and the mount following it at A's mean attitude."""
        attitude = closest_rotation(mean[None]).rotation
        own = Rotations(attitude.swapaxes(1, 2) @ turn.matrices @ attitude, 3)
        return with_translations(Parameters(compose(own, start.mount), compose(turn, start.world)))

    a, b = (positions(each) - shares @ positions(each) for each in (pairs.a, pairs.b))
    b = apply(start.world, b)
    yield with_translations(start)
    if excitation[-1] < TUNING.weak_excitation * noise:
        yield turned(Rotations(closest_rotation(((a.T * shares) @ b)[None]).rotation, 3))
    if excitation[0] < TUNING.weak_excitation * noise and axes_seen.size:
        axis = mean @ axes[:, 0] / np.linalg.norm(mean @ axes[:, 0])
        along = np.outer(b @ axis, axis)
        parts = np.stack([b - along, np.cross(axis, b), along], axis=2)
        design = np.concatenate([parts, -lever_jacobian], axis=2)
        cosine, sine = _least_squares(design, a, shares)[:2]
        yield turned(Format("rotvec").read(np.arctan2(sine, cosine) * axis[None]))


def _least_squares(design: Array, wanted: Array, shares: Array) -> Array:
    """Weighted, and for columns of any sizes."""
    roots = np.sqrt(shares)[:, None]
    columns = (design * roots[:, :, None]).reshape(wanted.size, design.shape[2])
    sizes = np.linalg.norm(columns, axis=0)
    sizes[sizes == 0] = 1
    solution = np.linalg.lstsq(columns / sizes, (wanted * roots).ravel(), rcond=1e-9)[0]
    return np.asarray(solution / sizes)
