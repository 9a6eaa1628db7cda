"""The exercises of lesson 12."""

from functools import partial

import pandas as pd

from cohortlab import datasets, life_table
from cohortlab.exercises.checker import Choice, Value, exercise


def _mortality(numbers: list[int], growth: float) -> float:
    counts = pd.DataFrame({"harvest": [50, 50], "numbers": numbers})
    return life_table(counts, growth=growth).table.mortality[0]


@exercise
def life_shrinking() -> Value:
    mortality = partial(_mortality, [1000, 900])
    return Value(
        mortality(0.8),
        "The snapshot said 10%. A shrinking herd hides its deaths.",
        {
            "That reads the snapshot as one cohort. Multiply the yearlings by λ.": mortality(1),
            "The yearlings' cohort was born larger, so scale it down.": mortality(1 / 0.8),
            "That is the survival. Take it from 1.": 1 - mortality(0.8),
        },
    )


@exercise
def life_vulnerability() -> Value:
    counts = pd.DataFrame({"harvest": [90, 110], "numbers": [300, 700]})
    return Value(
        life_table(counts).table.vulnerability[0],
        "A yearling is half again as likely to be shot as the average deer.",
        {
            "That is the yearlings' harvest rate. Divide by the whole herd's.": 90 / 300,
            "Compare with the whole herd, yearlings included.": (90 / 300) / (110 / 700),
            "That is their share of the harvest. Divide by their share of the herd.": 90 / 200,
        },
    )


@exercise
def life_mortality() -> Value:
    mortality = partial(_mortality, [500, 350])
    return Value(
        mortality(1.1),
        "Part of the drop was only the older cohort having been born smaller.",
        {
            "That ignores the growth. Multiply the older class by λ first.": mortality(1),
            "The older cohort was born smaller, so multiply it by λ.": mortality(1 / 1.1),
            "That is the survival. Take it from 1.": 1 - mortality(1.1),
        },
    )


@exercise
def life_misprint() -> Value:
    table = life_table(datasets.newfoundland_moose("female", "1969-71"), growth=0.933).table
    printed = datasets.published("newfoundland_life_tables").loc["female"].loc["1969-71"]
    age = (table.mortality - printed.qx).abs().idxmax()
    return Value(
        age,
        f"It is printed as {printed.qx[age]:.3f}, and should be {table.mortality[age]:.3f}.",
        {"Mortality at an age is the drop from it to the next. Name the earlier age.": age + 1},
        tolerance=0,
    )


@exercise
def life_advice() -> Choice:
    return Choice(
        "bc",
        "Harvest ages are the herd's ages seen through vulnerability and past growth.",
        {
            "a": "Calves are the least vulnerable age, so the herd holds a larger share of them.",
            "d": "That mortality includes hunting, and its natural part is the M that was assumed.",
        },
    )
