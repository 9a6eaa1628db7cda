"""The lab and the diagrams of lesson 12."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from cohortlab import equations, life_table, simulate
from cohortlab.labs.controls import slider
from cohortlab.labs.drawing import Diagram, arrow, bare, box, panels
from cohortlab.labs.lab import Lab
from cohortlab.plots import bars, frame, line
from cohortlab.plots.style import BAND, BLUE, ESTIMATE, FAINT, ORANGE, SECOND, TRUTH, legend


def growing_herd() -> Lab:
    """Mortality read from one year's ages, in a simulated herd that grows or shrinks.

    Returns
    -------
    Lab
        With the controls `growth` and `assumed`.
    """
    true = equations.rate_to_share(0.15 + 0.05)

    def backdrop(ages: Axes, deaths: Axes) -> None:
        frame(ages, "A simulated herd in one year", "Age", "Animals per 1,000 calves")
        frame(deaths, "Mortality read from it", "Age", "Share that dies in a year")
        ages.set_ylim(0, 1050)
        deaths.set_ylim(-0.05, 0.45)
        deaths.axhline(true, label="Truth", **TRUTH)

    def draw(ages: Axes, deaths: Axes, growth: float, assumed: float) -> str:
        recruits = (400 * growth ** np.arange(12)).tolist()
        herd = simulate(years=12, plus=False, f=0.15, m=0.05, recruits=recruits, noise=False)
        counts = herd.killed[2012].to_frame("harvest").assign(numbers=herd.numbers[2012])
        table = life_table(counts, growth=assumed).table
        line(ages, table.standing, SECOND, "Standing", markersize=8)  # seen under the next
        line(ages, table.corrected, ESTIMATE, "Corrected")
        line(ages, life_table(counts, growth=growth).table.corrected, TRUTH, "True survivors")
        line(deaths, table.mortality, ESTIMATE, "Estimate")
        found = table.mortality[3]
        return f"The life table says that {found:z.0%} die a year. The truth is {true:.0%}."

    return Lab(
        backdrop,
        draw,
        growth=slider("True yearly growth, λ", 0.9, 0.85, 1.2, 0.05),
        assumed=slider("The λ that you correct by", 1.0, 0.85, 1.2, 0.05),
    )


def bent_mirror(counts: pd.DataFrame) -> Diagram:
    """Each age's share of the harvest, over its share of the living herd.

    Parameters
    ----------
    counts : DataFrame
        The columns "harvest" and "numbers", by age.

    Returns
    -------
    Diagram
    """
    (ax,), shares = panels(height=3.4), 100 * counts / counts.sum()
    frame(ax, "Cow moose in central Newfoundland, 1969–71", "Age", "% of all ages")
    bars(ax, shares.harvest, "The harvest")
    line(ax, shares.numbers, ESTIMATE, "The living herd, reconstructed")
    ax.set_xticks(counts.index)
    legend(ax)
    return Diagram(
        ax,
        f"Calves are {shares.numbers[0]:.0f}% of the herd and {shares.harvest[0]:.0f}% of the "
        f"harvest. Yearlings are {shares.numbers[1]:.0f}% of the herd and "
        f"{shares.harvest[1]:.0f}% of the harvest.",
    )


def snapshot_and_cohorts(*cohorts: list[float]) -> Diagram:
    """Cohorts down their diagonals, oldest first, and the last year's column across them.

    Parameters
    ----------
    *cohorts : list of float
        Each cohort's numbers, from its birth to this year.

    Returns
    -------
    Diagram
    """
    (ax,), last = panels(height=3.9), len(cohorts) - 1
    bare(ax, (-0.7, last + 1.5), (last + 0.55, -0.85), "A snapshot cuts across the cohorts")
    ax.add_patch(Rectangle((last - 0.27, -0.4), 0.54, last + 0.8, **BAND))
    for born, cohort in enumerate(cohorts):
        when = {0: "This year", 1: "Last year"}.get(last - born, f"{last - born} years ago")
        ax.text(born, -0.55, when, ha="center", fontweight="bold")
        ax.text(-0.65, born, f"Age {born}", va="center", fontweight="bold")
        for age, number in enumerate(cohort):
            box(ax, (born + age, age), f"{number:,.0f}", edge=BLUE)
            if age:
                x = born + age
                arrow(ax, (x - 1, age - 1), (x, age), BLUE, gap=27)
                ax.text(x - 0.55, age - 0.38, _loss(cohort[age - 1], number), ha="right", c=BLUE)
    snapshot = [cohort[-1] for cohort in reversed(cohorts)]
    for age in range(last):
        arrow(ax, (last + 0.4, age + 0.1), (last + 0.4, age + 0.9), ORANGE)
        words = f"It looks as if\n{_loss(snapshot[age], snapshot[age + 1])}"
        ax.text(last + 0.5, age + 0.5, words, va="center", color=ORANGE)
    return Diagram(
        ax,
        f"Along each diagonal, which is one cohort, {_loss(*cohorts[0][:2])} in a year. Down "
        f"this year's shaded column ({'; '.join(f'{n:,.0f}' for n in snapshot)}) it looks as if "
        f"{_loss(*snapshot[:2])}.",
    )


def _loss(before: float, after: float) -> str:
    return f"{1 - after / before:.0%} die"


def two_life_tables(early: pd.DataFrame, late: pd.DataFrame) -> Diagram:
    """The survivors and the mortality in Ferguson's two life tables of cows.

    Parameters
    ----------
    early, late : DataFrame
        The `.table` of the life tables for 1969–71 and 1978–80.

    Returns
    -------
    Diagram
    """
    alive, dying = panels(2)
    frame(alive, "Of 1,000 female calves", "Age", "Still alive")
    frame(dying, "Mortality", "Age", "Share that dies in a year")
    dying.axhline(0, **FAINT)
    for table, look, name in ((early, ESTIMATE, "1969–71"), (late, SECOND, "1978–80")):
        line(alive, table.corrected, look, name)
        line(dying, table.mortality, look, name)
    alive.set_ylim(bottom=0)
    legend(alive)
    legend(dying)
    return Diagram(
        alive,
        f"Calf mortality was {early.mortality[0]:.0%} in 1969–71 and {late.mortality[0]:.0%} in "
        f"1978–80. Of 1,000 calves, {early.corrected[3]:.0f} reached age 3 in the first period, "
        f"and {late.corrected[3]:.0f} in the second.",
    )
