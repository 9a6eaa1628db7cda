"""Each method's bias, error and coverage on simulated herds, as the tables in docs/accuracy.md."""

from functools import partial

import numpy as np
import pandas as pd

import cohortlab as cl

HERDS, REPLICATES = 200, 100
LATE = np.clip((np.arange(20) - 11) / 8, 0, 1)  # 0 until 2012, then up to 1 in 2020
FLAWS = {
    "None": {},
    "True M is 0.05": {"m": 0.05},
    "M drifts to 0.2": {"m": np.tile(0.1 + 0.1 * LATE, (10, 1))},
    "Effort rises by half": {"effort": 1 + 0.5 * LATE},
    "Efficiency rises by half": {"f": np.tile(0.25 * (1 + 0.5 * LATE), (10, 1))},
    "F of ages 0–1 rises by half": {"f": 0.25 * (1 + 0.5 * np.outer(np.arange(10) < 2, LATE))},
    "5% move in a year": {"immigration": 0.05},
    "20% unreported": {"unreported": 0.2},
    "20% aged a year off": {"ageing_error": 0.2},
    "40 aged a year": {"aged": 40},
}


def methods(herd):
    rules = {
        "Mean": cl.RecentMean(5),
        "Effort": cl.EffortTuned(herd.effort, 5),
        "Index": cl.IndexTuned(herd.index, 5),
    }
    vpa = partial(cl.vpa, herd.harvest.pool(6), 0.1)
    return {
        **{
            f"{name}, {kind}": partial(vpa, terminal=rule, plus_group=kind)
            for name, rule in rules.items()
            for kind in ("stable", "pooled")
        },
        "Gulland, mean, stable": partial(vpa, terminal=rules["Mean"], method="gulland"),
        "Catch-at-age": partial(
            cl.catch_at_age, herd.harvest.pool(6), 0.1, effort=herd.effort, index=herd.index
        ),
        "Downing": partial(cl.downing, herd.harvest.pool(2)),
    }


def trials(flaw):
    for seed in range(HERDS):
        herd = cl.simulate(**{"aged": 150, "seed": seed} | flaw)
        for name, run in methods(herd).items():
            try:
                fit = run()
                band = fit if name == "Catch-at-age" else cl.bootstrap(fit, REPLICATES, seed=seed)
            except cl.FitError:
                continue
            limits, last = band.interval(0.9), fit.total.last_valid_index()
            for when, year in (("The last year", last), ("Five years before", 2015)):
                true = herd.total[year]
                held = limits.lower[year] <= true <= limits.upper[year]
                yield when, name, 100 * (fit.total[year] / true - 1), 100 * held


def cell(runs):
    text = f"{runs.error.median():+z.0f} / {runs.error.abs().median():.0f} / {runs.held.mean():.0f}"
    return text + f" ({HERDS - len(runs)})" * (len(runs) < HERDS)


def main():
    rows = [(name, *row) for name, flaw in FLAWS.items() for row in trials(flaw)]
    results = pd.DataFrame(rows, columns=["flaw", "when", "method", "error", "held"])
    names = list(methods(cl.simulate()))
    for when, part in results.groupby("when", sort=False):
        print(f"\n## {when}\n\n| Flaw | {' | '.join(names)} |\n{'|---' * (len(names) + 1)}|")
        for flaw, runs in part.groupby("flaw", sort=False):
            print(f"| {flaw} | {' | '.join(cell(runs[runs.method == name]) for name in names)} |")
