"""A still picture with its description, and the boxes and arrows that pictures are made of."""

from __future__ import annotations

from base64 import b64encode
from html import escape
from io import BytesIO
from typing import Any

from IPython.display import publish_display_data
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cohortlab.plots.style import GREY, Look

Point = tuple[float, float]


class Diagram:
    """A still picture, shown above its description.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Any panel of the figure.
    description : str
        What the picture shows. It is both the caption and the text for screen readers.
    """

    def __init__(self, ax: Axes, description: str) -> None:
        self.figure, self.description = ax.figure, description

    def png(self) -> bytes:
        """Draw the picture.

        Returns
        -------
        bytes
            The contents of a PNG file.
        """
        assert isinstance(self.figure, Figure)
        picture = BytesIO()
        self.figure.savefig(picture, format="png", metadata={"Software": None})
        return picture.getvalue()

    def __repr__(self) -> str:
        return self.description

    def _ipython_display_(self) -> None:
        picture = {"image/png": b64encode(self.png()).decode(), "text/plain": "A diagram"}
        caption = (
            '<p class="mathjax_ignore tex2jax_ignore" style="max-width:860px;line-height:1.5">'
            f"<i>{escape(self.description)}</i></p>"
        )
        publish_display_data(picture, {"image/png": {"alt": self.description}})
        publish_display_data({"text/html": caption, "text/plain": self.description})


def panels(count: int = 1, height: float = 3.6, width: float = 8.6) -> list[Axes]:
    """A row of axes in a new figure, sized in inches."""
    figure = Figure(figsize=(width, height), dpi=100, facecolor="white", layout="constrained")
    return list(figure.subplots(1, count, squeeze=False)[0])


def bare(ax: Axes, x: Point, y: Point, title: str = "") -> None:
    """Make a panel into plain paper with these limits, for boxes and arrows."""
    ax.set(xlim=x, ylim=y)
    ax.set_axis_off()
    ax.set_title(title, loc="left", fontsize=11, fontweight="bold")


def box(ax: Axes, at: Point, text: str, edge: str = GREY, fill: str = "white") -> None:
    """Text in a rounded box, centred on a point."""
    frame = {"boxstyle": "round,pad=0.5", "facecolor": fill, "edgecolor": edge, "linewidth": 1.6}
    ax.text(*at, text, ha="center", va="center", fontsize=11, bbox=frame, zorder=3)


def arrow(ax: Axes, start: Point, end: Point, color: str = GREY, gap: float = 0) -> None:
    """An arrow, which stops `gap` points short at each end."""
    look = {"arrowstyle": "-|>", "color": color, "linewidth": 2, "mutation_scale": 16}
    ax.annotate("", end, start, arrowprops=look | {"shrinkA": gap, "shrinkB": gap}, zorder=4)


def note(ax: Axes, at: Point, text: str, offset: Point = (0, 0), **look: Any) -> None:
    """Bold text, centred on a point unless `look` says otherwise, and `offset` points from it."""
    usual: Look = {"ha": "center", "va": "center", "weight": "bold", "size": 11, "zorder": 6}
    ax.annotate(text, at, offset, textcoords="offset points", **(usual | look))
