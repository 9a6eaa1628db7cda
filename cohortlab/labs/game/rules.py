"""The rules of lesson 18's game: ten seasons of setting the quota for a hidden herd.

A `Game` never changes: playing a season gives a new one. It tells only what the records tell.
`verdict.py` opens the truth once it is over.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

from cohortlab import Integrated
from cohortlab.common.arguments import whole
from cohortlab.errors import CohortLabError, DataError
from cohortlab.labs.game.hidden_herd import COUNT_CV, FIRST_SEASON, Files, HiddenHerd
from cohortlab.methods.management.advise import advise
from cohortlab.methods.management.projection import Projection

SEASONS, TO_WIN = 10, 8
FLOOR, CEILING = 1000, 1600
BUDGET, COUNT_COST, COLLAR_COST = 100, 15, 10
LOOK_AHEAD = 3
ASSUMED = {"m": 0.1, "m_cv": 0.5, "reporting": 0.85, "reporting_cv": 0.15}


@dataclass(frozen=True)
class Move:
    """One season's decisions."""

    quota: int
    count: bool = False
    collars: bool = False

    @property
    def cost(self) -> int:
        return COUNT_COST * self.count + COLLAR_COST * self.collars


@dataclass(frozen=True, eq=False)
class Belief:
    """What the model makes of the records before a season.

    past, now: the herd's "estimate" with its 90% "lower" and "upper" limits, for each year of
        the records, and before the coming season.
    """

    fit: Integrated
    past: pd.DataFrame
    now: pd.Series

    def forecast(self, quota: int, seasons: int = 1) -> pd.DataFrame:
        """The herd now and after each of some seasons of this quota, in the form of `past`."""
        return _ranged(self.fit.project(quota, seasons, seed=0))

    @cached_property
    def steady(self) -> float:
        """The quota that would keep the herd as it is."""
        return advise(self.fit, years=LOOK_AHEAD, seed=0).steady


@dataclass(frozen=True, eq=False)
class Game:
    """A game after the `moves` made so far. `earlier` holds the game as it was before each."""

    seed: int
    model: Callable[..., Integrated] = field(repr=False)
    herd: HiddenHerd = field(repr=False)
    moves: tuple[Move, ...] = ()
    earlier: tuple["Game", ...] = field(default=(), repr=False)

    @classmethod
    def start(cls, seed: int, model: Callable[..., Integrated]) -> "Game":
        """One `seed` always gives the same herd, and the same good and bad years."""
        seed = whole("seed", seed, at_least=0)
        return cls(seed, model, HiddenHerd.drawn(seed))

    @property
    def year(self) -> int:
        """The year of the coming season."""
        return FIRST_SEASON + len(self.moves)

    @property
    def money(self) -> int:
        """What is left of the budget."""
        return BUDGET - sum(move.cost for move in self.moves)

    @cached_property
    def files(self) -> Files:
        """The records so far."""
        return self.herd.files

    @property
    def over(self) -> bool:
        """A game ends early if the herd is wiped out."""
        return len(self.moves) == SEASONS or self.herd.exhausted

    @cached_property
    def belief(self) -> Belief | None:
        """The model's view of the records, or None if no living herd fits them."""
        files, counts = self.files, self.files.counts
        if counts is not None:  # a count below that year's kill is plainly wrong
            counts = counts[counts > files.harvest.total[counts.index]]
        try:
            fit = self.model(
                files.harvest,
                effort=files.effort,
                index=files.index,
                counts=counts if counts is not None and len(counts) else None,
                count_cv=COUNT_CV,
                collars=files.collars,
                **ASSUMED,
            )
            now = _ranged(fit.project(0, 1, seed=0)).iloc[0]
        except CohortLabError:
            return None
        return Belief(fit, _ranged(fit), now) if now["estimate"] > 0 else None

    def play(self, move: Move) -> "Game":
        """The game one season on. A survey's result comes in with that season's ages."""
        if self.over:
            raise DataError("This game is over. Start a new one.")
        whole("quota", move.quota, at_least=0)
        if move.cost > self.money:
            raise DataError(
                f"Those surveys cost {move.cost} credits, and you have {self.money}. Leave one out."
            )
        herd = self.herd.hunted(move.quota, move.count, move.collars)
        return replace(self, herd=herd, moves=(*self.moves, move), earlier=(*self.earlier, self))


def _ranged(herd: Integrated | Projection) -> pd.DataFrame:
    return herd.interval(0.9).assign(estimate=herd.total)
