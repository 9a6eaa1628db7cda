"""The exercises of lesson 7."""

import numpy as np
import pandas as pd

from cohortlab import datasets, fraser_rule, sex_ratio_fit
from cohortlab.equations import rate_to_share
from cohortlab.exercises.checker import Choice, Value, exercise


@exercise
def sex_line() -> Value:
    start, fall = 1.1, 0.2
    times = np.exp(start)
    cow_f = fall / (times - 1)
    return Value(
        rate_to_share(times * cow_f),
        "A start and a fall have given you a harvest rate, with no count of the herd.",
        {
            "That is the bulls' F. Turn it into a share with 1 - exp(-F).": times * cow_f,
            "That is the cows' F. Go on to the bulls' F, and then to their share.": cow_f,
            "That is the cows' share. Give the bulls'.": rate_to_share(cow_f),
            "The fall is the gap between the two F, and not the bulls' F.": rate_to_share(fall),
            "The start is a logarithm. Undo it with exp first.": (
                rate_to_share(start * fall / (start - 1))
            ),
        },
        tolerance=0.02,
    )


@exercise
def sex_middle() -> Value:
    earlier, now = 4 + 6, 5
    return Value(
        earlier + now / 2,
        "All of the earlier effort counts, and half of this season's.",
        {
            "That is where the third season opens. Go on to its middle.": earlier,
            "That is where the third season closes. Go back to its middle.": earlier + now,
            "Add the effort of the earlier seasons too.": now / 2,
        },
    )


@exercise
def sex_thumb() -> Value:
    bears = {"year": 2020, "age": range(1, 7)}
    bears |= {"males": [60, 41, 27, 18, 11, 7], "females": [35, 29, 22, 16, 13, 11]}
    rate = fraser_rule(pd.DataFrame(bears))
    return Value(
        rate,
        "Males lead in four harvests, so roughly a quarter of the bears are taken each year.",
        {
            "Count the harvests before females catch up, not the one in which they do.": (
                1 / (1 / rate + 1)
            ),
            "That is the number of harvests. The rate is 1 over it.": 1 / rate,
            "Right as a percentage. Give it as a share.": 100 * rate,
        },
    )


@exercise
def sex_bulls() -> Value:
    p, u, effort = 0.02, 0.008, 10
    return Value(
        700 / rate_to_share((p + u) * effort),
        "With the whole harvest known, a harvest rate becomes a head count.",
        {
            "That is the cows' rate. Bulls are taken at p + u.": (
                700 / rate_to_share((p - u) * effort)
            ),
            "Add u for bulls.": 700 / rate_to_share(p * effort),
            "(p + u) × effort is F. Turn it into a harvest rate first.": 700 / ((p + u) * effort),
            "p and u are per unit of effort. Multiply by 10.": 700 / rate_to_share(p + u),
        },
    )


@exercise
def sex_uneven() -> Value:
    samples, effort = datasets.thunder_bay_moose("cohort"), datasets.thunder_bay_effort()
    even, uneven = (sex_ratio_fit(samples, effort, initial_ratio=b) for b in (1, 1.1))
    rates = uneven.rates().estimate
    return Value(
        rates["overall"],
        f"An even start gave {even.rates().estimate['overall']:.3f}. The data cannot say which.",
        {
            "That is for an even start. Pass initial_ratio=1.1.": even.rates().estimate["overall"],
            "That is the males' rate. Give the overall one.": rates["males"],
            "That is p. Give the overall harvest rate.": uneven.p,
        },
    )


@exercise
def sex_advice() -> Choice:
    return Choice(
        "ace",
        "Choose the method by the data you have and the assumptions you can defend.",
        {
            "b": "Without the total harvest, the method gives rates and no head count.",
            "d": "Extra natural deaths of males look just like hunting, and bias the rate.",
        },
    )
