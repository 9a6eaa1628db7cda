"""The Gausdal herd as the labs use it."""

import pandas as pd
from matplotlib.axes import Axes

from cohortlab import datasets
from cohortlab.plots import frame

REVEALED = "Revealed by later harvests"


def revealed() -> pd.DataFrame:
    """The numbers that harvests up to 2004 revealed."""
    return datasets.published("gausdal_moose_numbers")


def herd_panel(ax: Axes, top: float) -> None:
    """A panel for the herd by year."""
    frame(ax, "The Gausdal herd", "Year", "Female moose")
    ax.set_ylim(0, top)
