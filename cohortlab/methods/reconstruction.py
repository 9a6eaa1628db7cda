"""What every method that reconstructs a population by age and year returns."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from cohortlab.common.arguments import Array, option
from cohortlab.common.display import Displayed, Summary, as_text
from cohortlab.common.labels import with_plus_label
from cohortlab.common.notes import carrying
from cohortlab.common.words import listing
from cohortlab.errors import DataError
from cohortlab.harvest import Harvest
from cohortlab.methods.rates import rate_grid

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TABLES = {  # each table's title and decimals
    "numbers": ("Animals alive at the start of the year", 0),
    "f": ("Harvest mortality F", 2),
    "cumulative_f": ("Cumulative F", 1),
}


@dataclass(frozen=True, repr=False, eq=False)
class Reconstruction(Displayed):
    """Abundance and F by age and year, as estimated from harvests.

    Its tables are labelled like `harvest.table`, and are copies: it never changes in place.

    Attributes
    ----------
    harvest : Harvest
        The table that was fitted.
    assumptions : dict
        The arguments that made it.
    description : dict
        The same assumptions in words.
    notes : tuple of str
        What was decided on the user's behalf. Those in `.warnings` mean that it may be far out.
    estimator : callable
        The function that made it, such as `vpa`.
    incomplete_years : int
        How many of the last years have no total.
    """

    _numbers: Array
    _f: Array
    harvest: Harvest
    assumptions: dict[str, Any]
    description: dict[str, str]
    notes: tuple[str, ...]
    estimator: Callable[..., Reconstruction]
    incomplete_years: int = 0  # how many of the last years have no total

    @property
    def numbers(self) -> pd.DataFrame:
        """N: animals alive at the start of each year, by age and year."""
        return labelled(self._numbers, self.harvest)

    @property
    def f(self) -> pd.DataFrame:
        """F: the instantaneous rate of harvest, by age and year."""
        return labelled(self._f, self.harvest)

    @property
    def total(self) -> pd.Series:
        """The whole herd in each year; NaN where an age is unknown or incomplete."""
        total = self._numbers.sum(axis=0)
        total[len(total) - self.incomplete_years :] = np.nan
        return carrying(pd.Series(total, self.harvest.years, name="total"), self.notes)

    @property
    def cumulative_f(self) -> pd.DataFrame:
        """Q: the F that each cell's cohort meets from there up to the year before its start.

        An error in the starting guess reaches a cell multiplied by about e^−Q (lesson 4).
        """
        f = self._f
        q = np.zeros_like(f)
        for age in range(len(f) - 2, -1, -1):
            q[age, :-1] = f[age, :-1] + q[age + 1, 1:]
        return labelled(q, self.harvest).where(self.numbers.notna())

    @property
    def assumed_share(self) -> pd.DataFrame:
        """e^−Q: about how much of each cell rests on the starting guess, and not on harvests."""
        return np.exp(-self.cumulative_f).fillna(1).where(self.numbers.notna())

    def refit(
        self, harvest: Harvest | pd.DataFrame | None = None, **changes: Any
    ) -> Reconstruction:
        """Run the same method again, on another table or with some assumptions changed.

        Parameters
        ----------
        harvest : Harvest or DataFrame, optional
            Another table to fit.
        **changes
            New values for any of the `.assumptions`, such as ``m=0.2``.

        Returns
        -------
        Reconstruction
            The new fit.
        """
        table = self.harvest if harvest is None else harvest
        return self.estimator(table, **changed(self.assumptions, changes))

    def plot(
        self, ax: Axes | None = None, *, show: str = "total", truth: pd.Series | None = None
    ) -> Axes:
        """Draw the total by year, or a table as shaded cells.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw. By default, on a new figure.
        show : {"total", "numbers", "f", "cumulative_f"}, default "total"
            What to draw. With no total known, "total" draws the numbers.
        truth : Series, optional
            A known total to draw beside the estimate.

        Returns
        -------
        Axes
        """
        from cohortlab import plots

        if option("show", show, ("total", *_TABLES)) == "total":
            if self.total.notna().any():
                return plots.herd(ax, self.total, harvest=self.harvest.total, truth=truth)
            show = "numbers"
        title, digits = _TABLES[show]
        table = getattr(self, show)
        return plots.shaded_table(ax, table, self.harvest.plus_age, title=title, digits=digits)

    def _summary(self) -> Summary:
        table = with_plus_label(self.numbers, self.harvest.plus_age)
        table.loc["total"] = self.total
        return Summary("Animals alive at the start of each year", as_text(table), self.description)


def changed(assumptions: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """A fit's arguments with some changed. A name that it does not have is refused."""
    if unknown := [name for name in changes if name not in assumptions]:
        raise DataError(
            f"This fit has no assumption called {listing(unknown)}.",
            f"It has {listing(assumptions, most=30) or 'none'}.",
        )
    return assumptions | changes


def labelled_rates(assumptions: dict[str, Any], harvest: Harvest) -> dict[str, pd.DataFrame]:
    """Those rates that were given by age and year, with the labels that a shorter table needs."""
    return {
        name: labelled(rate_grid(name, rate, harvest.ages, harvest.years), harvest)
        for name in ("m", "male_m", "fecundity")
        if np.ndim(rate := assumptions.get(name, 0)) == 2
    }


def labelled(values: Array, harvest: Harvest) -> pd.DataFrame:
    """An array of ages by years, with the harvest's labels."""
    return pd.DataFrame(values, harvest.ages.view(), harvest.years.view(), copy=True)
