"""Pictures that test a fit."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from cohortlab.plots.series import line
from cohortlab.plots.style import BLUE, ESTIMATE, ORANGE, SECOND, TRUTH, axes_for, frame, legend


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


def bubbles(ax: Axes | None, residuals: pd.DataFrame) -> Axes:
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
    ax.set_yticks(residuals.index[:: len(residuals) // 12 + 1])
    legend(ax)
    return ax
