"""The exercises of lesson 5."""

from cohortlab import LinkedF, RecentMean, datasets, vpa
from cohortlab import equations as eq
from cohortlab.datasets.herds import GAUSDAL_M
from cohortlab.exercises.checker import Choice, Value, exercise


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
