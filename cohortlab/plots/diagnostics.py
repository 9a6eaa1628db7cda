"""Pictures that test a fit."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from cohortlab.common.labels import age_label
from cohortlab.plots.series import line
from cohortlab.plots.style import (
    BLUE,
    ESTIMATE,
    GREY,
    LIGHT,
    ORANGE,
    SECOND,
    TRUTH,
    axes_for,
    frame,
    legend,
)


def peels(
    ax: Axes | None, full: pd.Series, runs: Sequence[pd.Series], truth: pd.Series | None = None
) -> Axes:
    """A herd from all its years, beside the same herd from fewer."""
    ax = axes_for(ax)
    frame(ax, "The herd as it looked in earlier years", "Year", "Animals")
    line(ax, full, ESTIMATE, "All years")
    for place, run in enumerate(runs):
        label = None if place else "Fewer years"
        line(ax, run.dropna(), SECOND, label, markevery=[-1], linewidth=1, markersize=6)
    if truth is not None:
        line(ax, truth, TRUTH, "Truth")
    ax.set_ylim(bottom=0)
    legend(ax)
    return ax


def tornado(ax: Axes | None, herds: pd.DataFrame, settings: pd.DataFrame, year: int) -> Axes:
    """The herd under each assumption's low, middle and high setting. The widest row is on top."""
    ax = axes_for(ax, (7, 1.8 + 0.5 * len(herds)))
    frame(ax, "How far each assumption moves the herd", f"Animals in {year}", "")
    ax.grid(False)
    least, most = herds.min(axis=1), herds.max(axis=1)
    order, rows = (most - least).fillna(0).sort_values().index, np.arange(len(herds))
    ax.hlines(rows, least[order], most[order], color=LIGHT, linewidth=3)
    looks = {"low": ("v", BLUE), "middle": ("o", GREY), "high": ("^", ORANGE)}
    for level, (marker, colour) in looks.items():
        ax.plot(
            herds.loc[order, level], rows, marker, color=colour, label=f"{level.title()} setting"
        )
    names = [f"{name}\n{settings.low[name]} to {settings.high[name]}" for name in order]
    ax.set_yticks(rows, names, fontsize=9, parse_math=False)
    ax.set_ylim(-0.6, len(rows) - 0.4)
    ax.xaxis.set_major_formatter("{x:,.10g}")
    legend(ax, drop=0.5 / (0.7 + 0.5 * len(rows)))
    return ax


def bubbles(ax: Axes | None, residuals: pd.DataFrame, plus_age: int | None = None) -> Axes:
    """Residuals by age and year. A bubble's area is its size, and a hollow one is negative."""
    ax = axes_for(ax)
    frame(ax, "Harvest, observed against fitted", "Year", "Age")
    ax.grid(False)
    years, ages = np.meshgrid(residuals.columns, residuals.index)
    values = residuals.to_numpy()
    cell = min(ax.bbox.width / values.shape[1], ax.bbox.height / values.shape[0]) * 0.72
    area = cell**2 * np.abs(values) / max(np.nanmax(np.abs(values)), 0.5)
    for label, chosen, face, edge in (
        ("More than fitted", values > 0, BLUE, BLUE),
        ("Fewer", values < 0, "none", ORANGE),
    ):
        ax.scatter(years[chosen], ages[chosen], area[chosen], facecolors=face, edgecolors=edge)
        ax.plot([], [], "o", markerfacecolor=face, markeredgecolor=edge, label=label)
    ax.set_ylim(ages.max() + 0.7, ages.min() - 0.7)
    ticks = residuals.index[:: -(len(residuals) // 12 + 1)]  # from the oldest, so that it has one
    ax.set_yticks(ticks, [age_label(age, plus_age) for age in ticks])
    legend(ax)
    return ax
