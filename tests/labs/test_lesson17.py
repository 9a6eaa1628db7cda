"""What lesson 17's folds and exercises say that its labs will show."""

import re

import pytest

from cohortlab import labs
from cohortlab.labs.lesson17 import _district


def figures(lab, **settings):
    for name, value in settings.items():
        lab.controls[name].value = value
    return [float(x.replace(",", "")) for x in re.findall(r"\d[\d,]*(?:\.\d+)?", lab.sentence)]


def test_a_quarrel_lifts_the_valley_and_leaves_its_width():
    lab = labs.tug_of_war()
    assert figures(lab) == [1200, 147, 90, 1.25]
    assert figures(lab, count=2000) == [1800, 147, 90, 20]


def test_surveys_outvote_the_given_m():
    lab = labs.closing_range()
    assert figures(lab, m=0.2)[1] / figures(lab, m=0.05)[1] > 1.4
    assert figures(lab, m=0.2, counts=2, collars=40)[1] / figures(lab, m=0.05)[1] < 1.05
    runs = {seed: figures(lab, m=0.1, seed=seed)[3:6] for seed in range(1, 11)}
    assert [seed for seed, (low, high, truth) in runs.items() if not low < truth < high] == [3, 5]


@pytest.mark.parametrize(
    ("name", "named", "held"),
    [
        ("North", ("counts",), False),
        ("East", (), True),
        ("South", ("collars",), False),
        ("West", ("effort", "index"), True),
    ],
)
def test_the_districts(name, named, held):
    herd, fit, table, _ = _district(name)
    holds = (table.lower < herd.total[2020]) & (herd.total[2020] < table.upper)
    assert fit.disagreeing == named and holds["all sources"] == held
    if not held:
        assert table.change.abs().idxmax() == "without counts" and holds[f"without {named[0]}"]


def test_which_survey_wins():
    lab = labs.next_survey()
    nothing, jaws, count, collars = figures(lab)
    assert abs(count - collars) <= 2 and count < 0.6 * nothing and jaws > 0.85 * nothing
    *_, count, collars = figures(lab, reporting_cv=0.2)
    assert count < 0.6 * collars
    *_, count, collars = figures(lab, reporting_cv=0, count_cv=0.3)
    assert collars < 0.8 * count
