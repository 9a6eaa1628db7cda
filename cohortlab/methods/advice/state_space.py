"""A herd from its total harvest and an index, by a Bayesian state-space model (Ueno 2008).

    N′ = (N − hunted)·λ − culled,    ln I = ln(α·N) + error

The priors are flat in ln α, in the log of the error's variance, and in the log of the first herd
up to a ceiling. The first two integrate out, leaving a weight of SS^−(n−1)/2 for each path, where
SS is the sum of squares of ln(I/N) about its mean. The paths start from a grid over the first
herd. That grid is refined where the weight lies, since only a sliver of first herds may survive
a heavy harvest. With noise in λ, each grid point also draws its own path.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cohortlab.common.arguments import Array, generator, number, option
from cohortlab.common.notes import gathered
from cohortlab.errors import DataError, FitError
from cohortlab.methods.advice.outlook import RECRUITMENT, Outlook, Quota, seasons_of, too_far_ahead
from cohortlab.methods.demography.growth import GrowthCurve, as_curve, implausible_growth
from cohortlab.methods.draws import lognormal_factors
from cohortlab.methods.yearly import by_year, index_years, require_years

_BINS, _ROUNDS, _KEPT = 100, 4, 4000


@dataclass(frozen=True, repr=False, eq=False)
class Paths(Outlook):
    """Equally likely histories of a herd, with the growth that carries them on."""

    growth: GrowthCurve
    growth_cv: float

    def project(
        self,
        quota: Quota,
        years: int = 5,
        *,
        recruitment: str = "per_adult",
        seed: int | None = None,
    ) -> Paths:
        """Carry every path on from the last year, with `quota` hunted in each of `years`.

        `quota` may be a list, with one for each season.
        """
        if option("recruitment", recruitment, RECRUITMENT) == "steady":
            raise DataError(
                "The state-space model has no ages: its `growth` includes the young. "
                "Leave `recruitment` out."
            )
        first, taken = self.paths.index[-1], seasons_of(quota, years)
        start, rng = self.paths.iloc[-1].to_numpy(), generator(seed)
        paths = _run(start, taken, 0 * taken, self.growth, self.growth_cv, rng)
        span = pd.Index(range(first, first + len(taken) + 1), name="year")
        note = (
            "The quota is taken in full whatever happens, and the assumed growth is taken as true."
        )
        far = [] if self.growth.b else too_far_ahead(len(taken))
        return replace(
            self,
            paths=pd.DataFrame(paths, span),
            harvest=pd.Series(taken, span[:-1]),
            notes=gathered(self.warnings, far, [note]),
        )


def state_space(
    hunted: pd.Series,
    index: pd.Series,
    growth: float | GrowthCurve,
    *,
    culled: pd.Series | None = None,
    growth_cv: float = 0,
    ceiling: float | None = None,
    seed: int | None = None,
) -> Paths:
    """The herd before each hunt, up to the year after the last, with no ages needed (lesson 14).

    hunted, culled: animals taken each year, before and after the year's growth.
    growth: λ, as a constant or a `GrowthCurve`. `growth_cv` is its variation between years.
    ceiling: the largest plausible first herd; by default 100 times the largest yearly harvest.

    >>> herd = pd.Series({2001: 1000, 2002: 1080, 2003: 936, 2004: 643.2})
    >>> hunted = pd.Series({2001: 100, 2002: 300, 2003: 400})
    >>> round(state_space(hunted, herd / 50, growth=1.2).total[2001])
    1000
    """
    hunted, curve = by_year("hunted", hunted), as_curve(growth)
    growth_cv, rng = number("growth_cv", growth_cv, at_least=0, at_most=1), generator(seed)
    if not hunted.any():
        raise DataError(
            "`hunted` is empty, or all 0. Only a known removal can give the index a scale."
        )
    span = pd.Index(range(hunted.index[0], hunted.index[-1] + 2), name="year")
    culled = 0 * hunted if culled is None else by_year("culled", culled)
    for series in (hunted, culled):
        require_years(series, span[:-1], "Give one for every year, with 0 for none.")
    culled = culled[hunted.index]
    used, notes = index_years(index := by_year("index", index), span)
    largest = (hunted + culled).max()
    ceiling = 100 * largest if ceiling is None else number("ceiling", ceiling, above=0)
    edges = np.linspace(np.log(min(largest, ceiling) / 1000), np.log(ceiling), _BINS + 1)
    per_bin = 300 if growth_cv else 60
    for _ in range(_ROUNDS):
        grid = np.interp((np.arange(_BINS * per_bin) + 0.5) / per_bin, np.arange(_BINS + 1), edges)
        paths = _run(np.exp(grid), hunted.to_numpy(), culled.to_numpy(), curve, growth_cv, rng)
        weights = _likelihood(paths, span.get_indexer(used), index[used].to_numpy(), ceiling)
        weights *= np.repeat(np.diff(edges), per_bin)
        weights /= weights.sum()
        edges = _refined(edges, weights.reshape(_BINS, per_bin).sum(axis=1))
    if weights[grid > np.log(ceiling / 2)].sum() > 0.01:
        notes.append(
            f"First herds near the ceiling of {ceiling:,.0f} fit too, so the upper limit comes "
            "from that ceiling and not from the data."
        )
    if 1 / (weights @ weights) < 100 and growth_cv:
        notes.append("Few of the simulated paths fit, so the interval is rough. Try a lower cv.")
    notes += implausible_growth(curve.rmax)
    notes.append("The interval takes the assumed growth as true. Try other values of it.")
    kept = np.searchsorted(weights.cumsum(), (np.arange(_KEPT) + 0.5) / _KEPT)
    words = {"Growth, λ": str(curve), "Its yearly cv": f"{growth_cv:g}"}
    table = pd.DataFrame(paths[:, kept], span)
    return Paths(table, hunted + culled, words, tuple(notes), curve, growth_cv)


def _run(
    first: Array,
    hunted: Array,
    culled: Array,
    curve: GrowthCurve,
    cv: float,
    rng: np.random.Generator,
) -> Array:
    """Years by paths. A herd that cannot bear its harvest stays at 0."""
    paths = [first]
    for before, after in zip(hunted, culled, strict=True):
        luck = lognormal_factors(rng, cv, len(first)) if cv else 1
        paths.append(np.maximum((paths[-1] - before) * curve(paths[-1]) * luck - after, 0))
    return np.array(paths)


def _likelihood(paths: Array, rows: NDArray[np.intp], index: Array, ceiling: float) -> Array:
    alive = (paths[-1] > 0) & np.isfinite(paths[-1])
    if not alive.any():
        raise FitError(
            f"No plausible herd could bear this harvest: at this growth, every first herd up to "
            f"{ceiling:,.0f} dies out. Check the harvest and the area, or raise the growth."
        )
    squares = (np.log(index)[:, None] - np.log(paths[rows][:, alive])).var(axis=0) + 1e-18
    likelihood = np.zeros(len(alive))
    likelihood[alive] = (squares / squares.min()) ** (-(len(index) - 1) / 2)
    return likelihood


def _refined(edges: Array, mass: Array) -> Array:
    """New bins, most of them where the mass lies, and a tenth spread as before."""
    running = np.concatenate([[0], (0.9 * mass + 0.1 / len(mass)).cumsum()])
    return np.interp(np.linspace(0, running[-1], len(edges)), running, edges)
