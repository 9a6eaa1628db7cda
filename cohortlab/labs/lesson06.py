"""The labs and the diagrams of lesson 6."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from cohortlab import change_in_ratio
from cohortlab import equations as eq
from cohortlab.labs.controls import slider
from cohortlab.labs.drawing import Diagram, note, panels
from cohortlab.labs.lab import Lab
from cohortlab.methods.ratios.change_in_ratio import share_after, simulate_surveys
from cohortlab.plots import bars, frame, line
from cohortlab.plots.style import (
    BLUE,
    CHOSEN,
    ESTIMATE,
    FAINT,
    GREY,
    ORANGE,
    SECOND,
    SKY,
    TRUTH,
    Look,
)

HERD, BUCKS = 1000, 0.4  # the simulated herd of both labs
_ON_WHITE = {"facecolor": "white", "edgecolor": "none", "boxstyle": "round,pad=0.25"}


def small_change() -> Lab:
    """Estimates and intervals from repeated simulated studies, as the hunt shrinks."""
    top = 4000

    def backdrop(shares: Axes, studies: Axes) -> None:
        frame(shares, "What the hunt does", "Before and after the hunt", "Bucks in the herd, %")
        shares.set(xlim=(-0.6, 1.6), ylim=(0, 50), xticks=[0, 1], xticklabels=["Before", "After"])
        frame(studies, "25 simulated studies", "Study", "Deer before the hunt")
        studies.set(xlim=(0, 26), ylim=(0, top))
        studies.axhline(HERD, label="Truth", **TRUTH)

    def draw(shares: Axes, studies: Axes, shot: int, size: int) -> str:
        after = share_after(HERD, BUCKS, (shot, shot))
        bars(shares, pd.Series([BUCKS, after]) * 100, color=BLUE)
        runs = simulate_surveys(HERD, BUCKS, (shot, shot), size, studies=25, seed=1)
        runs.index += 1
        shown = runs.clip(upper=top)
        studies.vlines(runs.index, shown.lower, shown.upper, SKY, lw=3, label="95% interval")
        inside = runs.estimate.where(runs.estimate <= top)
        line(studies, inside, ESTIMATE, "Estimate", linestyle="none")
        endless = pd.Series(0.98 * top, runs.index).where(np.isinf(runs.upper))
        line(studies, endless, SECOND, "No upper limit", linestyle="none", marker="^")
        typical = change_in_ratio((BUCKS * size, size), (after * size, size), (shot, shot))
        return (
            f"Bucks fall from {BUCKS:.0%} to {after:.0%}. Surveys that find exactly those shares "
            f"give a confidence interval of {typical.interval()}. Of 25 studies, {endless.count()} "
            f"set no upper limit and {runs.estimate.isna().sum()} give no estimate."
        )

    return Lab(
        backdrop,
        draw,
        shot=slider("Bucks shot", 280, 40, 360, 20),
        size=slider("Deer seen in each survey", 300, 100, 2000, 100),
    )


def hidden_bucks() -> Lab:
    """What happens to the estimate when bucks are harder to see than other deer."""
    edges = np.arange(0, 2001, 50)

    def backdrop(spread: Axes) -> None:
        frame(spread, "200 simulated studies", "Estimate of the deer before the hunt", "Studies")
        spread.set(xlim=(0, 2000), ylim=(0, 90))
        spread.axvline(HERD, label="Truth", **TRUTH)

    def draw(spread: Axes, before: float, after: float) -> str:
        runs = simulate_surveys(HERD, BUCKS, (280, 280), 600, visibility=(before, after), seed=1)
        counts = np.histogram(runs.estimate.dropna(), edges)[0]
        bars(spread, pd.Series(counts, edges[:-1] + 25), "Estimates", color=BLUE, width=45)
        middle, held = runs.estimate.median(), (runs.lower <= HERD) & (runs.upper >= HERD)
        spread.vlines(min(middle, 2000), 0, 90, ORANGE, label="Median estimate")
        return (
            f"The median estimate is {middle:,.0f} deer, against a true {HERD:,}. "
            f"The 95% confidence interval covers the truth in {held.mean():.0%} of the studies."
        )

    return Lab(
        backdrop,
        draw,
        panels=1,
        before=slider("Bucks' visibility before", 1.0, 0.6, 1.2, 0.05, ".0%"),
        after=slider("Bucks' visibility after", 0.7, 0.4, 1.2, 0.05, ".0%"),
    )


def extra_bucks(before: float, after: float, bucks_killed: float, all_killed: float) -> Diagram:
    """One herd as a block, and cut into its survivors and its dead. An area is a number of deer."""
    whole, parts = panels(2, height=4)
    herd = eq.numbers_before_removal(before, after, bucks_killed, all_killed)
    left, extra = herd - all_killed, (before - after) * herd
    shot = bucks_killed / all_killed
    frame(whole, "The herd before the hunt", "", "Bucks, as a share of the deer")
    _block(whole, 0, herd, before, after, f"Excess bucks:\n{before - after:.0%} of the herd")
    whole.set_xticks([herd / 2], ["How many deer?"])
    whole.set_yticks([0, after, before, 1], ["0", f"{after:.0%}", f"{before:.0%}", "100%"])
    frame(parts, "The same deer, sorted by their fate", "", "")
    _block(parts, 0, left, after, after, "")
    _block(parts, left, all_killed, shot, after, f"Excess\nbucks:\n{extra:.0f}")
    parts.set_xticks([left / 2, left + all_killed / 2], ["Survivors", f"{all_killed:g} shot"])
    parts.set_yticks([0, after, shot, 1], ["0", f"{after:.0%}", f"{shot:.0%}", "100%"])
    note(parts, (left + all_killed / 2, after / 2), f"{after * all_killed:.0f}", color="white")
    for ax, width in ((whole, herd), (parts, left)):
        note(ax, (width / 2, after / 2), "Baseline bucks", color="white")
        note(ax, (width / 2, 0.68), "Does and fawns", color=GREY)
        ax.axhline(after, color="black", linestyle="--", linewidth=1.4)
        ax.set(xlim=(0, herd), ylim=(0, 1))
        ax.tick_params(axis="x", length=0, labelsize=11)
    return Diagram(
        whole,
        f"The hatched bucks are those above the {after:.0%} line. On the left they are "
        f"{before - after:.0%} of the whole herd. On the right they all lie among the dead, where "
        f"they can be counted: there are {extra:.0f}.",
    )


def _block(ax: Axes, start: float, width: float, share: float, level: float, words: str) -> None:
    """Deer of which a `share` are bucks. Those above the `level` are hatched."""
    layers = (0, level, BLUE, None), (level, share, ORANGE, "//"), (share, 1, "#e4e4e4", None)
    for low, high, color, hatch in layers:
        look: Look = {"color": color, "hatch": hatch, "edgecolor": "white", "linewidth": 2}
        ax.bar(start, high - low, width, low, align="edge", **look)
    note(ax, (start + width / 2, (level + share) / 2), words, bbox=_ON_WHITE)


def lopsided_luck(
    before: float, afters: Sequence[float], bucks_killed: float, all_killed: float
) -> Diagram:
    """The estimate for each result of the second survey, with some results marked."""
    (ax,) = panels(height=3.9)

    def herds(shares: ArrayLike) -> pd.Series:
        after = np.asarray(shares)
        found = eq.numbers_before_removal(before, after, bucks_killed, all_killed)
        return pd.Series(found, 100 * after)

    marked = herds(afters)
    title = "The smaller the change, the steeper the curve"
    frame(ax, title, "Bucks in the second survey, %", "Estimate of the herd")
    line(ax, herds(np.linspace(0, 0.99 * before, 200)), ESTIMATE, marker="none")
    line(ax, marked, CHOSEN)
    ax.vlines(marked.index, 0, marked, SKY, linewidth=1)
    for share, herd in marked.items():
        note(ax, (share, herd), f"{herd:,.0f}", (-3, 13), ha="right")
    ax.axvline(100 * before, linestyle="--", **FAINT)
    words = f"The first\nsurvey's {before:.0%}:\nno change"
    ax.text(101 * before, 0.1 * marked.max(), words, color=GREY)
    ax.set(xlim=(0, 118 * before), ylim=(0, 1.35 * marked.max()))
    steps = ", ".join(f"{share:.0f}% gives {herd:,.0f}" for share, herd in marked.items())
    return Diagram(
        ax,
        f"In the second survey, {steps}. As its share nears the first survey's {before:.0%}, the "
        "estimate rises without limit.",
    )
