"""The labs and the diagrams of lesson 8."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from cohortlab import Harvest, add_wounding, correct_returns, downing, raise_sample, simulate, vpa
from cohortlab.common.labels import age_label
from cohortlab.labs.controls import slider
from cohortlab.labs.drawing import Diagram, arrow, bare, box, panels
from cohortlab.labs.lab import Lab
from cohortlab.plots import bars, frame, line
from cohortlab.plots.style import BLUE, ESTIMATE, GREY, LIGHT, ORANGE, TRUTH, Look

GROWING = np.linspace(300, 500, 20).tolist()  # each year's calves


def missing_jaws() -> Lab:
    """A simulated herd, reconstructed from records that miss calves or some of the kill.

    Returns
    -------
    Lab
        With the controls `lost` and `returned`.
    """

    def backdrop(totals: Axes, ages: Axes) -> None:
        frame(totals, "A simulated herd", "Year", "Animals", ylim=(0, 2000))
        frame(ages, "2010, age by age", "Age", "Animals")
        ages.set(ylim=(0, 500), xticks=range(10), xticklabels=[*map(str, range(9)), "9+"])

    def draw(totals: Axes, ages: Axes, lost: float, returned: float) -> str:
        herd = simulate(unreported=lost, recruits=GROWING, noise=False)
        jaws = correct_returns(herd.harvest, {0: returned})
        fit = vpa(raise_sample(jaws, herd.harvest.total), 0.1, plus_group="pooled")
        line(totals, herd.total, TRUTH, "Truth")
        line(totals, fit.total, ESTIMATE, "Estimate")
        line(ages, herd.numbers[2010], TRUTH)
        line(ages, fit.numbers[2010], ESTIMATE)
        error = fit.numbers[2010] / herd.numbers[2010] - 1
        return (
            f"In 2010 the total is off by {fit.total[2010] / herd.total[2010] - 1:+z.0%}, the "
            f"calves by {error[0]:+z.0%} and the 3-year-olds by {error[3]:+z.0%}."
        )

    return Lab(
        backdrop,
        draw,
        lost=slider("Unreported kills", 0.2, 0, 0.5, 0.05, ".0%"),
        returned=slider("Calves' jaws returned", 1.0, 0.2, 1, 0.05, ".0%"),
    )


def three_classes() -> Lab:
    """Downing's method on fawns, yearlings and adults, against a known truth.

    Returns
    -------
    Lab
        With the controls `m`, `rise` and `yearlings`.
    """

    def backdrop(totals: Axes, trend: Axes) -> None:
        frame(totals, "A simulated herd", "Year", "Animals", ylim=(0, 2400))
        frame(trend, "Its trend", "Year", "% of the herd in 2001", ylim=(0, 200))

    def draw(totals: Axes, trend: Axes, m: float, rise: float, yearlings: float) -> str:
        effort = ((1 + rise) ** np.maximum(np.arange(20) - 11, 0)).tolist()
        f = {0: 0.25, 1: 0.25 * yearlings, 2: 0.25}
        herd = simulate(m=m, f=f, effort=effort, recruits=GROWING, noise=False)
        found, true = downing(herd.harvest.pool(2)).total, herd.total
        for total, look, name in ((true, TRUTH, "Truth"), (found, ESTIMATE, "Downing")):
            line(totals, total, look, name)
            line(trend, 100 * total / total[2001], look)
        return (
            f"In 2005 Downing's method finds {found[2005] / true[2005]:.0%} of the herd. From 2001 "
            f"to 2019 it shows a change of {found[2019] / found[2001] - 1:+z.0%}, against a true "
            f"{true[2019] / true[2001] - 1:+z.0%}."
        )

    return Lab(
        backdrop,
        draw,
        m=slider("True M", 0.1, 0, 0.3, 0.02),
        rise=slider("Yearly rise in F after 2012", 0.0, -0.08, 0.12, 0.01, "+.0%"),
        yearlings=slider("Yearlings' F ÷ adults' F", 1.0, 0.3, 1.5, 0.1, ".1f"),
    )


def jaws_to_kill(jaws: pd.Series, calf_factor: float, reported: float, wounded: float) -> Diagram:
    """One year's aged sample, and what each of the three corrections makes of it.

    Parameters
    ----------
    jaws : Series
        The animals aged, by age.
    calf_factor : float
        The factor by which calves are multiplied.
    reported : float
        The reported harvest.
    wounded : float
        Animals shot and lost for each one reported.

    Returns
    -------
    Diagram
    """
    sample = Harvest(jaws.to_frame(2020))
    corrected = correct_returns(sample, {0: calf_factor})
    raised = raise_sample(corrected, pd.Series({2020: reported}))
    killed = add_wounding(raised, wounded)
    stages = {
        "The aged sample": sample,
        "1. Correct the calves": corrected,
        "2. Raise": raised,
        "3. Add the wounded": killed,
    }
    axes, before = panels(len(stages), height=3.2), sample.table[2020]
    for ax, (title, stage) in zip(axes, stages.items(), strict=True):
        now = stage.table[2020]
        frame(ax, title, "Age", "Moose" if ax is axes[0] else "")
        bars(ax, before, "From the step before", color=LIGHT)
        bars(ax, now - before, "Added in this step", color=ORANGE, bottom=before, hatch="//")
        for age, height in zip(stage.ages, now, strict=True):
            ax.text(age, height + 2, f"{height:.0f}", ha="center")
        ax.text(0.5, 0.93, f"{now.sum():.0f} in all", transform=ax.transAxes, ha="center", size=11)
        ax.set(ylim=(0, 1.25 * killed.values.max()), xlim=(-0.6, stage.ages[-1] + 0.6))
        ax.set_xticks(stage.ages, [age_label(age, stage.plus_age) for age in stage.ages])
        ax.tick_params(labelleft=ax is axes[0])
        before = now
    names = ax.get_legend_handles_labels()
    ax.figure.legend(*names, loc="outside lower center", ncols=2, frameon=False)
    totals = [f"{stage.total[2020]:.0f}" for stage in stages.values()]
    return Diagram(
        ax,
        f"The sample of {totals[0]} becomes {totals[1]} when the calves are corrected, {totals[2]} "
        f"when every age is raised, and {totals[3]} with the wounding loss.",
    )


def steady_flow(yearlings: float, adults: float) -> Diagram:
    """A year of a herd at equilibrium with no natural deaths, from its harvest of two classes.

    Parameters
    ----------
    yearlings, adults : float
        The yearly harvest of each class.

    Returns
    -------
    Diagram
    """
    herd = downing(pd.DataFrame([[yearlings] * 3, [adults] * 3])).numbers.to_numpy()[:, 0]
    young, old = herd
    (ax,) = panels(height=3.2)
    bare(ax, (-1.15, 1.75), (-1.2, 0.75), "At equilibrium, as many come in each year as go out")
    for x, name, alive, shot in ((0, "Yearlings", young, yearlings), (1.2, "Adults", old, adults)):
        box(ax, (x, 0), f"{name}\n{alive:.0f} alive", GREY)
        arrow(ax, (x, -0.26), (x, -0.8), ORANGE)
        words = f"Out: {shot:g} shot ({shot / alive:.0%})"
        ax.text(x, -1, words, color=ORANGE, ha="center", weight="bold", size=11)
    look: Look = {"ha": "center", "weight": "bold", "size": 11, "color": BLUE}
    arrow(ax, (-1.1, 0), (-0.22, 0), BLUE)
    ax.annotate(f"In: {young:.0f} fawns\nturn one", (-0.66, 0.1), **look)
    arrow(ax, (0.22, 0), (0.98, 0), BLUE)
    ax.annotate(f"{young - yearlings:.0f} survive,\nand turn two", (0.6, 0.1), **look)
    ax.annotate(f"{old - adults:.0f} survive, and stay", (1.2, 0.28), **look)
    return Diagram(
        ax,
        f"Each year {yearlings:g} yearlings and {adults:g} adults are shot, so {young:.0f} new "
        f"yearlings must come in. The {young - yearlings:.0f} of them that survive replace the "
        f"adults that were shot, and the adults stay at {old:.0f}.",
    )
