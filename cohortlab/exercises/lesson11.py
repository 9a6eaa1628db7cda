"""The exercises of lesson 11."""

import numpy as np

from cohortlab.exercises.checker import Choice, Function, Value, exercise


@exercise
def separable_guess() -> Value:
    jaws, predicted = np.array([110, 170, 75]), np.array([100, 180, 72])

    def misfit(share: float) -> float:
        return (np.log(jaws / (share * predicted)) ** 2).sum()

    residuals = np.log(jaws / (0.5 * predicted))
    return Value(
        misfit(0.5),
        "It is a hundred times the misfit of 1,000 calves, so the search would turn back.",
        {
            "Square each residual before you add them up.": residuals.sum(),
            "Square first, then add up.": residuals.sum() ** 2,
            "Use the natural logarithm: LN in a spreadsheet.": misfit(0.5) / np.log(10) ** 2,
        },
        tolerance=0.02,
    )


@exercise
def separable_weight() -> Value:
    return Value(
        (0.3 / 0.15) ** 2,
        "Half the scatter earns four times the weight.",
        {
            "Square the ratio, because the misfits are squared.": 0.3 / 0.15,
            "The source with the smaller scatter gets the larger weight.": (0.15 / 0.3) ** 2,
        },
    )


@exercise
def separable_blank() -> Value:
    return Value(
        0.2 * 0.45 / 0.3,
        "The year's pressure rose by half, for every age alike.",
        {
            "The model multiplies. Yearlings rose by half, not by 0.15.": 0.2 + 0.45 - 0.3,
            "The pressure rose, so the adults' F must rise too.": 0.2 * 0.3 / 0.45,
        },
    )


@exercise
def separable_misfit() -> Function:
    return Function(
        lambda seen, fitted: (np.log(seen / fitted) ** 2).sum(),
        [
            (np.array([52.0, 150, 110]), np.array([46.0, 160, 115])),
            (np.ones(2), np.array([2, 0.4])),
        ],
        "On a log scale, twice too many and half too few count the same.",
        {
            "Without logarithms, the largest cells decide everything.": (
                lambda seen, fitted: ((seen - fitted) ** 2).sum()
            ),
            "Square each residual, or the misses cancel.": (
                lambda seen, fitted: np.log(seen / fitted).sum()
            ),
            "Square first, then add up.": lambda seen, fitted: np.log(seen / fitted).sum() ** 2,
        },
    )


@exercise
def separable_unknowns() -> Value:
    ages, years = 10, 20
    cohorts = years + ages - 1
    return Value(
        cohorts + years + ages - 2,
        "Far fewer than the cells. The spare cells are what give residuals and standard errors.",
        {
            "One too many: the corner's cohort is in both the row and the column.": (
                cohorts + 1 + years + ages - 2
            ),
            "The two oldest ages have s fixed at 1.": cohorts + years + ages,
            "Add the cohorts that were already alive in the first year.": 2 * years + ages - 2,
        },
    )


@exercise
def separable_advice() -> Choice:
    return Choice(
        "bd",
        "The calves' vulnerability changed, so leave them out or fit the periods apart.",
        {
            "a": "Few calves were shot because of the rule. Their cohorts turn up as yearlings.",
            "c": "A standard error assumes that the model is right, and the block says it is not.",
        },
    )
