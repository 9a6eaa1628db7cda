"""Multispecies VPA: each prey's M is M₁ plus what its predators eat."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol, TypeVar

import numpy as np
import pandas as pd

from cohortlab.common.arguments import Array, floats, number
from cohortlab.common.display import Displayed, Summary, as_text
from cohortlab.common.notes import prefixed, without
from cohortlab.common.words import listing
from cohortlab.errors import DataError, FitError
from cohortlab.harvest import Harvest, as_harvest, require_same_years
from cohortlab.methods.cohorts.vpa import vpa
from cohortlab.methods.rates import HIGHEST_RATE, Rate, high_m_notes, rate_grid
from cohortlab.methods.reconstruction import Reconstruction, labelled

_PASSES = 300


@dataclass(frozen=True, eq=False)
class Species:
    """One species of a multispecies VPA.

    Parameters
    ----------
    harvest : Harvest or DataFrame
        Its catch by age and year.
    m : float, mapping, sequence or DataFrame
        M₁, its natural mortality apart from these predators, in any form that `vpa` takes.
    weight, ration : float or sequence of float
        The weight of one animal, and the weight that it eats in a year: a number, or one an age.
    eats : mapping of str to array
        For each prey's name, its suitability, as this species' ages by the prey's ages.
    other_food : float, default 0
        The suitable biomass of everything else that it eats.
    options : mapping, optional
        Further arguments for its `vpa`, which is Gulland's unless they say otherwise.
    """

    harvest: Harvest | pd.DataFrame
    m: Rate
    weight: Any = 1
    ration: Any = 0
    eats: Mapping[str, Any] = field(default_factory=dict)
    other_food: float = 0
    options: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, repr=False, eq=False)
class Multispecies(Displayed):
    """The result of `multispecies_vpa`.

    Attributes
    ----------
    fits : dict of str to Reconstruction
        Each species' VPA.
    predation : dict of str to DataFrame
        Each species' predation mortality M₂, by age and year.
    passes : int
        How many rounds the iteration took.
    """

    fits: dict[str, Reconstruction]
    predation: dict[str, pd.DataFrame]
    passes: int
    notes: tuple[str, ...]

    def _summary(self) -> Summary:
        totals = pd.DataFrame({name: fit.total for name, fit in self.fits.items()}).T
        return Summary("Animals alive at the start of each year", as_text(totals))


def multispecies_vpa(species: Mapping[str, Species]) -> Multispecies:
    """Run each species' VPA, update predation from the results, and repeat until it settles.

    Parameters
    ----------
    species : mapping of str to Species
        Each species under its name. Their tables must have the same years.

    Returns
    -------
    Multispecies

    Notes
    -----
    A prey's M is M₁ + M₂. M₂ sums, over predator ages, mean predator numbers × ration ×
    suitability, divided by that predator's suitable biomass: Σ suitability × mean numbers ×
    weight, plus its other food. See lesson 16.
    """

    def run(name: str, m: Array) -> Reconstruction:
        options: dict[str, Any] = {"method": "gulland", **species[name].options}
        return vpa(species[name].harvest, m, **options)

    fits, predation, passes = settle(species, run)
    tables = {name: labelled(m2, fits[name].harvest) for name, m2 in predation.items()}
    fits = {name: _apart_from_predators(fit, species[name].m) for name, fit in fits.items()}
    notes = tuple(prefixed(f"{name}: ", note) for name, fit in fits.items() for note in fit.notes)
    return Multispecies(fits, tables, passes, notes)


def _apart_from_predators(fit: Reconstruction, m: Rate) -> Reconstruction:
    """The fit, with a warning on a high M only if M₁ itself is high."""
    notes = without("high_m", fit.notes)
    given = rate_grid("m", m, fit.harvest.ages, fit.harvest.years)
    return replace(fit, notes=(*notes, *high_m_notes(given)))


class _Stock(Protocol):
    @property
    def numbers(self) -> pd.DataFrame: ...
    @property
    def f(self) -> pd.DataFrame: ...


Stock = TypeVar("Stock", bound=_Stock)


def settle(
    species: Mapping[str, Species], run: Callable[[str, Array], Stock]
) -> tuple[dict[str, Stock], dict[str, Array], int]:
    """Stocks and M₂ that agree with each other, where `run` gives a stock for a table of M."""
    from scipy.special import exprel

    web = _checked(species)
    predation = {name: np.zeros_like(one.m) for name, one in web.items()}
    for passes in range(1, _PASSES + 1):
        stocks = {}
        for name, one in web.items():
            try:
                stocks[name] = run(name, one.m + predation[name])
            except FitError as error:
                if not predation[name].any():
                    raise error.prefixed(f"{name}: ") from None
                raise _unsettled(f"the VPA of {name} has no answer with so many eaten") from error
        mean = {}
        for name, stock in stocks.items():
            z = stock.f.to_numpy() + web[name].m + predation[name]
            mean[name] = stock.numbers.to_numpy() * exprel(-z)
        before, predation = predation, _predation(web, mean)
        if max(np.abs(predation[name] - before[name]).max() for name in web) < 1e-9:
            return stocks, predation, passes
        for name, one in web.items():  # short steps, so that a first pass cannot overshoot
            predation[name] = np.clip(predation[name], before[name] - 1, before[name] + 1)
            if not (one.m + predation[name]).max() <= HIGHEST_RATE:
                raise _unsettled(f"the predators need more {name} than there can be")
    raise _unsettled(f"M₂ is still changing after {_PASSES} passes")


def _unsettled(why: str) -> FitError:
    return FitError(
        f"The iteration does not settle: {why}. Check that weights, rations and other food share "
        "one unit, or give the predators more other food."
    )


@dataclass(frozen=True)
class _Node:
    m: Array
    weight: Array
    ration: Array
    eats: dict[str, Array]
    other_food: float


def _predation(web: dict[str, _Node], mean: dict[str, Array]) -> dict[str, Array]:
    """M₂ by age and year, from each species' mean numbers."""
    m2 = {name: np.zeros_like(numbers) for name, numbers in mean.items()}
    for name, predator in web.items():
        suitable = predator.other_food + np.zeros_like(mean[name])
        for prey, suits in predator.eats.items():
            suitable += suits @ (mean[prey] * web[prey].weight[:, None])
        consumption = (
            mean[name] * predator.ration[:, None] / np.where(suitable > 0, suitable, np.inf)
        )
        for prey, suits in predator.eats.items():
            m2[prey] += suits.T @ consumption
    return m2


