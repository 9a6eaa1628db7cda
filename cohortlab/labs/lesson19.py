"""The labs of lesson 19."""

from functools import cache

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from cohortlab import integrated_two_sex, sex_age_kill, simulate_two_sex, trace_back
from cohortlab.equations import share_to_rate
from cohortlab.labs.controls import slider
from cohortlab.labs.lab import Lab
from cohortlab.plots import bars, frame, line, shade
from cohortlab.plots.style import BLUE, ESTIMATE, ORANGE, SECOND, THIRD, TRUTH


def yearling_share() -> Lab:
    """The ages of the bucks in a stationary herd, under any annual mortality.

    Returns
    -------
    Lab
        With the controls `dying` and `yearlings`.
    """

    def backdrop(ax: Axes) -> None:
        frame(ax, "Bucks alive on opening day, in an invented herd", "Age", "Bucks", ylim=(0, 1700))
        ax.set_xticks(range(1, 7), [*"12345", "6+"])

    def draw(ax: Axes, dying: float, yearlings: int) -> str:
        alive = pd.Series(yearlings * (1 - dying) ** np.arange(6), range(1, 7))
        alive[6] /= dying  # the sum over all older ages
        bars(ax, alive[:1], "Yearlings", color=ORANGE, hatch="//")
        bars(ax, alive[1:], "Older bucks", color=BLUE)
        return (
            f"If {dying:.0%} die each year, there are {alive.sum():,.0f} bucks. The "
            f"{yearlings:,} yearlings are {yearlings / alive.sum():.0%} of them."
        )

    return Lab(
        backdrop,
        draw,
        panels=1,
        dying=slider("Bucks that die each year", 0.5, 0.25, 0.8, 0.05, ".0%"),
        yearlings=slider("New yearlings each year", 1200, 600, 1600, 100),
    )


def antler_rule() -> Lab:
    """Sex-age-kill in a simulated herd whose yearling bucks are spared from 2011.

    Returns
    -------
    Lab
        With the control `spared`.
    """

    def backdrop(shares: Axes, bucks: Axes) -> None:
        frame(shares, "Yearlings among the bucks", "Year", "Share", ylim=(0, 0.7))
        shares.yaxis.set_major_formatter("{x:.0%}")
        frame(bucks, "The simulated bucks", "Year", "Bucks", ylim=(0, 7000))

    def draw(shares: Axes, bucks: Axes, spared: float) -> str:
        rule = [0] * 10 + [spared] * 8
        herd = simulate_two_sex(antlerless_f=0.205, antler_rule=rule, aged=None, noise=False)
        males, females = (x.table.loc[1:] for x in (herd.males, herd.females))
        in_harvest, true = males.loc[1] / males.sum(), herd.classes
        recovery = 0.855  # what it truly is before the rule
        yearling_does, young = females.loc[1] / females.sum(), true.young / true.females
        found = sex_age_kill(males.sum(), in_harvest, yearling_does, young, recovery).classes.males
        line(shares, herd.numbers["males"].loc[1] / true.males, TRUTH, "In the herd")
        line(shares, in_harvest, SECOND, "In the harvest")
        line(bucks, true.males, TRUTH, "Truth")
        line(bucks, found, ESTIMATE, "Sex-age-kill")
        error = found[2018] / true.males[2018] - 1
        return (
            f"In 2018, yearlings are {in_harvest[2018]:.0%} of the buck harvest. Sex-age-kill "
            f"gives {found[2018]:,.0f} bucks, an error of {error:+z.0%}."
        )

    return Lab(backdrop, draw, spared=slider("Cut in the yearlings' F", 0.0, 0, 0.7, 0.1, ".0%"))


def bucks_count_the_does() -> Lab:
    """Both halves of one invented cohort, traced back from a guess for each.

    Returns
    -------
    Lab
        With the controls `bucks` and `does`.
    """
    harvests = {"bucks": [500, 250, 125], "does": [100, 90, 81]}

    def backdrop(*axes: Axes) -> None:
        for ax, (name, shot) in zip(axes, harvests.items(), strict=True):
            frame(ax, f"The cohort's {name}", "Age", "Deer", ylim=(0, 2000), xticks=[1, 2, 3])
            bars(ax, pd.Series(shot, [1, 2, 3]), "Shot")

    def draw(left: Axes, right: Axes, bucks: float, does: float) -> str:
        starts = []
        for ax, rate, shot in zip((left, right), (bucks, does), harvests.values(), strict=True):
            alive = np.asarray(trace_back(shot, m=0, f=share_to_rate(rate)).numbers)
            bars(ax, pd.Series(alive - shot, [1, 2, 3]), "Not shot", color=BLUE, bottom=shot)
            starts.append(alive[0])
        right.plot([0.6, 3.4], [starts[0]] * 2, **TRUTH, label="Yearling bucks")
        even = " The sexes start even." if abs(starts[1] / starts[0] - 1) < 0.03 else ""
        return f"The cohort began with {starts[0]:,.0f} bucks and {starts[1]:,.0f} does.{even}"

    return Lab(
        backdrop,
        draw,
        bucks=slider("Bucks shot at age 3", 0.5, 0.25, 0.75, 0.05, ".0%"),
        does=slider("Does shot at age 3", 0.2, 0.05, 0.3, 0.01, ".0%"),
    )


def steer_the_herd() -> Lab:
    """A simulated herd's future under an antlerless quota and a buck harvest.

    Returns
    -------
    Lab
        With the controls `antlerless` and `antlered`.
    """
    herd = simulate_two_sex(antlerless_f=0.2, seed=1)
    fit = integrated_two_sex(herd.females, herd.males, 0.15, totals=herd.totals, effort=herd.effort)

    def backdrop(total: Axes, classes: Axes) -> None:
        frame(total, "The simulated herd", "Year", "Deer", ylim=(0, 22000))
        frame(classes, "Does, bucks and fawns", "Year", "Deer", ylim=(0, 8000))

    @cache
    def projected(antlerless: int, antlered: int) -> tuple[pd.Series, pd.DataFrame, pd.DataFrame]:
        future = fit.project({"antlerless": antlerless, "antlered": antlered}, 5, seed=1)
        return future.total, future.interval(0.9), pd.DataFrame(future.classes)

    def draw(total: Axes, classes: Axes, antlerless: int, antlered: int) -> str:
        median, limits, parts = projected(antlerless, antlered)
        line(total, median, ESTIMATE, "Median")
        shade(total, limits, "90% interval")
        looks = {
            "females": ("Does", ESTIMATE),
            "males": ("Bucks", SECOND),
            "young": ("Fawns", THIRD),
        }
        for name, (label, look) in looks.items():
            line(classes, parts[name], look, label)
        change = parts.iloc[-1] / parts.iloc[0] - 1
        return (
            f"In five seasons the herd changes by {median.iloc[-1] / median.iloc[0] - 1:+z.0%}: "
            f"does {change.females:+z.0%}, bucks {change.males:+z.0%} and fawns "
            f"{change.young:+z.0%}."
        )

    return Lab(
        backdrop,
        draw,
        antlerless=slider("Antlerless quota", 1150, 750, 1550, 50),
        antlered=slider("Buck harvest", 1100, 600, 1300, 50),
    )
