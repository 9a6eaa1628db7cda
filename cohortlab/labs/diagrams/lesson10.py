"""The diagrams of lesson 10."""

from collections.abc import Mapping

import pandas as pd

from cohortlab.labs.diagrams.diagram import Diagram, panels
from cohortlab.labs.lesson10 import draw_index_on_herd, index_misfit
from cohortlab.plots import frame


def index_over_herds(index: pd.Series, herds: Mapping[str, pd.Series]) -> Diagram:
    """One index, laid as closely as it will go over each of several named herds."""
    axes, misfits = panels(len(herds)), []
    for ax, (name, total) in zip(axes, herds.items(), strict=True):
        frame(ax, name, "Year", "Animals" if ax is axes[0] else "")
        draw_index_on_herd(ax, index, total)
        misfit = f"{index_misfit(index, total):.2f}"
        ax.text(0.5, 0.06, f"Misfit {misfit}", transform=ax.transAxes, ha="center", size=11)
        misfits.append(f"{name}: a misfit of {misfit}.")
    top = 1.08 * max(ax.dataLim.y1 for ax in axes)
    for ax in axes:
        ax.set_ylim(0, top)
        ax.set_xticks([year for year in index.index if year % 5 == 0])
    ax.figure.legend(
        *ax.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
    )
    lead = "The same index is stretched to the height of each herd, and the gaps are what is left."
    return Diagram(ax, " ".join([lead, *misfits]))
