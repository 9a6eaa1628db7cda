import numpy as np
import pandas as pd
import pytest

import cohortlab as cl
from cohortlab.methods.diagnostics import parametric_bootstrap
from tests.helpers import M, noted

HERD = cl.simulate(oldest_age=6, f_cv=0.15, aged=200, counts=[2010, 2019], seed=2)
FIT = cl.vpa(HERD.harvest, 0.1, terminal=cl.RecentMean(5), plus_group="pooled")
INTEGRATED = cl.integrated(HERD.harvest, 0.1, counts=HERD.counts)
FITS = {
    "pooled": lambda: FIT,
    "Gulland": lambda: FIT.refit(method="gulland"),
    "given F": lambda: FIT.refit(terminal=0.25),
    "effort": lambda: FIT.refit(terminal=cl.EffortTuned(HERD.effort, 5)),
    "index": lambda: FIT.refit(terminal=cl.IndexTuned(HERD.index.drop(2004), 5)),
    "closed season": lambda: cl.vpa(cl.simulate(effort=np.arange(20) != 9, seed=1).harvest, 0.1),
    "catch-at-age": lambda: cl.catch_at_age(HERD.harvest, 0.1, index=HERD.index),
    "integrated": lambda: INTEGRATED,
    "Downing": lambda: cl.downing(HERD.harvest.pool(2)),
    "complete": lambda: cl.complete_cohorts(cl.simulate(plus=False, seed=1).harvest, 0.1),
    "virtual": lambda: cl.virtual_population(cl.simulate(plus=False, seed=1).harvest),
    "combined": lambda: cl.combine({"cows": FIT, "bulls": INTEGRATED}),
}


def width(band, year=2020):
    limits = band.interval(0.9).loc[year]
    return np.log(limits.upper / limits.lower)


def test_gausdal():
    fit = cl.vpa(cl.datasets.gausdal_moose().pool(9), M, terminal=cl.RecentMean(7))
    limits = cl.error_band(fit, 2000, seed=1).interval(0.9).loc[1990]
    assert limits.tolist() == pytest.approx([325, 690], rel=0.03)
    assert limits.lower < 415 < limits.upper  # the herd that later harvests revealed


@pytest.mark.parametrize("name", FITS)
def test_any_reconstruction_gets_a_band_around_it(name):
    fit = FITS[name]()
    band = cl.error_band(fit, 12, seed=1)
    known = fit.total.dropna()
    limits = band.interval(0.8).loc[known.index]
    assert ((limits.lower <= known) & (known < limits.upper)).all()
    assert limits.upper[2005] < 1.5 * limits.lower[2005]
    assert "90% error band" in repr(band)


def test_it_holds_the_truth_where_the_bootstrap_does_not():
    held = []
    for seed in range(40):
        herd = cl.simulate(oldest_age=6, f_cv=0.3, seed=seed)
        fit = cl.vpa(herd.harvest, 0.1, terminal=cl.RecentMean(5))
        bands = [check(fit, 60, seed=seed).interval(0.9) for check in (cl.error_band, cl.bootstrap)]
        held.append([x.lower[2020] < herd.total[2020] < x.upper[2020] for x in bands])
    band, bootstrap = np.mean(held, axis=0)
    assert band >= 0.8 and bootstrap < 0.55


def test_the_bootstrap_points_to_it():
    assert noted(cl.bootstrap(FIT, 10, seed=1), "error_band")


def test_the_limits_are_a_percentile_of_the_misses():
    band = cl.error_band(FIT, 50, seed=1)
    factor = np.exp(sorted(band.misses.loc[2015].abs())[44])  # the 45th of all 50
    assert band.failed == 1
    np.testing.assert_allclose(
        band.interval(0.9).loc[2015], FIT.total[2015] * factor ** np.array([-1, 1])
    )


