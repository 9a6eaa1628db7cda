"""The exercises of lesson 0."""

from cohortlab.exercises.checker import Choice, Value, exercise


@exercise
def first_estimate() -> Value:
    shot, rate = 19, 0.25
    return Value(
        shot / rate,
        "A harvest divided by a harvest rate: every method in this course comes back to that.",
        {
            "You multiplied. The 19 are a quarter of the yearlings, so divide by 0.25.": shot
            * rate,
            "Those are the survivors. Add the 19 that were shot.": shot / rate - shot,
            "Write a quarter as 0.25, not as 25.": shot / 25,
        },
    )


@exercise
def first_advice() -> Choice:
    return Choice(
        "bd",
        "The past is well counted, and the present hangs on the harvest rate.",
        {
            "a": "With a high guess the same harvests give a shrinking herd.",
            "c": "It is the reverse: if 90 moose were half of the herd, the herd was small.",
        },
    )
