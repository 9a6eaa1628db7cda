"""The labs and the diagrams of lesson 9."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from cohortlab import RecentMean, bootstrap, error_band, retrospective, simulate, vpa
from cohortlab.labs import gausdal
from cohortlab.labs.controls import choice, slider
from cohortlab.labs.drawing import Diagram, arrow, bare, box, panels
from cohortlab.labs.lab import Lab
from cohortlab.plots import frame, line, peels, shade
from cohortlab.plots.style import BAND, BLUE, ESTIMATE, GREY, LIGHT, ORANGE, SKY, TRUTH, legend

_TOP = 10_000  # of the panels of simulated herds; an interval with no upper limit stops here


def jaws_and_luck() -> Lab:
    """A simulated herd's bootstrap interval, as more or fewer of its harvest are aged.

    Returns
    -------
    Lab
        With the controls `aged` and `m_cv`.
    """
    herd = simulate(recruits=1500, oldest_age=6, f_cv=0.15, seed=6)
    fit = vpa(herd.harvest, 0.1, terminal=RecentMean(5))

    def backdrop(ax: Axes) -> None:
        frame(ax, "A simulated herd", "Year", "Animals", ylim=(0, _TOP))
        line(ax, herd.total, TRUTH, "Truth")

    def draw(ax: Axes, aged: int, m_cv: float) -> str:
        band = bootstrap(fit, 500, aged=aged, m_cv=m_cv, seed=1).interval(0.9)
        shade(ax, band, "90% interval")
        line(ax, fit.total, ESTIMATE, "Estimate")
        low, high = band.loc[2020].round(-2)
        return (
            f"With {aged} animals aged a year, the interval for 2020 is {low:,.0f} to {high:,.0f}, "
            f"which is {high - low:,.0f} wide. The truth is {round(herd.total[2020], -2):,.0f}."
        )

    return Lab(
        backdrop,
        draw,
        panels=1,
        aged=slider("Animals aged each year", 100, 50, 400, 50),
        m_cv=slider("Uncertainty in M (CV)", 0.0, 0, 0.5, 0.1, ".1f"),
    )


def two_bands() -> Lab:
    """One simulated herd inside the confidence intervals of the two bootstraps.

    Returns
    -------
    Lab
        With the controls `f_cv`, `aged` and `seed`.
    """
    names = "Nonparametric bootstrap", "Parametric bootstrap"

    def backdrop(*panels: Axes) -> None:
        for ax, name in zip(panels, names, strict=True):
            frame(ax, name, "Year", "Animals", ylim=(0, _TOP))

    def draw(left: Axes, right: Axes, f_cv: float, aged: int, seed: int) -> str:
        herd = simulate(recruits=1500, oldest_age=6, f_cv=f_cv, aged=aged, seed=seed)
        fit, truth = vpa(herd.harvest, 0.1, terminal=RecentMean(5)), herd.total[2020]
        bands = bootstrap(fit, 300, seed=1).interval(0.9), error_band(fit, seed=1).interval(0.9)
        said = [f"In 2020 there are truly {round(truth, -2):,.0f} animals."]
        for ax, name, band in zip((left, right), names, bands, strict=True):
            shade(ax, band.replace(np.inf, _TOP), "90% interval")
            line(ax, fit.total, ESTIMATE, "Estimate")
            line(ax, herd.total, TRUTH, "Truth")
            low, high = band.loc[2020]
            upper = f"to {round(high, -2):,.0f}" if np.isfinite(high) else "upwards"
            said.append(
                f"The {name.lower()} gives {round(low, -2):,.0f} {upper}, which "
                f"{'covers' if low <= truth <= high else 'misses'} the truth."
            )
        return " ".join(said)

    return Lab(
        backdrop,
        draw,
        f_cv=slider("Process error in F (CV)", 0.15, 0, 0.3, 0.05),
        aged=slider("Animals aged each year", 200, 100, 800, 100),
        seed=slider("Which simulated herd", 6, 1, 20),
    )


def _flawed(flaw: str, size: float) -> dict[str, Any]:
    """The simulator's arguments for a flaw, from none (0) to severe (1)."""
    late = np.clip((np.arange(20) - 11) / 8, 0, 1)
    every_age = np.ones((10, 1))
    flaws: dict[str, dict[str, Any]] = {
        "m": {"m": 0.1 * (1 - size)},
        "drift": {"m": 0.1 + 0.2 * size * late * every_age},
        "effort": {"effort": 1 + size * late},
        "vulnerability": {"f": 0.25 * (1 + size * late * (np.arange(10) < 2)[:, None])},
        "immigration": {"immigration": 0.15 * size},
        "unreported": {"unreported": 0.4 * size},
        "ageing": {"ageing_error": 0.5 * size},
        "sample": {"aged": round(1000 * 0.03**size)},
    }
    return flaws[flaw]


