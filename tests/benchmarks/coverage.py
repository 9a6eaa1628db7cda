"""How often bands and projections hold the truth, for docs/quota.md."""

from contextlib import suppress

import numpy as np
import pandas as pd

import cohortlab as cl
from cohortlab.methods.simulation.closed_loop import true_future
from cohortlab.methods.uncertainty import lognormal_factors
from tests.benchmarks.herds import (
    HERDS,
    LAST,
    RISE,
    herds,
    integrated,
    print_table,
    scored,
    vpa,
)

BANDS = {
    "Bootstrap": lambda herd, seed: cl.bootstrap(vpa(herd), 200, seed=seed),
    "Error band": lambda herd, seed: cl.error_band(vpa(herd), seed=seed),
    "Error band, pooled": lambda herd, seed: cl.error_band(vpa(herd, None, "pooled"), seed=seed),
    "Error band, tuned to the index": lambda herd, seed: cl.error_band(
        vpa(herd, cl.IndexTuned(herd.index, 5), "pooled"), seed=seed
    ),
}
SOURCES = {"Error band": BANDS["Error band"], "Integrated": lambda herd, seed: integrated(herd)}
FUTURES = {  # births keep each herd about level under its usual harvest
    "None": {"births": 0.42},
    "None, with steady recruits": {},
    "True M is 0.03": {"births": 0.32, "m": 0.03},
    "True M is 0.18": {"births": 0.54, "m": 0.18},
    "30% of kills unreported": {"births": 0.42, "unreported": 0.3},
    "Effort rises by 60%": {"births": 0.42, "effort": RISE},
}


def bands():
    for cv in (0, 0.15, 0.3):
        for seed, herd in herds(f_cv=cv):
            for name, method in BANDS.items():
                with suppress(cl.FitError):
                    band = method(herd, seed)
                    estimate, limits = band.fit.total[LAST], band.interval(0.9).loc[LAST]
                    yield {"cv of F": cv, "band": name} | scored(herd.total[LAST], estimate, limits)


def coverage_and_width(runs):
    """The width is the median band's, over that of a band that just holds 90% of the misses."""
    needed = 2 * np.log1p(runs.error / 100).abs().quantile(0.9)
    text = f"{runs.held.mean():.0f} / {runs.width.median() / needed:.2f}"
    return text + f" ({HERDS - len(runs)})" * (len(runs) < HERDS)


def futures():
    for flaw, changes in FUTURES.items():
        young = "per_adult" if "births" in changes else "steady"
        for seed, herd in herds(**changes):
            for name, method in SOURCES.items():
                with suppress(cl.FitError):
                    source = method(herd, seed)
                    run = projected(herd, source, young, seed) | followed(herd, source, young, seed)
                    yield {"Flaw": flaw, "source": name} | run


def many_futures():
    """A VPA's projections scatter too widely for 200 herds to measure their bias."""
    for seed, herd in herds(1000, **FUTURES["None"]):
        run = projected(herd, SOURCES["Error band"](herd, seed), "per_adult", seed)
        yield {"Flaw": "None", "source": "Error band"} | run


def projected(herd, source, young, seed):
    """Three seasons at 80% of the recent harvest."""
    quotas = [round(herd.harvest.total.iloc[-5:].mean() * 0.8)] * 3
    ahead, true = source.project(quotas, recruitment=young, seed=seed), true_future(herd, quotas)
    return scored(true.iloc[-1], ahead.total.iloc[-1], ahead.interval(0.9).iloc[-1])


def followed(herd, source, young, seed):
    """What the true herd does under the advice, with a floor at 60% of its size."""
    floor = 0.6 * true_future(herd, []).iloc[0]
    try:
        advice = cl.advise(source, floor=floor, recruitment=young, seed=seed)
    except cl.DataError:  # the estimate is under the floor, so a manager would close the season
        advice = cl.advise(source, recruitment=young, seed=seed)
    steady, safe = (true_future(herd, [quota] * 3) for quota in (advice.steady, advice.safe or 0))
    return {"change": 100 * (steady.iloc[-1] / steady.iloc[0] - 1), "fell": safe.min() < floor}


def outcomes(runs):
    change = runs.change
    return f"{change.median():+z.0f} / {change.abs().median():.0f} / {100 * runs.fell.mean():.0f}"


def long_noisy_series():
    """Thirty years whose growth has a cv of 0.1, under harvests of 10% and 30% by turns."""
    rng, rates = np.random.default_rng(1), np.resize([0.1] * 5 + [0.3] * 5, 30)
    for seed in range(HERDS):
        growth = (1 - rates) * 1.25 * lognormal_factors(rng, 0.1, 30)
        herd = pd.Series(8000 * np.cumprod([1, *growth]))
        hunted, index = herd.iloc[:-1] * rates, (herd / 50 * rng.lognormal(0, 0.1, 31)).iloc[:-1]
        model = cl.state_space(hunted, index, 1.25, growth_cv=0.1, seed=seed)
        total, limits = model.total, model.interval(0.9)
        for when, year in {"First year": 0, "Middle": 14, "After the last hunt": 30}.items():
            run = scored(herd[year], total[year], limits.loc[year])
            yield {"Model": "State-space", "when": when} | run


def main():
    title = "The last year's 90% band: coverage / width over the width needed"
    print_table(title, bands(), "cv of F", "band", coverage_and_width)
    runs = list(futures())
    print_table("Three seasons ahead: bias / error / coverage", runs, "Flaw", "source")
    print_table("The same on 1,000 herds", many_futures(), "Flaw", "source")
    title = "True change under the steady quota / its size / falls below the floor under the safe"
    print_table(title, runs, "Flaw", "source", outcomes)
    print_table("Thirty noisy years: bias / error / coverage", long_noisy_series(), "Model", "when")
