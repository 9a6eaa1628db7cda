"""The labs and the diagrams of lesson 3."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from cohortlab import equations as eq
from cohortlab import simulate, vpa
from cohortlab.equations import Values
from cohortlab.labs.controls import slider
from cohortlab.labs.drawing import Diagram, arrow, note, panels
from cohortlab.labs.lab import Lab
from cohortlab.plots import frame, line
from cohortlab.plots.style import BLUE, CHOSEN, ESTIMATE, GREY, OBSERVED, ORANGE, TRUTH, legend


def pope_or_gulland() -> Lab:
    """One step back by each method from the same survivors and harvest, over a map of F and M."""
    time = np.linspace(0, 1, 50)
    fs, ms = np.meshgrid(np.linspace(0.01, 2, 40), np.linspace(0, 1, 30))

    def pope(f: Values, m: Values, timing: float) -> Values:
        """Pope's answer where Gulland's is 1,000."""
        survivors, taken = eq.survive(1000, f, m), eq.baranov_harvest(1000, f, m)
        return eq.pope_step_back(survivors, taken, m, timing)

    def backdrop(year: Axes, chart: Axes) -> None:
        frame(year, "Two models of one year", "Share of the year gone", "Animals alive")
        year.set(ylim=(0, 1200))
        frame(chart, "Pope minus Gulland, % of N", "Harvest mortality F", "Natural mortality M")
        chart.set(xlim=(0, 2.05), ylim=(0, 1.03))
        chart.grid(False)

    def draw(year: Axes, chart: Axes, f: float, m: float, timing: float) -> str:
        start, taken = pope(f, m, timing), eq.baranov_harvest(1000, f, m)
        before = eq.survive(start, 0, m * time * timing)
        after = eq.survive(before[-1] - taken, 0, m * time * (1 - timing))
        moments = np.concatenate([time * timing, timing + time * (1 - timing)])
        year.plot(time, eq.survive(1000, f * time, m * time), color=BLUE, label="Gulland: all year")
        year.plot(moments, [*before, *after], "-.", color=ORANGE, label="Pope: a pulse")
        levels = [-40, -20, -10, -5, -1, 1, 5, 10, 20, 40]
        gaps = pope(fs, ms, timing) / 10 - 100
        lines = chart.contour(fs, ms, gaps, levels, colors=GREY, linewidths=1)
        chart.clabel(lines, fmt="%+d%%", fontsize=9)
        chart.plot([f], [m], label="Your F and M", **CHOSEN)
        return (
            f"From the same survivors and harvest, Gulland finds 1,000 animals and Pope "
            f"{start:,.0f}: a difference of {start / 1000 - 1:+z.1%}."
        )

    return Lab(
        backdrop,
        draw,
        f=slider("Harvest mortality F", 0.6, 0.05, 2, 0.05),
        m=slider("Natural mortality M", 0.2, 0, 1, 0.01),
        timing=slider("Timing of Pope's pulse", 0.5, 0, 1, 0.05),
    )


def wrong_m() -> Lab:
    """A simulated herd with M = 0.1, reconstructed under another M."""

    def backdrop(herd: Axes, rates: Axes) -> None:
        frame(herd, "A simulated herd with M = 0.1", "Year", "Animals", ylim=(0, 3000))
        frame(rates, "F of the yearlings", "Year", "Harvest mortality F", ylim=(0, 0.7))

    def draw(totals: Axes, rates: Axes, m: float, f: float) -> str:
        recruits = np.linspace(300, 500, 20).tolist()
        herd = simulate(oldest_age=12, plus=False, recruits=recruits, f=f, noise=False)
        fit = vpa(herd.harvest, m, terminal=f, oldest=f)
        line(totals, herd.total, TRUTH, "Truth")
        line(totals, fit.total, ESTIMATE, "Estimate")
        line(rates, herd.f.loc[1], TRUTH)
        line(rates, fit.f.loc[1], ESTIMATE)
        return (
            f"Assuming M = {m:.2f}, the herd of 2005 comes out at {fit.total[2005]:,.0f} against "
            f"a true {herd.total[2005]:,.0f} ({fit.total[2005] / herd.total[2005] - 1:+z.0%}), and "
            f"its yearlings' F at {fit.f.at[1, 2005]:.2f} against a true {f:.2f}."
        )

    return Lab(
        backdrop,
        draw,
        m=slider("M that you assume", 0.15, 0, 0.3, 0.01),
        f=slider("True F", 0.25, 0.1, 0.6, 0.05),
    )


def three_part_year(survivors: float, harvest: float, half_year_survival: float) -> Diagram:
    """A year with a pulse of harvest in its middle: as it happened, and undone."""
    m = 2 * eq.share_to_rate(1 - half_year_survival)
    start = eq.pope_step_back(survivors, harvest, m)
    before = eq.survive(start, 0, m / 2)
    corners = [(0, start), (0.5, before), (0.5, before - harvest), (1, survivors)]
    share = f"{half_year_survival:g}"
    stories = {
        "The year as it happened": (1, [f"× {share}", f"− {harvest:g} shot", f"× {share}"]),
        "The year traced back": (-1, [f"3rd: ÷ {share}", f"2nd: + {harvest:g}", f"1st: ÷ {share}"]),
    }
    places = [(0.2, 0.83 * start), (0.72, before - harvest / 2), (0.78, survivors - 0.1 * start)]
    for ax, (title, (way, steps)) in zip(panels(2), stories.items(), strict=True):
        frame(ax, title, "", "Animals alive", xlim=(-0.12, 1.12), ylim=(0, 1.15 * start))
        ax.set_xticks([0, 0.5, 1], ["Start of the year", "The hunt", "End of the year"])
        for part, colour in enumerate((BLUE, ORANGE, BLUE)):
            tail, head = corners[part : part + 2][::way]
            arrow(ax, tail, head, colour, gap=3)
            ax.text(*places[part], steps[part], color=colour, ha="center", va="center", size=11)
        for corner, lift in zip(corners, (12, 12, -13, 12), strict=True):
            ax.plot(*corner, "o", color="black", markersize=5)
            note(ax, corner, f"{corner[1]:,.0f}", (0, lift))
    return Diagram(
        ax,
        f"Forwards, {start:,.0f} animals fall to {before:,.0f} by the hunt, to "
        f"{before - harvest:,.0f} just after it, and to {survivors:,.0f} by the year's end. "
        "Pope's step undoes these changes in reverse order.",
    )


def catch_curve(harvests: Sequence[float]) -> Diagram:
    """One cohort's harvests from age 0, and the line through their logarithms."""
    shot = pd.Series(list(harvests), dtype=float)
    logs = np.log(shot[shot > 0])
    slope, intercept = np.polyfit(logs.index, logs, 1)
    fitted = pd.Series(intercept + slope * shot.index)
    counts, straight = panels(2)
    frame(counts, "A steady Z gives a curve", "Age", "Harvest C")
    frame(straight, "In logarithms, it gives a line", "Age", "ln C")
    for ax, points, curve in ((counts, shot, np.exp(fitted)), (straight, logs, fitted)):
        line(ax, curve, ESTIMATE, "A steady Z", marker="none")
        line(ax, points, OBSERVED, "Harvested", color="black")
        ax.set_xticks(shot.index)
        legend(ax)
    counts.set_ylim(0, None)
    straight.margins(y=0.1)
    straight.plot([0, 1, 1], [intercept, intercept, intercept + slope], color=ORANGE)
    step = f"{-slope:.2f} lower each year"
    straight.text(1.15, intercept, step, color=ORANGE, size=11, va="center")
    return Diagram(
        counts,
        f"The harvest goes from {shot.iloc[0]:.0f} at age 0 to {shot.iloc[-1]:.0f} at age "
        f"{shot.index[-1]}. The line through its logarithms drops by {-slope:.2f} a year, so Z is "
        f"{-slope:.2f}.",
    )


