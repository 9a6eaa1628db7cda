"""The labs and the diagrams of lesson 5."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from cohortlab import (
    CohortLabError,
    Harvest,
    LinkedF,
    RecentMean,
    Reconstruction,
    datasets,
    simulate,
    vpa,
)
from cohortlab import equations as eq
from cohortlab.common.labels import age_label
from cohortlab.datasets.herds import GAUSDAL_M
from cohortlab.labs import gausdal
from cohortlab.labs.controls import buttons, choice, slider
from cohortlab.labs.drawing import Diagram, arrow, bare, box, note, panels
from cohortlab.labs.lab import Lab
from cohortlab.methods.cohorts.oldest import link_points
from cohortlab.methods.rates import Rate
from cohortlab.plots import bars, frame, line, shaded_table
from cohortlab.plots.style import (
    BLUE,
    ESTIMATE,
    GREEN,
    GREY,
    LIGHT,
    OBSERVED,
    ORANGE,
    SECOND,
    TRUTH,
    legend,
)

KINDS = {"Stable": "stable", "Pooled": "pooled"}


def choose_a_plus_age() -> Lab:
    """Gausdal's old ages, and the zeros that each plus age leaves in the two oldest rows."""
    moose = datasets.gausdal_moose()

    def backdrop(table: Axes, rows: Axes) -> None:
        shaded_table(table, moose.table.loc[6:], title="Old moose shot")
        frame(rows, "The two oldest rows, once combined", "Year", "Moose shot")
        rows.set(xlim=(1980.4, 1990.6), ylim=(0, 15))

    def draw(table: Axes, rows: Axes, age: int) -> str:
        oldest = moose.pool(age).table.loc[age - 1 :]
        outline = Rectangle((1980.5, age - 0.5), 10, 15 - age, fill=False, color=ORANGE, lw=3)
        table.add_patch(outline)
        looks = (f"Age {age - 1}", -0.2, BLUE, None), (f"Age {age}+", 0.2, ORANGE, "//")
        for row, (name, shift, colour, hatch) in zip(oldest.index, looks, strict=True):
            shot = oldest.loc[row].set_axis(oldest.columns + shift)
            bars(rows, shot, name, color=colour, width=0.4, hatch=hatch)
            for place in shot.index[shot == 0]:
                note(rows, (place, 0.5), "0", color=colour)
        below, plus = (oldest == 0).sum(axis="columns")
        if below == plus == 0:
            return f"Neither row has a zero with a plus age of {age}. Is it the oldest such age?"
        return (
            f"With a plus age of {age}, the number of years with no harvest is {below} at age "
            f"{age - 1}, and {plus} in the plus group."
        )

    return Lab(backdrop, draw, age=slider("Plus age", 13, 7, 14))


def step_by_step(kind: str = "stable") -> Lab:
    """Step back through a small plus group, which opens as this `kind`, and check it forwards."""
    table = pd.DataFrame({2021: [15, 35], 2022: [20, 30], 2023: [21, 60]}, index=["8", "9+"])
    harvest, check = Harvest(table), 5

    def backdrop(ax: Axes) -> None:
        ax.set_position((0.03, 0.04, 0.94, 0.92))
        two_rows(ax, harvest)

    def draw(ax: Axes, step: int, kind: str) -> str:
        fit = vpa(harvest, 0, terminal=eq.share_to_rate(0.3), plus_group=kind)
        draw_cells(ax, fit, kind, step)
        if step == 0:
            return f"{draw_step(ax, fit, kind, 0)} The next steps take it as {kind}."
        if step < check:
            return [draw_step(ax, fit, kind, done) for done in range(step + 1)][-1]
        entrants, stayers = eq.survive(fit.numbers[2022], fit.f[2022], 0).round()
        needed = round(fit.numbers.at[9, 2023])
        arrow(ax, (1.18, 0.8), (1.82, 0.2), ORANGE)
        note(ax, (1.58, 0.72), f"{entrants:.0f} entrants", color=ORANGE)
        arrow(ax, (1.18, 0), (1.82, 0), BLUE)
        note(ax, (1.48, -0.14), f"{stayers:.0f} stayers", color=BLUE)
        note(ax, (2, -0.42), f"{entrants + stayers:.0f} accounted for")
        gap = needed - entrants - stayers
        return (
            f"As a check, go forwards from 2022. Age 8 leaves {entrants:.0f} survivors and the "
            f"plus group leaves {stayers:.0f}. We began with {needed} in 2023, so "
            + (f"{gap:.0f} animals are unaccounted for." if gap else "the two agree.")
        )

    return Lab(
        backdrop,
        draw,
        panels=1,
        step=buttons({"Guess": 0, **{f"Step {n}": n for n in range(1, check)}, "Check": check}, 0),
        kind=buttons(KINDS, kind),
    )


