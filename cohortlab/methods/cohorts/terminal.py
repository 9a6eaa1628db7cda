"""Rules for F in the last year: its recent mean, or tuned to effort or an index (lessons 4, 10)."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cohortlab.common.arguments import Array, argument_error, floats, whole
from cohortlab.common.words import counted, listing
from cohortlab.errors import DataError
from cohortlab.harvest import Harvest
from cohortlab.methods.cohorts.kernel import LOWEST_F, Solution, Weights
from cohortlab.methods.rates import Rate, check_rates, pick, rate_grid
from cohortlab.methods.yearly import by_year, index_years, require_years, trend_notes

Solver: TypeAlias = Callable[[Array | Weights], Solution]
_LEVELS = np.linspace(np.log(LOWEST_F), np.log(8), 13)  # ln F at the next oldest age


class TerminalRule(ABC):
    """A way to find the last year's F from the `years` before it."""

    years: int

    @abstractmethod
    def solve(self, harvest: Harvest, solver: Solver) -> Solution:
        """Reconstruct the table under this rule. `vpa` calls this.

        Parameters
        ----------
        harvest : Harvest
            The table.
        solver : callable
            Runs the VPA from a terminal F, or from weights on the F of earlier years.

        Returns
        -------
        Solution
            The numbers and F.
        """

    def notes(self, harvest: Harvest) -> list[str]:
        """Say what the rule decided on the user's behalf. `vpa` calls this.

        Parameters
        ----------
        harvest : Harvest
            The table.

        Returns
        -------
        list of str
        """
        if np.count_nonzero(is_open := self._open(harvest)) == self.years:
            return []
        closed = self._window(harvest)[~is_open]
        return [f"The closed season of {listing(closed)} is left out of the recent mean."]

    def unsettled(self, at_zero: bool) -> str:
        """Say why the rule found no F. `vpa` calls this.

        Parameters
        ----------
        at_zero : bool
            Whether the search ended near F = 0.

        Returns
        -------
        str
        """
        slides = "slides towards F = 0, and the herd towards infinity"
        return (
            f"The recent mean {slides if at_zero else 'does not settle'}: no F in the last year "
            "agrees with the years before. Average more years, try the other kind of plus group, "
            "or give the terminal F as a number."
        )

    def _window(self, harvest: Harvest) -> pd.Index:
        return harvest.years[-self.years - 1 : -1]

    def _open(self, harvest: Harvest) -> NDArray[np.bool_]:
        return np.asarray(harvest.values[:, -self.years - 1 : -1].any(axis=0))

    def _mean_weights(self, harvest: Harvest) -> Array:
        """Equal weights on the open seasons of the window."""
        earlier = harvest.values.shape[1] - 1
        if self.years > earlier:
            shorter = f"`years` of at most {earlier}, or " if earlier else ""
            raise DataError(
                f"The terminal F averages {counted(self.years, 'year')}, but the table has "
                f"{earlier} before its last.",
                f"Use {shorter}a number such as `terminal=0.2`.",
                kind="terminal",
            )
        is_open = self._open(harvest)
        if not (seasons := np.count_nonzero(is_open)):
            raise DataError(
                f"The terminal F averages {listing(self._window(harvest))}, when the season was "
                "closed.",
                "Use more `years`, or a number such as `terminal=0.2`.",
                kind="terminal",
            )
        return is_open / seasons


@dataclass(frozen=True)
class RecentMean(TerminalRule):
    """A rule for `terminal`: F at each age in the last year equals its recent mean.

    It assumes that F has no trend.

    Parameters
    ----------
    years : int, default 3
        How many years before the last to average.

    References
    ----------
    Ueno, M., Matsuishi, T., Solberg, E. J. and Saitoh, T. (2009). Mammal Study 34: 65–76.
    This is their Model A. See also lesson 4.
    """

    years: int = 3

    def __post_init__(self) -> None:
        object.__setattr__(self, "years", whole("years", self.years, at_least=1))

    def __str__(self) -> str:
        return f"mean of the {counted(self.years, 'year')} before"

    def solve(self, harvest: Harvest, solver: Solver) -> Solution:
        return solver(Weights(self._mean_weights(harvest)))


def given_terminal(terminal: Rate, harvest: Harvest) -> Array:
    """A terminal F that the user gave, for each age below the oldest class."""
    ages = harvest.ages[:-1]
    accepts = (
        f"a number, one F for each of the {len(ages)} ages below the oldest class, "
        "or a rule such as RecentMean(3)"
    )
    if isinstance(terminal, pd.Series):
        terminal = pick("terminal", terminal, ages, "age")
    elif isinstance(terminal, Mapping):
        terminal = rate_grid("terminal", terminal, ages, harvest.years[-1:])[:, 0]
    values = floats("terminal", terminal, accepts)
    if values.shape not in ((), (len(ages),)):
        raise argument_error("terminal", f"has {values.size} values, but must be {accepts}.")
    check_rates("terminal", values)
    if not values.all():
        raise argument_error("terminal", "must be above 0, since F = 0 implies an infinite herd.")
    return np.full(len(ages), values)


