"""The labs and the diagrams of lesson 4."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from cohortlab import RecentMean, datasets, simulate, terminal_fan, vpa
from cohortlab import equations as eq
from cohortlab.datasets.herds import GAUSDAL_M
from cohortlab.labs import gausdal
from cohortlab.labs.controls import slider
from cohortlab.labs.drawing import Diagram, arrow, panels
from cohortlab.labs.lab import Lab
from cohortlab.methods.reconstruction import Reconstruction
from cohortlab.plots import bars, frame, line, outline_cells, shaded_table
from cohortlab.plots.style import BLUE, ESTIMATE, FAINT, LIGHT, ORANGE, TRUTH


def terminal_f() -> Lab:
    """A fan of guesses for Gausdal's last F, closing up as it goes back."""
    moose = datasets.gausdal_moose().pool(9)
    middle = vpa(moose, GAUSDAL_M, terminal=0.2)

    def backdrop(herd: Axes, change: Axes) -> None:
        gausdal.herd_panel(herd, 1050)
        for guess, total in terminal_fan(middle, [0.1, 0.15, 0.2, 0.3, 0.6]).items():
            line(herd, total, FAINT, "Guesses from 0.1 to 0.6" if guess == 0.1 else None)
        frame(change, "Change from a guess of 0.2", "Year", "Change in the herd, %")
        change.set(ylim=(-65, 100))
        change.axhline(0, **FAINT)

    def draw(herd: Axes, change: Axes, guess: float) -> str:
        total = middle.refit(terminal=guess).total
        moved = total / middle.total - 1
        line(herd, total, ESTIMATE, "Your guess")
        line(change, 100 * moved, ESTIMATE)
        return (
            f"With a terminal F of {guess:.2f}, the 1990 herd is {total[1990]:.0f}, which is "
            f"{moved[1990]:+z.0%} from the {middle.total[1990]:.0f} that a guess of 0.2 gives. "
            f"The 1983 herd is {total[1983]:.0f} ({moved[1983]:+z.0%})."
        )

    return Lab(backdrop, draw, guess=slider("Terminal F in 1990", 0.3, 0.1, 0.6, 0.01))


def recent_mean() -> Lab:
    """Gausdal under means of 1 to 7 years, against the reference estimates."""
    moose, truth = datasets.gausdal_moose().pool(9), gausdal.revealed()

    def backdrop(herd: Axes, ages: Axes) -> None:
        gausdal.herd_panel(herd, 750)
        line(herd, truth.loc["total"], TRUTH, gausdal.REVEALED)
        frame(ages, "1990, age by age", "Age", "Female moose", ylim=(0, 220))
        line(ages, truth[1990].iloc[:9].rename(int), TRUTH)

    def draw(herd: Axes, ages: Axes, years: int) -> str:
        fit = vpa(moose, GAUSDAL_M, terminal=RecentMean(years))
        line(herd, fit.total, ESTIMATE, "Estimate")
        line(ages, fit.numbers.loc[:8, 1990], ESTIMATE)
        total, revealed = fit.total[1990], truth.at["total", 1990]
        return (
            f"A {years}-year mean gives {total:.0f} moose in 1990, {total / revealed - 1:+.0%} "
            f"from the reference estimate of {revealed}. At age 2 it gives "
            f"{fit.numbers.at[2, 1990]:.0f} against {truth.at[2, 1990]}."
        )

    return Lab(backdrop, draw, years=slider("Years in the mean", 3, 1, 7))


def hidden_decline() -> Lab:
    """A simulated herd whose harvest rate has been changing, reconstructed under a recent mean."""

    def backdrop(herd: Axes, rates: Axes) -> None:
        frame(herd, "A simulated herd", "Year", "Animals", ylim=(0, 2400))
        frame(rates, "F of the yearlings", "Year", "Harvest mortality F", ylim=(0, 0.6))

    def draw(totals: Axes, rates: Axes, trend: float, years: int) -> str:
        effort = (1 + trend) ** np.maximum(np.arange(20) - 11, 0)
        herd = simulate(f=0.2, effort=effort.tolist(), plus=False, noise=False)
        fit = vpa(herd.harvest, 0.1, terminal=RecentMean(years))
        bars(totals, herd.harvest.total, "Harvest")
        line(totals, herd.total, TRUTH, "Truth")
        line(totals, fit.total, ESTIMATE, "Estimate")
        line(rates, herd.f.loc[1], TRUTH)
        line(rates, fit.f.loc[1], ESTIMATE)
        true, found = (total[2020] / total[2012] - 1 for total in (herd.total, fit.total))
        return (
            f"From 2012 to 2020 the herd changed by {true:+z.0%}. The VPA says {found:+z.0%}, "
            f"and ends at {fit.total[2020]:,.0f} against a true {herd.total[2020]:,.0f}."
        )

    return Lab(
        backdrop,
        draw,
        trend=slider("Yearly rise in F after 2012", 0.08, -0.08, 0.12, 0.01, "+.0%"),
        years=slider("Years in the mean", 5, 1, 7),
    )


