"""The labs and the diagrams of lesson 11."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from cohortlab import catch_at_age, simulate
from cohortlab.labs.controls import choice, slider
from cohortlab.labs.drawing import Diagram, panels
from cohortlab.labs.lab import Lab
from cohortlab.methods.simulation.simulate import SimulatedHerd
from cohortlab.methods.statistical.catch_at_age import CatchAtAge
from cohortlab.plots import bars, bubbles, frame, line, shade
from cohortlab.plots.style import (
    BAND,
    BLUE,
    CHOSEN,
    ESTIMATE,
    FAINT,
    OBSERVED,
    SECOND,
    TRUTH,
    legend,
)

EFFORT = np.linspace(0.6, 1.6, 20)


def _verdict(fit: CatchAtAge, herd: SimulatedHerd) -> str:
    return (
        f"The estimate for 2020 is off by {fit.total[2020] / herd.total[2020] - 1:+z.0%}, with "
        f"a CV of {fit.standard_error[2020] / fit.total[2020]:.0%}."
    )


def read_the_residuals() -> Lab:
    """Residuals of a simulated herd whose young become easier to shoot half way through.

    Returns
    -------
    Lab
        With the controls `change` and `aged`.
    """

    def backdrop(totals: Axes, _residuals: Axes) -> None:
        frame(totals, "A simulated herd", "Year", "Animals", ylim=(0, 12_000))

    def draw(totals: Axes, residuals: Axes, change: float, aged: int) -> str:
        f = np.full((8, 20), 0.2)
        f[:2, 10:] *= change
        herd = simulate(
            oldest_age=7, recruits=1500, f=f, effort=EFFORT, method="gulland", aged=aged, seed=1
        )
        fit = catch_at_age(herd.harvest, 0.1, effort=herd.effort, effort_weight=20)
        shade(totals, fit.interval(0.9), "90% interval")
        line(totals, fit.total, ESTIMATE, "Estimate")
        line(totals, herd.total, TRUTH, "Truth")
        bubbles(residuals, fit.residuals, fit.harvest.plus_age)
        residuals.set_title("Residuals", loc="left", fontsize=11, fontweight="bold")
        return _verdict(fit, herd)

    return Lab(
        backdrop,
        draw,
        slow=True,
        change=slider("Later F of ages 0–1, ×", 2.0, 0.25, 2.5, 0.25),
        aged=slider("Animals aged each year", 800, 100, 800, 100),
    )


def whom_to_believe() -> Lab:
    """The weight on effort, when the effort figures are noisy or hide a trend.

    Returns
    -------
    Lab
        With the controls `noise`, `weight` and `missed`.
    """
    herd = simulate(oldest_age=7, f=0.2, effort=EFFORT, method="gulland", aged=100, seed=3)
    errors = np.random.default_rng(1).normal(size=20)

    def backdrop(totals: Axes, rates: Axes) -> None:
        frame(totals, "A simulated herd", "Year", "Animals", ylim=(0, 4000))
        frame(rates, "Hunting, % of its mean", "Year", "%", ylim=(0, 250))
        line(totals, herd.total, TRUTH, "Truth")
        line(rates, 100 * herd.effort / herd.effort.mean(), TRUTH, "True effort")

    def draw(totals: Axes, rates: Axes, noise: float, weight: float, missed: float) -> str:
        effort = herd.effort ** (1 - missed) * np.exp(noise * errors)
        fit = catch_at_age(herd.harvest, 0.1, effort=effort, effort_weight=weight)
        line(totals, fit.total, ESTIMATE, "Estimate")
        line(rates, 100 * effort / effort.mean(), OBSERVED, "Recorded effort")
        line(rates, 100 * fit.f.loc[7] / fit.f.loc[7].mean(), ESTIMATE, "Fitted f")
        return _verdict(fit, herd)

    return Lab(
        backdrop,
        draw,
        slow=True,
        noise=slider("Error in the effort (CV)", 0.2, 0, 0.4, 0.05, ".0%"),
        weight=choice("Weight on effort", {"2": 2, "0.001": 0.001, "0.5": 0.5, "1,000": 1000}),
        missed=slider("Rise in effort unrecorded", 0.0, 0, 1, 0.25, ".0%"),
    )


def two_guesses_at_a_cohort(
    observed: Sequence[float],
    predict: Callable[[float], Sequence[float]],
    guesses: tuple[float, float],
) -> Diagram:
    """One cohort's harvests, beside those that two guesses at its size predict.

    Parameters
    ----------
    observed : sequence of float
        The harvest at each age.
    predict : callable
        Gives those harvests from a number of calves.
    guesses : tuple of float
        Two numbers of calves.

    Returns
    -------
    Diagram
    """
    (ax,), said = panels(height=3.4), []
    frame(ax, "Which guess comes closer to the bars?", "Age", "Animals harvested")
    bars(ax, pd.Series(observed), "Harvest in the table", width=0.4)
    for guess, look in zip(guesses, (ESTIMATE, SECOND), strict=True):
        predicted = predict(guess)
        line(ax, pd.Series(predicted), look, f"Predicted from {guess:,} calves", markersize=8)
        said.append(f"A guess of {guess:,} predicts {', '.join(f'{x:.0f}' for x in predicted)}.")
    legend(ax)
    return Diagram(ax, f"The table has {', '.join(map(str, observed))}. {' '.join(said)}")


def misfit_valley(misfit: Callable[[float], float], low: int, high: int) -> Diagram:
    """The sum of squares of every guess at a cohort's size, with the lowest marked.

    Parameters
    ----------
    misfit : callable
        Gives the sum of squares for a number of calves.
    low, high : int
        The smallest and largest number to try.

    Returns
    -------
    Diagram
    """
    (ax,) = panels(height=3.2)
    frame(ax, "The estimate is at the minimum", "Guess at the number of calves", "Sum of squares")
    scores = pd.Series({calves: misfit(calves) for calves in range(low, high + 1, 10)})
    best = scores.idxmin()
    line(ax, scores, ESTIMATE, "Each guess", marker="none")
    line(ax, scores[[best]], CHOSEN, "Best guess")
    ax.set_ylim(bottom=-0.08 * scores.max())
    legend(ax, drop=0.22)
    return Diagram(
        ax,
        f"The sum of squares is lowest for {best:,} calves, where it is {scores[best]:.3f}.",
    )


def ricker_curve(ricker: Callable[[float], float], most: int) -> Diagram:
    """Recruits against births, beside what there would be with no density dependence.

    Parameters
    ----------
    ricker : callable
        Gives the recruits from a number of births.
    most : int
        The largest number of births to draw.

    Returns
    -------
    Diagram
    """
    (ax,) = panels(height=3.6)
    frame(ax, "A Ricker curve", "Calves that the cows could bear", "Recruits")
    curve = pd.Series({births: ricker(births) for births in range(0, most + 1, 10)})
    peak, uncrowded = curve.idxmax(), ricker(1e-6) / 1e-6
    ax.axline((0, 0), slope=uncrowded, label="With no density dependence", **FAINT)
    line(ax, curve, ESTIMATE, "With it", marker="none")
    line(ax, curve[[peak]], CHOSEN, "The peak")
    ax.set(xlim=(0, most), ylim=(0, 1.5 * curve[peak]))
    legend(ax)
    return Diagram(
        ax,
        f"Recruits rise almost in step with births at first. The curve bends over, peaks at "
        f"{curve[peak]:,.0f} recruits from {peak:,} births, and falls to {curve[most]:,.0f} from "
        f"{most:,}.",
    )


def claimed_and_real_errors(studies: Mapping[float, pd.DataFrame]) -> Diagram:
    """For each weight, the real errors of repeated fits against the CV that they report.

    Parameters
    ----------
    studies : dict of DataFrame
        For each weight, the columns "error" (a log ratio) and "cv", with a row for each herd.

    Returns
    -------
    Diagram
    """
    axes, said = panels(len(studies)), []
    for ax, (weight, study) in zip(axes, studies.items(), strict=True):
        claimed, real = study.cv.median(), np.sqrt((study.error**2).mean())
        frame(ax, f"Weight on effort: {weight:g}", "Simulated herd", "ln(estimate ÷ truth)")
        ax.axhspan(-claimed, claimed, label="± the reported standard error", **BAND)
        ax.axhline(0, label="Truth", **TRUTH)
        ax.plot(study.error, "o", color=BLUE, markersize=4)
        ax.set_ylim(-0.8, 0.8)
        legend(ax)
        said.append(
            f"With a weight of {weight:g}, the fits report a CV of {claimed:.2f}, and their real "
            f"error is {real:.2f}."
        )
    return Diagram(axes[0], " ".join(said))