@dataclass(frozen=True, eq=False)
class EffortTuned(TerminalRule):
    """A rule for `terminal`: F in the last year is in proportion to hunting effort.

    Parameters
    ----------
    effort : Series
        Effort by year, in any unit.
    years : int, default 3
        How many years before the last give the catchability, F per unit of effort.
    smooth : int, default 1
        The length of a running average of effort, ending in each year.

    Notes
    -----
    F(a, Y) = E(Y) · mean of F(a, y)/E(y). It assumes that catchability has no trend.

    References
    ----------
    Ferguson, S. H. (1993). Alces 29: 99–113. He smoothed over 6 years for cows and 5 for bulls.
    See also lesson 10.
    """

    effort: pd.Series
    years: int = 3
    smooth: int = field(default=1, kw_only=True)

    def __post_init__(self) -> None:
        object.__setattr__(self, "effort", by_year("effort", self.effort))
        for name in ("years", "smooth"):
            object.__setattr__(self, name, whole(name, getattr(self, name), at_least=1))

    def __str__(self) -> str:
        smoothed = f", as a {self.smooth}-year running average" if self.smooth > 1 else ""
        return f"tuned to effort over the {counted(self.years, 'year')} before{smoothed}"

    def notes(self, harvest: Harvest) -> list[str]:
        return [*trend_notes(harvest.total, effort=self.effort), *super().notes(harvest)]

    def solve(self, harvest: Harvest, solver: Solver) -> Solution:
        weights = self._mean_weights(harvest)
        years = [*self._window(harvest)[weights > 0], harvest.years[-1]]
        spans = [range(year - self.smooth + 1, year + 1) for year in years]
        needed = sorted(set().union(*spans))
        require_years(self.effort, needed, f"Tuning needs it from {needed[0]} to {needed[-1]}.")
        effort = np.array([self.effort.loc[span[0] : span[-1]].mean() for span in spans])
        if not effort.all():
            raise argument_error(
                "effort",
                f"is 0 in {listing(np.array(years)[effort == 0])}, yet animals were "
                "harvested. Correct the figure.",
            )
        weights[weights > 0] *= effort[-1] / effort[:-1]
        return solver(Weights(weights))


@dataclass(frozen=True, eq=False)
class IndexTuned(TerminalRule):
    """A rule for `terminal`: F in the last year makes the herd follow an abundance index.

    Parameters
    ----------
    index : Series
        The index by year. Years with no value, or a zero, are left out.
    years : int, default 3
        How many years before the last give the selectivity, the pattern of F over ages.

    Notes
    -----
    The multiple of that pattern minimises Σ(ln I − ln q − ln N)². See lesson 10.
    """

    index: pd.Series
    years: int = 3

    def __post_init__(self) -> None:
        object.__setattr__(self, "index", by_year("index", self.index))
        object.__setattr__(self, "years", whole("years", self.years, at_least=1))

    def __str__(self) -> str:
        return (
            f"tuned to an index, with the age pattern of the {counted(self.years, 'year')} before"
        )

    def notes(self, harvest: Harvest) -> list[str]:
        return [
            *trend_notes(harvest.total, index=self.index),
            *super().notes(harvest),
            *index_years(self.index, harvest.years)[1],
        ]

    def unsettled(self, at_zero: bool) -> str:
        return (
            f"The index fits best with {'no harvest mortality' if at_zero else 'no survivors'} in "
            "the last year, so its trend cannot be squared with these harvests. Check the index "
            "and M, or tune to effort."
        )

    def solve(self, harvest: Harvest, solver: Solver) -> Solution:
        weights, (used, _) = self._mean_weights(harvest), index_years(self.index, harvest.years)
        rows, index = harvest.years.get_indexer(used), self.index[used].to_numpy()

        def objective(level: Array) -> Array:
            totals = solver(Weights(weights, anchor=np.exp(level))).totals[rows]
            return np.nan_to_num((index_gaps(index, totals.T) ** 2).mean(axis=-1), nan=np.inf)

        coarse = np.array([objective(level) for level in _LEVELS])
        best = coarse.argmin(axis=0)
        ends = [_LEVELS[np.clip(best + side, 0, len(_LEVELS) - 1)] for side in (-1, 1)]
        level = _golden_section(objective, *ends)
        if np.isinf(coarse).any():  # beside a level with no solution, the search has hit a wall
            for beside in (level - 1e-3, level + 1e-3):
                level = np.where(np.isinf(objective(beside)), beside, level)
        found = solver(Weights(weights, anchor=np.exp(level)))
        inside = (level > _LEVELS[0] + 0.01) & (level < _LEVELS[-1] - 0.01)
        return Solution(found.numbers, found.f, inside)


def index_gaps(index: Array, totals: Array) -> Array:
    """ln(index/herd) less its mean over the years, which lie along the last axis."""
    logs = np.log(index / totals)
    return logs - logs.mean(axis=-1, keepdims=True)


def _golden_section(objective: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """The minimum between two limits, for all replicates at once."""
    part = (3 - np.sqrt(5)) / 2
    best = low + part * (high - low)
    least = objective(best)
    for _ in range(25):
        trial = low + high - best
        value = objective(trial)
        best, worse = np.where(value < least, [trial, best], [best, trial])
        low, high = np.where(worse < best, [worse, high], [low, worse])
        least = np.minimum(value, least)
    return best
