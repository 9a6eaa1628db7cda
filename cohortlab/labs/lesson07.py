"""The labs and the diagrams of lesson 7."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from cohortlab import equations as eq
from cohortlab import sex_ratio_study, simulate
from cohortlab.labs.controls import slider
from cohortlab.labs.drawing import Diagram, arrow, bare, note, panels
from cohortlab.labs.lab import Lab
from cohortlab.plots import bars, frame, line, ratio_panel
from cohortlab.plots.style import (
    BLUE,
    CHOSEN,
    ESTIMATE,
    FAINT,
    GREEN,
    GREY,
    LIGHT,
    OBSERVED,
    ORANGE,
    SECOND,
    THIRD,
    legend,
)

LOG_RATIO = "ln(bulls shot ÷ cows shot)"


def fit_the_line() -> Lab:
    """Move a line over a cohort's log sex ratios, and see the harvest rates that it implies."""
    ratios = harvest_by_season(1000, 0.2) / harvest_by_season(1000, 0.1)
    points = pd.Series(np.log(ratios.to_numpy()), ratios.index - 0.5)

    def backdrop(plot: Axes, rates: Axes) -> None:
        frame(plot, "Lay the line over the points", "Seasons of hunting so far, t", LOG_RATIO)
        plot.set(xlim=(0, 8), ylim=(-0.6, 1.3))
        plot.axhline(0, **FAINT)
        line(plot, points, OBSERVED, "One season's harvest", color="black", markersize=6, zorder=4)
        frame(rates, "What your line implies", "", "Shot each season, %", ylim=(0, 65))
        rates.set(xlim=(-0.6, 1.6), xticks=[0, 1], xticklabels=["Bulls", "Cows"])

    def draw(plot: Axes, rates: Axes, intercept: float, slope: float) -> str:
        ends = pd.Series({0: intercept, 8: intercept + 8 * slope})
        fitted = intercept + slope * points.index.to_numpy()
        line(plot, ends, ESTIMATE, "Your line", marker="none")
        plot.vlines(points.index, points, fitted, ORANGE, linewidth=1)
        plot.plot([0], [intercept], clip_on=False, **CHOSEN)
        bull_f, cow_f = map(float, eq.f_from_sex_ratio_line(intercept, slope))
        bulls, cows = eq.rate_to_share(bull_f), eq.rate_to_share(cow_f)
        for x, (rate, colour) in enumerate(((bulls, ORANGE), (cows, GREEN))):
            bars(rates, pd.Series({x: 100 * rate}), color=colour)
            note(rates, (x, 100 * rate), f"{rate:.0%}", (0, 9))
        miss = np.abs(points - fitted).max()
        return (
            f"The intercept says that the bulls' F is {bull_f / cow_f:.2f} times the cows', and "
            f"the slope says that it is larger by {-slope:.2f}. So F is {bull_f:.3f} for bulls and "
            f"{cow_f:.3f} for cows, and hunters take {bulls:.0%} and {cows:.0%}. "
            + ("Your line fits." if miss < 0.03 else f"Your line misses a point by {miss:.2f}.")
        )

    return Lab(
        backdrop,
        draw,
        intercept=slider("Intercept", 0.5, 0.25, 1.2, 0.05),
        slope=slider("Slope", -0.04, -0.2, -0.01, 0.01),
    )


def vanishing_bulls() -> Lab:
    """One simulated cohort's bulls and cows, and the sex ratio of its harvest."""

    def backdrop(alive: Axes, ratio: Axes) -> None:
        frame(alive, "A simulated cohort", "Age", "Animals alive", ylim=(0, 520))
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
        return (
            f"The yearling harvest has {ratios[1]:.2f} bulls per cow. Cows lead the harvest {when}."
        )

    return Lab(
        backdrop,
        draw,
        f=slider("Mean F of the two sexes", 0.14, 0.06, 0.3, 0.02),
        edge=slider("Bulls' F ÷ cows' F", 2.0, 1, 3, 0.25),
    )


def many_cohorts() -> Lab:
    """Paloheimo and Fraser's Monte Carlo study, live."""

    def backdrop(cloud: Axes) -> None:
        frame(
            cloud,
            "Estimates from 100 simulated cohorts",
            "Estimate of p, the mean F",
            "Estimate of u",
        )
        cloud.set(xlim=(0, 0.5), ylim=(-0.05, 0.14))
        cloud.axhline(0, **FAINT)

    def draw(cloud: Axes, u: float, ratio: float, p: float) -> str:
        study = sex_ratio_study(p, u, initial_ratio=ratio, seed=1)
        near = study.runs[study.runs.p <= 0.5]
        line(cloud, near.set_index("p").u, ESTIMATE, "One cohort", linestyle="none")
        line(cloud, pd.Series({p: u}), CHOSEN, "Truth", color="black", markersize=11)
        if len(study.runs) < 10:
            return f"{study.failed} of the 100 fits find no answer, which leaves too few to plot."
        low, middle, high = study.runs.p.quantile([0.1, 0.5, 0.9])
        off = len(study.runs) - len(near)
        return (
            f"The true p is {p:.2f}. The median estimate is {middle:.2f}, and eight in ten lie "
            f"from {low:.2f} to {high:.2f}."
            + (f" Of the 100 fits, {study.failed} failed." if study.failed else "")
            + (f" The chart leaves out the highest {off}." if off else "")
        )

    return Lab(
        backdrop,
        draw,
        panels=1,
        u=slider("True u", 0.05, 0, 0.08, 0.005, ".3f"),
        ratio=slider("Initial bulls per cow", 1.0, 0.8, 1.2, 0.05),
        p=slider("True p (mean F)", 0.15, 0.1, 0.2, 0.01),
    )


