"""The exercises of lesson 13."""

import numpy as np

from cohortlab import herd_dynamics
from cohortlab.datasets import herds
from cohortlab.exercises.checker import Choice, Value, exercise


@exercise
def dynamics_crowding() -> Value:
    added = -0.0002 * 3000
    return Value(
        0.8 * np.exp(added),
        "Each 1,000 deer leave 82% of the yearlings, and that cut is taken three times.",
        {
            "That is the share that is left. Take that share of the 0.8.": np.exp(added),
            "The slope adds to the log, not to the yearlings. Undo the log first.": 0.8 + added,
            "That is for 1,000 more deer, and there are 3,000.": 0.8 * np.exp(added / 3),
            "The slope is negative, so more deer mean fewer yearlings.": 0.8 * np.exp(-added),
        },
        tolerance=0.02,
    )


@exercise
def dynamics_recruitment() -> Value:
    return Value(
        1800 / 8000,
        "That is less than the harvest rate of 0.3, so this herd must shrink.",
        {
            "Divide by this year's herd, before the harvest.": 1800 / (8000 - 2400),
            "That is the harvest rate. Recruitment counts next year's yearlings.": 2400 / 8000,
        },
        tolerance=0.025,
    )


@exercise
def dynamics_growth() -> Value:
    factor = (8000 - 2400 + 1800) / 8000
    return Value(
        np.log(factor),
        "A small negative log is close to the share lost: the herd falls by 7.5%.",
        {
            "That is the factor. Growth is its natural logarithm.": factor,
            "That is the change as a share. Growth here is the log of the factor.": factor - 1,
            "The herd shrinks, so growth is negative.": -np.log(factor),
        },
        tolerance=0.03,
    )


@exercise
def dynamics_order() -> Value:
    dynamics = herd_dynamics(herds.ashoro(0.03))
    swapped, usual = dynamics.key_factors(["female", "male"]), dynamics.key_factors()
    return Value(
        swapped["female harvest"],
        f"It was {usual['female harvest']:.2f} in the other order. Always state the order.",
        {
            "That is with the stags first. Pass the other order.": usual["female harvest"],
            "That is recruitment, which the order of the harvests cannot move.": usual[
                "recruitment"
            ],
        },
        tolerance=0.015,
    )


@exercise
def dynamics_advice() -> Choice:
    return Choice(
        "bd",
        "Hinds are the lever, and a correlation between estimates needs outside support.",
        {
            "a": "A quarter to two fifths of the stags were taken yearly while the herd tripled.",
            "c": "Errors in the estimates make such a correlation even where there is none.",
        },
    )
