"""The exercises of lesson 5."""

import pandas as pd

from cohortlab import LinkedF, RecentMean, datasets, vpa
from cohortlab import equations as eq
from cohortlab.datasets.herds import GAUSDAL_M
from cohortlab.exercises.checker import Choice, Value, exercise


def _year_before(kind: str) -> tuple[float, float]:
    """Age 8 and the plus group in the quick checks' case, a year before the 400."""
    table = pd.DataFrame({2022: [25, 75], 2023: [10, 40]}, index=["8", "9+"])
    fit = vpa(table, 0, terminal=eq.share_to_rate(40 / 400), plus_group=kind)
    below, plus = fit.numbers[2022]
    return below, plus


@exercise
def plus_stable() -> Value:
    return Value(
        _year_before("stable")[0],
        "Newcomers replace the dead, and the newcomers plus their harvest are last year's age 8.",
        {
            "Those are the newcomers. Add back the 8-year-olds that were shot.": 40,
            "That takes the whole plus group for newcomers. Most are stayers.": 400 + 25,
            "The newcomers replace this year's deaths in the plus group, not last year's.": 75 + 25,
        },
    )


@exercise
def plus_down() -> Value:
    below, plus = _year_before("stable")
    return Value(
        plus,
        "Three times the kills at the same harvest rate means three times the animals.",
        {
            "That uses this year's harvest rate. Equal F takes last year's, from age 8.": 75 / 0.1,
            "That follows the stayers back. The stable kind uses equal F here.": 400 - 40 + 75,
            "That is both rows together. Give the plus group alone.": below + plus,
        },
    )


@exercise
def plus_pooled() -> Value:
    below, plus = _year_before("pooled")
    return Value(
        below,
        "The same harvests, another assumption, and a different number.",
        {
            "That is both rows together. Split them in proportion to their harvests.": 400 + 100,
            "That is last year's plus group. Give age 8.": plus,
            "That is the stable kind's answer. Step both rows back together.": (
                _year_before("stable")[0]
            ),
            "Add back last year's harvest of both rows before you split.": 400 * 25 / 100,
        },
    )


@exercise
def plus_age() -> Value:
    stags = datasets.ashoro_deer("male")
    age = stags.suggest_plus_age()
    assert age is not None
    return Value(
        age,
        f"Ages {age - 1} and {age}+ both have a harvest in every year.",
        {
            "That works, but an older plus age works too, and keeps more information.": age - 1,
            f"Then age {age} would be the row above the plus group, and it has a zero.": age + 1,
            "That is the table's own plus age, but the row above it has a zero.": stags.plus_age,
        },
        tolerance=0,
    )


@exercise
def plus_newcomers() -> Value:
    return Value(
        eq.stable_entrants(240, 0.35, 0.15),
        "That many die in a year, so that many must enter to keep the group stable.",
        {
            "Those are the survivors. Newcomers replace the dead.": eq.survive(240, 0.35, 0.15),
            "Newcomers replace natural deaths too. Use Z.": eq.stable_entrants(240, 0.35, 0),
            "Z is a rate. The share that dies is 1 - exp(-Z).": 240 * 0.5,
        },
    )


@exercise
def plus_wary() -> Value:
    equal = vpa(datasets.gausdal_moose().pool(9), GAUSDAL_M, terminal=RecentMean(7))
    wary = equal.refit(oldest=LinkedF(0.5))
    return Value(
        wary.total[1990],
        f"Equal F gave {equal.total[1990]:.0f}. Wary animals are more numerous than they look.",
        {
            "That is equal F. Pass the rule as `oldest=`.": equal.total[1990],
            "That sets F itself to 0.5. Use the link.": equal.refit(oldest=0.5).total[1990],
            "That is a 3-year mean. Ask for 7.": wary.refit(terminal=RecentMean(3)).total[1990],
        },
        tolerance=0.003,
    )


@exercise
def plus_advice() -> Choice:
    return Choice(
        "bd",
        "Ages are what dilute the guesses, and the old records can show what losing them costs.",
        {
            "a": "Every cohort starts in the plus group, so its errors run up to the calves.",
            "c": "A pooled group replaces only the stable assumption. It still needs a rule for F.",
        },
    )
