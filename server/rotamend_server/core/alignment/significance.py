"""Whether the best set of a search is a consensus: beyond chance, and ahead of its rivals."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...kernels.alignment.tuning import ALIGNMENT
from ...kernels.foundations import codes
from ..foundations.cancellation import checkpoint
from ..foundations.groups import distinct_rows, group_counts
from ..foundations.items import Array, Codes, Flags, Integers, code_where
from .pairs import Pairs, Transforms
from .ransac import Search, uniform


def verdicts(search: Search, fits: Transforms) -> Codes:
    """`fits` are those of the best sets. Only a set that is no majority needs a close look."""
    pairs, sizes, seconds = search.pairs, search.sizes, np.zeros_like(search.sizes)
    for rival in search.rivals:
        seconds = np.maximum(seconds, group_counts(rival & ~search.best, pairs.offsets))
    status = code_where(seconds >= ALIGNMENT.second_share * sizes, codes.AMBIGUOUS)
    status[sizes <= pairs.sample_size] = codes.NOT_CONVERGED
    status[search.is_clean] = codes.OK
    is_majority = (sizes >= pairs.sample_size + 2) & (sizes > pairs.counts / 2)
    for k in np.flatnonzero(~is_majority & ~search.is_clean & (sizes > pairs.sample_size)):
        checkpoint()
        rows = np.arange(*pairs.offsets[k : k + 2])
        own, rivals = pairs.take(rows, np.array([0, len(rows)])), [r[rows] for r in search.rivals]
        minority = _Minority(own, search.best[rows], rivals, fits.take(np.array([k])))
        if not minority.is_beyond_chance(int(search.trials[k])):
            status[k] = codes.NOT_CONVERGED
        elif sizes[k] + seconds[k] <= len(rows) / 2 and not minority.leads():
            status[k] = codes.AMBIGUOUS
    return status


@dataclass(frozen=True)
class _Minority:
    """The `best` set of one problem, with its `fit`."""

    pairs: Pairs
    best: Flags
    rivals: list[Flags]
    fit: Transforms

    def leads(self) -> bool:
        """Where most pairs fit neither set, they are matches of look-alike places, which agree in
        patches. So each cell then counts once."""
        cells, rival_cells = self._cell_counts
        return cells >= ALIGNMENT.least_lead * rival_cells

    def is_beyond_chance(self, trials: int) -> bool:
        """Whether it is more than unrelated points would give in so many trials."""
        from scipy.special import betainc  # Slow to import, and most calls never come here.

        pairs, count, inliers = self.pairs, len(self.best), np.flatnonzero(self.best)
        # Inliers that fit each other's targets, as neighbours on a trajectory do, count as one.
        independent = 1 / (1 / len(inliers) + self._chance(inliers))
        outliers, size = (count - len(inliers)) * independent / len(inliers), pairs.sample_size
        # A small set has too few wrong pairs to count, so its extent gives a second estimate.
        ratio = pairs.threshold / max(pairs.extents(pairs.target)[0], pairs.threshold)
        chance = max(
            self._chance(np.arange(count)), ratio ** (2 if pairs.model == "rotation" else 3) / 2
        )
        # The rivals show what many trials gain by chance, so a set far beyond them counts as one.
        tried = 1 if self._stands_out() else min(trials, math.comb(count, size))
        return independent > size and bool(
            tried * betainc(independent - size, outliers + 1, chance) < ALIGNMENT.false_alarm
        )

    def _stands_out(self) -> bool:
        """Whether it has more cells than the rivals by more than Poisson counts differ."""
        cells, rival = self._cell_counts
        # A rival of under half the support is not recorded.
        least = max(rival, cells / 2)
        return cells - least > ALIGNMENT.lead_sigmas * math.sqrt(cells + least)

    @cached_property
    def _cell_counts(self) -> tuple[int, int]:
        """Of the best set, and of its strongest rival where that differs clearly."""
        is_far = self.pairs.errors(self.fit) > ALIGNMENT.loose_threshold**2
        rival = max((self._cells(each & is_far) for each in self.rivals), default=0)
        return self._cells(self.best), rival

    def _cells(self, chosen: Flags) -> int:
        """How many cubes, as wide as the threshold, these targets occupy."""
        corners = np.floor(self.pairs.target[chosen] / self.pairs.threshold)
        return len(distinct_rows(corners, np.array([0, len(corners)])))

    def _chance(self, rows: Integers) -> float:
        """How often one of these points fits the target of another."""
        pairs, count = self.pairs, len(rows)
        if count * (count - 1) <= ALIGNMENT.pairings:
            ours, steps = np.divmod(np.arange(count * (count - 1)), count - 1)
        else:
            shares: Array = uniform(np.random.PCG64(0), 2, ALIGNMENT.pairings)
            ours, steps = (shares * [[count], [count - 1]]).astype(np.int64)
        source = pairs.source.take(rows[ours], axis=0)
        target = pairs.target.take(rows.take(ours + 1 + steps, mode="wrap"), axis=0)
        wrong = replace(pairs, source=source, target=target, offsets=np.array([0, len(ours)]))
        return float(np.mean(wrong.errors(self.fit) <= 1))
