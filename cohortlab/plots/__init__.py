"""Draws labelled tables onto matplotlib axes. It knows no method."""

from cohortlab.plots.diagnostics import bubbles, peels
from cohortlab.plots.ratios import ratio_panel, sex_ratios
from cohortlab.plots.series import bars, fitted_curve, herd, line, shade
from cohortlab.plots.style import frame
from cohortlab.plots.tables import outline_cells, shaded_table