def fading_guess(true: float, guessed: float, shares_shot: tuple[float, float]) -> Diagram:
    """Two cohorts that start from the same wrong number, and met different hunting before it."""
    axes, stories = panels(2, height=4), []
    for ax, share in zip(axes, shares_shot, strict=True):
        real = pd.Series([true / eq.survive(1, eq.share_to_rate(share) * n, 0) for n in range(4)])
        error = (guessed - true) / real
        _three_layers(ax, real, guessed - true)
        frame(
            ax, f"Hunters shot {share:.0%} each year", "Years before the terminal year", "Animals"
        )
        ax.set(xlim=(3.6, -0.6), xticks=real.index)
        steps = ", ".join(f"{100 * part:.3g}%" for part in error)
        stories.append(f"With {share:.0%} shot each year, the error going back is {steps}.")
    top = 1.12 * max(ax.dataLim.y1 for ax in axes)
    for ax in axes:
        ax.set_ylim(0, top)
    axes[1].legend(frameon=False, reverse=True)
    return Diagram(
        ax, " ".join([f"Every bar holds the same {guessed - true:g} excess animals.", *stories])
    )


def _three_layers(ax: Axes, real: pd.Series, excess: float) -> None:
    """Bars of the `real` animals by years before the start, with the excess ones on top."""
    start, extra = pd.Series(real[0], real.index), pd.Series(excess, real.index)
    bars(ax, real - start, "Harvested earlier", color=LIGHT)
    bars(ax, start, "Alive in the terminal year", color=BLUE, bottom=real - start)
    bars(ax, extra, "Excess", color=ORANGE, bottom=real, hatch="//")
    for back, animals in real.items():
        words = f"{100 * excess / animals:+.3g}%"
        ax.text(back, 1.01 * (animals + excess), words, ha="center", va="bottom", weight="bold")


def f_along_a_cohort(fit: Reconstruction, age: int, year: int) -> Diagram:
    """The table of F, with the cells that add up to one cell's cumulative F."""
    steps = min(fit.f.columns[-1] - year, fit.f.index[-1] - age)
    cells = [(age + step, year + step) for step in range(steps)]
    ax = _f_table(fit)
    outline_cells(ax, cells)
    terms = " + ".join(f"{fit.f.at[cell]:.2f}" for cell in cells)
    return Diagram(
        ax,
        f"From age {age} in {year}, the outlined diagonal stops just before the terminal "
        f"year. Its F adds up to {terms} = {fit.cumulative_f.at[age, year]:.2f}.",
    )


def mean_of_recent_f(fit: Reconstruction, age: int, years: int) -> Diagram:
    """The table of F, with the cells whose mean is the next guess at one age."""
    last = fit.f.columns[-1]
    window = fit.f.loc[age, last - years : last - 1]
    ax = _f_table(fit)
    outline_cells(ax, [(age, year) for year in window.index])
    arrow(ax, (last - 0.62, age), (last - 0.27, age), ORANGE)
    return Diagram(
        ax,
        f"The last column is the guess, {fit.f.at[age, last]:.2f}. At age {age}, the {years} "
        f"years before it have an F of {', '.join(f'{f:.2f}' for f in window)}. Their mean, "
        f"{window.mean():.2f}, is the next guess for that age.",
    )


def _f_table(fit: Reconstruction) -> Axes:
    [ax] = panels(width=7.6, height=3.8)
    return shaded_table(ax, fit.f, fit.harvest.plus_age, title="Harvest mortality F", digits=2)
