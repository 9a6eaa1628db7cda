"""What every kind of result has in common, and the members that only a user would reach."""

from functools import cache

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.stats import norm, t

import cohortlab as cl
from cohortlab.common.words import about
from tests.released import surface

results = cache(surface.results)


def drawn(result, **options):
    """The heights of each named line that a result's plot draws."""
    ax = result.plot(Figure().subplots(), **options)
    return {line.get_label(): line.get_ydata() for line in ax.lines}


def test_every_result_shows_a_table_and_all_its_notes():
    for name, result in results().items():
        assert "<td>" in result._repr_html_(), name
        assert all(note in repr(result) for note in result.notes), name


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("simulate", "Truth"),
        ("vpa", "Estimate"),
        ("combine", "Estimate"),
        ("integrated", "Estimate"),
        ("integrated_two_sex", "Estimate"),
        ("state_space", "Estimate"),
    ],
)
def test_a_herds_plot_draws_its_total(name, label):
    result = results()[name]
    np.testing.assert_allclose(drawn(result)[label], result.total)


def test_a_two_sex_herds_plot_draws_each_class():
    herd, fit = results()["simulate_two_sex"], results()["integrated_two_sex"]
    for result, lines in ((herd, drawn(herd)), (fit, drawn(fit, show="classes"))):
        for name, animals in result.classes.items():
            np.testing.assert_allclose(lines[name.capitalize()], animals)


def test_a_two_sex_fits_tables_by_sex_and_age_follow_the_model():
    fit = results()["integrated_two_sex"]
    np.testing.assert_allclose(fit.numbers.sum(), fit.total)
    for sex in ("females", "males"):
        numbers, f, m = (table.loc[sex].to_numpy() for table in (fit.numbers, fit.f, fit.m))
        np.testing.assert_allclose(numbers[2, 1:], (numbers * np.exp(-f - m))[1, :-1])
        np.testing.assert_allclose(f[1] / f[-1], fit.selectivity.loc[sex].iloc[1, 0])


def test_a_two_sex_projection_shows_each_harvest_class():
    future = results()["integrated_two_sex"].project({"antlerless": 500}, 2, seed=1)
    rows = {line.split("  ")[0]: line.split() for line in repr(future).splitlines()}
    assert rows["antlerless harvest"][2:4] == ["500", "500"]
    assert about(float(rows["median"][1].replace(",", ""))) == about(future.total.iloc[0])


def test_the_sex_ratio_fits_interval_is_students_for_least_squares_and_normal_for_likelihood():
    samples, effort = cl.datasets.thunder_bay_moose("cohort"), cl.datasets.thunder_bay_effort()
    for method in ("least_squares", "likelihood"):
        fit = cl.sex_ratio_fit(samples, effort, method=method)
        errors = (fit.interval().at["p", "upper"] - fit.p) / fit.covariance.at["p", "p"] ** 0.5
        expected = norm.ppf(0.975) if method == "likelihood" else t.ppf(0.975, len(fit.rows) - 2)
        assert errors == pytest.approx(expected)
