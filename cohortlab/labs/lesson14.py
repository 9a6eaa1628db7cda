"""The lab and the diagrams of lesson 14."""

from collections.abc import Callable, Mapping
from functools import cache

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from cohortlab import GrowthCurve, state_space
from cohortlab.datasets import herds
from cohortlab.labs.controls import choice, slider
from cohortlab.labs.drawing import Diagram, panels
from cohortlab.labs.lab import Lab
from cohortlab.methods.combine import harvested
from cohortlab.methods.management.state_space import Paths
from cohortlab.plots import bars, frame, line, shade
from cohortlab.plots.style import (
    BLUE,
    ESTIMATE,
    GREEN,
    GREY,
    LIGHT,
    OBSERVED,
    SECOND,
    SKY,
    THIRD,
    legend,
)

_TOP = 45_000  # of the picture, which the largest herds run off


def choose_a_quota() -> Lab:
    """Ashoro's future under a quota, for each assumed growth. Its index is simulated.

    Returns
    -------
    Lab
        With the controls `quota`, `growth` and `floor`.
    """
    fit = herds.ashoro({1: 0.03, 6: 0.1, 9: 0.5}, plus_age=9)
    harvest, curve = harvested(fit), GrowthCurve.fit(fit.total, harvested(fit), area=1173)
    index = fit.total / 100 * np.random.default_rng(1).lognormal(0, 0.15, 12)

    @cache
    def past(growth: float | GrowthCurve) -> Paths:
        return state_space(harvest, index, growth, growth_cv=0.05, seed=1)

    def backdrop(herd: Axes) -> None:
        frame(herd, "Ashoro, from real harvests and a simulated index", "Year", "Deer")
        herd.set(xlim=(1989, 2007.5), ylim=(0, _TOP))
        bars(herd, harvest)

    def draw(herd: Axes, quota: int, growth: float | GrowthCurve, floor: int) -> str:
        so_far = past(growth)
        future = so_far.project(quota, 5, seed=1)
        bars(herd, future.harvest, "Harvest")
        for paths, look, name in ((so_far, ESTIMATE, "So far"), (future, SECOND, "Projected")):
            label = "90% interval" if paths is future else None
            shade(herd, paths.interval(0.9).clip(upper=_TOP), label)
            line(herd, paths.total.where(paths.total <= _TOP), look, name)
        herd.hlines(floor, 2002, 2007, GREEN, ":", lw=2.5, label="Floor")
        return (
            f"The herd is about {round(so_far.total[2002], -3):,.0f} in 2002. With {quota:,} taken "
            f"a year, the risk of being below {floor:,} by 2007 is {future.risk(floor):.0%}."
        )

    growths = {
        "The thesis's curve": GrowthCurve(1.41, 0.017, area=1173),
        "Our fitted curve": curve,
        **{f"Always {x}": x for x in (1.15, 1.21, 1.32)},
    }
    return Lab(
        backdrop,
        draw,
        panels=1,
        quota=slider("Yearly quota", 2000, 0, 5000, 100, ",d"),
        growth=choice("Assumed growth, λ", growths),
        floor=slider("Floor", 5000, 1000, 10_000, 1000, ",d"),
    )


def three_herds_one_count(
    herds: Mapping[int, tuple[float, float]], counts: tuple[float, float], error: float
) -> Diagram:
    """Three herds' next size and the count that it predicts, beside the count that was made.

    Parameters
    ----------
    herds : dict
        For each first herd, its next size and the count that it predicts.
    counts : tuple of float
        The two counts that were made.
    error : float
        The standard error of the second.

    Returns
    -------
    Diagram
    """
    left, right = panels(2)
    frame(left, "Three herds, one harvest", "", "Deer")
    frame(right, "What the spotlight would show", "", "Deer counted")
    for (herd, (later, count)), look in zip(herds.items(), (SECOND, ESTIMATE, THIRD), strict=True):
        left.plot([herd, later], label=f"{herd:,} deer", **look)
        right.plot([counts[0], count], **look)
    right.errorbar(1.08, counts[1], error, capsize=5, label="Counted, ± its error", **OBSERVED)
    left.set_ylim(bottom=0)
    for ax in (left, right):
        ax.set_xticks([0, 1], ["First year", "Second year"])
        ax.set_xlim(-0.15, 1.2)
        legend(ax, drop=0.1)
    said = [
        f"A herd of {herd:,} becomes {later:,.0f}, and predicts a count of {count:.0f}."
        for herd, (later, count) in herds.items()
    ]
    return Diagram(left, f"{' '.join(said)} The count was {counts[1]}, give or take {error}.")