def plus_group() -> Lab:
    """Gausdal under every plus age, rule for the oldest F and kind of plus group."""
    moose, truth = datasets.gausdal_moose(), gausdal.revealed()

    def backdrop(herd: Axes, old: Axes) -> None:
        gausdal.herd_panel(herd, 750)
        line(herd, truth.loc["total"], TRUTH, gausdal.REVEALED)
        frame(old, "The plus group alone", "Year", "Female moose", ylim=(0, 100))

    def draw(herd: Axes, old: Axes, age: int, regressed: bool, kind: str) -> str:
        fit = vpa(moose.pool(age), GAUSDAL_M, terminal=RecentMean(7), plus_group=kind)
        rule, excuse = "equal", ""
        if regressed:
            try:
                excuse = "Too few complete cohorts reach this age to fit a regression. "
                link = LinkedF.fit(moose, GAUSDAL_M, age)
                excuse = "The regressed F leaves more survivors than a pooled group can hold. "
                fit, rule, excuse = fit.refit(oldest=link), "regressed", ""
            except CohortLabError:
                excuse += "Equal F is shown instead. "
        line(herd, fit.total, ESTIMATE, "Estimate")
        line(old, fit.numbers.loc[age], ESTIMATE)
        if age <= 9:  # the paper gives no older ages apart
            line(old, truth.loc[[*range(age, 9), "9+"]].sum(), TRUTH)
        return (
            f"{excuse}With a {kind} plus group at {age} and {rule} F, the herd is "
            f"{fit.total[1981]:.0f} in 1981 and {fit.total[1990]:.0f} in 1990. The reference "
            f"estimates are {truth.at['total', 1981]} and {truth.at['total', 1990]}."
        )

    return Lab(
        backdrop,
        draw,
        age=slider("Plus age", 9, 3, 14),
        regressed=choice(
            "F of the plus group", {"Equal to the age below": False, "Regressed": True}
        ),
        kind=choice("Kind of plus group", KINDS),
    )


def shy_elders() -> Lab:
    """A simulated herd that breaks equal F, or the stable plus group, or both."""

    def backdrop(herd: Axes, old: Axes) -> None:
        frame(herd, "A simulated herd", "Year", "Animals", ylim=(0, 2400))
        frame(old, "Its plus group, 5+", "Year", "Animals", ylim=(0, 600))

    def draw(totals: Axes, old: Axes, relative: float, boom: float) -> str:
        recruits = [400 * (boom if year == 5 else 1) for year in range(20)]
        f = {0: 0.25, 5: 0.25 * relative}
        herd = simulate(oldest_age=5, f=f, recruits=recruits, noise=False)
        line(totals, herd.total, TRUTH, "Truth")
        line(old, herd.numbers.loc[5], TRUTH)
        errors = []
        for kind, look in (("stable", ESTIMATE), ("pooled", SECOND)):
            fit = vpa(herd.harvest, 0.1, terminal=0.25, plus_group=kind)
            line(totals, fit.total, look, kind.capitalize())
            line(old, fit.numbers.loc[5], look)
            error = fit.total / herd.total - 1
            errors.append(error[error.abs().round(6).idxmax()])
        return (
            f"At its worst, the total is off by {errors[0]:+z.0%} with a stable plus group, and by "
            f"{errors[1]:+z.0%} with a pooled one. Both assume equal F."
        )

    return Lab(
        backdrop,
        draw,
        boom=slider("The 2006 cohort, ×", 3.0, 0.25, 3, 0.25),
        relative=slider("True F at 5+ ÷ F at age 4", 1.0, 0.4, 1.6, 0.1, ".1f"),
    )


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
    note(ax, (0.5, 0.68), "entrants: how many?", color=ORANGE, rotation=-15)
    note(ax, (0.5, -0.2), "stayers: how many?", color=BLUE)
    ax.text(1.18, 1, "One arrow in:\nwe can follow it back.", va="center", fontsize=11)
    ax.text(1.18, 0, "Two arrows in: we must\nsplit the animals first.", va="center", fontsize=11)
    return Diagram(
        ax,
        f"Age {below} is fed by one arrow, from age {younger}. The {alive:g} animals of {plus} are "
        f"fed by two: entrants, who were {below} last year, and stayers, who were {plus} already.",
    )


def stable_zigzag(harvest: Harvest, rate: float) -> Diagram:
    """The path back through a stable plus group, from a last harvest `rate` and no M."""
    return _whole_path(harvest, rate, "stable")


def pooled_zigzag(harvest: Harvest, rate: float) -> Diagram:
    """The path back through a pooled plus group, from a last harvest `rate` and no M."""
    return _whole_path(harvest, rate, "pooled")


def _whole_path(harvest: Harvest, rate: float, kind: str) -> Diagram:
    (ax,) = panels(height=3.5)
    fit = vpa(harvest, 0, terminal=eq.share_to_rate(rate), plus_group=kind)
    steps = range(2 * len(harvest.years) - 1)
    two_rows(ax, harvest)
    draw_cells(ax, fit, kind, steps[-1])
    return Diagram(ax, " ".join(draw_step(ax, fit, kind, step) for step in steps))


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


