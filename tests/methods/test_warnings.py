"""Warnings follow the data from the table to the last result, and sound results have none."""

import pandas as pd
import pytest

import cohortlab as cl
from cohortlab.common.notes import Caution
from tests.helpers import M

DOUBT = Caution("A column was left out.")
HERD = cl.simulate(oldest_age=5, recruits=2000, seed=1)
BULLS, COWS = (cl.simulate(f=f, recruits=2000, seed=1).harvest for f in (0.4, 0.15))


def fit_of(harvest):
    return cl.vpa(harvest, 0.1)


FROM_A_TABLE = {
    "vpa": fit_of,
    "virtual population": cl.virtual_population,
    "complete cohorts": lambda h: cl.complete_cohorts(h.select(ages=(0, 4)), 0.1),
    "downing": lambda h: cl.downing(h.pool(2)),
    "prepared": lambda h: fit_of(cl.add_wounding(cl.correct_returns(h, {0: 1.1}), 0.1)),
    "combine": lambda h: cl.combine({"a": fit_of(h), "b": fit_of(HERD.harvest)}),
    "bootstrap": lambda h: cl.bootstrap(fit_of(h), 20, seed=1),
    "retrospective": lambda h: cl.retrospective(fit_of(h), 2),
    "sensitivity": lambda h: cl.sensitivity(fit_of(h)),
    "life table": lambda h: cl.life_table(fit_of(h)),
    "dynamics": lambda h: cl.herd_dynamics(fit_of(h)),
    "one cohort": lambda h: cl.trace_back(h.cohort(2005), 0.1, 0.25),
    "growth": lambda h: cl.GrowthCurve.fit(fit_of(h).total, h.total / 10),
    "growth of groups": lambda h: cl.GrowthCurve.fit(
        cl.combine({"a": fit_of(HERD.harvest), "b": fit_of(h)}).total, h.total / 5
    ),
    "recruitment": lambda h: cl.recruitment_models(
        fit_of(h).numbers.loc[0], cl.herd_dynamics(fit_of(h)).covariates("").iloc[:, :1]
    ),
    "selected": lambda h: fit_of(h.select(years=(2005, 2020)).pool(4)),
    "multispecies": lambda h: cl.multispecies_vpa({"cod": cl.Species(h, 0.1)}),
}
FROM_A_SERIES = {
    "raised": lambda mark: fit_of(cl.raise_sample(HERD.harvest, mark(2 * HERD.harvest.total))),
    "effort": lambda mark: cl.vpa(HERD.harvest, 0.1, terminal=cl.EffortTuned(mark(HERD.effort))),
    "index": lambda mark: cl.vpa(HERD.harvest, 0.1, terminal=cl.IndexTuned(mark(HERD.index))),
    "aged": lambda mark: cl.bootstrap(fit_of(HERD.harvest), 20, aged=mark(HERD.harvest.aged)),
    "growth": lambda mark: cl.GrowthCurve.fit(
        HERD.total * 0 + 5000, mark(HERD.harvest.total * 0 + 900)
    ),
    "cohort": lambda mark: cl.trace_back(mark(pd.Series([90, 80])), 0.2, 0.6),
    "lengths": lambda mark: cl.length_cohort(
        mark(cl.datasets.senegal_hake()), linf=130, k=0.1, m=0.28
    ),
    "sex ratio": lambda mark: cl.sex_ratio_fit(
        cl.datasets.thunder_bay_moose("cohort"), mark(cl.datasets.thunder_bay_effort())
    ),
}


def doubted(data):
    if isinstance(data, cl.Harvest):
        return cl.Harvest(data.table, plus_age=data.plus_age, aged=data.aged, notes=[DOUBT])
    data = data.copy()
    data.attrs["notes"] = (DOUBT,)
    return data


def assert_only_the_doubt(result):
    (warning,) = result.warnings
    assert warning.endswith(DOUBT) and warning in result.notes
    assert repr(result).startswith("WARNING")


@pytest.mark.parametrize("name", FROM_A_TABLE)
def test_a_tables_warning_reaches_every_result(name):
    assert FROM_A_TABLE[name](HERD.harvest).warnings == ()
    assert_only_the_doubt(FROM_A_TABLE[name](doubted(HERD.harvest)))


@pytest.mark.parametrize("name", FROM_A_SERIES)
def test_a_series_warning_reaches_every_result(name):
    assert FROM_A_SERIES[name](lambda series: series).warnings == ()
    assert_only_the_doubt(FROM_A_SERIES[name](doubted))


def test_a_warning_passes_through_sex_samples():
    samples = cl.sex_samples(doubted(BULLS), COWS).query("year >= 2011")
    assert_only_the_doubt(cl.sex_ratio_fit(samples, HERD.effort))


def test_what_was_merely_done_is_no_warning(gausdal):
    fit = cl.vpa(gausdal, M, terminal=0.2, oldest=0.5)
    assert fit.notes and not fit.warnings


def test_a_full_plus_group_is_no_last_age(moose):
    assert cl.complete_cohorts(moose, M).warnings


def test_predators_explain_a_high_m_but_a_percentage_does_not():
    options = {"terminal": 0.3, "oldest": 0.3}
    prey = cl.Species(HERD.harvest, 0.1, options=options)
    hunter = cl.Species(
        HERD.harvest, 0.1, ration=4, eats={"prey": [[1] + [0] * 5] * 6}, other_food=8000
    )
    result = cl.multispecies_vpa({"prey": prey, "hunter": hunter})
    assert result.predation["prey"].max(axis=None) > 1.5
    assert result.warnings == result.fits["prey"].warnings == ()
    wrong = cl.multispecies_vpa(
        {"prey": cl.Species(HERD.harvest, 2, options=options), "hunter": hunter}
    )
    assert any("prey: M reaches 2," in warning for warning in wrong.warnings)
