"""Timing, and the tables that go into the docs."""

import re
import statistics
import time
from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"


def race(contenders, seconds=1.5, rounds=5):
    """Each contender's median seconds for one call.

    They take turns, so that a slow spell of the machine falls on all alike.
    """
    repeats, timings = {}, {name: [] for name in contenders}
    for name, call in contenders.items():
        call()
        repeats[name] = max(1, min(int(seconds / rounds / len(contenders) / timed(call)), 2000))
    for _ in range(rounds):
        for name, call in contenders.items():
            timings[name] += [timed(call) for _ in range(repeats[name])]
    return {name: statistics.median(values) for name, values in timings.items()}


def timed(call):
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def figure(value):
    return f"{value:,.0f}" if value >= 99.5 else f"{value:.3g}"


def duration(seconds):
    unit, size = next(
        (u, s) for u, s in (("s", 1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 0)) if seconds >= s
    )
    return f"{seconds / (size or 1e-9):.3g} {unit}".replace("1e+03", "1000")


def table(heads, rows):
    lines = [heads, ["---"] * len(heads), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


class Targets:
    def __init__(self):
        self.rows = []

    def at_least(self, what, measured, wanted, unit="×"):
        self._add(what, measured, f"≥ {wanted:g}", measured >= wanted, unit)

    def at_most(self, what, measured, wanted, unit="×"):
        self._add(what, measured, f"≤ {wanted:g}", measured <= wanted, unit)

    def _add(self, what, measured, wanted, met, unit):
        self.rows.append(
            [what, figure(measured) + unit, wanted + unit + " (**missed**)" * (not met)]
        )

    def table(self):
        return table(["What", "Measured", "Target"], self.rows)


def publish(page, **sections):
    """Print each section, and put it between its markers in a page of the docs."""
    text = (DOCS / page).read_text(encoding="utf-8")
    for name, content in sections.items():
        print(f"\n{content}")
        block = re.search(rf"<!-- {name} -->\n(.*?)<!-- end -->", text, re.DOTALL)
        text = f"{text[: block.start(1)]}{content}\n{text[block.end(1) :]}"
    (DOCS / page).write_text(text, encoding="utf-8")