def break_it() -> Lab:
    """One flaw at a time in a simulated herd, with the two checks that might reveal it.

    Returns
    -------
    Lab
        With the controls `size` and `flaw`.
    """

    def backdrop(totals: Axes, earlier: Axes) -> None:
        frame(totals, "A simulated herd", "Year", "Animals", ylim=(0, _TOP))

    def draw(totals: Axes, earlier: Axes, size: float, flaw: str) -> str:
        herd = simulate(recruits=1500, seed=4, **_flawed(flaw, size))
        fit = vpa(herd.harvest, 0.1, terminal=RecentMean(5), plus_group="pooled")
        band, peeled = error_band(fit, seed=1).interval(0.9), retrospective(fit)
        shade(totals, band.replace(np.inf, _TOP), "90% interval")
        line(totals, fit.total, ESTIMATE, "Estimate")
        line(totals, herd.total, TRUTH, "Truth")
        peels(earlier, fit.total, [run.total for run in peeled.runs.values()])
        frame(earlier, "The retrospective", "Year", "Animals", ylim=(0, _TOP))
        held = band.lower[2020] <= herd.total[2020] <= band.upper[2020]
        endless = "has no upper limit, and " if np.isinf(band.upper[2020]) else ""
        return (
            f"The estimate for 2020 is off by {fit.total[2020] / herd.total[2020] - 1:+z.0%}. The "
            f"confidence interval {endless}{'covers' if held else 'misses'} the truth. "
            f"Mohn's rho is {peeled.rho:+z.2f}."
        )

    flaws = {
        "Effort rises": "effort",
        "M is lower than assumed": "m",
        "M drifts upwards": "drift",
        "The young get easier to shoot": "vulnerability",
        "Animals move in": "immigration",
        "Kills go unreported": "unreported",
        "Ages are misread": "ageing",
        "Few animals are aged": "sample",
    }
    return Lab(
        backdrop,
        draw,
        size=slider("Size of the flaw", 0.5, 0, 1, 0.1, ".0%"),
        flaw=choice("What is wrong", flaws),
    )


def pile_of_replicates(totals: Sequence[float], estimate: float) -> Diagram:
    """The replicates' herds as a histogram, with the middle nine tenths marked.

    Parameters
    ----------
    totals : sequence of float
        Each replicate's herd.
    estimate : float
        The herd from the real table.

    Returns
    -------
    Diagram
    """
    (ax,), (low, high) = panels(height=3.3), np.percentile(totals, [5, 95])
    frame(ax, f"{len(totals)} bootstrap replicates", "Moose in 1990", "Replicates")
    ax.axvspan(low, high, label="The middle 90%", **BAND)
    ax.hist(totals, 30, color=GREY, edgecolor="white")
    ax.axvline(estimate, color=BLUE, linewidth=2.5, label="From the real table")
    legend(ax, drop=0.2)
    return Diagram(
        ax,
        f"The real table gives {estimate:.0f} moose. The middle 90% of the replicates lie between "
        f"{round(low, -1):.0f} and {round(high, -1):.0f}.",
    )


def bands_against_truth(studies: Mapping[str, pd.DataFrame]) -> Diagram:
    """Many simulated herds' confidence intervals, each divided by its true herd.

    Parameters
    ----------
    studies : dict of DataFrame
        For each method, the columns "lower" and "upper", with a row for each herd.

    Returns
    -------
    Diagram
    """
    axes, said = panels(len(studies), height=3.7), []
    for ax, (name, bands) in zip(axes, studies.items(), strict=True):
        frame(ax, name, "Simulated herds, in order", "Interval ÷ true herd")
        bands = bands.iloc[np.argsort(bands.lower * bands.upper)].reset_index(drop=True)
        held = (bands.lower <= 1) & (bands.upper >= 1)
        for rows, colour, label in ((held, SKY, "Covers the truth"), (~held, ORANGE, "Misses")):
            ax.vlines(bands.index[rows], bands.lower[rows], bands.upper[rows], colour, label=label)
        ax.axhline(1, label="Truth", **TRUTH)
        ax.set(ylim=(0, 2.5), xticks=[])
        legend(ax, drop=0.1)
        said.append(f"The {name.lower()} covers the truth in {held.sum()} of {len(held)} herds.")
    return Diagram(axes[0], f"Each upright line is one herd's 90% interval. {' '.join(said)}")


def two_kinds_of_luck(herd: int, kill: int, estimate: float) -> Diagram:
    """The steps from a herd to its estimate, and which of them each bootstrap repeats.

    Parameters
    ----------
    herd, kill, estimate : float
        The true herd, one season's kill and the estimate from it.

    Returns
    -------
    Diagram
    """
    (ax,) = panels(height=3)
    bare(ax, (-0.45, 3.45), (-2.1, 1.2), "Two kinds of random error")
    stops = [
        f"The herd\n{herd:,}",
        f"The kill\n{kill:,}",
        f"The table\n{kill:,}, by age",
        f"The estimate\n{estimate:,.0f}",
    ]
    steps = ["Process error:\nhow many are shot", "Sampling error:\nwhich ages we see", "VPA"]
    for place, stop in enumerate(stops):
        box(ax, (place, 0), stop)
    for place, step in enumerate(steps):
        arrow(ax, (place + 0.25, 0), (place + 0.72, 0))
        ax.text(place + 0.5, 0.5, step, ha="center", va="bottom", fontsize=10.5)
    spans = [
        (1, -1.05, ORANGE, "The nonparametric bootstrap repeats only this part"),
        (0, -1.85, BLUE, "The parametric bootstrap repeats all of it"),
    ]
    for start, height, colour, label in spans:
        arrow(ax, (start, height), (3, height), colour)
        ax.plot(start, height, "o", color=colour)
        ax.text((start + 3) / 2, height + 0.1, label, ha="center", va="bottom", color=colour)
    return Diagram(
        ax,
        f"A herd of {herd:,} gives a kill of {kill:,} and an estimate of {estimate:,.0f}. The "
        "nonparametric bootstrap starts from the kill, and the parametric one from the herd.",
    )


