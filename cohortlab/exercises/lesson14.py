"""The exercises of lesson 14."""

from functools import partial

import numpy as np

from cohortlab import GrowthCurve
from cohortlab.exercises.checker import Choice, Function, Value, exercise


@exercise
def quota_posterior() -> Value:
    prior, likelihood = np.array([0.5, 0.25, 0.25]), np.array([0.5, 1, 0.5])
    weight = prior * likelihood
    return Value(
        weight[0] / weight.sum(),
        "The count speaks against the small herd, but not loudly enough to rule it out.",
        {
            "Multiply prior by likelihood for each herd, and then divide by their sum.": weight[0],
            "That is the prior, or the likelihood, alone. Use both.": prior[0],
        },
    )


@exercise
def quota_steady() -> Value:
    return Value(
        6000 * (1 - 1 / 1.25),
        "The 4,800 survivors grow back to 6,000.",
        {
            "Only the survivors grow. Solve (N − C) × λ = N for C.": 6000 * 0.25,
            "Those are the survivors needed. The harvest is the rest.": 6000 / 1.25,
        },
    )


@exercise
def quota_curve() -> Value:
    return Value(
        GrowthCurve(1.41, 0.017, area=1173)(14_000),
        "At about 12 deer per km², more than half of the growth is gone.",
        {
            "The curve takes deer per km². Divide by the area.": GrowthCurve(1.41, 0.017)(14_000),
            "That is the density. Put it into the curve.": 14_000 / 1173,
        },
    )


@exercise
def quota_project() -> Function:
    def project(herd: float, quota: float, growth: float, years: int, late: bool = False) -> float:
        for _ in range(years):
            herd = herd * growth - quota if late else (herd - quota) * growth
        return herd

    return Function(
        project,
        [(6000, 1200, 1.25, 3), (6000, 1500, 1.25, 5), (900, 50, 1.1, 2)],
        "Try it with a quota a little too high, and watch the decline speed up.",
        {
            "The hunt comes first, and only its survivors grow.": partial(project, late=True),
            "The quota is taken every year. Subtract it inside the loop.": (
                lambda n, quota, growth, years: project(n, 0, growth, years)
            ),
        },
    )


@exercise
def quota_advice() -> Choice:
    return Choice(
        "bc",
        "Choose a quota that is safe under every growth you find believable, and keep counting.",
        {
            "a": "A lower λ needs a larger herd to explain the past, so quotas look safer.",
            "d": "That risk is for one assumed growth. Under another it can be many times higher.",
        },
    )
