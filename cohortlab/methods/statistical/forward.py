"""The forward model: a population projected from its first year, by sex, age and year.

    F(a, y) = s(a)·f(y)                       selectivity times each year's hunting mortality
    N(a + 1, y + 1) = N(a, y)·e^−(F + M)      and a plus group keeps its own survivors

A model of one table has one sex. With two, each harvest class, such as antlered or antlerless,
has its own f(y).

A derivative by every parameter would make the work grow with the cube of the years. So a long
series is run in blocks of years. A block inherits its first numbers from the one before, and has
derivatives by its own parameters alone.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cohortlab import equations as eq
from cohortlab.common.arguments import Array
from cohortlab.errors import DataError
from cohortlab.harvest import MAX_AGES
from cohortlab.methods.statistical.autodiff import Dual, Quantity, value_of
from cohortlab.methods.statistical.selectivity import Selectivity

Places = NDArray[np.intp]
LONGEST_BLOCK = 24  # years
_MOST_CELLS = 6000  # keeps the derivatives under about 300 MB


class YearBlock:
    """The population over some `years`, of which the first `repeated` belong to the block before.

    `numbers`, `f`, `m` and their sum `z` are by sex, age and year. `block[name]` is one kind of
    parameter.
    """

    def __init__(self, model: ForwardModel, x: Quantity, years: slice, repeated: int) -> None:
        self.model, self.x, self.years, self.repeated = model, x, years, repeated
        self.log_selectivity = model.selectivity.log_by_period(self["selectivity"])
        log_s = self.log_selectivity[:, :, model.selectivity.period[years]]
        cells = model.harvest_class
        self.f = np.exp(log_s + self["f"][cells]) * model.is_open[cells, years]
        log_factor = sum(sd * self[name] for name, sd in model.m_factors.items())
        self.m: Quantity = model.m[..., years] * np.exp(log_factor)
        self.z = self.f + self.m
        self.numbers = self._project()

    def _project(self) -> Quantity:
        """N = N₀·e^−ΣZ along each cohort, from its recruitment or from the first year."""
        ages, years = value_of(self.z).shape[1:]
        age = np.arange(ages)[:, None]
        cohort = np.arange(years) - age + ages - 1  # of each cell, counted from the oldest cohort
        year = np.arange(ages + years - 1) + age - ages + 1  # in which each cohort has each age
        z_by_cohort = self.z[:, age, year.clip(0, years - 1)] * (year >= 0)
        earlier_z = np.cumsum(z_by_cohort, axis=1)[:, age, cohort] - self.z
        log_start = np.concatenate([self["first"][:, ::-1], self["recruits"]], axis=1)
        numbers = np.exp(log_start[:, cohort] - earlier_z)
        if not self.model.plus:
            return numbers
        # The last row has only the entrants so far. A plus group also keeps their survivors.
        entrants, z = numbers[:, -1:], self.z[:, -1:]
        survival = np.exp(z - np.cumsum(z, axis=2))  # from the first year to each later one
        plus_group = survival * np.cumsum(entrants / survival, axis=2)
        return np.concatenate([numbers[:, :-1], plus_group], axis=1)

    def __getitem__(self, name: str) -> Quantity:
        places = self.model.places[name]
        if name in self.model.yearly_sizes:
            places = places[:, : self.years.stop - self.years.start]
        return self.x[places]

    def own(self, data: Array) -> Array:
        """The part of some data, by year along the last axis, that is this block's to fit."""
        part = data[..., self.years].copy()
        part[..., : self.repeated] = np.nan
        return part

    def handed_to(self, later: YearBlock) -> Quantity:
        """The parameters that the next block inherits, which are its first."""
        year, model = later.years.start - self.years.start, self.model
        first = [np.log(self.numbers[sex, 1:, year]) for sex in range(len(model.m))]
        shared, yearly = self.x[: model.shared_size], self.x[model.size_before(year) :]
        return np.concatenate([shared, *first, yearly])


