"""The exercises of lesson 2."""

import numpy as np

from cohortlab import equations as eq
from cohortlab.exercises.checker import Choice, Function, Value, exercise


@exercise
def gulland_start() -> Value:
    return Value(
        eq.gulland_start(150, 0.5, 0.3),
        "One harvest and one guess have started the cohort.",
        {
            "F is not the share caught. Get the share from Baranov's equation.": 150 / 0.5,
            "That leaves out M. Use Z = F + M.": eq.gulland_start(150, 0.5, 0),
            "That counts every death as a catch. Only the part F/Z of them is.": (
                eq.gulland_start(150, 0.8, 0)
            ),
            "Divide the catch by the share caught, rather than multiplying.": (
                eq.baranov_harvest(150, 0.5, 0.3)
            ),
        },
    )


@exercise
def gulland_half() -> Value:
    rates = np.arange(0, 2, 0.05)

    def taking_half(m: float) -> float:
        return rates[np.abs(eq.baranov_harvest(1000, rates, m) - 500).argmin()]

    return Value(
        taking_half(0.5),
        "It takes an F of nearly 1 to harvest half, since natural death gets many first.",
        {
            "Half is the harvest rate, not F. At F = 0.5 the lab harvests far fewer.": 0.5,
            "That would do with no natural deaths. Set M to 0.5.": taking_half(0),
            "That is the answer for M = 0.2. Set M to 0.5.": taking_half(0.2),
        },
        tolerance=0.03,
    )


@exercise
def gulland_baranov() -> Function:
    return Function(
        eq.baranov_harvest,
        [(194, 0.6, 0.2), (1000, 0.1, 0.5), (50, 1.5, 0.05)],
        "That is Baranov's equation.",
        {
            "Those are all the deaths. Multiply by f / z for the harvested part.": (
                lambda n, f, m: n - eq.survive(n, f, m)
            ),
            "That ignores M, which takes some animals before hunters can.": (
                lambda n, f, m: eq.baranov_harvest(n, f, 0)
            ),
            "F is not the share harvested. Start from the deaths, n * (1 - exp(-z)).": (
                lambda n, f, m: n * f
            ),
            "That is the form for survivors. From the start of the year, use 1 - exp(-z).": (
                lambda n, f, m: eq.baranov_harvest(n * np.exp(f + m), f, m)
            ),
        },
    )


@exercise
def gulland_advice() -> Choice:
    return Choice(
        "ac",
        "The guess fades with every harvest added, and you know which way it errs.",
        {
            "b": "Nothing corrects the guess. At the last age, the whole error remains.",
            "d": "Forwards, the same error grows at every step.",
        },
    )
