import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cohortlab as cl
from cohortlab import equations as eq
from tests.helpers import noted


def test_the_eighty_fish():
    trace = cl.trace_back([90, 80], m=0.2, f=0.6, method="gulland")
    assert trace.numbers.tolist() == pytest.approx([335, 194], abs=1)
    assert trace.f[0] == pytest.approx(0.349, abs=0.001)
    assert eq.pope_step_back(trace.numbers[1], 90, 0.2) == pytest.approx(336, abs=1)


@given(st.floats(1e-5, 8), st.floats(0, 3))
def test_gullands_root_inverts_baranov(f, m):
    survivors, taken = eq.survive(1000, f, m), eq.baranov_harvest(1000, f, m)
    assert eq.gulland_f(survivors, taken, m) == pytest.approx(f, rel=1e-9)


def test_no_harvest_means_no_f():
    assert eq.gulland_f(np.array([10.0, 10]), np.array([0.0, 5]), 0)[0] == 0
    assert eq.baranov_harvest(10, 0, 0) == 0


@pytest.fixture
def cohort():
    herd = cl.simulate(oldest_age=6, plus=False, f=0.4, m=0.2, method="gulland", noise=False)
    return herd.harvest.cohort(2001), np.diag(herd.numbers)


def test_both_directions_recover_the_truth_from_the_true_f(cohort):
    taken, truth = cohort
    np.testing.assert_allclose(cl.trace_forward(taken, 0.2, 0.4).numbers, truth)
    np.testing.assert_allclose(cl.trace_back(taken, 0.2, 0.4, method="gulland").numbers, truth)


def test_an_error_grows_forwards_and_shrinks_backwards(cohort):
    taken, truth = cohort
    forward = cl.trace_forward(taken, 0.2, 0.3).numbers / truth
    back = cl.trace_back(taken, 0.2, 0.3, method="gulland").numbers / truth
    assert (np.diff(forward) > 0).all() and (np.diff(back) > 0).all()
    assert forward[0] == pytest.approx(back[6])
    assert 1 < back[0] < 1.03 and forward[6] > 3


def test_murphy_names_the_age_at_which_the_animals_run_out(cohort):
    trace = cl.trace_forward(cohort[0], 0.2, 0.48)
    assert trace.failed_age == 5
    assert trace.numbers[5] < trace.harvest[5]
    assert noted(trace, "At age 5")


@pytest.mark.parametrize(
    ("harvests", "f", "message"),
    [
        ([5, 0], 0.2, "nothing was harvested"),
        ([np.nan, 3], 0.2, "age 0 is missing"),
        ([], 0.2, "one cohort"),
        ([5, 3], 0, "`f`"),
    ],
)
def test_bad_input(harvests, f, message):
    with pytest.raises(cl.DataError, match=message):
        cl.trace_back(harvests, 0.1, f)


def test_a_forward_trace_that_barely_has_enough_animals():
    left = cl.trace_forward([90, 1], m=0.2, f=0.5).numbers[1]
    trace = cl.trace_forward([90, 0.995 * left], m=0.2, f=0.5)
    assert trace.failed_age is None and "F reaches 40" in trace.warnings[0]


def test_gullands_f_is_found_at_any_ratio():
    ratio, m = 10.0 ** np.arange(-12, 13)[:, None], np.array([0, 1e-9, 0.2, 10])
    f = eq.gulland_f(1, ratio, m)
    np.testing.assert_allclose(eq.baranov_harvest(np.exp(f + m), f, m) / ratio, 1, rtol=1e-10)
