"""The exercises of lesson 3."""

from collections.abc import Sequence
from functools import partial
from math import log

from cohortlab import equations as eq
from cohortlab.exercises.checker import Choice, Function, Value, exercise


@exercise
def pope_undo() -> Value:
    m = 2 * eq.share_to_rate(0.2)
    step = partial(eq.pope_step_back, 160, 200)
    return Value(
        step(m),
        "160 survivors were 200 after the hunt, 400 before it, and 500 at the start.",
        {
            "The shot deer were gone by mid-year. Add them between the two divisions.": step(m, 1),
            "The shot deer lived through the first half too. Divide after adding.": step(m, 0),
            "That leaves out the natural deaths.": step(0),
            "Adding a fifth does not undo losing a fifth. Divide by 0.8.": step(2 * log(1.2)),
            "Going back in time adds animals. Divide by 0.8, and do not multiply.": step(-m),
        },
    )


@exercise
def pope_catch_curve() -> Value:
    z = eq.share_to_rate(1 - 300 / 500)
    return Value(
        z,
        "That is hunting and natural death together. The curve cannot say how much is which.",
        {
            "That is the share that survives. Z is minus its logarithm.": 1 - eq.rate_to_share(z),
            "That is the share that dies. Z is the yearly drop in ln C.": eq.rate_to_share(z),
            "That is the slope. Z is minus the slope, so it is positive.": -z,
            "That is the drop over two years. Z is for one.": 2 * z,
            "That is the base-10 logarithm. Use the natural one, LN.": z / log(10),
        },
        tolerance=0.025,
    )


@exercise
def pope_timing() -> Value:
    step = partial(eq.pope_step_back, 300, 200)
    return Value(
        step(0.4, 0.25),
        "An early hunt leaves less time for natural deaths before it.",
        {
            "That puts the hunt in mid-year. Use 0.25 in place of a half.": step(0.4, 0.5),
            "The harvested deer faced the quarter before the hunt, not the rest.": step(0.4, 0.75),
            "That leaves out natural deaths.": step(0),
            "The harvested deer faced a quarter of a year of natural death too.": step(0.4, 0),
        },
    )


def _loop(harvests: Sequence[float], alive: float, m: float, timing: float = 0.5) -> float:
    for harvest in reversed(harvests):
        alive = eq.pope_step_back(alive, harvest, m, timing)
    return alive


@exercise
def pope_loop() -> Function:
    return Function(
        _loop,
        [([90], 194, 0.2), ([120, 90, 80], 87, 0.2), ([10, 16, 5, 7], 40, 0.05)],
        "You have written a VPA.",
        {
            "That is the virtual population. Put natural deaths back.": (
                lambda c, n, m: _loop(c, n, 0)
            ),
            "The harvest needs half a year of M, not a whole one.": partial(_loop, timing=1),
            "The harvest needs its half year of M too.": partial(_loop, timing=0),
            "Step back from `alive`, not from `survivors`, so that each turn builds on the last.": (
                lambda c, n, m: _loop(c[:1], n, m)
            ),
        },
    )


@exercise
def pope_collars() -> Value:
    died = 1 - 48 / 80
    return Value(
        eq.share_to_rate(died) / 2,
        "Rates add up over time, so two years' rate is simply halved.",
        {
            "That is the rate for two years. Halve it.": eq.share_to_rate(died),
            "That is the share that died. M is minus the logarithm of the survival.": died,
            "Shares cannot be halved like that. Take the logarithm first.": died / 2,
            "That is the share that dies in one year. M is a rate: -log of the survival.": (
                eq.rate_to_share(eq.share_to_rate(died) / 2)
            ),
            "That is the base-10 logarithm. Use the natural one: log here, LN in a spreadsheet.": (
                eq.share_to_rate(died) / 2 / log(10)
            ),
            "Nearly: M is minus the logarithm, so it is positive.": -eq.share_to_rate(died) / 2,
        },
        tolerance=0.025,
    )


@exercise
def pope_advice() -> Choice:
    return Choice(
        "bc",
        "Both errors favour overhunting. Spend the money on collars.",
        {
            "a": "For deer the two methods differ by about 1% at most. M matters far more.",
            "d": "A VPA reproduces the harvests under any M, so that tests nothing.",
        },
    )