def _checked(species: Mapping[str, Species]) -> dict[str, _Node]:
    if not isinstance(species, Mapping) or {type(one) for one in species.values()} != {Species}:
        raise DataError('`species` must name each one, as in {"cod": Species(...)}.')
    tables = {name: as_harvest(one.harvest) for name, one in species.items()}
    require_same_years(tables, "species")
    web = {}
    for name, one in species.items():
        ages = len(tables[name].ages)
        if unknown := [prey for prey in one.eats if prey not in species]:
            raise DataError(f"{name} eats {listing(unknown)}, which is not among the species.")
        web[name] = _Node(
            rate_grid("m", one.m, tables[name].ages, tables[name].years),
            _amounts(f"{name}'s weight", one.weight, (ages,)),
            _amounts(f"{name}'s ration", one.ration, (ages,)),
            {
                prey: _amounts(
                    f"{name}'s suitability of {prey}", suits, (ages, len(tables[prey].ages))
                )
                for prey, suits in one.eats.items()
            },
            number("other_food", one.other_food, at_least=0),
        )
    return web


def _amounts(name: str, values: Any, shape: tuple[int, ...]) -> Array:
    accepts = f"one number, or {' by '.join(map(str, shape))} of them by age, none negative"
    found = floats(name, values, accepts)
    if found.shape not in ((), shape) or not (np.isfinite(found) & (found >= 0)).all():
        raise DataError(f"`{name}` must be {accepts}.")
    return np.full(shape, found)
