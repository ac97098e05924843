"""Searches for the filter's constants that `kernels/fusion/tuning.py` marks "Fitted".

It is a pattern search on their logarithms. The objective is the geometric mean, over the data sets
and both modes, of the mean RMS error on the tuning trials. The held-out trials are only reported.
It changes no file. After taking over its values, check the bounds with `make trust`.
"""

import argparse
import inspect
import re

import numpy as np

import rotamend_server
from rotamend_server.core.fusion.passes import TUNINGS
from rotamend_server.kernels.fusion.tuning import FREE, VEHICLE, Tuning
from tests.imu_trials import SETS, mean_rms, trials

from .harness import table

FITTED = re.findall(r"^ +(\w+): float = .*Fitted\.$", inspect.getsource(Tuning), re.MULTILINE)
# The factors by which a constant is tried, from coarse to fine.
STEPS = 2.0, 1.4, 1.2
# A smaller gain in the objective is more likely the trials' luck than a better model.
LEAST_GAIN = 0.002


def use(values):
    """The vehicle shares each constant for which it has no value of its own."""
    for name, value in values.items():
        TUNINGS["free"][name] = value
        if getattr(VEHICLE, name) == getattr(FREE, name):
            TUNINGS["vehicle"][name] = value


def error(client, values, *, held_out=False):
    use(values)
    errors = []
    for name, (_, kind, _) in SETS.items():
        chosen = [each for each in trials(name) if each.is_held_out == held_out]
        for smooth in (False, True):
            found = (each.judged(client, smooth=smooth).errors for each in chosen)
            errors.append(mean_rms(found)[kind])
    return np.exp(np.mean(np.log(errors)))


def search(objective, values):
    least = objective(values)
    for step in STEPS:
        for name in list(values):
            start = values[name]
            for factor in (step, 1 / step):
                tried = values | {name: start * factor}
                while (found := objective(tried)) < (1 - LEAST_GAIN) * least:
                    values, least, tried = tried, found, tried | {name: tried[name] * factor}
                    print(f"{name} = {values[name]:.2g} gives {least:.3f}°", flush=True)
    return values


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=FITTED, help="by default, all fitted constants")
    client = rotamend_server.embedded()
    today = {name: getattr(FREE, name) for name in parser.parse_args().names}
    best = search(lambda values: error(client, values), today)
    rows = [[f"`{name}`", f"{today[name]:.2g}", f"{best[name]:.2g}"] for name in today]
    for title, held_out in (("Error, tuning trials", False), ("Error, held out", True)):
        errors = (error(client, each, held_out=held_out) for each in (today, best))
        rows.append([title, *(f"{each:.3f}°" for each in errors)])
    print(table(["", "Today", "Found"], rows))


if __name__ == "__main__":
    main()
