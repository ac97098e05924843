"""An alignment from start to end, by the method that its settings call for."""

from ..foundations.costs import Cost
from ..foundations.items import Codes, Flags
from . import consensus, least_squares, orientations
from .primary import align_with_primaries
from .problems import Alignment, Problems, Settings
from .review import reviewed_fit


def align(
    problems: Problems, settings: Settings, status: Codes, is_primary: Flags | None = None
) -> Alignment:
    """Solve the problems whose `status` is OK. `is_primary` marks rows of infinite weight."""
    if is_primary is not None:
        return align_with_primaries(problems, settings, status, is_primary)
    if settings.inlier_threshold:
        return consensus.align_robustly(problems, settings, status)
    return reviewed_fit(problems, settings, status)


def cost(count: int, rows: int, n: int, settings: Settings, has_orientations: bool) -> Cost:
    total = least_squares.cost(count, rows, n)
    if settings.inlier_threshold:
        total += consensus.cost(count, rows)
    return total + orientations.cost(count, rows) if has_orientations else total
