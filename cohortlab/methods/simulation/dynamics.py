"""The operating model: how a herd passes from the start of one year to the start of the next.

Arrays have ages on their first axis. Any axes after that are carried along, so the same step runs
one herd, both sexes of a herd, or many herds at once.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cohortlab import equations as eq
from cohortlab.common.arguments import Array
from cohortlab.methods.seasons import Season
from cohortlab.methods.uncertainty import lognormal_factors


@dataclass(frozen=True)
class Chance:
    """Random draws, or their expected values where there is no generator."""

    rng: np.random.Generator | None

    def factors(self, cv: float, size: int) -> Array:
        """Lognormal multipliers with a mean of 1."""
        return np.ones(size) if self.rng is None else lognormal_factors(self.rng, cv, size)

    def whole(self, animals: Array) -> Array:
        """Whole animals, which random draws need."""
        return animals if self.rng is None else np.round(animals)

    def binomial(self, animals: Array, share: Array | float) -> Array:
        """How many of the animals meet a fate that has this probability."""
        if self.rng is None:
            return animals * share
        return np.asarray(self.rng.binomial(animals.astype(int), np.clip(share, 0, 1)), float)

    def sample(self, animals: Array, size: float) -> Array:
        """`size` of the animals, drawn without replacement, or all of them if there are fewer."""
        if size >= animals.sum():
            return animals
        if self.rng is None:
            return animals * size / animals.sum()
        drawn = self.rng.multivariate_hypergeometric(animals.astype(int).ravel(), int(size))
        return drawn.reshape(animals.shape).astype(float)


EXPECTED = Chance(None)


class Outcome(NamedTuple):
    """What became of the animals alive at the start of a year, or of each of several years."""

    numbers: Array
    killed: Array
    survivors: Array
    older: Array  # the herd of the year after, without its young


@dataclass(frozen=True)
class Dynamics:
    """How a herd's animals die, grow older and are joined by immigrants."""

    season: Season
    plus: bool
    immigration: float = 0

    def equilibrium(self, cohorts: Array, f: Array, m: Array) -> Array:
        """The herd that constant rates leave of these `cohorts` at birth, the youngest first."""
        kept = eq.survive(1, f, m) * (1 + self.immigration)
        alive = cohorts * np.concatenate([np.ones_like(kept[:1]), np.cumprod(kept[:-1], axis=0)])
        if self.plus:
            alive[-1] /= 1 - kept[-1]
        return alive

    def probabilities(self, f: Array, m: Array) -> tuple[Array, Array]:
        """An animal's probability of being harvested in a year, and of surviving it."""
        return self.season.harvest(1, f, m), eq.survive(1, f, m)

    def step(
        self,
        alive: Array,
        harvested: Array,
        survived: Array,
        chance: Chance = EXPECTED,
        killed: Array | None = None,
    ) -> Outcome:
        """One year: the hunt, natural deaths, any immigrants, and a birthday for the survivors.

        `harvested` and `survived` are probabilities. `killed` replaces the random harvest where
        hunters fill a quota exactly.
        """
        if killed is None:
            killed = chance.binomial(alive, harvested)
        survivors = chance.binomial(alive - killed, survived / np.maximum(1 - harvested, 1e-300))
        present = survivors + chance.binomial(survivors, self.immigration)
        older = np.zeros_like(present)
        older[1:] = present[:-1]
        if self.plus:
            older[-1] += present[-1]
        return Outcome(alive, killed, survivors, older)

    def run(
        self,
        alive: Array,
        young: Callable[[int, Array], Array | float],
        f: Array,
        m: Array,
        chance: Chance,
    ) -> Outcome:
        """Take a first herd through the years on the second axis of `f` and `m`.

        `young` gives each later year's recruits, from its position and its older animals.
        """
        numbers, killed, survivors = np.empty((3, *f.shape))
        for year in range(f.shape[1]):
            if year:
                alive[0] = young(year, alive)
            fates = self.probabilities(f[:, year], m[:, year])
            outcome = self.step(chance.whole(alive), *fates, chance)
            numbers[:, year], killed[:, year], survivors[:, year], alive = outcome
        return Outcome(numbers, killed, survivors, alive)


def births_of(older: Array, rate: float, male_share: float | None, chance: Chance) -> Array:
    """The young born at `rate` to the `older` animals, or with two sexes to the older females."""
    if male_share is None:
        return np.asarray(rate * older.sum())
    young = chance.whole(np.asarray(rate * older[:, 0].sum()))
    males = chance.binomial(young, male_share)
    return np.array([young - males, males])
