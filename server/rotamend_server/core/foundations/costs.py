"""What a computation is expected to take, so that a server can refuse it beforehand."""

from dataclasses import dataclass

NUMBER_BYTES = 8
# The nanoseconds for one item on a tuned path, with room for a slow processor.
TUNED_WORK = 200
PASS_WORK = 15  # ns that one pass of a simple kernel really takes for an item,
SOLVER_WORK = 60  # and of one that factorises.
_CALL_WORK = 5000  # ns for a call into LAPACK,
_CUBIC_WORK = 20  # and for each of n³.


@dataclass(slots=True)
class Cost:
    """`work` is in nanoseconds of one core, and `memory` in bytes beside input and result."""

    work: int = 0
    memory: int = 0

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(self.work + other.work, self.memory + other.memory)

    def __mul__(self, count: int) -> "Cost":
        return Cost(self.work * count, self.memory * count)


FREE = Cost()


def matrix_work(dimension: int) -> int:
    """Roughly the nanoseconds that one dense factorisation of this size takes."""
    return _CALL_WORK + _CUBIC_WORK * dimension**3


def surely_outlasts(work: int, seconds: float) -> bool:
    """Whether even a processor twice as fast as the estimate's would need longer."""
    return work / 2e9 > seconds
