"""The labs of lesson 7."""

import pandas as pd
from matplotlib.axes import Axes

from cohortlab import sex_ratio_study, simulate
from cohortlab.labs.controls import slider
from cohortlab.labs.lab import Lab
from cohortlab.plots import frame, line, ratio_panel
from cohortlab.plots.style import CHOSEN, ESTIMATE, FAINT, SECOND, THIRD


def vanishing_bulls() -> Lab:
    """One simulated cohort's bulls and cows, and the sex ratio of its harvest."""

    def backdrop(alive: Axes, ratio: Axes) -> None:
        frame(alive, "A simulated cohort", "Age", "Animals alive")
        alive.set_ylim(0, 520)
        ratio_panel(ratio)
        ratio.set_ylim(1 / 8, 4)

    def draw(alive: Axes, ratio: Axes, f: float, edge: float) -> str:
        taken = []
        for name, weight, look in (("Bulls", edge, SECOND), ("Cows", 1, THIRD)):
            rate = 2 * f * weight / (1 + edge)
            herd = simulate(years=1, oldest_age=13, plus=False, recruits=500, f=rate, noise=False)
            line(alive, herd.numbers[2001].rename(lambda age: age + 1), look, name)
            taken.append(herd.killed[2001].rename(lambda age: age + 1))
        ratios: pd.Series = taken[0] / taken[1]
        line(ratio, ratios, ESTIMATE)
        if edge == 1:
            return "The sexes are equally easy to shoot, so the ratio is 1 at every age."
        crossed = ratios.index[ratios < 1]
        line(ratio, ratios[crossed[:1]], CHOSEN, "Cows first lead")
        when = f"from age {crossed[0]}" if len(crossed) else "at no age shown"
        return f"Yearlings are shot at {ratios[1]:.2f} bulls per cow. Cows lead the harvest {when}."

    return Lab(
        backdrop,
        draw,
        f=slider("Mean F of the two sexes", 0.14, 0.06, 0.3, 0.02),
        edge=slider("Bulls' F ÷ cows' F", 2.0, 1, 3, 0.25),
    )


def many_cohorts() -> Lab:
    """Paloheimo and Fraser's Monte Carlo study, live."""

    def backdrop(cloud: Axes) -> None:
        frame(cloud, "Estimates from 100 simulated cohorts", "Estimate of p", "Estimate of u")
        cloud.set(xlim=(0, 0.5), ylim=(-0.05, 0.14))
        cloud.axhline(0, **FAINT)

    def draw(cloud: Axes, u: float, ratio: float, p: float) -> str:
        study = sex_ratio_study(p, u, initial_ratio=ratio, seed=1)
        near = study.runs[study.runs.p <= 0.5]
        line(cloud, near.set_index("p").u, ESTIMATE, "One cohort", linestyle="none")
        line(cloud, pd.Series({p: u}), CHOSEN, "Truth", color="black", markersize=11)
        if len(study.runs) < 10:
            return f"{study.failed} of the 100 fits do not converge: too many to sum up the rest."
        low, middle, high = study.runs.p.quantile([0.1, 0.5, 0.9])
        return (
            f"The true p is {p:.2f}. The middle estimate is {middle:.2f}, and eight in ten lie "
            f"from {low:.2f} to {high:.2f}. Fits that do not converge: {study.failed}. "
            f"Off the chart: {len(study.runs) - len(near)}."
        )

    return Lab(
        backdrop,
        draw,
        panels=1,
        u=slider("True u", 0.05, 0, 0.08, 0.005, ".3f"),
        ratio=slider("True bulls per cow at first", 1.0, 0.8, 1.2, 0.05),
        p=slider("True p", 0.15, 0.1, 0.2, 0.01),
    )
