import numpy as np
import pandas as pd
import pytest

import cohortlab as cl
from cohortlab.methods.management.age_projection import ProjectedHerd, TerminalDraws
from cohortlab.methods.simulation.closed_loop import true_future
from tests.helpers import harvest_of
from tests.methods.management.herds import HERD, SOURCES, every_source

# With no M and half of each age shot, this herd is 400, 200 and 200 in every year.
STEADY = cl.vpa(harvest_of([[200] * 6, [100] * 6, [100] * 6], plus=True), 0, terminal=np.log(2))


def known(fit, **changes):
    """One draw, which is the fit itself."""
    m = np.full((len(fit.numbers), 1), fit.assumptions["m"])
    return TerminalDraws(fit, fit.numbers.to_numpy()[:, -1:], m, **changes)


def totals(groups, quota, recruitment="per_adult"):
    herd = ProjectedHerd(dict(enumerate(groups)))
    return herd.project(quota, None, recruitment, 1).total.tolist()


@pytest.mark.parametrize(
    ("quotas", "recruitment", "expected"),
    [
        ([400, 400], "per_adult", [800, 800, 800]),
        ([300, 100], "per_adult", [800, 1000, 1800]),  # each survivor has one young
        ([300, 100], "steady", [800, 900, 1200]),  # 400 young a year
        ([801, 0], "per_adult", [800, 0, 0]),
        ([801, 0], "steady", [800, 0, 0]),
    ],
)
def test_a_herd_worked_by_hand(quotas, recruitment, expected):
    assert totals([known(STEADY)], quotas, recruitment) == pytest.approx(expected)


def test_a_quota_counts_reported_kills():
    version = known(STEADY, reporting=0.5, kill=200)
    assert totals([version], [150]) == pytest.approx([800, 1000])


def test_two_groups_share_one_quota():
    assert totals([known(STEADY)] * 2, [600]) == pytest.approx([1600, 2000])


def test_each_of_two_unlike_groups_gets_its_own_share_of_the_young():
    """A herd that is a quarter shot each year has 400 young, 300 yearlings and 900 older."""
    table = harvest_of([[100] * 6, [75] * 6, [225] * 6], plus=True)
    lightly_hunted = cl.vpa(table, 0, terminal=np.log(4 / 3))
    assert lightly_hunted.total.tolist() == pytest.approx([1600] * 6)
    groups = [known(STEADY), known(lightly_hunted)]
    assert totals(groups, [800] * 4) == pytest.approx([2400] * 5)
    # The groups differ in M, so the herd after a closed season shows which group had the young.
    dying = TerminalDraws(lightly_hunted, groups[1].numbers, np.full((3, 1), 20.0), kill=0)
    assert totals([groups[0], dying], [0], "steady") == pytest.approx([1200, 1600], abs=0.1)


def test_a_list_of_quotas_that_cuts_the_years_short_is_warned_of():
    source = SOURCES["integrated"]
    assert source.project([200, 150], seed=1).warnings == ()
    short = source.project([200, 150], years=5, seed=1)
    assert len(short.harvest) == 2 and "lists 2 seasons, but `years` is 5" in short.warnings[0]


@pytest.mark.parametrize("plus", [True, False])
@pytest.mark.parametrize("timing", [0.1, 0.5])
def test_a_herd_without_noise_meets_its_true_future(plus, timing):
    herd = cl.simulate(plus=plus, timing=timing, noise=False)
    fit, quotas = cl.vpa(herd.harvest, 0.1, timing=timing), [100, 400, 250]
    np.testing.assert_allclose(
        totals([known(fit)], quotas, "steady"), true_future(herd, quotas), rtol=1e-6
    )


@every_source
def test_it_runs_from_before_the_first_season_to_after_the_last(source):
    outlook = source.project(200, 3, seed=1)
    assert outlook.total.index.tolist() == [2021, 2022, 2023, 2024]
    assert outlook.harvest.to_dict() == {2021: 200, 2022: 200, 2023: 200}
    pd.testing.assert_frame_equal(outlook.paths, source.project([200] * 3, seed=1).paths)
    assert not outlook.paths.equals(source.project(200, 3, seed=2).paths)
    limits, true = outlook.interval(0.9), true_future(HERD, [200] * 3)
    assert ((limits.lower < true) & (true < limits.upper)).all()
    assert (limits.upper - limits.lower).is_monotonic_increasing


@every_source
def test_a_larger_quota_leaves_fewer_on_every_path(source):
    outlooks = [source.project(quota, seed=1) for quota in (0, 200, 300, 400, 5000)]
    assert (np.diff([outlook.paths for outlook in outlooks], axis=0) <= 1e-9).all()
    risks = [outlook.risk(300) for outlook in outlooks]
    assert risks == sorted(risks) and risks[0] < 0.05 and risks[-1] == 1


@every_source
def test_a_long_look_ahead_is_warned_of(source):
    assert source.project(200, 5, seed=1).warnings == ()
    assert "density dependence" in source.project(200, 6, seed=1).warnings[0]


def test_the_plot_shows_the_quota_and_the_floor():
    ax = SOURCES["band"].project(200, seed=1).plot(floor=500)
    labels = {text.get_text() for text in ax.get_legend().get_texts()}
    assert labels == {"Projected", "Quota", "90% interval", "Floor"}


@every_source
def test_bad_input(source):
    for arguments, message in [
        ({"quota": -1}, "`quota`"),
        ({"quota": "many"}, "`quota`"),
        ({"quota": []}, "`quota`"),
        ({"quota": [100, np.nan]}, "`quota`"),
        ({"quota": [100, 100], "years": 3}, "lists 2 seasons"),
        ({"quota": 100, "years": 0}, "`years`"),
        ({"quota": 100, "years": 2030}, "how many seasons"),
        ({"quota": 100, "recruitment": "ricker"}, "per_adult"),
    ]:
        with pytest.raises(cl.DataError, match=message):
            source.project(**arguments)
