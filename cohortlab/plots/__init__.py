"""Draws labelled tables onto matplotlib axes. It knows no method."""

from cohortlab.plots.ratios import ratio_panel, sex_ratios
from cohortlab.plots.series import bars, herd, line
from cohortlab.plots.style import frame
from cohortlab.plots.tables import outline_cells, shaded_table

__all__ = [
    "bars",
    "frame",
    "herd",
    "line",
    "outline_cells",
    "ratio_panel",
    "sex_ratios",
    "shaded_table",
]
