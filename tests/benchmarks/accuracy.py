"""Each method's bias, error and coverage on simulated herds, for docs/accuracy.md.

It also redraws that page's picture.
"""

from contextlib import suppress

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import cohortlab as cl
from cohortlab.plots.style import ESTIMATE, SECOND, THIRD, TRUTH, frame
from tests.benchmarks.herds import (
    FLAWS,
    LAST,
    PLUS_AGE,
    herds,
    integrated,
    print_table,
    scored,
    vpa,
)
from tests.helpers import ROOT

METHODS = {
    "VPA": vpa,
    "VPA, pooled": lambda herd: vpa(herd, plus_group="pooled"),
    "VPA tuned to effort": lambda herd: vpa(herd, cl.EffortTuned(herd.effort, 5)),
    "VPA tuned to the index": lambda herd: vpa(herd, cl.IndexTuned(herd.index, 5), "pooled"),
    "Catch-at-age": lambda herd: cl.catch_at_age(
        herd.harvest.pool(PLUS_AGE), 0.1, effort=herd.effort, index=herd.index
    ),
    "Integrated, no counts or collars": lambda herd: integrated(herd, counts=None, collars=None),
    "Integrated": integrated,
    "Downing": lambda herd: cl.downing(herd.harvest.pool(2)),
}
DRAWN = {
    "VPA": ("VPA, from ages alone", SECOND),
    "Catch-at-age": ("Catch-at-age, with effort and an index", THIRD),
    "Integrated": ("Integrated, with counts and collars too", ESTIMATE),
}


def interval(fit, seed):
    if fit.estimator is cl.downing:  # its band leaves out natural deaths, and warns of that
        return None
    return (fit if hasattr(fit, "interval") else cl.error_band(fit, 100, seed=seed)).interval(0.9)


def trials():
    for flaw, changes in FLAWS.items():
        for seed, herd in herds(**changes):
            for name, method in METHODS.items():
                with suppress(cl.FitError):
                    fit = method(herd)
                    limits, last = interval(fit, seed), fit.total.last_valid_index()
                    for when, year in (("The last year", last), ("Five years before", LAST - 5)):
                        held = None if limits is None else limits.loc[year]
                        run = scored(herd.total[year], fit.total[year], held)
                        run["warned"] = 100 * bool(fit.warnings)
                        yield {"when": when, "Flaw": flaw, "method": name, **run}


def draw(runs):
    """Each flaw's median error in the last year, and the range that holds 80% of the herds."""
    figure = Figure((8, 6.2), layout="constrained")
    ax, flaws = figure.subplots(), list(FLAWS)[:7]
    for place, (name, (label, look)) in enumerate(DRAWN.items()):
        errors = runs[runs.method == name].groupby("Flaw").error
        low, middle, high = (errors.quantile(share)[flaws] for share in (0.1, 0.5, 0.9))
        rows = np.arange(len(flaws)) + 0.22 * (place - 1)
        ax.hlines(rows, low, high, look["color"])
        ax.plot(middle, rows, label=label, **look | {"linestyle": "none", "markersize": 7})
    ax.axvline(0, label="Truth", **TRUTH | {"zorder": 1, "linewidth": 1.2})
    frame(ax, "How far out is the last year's herd?", "Estimate against the truth", "")
    ax.set_yticks(range(len(flaws)), ["No flaw", *flaws[1:]])
    ax.set_yticks(np.arange(len(flaws) - 1) + 0.5, minor=True)
    ax.grid(False)
    ax.grid(axis="y", which="minor", color="#e8e8e8")
    ax.tick_params(axis="y", which="both", length=0)
    ax.xaxis.set_major_formatter(lambda x, _: f"{x:+.0f}%" if x else "0")
    ax.invert_yaxis()
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    figure.savefig(ROOT / "docs" / "accuracy.png", dpi=100)


def show(runs):
    for when, part in runs.groupby("when", sort=False):
        print_table(f"{when}: bias / error / coverage", part, "Flaw", "method")
    print_table("Fits with a warning", runs, "Flaw", "method", lambda x: f"{x.warned.mean():.0f}")
    draw(runs[runs.when == "The last year"])


def main():
    show(pd.DataFrame(trials()))
