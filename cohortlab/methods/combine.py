"""Groups, such as the two sexes, that were fitted apart and are added up."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

import pandas as pd

from cohortlab.common.display import Displayed, Summary, as_text
from cohortlab.common.notes import by_group, carrying
from cohortlab.errors import DataError
from cohortlab.harvest import require_same_years
from cohortlab.methods.reconstruction import Reconstruction

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class Combined(Displayed):
    """The result of `combine`: groups that were reconstructed apart, and their total.

    Attributes
    ----------
    parts : dict of str to Reconstruction
        Each group's own fit.
    notes : tuple of str
        The notes of all the parts.
    """

    parts: dict[str, Reconstruction]
    notes: tuple[str, ...]

    @property
    def total(self) -> pd.Series:
        """All groups together in each year."""
        return carrying(sum(part.total for part in self.parts.values()), self.notes)

    @property
    def description(self) -> dict[str, str]:
        """The assumptions in words, group by group where they differ."""
        words = pd.DataFrame({name: part.description for name, part in self.parts.items()})
        return {
            what: row.iloc[0]
            if row.nunique(dropna=False) == 1
            else "; ".join(f"{name}: {value}" for name, value in row.dropna().items())
            for what, row in words.iterrows()
        }

    def plot(self, ax: Axes | None = None, *, truth: pd.Series | None = None) -> Axes:
        """Draw the whole herd and its harvest by year.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw. By default, on a new figure.
        truth : Series, optional
            A known total to draw beside the estimate.

        Returns
        -------
        Axes
        """
        from cohortlab import plots

        return plots.herd(ax, self.total, harvest=harvested(self), truth=truth)

    def _summary(self) -> Summary:
        totals = pd.DataFrame({name: part.total for name, part in self.parts.items()}).T
        table = pd.concat([totals, self.total.to_frame("total").T])
        return Summary("Animals alive at the start of each year", as_text(table), self.description)


Fit: TypeAlias = Reconstruction | Combined


def combine(fits: Mapping[str, Reconstruction]) -> Combined:
    """Add up reconstructions of the same years.

    Parameters
    ----------
    fits : mapping of str to Reconstruction
        Each group's fit under its name, as in ``{"cows": a, "bulls": b}``.

    Returns
    -------
    Combined
        The `.parts` and their `.total`. The diagnostics and exports take it like any fit.
    """
    if not isinstance(fits, Mapping) or not fits:
        raise DataError('`fits` must name each reconstruction, as in {"cows": a, "bulls": b}.')
    parts = {str(name): fit for name, fit in fits.items()}
    if not all(isinstance(fit, Reconstruction) for fit in parts.values()):
        raise DataError("`fits` must hold reconstructions, such as the results of `vpa`.")
    require_same_years({name: fit.harvest for name, fit in parts.items()}, "groups")
    return Combined(parts, by_group({name: fit.notes for name, fit in parts.items()}))


def parts_of(fit: Fit) -> dict[str, Reconstruction]:
    """The reconstructions in a fit. A single one has the name ""."""
    if isinstance(fit, Reconstruction):
        return {"": fit}
    if isinstance(fit, Combined):
        return fit.parts
    raise DataError("`fit` must be a reconstruction, such as the result of `vpa`.")


def harvested(fit: Fit) -> pd.Series:
    """The whole harvest of each year."""
    return sum(part.harvest.total for part in parts_of(fit).values())


def recent_trend(total: pd.Series, years: int = 5) -> float:
    """The herd's mean yearly change over its last `years` known years, or NaN with only one.

    >>> round(recent_trend(pd.Series({2020: 100, 2021: 105, 2022: 121})), 2)
    0.1
    """
    recent = total[total > 0].tail(years + 1)
    if len(recent) < 2:
        return float("nan")
    span = recent.index[-1] - recent.index[0]
    return float((recent.iloc[-1] / recent.iloc[0]) ** (1 / span) - 1)


def last_known_year(fit: Fit) -> int:
    """The latest year that has a total."""
    parts_of(fit)
    if (year := fit.total.last_valid_index()) is None:
        raise DataError("This fit has no year with a known total. Use `vpa`, or a longer table.")
    return int(year)
