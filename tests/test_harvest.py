import numpy as np
import pandas as pd
import pytest

import cohortlab as cl
from tests.helpers import M, changed, noted


def test_labels_become_sorted_integers_and_absent_years_are_missing():
    harvest = cl.Harvest(pd.DataFrame({"2003": [1, 2], 2001.0: [3, 4]}, index=["2+", "1"]))
    assert harvest.plus_age == 2
    assert harvest.table.index.tolist() == [1, 2]
    np.testing.assert_array_equal(harvest.table, [[4, np.nan, 2], [3, np.nan, 1]])


def test_nothing_changes_in_place(moose):
    given = moose.table
    harvest = cl.Harvest(given)
    fit = cl.vpa(moose, M)
    for table in (given, harvest.table, fit.numbers):
        table.iloc[0, 0] = -1
    harvest.pool(3)
    np.testing.assert_array_equal(harvest.table, moose.table)
    assert fit.numbers.iloc[0, 0] > 0


def test_pool_keeps_every_animal(gausdal, moose):
    assert moose.table.loc[9].tolist() == [2, 6, 4, 4, 5, 5, 10, 2, 4, 8]
    pd.testing.assert_series_equal(moose.total, gausdal.total)
    assert moose.source == gausdal.source


def test_pool_passes_over_missing_cells_with_a_note(gausdal):
    pooled = changed(changed(gausdal, 10, 1981, np.nan), slice(9, 14), 1982, np.nan).pool(9)
    assert pooled.table.at[9, 1981] == 0
    assert np.isnan(pooled.table.at[9, 1982])
    assert noted(pooled, "1981") and not noted(pooled, "1982")


def test_select_keeps_the_plus_group_only_with_its_row(moose):
    assert moose.select(ages=(1, 9), years=(1983, 1985)).plus_age == 9
    assert moose.select(ages=(1, 8)).plus_age is None
    assert moose.select(years=(1983, 1985)).years.tolist() == [1983, 1984, 1985]


def test_cohort_is_a_diagonal_that_stops_before_the_plus_group(moose):
    assert moose.cohort(1976).to_dict() == {5: 2, 6: 1, 7: 5, 8: 2}


def test_suggested_plus_ages(gausdal):
    assert gausdal.suggest_plus_age() == 9
    assert cl.datasets.ashoro_deer("male").suggest_plus_age() == 7
    assert changed(gausdal, slice(None), 1985, 0).suggest_plus_age() == 9


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([[1, 2]], "must be a DataFrame"),
        (pd.DataFrame(), "empty"),
        (pd.DataFrame({2001: [1, -2]}), "age 1 in 2001 is negative"),
        (pd.DataFrame({2001: [1, "x"]}), "age 1 in 2001 is not a number"),
        (pd.DataFrame({2001: [np.inf, 1]}), "age 0 in 2001 is not a number"),
        (pd.DataFrame({"total": [1, 2]}), "year label 'total'"),
        (pd.DataFrame({2001: [1, 2]}, index=[1, "1"]), "age 1 appears more than once"),
        (pd.DataFrame({2001: [1, 2]}, index=["1+", 2]), "Only the last row"),
        (pd.DataFrame({0: [1, 2]}, index=[2001, 2002]), "table.T"),
        (pd.DataFrame({2001: [1], 20002: [1]}), "mistyped year"),
    ],
)
def test_bad_tables(table, message):
    with pytest.raises(cl.DataError, match=message):
        cl.Harvest(table)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda h: h.pool(10), "no older than 9"),
        (lambda h: h.pool(2.5), "whole number"),
        (lambda h: h.select(years=(1970, 1985)), r"within \(1981, 1990\)"),
        (lambda h: h.select(ages=3), "pair"),
        (lambda h: h.cohort(1950), "1973 to 1990"),
    ],
)
def test_bad_arguments(moose, call, message):
    with pytest.raises(cl.DataError, match=message):
        call(moose)


def test_users_text_stays_text(moose):
    page = cl.Harvest(moose.table, notes=["<b>North</b>"], source="<i>x</i>")._repr_html_()
    assert "&lt;b&gt;North" in page and "<i>" not in page


def test_plots_draw_the_numbers(moose):
    assert len(moose.plot(cohort=1981).texts) == 100
    fit = cl.vpa(moose, M)
    np.testing.assert_array_equal(fit.plot().lines[0].get_ydata(), fit.total)
