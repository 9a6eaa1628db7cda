"""Simulated herds, whose truth is known, for testing a method and for breaking it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cohortlab import equations as eq
from cohortlab.common.arguments import Array, floats, generator, number, whole
from cohortlab.common.display import Displayed, Summary, as_text
from cohortlab.errors import DataError
from cohortlab.harvest import Harvest
from cohortlab.methods.draws import lognormal_factors
from cohortlab.methods.rates import Rate, describe_rate, rate_grid
from cohortlab.methods.seasons import Season, season_for

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class SimulatedHerd(Displayed):
    """What an agency would record (`harvest`, `effort`, `index`), beside the truth.

    The truth is `numbers`, `f`, `m` and `killed`, each by age and year, and `total`.
    """

    harvest: Harvest
    effort: pd.Series
    index: pd.Series
    numbers: pd.DataFrame
    f: pd.DataFrame
    m: pd.DataFrame
    killed: pd.DataFrame
    description: dict[str, str]
    notes: tuple[str, ...] = ("This herd is simulated.",)

    @property
    def total(self) -> pd.Series:
        """The true size of the herd at the start of each year."""
        return self.numbers.sum().rename("total")

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the true herd and its recorded harvest by year."""
        from cohortlab import plots

        ax = plots.herd(ax, None, harvest=self.harvest.total, truth=self.total)
        ax.set_title("A simulated herd", loc="left")
        return ax

    def _summary(self) -> Summary:
        table = pd.DataFrame({"truly alive": self.total, "harvest": self.harvest.total}).T
        return Summary("A simulated herd", as_text(table), self.description)


def simulate(
    *,
    years: int = 20,
    first_year: int = 2001,
    oldest_age: int = 9,
    plus: bool = True,
    recruits: ArrayLike = 400,
    recruit_cv: float = 0.15,
    m: Rate = 0.1,
    f: Rate = 0.25,
    effort: ArrayLike = 1,
    method: str = "pope",
    timing: float = 0.5,
    immigration: float = 0,
    unreported: float = 0,
    ageing_error: float = 0,
    aged: int | None = None,
    index_cv: float = 0.1,
    noise: bool = True,
    seed: int | None = None,
) -> SimulatedHerd:
    """Simulate a hunted herd of whole animals, aged 0 to `oldest_age`, with binomial deaths.

    It starts in balance with its first year's rates. With `plus` the oldest class keeps its
    survivors; without, they leave. With `noise=False` every count is its expected value.

    recruits, effort: a number, or one a year. Recruits vary about theirs by `recruit_cv`.
    m, f: in any form that `vpa` takes for M. The true F is `f` times the year's effort. Give a
        table to make M drift, or vulnerability or the hunters' efficiency change.
    immigration: arrivals at each age above 0, as a share of the animals already there.
    unreported: the share of kills that never reach the records.
    ageing_error: the share of animals put one age class off, half of them each way.
    aged: how many are aged each year, by default all. The sample is raised to the total.
    index_cv: the error of the index, which counts one animal in a hundred.

    >>> herd = simulate(years=5, seed=1)
    >>> bool((herd.killed <= herd.numbers).all(axis=None))
    True
    """
    ages = pd.Index(range(whole("oldest_age", oldest_age, at_least=1) + 1), name="age")
    first_year = whole("first_year", first_year, at_least=0)
    span = pd.Index(range(first_year, first_year + whole("years", years, at_least=1)), name="year")
    season, chance = season_for(method, timing), _Chance(generator(seed) if noise else None)
    efforts = _yearly("effort", effort, len(span))
    m_grid, f_grid = rate_grid("m", m, ages, span), rate_grid("f", f, ages, span) * efforts
    cohorts = _yearly("recruits", recruits, len(span))
    cohorts = np.concatenate([np.full(len(ages) - 1, cohorts[0]), cohorts])
    cohorts = cohorts * chance.factors(number("recruit_cv", recruit_cv, at_least=0), len(cohorts))
    arrivals = number("immigration", immigration, at_least=0, at_most=1)
    numbers, killed = _live(cohorts, f_grid, m_grid, season, plus, arrivals, chance)
    recorded, sample = _record(
        killed,
        number("unreported", unreported, at_least=0, below=1),
        number("ageing_error", ageing_error, at_least=0, at_most=1),
        None if aged is None else whole("aged", aged, at_least=1),
        chance,
    )
    index_errors = chance.factors(number("index_cv", index_cv, at_least=0), len(span))
    truth = {"numbers": numbers, "f": f_grid, "m": m_grid, "killed": killed}
    return SimulatedHerd(
        Harvest(
            pd.DataFrame(recorded, ages, span),
            plus_age=ages[-1] if plus else None,
            aged=pd.Series(sample, span),
            source="simulated",
        ),
        pd.Series(efforts, span, name="effort"),
        pd.Series(numbers.sum(axis=0) / 100 * index_errors, span, name="index"),
        description={"Season": str(season), "M": describe_rate(m), "F": describe_rate(f_grid)},
        **{name: pd.DataFrame(grid, ages, span) for name, grid in truth.items()},
    )


