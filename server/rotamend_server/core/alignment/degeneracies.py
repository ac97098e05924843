"""An alignment, checked for two degenerate cases: mirror images, and points that repeat."""

from dataclasses import replace

import numpy as np

from ...kernels.foundations import codes
from ..algebra.operations import distance
from ..foundations.groups import without_repeats
from ..foundations.items import Codes, Integers, all_ok, code_where
from ..foundations.rotations import Rotations
from . import least_squares, orientations
from .intermediates import Intermediates
from .problems import Alignment, Problems, Settings


def checked_fit(problems: Problems, settings: Settings, status: Codes) -> Alignment:
    fit, saved = _fit(problems, settings, status)
    if saved.degenerate:
        _count_repeats_once(problems, settings, fit, np.flatnonzero(saved.repeats))
        fit.misfits = saved.misfits > 0
    return fit


def _fit(problems: Problems, settings: Settings, status: Codes) -> tuple[Alignment, Intermediates]:
    has_orientations = problems.orientations is not None
    fit, saved = least_squares.solve(problems, settings, status, keep_all=has_orientations)
    if saved.degenerate:
        _bound_mirrors(problems, settings, fit, np.flatnonzero(fit.status == codes.REFLECTED))
    if has_orientations:
        orientations.join(problems, settings, fit, saved)
    return fit, saved


def _bound_mirrors(
    problems: Problems, settings: Settings, fit: Alignment, chosen: Integers
) -> None:
    """A mirror image's residuals are mostly the mirror, so the mirrored fit gives the noise."""
    if not len(chosen):
        return
    some, settings = problems.take(chosen), replace(settings, covariance=False)
    some.source[:, 0] *= -1
    mirrored, saved = least_squares.solve(some, settings, all_ok(len(chosen)), keep_all=True)
    _, middle, last = saved.singular.T
    # The same noise acts on a flatter cost.
    bound = np.minimum(mirrored.uncertainty * np.sqrt((middle + last) / (middle - last)), np.pi)
    fit.uncertainty[chosen] = bound
    fit.status[chosen] = code_where(bound > settings.limit, codes.AMBIGUOUS, codes.REFLECTED)


def _count_repeats_once(
    problems: Problems, settings: Settings, fit: Alignment, chosen: Integers
) -> None:
    """The bound is that of the fit without repeats, plus the angle between the two fits."""
    if not len(chosen):
        return
    some, n = problems.take(chosen), problems.source.shape[1]
    turns = [] if some.orientations is None else [some.orientations.reshape(len(some.source), -1)]
    rows = np.hstack([some.source, some.target, *turns])
    weights = without_repeats(rows, some.all_weights, some.offsets)
    changed = np.logical_or.reduceat(weights != some.all_weights, some.offsets[:-1])
    if not changed.any():
        return
    some, chosen = some.weighted(weights).take(np.flatnonzero(changed)), chosen[changed]
    once, _ = _fit(some, replace(settings, covariance=False), all_ok(len(chosen)))
    apart = distance(Rotations(once.rotation, n), Rotations(fit.rotation[chosen], n))
    fit.uncertainty[chosen] = bound = np.minimum(once.uncertainty + apart, np.pi)
    passes = (bound > settings.limit) & (once.uncertainty <= settings.limit)
    fit.status[chosen] = code_where(passes, codes.AMBIGUOUS, once.status)
    if fit.body_turned is not None and once.body_turned is not None:
        fit.body_turned[chosen] = once.body_turned
