"""The labs of lesson 10."""

import numpy as np
from matplotlib.axes import Axes

from cohortlab import EffortTuned, IndexTuned, RecentMean, simulate, vpa
from cohortlab.labs.controls import slider
from cohortlab.labs.lab import Lab
from cohortlab.plots import frame, line
from cohortlab.plots.style import ESTIMATE, OBSERVED, SECOND, THIRD, TRUTH


def two_herds() -> Lab:
    """The herds that one harvest table allows, and the effort that each would have needed."""
    herd = simulate(effort=1.08 ** np.maximum(np.arange(20) - 11, 0), f=0.2, noise=False)

    def backdrop(totals: Axes, rates: Axes) -> None:
        frame(totals, "One simulated harvest table", "Year", "Animals")
        frame(rates, "Hunting, % of its level in 2001", "Year", "%")
        totals.set_ylim(0, 3000)
        rates.set_ylim(0, 300)
        line(rates, 100 * herd.effort, OBSERVED, "Hunter-days")

    def draw(totals: Axes, rates: Axes, guess: float) -> str:
        fit = vpa(herd.harvest, 0.1, terminal=guess, plus_group="pooled")
        f = fit.f.loc[1] / fit.f.at[1, 2001]
        line(totals, fit.total, ESTIMATE, "The herd, by your guess")
        line(rates, 100 * f, ESTIMATE, "F, by your guess")
        return (
            f"This guess gives {fit.total[2020]:,.0f} animals in 2020. It needs F to have changed "
            f"by {f[2020] - 1:+z.0%} since 2001. Hunter-days changed by "
            f"{herd.effort[2020] - 1:+.0%}."
        )

    return Lab(backdrop, draw, guess=slider("Your guess of F in 2020", 0.18, 0.14, 0.55, 0.01))


def better_hunters() -> Lab:
    """Three terminal rules, when hunters grow more efficient or the index drifts."""
    late = np.maximum(np.arange(20) - 11, 0)

    def backdrop(totals: Axes) -> None:
        frame(totals, "A simulated herd under rising effort", "Year", "Animals")
        totals.set_ylim(0, 2500)

    def draw(totals: Axes, skill: float, drift: float) -> str:
        days = 1.04**late
        herd = simulate(effort=days * (1 + skill) ** late, f=0.2, noise=False)
        rules = {
            "Recent mean": (RecentMean(), ESTIMATE),
            "Tuned to effort": (EffortTuned(herd.effort / (1 + skill) ** late), SECOND),
            "Tuned to the index": (IndexTuned(herd.index * (1 + drift) ** late), THIRD),
        }
        line(totals, herd.total, TRUTH, "Truth")
        errors = []
        for name, (rule, look) in rules.items():
            total = vpa(herd.harvest, 0.1, terminal=rule, plus_group="pooled").total
            line(totals, total, look, name)
            errors.append(f"{name.lower()} {total[2020] / herd.total[2020] - 1:+z.0%}")
        return f"The error in 2020: {', '.join(errors)}."

    return Lab(
        backdrop,
        draw,
        panels=1,
        skill=slider("Yearly gain in hunters' skill", 0.0, 0, 0.1, 0.01, ".0%"),
        drift=slider("Yearly drift in the index", 0.0, -0.05, 0.05, 0.01, "+.0%"),
    )
