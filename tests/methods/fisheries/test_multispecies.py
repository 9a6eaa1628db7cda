from dataclasses import replace

import numpy as np
import pytest

import cohortlab as cl

SPECIES, TRUTH = cl.simulate_food_web()


def with_cod(**changes):
    return {**SPECIES, "cod": replace(SPECIES["cod"], **changes)}


def test_with_no_predation_it_equals_the_single_species_runs():
    for name, fit in cl.multispecies_vpa(with_cod(eats={})).fits.items():
        alone = cl.vpa(SPECIES[name].harvest, 0.2, method="gulland", **SPECIES[name].options)
        np.testing.assert_array_equal(fit.numbers, alone.numbers)


def test_it_recovers_the_true_numbers_and_predation():
    result = cl.multispecies_vpa(SPECIES)
    for name, herd in TRUTH.items():
        np.testing.assert_allclose(result.fits[name].numbers, herd.numbers, rtol=1e-6)
        np.testing.assert_allclose(result.predation[name], herd.m - 0.2, atol=1e-6)
    assert result.predation["sprat"].at[0, 2001] > 0.5


def test_with_no_other_food_the_weight_eaten_is_the_predators_ration():
    """A check of M₂ that shares no code with the simulator. These cod eat their own young too."""
    cannibal = np.zeros((7, 7))
    cannibal[3:, 0] = 0.5
    cod, ration = SPECIES["cod"], 0.2 * SPECIES["cod"].ration * (np.arange(7) > 0)
    species = with_cod(other_food=0, ration=ration, eats={**cod.eats, "cod": cannibal})
    result = cl.multispecies_vpa(species)
    mean = {name: fit.harvest.table / fit.f for name, fit in result.fits.items()}
    eaten = sum(species[name].weight @ (result.predation[name] * mean[name]) for name in species)
    np.testing.assert_allclose(eaten, ration @ mean["cod"], rtol=1e-6)
    assert (result.predation["cod"].loc[0] > 0).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"harvest": SPECIES["cod"].harvest.select(years=(2002, 2020))}, "years differ"),
        ({"eats": {"herring": 1}}, "herring"),
        ({"eats": {"sprat": [1, 1]}}, "7 by 5"),
        ({"ration": -1}, "none negative"),
        ({"eats": {"cod": 1}, "other_food": 0, "ration": 50 * SPECIES["cod"].weight}, "not settle"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(cl.CohortLabError, match=message):
        cl.multispecies_vpa(with_cod(**changes))
