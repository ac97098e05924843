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
    """Figures beside what is asked of them.

    The manual gives each figure once, so only those that no other table holds are `published`.
    """

    def __init__(self):
        self.rows, self.published = [], []

    def at_least(self, what, measured, wanted, unit="×", published=False):
        self._add(
            what, figure(measured) + unit, f"≥ {wanted:g}{unit}", measured >= wanted, published
        )

    def at_most(self, what, measured, wanted, unit="×", published=False):
        self._add(
            what, figure(measured) + unit, f"≤ {wanted:g}{unit}", measured <= wanted, published
        )

    def note(self, what, measured, unit="×"):
        """A figure that has no target, and explains another."""
        self._add(what, figure(measured) + unit, "", True, True)

    def _add(self, what, measured, wanted, met, published):
        self.rows.append([what, measured, wanted + " (missed)" * (not met)])
        if published:
            self.published.append([what, measured])

    def table(self):
        return table(["What", "Measured", "Target"], self.rows)

    def published_table(self):
        return table(["What", "Measured"], self.published)


def publish(page, **sections):
    """Print each section, and put it between its markers in a page of the docs."""
    text = (DOCS / page).read_text(encoding="utf-8")
    for name, content in sections.items():
        print(f"\n{content}")
        block = re.search(rf"<!-- {name} -->\n(.*?)<!-- end -->", text, re.DOTALL)
        text = f"{text[: block.start(1)]}{content}\n{text[block.end(1) :]}"
    (DOCS / page).write_text(text, encoding="utf-8")
