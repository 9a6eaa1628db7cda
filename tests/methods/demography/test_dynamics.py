import numpy as np
import pandas as pd
import pytest
from scipy.stats import nbinom

import cohortlab as cl
from cohortlab.datasets import herds


@pytest.fixture
def published():
    numbers = {
        sex: cl.datasets.published(f"ashoro_sika_{sex}_numbers") for sex in herds.ASHORO_LINKS
    }
    return cl.herd_dynamics(herds.ashoro(0.03), numbers=numbers)


def test_the_thesis_rates(published):
    rates = published.rates.round(3)
    assert rates.recruitment[1991] == 0.544
    assert rates.loc[1998, ["growth", "harvest rate", "female harvest rate"]].tolist() == [
        -0.179,
        0.361,
        0.286,
    ]


def test_key_factors(published):
    np.testing.assert_allclose(published.terms().sum(axis=1), published.rates.growth[:-1])
    shares, swapped = published.key_factors(), published.key_factors(["female", "male"])
    assert round(shares["recruitment"], 2) == 0.63 and shares.sum() == pytest.approx(1)
    assert abs(swapped["female harvest"] - shares["female harvest"]) > 0.05


def test_covariates_look_back(published):
    row = published.covariates("female").loc[1999]
    assert row.tolist() == pytest.approx([np.log(8581), 5393 + 7001, 0.286], rel=0.002)


def test_recruitment_models_find_a_known_effect():
    rng = np.random.default_rng(1)
    x = pd.DataFrame(rng.normal(size=(300, 2)) * [1000, 1], columns=["herd", "snow"])
    recruits = pd.Series(rng.negative_binomial(20, 20 / (20 + np.exp(6 - 0.0004 * x.herd))))
    best = cl.recruitment_models(recruits, x).table
    assert best.index[0] == "herd"
    assert best.herd.iloc[0] == pytest.approx(-0.0004, rel=0.1)
    assert best.dispersion.iloc[0] == pytest.approx(1 / 20, rel=0.25)
    size = 1 / best.dispersion["nothing more"]
    likelihood = nbinom.logpmf(recruits, size, size / (size + recruits.mean())).sum()
    assert best.AIC["nothing more"] == pytest.approx(2 * 2 - 2 * likelihood)


def test_bad_input(published):
    recruits, x = published.recruits.sum(axis=1), published.covariates("female")
    steady = cl.herd_dynamics(cl.vpa(cl.simulate(noise=False).harvest, 0.1, terminal=0.25))
    for call, message in [
        (lambda: published.key_factors(["male"]), "each group once"),
        (lambda: published.covariates("hinds"), '"male" or "female"'),
        (steady.key_factors, "does not vary"),
        (lambda: cl.recruitment_models(recruits, x[:0]), "too small"),
        (lambda: cl.recruitment_models(recruits, x.assign(snow=1)), "constant"),
        (lambda: cl.recruitment_models(recruits, x, always=["snow"]), "snow"),
    ]:
        with pytest.raises(cl.CohortLabError, match=message):
            call()