def test_more_doubt_widens_it():
    plain = cl.error_band(FIT, seed=1)
    assert width(plain) > 1.5 * width(plain, 2010)
    assert width(cl.error_band(FIT, aged=40, seed=1), 2010) > 1.5 * width(plain, 2010)
    assert width(cl.error_band(FIT, m_cv=0.5, seed=1), 2005) > 2 * width(plain, 2005)


def test_a_table_in_thousands_has_the_same_band():
    thousands = FIT.refit(cl.Harvest(HERD.harvest.table / 1000, plus_age=6))
    limits = cl.error_band(thousands, aged=200, seed=1).interval(0.9) * 1000
    np.testing.assert_allclose(limits, cl.error_band(FIT, seed=1).interval(0.9), rtol=0.05)


def test_an_integrated_fit_keeps_its_own_interval():
    limits = cl.error_band(INTEGRATED, seed=1).interval(0.9)
    np.testing.assert_allclose(limits, INTEGRATED.interval(0.9), rtol=0.01)


@pytest.mark.parametrize("other", [FIT, INTEGRATED])
def test_the_misses_of_two_groups_do_not_cancel(other):
    both = cl.error_band(cl.combine({"cows": FIT, "bulls": other}), seed=1)
    assert width(both) > 0.75 * np.mean([width(cl.error_band(x, seed=1)) for x in (FIT, other)])


def test_herds_with_no_answer_are_misses_of_any_size():
    band = cl.error_band(FIT, aged=15, seed=1)
    assert band.failed > 20 and band.failed + band.misses.shape[1] == 200
    assert band.interval(0.9).upper[2020] == np.inf
    assert band.interval(0.9).lower[2020] == pytest.approx(HERD.harvest.total[2020])
    assert any("no upper limit" in warning for warning in band.warnings)
    assert "no limit" in band._repr_html_()
    assert np.isfinite(band.plot().get_ylim()[1])
    assert np.isfinite(band.project(100, seed=1).paths).all(axis=None)


def test_only_a_doubtful_method_is_warned_of():
    assert cl.error_band(FIT, 50, seed=1).warnings == ()
    assert "guess" in cl.error_band(FITS["given F"](), 10, seed=1).warnings[-1]
    assert "natural deaths" in cl.error_band(FITS["Downing"](), 10, seed=1).warnings[-1]


def test_a_run_repeats_from_its_assumptions():
    band = cl.error_band(FIT, 20, m_cv=0.2)
    pd.testing.assert_frame_equal(band.misses, cl.error_band(FIT, **band.assumptions).misses)


def test_a_large_run_is_made_in_batches(monkeypatch):
    at_once = cl.error_band(FIT, 300, seed=1)
    monkeypatch.setattr(parametric_bootstrap, "_CELLS_AT_ONCE", 70 * HERD.harvest.values.size)
    band = cl.error_band(FIT, 300, seed=1)
    assert band.failed + band.misses.shape[1] == 300
    assert width(band) == pytest.approx(width(at_once), rel=0.2)


def test_bad_input():
    two_years = cl.vpa(HERD.harvest.select(years=(2019, 2020)), 0.1, terminal=0.25)
    for call, message in [
        (lambda: cl.error_band(HERD.harvest), "must be a reconstruction"),
        (lambda: cl.error_band(FIT, 1), "`replicates`"),
        (lambda: cl.error_band(FIT, m_cv=-1), "`m_cv`"),
        (lambda: cl.error_band(FIT, aged=[1, 2]), "`aged`"),
        (lambda: cl.error_band(FIT, 5).interval(90), "`level`"),
        (lambda: cl.error_band(FITS["Downing"](), m_cv=0.2), "no M"),
        (lambda: cl.error_band(two_years), "at least 3 seasons"),
        (lambda: cl.error_band(FITS["Downing"](), 5).project(10), "no total after 2019"),
        (lambda: cl.error_band(FITS["virtual"](), 5).project(10), "only that year's harvest"),
    ]:
        with pytest.raises(cl.DataError, match=message):
            call()
