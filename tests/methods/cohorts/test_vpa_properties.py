import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import cohortlab as cl
from cohortlab import equations as eq
from tests.helpers import M, harvest_of
from tests.plain_loop import plain_vpa

shapes = st.tuples(st.integers(2, 7), st.integers(4, 9))
full = arrays(float, shapes, elements=st.integers(1, 200), fill=st.nothing())
sparse = arrays(float, shapes, elements=st.sampled_from([0, 0, 1, 2, 9]), fill=st.nothing())
choices = st.fixed_dictionaries(
    {
        "m": st.sampled_from([0, 0.03, 0.4, {0: 0.3, 1: 0.1}]),
        "method": st.sampled_from(["pope", "gulland"]),
        "terminal": st.sampled_from([0.3, cl.RecentMean(1), cl.RecentMean(3)]),
        "oldest": st.sampled_from([0.8, cl.LinkedF(), cl.LinkedF(-0.5, 0.4), cl.LinkedF(2, -0.2)]),
        "plus_group": st.sampled_from(["stable", "pooled"]),
    }
)


def attempt(harvest, **options):
    try:
        return cl.vpa(harvest, **options)
    except cl.CohortLabError:
        return None


@settings(max_examples=200)
@given(full, st.booleans(), choices)
def test_a_result_gives_back_its_harvest_and_obeys_its_rules(rows, plus, options):
    if not (fit := attempt(harvest_of(rows, plus), **options)):
        return
    n, f = fit.numbers.to_numpy(), fit.f.to_numpy()
    m = np.full(n.shape, 0.1 if isinstance(options["m"], dict) else options["m"], float)
    m[0] = options["m"][0] if isinstance(options["m"], dict) else m[0]
    catch = eq.pope_harvest if options["method"] == "pope" else eq.baranov_harvest
    np.testing.assert_allclose(catch(n, f, m), rows, rtol=1e-7)
    left = eq.survive(n, f, m)
    np.testing.assert_allclose(left[:-2, :-1], n[1:-1, 1:], rtol=1e-7)
    if plus and options["plus_group"] == "pooled":
        np.testing.assert_allclose(left[-2:, :-1].sum(axis=0), n[-1, 1:], rtol=1e-7)
    else:
        entrants = n[-1] - plus * left[-1]
        np.testing.assert_allclose(left[-2, :-1], entrants[1:], rtol=1e-7)
    if isinstance(rule := options["terminal"], cl.RecentMean):
        np.testing.assert_allclose(f[:-1, -1], f[:-1, -rule.years - 1 : -1].mean(axis=1), rtol=1e-7)


@given(sparse, st.booleans(), choices, st.sampled_from([0.001, 7, 1e6]))
def test_scaling_the_harvest_scales_the_numbers(rows, plus, options, factor):
    fit, scaled = (attempt(harvest_of(rows * k, plus), **options) for k in (1, factor))
    assert (fit is None) == (scaled is None)
    if fit:
        np.testing.assert_allclose(scaled.numbers, factor * fit.numbers, rtol=1e-6)


@settings(max_examples=300)
@given(sparse, st.booleans(), choices)
def test_sparse_tables_give_finite_numbers_or_our_error(rows, plus, options):
    if fit := attempt(harvest_of(rows, plus), **options):
        assert np.isfinite([fit.numbers, fit.f, fit.cumulative_f]).all()
        assert (fit.numbers.to_numpy() >= rows * (1 - 1e-9)).all()


@given(full, st.booleans(), st.integers(1, 3))
def test_the_kernel_agrees_with_plain_iteration(rows, plus, window):
    plain = plain_vpa(rows.tolist(), [0.1] * len(rows), window, stable=plus)
    if plain:
        if fit := attempt(harvest_of(rows, plus), m=0.1, terminal=cl.RecentMean(window)):
            np.testing.assert_allclose(fit.numbers, plain, rtol=1e-6)
        else:  # only a herd that has run away is refused
            herd = np.sum(plain, axis=0)
            assert herd.max() > 20 * herd[-1]


