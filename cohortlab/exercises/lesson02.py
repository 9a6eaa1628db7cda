"""The exercises of lesson 2."""

import numpy as np

from cohortlab import equations as eq
from cohortlab.exercises.checker import Choice, Function, Value, exercise


@exercise
def gulland_deaths() -> Value:
    return Value(
        eq.baranov_harvest(2000, 0.4, 0.1),
        "Z decides how many die, and F/Z decides how many of the dead are caught.",
        {
            "F is not the share caught: it acts on fewer fish each day.": 2000 * 0.4,
            "Those are all the deaths. Only the part F/Z of them is caught.": (
                2000 - eq.survive(2000, 0.4, 0.1)
            ),
            "Those are the survivors. Find the deaths, then the part that is caught.": (
                eq.survive(2000, 0.4, 0.1)
            ),
            "That leaves out M, which takes some fish before the boats can.": (
                eq.baranov_harvest(2000, 0.4, 0)
            ),
        },
        tolerance=0.005,
    )


@exercise
def gulland_try() -> Value:
    start = 100 / eq.survive(1, 0.5, 0.2)
    return Value(
        eq.baranov_harvest(start, 0.5, 0.2),
        "That is more than the real 50, so your next try would be a smaller F.",
        {
            "That many began the year. Go on to the deaths, and the part caught.": start,
            "Those are all the deaths. Only the part F/Z of them is caught.": start - 100,
            "The 100 ended the year. First find how many began it.": (
                eq.baranov_harvest(100, 0.5, 0.2)
            ),
        },
        tolerance=0.015,
    )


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
