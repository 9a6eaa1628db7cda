"""The exercises of lesson 4."""

import numpy as np

from cohortlab import RecentMean, datasets, terminal_fan, vpa
from cohortlab import equations as eq
from cohortlab.datasets.herds import GAUSDAL_M
from cohortlab.exercises.checker import Choice, Value, exercise


@exercise
def terminal_dilution() -> Value:
    def error(harvests: list[int]) -> float:
        guessed, true = (eq.pope_step_back(start, sum(harvests), 0) for start in (60, 40))
        return float(guessed / true - 1)

    return Value(
        error([100, 60]),
        "The same 20 imaginary deer stand beside 200 real ones.",
        {
            "That is the error at the start. Add the two harvests to both figures.": error([]),
            "That is one year back. Add the earlier harvest too.": error([60]),
            "That is the number of imaginary deer. Give it as a share of the real ones.": 60 - 40,
            "Divide by the true number, not by the estimate.": 1 - 1 / (1 + error([100, 60])),
        },
        tolerance=0.02,
    )


@exercise
def terminal_error() -> Value:
    return Value(
        eq.pope_error(0.3, 0.2, 1.5),
        "A start that was half too high has faded to about a ninth.",
        {
            "That is the error at the start. Multiply it by exp(-Q).": eq.pope_error(0.3, 0.2, 0),
            "Divide by the guess, not by the true F.": -eq.pope_error(0.2, 0.3, 1.5),
            "The guess is 0.2 and the truth 0.3. Too low an F gives too many animals.": (
                eq.pope_error(0.2, 0.3, 1.5)
            ),
            "Right as a percentage. Give it as a share.": 100 * eq.pope_error(0.3, 0.2, 1.5),
        },
        tolerance=0.02,
    )


@exercise
def terminal_hindsight() -> Value:
    fit = vpa(datasets.gausdal_moose().pool(9), GAUSDAL_M)
    revealed = datasets.published("gausdal_moose_numbers").at["total", 1990]
    totals = terminal_fan(fit, np.arange(0.1, 0.6, 0.01).tolist()).loc[1990]
    best = (totals - revealed).abs().idxmin()
    return Value(
        best,
        "A guess of 0.2 was only 0.05 off, and added about 90 moose.",
        {"That is the harvest rate. The slider gives F.": eq.rate_to_share(best)},
        tolerance=0.03,
    )


@exercise
def terminal_earlier() -> Value:
    moose = datasets.gausdal_moose().pool(9)
    fit = vpa(moose.select(years=(1981, 1988)), GAUSDAL_M, terminal=RecentMean(5))
    later = fit.refit(moose).total[1988]
    return Value(
        fit.total[1988],
        f"Two more years of harvests revise that to {later:.0f}. Expect last years to move.",
        {
            "That fit has seen 1989 and 1990. Fit `earlier`, not `moose`.": later,
            "That is a 3-year mean. Ask for 5.": fit.refit(terminal=RecentMean(3)).total[1988],
        },
        tolerance=0.003,
    )


@exercise
def terminal_advice() -> Choice:
    return Choice(
        "bde",
        "The rule assumes steady hunting, and you know that it has not been steady.",
        {
            "a": "The growth may be only the rising F, which the rule was told to ignore.",
            "c": "A longer mean lags further behind a rising F, so the error grows.",
        },
    )
