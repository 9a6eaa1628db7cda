"""The diagrams of lesson 5."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from cohortlab import Harvest, LinkedF, Reconstruction, vpa
from cohortlab import equations as eq
from cohortlab.common.labels import age_label
from cohortlab.labs.diagrams.diagram import Diagram, arrow, bare, box, panels
from cohortlab.methods.cohorts.oldest import link_points
from cohortlab.methods.rates import Rate
from cohortlab.plots import frame, line
from cohortlab.plots.style import BLUE, ESTIMATE, GREEN, GREY, LIGHT, OBSERVED, ORANGE


def two_arrows(plus_age: int, year: int, alive: float) -> Diagram:
    """The one arrow into an ordinary age, and the two into a plus group."""
    (ax,) = panels(height=3.4)
    bare(ax, (-0.3, 1.85), (-0.45, 2.75), "Where were this year's animals a year ago?")
    younger, below, plus = str(plus_age - 2), str(plus_age - 1), age_label(plus_age, plus_age)
    for x, when in enumerate((year - 1, year)):
        ax.text(x, 2.5, str(when), ha="center", weight="bold", fontsize=11)
    for y, age, colour in ((2, younger, GREY), (1, below, ORANGE), (0, plus, BLUE)):
        box(ax, (0, y), f"Age {age}", colour)
    box(ax, (1, 2), f"Age {younger}", LIGHT)
    box(ax, (1, 1), f"Age {below}")
    box(ax, (1, 0), f"Age {plus}\n{alive:g} alive", BLUE)
    arrow(ax, (0.12, 1.95), (0.88, 1.1))
    arrow(ax, (0.12, 0.95), (0.86, 0.15), ORANGE)
    arrow(ax, (0.12, 0), (0.86, 0), BLUE)
    ax.text(
        0.5,
        0.64,
        "newcomers: how many?",
        color=ORANGE,
        weight="bold",
        rotation=-15,
        ha="center",
        va="center",
        rotation_mode="anchor",
    )
    ax.text(0.48, -0.25, "stayers: how many?", color=BLUE, weight="bold", ha="center")
    ax.text(1.18, 1, "One arrow in:\nwe can follow it back.", va="center", fontsize=11)
    ax.text(1.18, 0, "Two arrows in: we must\nsplit the animals first.", va="center", fontsize=11)
    return Diagram(
        ax,
        f"Age {below} is fed by one arrow, from age {younger}. The {alive:g} animals of {plus} are "
        f"fed by two: newcomers, who were {below} last year, and stayers, who were {plus} already.",
    )


def stable_zigzag(harvest: Harvest, rate: float) -> Diagram:
    """The path back through a stable plus group, from a last harvest `rate` and no M."""
    ax, fit = _two_rows(harvest, rate, "stable")
    (below, plus), (shot, plus_shot) = fit.numbers.to_numpy(), harvest.values
    steps: list[str] = []
    for x in range(len(below) - 2, -1, -1):
        step, share = len(steps) + 1, eq.rate_to_share(fit.f.iloc[0].to_numpy()[x])
        arrow(ax, (x + 0.8, 0.2), (x + 0.2, 0.85), ORANGE)
        adding = f"{plus_shot[x + 1]:g} newcomers\n+ {shot[x]:g} shot"
        _label(ax, x + 0.52, 0.98, step, adding, ORANGE, "center")
        arrow(ax, (x, 0.76), (x, 0.24), BLUE)
        _label(ax, x - 0.04, 0.5, step + 1, f"same\nrate, {share:.0%}", BLUE, "right")
        steps += [
            f"up to {below[x]:.0f} of age {harvest.ages[0]} in {harvest.years[x]}",
            f"down to {plus[x]:.0f} in the plus group",
        ]
    return Diagram(ax, f"From the {plus[-1]:.0f} at the bottom right, go {', '.join(steps)}.")


def pooled_zigzag(harvest: Harvest, rate: float) -> Diagram:
    """The path back through a pooled plus group, from a last harvest `rate` and no M."""
    ax, fit = _two_rows(harvest, rate, "pooled")
    below, plus = fit.numbers.to_numpy()
    both, shot = fit.total.to_numpy(), harvest.total.to_numpy()
    steps: list[str] = []
    for x in range(len(below) - 2, -1, -1):
        step, share = 2 * len(steps) + 1, eq.rate_to_share(fit.f.iloc[0].to_numpy()[x])
        ax.add_patch(
            Rectangle((x - 0.22, -0.27), 0.44, 1.54, fill=False, color=ORANGE, lw=2, ls="--")
        )
        arrow(ax, (x + 0.82, 0.05), (x + 0.23, 0.45), ORANGE)
        adding = f"{plus[x + 1]:.0f} + {shot[x]:g} shot\n= {both[x]:.0f} in all"
        _label(ax, x + 0.26, 0.72, step, adding, ORANGE)
        _label(ax, x, 0.5, step + 1, f"{share:.0%} of\neach row", BLUE, "center")
        steps.append(
            f"{both[x]:.0f} in {harvest.years[x]}, split into {below[x]:.0f} and {plus[x]:.0f}"
        )
    path = "; then from the plus group back to ".join(steps)
    return Diagram(ax, f"From the {plus[-1]:.0f} at the bottom right, go back to {path}.")


def regressed_f(harvest: Harvest, m: Rate, plus_age: int) -> Diagram:
    """The plus group's F against the next oldest's, where both are known, and the two rules."""
    points, link = link_points(harvest, m, plus_age), LinkedF.fit(harvest, m, plus_age)
    below, plus = points["next oldest"], points["plus group"]
    (ax,) = panels(height=3.4)
    names = f"F at age {plus_age - 1}", f"F at {age_label(plus_age, plus_age)}"
    frame(ax, "The years in which both F are known", *names)
    top = 1.15 * points.to_numpy().max()
    ends = pd.Series([0, top], [0, top])
    line(ax, ends, ESTIMATE, "Equal F", color=ORANGE, linestyle=":", marker="none")
    line(ax, link.slope * ends + link.intercept, ESTIMATE, "Regressed F", marker="none")
    line(ax, plus.set_axis(below), OBSERVED, "One year", color="black", markersize=7)
    ax.set(xlim=(0, top), ylim=(0, top))
    ax.figure.legend(loc="outside right center", frameon=False)
    pairs = "; ".join(f"{year}, {below[year]:.2f} and {plus[year]:.2f}" for year in points.index)
    return Diagram(ax, f"{names[0]} and {names[1]}, year by year: {pairs}.")


def _two_rows(harvest: Harvest, rate: float, kind: str) -> tuple[Axes, Reconstruction]:
    """Solve a table of a plus group and the age below it, and draw its cells."""
    fit = vpa(harvest, 0, terminal=eq.share_to_rate(rate), plus_group=kind)
    (ax,) = panels(height=3.5)
    last = len(harvest.years) - 1
    bare(ax, (-0.62, last + 0.3), (-0.55, 1.55), f"A {kind} plus group: read from right to left")
    for y, age, alive, shot in zip(
        (1, 0), harvest.ages, fit.numbers.to_numpy(), harvest.values, strict=True
    ):
        ax.text(-0.6, y, f"Age {age_label(age, harvest.plus_age)}", va="center", weight="bold")
        for x, year in enumerate(harvest.years):
            start = (x, y) == (last, 0)
            box(ax, (x, y), f"{alive[x]:.0f} alive\n{shot[x]:g} shot", GREEN if start else GREY)
            if y:
                ax.text(x, 1.36, str(year), ha="center", weight="bold")
    ax.text(last, -0.42, f"Start: {rate:.0%} shot", ha="center", weight="bold", color=GREEN)
    return ax, fit


def _label(
    ax: Axes, x: float, y: float, step: int, text: str, colour: str, align: str = "left"
) -> None:
    ax.text(x, y, f"({step}) {text}", ha=align, va="center", color=colour, weight="bold")
