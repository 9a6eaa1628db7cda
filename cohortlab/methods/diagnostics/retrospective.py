"""What the same method would have said in earlier years (lesson 9)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from cohortlab.common.arguments import whole
from cohortlab.common.display import Displayed, Summary, as_text, progress
from cohortlab.errors import CohortLabError, DataError
from cohortlab.methods.combine import Combined, Fit, combine, last_known_year
from cohortlab.methods.reconstruction import Reconstruction, labelled_rates
from cohortlab.methods.statistical.two_sex import IntegratedTwoSex

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class Retrospective(Displayed):
    """The result of `retrospective`.

    Attributes
    ----------
    runs : dict
        Each shortened fit, by its last year of data.
    """

    fit: Fit
    runs: dict[int, Fit]
    assumptions: dict[str, int]
    notes: tuple[str, ...]

    @property
    def table(self) -> pd.DataFrame:
        """By year: the total as it stood "then", as it stands "now", and their relative "error"."""
        then = {last_known_year(run): run.total[last_known_year(run)] for run in self.runs.values()}
        table = pd.DataFrame({"then": then}).sort_index().rename_axis("year")
        table["now"] = self.fit.total
        return table.assign(error=table.then / table.now - 1)

    @property
    def rho(self) -> float:
        """Mohn's rho: the mean error. Above 0, the latest estimates have been revised down."""
        return float(self.table.error.mean())

    def plot(self, ax: Axes | None = None, *, truth: pd.Series | None = None) -> Axes:
        """Draw each shortened fit beside the full one.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw. By default, on a new figure.
        truth : Series, optional
            The true herd, if it is known.

        Returns
        -------
        Axes
        """
        from cohortlab import plots

        return plots.peels(ax, self.fit.total, [run.total for run in self.runs.values()], truth)

    def _summary(self) -> Summary:
        table = as_text(self.table[["then", "now"]])
        table["error"] = self.table.error.map("{:+z.0%}".format)
        return Summary(
            "Each year's herd, then and now", table.T, {"Mohn's rho": f"{self.rho:+z.2f}"}
        )


def retrospective(fit: Fit, peels: int = 5) -> Retrospective:
    """Refit without the most recent years, to see whether past estimates get revised one way.

    Parameters
    ----------
    fit : Reconstruction or Combined
        The fit to repeat. Its assumptions are kept.
    peels : int, default 5
        The largest number of years to leave off.

    Returns
    -------
    Retrospective
        Each shortened fit, and Mohn's rho.

    Notes
    -----
    Mohn's rho is the mean of (short − full)/full, each taken in the short fit's last year.

    References
    ----------
    Mohn, R. (1999). ICES Journal of Marine Science 56: 473–488. See also lesson 9.

    Examples
    --------
    >>> import cohortlab as cl
    >>> steady = cl.vpa(cl.simulate(noise=False).harvest, m=0.1)
    >>> abs(retrospective(steady).rho) < 1e-6
    True
    """
    last_known_year(fit)
    years, runs = fit.total.index, {}
    if (peels := whole("peels", peels, at_least=1)) > len(years) - 2:
        raise DataError(
            f"`peels` is {peels}, too many for a series of {len(years)} years. Use fewer."
        )
    for peel in progress(range(1, peels + 1), "Retrospective"):
        last = int(years[-1 - peel])
        try:
            runs[last] = _shortened(fit, last)
            last_known_year(runs[last])
        except CohortLabError as error:
            remedy = f" Or use `peels` of at most {peel - 1}." if peel > 1 else ""
            raise type(error)(
                f"With {peel} of its years peeled off, the fit ending in {last} fails. "
                f"{error}{remedy}"
            ) from None
    note = "A small rho shows that the method agrees with itself, not that it is right."
    return Retrospective(fit, runs, {"peels": peels}, (note, *fit.warnings))


def _shortened(fit: Fit, last: int) -> Fit:
    if isinstance(fit, IntegratedTwoSex):
        return fit.until(last)
    if isinstance(fit, Combined):
        return combine({name: _until(part, last) for name, part in fit.parts.items()})
    return _until(fit, last)


def _until(fit: Reconstruction, last: int) -> Reconstruction:
    shorter = fit.harvest.select(years=(fit.harvest.years[0], last))
    return fit.refit(shorter, **labelled_rates(fit.assumptions, fit.harvest))
