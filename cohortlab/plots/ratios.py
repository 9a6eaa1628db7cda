"""Sex ratios in the harvest."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from cohortlab.plots.series import line
from cohortlab.plots.style import ESTIMATE, FAINT, GREY, axes_for, frame, legend


def ratio_panel(ax: Axes) -> None:
    """A panel of males per female by age. Its scale is logarithmic, so the sexes count alike."""
    ax.set_yscale("log", base=2)
    ax.yaxis.set_minor_locator(NullLocator())
    frame(ax, "The sex ratio of the harvest", "Age", "Males per female")
    ax.axhline(1, **FAINT)


def sex_ratios(ax: Axes | None, rows: pd.DataFrame) -> Axes:
    """Rows of age, males, females, observed and fitted."""
    ax = axes_for(ax)
    ratio_panel(ax)
    sampled = rows.males + rows.females
    sizes = 10 + 150 * sampled / sampled.max()
    ax.scatter(rows.age, rows.observed, sizes, color=GREY, alpha=0.6, label="Observed")
    one_line = rows.age.is_unique
    fitted = rows.set_index("age").fitted.sort_index()
    line(ax, fitted, ESTIMATE, "Fitted", linestyle="-" if one_line else "none")
    low, high = np.log2(ax.get_ylim())
    ax.set_ylim(2 ** min(low, -1), 2 ** max(high, 1))
    legend(ax)
    return ax
