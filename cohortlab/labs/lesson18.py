"""The labs and the diagrams of lesson 18."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from cohortlab import advise
from cohortlab.common.words import counted
from cohortlab.labs import valley
from cohortlab.labs.controls import slider, switch
from cohortlab.labs.drawing import Diagram, arrow, panels
from cohortlab.labs.game.widget import GameLab
from cohortlab.labs.lab import Lab
from cohortlab.methods.management.advice import Advice
from cohortlab.methods.simulation.closed_loop import true_future, true_steady_quota
from cohortlab.methods.simulation.simulate import SimulatedHerd
from cohortlab.plots import bars, frame, line, shade
from cohortlab.plots.style import (
    BLUE,
    CHOSEN,
    ESTIMATE,
    GREEN,
    GREY,
    LIGHT,
    OBSERVED,
    ORANGE,
    SECOND,
    SKY,
    TRUTH,
    legend,
)


def quota_and_risk() -> Lab:
    """The valley's simulated deer under a quota, and the risk that each quota runs.

    Returns
    -------
    Lab
        With the controls `quota` and `surveys`.
    """
    surveyed, floor = valley.surveyed(timing=0), valley.FLOOR

    @cache
    def advised(surveys: bool) -> tuple[Advice, pd.Series]:
        fit = surveyed if surveys else surveyed.refit(counts=None, collars=None)
        advice = advise(fit, floor=floor, seed=1)
        risks = {quota: advice.outlook(quota).risk(floor) for quota in range(0, 401, 10)}
        return advice, pd.Series(risks)

    def backdrop(future: Axes, risks: Axes) -> None:
        frame(future, "30 of the valley's projections", "Year", "Deer")
        future.set(xlim=(2025.8, 2029.2), ylim=(0, 2500))
        future.axhline(floor, color=ORANGE, linestyle="-.", label="Floor")
        frame(risks, "The risk of each quota", "Quota in each season", "Draws below the floor")
        risks.set(xlim=(-10, 410), ylim=(-0.03, 1.03))
        risks.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        risks.axhline(0.1, color=GREY, linestyle=":", label="Risk allowed")

    def draw(future: Axes, risks: Axes, quota: int, surveys: bool) -> str:
        advice, curve = advised(surveys)
        outlook = advice.outlook(quota)
        for _, path in outlook.paths.iloc[:, :30].items():
            look = {"color": ORANGE, "linestyle": "--"} if path.min() < floor else {"color": SKY}
            line(future, path, look, linewidth=1)
        line(future, outlook.total, ESTIMATE, "Median")
        future.dataLim.intervaly = 0, 2500
        line(risks, curve, ESTIMATE, marker="none")
        line(risks, pd.Series({quota: outlook.risk(floor)}), CHOSEN, "Your quota")
        safe = f"the safe quota is {advice.safe}" if advice.safe else "no quota is safe"
        return (
            f"A quota of {quota} leaves about {round(outlook.total.iloc[-1], -1):,.0f} deer in "
            f"2029, and {outlook.risk(floor):.0%} of the projections go below {floor:,} (dashed). "
            f"The steady quota is {advice.steady}, and {safe}."
        )

    return Lab(
        backdrop,
        draw,
        quota=slider("Quota in each season", 280, 0, 400, 10),
        surveys=switch("Use the counts and collars", True),
    )


def wrong_m_right_quota() -> Lab:
    """What a wrong M does to the valley's herd and to its quotas, with no survey to correct it.

    Returns
    -------
    Lab
        With the control `m`.
    """
    deer, floor = valley.herd(timing=0), valley.FLOOR

    def backdrop(herd: Axes, quotas: Axes) -> None:
        frame(herd, "The simulated valley's herd", "Year", "Deer", ylim=(0, 3200))
        line(herd, deer.total, TRUTH, "Truth")
        frame(quotas, "The quotas that follow", "", "Deer a season")
        quotas.set(xlim=(-0.6, 1.6), ylim=(0, 600))
        quotas.set_xticks([0, 1], ["Steady", "Safe"])
        truth = pd.Series(true_steady_quota(deer), [-0.5, 0.5])
        line(quotas, truth, TRUTH, "Truth")

    def draw(herd: Axes, quotas: Axes, m: float) -> str:
        fit = valley.unsurveyed(deer, m)
        now = fit.project(0, 1, seed=1).total.iloc[0]
        advice = advise(fit, floor=floor if now > floor else None, seed=1)
        shade(herd, fit.interval(0.9))
        line(herd, fit.total, ESTIMATE, "Estimate")
        bars(quotas, pd.Series([advice.steady, advice.safe or 0]), "Advised", color=BLUE)
        safe = f"the safe quota is {advice.safe}" if advice.safe else "no quota seems safe"
        return (
            f"With M = {m:.2f}, the herd before the 2026 season seems to be {round(now, -1):,.0f}. "
            f"The steady quota is {advice.steady}, and {safe}. The true M is {valley.M:.2f}."
        )

    return Lab(backdrop, draw, slow=True, m=slider("The M that we assume", 0.1, 0.04, 0.2, 0.01))


def ten_seasons(seed: int = 23) -> GameLab:
    """The game: set the quota for a hidden herd. One `seed` gives everyone the same herd.

    Parameters
    ----------
    seed : int, default 23
        Which herd.

    Returns
    -------
    GameLab
    """
    return GameLab(seed)


def a_year_ahead(herd: float, spared: float, survivors: float, next_herd: float) -> Diagram:
    """A herd's year as steps: down by the hunt, down by the winter, and up by the births.

    Parameters
    ----------
    herd, spared, survivors, next_herd : float
        The herd before the hunt, after it, after the winter and after the births.

    Returns
    -------
    Diagram
    """
    (ax,) = panels(height=3.9)
    frame(ax, "One year, from opening day to opening day", "", "Deer")
    levels = pd.Series([herd, spared, survivors, next_herd], [0, 2, 4, 6])
    bars(ax, levels, color=SKY, width=0.9)
    for x, level in levels.items():
        ax.text(x, 0.08 * herd, f"{level:,.0f}", ha="center", size=13, weight="bold")
    steps = ("shot", LIGHT, GREY), ("die", "#f6cdb0", ORANGE), ("born", "#b0e2d4", GREEN)
    for x, (word, fill, colour) in zip((1, 3, 5), steps, strict=True):
        before, after = levels[x - 1], levels[x + 1]
        bars(ax, pd.Series({x: after - before}), color=fill, bottom=before, width=0.9)
        arrow(ax, (x, before), (x, after), colour)
        text = f"{abs(after - before):,.0f} {word}"
        ax.text(x, min(before, after) - 0.03 * herd, text, ha="center", va="top", size=12)
    ax.axhline(herd, color=GREY, linestyle=":")
    names = "Before\nthe hunt", "Spared", "Alive\nin spring", "Before the\nnext hunt"
    ax.set_xticks(levels.index, names, size=11)
    ax.set_ylim(0, 1.1 * levels.max())
    return Diagram(
        ax,
        f"Of {herd:,.0f} deer, hunters spare {spared:,.0f}. Of those, {survivors:,.0f} live until "
        f"spring, and their {next_herd - survivors:,.0f} young bring the herd to {next_herd:,.0f}. "
        "The dotted line is where it began.",
    )


def futures(by_quota: Mapping[float, Sequence[Sequence[float]]], floor: float) -> Diagram:
    """A panel for each quota, with the path of each draw of the herd.

    Parameters
    ----------
    by_quota : dict
        For each quota, a list of the draws' paths.
    floor : float
        The herd below which a path is marked.

    Returns
    -------
    Diagram
    """
    axes, said = panels(len(by_quota)), []
    values = np.concatenate([np.ravel(paths) for paths in by_quota.values()])
    for ax, (quota, paths) in zip(axes, by_quota.items(), strict=True):
        frame(ax, f"A quota of {quota:g}", "Seasons from now", "Deer", whole_x=True)
        below = [min(path) < floor for path in paths]
        for path, falls in zip(paths, below, strict=True):
            line(ax, pd.Series(path), SECOND if falls else ESTIMATE)
            at = len(path) - 1, path[-1]
            ax.annotate(f"{path[-1]:,.0f}", at, (7, 2), textcoords="offset points")
        ax.axhline(floor, color=ORANGE, linestyle="-.", label="Floor")
        ax.set(xlim=(-0.1, len(paths[0]) - 0.5), ylim=(0.85 * values.min(), 1.05 * values.max()))
        ax.legend(loc="lower left", frameon=False)
        said.append(f"Under a quota of {quota:g}, {sum(below) or 'none'} of the {len(paths)}")
        said[-1] += f" {'goes' if sum(below) <= 1 else 'go'} below the floor."
    return Diagram(axes[0], " ".join(["The draws spread apart.", *said]))


def herd_or_quota(herds: int, assumed_m: Sequence[float]) -> Diagram:
    """How far out the herd and its steady quota are, in simulated herds fitted with each M."""
    valleys = [valley.herd(seed, timing=0) for seed in range(herds)]
    found = {
        m: pd.DataFrame(advice_errors(advise(valley.unsurveyed(x, m), seed=1), x) for x in valleys)
        for m in assumed_m
    }
    axes, spread = panels(2, height=3.9), np.linspace(-0.2, 0.2, herds)
    every = pd.concat(found)
    for ax, name in zip(axes, ("herd", "quota"), strict=True):
        title = "The herd" if name == "herd" else "Its steady quota"
        frame(ax, title, f"The M assumed (it is truly {valley.M:g})", "Error")
        ax.axhline(0, color="black", linestyle="--", label="Truth")
        for place, table in enumerate(found.values()):
            dots = pd.Series(table[name].to_numpy(), place + spread)
            line(ax, dots, OBSERVED, None if place else "One simulated herd", color=BLUE, alpha=0.7)
        ax.set_xticks(range(len(found)), [f"{m:g}" for m in found])
        ax.set_ylim(every.min(axis=None) - 0.05, every.max(axis=None) + 0.05)
        ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        legend(ax, 0.2)
    typical = [
        "with M = {0:g}, {herd:.0%} in the herd and {quota:.0%} in the quota".format(
            m, **table.abs().median()
        )
        for m, table in found.items()
    ]
    return Diagram(
        axes[0],
        f"The median absolute error of {counted(herds, 'herd')} is: {'; '.join(typical)}.",
    )


def advice_errors(advice: Advice, herd: SimulatedHerd) -> pd.Series:
    """The relative errors of the "herd" before the next season, and of the steady "quota"."""
    estimates = pd.Series({"herd": advice.outlook(0).total.iloc[0], "quota": advice.steady})
    steady = true_steady_quota(herd, advice.assumptions["years"])
    return estimates / [true_future(herd, []).iloc[0], steady] - 1
