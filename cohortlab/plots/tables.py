"""Tables of ages by years, drawn as shaded cells."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from cohortlab.common.labels import age_label
from cohortlab.plots.style import ORANGE, axes_for, frame


def shaded_table(
    ax: Axes | None,
    table: pd.DataFrame,
    plus_age: int | None = None,
    *,
    title: str,
    digits: int = 0,
) -> Axes:
    """Shade each cell by its value, youngest age on top. Unknown cells are grey.

    The values are written in where they fit; otherwise a colour bar gives the scale.
    """
    ax = axes_for(ax, size=(7, min(1.6 + 0.22 * len(table), 6)))
    frame(ax, title, "Year", "Age")
    ax.grid(False)
    ages, years, values = table.index, table.columns, table.to_numpy(float)
    top = np.nanmax(values, initial=0) or 1
    extent = (years[0] - 0.5, years[-1] + 0.5, ages[-1] + 0.5, ages[0] - 0.5)
    shades = colormaps["Blues"].with_extremes(bad="#e4e4e4")
    image = ax.imshow(
        values, shades, aspect="auto", interpolation="nearest", extent=extent, vmin=0, vmax=top
    )
    ticks = ages[:: -(len(ages) // 20 + 1)]
    ax.set_yticks(ticks, [age_label(age, plus_age) for age in ticks])
    if len(years) * 45 < ax.bbox.width:
        ax.set_xticks(years)
    widest = len(f"{top:.{digits}f}") + 1
    if len(ages) > 20 or len(years) * widest * 9 > ax.bbox.width:
        ax.figure.colorbar(image, ax=ax)
        return ax
    for (row, column), value in np.ndenumerate(values):
        ax.text(
            years[column],
            ages[row],
            "?" if np.isnan(value) else f"{value:.{digits}f}",
            ha="center",
            va="center_baseline",
            fontsize=8.5,
            color="white" if value > 0.6 * top else "black",
        )
    return ax


def outline_cells(ax: Axes, cells: Iterable[tuple[int, int]]) -> None:
    """Draw a box round each (age, year)."""
    square = np.array([(-0.5, -0.5), (-0.5, 0.5), (0.5, 0.5), (0.5, -0.5)])
    boxes = [square + (year, age) for age, year in cells]
    outlines = PolyCollection(boxes, facecolor="none", edgecolor=ORANGE, linewidth=2, zorder=4)
    ax.add_collection(outlines, autolim=False)