def harvest_by_season(start: float, rate: float) -> pd.Series:
    """Eight seasons' harvests from `start` animals, at one harvest rate and with no M."""
    f = eq.share_to_rate(rate)
    herd = simulate(years=1, oldest_age=7, plus=False, recruits=start, f=f, m=0, noise=False)
    return herd.killed.iloc[:, 0].rename(lambda age: age + 1)


def bulls_run_out(start: float, bull_rate: float, cow_rate: float) -> Diagram:
    """One cohort's harvest of each sex, and its ratio beside that of a hunt a tenth as hard."""
    harvest, ratios = panels(2)
    bulls, cows = harvest_by_season(start, bull_rate), harvest_by_season(start, cow_rate)
    light = harvest_by_season(start, bull_rate / 10) / harvest_by_season(start, cow_rate / 10)
    ratio = bulls / cows
    frame(harvest, "The cohort's harvest", "Season", "Moose shot")
    bars(harvest, bulls.rename(lambda x: x - 0.2), "Bulls", color=ORANGE, width=0.4, hatch="//")
    bars(harvest, cows.rename(lambda x: x + 0.2), "Cows", color=GREEN, width=0.4)
    frame(ratios, "Its sex ratio", "Season", "Bulls shot per cow shot")
    line(ratios, ratio, ESTIMATE, f"{bull_rate:.0%} and {cow_rate:.0%}")
    line(ratios, light, OBSERVED, f"{bull_rate / 10:.0%} and {cow_rate / 10:.0%}", marker="s")
    ratios.axhline(1, **FAINT)
    ratios.set_ylim(0, 1.15 * ratio.max())
    for ax in (harvest, ratios):
        ax.set_xticks(ratio.index)
        legend(ax)
    return Diagram(
        harvest,
        f"When hunters take {bull_rate:.0%} of the bulls and {cow_rate:.0%} of the cows, the "
        f"harvest goes from {ratio.iloc[0]:.2f} bulls per cow to {ratio.iloc[-1]:.2f} in "
        f"{len(ratio)} seasons. A hunt a tenth as hard starts at the same ratio, and falls only to "
        f"{light.iloc[-1]:.2f}.",
    )


def start_and_fall(middles: list[float], log_ratios: list[float]) -> Diagram:
    """The log ratios of a steady hunt, with their line's intercept and slope."""
    (ax,) = panels(height=4)
    slope, start = np.polyfit(middles, log_ratios, 1)
    frame(ax, "The log sex ratio falls along a line", "Seasons of hunting so far", LOG_RATIO)
    line(ax, pd.Series(log_ratios, middles), OBSERVED, "A season's harvest", markersize=8)
    _line_from_start(ax, start, slope, middles[-1] + 0.5)
    note(ax, (middles[3], log_ratios[3]), f"Fall: {-slope:.3f} a season", (9, 9), ha="left")
    return Diagram(
        ax,
        f"The points lie on a straight line. It starts at {start:.3f}, before any hunting, and "
        f"falls by {-slope:.3f} in each season.",
    )


def effort_ruler(efforts: pd.Series) -> Diagram:
    """Seasons laid end to end, each as long as its effort, with their middles marked."""
    (ax,) = panels(height=2.1)
    ends = efforts.cumsum()
    middles, total = (ends - efforts / 2).round(2), efforts.sum()
    bare(
        ax,
        (-0.03 * total, 1.03 * total),
        (-0.6, 2),
        "Cumulative effort: the seasons laid end to end",
    )
    ax.barh(0.4, efforts, 0.8, ends - efforts, color=LIGHT, edgecolor="white", linewidth=3)
    for year, middle in middles.items():
        ax.text(middle, 0.4, f"{year}: effort {efforts[year]:g}", ha="center", va="center")
        ax.text(middle, 1.5, f"plot at {middle:.2f}", ha="center", weight="bold")
        arrow(ax, (middle, 1.42), (middle, 0.8), BLUE)
    for end in (0, *ends):
        ax.text(end, -0.15, f"{end:.4g}", ha="center", va="top", color=GREY)
    places = ", ".join(f"{year} at {middle:.2f}" for year, middle in middles.items())
    return Diagram(ax, f"Each season is plotted at its midpoint: {places}.")


def weighted_line(
    middles: ArrayLike, log_ratios: ArrayLike, weights: ArrayLike, start: float, slope: float
) -> Diagram:
    """Real log ratios against effort, sized by their weights, with the line fitted to them."""
    (ax,) = panels(height=4)
    x, weight = np.asarray(middles), np.asarray(weights)
    frame(ax, "Thunder Bay's cohort of 1963", "Cumulative effort, E", LOG_RATIO)
    sizes = 220 * weight / weight.max()
    ax.scatter(x, log_ratios, sizes, color=GREY, alpha=0.6, label="A season (larger: more weight)")
    _line_from_start(ax, start, slope, 1.05 * x.max())
    return Diagram(
        ax,
        f"The {len(x)} seasons scatter around a line with an intercept of {start:.3f} and a slope "
        f"of −{-slope:.4f} per unit of effort.",
    )


def _line_from_start(ax: Axes, start: float, slope: float, end: float) -> None:
    ax.axhline(0, **FAINT)
    ax.plot([0, end], [start, start + slope * end], color=BLUE, linewidth=2, label="The line")
    ax.plot([0], [start], clip_on=False, **CHOSEN)
    note(ax, (0, start), f"Intercept: {start:.3f}", (9, 9), ha="left")
    ax.margins(y=0.1)
    ax.set_xlim(0, end)
    legend(ax)