def stable_or_pooled(herds: int) -> Diagram:
    """Both kinds' errors on simulated herds, under steady hunting and under rising hunting."""
    efforts = {"Steady hunting": [1.0] * 20, "Rising hunting": [1] * 12 + [*np.linspace(1, 1.5, 8)]}
    results = []
    for ax, (title, effort) in zip(panels(2), efforts.items(), strict=True):
        frame(ax, title, "Year", "Median absolute error, %", ylim=(0, 45))
        truths = [simulate(effort=effort, f_cv=0.1, aged=150, seed=seed) for seed in range(herds)]
        last = []
        for kind, look in (("stable", ESTIMATE), ("pooled", SECOND)):
            ratios = [
                vpa(x.harvest.pool(6), 0.1, terminal=RecentMean(5), plus_group=kind).total / x.total
                for x in truths
            ]
            error = (pd.DataFrame(ratios) - 1).abs().median()
            line(ax, 100 * error, look, kind.capitalize())
            last.append(f"{error.iloc[-1]:.0%} ({kind})")
        legend(ax)
        results.append(f"{' and '.join(last)} under {title.lower()}")
    return Diagram(ax, f"In the last year, the median error is {', against '.join(results)}.")


def two_rows(ax: Axes, harvest: Harvest) -> None:
    """Head a table of a plus group (at height 0) and the age below it (at height 1)."""
    bare(ax, (-0.62, len(harvest.years) - 0.7), (-0.5, 1.6))
    for y, age in zip((1, 0), harvest.ages, strict=True):
        note(ax, (-0.6, y), f"Age {age_label(age, harvest.plus_age)}", ha="left")
    for x, year in enumerate(harvest.years):
        note(ax, (x, 1.5), str(year))


def draw_cells(ax: Axes, fit: Reconstruction, kind: str, step: int) -> None:
    """Draw the cells after `step`, with a question mark where the number is still unknown."""
    for (row, x), alive in np.ndenumerate(fit.numbers.to_numpy()):
        solved_at = 2 * (len(fit.harvest.years) - 1 - x)
        if solved_at and kind == "stable" and row == 0:
            solved_at -= 1
        number = f"{alive:.0f}" if solved_at <= step else "?"
        look = (GREEN, "#dff3ec") if solved_at == step else (GREY, "white")
        box(ax, (x, 1 - row), f"{number} alive\n{fit.harvest.values[row, x]:g} shot", *look)


def draw_step(ax: Axes, fit: Reconstruction, kind: str, step: int) -> str:
    """Draw one step back through the two rows, and give its arithmetic. There are two a year."""
    x = len(fit.harvest.years) - 1 - (step + 1) // 2
    year, age = fit.harvest.years[x], fit.harvest.ages[0]
    (below, plus), (shot, plus_shot) = fit.numbers[year], fit.harvest.values[:, x]
    rate = eq.rate_to_share(fit.f.at[age, year])
    plus_is = f"{plus_shot:g} ÷ {rate:.3g} = {plus:.0f}"
    both_are = f"age {age} held {shot:g} ÷ {rate:.3g} = {below:.0f}, and the plus group {plus_is}"
    if step == 0:
        note(ax, (x, -0.42), f"Guess: {rate:.0%} shot", color=GREEN)
        return f"We guess a harvest rate of {rate:.0%} in {year}. Then {both_are}."
    if step % 2 == 0:
        taken = f"{shot:g} of the {below:.0f} at age {age}"
        if kind == "stable":
            arrow(ax, (x, 0.74), (x, 0.26), BLUE)
            note(ax, (x - 0.04, 0.5), f"({step}) same\nrate, {rate:.0%}", color=BLUE, ha="right")
            result = f"the plus group had that rate too, so it held {plus_is}"
        else:
            note(ax, (x, 0.5), f"({step}) {rate:.0%} of\neach row", color=BLUE)
            taken = f"{shot + plus_shot:g} of the {below + plus:.0f}"
            result = f"each row had that rate, so {both_are}"
        return f"In {year} hunters took {taken}, a rate of {rate:.3g}. By equal F, {result}."
    if kind == "stable":
        entrants = below - shot
        arrow(ax, (x + 0.82, 0.2), (x + 0.18, 0.8), ORANGE)
        adding = f"({step}) {entrants:.0f} entrants\n+ {shot:g} shot"
        note(ax, (x + 0.52, 0.95), adding, color=ORANGE)
        return (
            f"The plus group lost {entrants:.0f} in {year + 1}, so we assume that it had as many "
            f"entrants. They are the survivors of age {age} in {year}, which therefore held "
            f"{entrants:.0f} + {shot:g} = {below:.0f}."
        )
    survivors, both = fit.numbers.at[age + 1, year + 1], below + plus
    ax.add_patch(Rectangle((x - 0.22, -0.3), 0.44, 1.6, fill=False, color=ORANGE, lw=2, ls="--"))
    arrow(ax, (x + 0.82, 0.05), (x + 0.23, 0.45), ORANGE)
    adding = f"({step}) {survivors:.0f} + {shot + plus_shot:g} shot\n= {both:.0f} in all"
    note(ax, (x + 0.25, 0.7), adding, color=ORANGE, ha="left", size=10)
    return (
        f"All {survivors:.0f} in the plus group of {year + 1} are survivors of the two rows of "
        f"{year}. Together, they held {survivors:.0f} + {shot:g} + {plus_shot:g} = {both:.0f}."
    )
