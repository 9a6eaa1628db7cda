"""The labs of lesson 2."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from cohortlab import equations as eq
from cohortlab import simulate, trace_back, trace_forward
from cohortlab.labs.controls import slider
from cohortlab.labs.lab import Lab
from cohortlab.plots import frame, line
from cohortlab.plots.style import BLUE, CHOSEN, ESTIMATE, LIGHT, ORANGE, SECOND, TRUTH, Look


def competing_deaths() -> Lab:
    """The fates of 1,000 animals through a year in which hunting and natural death compete."""
    months, rates = np.linspace(0, 12, 49), np.linspace(0, 2, 41)

    def backdrop(year: Axes, curve: Axes) -> None:
        frame(year, "1,000 animals through one year", "Months gone", "Animals")
        frame(curve, "The year's harvest", "Harvest mortality F", "Animals harvested")
        year.set(xlim=(0, 12), ylim=(0, 1000))
        curve.set(xlim=(0, 2.05), ylim=(0, 1000))

    def draw(year: Axes, curve: Axes, f: float, m: float) -> str:
        alive = eq.survive(1000, f * months / 12, m * months / 12)
        taken = eq.baranov_harvest(1000, f * months / 12, m * months / 12)
        year.fill_between(months, 0, alive, color=BLUE, linewidth=0, label="Alive")
        year.fill_between(months, alive, alive + taken, color=LIGHT, linewidth=0, label="Harvested")
        natural: Look = {"facecolor": ORANGE, "edgecolor": "white", "hatch": "//", "linewidth": 0}
        year.fill_between(months, alive + taken, 1000, label="Died naturally", **natural)
        curve.plot(rates, eq.baranov_harvest(1000, rates, m), color=BLUE, label="At this M")
        curve.plot([f], [taken[-1]], label="At this F", **CHOSEN)
        return (
            f"Of 1,000 animals, {taken[-1]:.0f} are harvested, "
            f"{1000 - alive[-1] - taken[-1]:z.0f} die naturally and {alive[-1]:.0f} survive."
        )

    return Lab(
        backdrop,
        draw,
        f=slider("Harvest mortality F", 0.6, 0, 2, 0.05),
        m=slider("Natural mortality M", 0.2, 0, 1, 0.05),
    )


def two_directions() -> Lab:
    """The same wrong guess of F, carried forwards by Murphy and backwards by Gulland."""

    def backdrop(numbers: Axes, errors: Axes) -> None:
        frame(numbers, "One simulated cohort", "Age", "Animals alive")
        frame(errors, "The error at each age", "Age", "Error in numbers, %")
        numbers.set_ylim(0, 1400)
        errors.set_ylim(-105, 250)
        errors.axhline(0, **TRUTH)

    def draw(numbers: Axes, errors: Axes, error: float, f: float) -> str:
        herd = simulate(
            oldest_age=6, plus=False, recruits=1000, f=f, m=0.2, method="gulland", noise=False
        )
        cohort, guess = herd.harvest.cohort(2001), f * (1 + error)
        truth = pd.Series(np.diag(herd.numbers), cohort.index)
        back = trace_back(cohort, 0.2, guess, method="gulland").numbers
        forward = trace_forward(cohort, 0.2, guess)
        back_error, forward_error = back / truth - 1, forward.numbers / truth - 1
        line(numbers, truth, TRUTH, "Truth")
        line(numbers, back, ESTIMATE, "← Backwards (Gulland)")
        line(numbers, forward.numbers, SECOND, "→ Forwards (Murphy)")
        line(errors, 100 * back_error, ESTIMATE, marker="none")
        line(errors, 100 * forward_error, SECOND, marker="none")
        _point_the_way(errors, 100 * back_error.iloc[::-1], BLUE)
        _point_the_way(errors, 100 * forward_error, ORANGE)
        ending = f"to {forward_error[6]:+z.0%} at age 6"
        if forward.failed_age is not None:
            ending = f"to too few animals for the harvest at age {forward.failed_age}"
        return (
            f"Backwards, the error goes from {back_error[6]:+z.0%} at age 6 to "
            f"{back_error[0]:+z.0%} at age 0. Forwards, it goes from {forward_error[0]:+z.0%} at "
            f"age 0 {ending}."
        )

    return Lab(
        backdrop,
        draw,
        error=slider("Error in the guess of F", -0.2, -0.3, 0.5, 0.05, "+.0%"),
        f=slider("True F at every age", 0.4, 0.1, 0.6, 0.05),
    )


def _point_the_way(ax: Axes, path: pd.Series, colour: str) -> None:
    """An arrowhead on each step of a line, in the order in which the steps were worked."""
    ages, values = path.index.to_numpy(float), path.to_numpy()
    marker = ">" if ages[-1] > ages[0] else "<"
    halfway = (ages[:-1] + ages[1:]) / 2, (values[:-1] + values[1:]) / 2
    ax.plot(*halfway, marker=marker, markersize=9, linestyle="none", color=colour, zorder=5)
