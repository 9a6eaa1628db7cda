"""The published analyses that several labs and exercises start from."""

from cohortlab import datasets
from cohortlab.methods.cohorts.oldest import LinkedF
from cohortlab.methods.cohorts.vpa import vpa
from cohortlab.methods.combine import Combined, combine
from cohortlab.methods.rates import Rate

GAUSDAL_M = {0: 0.05, 1: 0.03}

# Ueno (2008) does not print these links. They are fitted to the thesis's table of numbers.
ASHORO_LINKS = {"male": LinkedF(0.70, 0.35), "female": LinkedF(-0.59, 0.27)}


def ashoro(m: Rate, plus_age: int | None = None) -> Combined:
    """Both sexes, of age 1 and over, by a 3-year mean and a stable plus group."""
    fits = {}
    for sex, link in ASHORO_LINKS.items():
        deer = datasets.ashoro_deer(sex)
        deer = deer.select(ages=(1, deer.ages[-1]))
        fits[sex] = vpa(deer if plus_age is None else deer.pool(plus_age), m, oldest=link)
    return combine(fits)
