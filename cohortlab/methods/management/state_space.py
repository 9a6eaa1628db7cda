"""A herd from its total harvest and an index, by a Bayesian state-space model (Ueno 2008).

    N′ = (N − hunted)·λ − culled,    ln I = ln(α·N) + error

The priors are flat in ln α, in the log of the error's variance, and in the log of the first herd
up to a ceiling. The first two integrate out, leaving a weight of SS^−(n−1)/2 for each path, where
SS is the sum of squares of ln(I/N) about its mean. The paths start from a grid over the first
herd. That grid is refined where the weight lies, since only a sliver of first herds may survive
a heavy harvest. With noise in λ, each grid point also draws its own path. Where too few of those
fit, as on a long series, a particle filter takes over.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cohortlab.common.arguments import Array, generator, number, option
from cohortlab.common.notes import Caution, gathered
from cohortlab.errors import DataError, FitError
from cohortlab.methods.demography.growth import GrowthCurve, as_curve, implausible_growth
from cohortlab.methods.management.particle_filter import (
    effective_size,
    particle_filter,
    systematic_resample,
)
from cohortlab.methods.management.projection import (
    RECRUITMENT,
    Projection,
    Quota,
    QuotaBasis,
    seasons_of,
    too_far_ahead,
)
from cohortlab.methods.uncertainty import lognormal_factors
from cohortlab.methods.yearly import by_year, index_years, notes_of, require_years, trend_notes

_BINS, _ROUNDS, _KEPT = 100, 4, 4000
_ENOUGH, _FEW = 100, 50  # independent paths: to need no filter, and to need a warning after it
_Sampler = Callable[[Array], tuple[Array, Array, NDArray[np.intp]]]


@dataclass(frozen=True, repr=False, eq=False)
class Paths(Projection):
    """Equally likely histories of a herd, with the growth that carries them on."""

    growth: GrowthCurve
    growth_cv: float
    _NAMES = "Estimate", "Harvest"

    def project(
        self,
        quota: Quota,
        years: int | None = None,
        *,
        recruitment: str = "per_adult",
        seed: int | None = None,
    ) -> Paths:
        """Project every path from the last year under a quota.

        Parameters
        ----------
        quota : float or sequence of float
            The animals hunted in every season, or in each in turn.
        years : int, optional
            The number of seasons. By default 5, or as many as there are quotas.
        recruitment : {"per_adult"}
            This model has no ages, so its growth includes the young.
        seed : int, optional
            Fixes the random numbers.

        Returns
        -------
        Projection
        """
        if option("recruitment", recruitment, RECRUITMENT) == "steady":
            raise DataError(
                "The state-space model has no ages: its `growth` includes the young. "
                "Leave `recruitment` out."
            )
        taken, short = seasons_of(quota, years, first := self.paths.index[-1])
        start, rng = self.paths.iloc[-1].to_numpy(), generator(seed)
        paths = _Model(taken, 0 * taken, self.growth, self.growth_cv, rng).run(start)
        span = pd.Index(range(first, first + len(taken) + 1), name="year")
        note = (
            "The quota is taken in full whatever happens, and the assumed growth is taken as true."
        )
        far = [] if self.growth.b else too_far_ahead(len(taken))
        return replace(
            self,
            paths=pd.DataFrame(paths, span),
            harvest=pd.Series(taken, span[:-1]),
            notes=gathered(self.warnings, short, self._basis.wounding_warning(), far, [note]),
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
    """Estimate a herd from its total harvest and an index, with no ages (lesson 14).

    Parameters
    ----------
    hunted : Series
        The animals taken each year, before the year's growth.
    index : Series
        An index of abundance by year, in any unit.
    growth : float or GrowthCurve
        The finite rate of increase λ without hunting, as a constant or as a function of the herd.
    culled : Series, optional
        The animals taken each year after the year's growth.
    growth_cv : float, default 0
        The process error in λ, as a coefficient of variation.
    ceiling : float, optional
        The upper limit of the prior on the first herd. By default, 100 times the largest harvest.
    seed : int, optional
        Fixes the random numbers.

    Returns
    -------
    Projection
        Posterior draws of the herd before each hunt, up to the year after the last. Its
        `.project` carries them on.

    Notes
    -----
    N′ = (N − hunted)·λ − culled, and ln I = ln(α·N) + a normal observation error.

    References
    ----------
    Ueno, M. (2008). Doctoral thesis, Hokkaido University, after Matsuda and Yamamura.

    Examples
    --------
    >>> herd = pd.Series({2001: 1000, 2002: 1080, 2003: 936, 2004: 643.2})
    >>> hunted = pd.Series({2001: 100, 2002: 300, 2003: 400})
    >>> round(state_space(hunted, herd / 50, growth=1.2).total[2001])
    1000
    """
    wounding = getattr(hunted, "attrs", {}).get("wounding", 0)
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
    lowest = min(largest, ceiling) / 1000
    herd = _Model(hunted.to_numpy(), culled.to_numpy(), curve, growth_cv, rng)
    log_index = np.log(index[used]).reindex(span).to_numpy()
    paths, variety = _posterior(herd, log_index, lowest, ceiling)
    if np.mean(paths[0] > ceiling / 2) > 0.01:
        notes.append(
            Caution(
                f"First herds near the ceiling of {ceiling:,.0f} fit too, so the upper limit comes "
                "from that ceiling and not from the data."
            )
        )
    if np.mean(paths[0] < 2 * lowest) > 0.01:
        notes.append(
            Caution(
                f"The first herd may be under {lowest:.3g}, the smallest that was tried, so the "
                "early years may be far too high. Leave out the years before the hunt began."
            )
        )
    if variety < _FEW and growth_cv:
        notes.append(
            Caution(
                "Few of the simulated paths fit, so the interval is rough and too narrow. The "
                "index may be at odds with this growth: check both, or use fewer years."
            )
        )
    notes += implausible_growth(curve.rmax)
    notes.append("The interval takes the assumed growth as true. Try other values of it.")
    words = {"Growth, λ": str(curve), "Its yearly cv": f"{growth_cv:g}"}
    table = pd.DataFrame(paths, span)
    every = gathered(
        notes_of(hunted, culled), trend_notes(hunted, index=index), curve.warnings, notes
    )
    basis = QuotaBasis("all animals in the harvest", hunted + culled, 1 / (1 + wounding))
    return Paths(table, hunted + culled, words, every, curve, growth_cv, _basis=basis)


@dataclass(frozen=True)
class _Model:
    """What happens to a herd in each year. One that cannot bear its harvest stays at 0."""

    hunted: Array
    culled: Array
    curve: GrowthCurve
    cv: float
    rng: np.random.Generator

    def step(self, year: int, herd: Array) -> Array:
        error = lognormal_factors(self.rng, self.cv, len(herd)) if self.cv else 1
        grown = (herd - self.hunted[year]) * self.curve(herd) * error
        return np.asarray(np.maximum(grown - self.culled[year], 0))

    def run(self, first: Array) -> Array:
        """Years by paths."""
        paths = [first]
        for year in range(len(self.hunted)):
            paths.append(self.step(year, paths[-1]))
        return np.array(paths)


def _posterior(
    model: _Model, log_index: Array, lowest: float, ceiling: float
) -> tuple[Array, float]:
    """Equally likely paths, and how many independent first herds those are worth."""

    def whole_paths(first: Array) -> tuple[Array, Array, NDArray[np.intp]]:
        paths = model.run(first)
        return paths, _likelihood(paths, log_index), np.arange(len(first))

    def search(sample: _Sampler, rounds: int) -> Iterator[tuple[Array, float]]:
        edges = np.linspace(np.log(lowest), np.log(ceiling), _BINS + 1)
        per_bin = 300 if model.cv else 60
        places = (np.arange(_BINS * per_bin) + 0.5) / per_bin
        for _ in range(rounds):
            paths, weights, origins = sample(np.exp(np.interp(places, range(_BINS + 1), edges)))
            if not weights.any():
                return
            weights *= np.diff(edges)[origins // per_bin]
            by_origin = np.bincount(origins, weights / weights.sum(), len(places)).astype(float)
            edges = _refined(edges, by_origin.reshape(_BINS, per_bin).sum(axis=1))
            yield paths[:, systematic_resample(weights, _KEPT)], effective_size(by_origin)

    runs = list(search(whole_paths, _ROUNDS))[-1:]
    if model.cv and sum(variety for _, variety in runs) < _ENOUGH:
        # One run's paths share few early years, so several are pooled. The first finds the range.
        runs = (
            list(search(lambda first: particle_filter(first, model.step, log_index), 5))[-4:]
            or runs
        )
    if not runs:
        raise FitError(
            f"No plausible herd could bear this harvest: at this growth, every first herd up to "
            f"{ceiling:,.0f} dies out. Check the harvest and the area, or raise the growth."
        )
    pooled = np.hstack([paths for paths, _ in runs])
    return pooled[:, :: len(runs)], sum(variety for _, variety in runs)


def _likelihood(paths: Array, log_index: Array) -> Array:
    alive, seen = (paths[-1] > 0) & np.isfinite(paths[-1]), np.isfinite(log_index)
    likelihood = np.zeros(len(alive))
    if alive.any():
        squares = (log_index[seen, None] - np.log(paths[seen][:, alive])).var(axis=0) + 1e-18
        likelihood[alive] = (squares / squares.min()) ** (-(seen.sum() - 1) / 2)
    return likelihood


def _refined(edges: Array, mass: Array) -> Array:
    """New bins, most of them where the mass lies, and a tenth spread as before."""
    running = np.concatenate([[0], (0.9 * mass + 0.1 / len(mass)).cumsum()])
    return np.interp(np.linspace(0, running[-1], len(edges)), running, edges)
