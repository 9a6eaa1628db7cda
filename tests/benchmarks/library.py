"""The methods' speed, and how it grows with the table."""

import numpy as np

import cohortlab as cl
from tests.benchmarks.measure import ms, peak_mb, report, seconds
from tests.helpers import M
from tests.plain_loop import plain_vpa

MOOSE = cl.datasets.gausdal_moose().pool(9)
ROWS = MOOSE.values.tolist()


def plain_fit():
    return plain_vpa(ROWS, [0.05] + [0.03] * 9, window=3)


def one_fit():
    np.testing.assert_allclose(cl.vpa(MOOSE, M).numbers, plain_fit())
    ours, plain = seconds(lambda: cl.vpa(MOOSE, M), plain_fit, repeats=500)
    against = f"plain loop {ms(plain)}: {plain / ours:.2f} times as fast (goal 1.5)"
    report("One Gausdal fit", ms(ours), against, ours <= 0.002 and plain / ours >= 1.5)


def ten_times_the_years():
    tables = [cl.simulate(years=years, noise=False).harvest for years in (40, 400)]
    fits = [lambda table=table: cl.vpa(table, 0.1) for table in tables]
    (short, long), (small, large) = seconds(*fits), map(peak_mb, fits)
    report("400 years: time", ms(long), f"40 years {ms(short)}", long <= 10 * short)
    report("400 years: memory", f"{large:.3f} MB", f"40 years {small:.3f} MB", large <= 10 * small)


def monte_carlo_row():
    moose, effort = cl.datasets.thunder_bay_moose("cohort"), cl.datasets.thunder_bay_effort()
    row, one = seconds(
        lambda: cl.sex_ratio_study(0.12, 0.05, seed=1), lambda: cl.sex_ratio_fit(moose, effort)
    )
    against = f"100 calls of sex_ratio_fit {ms(100 * one)} (limit 500 ms)"
    report("100 cohorts simulated and fitted", ms(row), against, row < 0.5)


def uncertainty():
    fit = cl.vpa(MOOSE, M)
    ours, plain = seconds(lambda: cl.bootstrap(fit, 1000, seed=1), plain_fit)
    against = f"plain loop {ms(plain)}: the time of {ours / plain:.0f} fits (goal 15, and 50 ms)"
    report("1,000 Gausdal replicates", ms(ours), against, ours <= min(0.05, 15 * plain))
    herd = cl.simulate(years=25, oldest_age=11, effort=np.linspace(0.6, 1.6, 25), seed=1)
    data = {"effort": herd.effort, "index": herd.index, "fecundity": {1: 0.27, 2: 0.5}}
    ours, simple = seconds(
        lambda: cl.catch_at_age(herd.harvest, 0.1, **data), lambda: cl.vpa(herd.harvest, 0.1)
    )
    report("Catch-at-age, 12 by 25", ms(ours), f"VPA {ms(simple)} (limit 500 ms)", ours < 0.5)


def main():
    one_fit()
    ten_times_the_years()
    monte_carlo_row()
    uncertainty()
