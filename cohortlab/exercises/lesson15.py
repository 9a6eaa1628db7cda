"""The exercises of lesson 15."""

import numpy as np
import pandas as pd

from cohortlab import datasets, length_cohort
from cohortlab.exercises.checker import Choice, Value, exercise


@exercise
def length_halvings() -> Value:
    def start(years: float) -> float:
        k = np.log(2) / years  # the class from 80 to 90 cm halves the gap to L∞
        catch = pd.Series({80: 50, 90: 25})  # 50 reach 90 cm
        return length_cohort(catch, linf=100, k=k, m=0.2).numbers[80]

    return Value(
        start(2),
        "The class is half as wide as the last one, and takes just as long to cross.",
        {
            "That takes one year for the crossing. The gap halves, so it takes two.": start(1),
            "H covers half of the crossing, which is one year.": start(4),
            "That leaves out natural deaths.": 50 + 50,
        },
    )


@exercise
def length_time() -> Value:
    gaps = (130 - 60) / (130 - 66)
    return Value(
        np.log(gaps) / 0.1,
        "The same 6 cm took half a year at the start of life.",
        {
            "Divide by K.": np.log(gaps),
            "Use what is left to grow, L∞ − L, and not the lengths.": np.log(66 / 60) / 0.1,
        },
    )


@exercise
def length_step() -> Value:
    def start(m: float) -> float:
        catch = pd.Series({40: 300, 50: 250})  # 500 reach 50 cm
        return length_cohort(catch, linf=100, k=0.2, m=m).numbers[40]

    return Value(
        start(0.4),
        "It is Pope's step, with H in place of e to the M/2.",
        {
            "That leaves out natural deaths.": 500 + 300,
            "H covers half of the crossing: its power is M/(2K), not M/K.": start(0.8),
        },
    )


@exercise
def length_ratio() -> Value:
    def fit(k: float, m: float) -> float:
        return length_cohort(datasets.senegal_hake(), linf=130, k=k, m=m).numbers[6]

    return Value(
        fit(0.2, 0.56),
        "It has not changed. The numbers depend only on M/K, although every F has doubled.",
        {"Double M as well as K.": fit(0.2, 0.28), "Double K as well as M.": fit(0.1, 0.56)},
    )


@exercise
def length_advice() -> Choice:
    return Choice(
        "ad",
        "Lengths stand in for time only if growth is known and the stock is in balance.",
        {
            "b": "One year's lengths are treated as one cohort's life. They hold no trend.",
            "c": "A strong young cohort looks like many fish that never grow large: a high F.",
        },
    )
