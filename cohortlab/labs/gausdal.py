"""The Gausdal herd as the labs use it."""

import pandas as pd
from matplotlib.axes import Axes

from cohortlab import datasets
from cohortlab.plots import frame

REVEALED = "Reference, from later harvests"


def revealed() -> pd.DataFrame:
    """The reference estimates, from cohorts that harvests up to 2004 completed."""
    return datasets.published("gausdal_moose_numbers")


def herd_panel(ax: Axes, top: float) -> None:
    """A panel for the herd by year."""
    frame(ax, "The Gausdal herd", "Year", "Female moose", ylim=(0, top))
