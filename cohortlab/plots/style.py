"""One look for the whole course. The colours are Okabe and Ito's, safe for colour-blind readers."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

BLUE, ORANGE, GREEN, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#56B4E9"
GREY, LIGHT = "#6b6b6b", "#c9c9c9"

Look = dict[str, Any]
TRUTH: Look = {"color": "black", "linestyle": "--", "linewidth": 1.8, "zorder": 4}
ESTIMATE: Look = {"color": BLUE, "marker": "o", "markersize": 4, "linewidth": 2, "zorder": 3}
SECOND: Look = {"color": ORANGE, "marker": "s", "markersize": 4, "linewidth": 1.6, "zorder": 3}
THIRD: Look = {"color": GREEN, "marker": "^", "markersize": 5, "linewidth": 1.6, "zorder": 3}
FAINT: Look = {"color": "#a8a8a8", "linewidth": 1, "zorder": 2}
OBSERVED: Look = {"color": GREY, "marker": "o", "markersize": 5, "linestyle": "none", "zorder": 3}
CHOSEN: Look = {
    "color": ORANGE,
    "marker": "D",
    "markersize": 9,
    "markeredgecolor": "white",
    "linestyle": "none",
    "zorder": 5,
}
BAND: Look = {"color": SKY, "alpha": 0.35, "linewidth": 0}


def axes_for(ax: Axes | None, size: tuple[float, float] = (7, 3.8)) -> Axes:
    """The axes given, or those of a new pyplot figure."""
    if ax is not None:
        return ax
    from matplotlib import pyplot as plt

    return plt.subplots(figsize=size, layout="constrained")[1]


def frame(
    ax: Axes, title: str, x: str, y: str, *, whole_x: bool | None = None, **settings: Any
) -> None:
    """Title and label a panel, and give it `settings` such as ``ylim=(0, 100)``.

    Ages and years get whole-number ticks.
    """
    ax.set_title(title, loc="left", fontsize=11, fontweight="bold", parse_math=False)
    ax.set_xlabel(x, parse_math=False)
    ax.set_ylabel(y, parse_math=False)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color="#e8e8e8")
    ax.set_axisbelow(True)
    ax.yaxis.set_major_formatter(FuncFormatter(lambda x, _: _tick(x, ax.get_ylim()[1])))
    if x in ("Year", "Age") if whole_x is None else whole_x:
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    ax.set(**settings)


def legend(ax: Axes, drop: float = 0.17) -> None:
    """Name the labelled lines under the panel, where the names can hide no data."""
    if ax.get_legend_handles_labels()[0]:
        wide = ax.get_position().width > 0.6
        box = ax.legend(
            loc="upper center",
            bbox_to_anchor=(0.5, -drop),
            ncols=4 if wide else 2,
            frameon=False,
            fontsize=9.5,
            columnspacing=1.2,
        )
        for text in box.get_texts():
            text.set_parse_math(False)


def _tick(value: float, top: float) -> str:
    """A tick's label, kept short enough for a narrow margin."""
    for unit, name in ((1e6, "m"), (1e3, "k")):
        if top >= 1e5 and abs(value) >= unit:
            return f"{value / unit:,.6g}{name}"
    return f"{round(value, 10):z,.10g}"