def z_against_effort(efforts: Sequence[float], zs: Sequence[float]) -> Diagram:
    """Districts' total mortality, and the line that leads back to no hunting at all."""
    slope, intercept = np.polyfit(efforts, zs, 1)
    ends = np.array([0, 1.05 * max(efforts)])
    [ax] = panels(width=7)
    frame(ax, "Follow the line back to no hunting", "Effort", "Total mortality Z")
    ax.plot(ends, intercept + slope * ends, color=BLUE, label="Fitted line")
    line(ax, pd.Series(zs, efforts), OBSERVED, "One simulated district", color="black")
    ax.plot([0], [intercept], label=f"M = {intercept:.2f}", clip_on=False, **CHOSEN)
    ax.axhline(intercept, color=GREY, linestyle=":")
    ax.text(ends[1], 1.2 * intercept, "Above the dotted line is F", ha="right", color=GREY)
    ax.text(ends[1], 0.8 * intercept, "Below it is M", ha="right", va="top", color=GREY)
    ax.set(xlim=tuple(ends), ylim=(0, 1.15 * max(zs)))
    legend(ax)
    return Diagram(
        ax,
        f"Z rises with effort, from {min(zs):.2f} to {max(zs):.2f}. The line through the districts "
        f"meets zero effort at {intercept:.2f}, which is the estimate of M.",
    )