def practice_seasons(estimates: Sequence[float], truth: float, factor: float) -> Diagram:
    """Estimates of a known herd, with those that lie within a factor of it shaded.

    Parameters
    ----------
    estimates : sequence of float
        One estimate for each simulated season.
    truth, factor : float
        The true herd, and the factor to shade on each side of it.

    Returns
    -------
    Diagram
    """
    (ax,), low, high = panels(height=3.5), truth / factor, truth * factor
    frame(ax, "Ten estimates of a herd that we know", "Simulated season", "Moose")
    seasons = np.arange(1, len(estimates) + 1)
    ax.axhspan(low, high, label=f"Within a factor of {factor:g}", **BAND)
    ax.axhline(truth, label="Truth", **TRUTH)
    ax.vlines(seasons, truth, estimates, color=BLUE, linewidth=1)
    ax.plot(seasons, estimates, "o", color=BLUE, label="Estimate", zorder=5)
    for season, estimate in zip(seasons, estimates, strict=True):
        label, shift = f"{estimate:,.0f}", (0, 7 if estimate >= truth else -15)
        ax.annotate(label, (season, estimate), shift, textcoords="offset points", ha="center")
    ax.set(xticks=seasons, ylim=(0.68 * truth, 1.32 * truth))
    legend(ax, drop=0.19)
    inside = sum(low <= estimate <= high for estimate in estimates)
    return Diagram(
        ax,
        f"The truth is {truth:,}. The shading runs from {truth:,} ÷ {factor:g} to {truth:,} × "
        f"{factor:g}, and takes in {inside} of the {len(estimates)} estimates.",
    )


def gausdal_bands(estimate: pd.Series, bands: Mapping[str, pd.DataFrame]) -> Diagram:
    """The Gausdal herd inside each kind of interval, beside what later harvests revealed.

    Parameters
    ----------
    estimate : Series
        The herd by year.
    bands : dict of DataFrame
        For each method, the columns "lower" and "upper" by year.

    Returns
    -------
    Diagram
    """
    axes, said, last = panels(len(bands), height=3.9), [], estimate.index[-1]
    revealed = gausdal.revealed().loc["total"]
    for ax, (name, band) in zip(axes, bands.items(), strict=True):
        frame(ax, name, "Year", "Female moose")
        shade(ax, band, "90% interval")
        line(ax, estimate, ESTIMATE, "Estimate")
        line(ax, revealed, TRUTH, "Revealed later")
        ax.set_ylim(0, 1.08 * max(limits.upper.max() for limits in bands.values()))
        legend(ax)
        said.append(f"the {name.lower()} gives {band.lower[last]:.0f} to {band.upper[last]:.0f}")
    return Diagram(
        axes[0], f"For {last}, {', and '.join(said)}. Later harvests revealed {revealed[last]}."
    )


def does_rho_ring(studies: Mapping[str, pd.DataFrame], alarm: float) -> Diagram:
    """Each simulated herd's Mohn's rho against its real error, with the alarms marked.

    Parameters
    ----------
    studies : dict of DataFrame
        For each history, the columns "rho" and "error", with a row for each herd.
    alarm : float
        The rho above which a herd is marked.

    Returns
    -------
    Diagram
    """
    axes, said = panels(len(studies), height=3.7), []
    for ax, (name, herds) in zip(axes, studies.items(), strict=True):
        rings = herds.rho > alarm
        frame(ax, name, "Real error in 2020, %", "Mohn's rho" if ax is axes[0] else "")
        ax.plot(100 * herds.error[~rings], herds.rho[~rings], "o", color=LIGHT, mec=GREY, ms=4)
        ax.plot(100 * herds.error[rings], herds.rho[rings], "^", color=ORANGE, ms=5)
        ax.axhline(alarm, color=ORANGE, linewidth=1)
        ax.axvline(0, color=GREY, linewidth=1)
        ax.text(0.98, 0.98, f"{rings.sum()} alarms", ha="right", va="top", transform=ax.transAxes)
        said.append(
            f"{name}: the median error is {herds.error.median():+z.0%}, and {rings.sum()} of "
            f"{len(herds)} herds raise the alarm."
        )
    every = pd.concat(studies)
    for ax in axes:
        ax.set_xlim(100 * every.error.min() - 10, 100 * every.error.max() + 10)
        ax.set_ylim(every.rho.min() - 0.05, every.rho.max() + 0.15)
    return Diagram(axes[0], " ".join(said))
