import numpy as np
import pytest

import cohortlab as cl
from tests.helpers import changed, noted

FECUNDITY = {1: 0.27, 2: 0.5}
S = {0: 0.1, 1: 0.4, 2: 0.25}


def herd_of(**options):
    usual = {"method": "gulland", "f": S, "effort": np.linspace(0.6, 1.6, 20), "noise": False}
    return cl.simulate(**usual | options)


@pytest.mark.parametrize("plus", [True, False])
@pytest.mark.parametrize("data", [(), ("effort",), ("index",), ("effort", "index", "fecundity")])
def test_a_noise_free_herd_is_recovered(plus, data):
    herd = herd_of(plus=plus)
    for _ in range(20):  # each pass puts one more year's recruits on a Ricker curve
        births = (0.27 * herd.numbers.loc[1] + 0.5 * herd.numbers.loc[2:].sum())[:-1]
        herd = herd_of(plus=plus, recruits=[400, *(births * np.exp(0.5 - births / 900))])
    known = {"effort": herd.effort, "index": herd.index, "fecundity": FECUNDITY}
    fit = cl.catch_at_age(herd.harvest, 0.1, **{name: known[name] for name in data})
    np.testing.assert_allclose(fit.total, herd.total, rtol=0.01)
    np.testing.assert_allclose(fit.vulnerability[:3], [0.4, 1.6, 1], rtol=0.01)
    assert noted(fit, "barely determined") == (not data)
    assert fit.convergence["steepest slope"] < 1e-4


def test_missing_years_and_a_closed_season():
    effort = np.linspace(0.6, 1.6, 20)
    effort[5] = 0
    herd = herd_of(effort=effort)
    harvest = changed(changed(herd.harvest, slice(None), 2012, np.nan), 3, 2003, np.nan)
    fit = cl.catch_at_age(harvest, 0.1, effort=herd.effort)
    np.testing.assert_allclose(fit.numbers, herd.numbers, rtol=1e-4)
    assert noted(fit, "closed season of 2006") and noted(fit, "Missing")
    assert fit.residuals[2012].isna().all()


def test_standard_errors_match_the_spread_under_the_models_own_errors():
    herd, rng, totals, errors = herd_of(oldest_age=5), np.random.default_rng(1), [], []
    for _ in range(300):
        table = herd.harvest.table * rng.lognormal(0, 0.1, (6, 20))
        effort = herd.effort * rng.lognormal(0, 0.1, 20)
        fit = cl.catch_at_age(cl.Harvest(table, plus_age=5), 0.1, effort=effort, effort_weight=1)
        totals.append(fit.total[2020])
        errors.append(fit.standard_error[2020])
    assert np.mean(errors) == pytest.approx(np.std(totals), rel=0.15)
    assert fit.interval().lower[2020] < fit.total[2020] < fit.interval().upper[2020]
    assert sum(len(dots.get_offsets()) for dots in fit.plot_residuals().collections) == 120


def test_the_start_does_not_decide_the_answer():
    herd = herd_of(noise=True, seed=2, aged=80)
    fits = [cl.catch_at_age(herd.harvest, 0.1, effort=herd.effort, start_f=f) for f in (0.01, 1)]
    np.testing.assert_allclose(fits[0].total, fits[1].total, rtol=1e-3)
    assert noted(fits[0], "zeros")


def test_a_fit_that_runs_away_is_an_error():
    herd = herd_of()
    with pytest.raises(cl.FitError, match="does not converge"):
        cl.catch_at_age(
            herd.harvest, 0.1, index=herd.index * 0 + 1.3 ** np.arange(20), index_weight=1e4
        )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda h: {"effort": h.effort.drop(2007)}, "no figure for 2007"),
        (lambda h: {"effort": -h.effort}, "negative"),
        (lambda h: {"index": h.index[:2]}, "at least 3 years"),
        (lambda h: {"effort_weight": -1}, "`effort_weight`"),
        (lambda h: {"fecundity": 0}, "`fecundity`"),
        (lambda h: {"harvest": h.harvest.pool(1)}, "more unknowns"),
        (lambda h: {"harvest": changed(h.harvest, 0, slice(None), 0)}, "age 0"),
        (lambda h: {"harvest": changed(h.harvest, slice(None), 2020, np.nan)}, "2001 to 2019"),
    ],
)
def test_bad_input(change, message):
    herd = herd_of()
    with pytest.raises(cl.DataError, match=message):
        cl.catch_at_age(**{"harvest": herd.harvest, "m": 0.1} | change(herd))


def test_a_cohort_driven_to_nothing_is_a_warning():
    herd = herd_of(noise=True, seed=1)
    assert not cl.catch_at_age(herd.harvest, 0.1, effort=herd.effort).warnings
    fit = cl.catch_at_age(changed(herd.harvest, 0, 2020, 0), 0.1, effort=herd.effort)
    assert any("next to no animals at age 0 in 2020" in warning for warning in fit.warnings)
