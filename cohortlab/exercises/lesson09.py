"""The exercises of lesson 9."""

import numpy as np

from cohortlab import RecentMean, datasets, sensitivity, vpa
from cohortlab.datasets.herds import GAUSDAL_M
from cohortlab.exercises.checker import Choice, Value, exercise


@exercise
def uncertainty_band() -> Value:
    estimates = np.array([500, 525, 480, 550, 450, 575, 440, 600, 400, 700])
    ratios = np.sort(estimates / 500)
    *_, ninth, worst = np.sort(np.maximum(ratios, 1 / ratios))

    def band(factor: float) -> list[float]:
        return [2000 / factor, 2000 * factor]

    return Value(
        band(ninth),
        "The band reaches further up than down, because the misses are factors.",
        {
            "That covers all ten misses. A 90% band leaves out the worst.": band(worst),
            "A low estimate misses too: its factor is the truth over the estimate.": band(
                ratios[-2]
            ),
            "The factor is right. For the lower limit, divide by it.": [
                2000 * (2 - ninth),
                2000 * ninth,
            ],
            "That is round the practice herd. Put the band round your own estimate.": [
                500 / ninth,
                500 * ninth,
            ],
            "Give the lower limit first.": band(ninth)[::-1],
        },
    )


@exercise
def uncertainty_rho() -> Value:
    then, now = np.array([1200, 1430, 1260]), np.array([1000, 1100, 1200])
    return Value(
        (then / now - 1).mean(),
        "All three were revised down. Something is amiss, but rho does not say where truth lies.",
        {
            "That is their sum. Rho is the mean.": (then / now - 1).sum(),
            "Divide by the estimate now, not by the one at the time.": (1 - now / then).mean(),
            "The sign is then minus now.": (1 - then / now).mean(),
            "Right as a percentage. Give it as a share.": 100 * (then / now - 1).mean(),
        },
        tolerance=0.02,
    )


@exercise
def uncertainty_jaws() -> Value:
    return Value(
        60 * (400 / 100) ** 2,
        "Precision is dear, and past some point the money is better spent on the assumptions.",
        {"That would only halve the width. It shrinks with the square root.": 60 * 400 / 100},
        tolerance=0.05,
    )


@exercise
def uncertainty_range() -> Value:
    fit = vpa(datasets.gausdal_moose().pool(9), GAUSDAL_M, terminal=RecentMean(7))
    low, middle, high = sensitivity(fit, m=(0.01, 0.03, 0.1)).table.iloc[0]
    return Value(
        high - low,
        "That is wider than the whole bootstrap band, which knew nothing of it.",
        {
            "That is the herd at the high M. Subtract the herd at the low M.": high,
            "That is from the middle to the high. Start from the low.": high - middle,
        },
    )


@exercise
def uncertainty_advice() -> Choice:
    return Choice(
        "bde",
        "Only the luck of the jaws is small here. The season and the assumptions are still open.",
        {
            "a": "The bootstrap leaves out the luck of the season, and every wrong assumption.",
            "c": "A steady error spoils every peel alike, so rho can stay small.",
        },
    )
