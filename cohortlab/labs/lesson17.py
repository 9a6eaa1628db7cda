"""The labs and the diagrams of lesson 17."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from cohortlab import integrated, simulate
from cohortlab.common.words import listing
from cohortlab.labs.controls import choice, slider, switch
from cohortlab.labs.drawing import Diagram, arrow, bare, box, panels
from cohortlab.labs.lab import Lab
from cohortlab.labs.weighted_mean import Estimate
from cohortlab.methods.simulation.simulate import SimulatedHerd
from cohortlab.methods.statistical.integrated import Integrated
from cohortlab.plots import bars, frame, line, shade
from cohortlab.plots.style import (
    BLUE,
    CHOSEN,
    ESTIMATE,
    GREEN,
    GREY,
    LIGHT,
    ORANGE,
    SECOND,
    SKY,
    THIRD,
    TRUTH,
    Look,
    legend,
)

_LAST = 2020
_TRUE_M = 0.16
_COUNT_YEARS = [2005, 2010, 2015, 2020]


def tug_of_war() -> Lab:
    """Two estimates of one herd, their objective functions, and the estimate from both.

    Returns
    -------
    Lab
        With the controls `count`, `count_error` and `jaws_error`.
    """

    def backdrop(intervals: Axes, curves: Axes) -> None:
        _rows(intervals, "Estimates and 90% intervals", "The herd", 3)
        frame(curves, "The objective function", "Guess at the herd", "Sum of squares", ylim=(0, 20))
        for ax in (intervals, curves):
            ax.set_xlim(250, 2600)
            ax.xaxis.set_major_formatter("{x:,.0f}")

    def draw(intervals: Axes, curves: Axes, count: int, count_error: int, jaws_error: int) -> str:
        harvest, counted = Estimate(1000, jaws_error), Estimate(count, count_error)
        both = harvest.combined(counted)
        guesses = np.append(both.value, np.arange(250, 2500, 5))
        first, second = (
            pd.Series(x.squared_residual(guesses), guesses) for x in (harvest, counted)
        )
        least = (first + second).iloc[0]
        sources = (
            ("Harvest data", harvest, first, SECOND),
            ("The count", counted, second, THIRD),
            ("Both", both, first + second, ESTIMATE),
        )
        for row, (name, source, squares, look) in enumerate(sources):
            _interval_row(intervals, row, name, source.value, source.limits, look)
            shown = squares[squares <= max(20, least + 5)].sort_index()
            line(curves, shown, look, name, markevery=20)
        verdict = "disagree" if least > 3.84 else "agree, within their errors"
        return (
            f"The estimate is {both.value:,.0f} ± {both.limits[1] - both.value:,.0f} (90% "
            f"interval). The sum of squares there is {least:.2f}, so the sources {verdict}."
        )

    return Lab(
        backdrop,
        draw,
        count=slider("The count", 1250, 750, 2000, 50),
        count_error=slider("Count's SE", 100, 50, 300, 25),
        jaws_error=slider("Reconstruction's SE", 200, 100, 400, 25),
    )


def closing_range() -> Lab:
    """A herd whose M is not the one given, as counts and collars are added.

    Returns
    -------
    Lab
        With the controls `m`, `counts`, `collars` and `seed`.
    """

    def backdrop(herd: Axes, rates: Axes) -> None:
        frame(herd, "A simulated herd", "Year", "Animals", ylim=(0, 2400))
        _rows(rates, "M, with its 90% interval", "M", 2)
        rates.set_xlim(0, 0.45)
        rates.axvline(_TRUE_M, label="Truth", **TRUTH)

    def draw(ax: Axes, rates: Axes, m: float, counts: int, collars: int, seed: int) -> str:
        herd = _herd(seed, m=_TRUE_M, counts=_COUNT_YEARS, collars=_worn(collars, 5))
        assert herd.counts is not None
        flown = herd.counts.tail(counts) if counts else None
        fit = _fit(herd, m=m, m_cv=0.5, counts=flown)
        _draw_herd(ax, fit)
        line(ax, herd.total, TRUTH, "Truth")
        if flown is not None:
            line(ax, flown, CHOSEN, "Count")
        found = fit.estimates.loc["M"]
        _interval_row(rates, 0, "Given", m, (m, m), SECOND)
        _interval_row(rates, 1, "Estimated", found.estimate, (found.lower, found.upper), ESTIMATE)
        low, high = fit.interval(0.9).loc[_LAST]
        return (
            f"The estimate for {_LAST} is {fit.total[_LAST]:,.0f}, with a 90% interval of "
            f"{low:,.0f} to {high:,.0f}. The truth is {herd.total[_LAST]:,.0f}. M is estimated "
            f"at {found.estimate:.2f}, and is truly {_TRUE_M}."
        )

    return Lab(
        backdrop,
        draw,
        m=slider("The M that you give", 0.1, 0.05, 0.2, 0.01),
        counts=slider("Counts", 0, 0, len(_COUNT_YEARS)),
        collars=slider("Collars, for five years", 0, 0, 100, 20),
        seed=slider("Which herd", 1, 1, 10),
    )


def odd_one_out() -> Lab:
    """Four districts, three of which have one bad source.

    Returns
    -------
    Lab
        With the controls `district` and `reveal`.
    """

    def backdrop(herd: Axes, intervals: Axes) -> None:
        frame(herd, "A simulated district, from all sources", "Year", "Animals", ylim=(0, 3000))
        _rows(intervals, f"The herd in {_LAST}, with 90% intervals", "Animals", 5)
        intervals.set_xlim(0, 3200)
        intervals.xaxis.set_major_formatter("{x:,.0f}")

    def draw(ax: Axes, intervals: Axes, district: str, reveal: bool) -> str:
        herd, fit, table, flaw = _district(district)
        _draw_herd(ax, fit)
        line(ax, fit.assumptions["counts"], CHOSEN, "Count")
        for row, (name, run) in enumerate(table.iterrows()):
            look = SECOND if row else ESTIMATE
            _interval_row(intervals, row, name.capitalize(), run.herd, (run.lower, run.upper), look)
        if reveal:
            line(ax, herd.total, TRUTH, "Truth")
            intervals.plot([herd.total[_LAST]] * 2, [-4.4, 0.7], **TRUTH)
        most = table.change.abs().idxmax()
        named = listing(f"the {name}" for name in fit.disagreeing)
        return (
            (f"The fit's warning names {named}. " if named else "The fit gives no warning. ")
            + f"The herd moves most {most}: by {table.change[most]:+.0%}."
            + (f" The truth: {flaw}" if reveal else "")
        )

    return Lab(
        backdrop,
        draw,
        slow=True,
        district=choice("District", {name: name for name in ("North", "East", "South", "West")}),
        reveal=switch("Show the truth"),
    )


def next_survey() -> Lab:
    """How far each of three purchases narrows the confidence interval of one herd.

    Returns
    -------
    Lab
        With the controls `m_cv`, `reporting_cv`, `count_cv` and `collars`.
    """

    def backdrop(ax: Axes) -> None:
        title = f"A simulated herd's 90% interval in {_LAST}, after each purchase"
        _rows(ax, title, "Distance from the estimate", 4)
        ax.set_xlim(-0.55, 0.95)
        ax.xaxis.set_major_formatter("{x:+z.0%}")

    def draw(ax: Axes, m_cv: float, reporting_cv: float, count_cv: float, collars: int) -> str:
        priors = {"m_cv": m_cv, "reporting_cv": reporting_cv, "count_cv": count_cv}
        purchases: dict[str, dict[str, Any]] = {
            "nothing new": {},
            "every animal aged": {"aged": None},
            "one count": {"counts": [_LAST], "count_cv": count_cv},
            "collars": {"collars": _worn(collars, 3)},
        }
        told = []
        for row, (name, bought) in enumerate(purchases.items()):
            fit = _fit(_herd(1, **bought), **priors)
            low, high = fit.interval(0.9).loc[_LAST] / fit.total[_LAST] - 1
            _interval_row(ax, row, name.capitalize(), 0, (low, high), SECOND if row else ESTIMATE)
            told.append(f"{high:.0%} with {name}")
        return f"The interval reaches above the estimate by {listing(told)}."

    return Lab(
        backdrop,
        draw,
        panels=1,
        slow=True,
        m_cv=slider("CV on M", 0.5, 0, 0.6, 0.1, ".1f"),
        reporting_cv=slider("CV on reporting", 0.0, 0, 0.3, 0.05),
        count_cv=slider("CV of the count", 0.15, 0.05, 0.4, 0.05),
        collars=slider("Collars, for three years", 40, 10, 100, 10),
    )


def _herd(seed: int, **changes: Any) -> SimulatedHerd:
    usual: dict[str, Any] = {"oldest_age": 6, "f_cv": 0.15, "aged": 100, "seed": seed}
    return simulate(**usual | changes)


def _worn(collars: int, years: int) -> dict[int, int] | None:
    return dict.fromkeys(range(_LAST + 1 - years, _LAST + 1), collars) if collars else None


def _fit(herd: SimulatedHerd, m: float = 0.1, **changes: Any) -> Integrated:
    given = {name: getattr(herd, name) for name in ("effort", "index", "counts", "collars")}
    return integrated(herd.harvest, m, **(given | changes))


@cache
def _district(name: str) -> tuple[SimulatedHerd, Integrated, pd.DataFrame, str]:
    """A herd, its fit, that fit without each source, and what was done to its records."""
    seed = {"North": 2, "East": 3, "South": 4, "West": 5}[name]
    herd = _herd(seed, counts=[2015, _LAST], collars=_worn(40, 5))
    assert herd.counts is not None and herd.collars is not None
    silent = herd.collars.assign(died=herd.collars.died + 8, survived=herd.collars.survived - 8)
    flaws: dict[str, tuple[dict[str, Any], str]] = {
        "North": ({"counts": herd.counts * 0.5}, "the counts missed half of the animals."),
        "East": ({}, "every source is sound."),
        "South": ({"collars": silent}, "8 collars a year failed, and were put down as deaths."),
        "West": (
            {"index": herd.index * np.geomspace(1, 2, len(herd.index))},
            "better lamps slowly doubled the share of animals that the index sees.",
        ),
    }
    changes, flaw = flaws[name]
    fit = _fit(herd, **changes)
    return herd, fit, fit.leave_one_out().table, flaw


def _draw_herd(ax: Axes, fit: Integrated) -> None:
    line(ax, fit.total, ESTIMATE, "Estimate")
    shade(ax, fit.interval(0.9), "90% interval")


def _rows(ax: Axes, title: str, x: str, rows: int) -> None:
    """A panel for intervals, one under another."""
    frame(ax, title, x, "", ylim=(0.6 - rows, 0.7), yticks=[])
    ax.spines["left"].set_visible(False)
    ax.grid(axis="x", color="#e8e8e8")


def _interval_row(
    ax: Axes, row: int, name: str, value: float, limits: tuple[float, float], look: Look
) -> None:
    ax.plot(limits, [-row] * 2, color=look["color"], linewidth=3)
    line(ax, pd.Series([-row], [value]), look, markersize=9)
    paper = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
    place: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "zorder": 6}
    ax.annotate(name, (value, -row), (0, 9), bbox=paper, **place)


def same_jaws(herds: Mapping[str, pd.DataFrame]) -> Diagram:
    """Cohorts by season, each split into the columns "shot", "died" and "survived".

    Parameters
    ----------
    herds : dict of DataFrame
        For each cohort, the columns "alive", "shot", "died" and "survived", by season.

    Returns
    -------
    Diagram
    """
    axes = panels(len(herds), height=4.8)
    top = max(herd.alive.max() for herd in herds.values())
    fates = (
        ("shot", "Shot: all that we see", ORANGE, "//"),
        ("died", "Died otherwise", SKY, ".."),
        ("survived", "Survived", LIGHT, None),
    )
    for ax, (name, herd) in zip(axes, herds.items(), strict=True):
        frame(ax, name, "Season", "Animals")
        below = 0 * herd.alive
        for fate, label, color, hatch in fates:
            bars(ax, herd[fate], label, color=color, bottom=below, hatch=hatch)
            for season, size in herd[fate][herd[fate] > top / 25].items():  # thinner has no room
                paper = {"facecolor": "white", "edgecolor": "none", "pad": 1}
                middle = below[season] + size / 2
                ax.text(season, middle, f"{size:.0f}", ha="center", va="center", size=9, bbox=paper)
            below = below + herd[fate]
        for season, alive in herd.alive.items():
            ax.text(season, alive + top / 60, f"{alive:,.0f} alive", ha="center", weight="bold")
        ax.set(ylim=(0, 1.08 * top), xticks=herd.index)
    handles = axes[0].get_legend_handles_labels()
    axes[0].figure.legend(*handles, loc="outside lower center", ncols=3, frameon=False)
    stories = (
        f"{name} starts with {herd.alive.iloc[0]:,.0f} animals, and its harvests are "
        f"{', '.join(herd.shot.map('{:.0f}'.format))}."
        for name, herd in herds.items()
    )
    return Diagram(axes[0], " ".join(stories))


def gaps_to_a_guess(guess: float, jaws: tuple[float, float], count: tuple[float, float]) -> Diagram:
    """One guess's distance from each of two estimates, in their standard errors.

    Parameters
    ----------
    guess : float
        The herd guessed.
    jaws, count : tuple of float
        The value and standard error of the reconstruction and of the count.

    Returns
    -------
    Diagram
    """
    (ax,) = panels(height=3)
    rows = (
        ("reconstruction", Estimate(*jaws), 1.0, SECOND),
        ("count", Estimate(*count), 0.0, THIRD),
    )
    frame(ax, "The marks on each line are one standard error apart", "The herd", "")
    ax.spines["left"].set_visible(False)
    ax.axvline(guess, color=BLUE, linewidth=2)
    ax.text(guess, 1.62, f" Our guess: {guess:,.0f}", color=BLUE, weight="bold")
    told = []
    for name, source, y, look in rows:
        marks = source.value + source.error * np.arange(-2, 3)
        ax.plot(marks, [y] * 5, color=look["color"], marker="|", markersize=13, linewidth=1.5)
        line(ax, pd.Series([y], [source.value]), look, markersize=10)
        ax.text(source.value, y - 0.36, f"The {name}: {source.value:,.0f}", ha="center")
        steps = abs(guess - source.value) / source.error
        arrow(ax, (source.value, y + 0.2), (guess, y + 0.2))
        ax.text((source.value + guess) / 2, y + 0.3, f"{steps:.2g} SE", ha="center")
        told.append(f"{steps:.2g} standard errors from the {name}")
    ax.set(ylim=(-0.55, 1.9), yticks=[])
    ax.xaxis.set_major_formatter("{x:,.0f}")
    return Diagram(ax, f"A guess of {guess:,.0f} is {' and '.join(told)}.")


def added_misfits(jaws: tuple[float, float], count: tuple[float, float]) -> Diagram:
    """Two sources' squared residuals stacked at five guesses, and as curves over every guess.

    Parameters
    ----------
    jaws, count : tuple of float
        The value and standard error of the reconstruction and of the count.

    Returns
    -------
    Diagram
    """
    stacks, curves = panels(2, height=4.2)
    first, second = Estimate(*jaws), Estimate(*count)
    both = first.combined(second)

    def squares(guesses: np.ndarray) -> tuple[pd.Series, pd.Series]:
        return pd.Series(first.squared_residual(guesses), guesses), pd.Series(
            second.squared_residual(guesses), guesses
        )

    low, high = squares(round(both.value, -2) + second.error * np.arange(-2, 3))
    top, width = 1.25 * (low + high).max(), 0.6 * second.error
    frame(stacks, "Five guesses", "Guess at the herd", "Sum of squares")
    bars(stacks, low, "Reconstruction", color=ORANGE, width=width, hatch="//")
    bars(stacks, high, "Count, on top", color=GREEN, width=width, bottom=low)
    for guess, total in (low + high).items():
        stacks.text(guess, total + top / 60, f"{total:.3g}", ha="center", weight="bold")
    stacks.set_xticks(low.index)

    frame(curves, "Every guess", "Guess at the herd", "Sum of squares")
    low, high = squares(both.value + second.error * np.linspace(-3.5, 3, 326))
    line(curves, low, SECOND, "Reconstruction", markevery=40)
    line(curves, high, THIRD, "Count", markevery=40)
    line(curves, low + high, ESTIMATE, "Their sum", marker="none", linewidth=3)
    least, edges = (low + high).min(), both.limits
    edge = first.squared_residual(edges[0]) + second.squared_residual(edges[0])
    inside = (low + high).loc[edges[0] : edges[1]]
    curves.fill_between(inside.index, inside, edge, color=SKY, alpha=0.4, label="90% interval")
    arrow(curves, (both.value, least), (both.value, edge), "black")
    curves.text(both.value + 8, (least + edge) / 2 + 0.3, f"+{edge - least:.1f}", weight="bold")
    ends = f"{edges[0]:,.0f} to {edges[1]:,.0f}"
    curves.text(both.value, edge + 0.12, ends, ha="center", size=9.5, weight="bold")
    curves.plot(both.value, least, "o", color=BLUE, markersize=9, zorder=5)
    for ax in (stacks, curves):
        ax.set_ylim(0, top)
        ax.xaxis.set_major_formatter("{x:,.0f}")
        legend(ax)
    curves.locator_params(axis="x", nbins=5)
    return Diagram(
        stacks,
        f"The sum of squares has its minimum at a herd of {both.value:,.0f}, where it is "
        f"{least:.2f}. It has risen by {edge - least:.1f} at {edges[0]:,.0f} and at "
        f"{edges[1]:,.0f}.",
    )


def guess_and_compare() -> Diagram:
    """The integrated model's loop: what one guessed herd predicts for each source.

    Returns
    -------
    Diagram
    """
    (ax,) = panels(height=4.6)
    bare(ax, (0, 10), (-1.3, 6.2))
    predictions = {
        "Ages": "each age's share of the kill",
        "Kill": "how many were shot",
        "Effort": "the changes in F",
        "Index": "the trend of the herd",
        "Counts": "the size of the herd",
        "Collars": "the shares shot and dying",
    }
    for x, title in ((1.2, "1. Guess"), (5.1, "2. Predict each source"), (9, "3. Compare")):
        ax.text(x, 5.8, title, ha="center", size=11, weight="bold")
    box(
        ax,
        (1.2, 2.5),
        "A whole herd:\nits first year,\neach year's young,\neach year's F,\nand M",
        BLUE,
    )
    for place, (source, what) in enumerate(predictions.items()):
        y = 5 - place
        ax.barh(y, 3.9, 0.72, 3.15, color="white", edgecolor=GREY, linewidth=1.4)
        ax.text(3.27, y, source, va="center", weight="bold", size=10.5)
        ax.text(4.12, y, what, va="center", size=10.5)
        near = 2.5 + (y - 2.5) / 4
        arrow(ax, (2.25, near), (3.12, y), LIGHT)
        arrow(ax, (7.08, y), (8.1, near), LIGHT)
    box(ax, (9, 2.5), "A residual for\neach record,\nsquared and\nadded up", ORANGE)
    ax.plot([9, 9, 1.2], [1.55, -0.75, -0.75], color=BLUE, linewidth=2)
    arrow(ax, (1.2, -0.77), (1.2, 1.35), BLUE)
    again = "4. Change the guess, until the sum will go no lower"
    ax.text(5.1, -1.2, again, ha="center", size=11, weight="bold")
    return Diagram(
        ax,
        "One guessed herd predicts all six kinds of data. The guess is changed until the sum of "
        "the squared residuals is at its minimum.",
    )
