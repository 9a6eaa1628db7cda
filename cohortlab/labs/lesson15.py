"""The lab and the diagrams of lesson 15."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from cohortlab import datasets, length_cohort
from cohortlab.labs.controls import slider
from cohortlab.labs.drawing import Diagram, arrow, bare, box, panels
from cohortlab.labs.lab import Lab
from cohortlab.plots import bars, frame, line
from cohortlab.plots.style import BAND, BLUE, ESTIMATE, FAINT, GREY, ORANGE


def wrong_growth() -> Lab:
    """The Senegal hake under other growth parameters and another starting guess.

    Returns
    -------
    Lab
        With the controls `k`, `linf` and `share`.
    """
    hake = datasets.senegal_hake()
    source = length_cohort(hake, linf=130, k=0.1, m=0.28)

    def backdrop(numbers: Axes, rates: Axes) -> None:
        frame(numbers, "Hake that reach each length", "Length, cm", "Millions a year")
        frame(rates, "Fishing mortality", "Length, cm", "F", ylim=(0, 2))
        numbers.set_ylim(0, 200)
        line(numbers, source.numbers / 1000, FAINT, "The source's values", linewidth=3)
        line(rates, source.f, FAINT, linewidth=3)

    def draw(numbers: Axes, rates: Axes, k: float, linf: int, share: float) -> str:
        fit = length_cohort(hake, linf=linf, k=k, m=0.28, terminal_exploitation=share)
        line(numbers, fit.numbers / 1000, ESTIMATE, "Yours")
        line(rates, fit.f, ESTIMATE)
        return (
            f"{fit.numbers[6] / 1000:,.0f} million hake reach 6 cm each year "
            f"({fit.numbers[6] / source.numbers[6] - 1:+z.0%} from the source's values). "
            f"F at 18 cm is {fit.f[18]:.2f}. {' '.join(fit.warnings)}"
        )

    return Lab(
        backdrop,
        draw,
        k=slider("Growth coefficient K", 0.07, 0.05, 0.2, 0.01),
        linf=slider("Asymptotic length L∞, cm", 130, 80, 160, 5),
        share=slider("F/Z in the last class", 0.5, 0.2, 0.8, 0.05),
    )


def catch_by_length(catch: pd.Series) -> Diagram:
    """A catch in thousands, by length classes of one width.

    Parameters
    ----------
    catch : Series
        Thousands of fish, by the lower limit of each class.

    Returns
    -------
    Diagram
    """
    (ax,), width = panels(height=3), catch.index[1] - catch.index[0]
    frame(ax, "Hake caught off Senegal in an average year", "Length, cm", "Thousands of fish")
    bars(ax, catch.set_axis(catch.index + width / 2), color=BLUE, width=0.9 * width)
    for length, caught in zip(catch.index, catch, strict=True):  # the last bars are too low to see
        ax.text(length + width / 2, caught + 0.02 * catch.max(), f"{caught:,.0f}", ha="center")
    ax.set_ylim(0, 1.12 * catch.max())
    ax.set_xticks(catch.index, [*map(str, catch.index[:-1]), f"{catch.index[-1]}+"])
    top = catch.idxmax()
    return Diagram(
        ax,
        f"The catch in classes {width} cm wide. It peaks at {catch[top]:,.0f} thousand fish of "
        f"{top} to {top + width} cm. The last class holds all from {catch.index[-1]} cm up: "
        f"{catch.iloc[-1]:,.0f} thousand.",
    )


def length_clock(
    years_to_grow: Callable[[float, float], float],
    linf: float,
    classes: Sequence[tuple[float, float]],
) -> Diagram:
    """A growth curve, with some length classes traced across to it and down to the time axis.

    Parameters
    ----------
    years_to_grow : callable
        Gives the time to grow from one length to another.
    linf : float
        The asymptotic length.
    classes : sequence of tuple
        The lower and upper limit of each class to trace.

    Returns
    -------
    Diagram
    """
    (ax,), said = panels(height=4), []
    frame(ax, "The growth curve turns lengths into time", "Years of growth", "Length, cm")
    lengths = np.linspace(0, max(0.9 * linf, 1.1 * classes[-1][1]), 200)
    ages = np.array([years_to_grow(0, length) for length in lengths])
    ax.plot(ages, lengths, color=BLUE, linewidth=2.5)
    ax.axhline(linf, color=GREY, linestyle=":")
    ax.text(ages[-1], 1.02 * linf, f"The asymptotic length, L∞ = {linf:g} cm", ha="right")
    for low, high in classes:
        start, end = years_to_grow(0, low), years_to_grow(0, high)
        ax.fill([0, start, start, end, end, 0], [low, low, 0, 0, high, high], **BAND)
        ax.plot([start, end], [0, 0], color=ORANGE, linewidth=7, solid_capstyle="butt")
        words = f"{low:g} to {high:g} cm takes {end - start:.1f} years"
        ax.annotate(words.replace(" takes ", ":\n"), (end, 0), (5, 6), textcoords="offset points")
        said.append(words)
    ax.set(xlim=(0, ages[-1]), ylim=(0, 1.1 * linf))
    return Diagram(
        ax,
        f"Length rises quickly at first, and flattens towards {linf:g} cm. Follow a shaded band "
        f"across to the curve, and then down. Growing from {'; from '.join(said)}.",
    )


def back_through_a_class(
    survivors: float, catch: float, h: float, lengths: tuple[float, float]
) -> Diagram:
    """Jones's three moves, from the top of a length class back to its bottom.

    Parameters
    ----------
    survivors, catch : float
        The fish that grow out of the class, and those caught in it.
    h : float
        The factor that puts back the natural deaths of half the crossing.
    lengths : tuple of float
        The limits of the class.

    Returns
    -------
    Diagram
    """
    (ax,), (low, high) = panels(height=2.3), lengths
    bare(ax, (-0.45, 3.45), (-0.75, 0.85), "Read from right to left: back through one class")
    after = survivors * h
    before = after + catch
    stages = [
        (before * h, f"reach {low:g} cm"),
        (before, "before the catch"),
        (after, "after the catch"),
        (survivors, f"reach {high:g} cm"),
    ]
    for x, (number, name) in enumerate(stages):
        box(ax, (x, 0.4), f"{number:.0f}\n{name}", edge=BLUE if x in (0, 3) else GREY)
    natural = f"× {h:.2f}\nnatural deaths of\nhalf the crossing"
    for x, move in enumerate((natural, f"+ {catch:g}\nthe catch, all taken\nhalf way", natural)):
        arrow(ax, (x + 0.85, -0.1), (x + 0.15, -0.1), ORANGE if x == 1 else GREY)
        ax.text(x + 0.5, -0.22, move, ha="center", va="top")
    return Diagram(
        ax,
        f"{survivors:g} fish reach {high:g} cm. Putting back natural deaths makes {after:.0f}, "
        f"adding the catch makes {before:.0f}, and putting back natural deaths again makes "
        f"{before * h:.0f} that reached {low:g} cm.",
    )