@dataclass(frozen=True)
class ForwardModel:
    """What is known of a population before any fit, and which parameters describe the rest.

    The parameters come in this order: ln s; the `shared` ones; ln N in the first year, above the
    youngest age; and then for each year ln recruits, ln f and the `yearly` ones.
    """

    m: Array  # by sex, age and year
    plus: bool
    selectivity: Selectivity
    harvest_class: Places  # by sex and age. Class c holds the oldest animals of sex c
    is_open: Array  # by class and year: 0 in a closed season, and otherwise 1
    shared: tuple[str, ...] = ()
    yearly: dict[str, int] = field(default_factory=dict)  # how many of each kind a year has
    m_factors: dict[str, Array] = field(default_factory=dict)  # ln M gains each × its parameter
    overlap: int = 1  # how many years a residual looks back

    @cached_property
    def yearly_sizes(self) -> dict[str, int]:
        """How many parameters of each kind a year has."""
        return {"recruits": len(self.m), "f": len(self.is_open)} | self.yearly

    @property
    def shared_size(self) -> int:
        """How many parameters all the years share."""
        return self.selectivity.size + len(self.shared)

    def size_before(self, year: int) -> int:
        """How many parameters come before those of a year, counted from 0."""
        sexes, ages, _ = self.m.shape
        return self.shared_size + sexes * (ages - 1) + year * sum(self.yearly_sizes.values())

    @cached_property
    def places(self) -> dict[str, Places]:
        """Where each kind of parameter lies. A block is laid out as the whole series is."""
        sexes, _, years = self.m.shape
        places: dict[str, Places] = {"selectivity": np.arange(self.selectivity.size)}
        for place, name in enumerate(self.shared, self.selectivity.size):
            places[name] = np.array(place)
        places["first"] = np.arange(self.shared_size, self.size_before(0)).reshape(sexes, -1)
        rows = np.arange(self.size_before(0), self.size_before(years)).reshape(years, -1).T
        for name, size in self.yearly_sizes.items():
            places[name], rows = rows[:size], rows[size:]
        return places

    def run(self, x: Array, derivatives: bool = True) -> Iterator[YearBlock]:
        """The population, one block of years after another."""
        years = self.m.shape[-1]
        count, first, block = -(-years // LONGEST_BLOCK), x[self.places["first"]], None
        for k in range(count):
            new, stop = k * years // count, (k + 1) * years // count
            start = max(new - self.overlap, 0)
            if block is not None:
                first = np.log(value_of(block.numbers)[:, 1:, start - block.years.start])
            yearly = x[self.size_before(start) : self.size_before(stop)]
            own = np.concatenate([x[: self.shared_size], first.ravel(), yearly])
            parameters = Dual(own, np.eye(len(own))) if derivatives else own
            block = YearBlock(self, parameters, slice(start, stop), new - start)
            yield block

    def start(self, harvest: Array, terminal_f: list[float]) -> Array:
        """Parameters from a rough VPA, in which the cohorts of each sex end at its `terminal_f`."""
        rough = map(self._rough_vpa, harvest, self.m, terminal_f)
        log_n, log_f = np.log(list(rough)).swapaxes(0, 1)
        x, at = np.zeros(self.size_before(self.m.shape[-1])), self.places
        x[at["first"]], x[at["recruits"]] = log_n[:, 1:, 0], log_n[:, 0]
        oldest = log_f[:, -2:].mean(axis=(1, 2))[self.harvest_class]
        x[at["selectivity"]] = self.selectivity.parameters(log_f.mean(axis=2) - oldest)
        log_s = self.selectivity.log_by_period(x[at["selectivity"]])[..., self.selectivity.period]
        usable = log_s[..., 0] > -10  # an age that is not hunted says nothing about f
        for c, places in enumerate(at["f"]):
            x[places] = (log_f - log_s)[usable & (self.harvest_class == c)].mean(axis=0)
        return x

    def _rough_vpa(self, harvest: Array, m: Array, f: float) -> tuple[Array, Array]:
        """N and F by age and year. Gaps and zeros are filled with the age's mean harvest."""
        seen = harvest > 0
        usual = np.where(seen, harvest, 0).sum(axis=1) / np.maximum(seen.sum(axis=1), 1)
        harvest = np.where(seen, harvest, np.where(usual > 0, usual, 0.5)[:, None])
        numbers, rates = eq.pope_start(harvest, f, m), np.full(m.shape, f)
        later = eq.stable_entrants(numbers[-1], f, m[-1]) if self.plus else numbers[-1]
        for age in range(len(m) - 2, -1, -1):
            numbers[age, :-1] = eq.pope_step_back(later[1:], harvest[age, :-1], m[age, :-1])
            rates[age, :-1] = eq.pope_f(later[1:], harvest[age, :-1], m[age, :-1])
            later = numbers[age]
        return numbers, rates


def total(by_cell: Quantity, cells: Array | None = None) -> Quantity:
    """The sum by year over the `cells` that are 1, by sex and age, or over all of them.

    A stack of such masks gives a stack of sums.
    """
    weights = np.ones(value_of(by_cell).shape[:2]) if cells is None else cells
    return np.tensordot(weights, by_cell, axes=2)


def where_known(residuals: Quantity, data: Array) -> Quantity:
    """The residuals in one row, without those whose `data` are missing."""
    return residuals[~np.isnan(data)]


def require_few_cells(method: str, shape: tuple[int, ...], most_ages: int = MAX_AGES) -> None:
    """Refuse a table too large to fit. The last axis of its `shape` is the years."""
    ages = math.prod(shape[:-1])
    if ages > most_ages or ages * shape[-1] > _MOST_CELLS:
        raise DataError(
            f"{method} takes at most {most_ages} age classes and {_MOST_CELLS:,} cells, and these "
            f"data have {ages} and {ages * shape[-1]:,}.",
            "Pool the older ages, or keep only the recent years.",
        )
