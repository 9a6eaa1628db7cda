"""What a quota does to a herd."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from cohortlab.plots.series import line, shade
from cohortlab.plots.style import CHOSEN, ESTIMATE, GREEN, GREY, ORANGE, axes_for, frame, legend


def floor_line(ax: Axes, floor: float) -> None:
    """Rule the floor across a panel, and name it in the legend."""
    ax.axhline(floor, color=ORANGE, linestyle="-.", linewidth=1.5, label="Floor")
    legend(ax)


def outcomes(
    ax: Axes | None,
    table: pd.DataFrame,
    total: pd.Series,
    marks: dict[str, float | None],
    floor: float | None,
) -> Axes:
    """The "herd" that each quota of the `table` leaves. `total` gives the years and the start."""
    ax = axes_for(ax)
    title = f"The herd in {total.index[-1]} under each quota"
    frame(ax, title, "Quota in each season", "Animals")
    line(ax, table["herd"], ESTIMATE, "Median", marker="none")
    shade(ax, table, "90% range")
    now = f"Herd in {total.index[0]}"
    ax.axhline(total.iloc[0], color=GREY, linestyle=":", linewidth=1.5, label=now)
    looks = CHOSEN, CHOSEN | {"color": GREEN, "marker": "^", "markersize": 11}
    for (name, quota), look in zip(marks.items(), looks, strict=True):
        if quota is not None:
            herd = np.interp(quota, table.index, table["herd"])
            ax.plot([quota], [herd], label=f"{name} quota, {quota:,.10g}", **look)
    ax.set_ylim(bottom=0)
    legend(ax)
    if floor is not None:
        floor_line(ax, floor)
    return ax