@given(
    st.integers(0, 1000),
    st.sampled_from([("pope", 0.5), ("pope", 0.1), ("gulland", 0.5)]),
    st.booleans(),
)
def test_a_noise_free_herd_is_recovered_from_its_true_f(seed, season, plus):
    rng = np.random.default_rng(seed)
    f, m = rng.uniform(0.1, 0.8, (6, 12)), rng.uniform(0, 0.3, (6, 12))
    f[-1] = 0.7 * f[-2] + 0.05
    shared = {"method": season[0], "timing": season[1]}
    recruits = rng.uniform(100, 900, 12)
    herd = cl.simulate(
        years=12, oldest_age=5, plus=plus, f=f, m=m, recruits=recruits, noise=False, **shared
    )
    rules = {"terminal": herd.f[2012], "oldest": cl.LinkedF(0.7, 0.05), "plus_group": "pooled"}
    fit = cl.vpa(herd.harvest, herd.m, **rules, **shared)
    np.testing.assert_allclose(fit.numbers, herd.numbers, rtol=1e-8)
    np.testing.assert_allclose(fit.f, herd.f, rtol=1e-8)


@pytest.mark.parametrize("method", ["pope", "gulland"])
@pytest.mark.parametrize("kind", ["stable", "pooled", None])
@pytest.mark.parametrize("terminal", [0.25, cl.RecentMean(4)])
@pytest.mark.parametrize("oldest", [0.25, cl.LinkedF(), cl.LinkedF(-0.2, 0.3)])
def test_every_combination_recovers_a_steady_herd(method, kind, terminal, oldest):
    herd = cl.simulate(oldest_age=5, plus=bool(kind), method=method, noise=False)
    if kind == "pooled" and oldest == cl.LinkedF(-0.2, 0.3):
        oldest = cl.LinkedF(-0.04, 0.26)  # a steeper line makes the true F its second root
    options = {"terminal": terminal, "oldest": oldest, "plus_group": kind or "stable"}
    fit = cl.vpa(herd.harvest, 0.1, method=method, **options)
    np.testing.assert_allclose(fit.numbers, herd.numbers, rtol=1e-7)


def test_every_form_of_m_means_the_same(moose):
    by_age = [0.05] + [0.03] * 9
    table = pd.DataFrame(dict.fromkeys(range(1975, 1995), by_age), [*range(9), "9+"])
    for m in (by_age, pd.Series(by_age)[::-1], table, table.loc[:, 1981:1990].to_numpy()):
        pd.testing.assert_frame_equal(cl.vpa(moose, m).numbers, cl.vpa(moose, M).numbers)


def test_popes_error_formula_predicts_the_error():
    herd = cl.simulate(plus=False, f=0.05, m=0.02, noise=False)
    true, fit = (cl.vpa(herd.harvest, 0.02, terminal=f, oldest=f) for f in (0.05, 0.04))
    assert true.cumulative_f.at[2, 2017] == pytest.approx(3 * 0.05)
    assert true.cumulative_f.at[7, 2001] == pytest.approx(2 * 0.05)
    predicted = eq.pope_error(0.05, 0.04, true.cumulative_f)
    np.testing.assert_allclose(fit.numbers / herd.numbers - 1, predicted, rtol=0.03)


@pytest.mark.parametrize("kind", ["stable", "pooled"])
def test_a_fan_equals_its_single_fits(moose, kind):
    fit = cl.vpa(moose, M, method="gulland", plus_group=kind)
    for guess, total in cl.terminal_fan(fit, [0.1, 0.4]).items():
        np.testing.assert_allclose(total, fit.refit(terminal=guess).total)


def test_a_result_remembers_and_shows_its_assumptions(moose):
    m = dict(M)
    fit = cl.vpa(moose, m, terminal=cl.RecentMean(7))
    m[0] = 1
    assert fit.refit().total[1990] == fit.total[1990]
    for shown in (repr(fit), fit._repr_html_()):
        assert "474" in shown and "7 years" in shown and "9+" in shown
