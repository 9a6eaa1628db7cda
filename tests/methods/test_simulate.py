import numpy as np
import pandas as pd
import pytest

import cohortlab as cl


def test_a_seed_repeats_a_herd_of_whole_animals():
    herd, again, other = (cl.simulate(seed=seed) for seed in (1, 1, 2))
    pd.testing.assert_frame_equal(herd.harvest.table, again.harvest.table)
    assert not herd.numbers.equals(other.numbers)
    assert (herd.numbers % 1 == 0).all(axis=None) and herd.harvest.table.equals(herd.killed)
    left = (herd.numbers - herd.killed).to_numpy()
    assert (herd.numbers.to_numpy()[1:-1, 1:] <= left[:-2, :-1]).all()


@pytest.mark.parametrize("method", ["pope", "gulland"])
def test_a_large_herd_approaches_its_expected_values(method):
    options = {"recruits": 1e7, "recruit_cv": 0, "method": method, "m": 0.3, "immigration": 0.1}
    herd, expected = cl.simulate(seed=1, **options), cl.simulate(noise=False, **options)
    np.testing.assert_allclose(herd.killed, expected.killed, rtol=0.02)
    np.testing.assert_allclose(expected.total, expected.total.iloc[0])


def test_each_flaw_reaches_the_records():
    clean = cl.simulate(noise=False)
    np.testing.assert_allclose(
        cl.simulate(noise=False, unreported=0.2).harvest.table, 0.8 * clean.killed
    )
    blurred = cl.simulate(noise=False, ageing_error=0.2).harvest.table
    expected = clean.killed.loc[2:4, 2001] @ [0.1, 0.8, 0.1]
    assert blurred.at[3, 2001] == pytest.approx(expected)
    np.testing.assert_allclose(blurred.sum(), clean.killed.sum())
    joined = cl.simulate(noise=False, immigration=0.1).numbers.at[1, 2005]
    assert joined == pytest.approx(1.1 * clean.numbers.at[1, 2005])


def test_a_small_aged_sample_is_raised_to_the_total():
    herd = cl.simulate(aged=40, seed=1)
    assert (herd.harvest.aged == 40).all()
    np.testing.assert_allclose(herd.harvest.total, herd.killed.sum())
    jaws = herd.harvest.table * 40 / herd.harvest.total
    np.testing.assert_allclose(jaws, jaws.round(), atol=1e-9)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"effort": [1, 2]}, "`effort`.*20 years"),
        ({"unreported": 20}, "`unreported`"),
        ({"f": 0, "m": 0}, "no balance"),
        ({"seed": "x"}, "`seed`"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(cl.DataError, match=message):
        cl.simulate(**options)