def prior_to_posterior(beliefs: pd.DataFrame) -> Diagram:
    """The columns prior, likelihood and posterior, as bars for each possible herd.

    Parameters
    ----------
    beliefs : DataFrame
        The columns "prior", "likelihood" and "posterior", by herd.

    Returns
    -------
    Diagram
    """
    axes, names = panels(3, height=3), [f"{herd:,}" for herd in beliefs.index]
    steps = [
        ("prior", "Prior: before the count", LIGHT, "{:.0%}"),
        ("likelihood", "× Likelihood: the count", SKY, "{:.2f}"),
        ("posterior", "→ Posterior: after it", BLUE, "{:.0%}"),
    ]
    said = []
    for ax, (column, title, colour, form) in zip(axes, steps, strict=True):
        frame(ax, title, "First herd", "")
        ax.bar_label(ax.bar(names, beliefs[column], color=colour), fmt=form, padding=2)
        ax.set(ylim=(0, 1.15), yticks=[])
        ax.spines["left"].set_visible(False)
        said.append(f"the {column} is {', '.join(map(form.format, beliefs[column]))}")
    return Diagram(axes[0], f"For first herds of {' / '.join(names)}: {'; '.join(said)}.")


def collapse_or_boom(
    path: Callable[[float], pd.Series], firsts: tuple[int, int, int], index: pd.Series
) -> Diagram:
    """The herds that follow from three first sizes, beside the index that they must match.

    Parameters
    ----------
    path : callable
        Gives the herd by year from its first size.
    firsts : tuple of int
        Three first sizes.
    index : Series
        The index by year.

    Returns
    -------
    Diagram
    """
    (left, right), said = panels(2), []
    frame(left, "Three guesses at the first herd", "Year", "Deer")
    frame(right, "The simulated index", "Year", "Deer counted")
    for first, look in zip(firsts, (SECOND, ESTIMATE, THIRD), strict=True):
        herd = path(first)
        line(left, herd, look, f"{first:,} at first")
        said.append(f"{first:,} deer become {herd.iloc[-1]:,.0f}")
    line(right, index, OBSERVED, "One year's count")
    for ax in (left, right):
        ax.set_ylim(bottom=0)
        legend(ax)
    return Diagram(
        left,
        f"By {index.index[-1]}, {'; '.join(said)}. The index rises until {index.idxmax()}, and "
        "then falls.",
    )


def herd_without_ages(model: Paths, from_ages: pd.Series) -> Diagram:
    """A state-space model's herd and its interval, beside a VPA of the same herd.

    Parameters
    ----------
    model : Paths
        The result of `state_space`.
    from_ages : Series
        The VPA's herd by year.

    Returns
    -------
    Diagram
    """
    (ax,), last = panels(height=3.9), model.total.index[-1]
    model.plot(ax)
    line(ax, from_ages, SECOND, "VPA, from the ages")
    legend(ax)
    frame(ax, "Ashoro from its harvests and a simulated index", "Year", "Deer")
    low, high = model.interval(0.9).loc[last].round(-3)
    return Diagram(
        ax,
        f"The model puts the herd at about {round(model.total[last], -3):,.0f} in {last}, with a "
        f"90% interval of {low:,.0f} to {high:,.0f}. In {from_ages.index[0]} it has "
        f"{model.total.iloc[0] / from_ages.iloc[0]:.1f} times as many deer as the VPA, and in "
        f"{last - 1} it has {model.total[last - 1] / from_ages[last - 1]:.1f} times as many.",
    )


def two_growth_curves(ours: GrowthCurve, thesis: GrowthCurve, limit: float) -> Diagram:
    """A fitted curve through its points, beside the thesis's and the most that births allow.

    Parameters
    ----------
    ours, thesis : GrowthCurve
        The fitted curve and the published one.
    limit : float
        The largest growth that births allow.

    Returns
    -------
    Diagram
    """
    (ax,) = panels(height=3.9)
    ours.plot(ax)
    frame(ax, "Growth slows as Ashoro fills", "Deer per km², before the hunt", "Yearly factor, λ")
    ax.set_xticks(range(0, 19, 3))
    density = pd.Series(range(19))
    line(ax, thesis(density * thesis.area), SECOND, "The thesis's curve", markevery=3)
    ax.axhline(limit, color=GREY, linestyle=":", label="Limit with even sexes")
    legend(ax)
    return Diagram(
        ax,
        f"At a density of 0, our fitted curve gives {ours.rmax:.2f} and the thesis's gives "
        f"{thesis.rmax:.2f}. At 5 deer per km² they give {ours(5 * ours.area):.2f} and "
        f"{thesis(5 * thesis.area):.2f}, and at 15 they give {ours(15 * ours.area):.2f} and "
        f"{thesis(15 * thesis.area):.2f}. The dotted line is at {limit}.",
    )
