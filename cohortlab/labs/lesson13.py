"""The labs and the diagrams of lesson 13."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from cohortlab import combine, herd_dynamics, simulate, vpa
from cohortlab.datasets import herds
from cohortlab.labs.controls import slider
from cohortlab.labs.drawing import Diagram, arrow, bare, box, panels
from cohortlab.labs.lab import Lab
from cohortlab.methods.combine import Combined
from cohortlab.plots import bars, frame, line
from cohortlab.plots.style import (
    BLUE,
    ESTIMATE,
    FAINT,
    GREY,
    OBSERVED,
    ORANGE,
    SECOND,
    THIRD,
    TRUTH,
    Look,
    legend,
)

_TERMS = "Stag term", "Hind term", "Recruitment term"


def key_factor() -> Lab:
    """The terms of Ashoro's growth and their shares, under other assumptions.

    Returns
    -------
    Lab
        With the controls `level` and `m`.
    """
    base = herds.ashoro(0.03)

    def backdrop(terms: Axes, shares: Axes) -> None:
        frame(terms, "The parts of Ashoro's growth", "Year", "Log of the yearly factor")
        frame(shares, "Share of the variance of growth", "", "%")
        terms.set_ylim(-0.45, 0.75)
        shares.set(xlim=(-0.6, 2.6), ylim=(-25, 100), xticks=range(3))
        shares.set_xticklabels(["Stag\nharvest", "Hind\nharvest", "Recruit-\nment"])
        terms.axhline(0, **FAINT)

    def draw(terms: Axes, shares: Axes, level: float, m: float) -> str:
        fits = {sex: fit.refit(m=m) for sex, fit in base.parts.items()}
        fit = combine({sex: one.refit(terminal=level * one.f[2001]) for sex, one in fits.items()})
        dynamics = herd_dynamics(fit)
        names, key = ("Stag harvest", "Hind harvest", "Recruitment"), dynamics.key_factors()
        looks = SECOND, THIRD, ESTIMATE
        for (_, term), name, look in zip(dynamics.terms().items(), names, looks, strict=True):
            line(terms, term, look, name)
        bars(shares, 100 * key.reset_index(drop=True), color=BLUE)
        return (
            f"Recruitment accounts for {key.iloc[2]:z.0%}, the hind harvest for {key.iloc[1]:z.0%} "
            f"and the stag harvest for {key.iloc[0]:z.0%}. The herd is {fit.total[1998]:,.0f} in "
            f"1998 and {fit.total[2001]:,.0f} in 2001."
        )

    return Lab(
        backdrop,
        draw,
        level=slider("Terminal F ÷ recent mean", 1.0, 0.6, 1.4, 0.1, ".1f"),
        m=slider("Natural mortality M", 0.03, 0, 0.1, 0.01),
    )


def false_crowding() -> Lab:
    """A simulated herd that never changes, whose estimates seem to show density dependence.

    Returns
    -------
    Lab
        With the controls `aged` and `seed`.
    """

    def backdrop(totals: Axes, cloud: Axes) -> None:
        frame(totals, "A simulated, unchanging herd", "Year", "Thousands of animals", ylim=(0, 110))
        frame(cloud, "Each year's estimates", "Herd, thousands", "Recruits per animal")
        cloud.set(xlim=(40, 100), ylim=(0.1, 0.55))

    def draw(totals: Axes, cloud: Axes, aged: int, seed: int) -> str:
        herd = simulate(years=30, oldest_age=6, recruits=20_000, recruit_cv=0, aged=aged, seed=seed)
        fit = vpa(herd.harvest, 0.1, terminal=0.25)
        recruitment = herd_dynamics(fit).rates.recruitment
        true = herd_dynamics(fit, numbers={"": herd.numbers}).rates.recruitment
        line(totals, herd.total / 1000, TRUTH, "Truth")
        line(totals, fit.total / 1000, ESTIMATE, "Estimate")
        line(cloud, recruitment.set_axis(fit.total / 1000), ESTIMATE, "Estimate", linestyle="none")
        line(cloud, true.set_axis(herd.total / 1000), TRUTH, "Truth", linestyle="none", marker="x")
        return (
            f"The estimated herd and its estimated recruitment have a correlation of "
            f"{recruitment.corr(fit.total):+.2f}."
        )

    return Lab(
        backdrop,
        draw,
        aged=slider("Animals aged each year", 200, 100, 1000, 100),
        seed=slider("Which random sample", 1, 1, 10),
    )


def stable_beside_pooled(stable: Combined, pooled: Combined) -> Diagram:
    """The oldest hinds, and the whole herd, under each kind of plus group.

    Parameters
    ----------
    stable, pooled : Combined
        Both sexes, reconstructed with each kind of plus group.

    Returns
    -------
    Diagram
    """
    oldest, whole = panels(2)
    frame(oldest, f"Hinds of {stable.parts['female'].harvest.plus_age}+", "Year", "Deer")
    frame(whole, "The whole herd", "Year", "")
    stories = []
    for name, fit, look in (("Stable", stable, ESTIMATE), ("Pooled", pooled, SECOND)):
        hinds = fit.parts["female"].numbers.iloc[-1]
        line(oldest, hinds, look, name)
        line(whole, fit.total, look, name)
        stories.append(
            f"{name}: the oldest hinds reach {hinds.max():,.0f}, and the herd peaks at "
            f"{fit.total.max():,.0f} in {fit.total.idxmax()}."
        )
    for ax in (oldest, whole):
        ax.set_ylim(bottom=0)
        legend(ax)
    return Diagram(whole, " ".join(stories))


def terms_against_growth(terms: pd.DataFrame) -> Diagram:
    """Each term of growth against growth itself, on one scale, with its line and its slope.

    Parameters
    ----------
    terms : DataFrame
        The stag, hind and recruitment terms by year.

    Returns
    -------
    Diagram
    """
    axes, growth, slopes = panels(3, height=3.3), terms.sum(axis=1), []
    for ax, name, (_, term) in zip(axes, _TERMS, terms.items(), strict=True):
        slope, start = np.polyfit(growth, term, 1)
        frame(ax, name, "Growth", "Size of the term" if ax is axes[0] else "")
        ax.axhline(0, **FAINT)
        line(ax, term.set_axis(growth), OBSERVED)
        ends = np.array([growth.min(), growth.max()])
        ax.plot(ends, start + slope * ends, color=BLUE, linewidth=2)
        ax.text(0.04, 0.92, f"Slope: {slope:.2f}", transform=ax.transAxes, weight="bold")
        ax.set_ylim(terms.min(axis=None) - 0.05, terms.max(axis=None) + 0.15)
        slopes.append(f"{slope:.2f} for the {name.lower()}")
    return Diagram(ax, f"Each dot is a year. The slopes are {', '.join(slopes)}.")


def two_suspects(year: int) -> Diagram:
    """What the yearlings of one year had to get through, and when.

    Parameters
    ----------
    year : int
        The year in which they are yearlings.

    Returns
    -------
    Diagram
    """
    (ax,) = panels(height=3)
    bare(ax, (0, 12), (0, 4.3), f"Where the yearlings of {year} came from")
    for x, when in ((1.7, year - 2), (6, year - 1), (10.3, year)):
        ax.text(x, 3.85, str(when), ha="center", fontsize=12, weight="bold", color=GREY)
    box(ax, (1.7, 2.7), "Density dependence\nA large herd eats\nthe food down", ORANGE)
    box(ax, (6, 2.7), "Hinds of 2 and over\nbear fawns", BLUE)
    box(ax, (6, 0.6), "The hunt\nFawns are shot or orphaned", ORANGE)
    box(ax, (10.3, 2.7), "The fawns that\nsurvive are yearlings", BLUE)
    arrow(ax, (3.2, 2.7), (4.55, 2.7), ORANGE)
    arrow(ax, (6, 1.15), (6, 2.15), ORANGE)
    arrow(ax, (7.45, 2.7), (8.8, 2.7), BLUE)
    return Diagram(
        ax,
        f"The yearlings of {year} were born to the hinds of {year - 1}. Their number may depend "
        f"on the size of the herd in {year - 2}, and on the hunt of {year - 1}.",
    )


def yearlings_per_hind(years: pd.DataFrame) -> Diagram:
    """The column `per_hind` against the columns `earlier_herd` and `hind_f`.

    Parameters
    ----------
    years : DataFrame
        The columns "per_hind", "earlier_herd" and "hind_f", by year.

    Returns
    -------
    Diagram
    """
    density, hunting = panels(2, height=3.8)
    frame(density, "Against herd size", "The herd two years before", "Yearlings per hind")
    frame(hunting, "Against the hind hunt", "The hinds' F the year before", "")
    first, last = years.index[[0, -1]]
    for ax, covariate in ((density, years.earlier_herd), (hunting, years.hind_f)):
        line(ax, years.per_hind.set_axis(covariate), OBSERVED)
        _name_years(ax, covariate.iloc[::3], years.per_hind)
        ax.margins(x=0.14)
        ax.set_ylim(0, 1.12 * years.per_hind.max())
    density.xaxis.set_major_formatter("{x:,.0f}")
    density.locator_params(axis="x", nbins=5)
    return Diagram(
        density,
        f"Yearlings per hind fall from {years.per_hind[first]:.2f} in {first} to "
        f"{years.per_hind[last]:.2f} in {last}. They are fewer after a large herd, and also after "
        "a hard hind hunt.",
    )


def crowding_curves(years: pd.DataFrame, curves: pd.DataFrame) -> Diagram:
    """The years as dots, under a model's curves: a column for each F, by the earlier herd.

    Parameters
    ----------
    years : DataFrame
        The columns "per_hind", "earlier_herd" and "hind_f", by year.
    curves : DataFrame
        Yearlings per hind by the earlier herd, with a column for each of two values of F.

    Returns
    -------
    Diagram
    """
    (ax,) = panels(height=4.2)
    frame(ax, "The fitted model for Ashoro", "The herd two years before", "Yearlings per hind")
    light, hard = curves.columns
    after_hard = years.hind_f > (light + hard) / 2
    for f, look, which in ((light, ESTIMATE, ~after_hard), (hard, SECOND, after_hard)):
        dots = years.per_hind[which].set_axis(years.earlier_herd[which])
        kind, dashes = ("light", "-") if f == light else ("hard", "--")
        line(ax, curves[f], look, f"The model, F = {f:g}", marker="none", linestyle=dashes)
        line(ax, dots, look, f"After a {kind} hunt", linestyle="none", markersize=7)
        above = years.per_hind > np.interp(years.earlier_herd, curves.index, curves[f])
        _name_years(ax, years.earlier_herd[which & above], years.per_hind, lift=8)
        _name_years(ax, years.earlier_herd[which & ~above], years.per_hind)
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.set_ylim(0, 1.12 * years.per_hind.max())
    legend(ax)
    (small, large), (many, few) = curves.index[[0, -1]], curves[light].iloc[[0, -1]]
    return Diagram(
        ax,
        f"Under a light hunt, the model falls from {many:.2f} yearlings per hind in a herd of "
        f"{small:,.0f} to {few:.2f} in a herd of {large:,.0f}. A hard hunt leaves "
        f"{(curves[hard] / curves[light]).mean():.0%} as many, at any size of herd.",
    )


def _name_years(ax: Axes, x: pd.Series, y: pd.Series, lift: float = -14) -> None:
    """Write the year `lift` points above each dot that `x` holds."""
    for year in x.index:
        place: Look = {"xytext": (-3, lift), "textcoords": "offset points", "ha": "center"}
        ax.annotate(str(year), (x[year], y[year]), fontsize=9, color=GREY, **place)
