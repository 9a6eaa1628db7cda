"""A herd projected by age under a quota, from many draws of its last year (lessons 18 and 19).

Each season takes the harvest, spread over the ages by their recent harvest rates. Natural deaths
follow, the survivors grow a year older, and the young are added.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cohortlab import equations as eq
from cohortlab.common.arguments import Array, argument_error, generator, option
from cohortlab.common.notes import gathered
from cohortlab.common.words import listing
from cohortlab.errors import DataError
from cohortlab.methods.cohorts.downing import downing
from cohortlab.methods.management.projection import (
    RECRUITMENT,
    Projection,
    Quota,
    QuotaBasis,
    seasons_of,
    too_far_ahead,
)
from cohortlab.methods.reconstruction import Reconstruction
from cohortlab.methods.seasons import Pulse
from cohortlab.methods.simulation.dynamics import Dynamics
from cohortlab.methods.uncertainty import lognormal_factors

_PATHS = 2000  # with fewer draws than this, each is given several futures
_RATE_YEARS, BIRTH_YEARS = 5, 10
_TINY = 1e-300
Cells = NDArray[np.bool_]  # over the ages of one group after another


@dataclass(frozen=True, eq=False)
class TerminalDraws:
    """Equally likely draws of a fit's last year.

    Attributes
    ----------
    numbers : array
        The animals alive at the start of that year, as ages by draws.
    m : array
        That year's M, as ages by draws, or by one that all share.
    reporting : float or array
        The share of kills that a quota counts: one value, or one for each draw.
    kill : float, optional
        That year's counted kill. By default the table's, or else what the fit's F implies.
    births : float
        The true young for each older animal, as a multiple of the fit's.
    """

    fit: Reconstruction
    numbers: Array
    m: Array
    reporting: Array | float = 1.0
    kill: float | None = None
    births: float = 1

    @cached_property
    def history(self) -> Array:
        """The fit's numbers in its last ten years, as ages by years."""
        numbers = self.fit.numbers.to_numpy()[:, -BIRTH_YEARS:]
        if numbers.shape[1] < 3:
            raise DataError(
                "A projection takes its births from the table, which needs at least 3 years."
            )
        return numbers

    @property
    def dynamics(self) -> Dynamics:
        """The operating model with the fit's season and plus group."""
        return Dynamics(Pulse(self.timing), keeps_its_oldest(self.fit))

    @property
    def timing(self) -> float:
        """How far through the year the hunt comes."""
        return float(self.fit.assumptions.get("timing", 0.5))


@dataclass(frozen=True, eq=False)
class HarvestClass:
    """Some cells that share a quota, and their reported harvest in each year so far."""

    cells: Cells
    past: pd.Series


class Projectable(ABC):
    """A result with ages and their uncertainty, which can be projected and given to `advise`."""

    @abstractmethod
    def _herd(self) -> ProjectedHerd: ...

    def project(
        self,
        quota: Quota | Mapping[str, Quota],
        years: int | None = None,
        *,
        recruitment: str = "per_adult",
        seed: int | None = None,
    ) -> Projection:
        """Project the herd under a quota (lessons 18 and 19).

        Parameters
        ----------
        quota : float, sequence of float or dict
            The reported harvest of every season, or of each in turn. A two-sex fit takes it by
            harvest class, such as ``{"antlerless": 500}``, and a bare quota is for the class with
            the females. A class with no quota keeps its mean harvest rates of the last five years.
        years : int, optional
            The number of seasons. By default 5, or as many as there are quotas.
        recruitment : {"per_adult", "steady"}
            Whether the young depend on the number of older animals, or with two sexes on the
            number of females. Use "steady" for a table of males.
        seed : int, optional
            Fixes the random numbers.

        Returns
        -------
        Projection
        """
        return _prepared(self).project(quota, years, recruitment, seed)


@lru_cache(maxsize=2)  # a herd takes about 1 MB, which is too much to keep for each of many units
def _prepared(result: Projectable) -> ProjectedHerd:
    return result._herd()