@dataclass(frozen=True)
class _Chance:
    """Random draws, or their expected values where there is no generator."""

    rng: np.random.Generator | None

    def factors(self, cv: float, size: int) -> Array:
        """Lognormal multipliers with a mean of 1."""
        return np.ones(size) if self.rng is None else lognormal_factors(self.rng, cv, size)

    def whole(self, animals: Array) -> Array:
        return animals if self.rng is None else np.round(animals)

    def some(self, animals: Array, share: Array | float) -> Array:
        if self.rng is None:
            return animals * share
        return np.asarray(self.rng.binomial(animals.astype(int), np.clip(share, 0, 1)), float)

    def sample(self, animals: Array, size: float) -> Array:
        if self.rng is None:
            return animals * size / animals.sum()
        return self.rng.multivariate_hypergeometric(animals.astype(int), int(size)).astype(float)


def _yearly(name: str, value: ArrayLike, years: int) -> Array:
    accepts = f"a number of at least 0, or one for each of the {years} years"
    values = floats(name, value, accepts)
    if values.shape not in ((), (years,)) or not (np.isfinite(values) & (values >= 0)).all():
        raise DataError(f"`{name}` must be {accepts}.")
    return np.full(years, values)


def _live(
    cohorts: Array,
    f: Array,
    m: Array,
    season: Season,
    plus: bool,
    immigration: float,
    chance: _Chance,
) -> tuple[Array, Array]:
    """Numbers and kills by age and year. `cohorts` are sizes at birth, from the oldest on."""
    ages, years = f.shape
    survival, taken = eq.survive(1, f, m), season.harvest(1, f, m)
    kept = survival[:, 0] * (1 + immigration)
    alive = cohorts[ages - 1 :: -1] * np.concatenate([[1], np.cumprod(kept[:-1])])
    if plus:
        if kept[-1] >= 1:
            raise DataError(
                "The plus group gains as many as it loses in the first year, so it has no balance "
                "to start from. Raise `m` or `f`, or lower `immigration`."
            )
        alive[-1] /= 1 - kept[-1]
    numbers, killed = np.empty_like(f), np.empty_like(f)
    for year in range(years):
        alive[0] = cohorts[ages - 1 + year]
        numbers[:, year] = alive = chance.whole(alive)
        killed[:, year] = chance.some(alive, taken[:, year])
        spared = np.maximum(1 - taken[:, year], 1e-300)
        survivors = chance.some(alive - killed[:, year], survival[:, year] / spared)
        survivors = survivors + chance.some(survivors, immigration)
        alive = np.roll(survivors, 1)
        alive[-1] += survivors[-1] if plus else 0
    return numbers, killed


def _record(
    killed: Array, unreported: float, ageing_error: float, aged: int | None, chance: _Chance
) -> tuple[Array, Array]:
    """The table that reaches the agency, and how many animals were aged each year."""
    table = chance.some(killed, 1 - unreported)
    misread = chance.some(table, ageing_error)
    older = chance.some(misread, 0.5)
    younger = misread - older
    older[-1] = younger[0] = 0  # there is no class beyond the ends to put them in
    table = table - older - younger + np.roll(older, 1, axis=0) + np.roll(younger, -1, axis=0)
    totals = table.sum(axis=0)
    sample = totals if aged is None else np.minimum(totals, aged)
    for year in np.flatnonzero(sample < totals):
        table[:, year] = chance.sample(table[:, year], sample[year]) * totals[year] / sample[year]
    return table, sample
