"""Many equally likely paths of a herd, and what a manager reads from them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar, TypeAlias

import numpy as np
import pandas as pd

from cohortlab.common.arguments import Array, argument_error, floats, number, whole
from cohortlab.common.display import Displayed, Summary, as_text
from cohortlab.common.notes import Caution
from cohortlab.common.words import counted, listing
from cohortlab.errors import DataError
from cohortlab.methods.uncertainty import central_interval

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Quota: TypeAlias = float | Sequence[float]
RECRUITMENT = ("per_adult", "steady")
_SURE_YEARS, _MOST_YEARS = 5, 200


@dataclass(frozen=True, eq=False)
class QuotaBasis:
    """What a quota counts: which `animals`, and the share of them that hunters take home.

    `past` is their harvest in each year so far, on the same footing as the quota.
    """

    animals: str = "all animals in the table"
    past: pd.Series = field(default_factory=pd.Series)
    taken_home: float = 1

    def wounding_warning(self) -> list[str]:
        """A projection's quota is on the footing of the table, which may include wounding loss."""
        if not (loss := 1 / self.taken_home - 1):
            return []
        warning = (
            f"The table includes a wounding loss of {loss:.0%}, so every kill and quota here "
            f"counts animals that are never found. Divide a quota by {1 + loss:.3g} to get the "
            "number that hunters may take home."
        )
        return [Caution(warning, kind="counts_wounded")]


@dataclass(frozen=True, repr=False, eq=False)
class Projection(Displayed):
    """Equally likely paths of a herd under a quota.

    Attributes
    ----------
    paths : DataFrame
        The herd before each season, as years by paths.
    harvest : Series
        The quota of each season.
    classes, harvests : DataFrame or None
        With two sexes, the median females, males and young before each season, and the median
        reported harvest of each harvest class.
    """

    paths: pd.DataFrame
    harvest: pd.Series
    description: dict[str, str]
    notes: tuple[str, ...]
    classes: pd.DataFrame | None = field(default=None, kw_only=True)
    harvests: pd.DataFrame | None = field(default=None, kw_only=True)
    _basis: QuotaBasis = field(default_factory=QuotaBasis, kw_only=True)
    _NAMES: ClassVar[tuple[str, str]] = "Projected", "Quota"

    @property
    def total(self) -> pd.Series:
        """The median herd before each year's hunt."""
        return pd.Series(np.median(self.paths.to_numpy(), axis=1), self.paths.index, name="total")

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """Give the limits between which the herd lies with a given probability.

        Parameters
        ----------
        level : float, default 0.95
            That probability.

        Returns
        -------
        DataFrame
            The "lower" and "upper" limits by year.
        """
        return central_interval(self.paths, level)

    def risk(self, floor: float) -> float:
        """Give the probability that the herd is below a floor in at least one of these years.

        Parameters
        ----------
        floor : float
            The smallest acceptable herd.

        Returns
        -------
        float
        """
        return float((self.paths.to_numpy().min(axis=0) < number("floor", floor, above=0)).mean())

    def plot(
        self, ax: Axes | None = None, *, truth: pd.Series | None = None, floor: float | None = None
    ) -> Axes:
        """Draw the median herd inside its 90% interval.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw. By default, on a new figure.
        truth : Series, optional
            The true herd, if it is known.
        floor : float, optional
            A smallest acceptable herd, to draw as a line.

        Returns
        -------
        Axes
        """
        from cohortlab import plots
        from cohortlab.plots.quota import floor_line

        band = self.interval(0.9), "90% interval"
        ax = plots.herd(
            ax, self.total, harvest=self.harvest, truth=truth, band=band, names=self._NAMES
        )
        if floor is not None:
            floor_line(ax, number("floor", floor, above=0))
        return ax

    def _summary(self) -> Summary:
        table = self.interval(0.9).assign(median=self.total)[["lower", "median", "upper"]]
        if self.classes is not None and self.harvests is not None:
            table = table.join(self.classes).join(self.harvests.add_suffix(" harvest"))
        return Summary("The herd and its 90% interval", as_text(table.T), self.description)


def seasons_of(quota: Quota, years: int | None, first: int) -> tuple[Array, list[str]]:
    """The quota of each season from `first`, and a warning if a list cuts `years` short.

    >>> seasons_of(200, 3, 2021)[0].tolist(), seasons_of([200, 150], None, 2021)[0].tolist()
    ([200.0, 200.0, 200.0], [200.0, 150.0])
    """
    if years is not None and (years := whole("years", years, at_least=1)) > _MOST_YEARS:
        problem = f"is how many seasons to look ahead, such as 3, and cannot be {years}."
        raise argument_error("years", problem)
    if isinstance(quota, pd.Series) and list(quota.index) != list(range(len(quota))):
        if set(quota.index) != set(wanted := range(first, first + len(quota))):
            raise DataError(
                f"The first season to project is {first}, so a Series of quotas must have the "
                f"years {listing(wanted)}. Relabel it, or give a list."
            )
        quota = quota.sort_index().tolist()
    accepts = "a number of at least 0, or a list with one for each season"
    quotas = floats("quota", quota, accepts)
    if quotas.ndim == 0:
        return np.full(years or _SURE_YEARS, number("quota", quota, at_least=0)), []
    if quotas.ndim > 1 or not len(quotas) or not (np.isfinite(quotas) & (quotas >= 0)).all():
        raise argument_error("quota", f"must be {accepts}.")
    if years in (None, len(quotas)):
        return quotas, []
    cause = f"`quota` lists {counted(len(quotas), 'season')}, but `years` is {years}."
    remedy = "Give one quota for each season, or leave `years` out."
    if years != _SURE_YEARS:  # version 0.2 accepted this one value
        raise DataError(cause, remedy)
    return quotas, [Caution(f"{cause} Only the seasons listed were projected.", remedy)]


def too_far_ahead(seasons: int) -> list[str]:
    """The warning for a long projection without density dependence."""
    if seasons <= _SURE_YEARS:
        return []
    return [
        Caution(
            f"This looks {seasons} seasons ahead, and has no density dependence. Real herds "
            f"grow more slowly when large and faster when small, so trust it for {_SURE_YEARS} "
            "seasons at most."
        )
    ]
