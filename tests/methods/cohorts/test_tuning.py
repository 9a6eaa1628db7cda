import numpy as np
import pytest

import cohortlab as cl
from tests.helpers import changed, noted

RISING = np.linspace(0.6, 1.6, 20)
HERD = cl.simulate(effort=RISING, noise=False)


@pytest.mark.parametrize("method", ["pope", "gulland"])
@pytest.mark.parametrize("kind", [None, "pooled", "stable"])
def test_both_rules_recover_a_noise_free_herd(method, kind):
    """A plus group stays stable only if effort is steady."""
    effort = [1] * 20 if kind == "stable" else RISING
    f = {0: 0.15, 1: 0.3, 3: 0.25}
    herd = cl.simulate(effort=effort, f=f, plus=bool(kind), method=method, noise=False)
    for rule in (cl.EffortTuned(herd.effort * 1000), cl.IndexTuned(herd.index)):
        fit = cl.vpa(herd.harvest, 0.1, method=method, terminal=rule, plus_group=kind or "stable")
        np.testing.assert_allclose(fit.total, herd.total, rtol=1e-4)


def test_the_recent_mean_is_too_high_on_that_herd():
    fit = cl.vpa(HERD.harvest, 0.1, plus_group="pooled")
    assert round(fit.total[2020] / HERD.total[2020], 2) == 1.12


def test_effort_sets_the_last_f_under_a_stable_plus_group():
    per_effort = cl.vpa(HERD.harvest, 0.1, terminal=cl.EffortTuned(HERD.effort)).f / HERD.effort
    np.testing.assert_allclose(per_effort[2020], per_effort.loc[:, 2017:2019].mean(axis=1))


def test_fergusons_running_average():
    rules = cl.EffortTuned(HERD.effort, smooth=5), cl.EffortTuned(HERD.effort.rolling(5).mean())
    np.testing.assert_allclose(*(cl.vpa(HERD.harvest, 0.1, terminal=r).total for r in rules))


def test_the_index_level_is_the_minimum():
    herd = cl.simulate(effort=RISING, seed=1)
    fit = cl.vpa(herd.harvest, 0.1, terminal=cl.IndexTuned(herd.index))
    ratios = fit.f.loc[:8, 2020] / fit.f.loc[:8, 2017:2019].mean(axis=1)
    np.testing.assert_allclose(ratios, ratios[0])
    misfits = [
        np.log(herd.index / fit.refit(terminal=k * fit.f[2020]).total).var() for k in (0.9, 1, 1.1)
    ]
    assert np.argmin(misfits) == 1


def test_gaps_and_zeros_in_an_index_are_left_out():
    index = HERD.index.drop(2005)
    index[2010], index[2011] = 0, np.nan
    fit = cl.vpa(HERD.harvest, 0.1, terminal=cl.IndexTuned(index), plus_group="pooled")
    np.testing.assert_allclose(fit.total, HERD.total, rtol=1e-4)
    assert noted(fit, "index is 0 in 2010")


def test_a_closed_season_needs_no_effort():
    rule = cl.EffortTuned(HERD.effort.drop(2018))
    assert noted(
        cl.vpa(changed(HERD.harvest, slice(None), 2018, 0), 0.1, terminal=rule), "left out"
    )


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (lambda: cl.EffortTuned(HERD.effort[:-1]), "`effort` has no figure for 2020"),
        (lambda: cl.EffortTuned(HERD.effort, smooth=19), "no figure for 1999 and 2000"),
        (lambda: cl.EffortTuned(-HERD.effort), "`effort` is negative"),
        (lambda: cl.EffortTuned(HERD.effort * 0), "`effort` is 0"),
        (lambda: cl.IndexTuned(HERD.index[:10]), "one of them in the last three"),
        (lambda: cl.IndexTuned(-HERD.index), "`index` is negative"),
        (lambda: cl.IndexTuned(HERD.index**-30), "cannot be squared"),
    ],
)
def test_bad_input(rule, message):
    with pytest.raises(cl.CohortLabError, match=message):
        cl.vpa(HERD.harvest, 0.1, terminal=rule())


def test_the_edge_of_the_levels_that_have_a_solution_is_no_optimum():
    herd = cl.simulate(years=8, oldest_age=4, noise=False)
    rules = {"oldest": cl.LinkedF(-0.3, 0.5), "plus_group": "pooled"}
    assert cl.vpa(herd.harvest, 0.1, terminal=cl.IndexTuned(herd.index), **rules).total.all()
    with pytest.raises(cl.FitError, match="no solution in 2007"):
        cl.vpa(herd.harvest, 0.1, terminal=cl.IndexTuned(herd.index * 1.5 ** np.arange(8)), **rules)
