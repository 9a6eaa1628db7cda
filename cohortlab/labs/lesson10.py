"""The labs and the diagram of lesson 10."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from cohortlab import EffortTuned, IndexTuned, RecentMean, simulate, terminal_fan, vpa
from cohortlab.labs.controls import slider
from cohortlab.labs.drawing import Diagram, panels
from cohortlab.labs.lab import Lab
from cohortlab.methods.cohorts.terminal import index_gaps
from cohortlab.plots import frame, line
from cohortlab.plots.style import CHOSEN, ESTIMATE, FAINT, OBSERVED, ORANGE, SECOND, THIRD, TRUTH


def two_herds() -> Lab:
    """The herds that one harvest table allows, and the effort that each would have needed.

    Returns
    -------
    Lab
        With the control `guess`.
    """
    herd = simulate(effort=1.08 ** np.maximum(np.arange(20) - 11, 0), f=0.2, noise=False)

    def backdrop(totals: Axes, rates: Axes) -> None:
        frame(totals, "One simulated harvest table", "Year", "Animals", ylim=(0, 3000))
        frame(rates, "Hunting, % of its level in 2001", "Year", "%", ylim=(0, 300))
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


def index_sum_of_squares(index: pd.Series, total: pd.Series) -> float:
    """The sum of the squared log residuals of an index about a herd."""
    return float((index_gaps(index.to_numpy(), total.to_numpy()) ** 2).sum())


def draw_index_on_herd(ax: Axes, index: pd.Series, total: pd.Series) -> None:
    """A herd, its index at the scale that fits best, and the residuals."""
    scaled = total * np.exp(index_gaps(index.to_numpy(), total.to_numpy()))
    line(ax, total, ESTIMATE, "The herd", marker="none")
    line(ax, scaled, OBSERVED, "The index, scaled", color="black", markersize=4)
    ax.vlines(total.index, total, scaled, ORANGE, label="Residual")


def follow_the_index() -> Lab:
    """A noisy index over the herd that each guess gives, and how well every guess fits.

    Returns
    -------
    Lab
        With the control `guess`.
    """
    herd = simulate(effort=np.linspace(0.6, 1.6, 20).tolist(), seed=1)
    fit = vpa(herd.harvest, 0.1, terminal=0.2, plus_group="pooled")

    def backdrop(totals: Axes, profile: Axes) -> None:
        frame(totals, "A simulated herd and its index", "Year", "Animals", ylim=(0, 3000))
        frame(profile, "How well each guess fits", "Guess of F in 2020", "Sum of squares")
        fan = terminal_fan(fit, np.linspace(0.15, 0.8, 27).tolist())
        squares = fan.apply(lambda total: index_sum_of_squares(herd.index, total))
        line(profile, squares, FAINT, linewidth=2)
        profile.set_ylim(0, None)

    def draw(totals: Axes, profile: Axes, guess: float) -> str:
        total = fit.refit(terminal=guess).total
        squares = index_sum_of_squares(herd.index, total)
        draw_index_on_herd(totals, herd.index, total)
        profile.plot([guess], [squares], label="Your guess", **CHOSEN)
        return (
            f"A guess of {guess:.2f} gives {total[2020]:,.0f} animals in 2020, and a sum of "
            f"squares of {squares:.3f}."
        )

    return Lab(backdrop, draw, guess=slider("Your guess of F in 2020", 0.18, 0.15, 0.8, 0.01))


def better_hunters() -> Lab:
    """Three terminal rules, when catchability rises or the index drifts.

    Returns
    -------
    Lab
        With the controls `skill` and `drift`.
    """
    late = np.maximum(np.arange(20) - 11, 0)

    def backdrop(totals: Axes) -> None:
        frame(totals, "A simulated herd under rising effort", "Year", "Animals", ylim=(0, 2500))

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
        skill=slider("Yearly rise in catchability", 0.05, 0, 0.1, 0.01, ".0%"),
        drift=slider("Yearly drift in the index", 0.0, -0.05, 0.05, 0.01, "+.0%"),
    )


def index_over_herds(index: pd.Series, herds: Mapping[str, pd.Series]) -> Diagram:
    """One index, laid as closely as it will go over each of several named herds.

    Parameters
    ----------
    index : Series
        The index by year.
    herds : dict of Series
        Each named herd by year.

    Returns
    -------
    Diagram
    """
    axes, said = panels(len(herds)), []
    for ax, (name, total) in zip(axes, herds.items(), strict=True):
        frame(ax, name, "Year", "Animals" if ax is axes[0] else "")
        draw_index_on_herd(ax, index, total)
        squares = f"{index_sum_of_squares(index, total):.2f}"
        ax.text(0.5, 0.06, f"Sum of squares {squares}", transform=ax.transAxes, ha="center")
        said.append(f"{name}: a sum of squares of {squares}.")
    top = 1.08 * max(ax.dataLim.y1 for ax in axes)
    for ax in axes:
        ax.set_ylim(0, top)
        ax.set_xticks([year for year in index.index if year % 5 == 0])
    ax.figure.legend(
        *ax.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
    )
    lead = "The same index is scaled to fit each herd as closely as it can."
    return Diagram(ax, " ".join([lead, *said]))
