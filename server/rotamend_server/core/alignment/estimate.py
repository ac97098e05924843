"""Point set registration with known correspondences: the orthogonal Procrustes problem.

It minimises Σ w·‖target − (s·R·source + t)‖² by the method of Kabsch (1976) and Umeyama (1991).
Without s and t, that is Wahba's problem. RANSAC rejects outliers (Fischler and Bolles 1981).
"""

import numpy as np

from ...kernels.foundations import codes
from ..foundations.costs import Cost
from ..foundations.items import Codes, Flags
from . import consensus, hypotheses, least_squares, orientations
from .degeneracies import checked_fit
from .primary import align_with_primaries
from .problems import Alignment, Problems, Settings


def align(
    problems: Problems, settings: Settings, status: Codes, is_primary: Flags | None = None
) -> Alignment:
    """Solve the problems whose `status` is OK. `is_primary` marks rows of infinite weight."""
    if is_primary is not None:
        return align_with_primaries(problems, settings, status, is_primary)
    if settings.inlier_threshold:
        fit = consensus.align_robustly(problems, settings, status)
        if settings.model != "rotation":
            # A mistake spoils all pairs alike, so it leaves no clear consensus.
            has_failed = np.isin(fit.status, (codes.AMBIGUOUS, codes.NOT_CONVERGED))
            fit.misfits = has_failed if fit.misfits is None else fit.misfits | has_failed
    else:
        fit = checked_fit(problems, settings, status)
    if fit.misfits is not None and fit.misfits.any():
        hypotheses.diagnose(problems, settings, fit, np.flatnonzero(fit.misfits))
    return fit


def cost(count: int, rows: int, n: int, settings: Settings, has_orientations: bool) -> Cost:
    total = least_squares.cost(count, rows, n)
    if settings.inlier_threshold:
        total += consensus.cost(count, rows)
    return total + orientations.cost(count, rows) if has_orientations else total
