"""Both models' Jacobians against finite differences, and the solver against one dense solve."""

import numpy as np
import pytest
from scipy.optimize import approx_fprime

import cohortlab as cl
from cohortlab.methods.statistical import forward, search
from cohortlab.methods.statistical.catch_at_age import _model
from cohortlab.methods.statistical.solver import RIDGE, Evaluation, GaussNewtonStep
from tests.helpers import changed


def awkward(plus):
    """Thin samples, a closed season, a missing year and missing cells."""
    effort = np.linspace(0.6, 1.6, 14)
    effort[8] = 0
    surveys = {"counts": [2003, 2013], "collars": {2006: 30, 2014: 30}}
    herd = cl.simulate(years=14, oldest_age=4, plus=plus, effort=effort, aged=15, seed=1, **surveys)
    harvest = changed(herd.harvest, 3, [2001, 2003], np.nan)
    return herd, changed(harvest, slice(None), 2011, np.nan)


def separable(plus):
    herd, harvest = awkward(plus)
    weights = {"effort": 0.5, "index": 2, "recruit": 0.3}
    model, _ = _model(
        harvest, 0.1, herd.effort, herd.index.drop(2004), {0: 0, 1: 0.4}, weights, (2008,)
    )
    assert model.constant > 0
    return model, model.start(0.2)


def integrated(plus):
    herd, harvest = awkward(plus)
    when = "before" if plus else "after"
    fit = cl.integrated(
        harvest,
        {0: 0.2, 1: 0.1},
        effort=herd.effort.drop(2005),
        index=herd.index.drop(2004),
        counts=herd.counts,
        counted=when,
        collars=herd.collars,
        reporting=0.9,
        reporting_cv=0.2,
        detection_cv=0.2,
        selectivity_breaks=[2007],
    )
    return fit._posterior.model, fit._posterior.model.start()


def two_sexes(plus):
    surveys = {"counts": [2003], "collars": {2006: 30}, "composition": {2004: 200, 2011: 200}}
    herd = cl.simulate_two_sex(years=14, oldest_age=3 if plus else 2, seed=1, **surveys)
    sources = {name: getattr(herd, name) for name in ["totals", "effort", "index", *surveys]}
    males = changed(herd.males, slice(1, None), 2009, 0)
    model = cl.integrated_two_sex(herd.females, males, 0.15, timing=0.2, **sources)._posterior.model
    return model, model.start()


def residuals(model, x):
    return np.concatenate([rows.residuals for rows in Evaluation(model, x).rows])


def log_totals(model, x):
    return np.log(Evaluation(model, x).by_year(lambda herd: herd.numbers).sum(axis=(0, 1)))


@pytest.fixture(params=[separable, integrated, two_sexes])
def build(request):
    def built(plus):
        model, x = request.param(plus)
        return model, x + np.random.default_rng(1).normal(0, 0.2, len(x))

    return built


@pytest.mark.parametrize("plus", [True, False])
def test_the_jacobian_agrees_with_finite_differences(build, plus):
    model, x = build(plus)
    (rows,) = Evaluation(model, x).rows
    numeric = approx_fprime(x, lambda x: residuals(model, x), 1e-7)
    np.testing.assert_allclose(rows.jacobian, numeric, atol=2e-5)


@pytest.mark.parametrize("plus", [True, False])
def test_each_years_numbers_are_the_survivors_of_the_year_before(build, plus):
    model, x = build(plus)
    (herd,) = model.forward.run(x, derivatives=False)
    survivors = (herd.numbers * np.exp(-herd.f - herd.m))[..., :-1]
    if model.forward.plus:
        survivors[:, -2] += survivors[:, -1]
    np.testing.assert_allclose(herd.numbers[:, 1:, 1:], survivors[:, :-1], rtol=1e-12)
    np.testing.assert_allclose(herd.numbers[:, 0], np.exp(herd["recruits"]), rtol=1e-12)
    np.testing.assert_allclose(herd.numbers[:, 1:, 0], np.exp(herd["first"]), rtol=1e-12)


@pytest.mark.parametrize("plus", [True, False])
def test_a_herd_in_blocks_gives_the_dense_step_and_errors(build, plus, monkeypatch):
    model, x = build(plus)
    whole = Evaluation(model, x)
    weights, (rows,) = np.linspace(0.5, 3, len(whole.names)), whole.rows
    weighted = rows.jacobian.T * weights[rows.term]
    covariance = np.linalg.inv(weighted @ rows.jacobian + RIDGE * np.eye(len(x)))
    jacobian = approx_fprime(x, lambda x: log_totals(model, x), 1e-7)
    leverages = np.bincount(rows.term, np.diag(rows.jacobian @ covariance @ weighted))

    monkeypatch.setattr(forward, "LONGEST_BLOCK", 5)
    step = GaussNewtonStep(Evaluation(model, x), weights)
    assert len(step.at.blocks) == 3
    np.testing.assert_allclose(step.at.squares, whole.squares)
    np.testing.assert_allclose(step.move, -covariance @ weighted @ rows.residuals, atol=1e-5)
    np.testing.assert_allclose(step.leverages()[: len(leverages)], leverages, atol=1e-5)
    errors = np.diag(jacobian @ covariance @ jacobian.T) ** 0.5
    found = step.standard_errors(lambda herd: np.log(forward.total(herd.numbers)))
    np.testing.assert_allclose(found, errors, rtol=1e-4)


@pytest.mark.parametrize("method", [cl.catch_at_age, cl.integrated])
def test_a_search_that_has_not_settled_is_refused(method, monkeypatch):
    herd = cl.simulate(seed=1)
    monkeypatch.setattr(search, "_MOST_STEPS", 2)
    with pytest.raises(cl.FitError, match="does not converge: it is still moving after 2 steps"):
        method(herd.harvest, 0.1, effort=herd.effort)


@pytest.mark.parametrize("method", [cl.catch_at_age, cl.integrated])
def test_two_centuries_are_recovered(method):
    herd = cl.simulate(years=200, effort=1 + 0.3 * np.sin(np.arange(200) / 7), seed=1)
    fit = method(herd.harvest, 0.1, effort=herd.effort, index=herd.index)
    assert (fit.total / herd.total - 1).abs().median() < 0.03