class ProjectedHerd:
    """Draws of one or more groups, stacked into one array of ages by paths.

    Without harvest `classes`, the `groups` share one quota and breed as one herd. With them, the
    first group is the females, who bear the young, and the first class is the one that holds them.
    What no quota changes is worked out here once, since the search for a quota tries many.
    """

    def __init__(
        self,
        groups: Mapping[str, TerminalDraws],
        warnings: Iterable[str] = (),
        classes: Mapping[str, HarvestClass] | None = None,
    ) -> None:
        self.groups, self.warnings, self.two_sexes = [*groups.values()], warnings, bool(classes)
        most = max(group.numbers.shape[1] for group in self.groups)
        count = most * -(-_PATHS // most)

        def stacked(by_group: Iterable[Array]) -> Array:
            return np.vstack([np.tile(x, -(-count // x.shape[1]))[:, :count] for x in by_group])

        group_of = np.concatenate([np.full(len(g.numbers), k) for k, g in enumerate(self.groups)])
        self.cells = group_of == np.arange(len(groups))[:, None]
        self.is_young = np.diff(group_of, prepend=-1) > 0
        self.by_class = 1.0 * np.vstack([self.cells & ~self.is_young, self.is_young])
        self.is_parent = self.by_class[0] if classes else 1.0 * ~self.is_young
        self.history = np.vstack([group.history for group in self.groups])
        self.alive = stacked(g.numbers for g in self.groups)
        self.to_hunt = stacked(np.exp(-g.m * g.timing) for g in self.groups)
        self.from_hunt = stacked(np.exp(-g.m * (1 - g.timing)) for g in self.groups)
        self.reporting = stacked(g.reporting + 0 * g.m[:, :1] for g in self.groups)

        shares = np.vstack([np.nan_to_num(eq.rate_to_share(g.fit.f), nan=1) for g in self.groups])
        past = [group.fit.harvest.total for group in self.groups]
        self.first_year = int(past[0].index[-1]) + 1
        if classes:
            self.rates = {name: _recent_rates(shares, x.cells) for name, x in classes.items()}
            last_kills = [(x.cells, x.past.iloc[-1]) for x in classes.values()]
            name = next(iter(classes))
            self.basis = QuotaBasis(name, classes[name].past)
        else:
            self.rates = {"": np.sum([_recent_rates(shares, rows) for rows in self.cells], axis=0)}
            last_kills = [
                (rows, total.iloc[-1] if group.kill is None else group.kill)
                for rows, total, group in zip(self.cells, past, self.groups, strict=True)
            ]
            animals = f"{listing(groups)} together" if len(groups) > 1 else QuotaBasis.animals
            self.basis = QuotaBasis(animals, sum(past), self._taken_home())

        # Where the last year's kill is unknown, the fit's F gives it.
        implied = shares[:, -1:] * self.alive * self.to_hunt * self.reporting
        every_rate = np.sum(list(self.rates.values()), axis=0)
        self.gone: NDArray[np.bool_] = np.zeros(count, bool)
        self.last_kills = []
        for cells, kill in last_kills:
            quota = kill if np.isfinite(kill) else implied[cells].sum(axis=0)
            self.last_kills.append(
                self._hunt(self.alive, every_rate * cells[:, None], quota, self.gone)
            )

    def project(
        self,
        quota: Quota | Mapping[str, Quota],
        years: int | None,
        recruitment: str,
        seed: int | None,
    ) -> Projection:
        """The herd before each season after the table, and after the last quota.

        The same `seed` gives every quota the same good and bad years.
        """
        quotas, short = _quotas(quota, list(self.rates), years, self.first_year)
        total_quota = np.sum(list(quotas.values()), axis=0)
        per_adult = option("recruitment", recruitment, RECRUITMENT) == "per_adult"
        usual, cv, known = self._births(per_adult)
        rng, count = generator(seed), self.alive.shape[1]
        births = usual * lognormal_factors(rng, cv / np.sqrt(known), count)
        births *= 1 if per_adult else self.alive.sum(axis=0) / self.history[:, -1].sum()

        alive, kills, gone = self.alive, self.last_kills, self.gone.copy()
        states, later_kills = [], []
        for season in range(len(total_quota) + 1):
            alive = self._step(alive, kills, births * lognormal_factors(rng, cv, count), per_adult)
            alive[:, gone] = 0
            states.append(alive)
            if season < len(total_quota):
                kills = [
                    self._hunt(alive, rates, quotas[name][season] if name in quotas else None, gone)
                    for name, rates in self.rates.items()
                ]
                later_kills.append(kills)

        span = pd.RangeIndex(self.first_year, self.first_year + len(states), name="year")
        by_class = by_harvest = None
        if self.two_sexes:
            medians = np.median(self.by_class @ np.array(states), axis=2)
            by_class = pd.DataFrame(medians, span, ["females", "males", "young"])
            harvests = (np.array(later_kills) * self.reporting).sum(axis=2)
            by_harvest = pd.DataFrame(np.median(harvests, axis=2), span[:-1], list(self.rates))
        parent = "female" if self.two_sexes else "older animal"
        young = f"{usual:.2f} for each {parent}" if per_adult else f"{usual:,.0f} a year"
        note = (
            f"The quota is taken in full, from the ages as in the last {_RATE_YEARS} seasons. "
            f"Births follow the last {known} years, and M stays as it was."
        )
        far = too_far_ahead(len(total_quota))
        return Projection(
            pd.DataFrame(np.sum(states, axis=1), span),
            pd.Series(total_quota, span[:-1], name="quota"),
            {"Young": young, "Their yearly cv": f"{cv:.2f}"},
            gathered(self.warnings, short, self.basis.wounding_warning(), far, [note]),
            classes=by_class,
            harvests=by_harvest,
            _basis=self.basis,
        )

    def _taken_home(self) -> float:
        """The share of a shared quota that is not wounding loss."""
        kills = self.cells @ (self.rates[""][:, 0] * self.history[:, -1])
        found = [1 / (1 + group.fit.harvest.wounding) for group in self.groups]
        return float(np.average(found, weights=kills + _TINY)) if min(found) < 1 else 1

    def _births(self, per_adult: bool) -> tuple[float, float, int]:
        """The mean young a year or a parent, their cv, and the years that this rests on."""
        young = np.sum([g.history[0] * (g.births if per_adult else 1) for g in self.groups], axis=0)
        if per_adult:
            parents = self.is_parent @ self.history
            young = young[parents > 0] / parents[parents > 0]
        if len(young) < 2 or not young.any():
            raise DataError(
                "The fit has too few young or older animals in its last years to tell the births "
                "from.",
                "Leave out any age that is not hunted, with `select`.",
            )
        return float(young.mean()), float(young.std(ddof=1) / young.mean()), len(young)

    def _hunt(
        self, alive: Array, rates: Array, quota: Array | float | None, gone: NDArray[np.bool_]
    ) -> Array:
        """The animals killed to fill a quota, or with None at the `rates` themselves.

        What one age cannot supply comes from the other hunted ages. A path that cannot supply its
        quota is marked in `gone`, unless only the males run out.
        """
        present = alive * self.to_hunt * (rates > 0)
        exposed = rates * present
        if quota is None:
            return exposed
        counted = (exposed * self.reporting).sum(axis=0)
        killed = exposed * (quota / (counted + _TINY))
        spare = present.sum(axis=0) - np.where(counted > 0, killed.sum(axis=0), quota)
        left = np.maximum(present - killed, 0)
        if not self.two_sexes or rates[self.cells[0]].any():
            gone |= spare < 0
        return np.asarray(present - left * (np.maximum(spare, 0) / (left.sum(axis=0) + _TINY)))

    def _step(self, alive: Array, kills: list[Array], births: Array, per_adult: bool) -> Array:
        """The herd a year later, with its young."""
        harvested = sum(kills) / (alive + _TINY)
        survived = np.maximum(self.to_hunt - harvested, 0) * self.from_hunt
        older = np.vstack(
            [
                group.dynamics.step(alive[rows], harvested[rows], survived[rows]).older
                for group, rows in zip(self.groups, self.cells, strict=True)
            ]
        )
        shares = self.history[self.is_young].sum(axis=1)
        young = births * (self.is_parent @ older) if per_adult else births
        older[self.is_young] = np.outer(shares / max(shares.sum(), _TINY), young)
        return older


def _recent_rates(shares: Array, cells: Cells) -> Array:
    """The mean share shot of these cells in their last five open seasons, as a column."""
    recent, shares = np.zeros((len(cells), 1)), shares[cells]
    recent[cells, 0] = shares[:, shares.any(axis=0)][:, -_RATE_YEARS:].mean(axis=1)
    return recent


def _quotas(
    quota: Quota | Mapping[str, Quota], names: Sequence[str], years: int | None, first: int
) -> tuple[dict[str, Array], list[str]]:
    """The quotas by season of each class that has any, and any warning."""
    given: Any = quota if isinstance(quota, Mapping) and len(names) > 1 else {names[0]: quota}
    if not given or not set(given) <= set(names):
        keys = listing(given) or "none"
        raise argument_error("quota", f"may have the keys {listing(names)}, not {keys}.")
    quotas, warnings = {}, list[str]()
    for name in sorted(given, key=lambda name: np.ndim(given[name]) == 0):  # lists come first
        quotas[name], short = seasons_of(given[name], years, first)
        years, warnings = len(quotas[name]), warnings + short
    if len({len(x) for x in quotas.values()}) > 1:
        raise argument_error("quota", "must list the same number of seasons for each class.")
    return quotas, warnings


def keeps_its_oldest(fit: Reconstruction) -> bool:
    """Downing's method takes the oldest class as a plus group, marked or not."""
    return fit.harvest.plus_age is not None or fit.estimator is downing
