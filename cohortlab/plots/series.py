"""Lines and bars from labelled Series."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from cohortlab.plots.style import (
    BAND,
    ESTIMATE,
    LIGHT,
    OBSERVED,
    SECOND,
    THIRD,
    TRUTH,
    Look,
    axes_for,
    frame,
    legend,
)


def line(ax: Axes, series: pd.Series, look: Look, label: str | None = None, **more: Any) -> None:
    """Draw a Series against its index."""
    ax.plot(series.index.to_numpy(), series.to_numpy(), label=label, **(look | more))


def bars(
    ax: Axes,
    heights: pd.Series,
    label: str | None = None,
    *,
    color: str = LIGHT,
    bottom: pd.Series | float = 0,
    width: float = 0.7,
    hatch: str | None = None,
) -> None:
    """Draw a Series as bars, all in one artist, which is many times quicker than `ax.bar`."""
    x = heights.index.to_numpy(float)
    low = np.zeros(len(x)) + np.asarray(bottom)
    high = low + np.nan_to_num(heights.to_numpy(float))
    left, right = x - width / 2, x + width / 2
    corners = np.array([[left, low], [left, high], [right, high], [right, low]]).transpose(2, 0, 1)
    shapes = PolyCollection(
        list(corners), facecolor=color, edgecolor="white", linewidth=0, hatch=hatch, label=label
    )
    shapes.sticky_edges.y.append(0)
    ax.add_collection(shapes)
    ax.autoscale_view()


def shade(ax: Axes, limits: pd.DataFrame, label: str | None = None) -> None:
    """Fill between the columns "lower" and "upper"."""
    ax.fill_between(limits.index, limits["lower"], limits["upper"], label=label, **BAND)


def herd(
    ax: Axes | None,
    estimate: pd.Series | None,
    *,
    harvest: pd.Series,
    truth: pd.Series | None = None,
    band: tuple[pd.DataFrame, str] | None = None,
    names: tuple[str, str] = ("Estimate", "Harvest"),
) -> Axes:
    """A herd by year, over the bars of its harvest.

    A `truth` that is not simulated names itself in `truth.attrs["label"]`.
    """
    ax = axes_for(ax)
    frame(ax, "The herd at the start of each year", "Year", "Animals")
    bars(ax, harvest, names[1])
    if estimate is not None:
        line(ax, estimate, ESTIMATE, names[0])
    if band is not None:
        shade(ax, *band)
    if truth is not None:
        line(ax, truth, TRUTH, truth.attrs.get("label", "Truth"))
    legend(ax)
    return ax


def fitted_curve(
    ax: Axes | None, curve: pd.Series, points: pd.Series | None, title: str, x: str, y: str
) -> Axes:
    """A curve, through the points that it was fitted to."""
    ax = axes_for(ax)
    frame(ax, title, x, y)
    line(ax, curve, ESTIMATE, "Fitted", marker="none")
    if points is not None:
        line(ax, points, OBSERVED, "One year")
    legend(ax)
    return ax


def herd_by_class(
    ax: Axes | None,
    classes: pd.DataFrame,
    bands: Mapping[str, pd.DataFrame] | None = None,
    truth: pd.DataFrame | None = None,
) -> Axes:
    """The females, males and young by year, each inside its band if it has one."""
    ax = axes_for(ax)
    frame(ax, "Females, males and young at the start of each year", "Year", "Animals")
    for name, look in zip(classes, (ESTIMATE, SECOND, THIRD), strict=True):
        line(ax, classes[name], look, name.capitalize())
        if bands is not None:
            lower, upper = bands[name]["lower"], bands[name]["upper"]
            ax.fill_between(lower.index, lower, upper, color=look["color"], alpha=0.15, linewidth=0)
        if truth is not None:
            line(ax, truth[name], TRUTH, "Truth" if name == "young" else None, linewidth=1.2)
    ax.set_ylim(bottom=0)
    legend(ax)
    return ax
