"""The herd under several methods, and its past and future in one picture."""

from collections.abc import Mapping
from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes

from cohortlab.plots.series import bars, line, shade
from cohortlab.plots.style import (
    BAND,
    BLUE,
    ESTIMATE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    SKY,
    Look,
    frame,
)

COUNT: Look = {"color": "black", "marker": "*", "markersize": 13, "linestyle": "none", "zorder": 6}
_OTHERS: list[Look] = [
    {"color": ORANGE, "linestyle": "-.", "marker": "s"},
    {"color": GREEN, "linestyle": ":", "marker": "^"},
    {"color": PURPLE, "linestyle": "-", "marker": "v"},
    {"color": "#E69F00", "linestyle": "-.", "marker": "D"},
    {"color": GREY, "linestyle": ":", "marker": "x"},
    {"color": "#332288", "linestyle": "-", "marker": "+"},
    {"color": "#882255", "linestyle": ":", "marker": "o"},
    {"color": "#999933", "linestyle": "-.", "marker": "P"},
]


def side_by_side(
    ax: Axes,
    totals: Mapping[str, pd.Series],
    band: pd.DataFrame | None = None,
    counts: pd.Series | None = None,
) -> None:
    """Each estimate of the herd by year. The first is the one that the `band` belongs to."""
    frame(ax, "The herd at the start of each year", "Year", "Animals")
    (name, first), *others = totals.items()
    line(ax, first, ESTIMATE, name, linewidth=2.6, zorder=5)
    if band is not None:
        shade(ax, band, "Its 90% range")
    for (name, total), look in zip(others, cycle(_OTHERS)):
        line(ax, total, look, name, linewidth=1.3, markersize=4, markevery=[-1])
    _counts(ax, counts)
    _from_zero(ax, first.max())


def outlook(
    ax: Axes,
    past: pd.Series,
    harvest: pd.Series,
    band: pd.DataFrame | None = None,
    counts: pd.Series | None = None,
) -> None:
    """The herd so far, over the bars of its harvest."""
    frame(ax, "The herd before each season", "Year", "Animals")
    line(ax, past, ESTIMATE, "Estimate")
    if band is not None:
        shade(ax, band, "90% range")
    bars(ax, harvest, "Harvest")
    _counts(ax, counts)


def fan(
    ax: Axes,
    middle: pd.Series,
    bands: list[pd.DataFrame],
    quotas: pd.Series,
    floor: float | None = None,
) -> None:
    """The herd's future, inside `bands` that darken where they overlap."""
    for limits in bands:
        ax.fill_between(limits.index, limits["lower"], limits["upper"], **BAND)
    line(ax, middle, ESTIMATE, "Forecast", linestyle="--", markerfacecolor="white")
    bars(ax, quotas, "Quota", color=BLUE, hatch="////")
    if floor is not None:
        ax.axhline(floor, color=ORANGE, linestyle="-.", linewidth=1.5, label="Floor")


def swings(ax: Axes, ends: pd.DataFrame, middle: float, title: str) -> None:
    """A bar for each row, from its "low" to its "high" herd, about the `middle` one."""
    frame(ax, title, "Animals", "", whole_x=False)
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.grid(False)
    for place, (name, (low, high)) in enumerate(ends[["low", "high"]].iterrows()):
        ax.plot([low, high], [place, place], color=SKY, linewidth=9, solid_capstyle="butt")
        ax.plot([low, high], [place, place], "|", color=BLUE, markersize=9)
        at = {"xycoords": ax.get_yaxis_transform(), "textcoords": "offset points"}
        ax.annotate(str(name), (0, place), (0, 0), va="center", size=9, parse_math=False, **at)
    ax.axvline(middle, color=BLUE, linewidth=2, label="The estimate")
    left, right = ax.get_xlim()
    ax.set(xlim=(left - 0.55 * (right - left), right), ylim=(len(ends) - 0.4, -0.6), yticks=[])
    ax.set_xticks([x for x in ax.get_xticks() if left - 0.1 * (right - left) <= x <= right])
    ax.spines["left"].set_visible(False)


def key(ax: Axes) -> float:
    """Name the lines at the foot of the figure, and return the inches that this takes."""
    handles, names = ax.get_legend_handles_labels()
    if (own := ax.get_legend()) is not None:
        handles, names = own.legend_handles, [text.get_text() for text in own.get_texts()]
        own.remove()
    if not names:
        return 0
    inches_each = 0.5 + 0.062 * max(map(len, names))
    columns = max(int(ax.figure.bbox.width / ax.figure.dpi / inches_each), 1)
    rows = -(-len(names) // columns)
    look = {"frameon": False, "fontsize": 9, "columnspacing": 1.1, "borderaxespad": 0}
    box = ax.figure.legend(handles, names, loc="lower center", ncols=-(-len(names) // rows), **look)
    for text in box.get_texts():
        text.set_parse_math(False)
    return 0.05 + 0.2 * rows


def _counts(ax: Axes, counts: pd.Series | None) -> None:
    if counts is not None and counts.notna().any():
        line(ax, counts.dropna(), COUNT, "Count")


def _from_zero(ax: Axes, usual: float) -> None:
    """A method that runs far from the others must not flatten them."""
    top = ax.get_ylim()[1]
    ax.set_ylim(0, min(top, 4 * usual) if usual > 0 else top)
