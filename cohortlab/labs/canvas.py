"""A lasting figure that repaints only what changed, which is what makes a slider feel live."""

import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from struct import pack
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from cohortlab.plots.style import legend

SIZE, DPI = (8.6, 3.9), 100
MARGINS = {"left": 0.1, "right": 0.975, "top": 0.91, "bottom": 0.27, "wspace": 0.32}
Limits = tuple[float, float]


class Canvas:
    """Panels whose backdrop (axes, titles, legends and whatever never moves) is painted once.

    Artists added inside `changing()` are painted over a copy of it. Each axis keeps the limits
    of its first picture, and widens in steps only while the data lie outside them, so the same
    settings always give the same picture.
    """

    def __init__(self, panels: int, backdrop: Callable[..., None]) -> None:
        self.figure = Figure(figsize=SIZE, dpi=DPI, facecolor="white")
        self._agg = FigureCanvasAgg(self.figure)
        self.axes: list[Axes] = list(
            self.figure.subplots(1, panels, squeeze=False, gridspec_kw=MARGINS)[0]
        )
        backdrop(*self.axes)
        self._fixed = {artist for ax in self.axes for artist in _data_artists(ax)}
        self._home: list[tuple[Limits, Limits]] = []
        self._painted: tuple[object, Any] = (None, None)  # what the backdrop shows, and its pixels

    @contextmanager
    def changing(self) -> Iterator[list[Axes]]:
        """Clear the last picture's artists, and give the axes to draw the next on."""
        for ax in self.axes:
            for artist in self._moving(ax):
                if artist.axes is not None:  # contours take their labels with them
                    artist.remove()
            if self._home:
                ax.dataLim.set(Bbox.null())
                ax.ignore_existing_data_limits = True
        yield self.axes
        if not self._home:
            self._home = [(ax.get_xlim(), ax.get_ylim()) for ax in self.axes]
        for ax, (x, y) in zip(self.axes, self._home, strict=True):
            ax.set_xlim(_holding(x, ax.dataLim.intervalx, ax.xaxis.get_transform()))
            ax.set_ylim(_holding(y, ax.dataLim.intervaly, ax.yaxis.get_transform()))

    def picture(self) -> bytes:
        """The figure as a PNG."""
        moving = [artist for ax in self.axes for artist in self._moving(ax)]
        for artist in moving:
            artist.set_animated(True)
        state = [
            (ax.get_xlim(), ax.get_ylim(), ax.get_title("left"), ax.get_legend_handles_labels()[1])
            for ax in self.axes
        ]
        if state == self._painted[0]:
            self._agg.restore_region(self._painted[1])
        else:
            for ax in self.axes:
                ax.legend_ = None
                legend(ax)
            self._agg.draw()
            self._painted = state, self._agg.copy_from_bbox(self.figure.bbox)
        for artist in sorted(moving, key=lambda artist: artist.get_zorder()):
            self.figure.draw_artist(artist)
        return _png(self._agg)

    def message(self, text: str) -> bytes:
        """A PNG of the same size that holds only `text`, so that no stale picture stays on show."""
        figure = Figure(figsize=SIZE, dpi=DPI, facecolor="#f4f4f4")
        figure.text(0.5, 0.5, fill(text, 80), ha="center", va="center", size=12, parse_math=False)
        agg = FigureCanvasAgg(figure)
        agg.draw()
        return _png(agg)

    def _moving(self, ax: Axes) -> list[Artist]:
        return [artist for artist in _data_artists(ax) if artist not in self._fixed]


def _data_artists(ax: Axes) -> list[Artist]:
    return [*ax.images, *ax.collections, *ax.patches, *ax.lines, *ax.texts]


def _holding(home: Limits, data: Any, scale: Any) -> Limits:
    """The `home` limits, widened by half at a time until they hold the data."""
    if home[0] > home[1]:  # a table's ages run downwards, and never move
        return home
    with np.errstate(all="ignore"):
        (low, high), (least, most) = scale.transform(np.array(home)), scale.transform(data)
    slack = 1e-9 * (high - low)
    while np.isfinite(most) and most > high + slack:
        high += (high - low) / 2
    while np.isfinite(least) and least < low - slack:
        low -= (high - low) / 2
    low, high = scale.inverted().transform(np.array([low, high]))
    return float(low), float(high)


def _png(agg: FigureCanvasAgg) -> bytes:
    """Pillow tries five filters on every row, which was over half of a slider's time here."""
    pixels = np.asarray(agg.buffer_rgba())
    height, width, _ = pixels.shape
    rows = np.zeros((height, 1 + 4 * width), np.uint8)  # each begins with 0, for no filter
    rows[:, 1:] = pixels.reshape(height, -1)
    chunks = [b"IHDR" + pack(">2I5B", width, height, 8, 6, 0, 0, 0)]  # 8 bits of RGBA
    chunks += [b"IDAT" + zlib.compress(rows.data, 1), b"IEND"]
    framed = (
        pack(">I", len(chunk) - 4) + chunk + pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)
