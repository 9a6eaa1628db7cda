"""A fit's own method, tried on simulated herds like the fitted one, whose truth is known.

The herds share the fit's slow trends in F and in recruits, its pattern of F over the ages, and as
much process error from year to year as the fit shows. Arrays are ages by years by herds.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cohortlab import equations as eq
from cohortlab.common.arguments import Array
from cohortlab.common.display import progress
from cohortlab.errors import CohortLabError, DataError
from cohortlab.harvest import Harvest
from cohortlab.methods.cohorts import kernel
from cohortlab.methods.cohorts.complete import virtual_population
from cohortlab.methods.cohorts.terminal import TerminalRule
from cohortlab.methods.cohorts.vpa import Plan, vpa
from cohortlab.methods.diagnostics.bootstrap import sample_sizes
from cohortlab.methods.management.age_projection import BIRTH_YEARS, keeps_its_oldest
from cohortlab.methods.rates import rate_grid
from cohortlab.methods.reconstruction import Reconstruction, labelled
from cohortlab.methods.seasons import season_for
from cohortlab.methods.simulation.dynamics import Chance, Dynamics
from cohortlab.methods.statistical.integrated import Integrated
from cohortlab.methods.uncertainty import lognormal_factors
from cohortlab.methods.yearly import by_year

_MOST_SHOT = 0.95  # a fit in which no animal outlives an age would give an endless F
_MOST_ANIMALS = 1e7  # beyond this, whole animals add no variation, and 32-bit counts are near
Aged: TypeAlias = float | Sequence[float] | pd.Series | None
_CELLS_AT_ONCE = 1_000_000  # keeps the arrays near 100 MB on the largest runs


@dataclass(frozen=True)
class ProcessNoise:
    """The draws that all groups of one herd share, such as its two sexes."""

    f: Array  # standard normal, years by herds
    recruits: Array  # likewise
    rank: Array  # uniform: where each herd's variance of F lies among those that the fit allows
    m: Array  # each herd's multiple of M

    def __getitem__(self, herds: slice) -> ProcessNoise:
        return ProcessNoise(
            self.f[:, herds], self.recruits[:, herds], self.rank[herds], self.m[herds]
        )


@dataclass(frozen=True)
class OperatingModel:
    """The fit, as a model to simulate. Counts are in whole animals, `unit` to a table's 1."""

    dynamics: Dynamics
    unit: float
    m: Array  # ages by years
    f: Array  # ages by years, without process error
    recruits: Array  # by year, without process error
    recruit_variance: float
    f_variance: float  # of ln F from year to year
    counting_variance: float  # the part of that which whole animals explain
    freedom: float  # the degrees of freedom of `f_variance`
    aged: Array  # by year; infinite where every animal was

    @classmethod
    def of(cls, fit: Reconstruction, aged: Array) -> OperatingModel:
        """Measure a fit, `aged` of whose animals were aged each year."""
        season = season_for(given(fit, "method", "pope"), given(fit, "timing", 0.5))
        m, numbers = m_of(fit), fit.numbers.to_numpy()
        modelled = season.harvest(numbers, fit.f.to_numpy(), m)
        kill = np.where(np.isnan(fit.harvest.values), modelled, fit.harvest.values)
        unit, is_open = _unit(kill.sum(axis=0), aged, np.nanmax(numbers)), kill.any(axis=0)
        known = _known_years(fit, np.asarray(is_open))
        exposed = (kill / season.harvest(1, 1e-9, m) * 1e-9)[:, known]  # as if before any death
        share = np.minimum(exposed.sum(axis=0) / numbers[:, known].sum(axis=0), _MOST_SHOT)
        by_age, overall = (
            eq.share_to_rate(np.minimum(exposed.sum(axis) / alive, _MOST_SHOT))
            for axis, alive in [
                (1, numbers[:, known].sum(axis=1) + 1e-300),
                (None, numbers[:, known].sum()),
            ]
        )
        f, effort = eq.share_to_rate(share), _effort(fit)
        per_effort = _baseline(f / effort[known], known)
        if tuned_index(fit) is None:  # the fit cannot have seen a recent trend
            recent = getattr(fit.assumptions.get("terminal"), "years", 3) + 1
            per_effort[-recent:] = per_effort[-recent:].mean()
        young = np.maximum(numbers[0, known] * unit, 0.5)
        counting = share**2 / (f**2 * (1 - share) * kill[:, known].sum(axis=0) * unit)
        return cls(
            Dynamics(season, keeps_its_oldest(fit)),
            unit,
            m,
            np.outer(by_age / overall, per_effort * effort * is_open),
            _baseline(young, known),
            _yearly_variance(young[: max(len(young) - 3, 3)]),
            _yearly_variance((f / effort[known])[:-1]),
            float(counting.mean()),
            2 * (len(f) - 2) / 3,
            np.where(aged >= (kill.sum(axis=0) * unit).round(), np.inf, aged),
        )

    def herds(self, noise: ProcessNoise, rng: np.random.Generator) -> tuple[Array, Array, Array]:
        """Run one herd for each of the draws.

        Gives their true numbers, their harvest tables, and how much larger its M made each.
        """
        from scipy.special import gammaincinv

        chi_square = 2 * gammaincinv(self.freedom / 2, noise.rank)
        variance = self.f_variance * self.freedom / chi_square - self.counting_variance
        m, (slower, level) = self.m[..., None] * noise.m, self._under(noise.m)
        usual = self.f[..., None] * slower
        f = usual * _lognormal(noise.f, np.clip(variance, 0, 1))
        young = self.recruits[:, None] * level * _lognormal(noise.recruits, self.recruit_variance)
        first = np.flatnonzero(self.f.any(axis=0))[0]
        start = np.maximum(usual[:, first], 0.01), m[:, 0]  # so that there is an equilibrium
        alive = self.dynamics.equilibrium(self.recruits[0] * level, *start)
        alive[0] = young[0]
        alive, young = (np.minimum(x, 10 * _MOST_ANIMALS) for x in (alive, young))
        numbers, killed, _, _ = self.dynamics.run(alive, lambda y, _: young[y], f, m, Chance(rng))
        return numbers / self.unit, _raised_samples(killed, self.aged, rng) / self.unit, level

    def _under(self, m_factor: Array) -> tuple[Array, Array]:
        """The multiples of F and of the herd that leave the same harvest under another M.

        The ages in a harvest tell F + M. So a herd with more M has less F, and is larger.
        """
        f, m = self.f[:, self.f.any(axis=0)][:, -5:].mean(), self.m[:, -5:].mean()
        slower = np.maximum(1 - m * (m_factor - 1) / f, 0.2)
        shot = self.dynamics.season.harvest
        return slower, np.asarray(shot(1, f, m) / shot(1, f * slower, m * m_factor))


def given(fit: Reconstruction, name: str, default: Any = None) -> Any:
    """An assumption of the fit, or of its terminal rule."""
    return fit.assumptions.get(name, getattr(fit.assumptions.get("terminal"), name, default))


def m_of(fit: Reconstruction) -> Array:
    """The fit's M by age and year, which is 0 for a method that has none."""
    return rate_grid("m", given(fit, "m", 0), fit.harvest.ages, fit.harvest.years)


def tuned_index(fit: Reconstruction) -> Array | None:
    """The index that the fit followed, with NaN in the years that it lacks."""
    return _series(fit, "index")


def redrawn_index(
    fit: Reconstruction, index: Array, totals: Array, rng: np.random.Generator
) -> Array:
    """An index of each herd's `totals`, as noisy as the real one is about the fit."""
    residuals = np.log(index / fit.total.to_numpy())
    freedom = max(np.isfinite(residuals).sum() - 2, 1)
    squares = np.nansum((residuals - np.nanmean(residuals)) ** 2)
    variance = np.minimum(squares / rng.chisquare(freedom, totals.shape[1]), 4)
    errors = np.exp(rng.standard_normal(totals.shape) * np.sqrt(variance))
    return np.where(np.isnan(index)[:, None], np.nan, totals * errors)


def _series(fit: Reconstruction, name: str) -> Array | None:
    if (series := given(fit, name)) is None or not given(fit, f"{name}_weight", 1):
        return None
    series = by_year(name, series)
    return np.asarray(series[series > 0].reindex(fit.harvest.years), float)


def _effort(fit: Reconstruction) -> Array:
    """The effort that the fit was tuned to, with its gaps filled; otherwise 1."""
    if (effort := _series(fit, "effort")) is None:
        return np.ones(len(fit.harvest.years))
    return _filled(effort[np.isfinite(effort)], np.isfinite(effort))


def _known_years(fit: Reconstruction, is_open: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The open seasons whose herd the fit gives whole."""
    known = is_open & fit.total.notna().to_numpy()
    if fit.estimator is virtual_population:  # its last years hold only those shot so far
        known[max(len(known) - len(fit.harvest.ages) + 1, 3) :] = False
    if known.sum() < 3:
        raise DataError(
            "An error band measures the variation between years, so it needs at least 3 seasons "
            f"whose herd is known, and this fit has {known.sum()}. Use a longer table."
        )
    return known


def _unit(kill: Array, aged: Array, most: float) -> float:
    """Animals to a table's 1. A table with more aged than killed is in thousands or millions."""
    unit = 1.0
    while np.median(aged[kill > 0] / kill[kill > 0]) > 2 * unit:
        unit *= 1000
    return min(unit, _MOST_ANIMALS / most)


def _filled(values: Array, known: NDArray[np.bool_]) -> Array:
    return np.interp(np.arange(len(known)), np.flatnonzero(known), values)


def _baseline(values: Array, known: NDArray[np.bool_]) -> Array:
    """Centred 7-year means of the `known` years' values, for every year."""
    means = pd.Series(values).rolling(7, center=True, min_periods=1).mean()
    return _filled(means.to_numpy(), known)


def _yearly_variance(values: Array) -> float:
    """Half the mean squared change in the logarithm, which a slow trend hardly moves."""
    return min(float(np.mean(np.diff(np.log(values)) ** 2) / 2), 1)


def _lognormal(normal: Array, variance: Array | float) -> Array:
    return np.asarray(np.exp(normal * np.sqrt(variance) - variance / 2))


def _raised_samples(killed: Array, aged: Array, rng: np.random.Generator) -> Array:
    """Each year's kill as a sample of `aged` animals tells it, drawn age by age."""
    if np.isinf(aged).all():
        return killed.copy()
    totals = killed.sum(axis=0)
    sizes = np.minimum(totals, aged[:, None])
    rest, wanted, sample = totals.astype(int), sizes.astype(int), np.empty_like(killed)
    for age, animals in enumerate(killed.astype(int)):
        rest = rest - animals
        sample[age] = drawn = rng.hypergeometric(animals, rest, wanted)
        wanted = wanted - drawn
    return np.asarray(sample * totals / np.maximum(sizes, 1))


@dataclass(frozen=True)
class Refits:
    """What the method `found`, beside the `truth`, as years by herds. NaN is no answer."""

    found: Array
    found_young: Array
    truth: Array
    true_young: Array
    plain: Array  # the true total, without what the herd's own M added to it
    m: Array  # each herd's multiple of M

    def of(self, herds: NDArray[np.bool_]) -> Refits:
        """Only these herds."""
        return Refits(*(getattr(self, field.name)[..., herds] for field in fields(self)))

    def bias_in_births(self) -> float:
        """The recent young for each older animal that the method finds, over the true number."""
        with np.errstate(all="ignore"):
            found, true = (
                (young / (total - young))[-BIRTH_YEARS:].mean(axis=0)
                for young, total in [(self.found_young, self.found), (self.true_young, self.truth)]
            )
            ratios = found / true
        usable = ratios[np.isfinite(ratios) & (ratios > 0)]
        return float(np.median(usable)) if len(usable) else 1


def refit_simulated_herds(
    parts: list[Reconstruction], count: int, aged: Aged, m_cv: float, rng: np.random.Generator
) -> list[Refits]:
    """Try each group's method on `count` herds. The groups share their process error."""
    f, recruits = rng.standard_normal((2, len(parts[0].harvest.years), count))
    noise = ProcessNoise(
        f, recruits, rng.uniform(1e-6, 1, count), lognormal_factors(rng, m_cv, count)
    )
    return [Refits(*[*_tried(part, aged, noise, rng), noise.m]) for part in parts]


def _tried(fit: Reconstruction, aged: Aged, noise: ProcessNoise, rng: np.random.Generator) -> Array:
    """The tables of `Refits` for one group, stacked."""
    count = len(noise.m)
    if isinstance(fit, Integrated):  # its counts and collars belong to the real herd alone
        from scipy.special import ndtr, ndtri

        found = np.array([fit.total, fit.numbers.iloc[0]])[..., None]
        one_error = fit.interval(2 * ndtr(1) - 1)[["upper"]].to_numpy() / found[0]
        # A heavy last hunt puts every group's estimate too high, so their errors do not cancel.
        truth = found / one_error ** ndtri((noise.f[-1].argsort().argsort() + 0.5) / count)
        return np.array([*np.tile(found, count), *truth, truth[0]])
    model, index = OperatingModel.of(fit, sample_sizes(fit.harvest, aged)), tuned_index(fit)
    refits = _kernel_refits if fit.estimator is vpa else _refits
    step, batches = max(_CELLS_AT_ONCE // fit.harvest.values.size, 1), []
    for first in progress(range(0, count, step), "Error band"):
        numbers, tables, level = model.herds(noise[first : first + step], rng)
        truth = numbers.sum(axis=0)
        seen = None if index is None else redrawn_index(fit, index, truth, rng)
        batches.append([*refits(fit, tables, seen), truth, numbers[0], truth / level])
    return np.concatenate(batches, axis=-1)


def _kernel_refits(fit: Reconstruction, tables: Array, seen: Array | None) -> Array:
    """The totals and the young of every herd's VPA, all at once. `seen` is each one's index."""
    plan = Plan.checked(fit.harvest, **fit.assumptions)
    with np.errstate(all="ignore"):
        tables, m = plan.fill_zeros(tables), plan.m[..., None]
        if seen is None or not isinstance(plan.terminal, TerminalRule):
            solution = plan.solve(tables, m)
            return np.array([solution.totals, solution.numbers[0]])
        # The rule knows one index. A herd scaled by real/own fits it as the herd fits its own.
        ratio = np.nan_to_num(np.asarray(tuned_index(fit))[:, None] / seen, nan=1)

        def scaled(terminal: Array | kernel.Weights) -> kernel.Solution:
            trial = kernel.solve(tables, m, terminal, plan.model)
            return replace(trial, numbers=trial.numbers * ratio)

        solution = plan.terminal.solve(fit.harvest, scaled)
        return np.array([solution.totals / ratio, solution.numbers[0] / ratio])


def _refits(fit: Reconstruction, tables: Array, seen: Array | None) -> Array:
    """The same by any other method, one herd at a time."""
    harvest, found = fit.harvest, np.full((2, *tables.shape[1:]), np.nan)
    for place in progress(range(tables.shape[-1]), "Error band"):
        table = labelled(np.where(np.isnan(harvest.values), np.nan, tables[..., place]), harvest)
        changes = {} if seen is None else {"index": pd.Series(seen[:, place], harvest.years)}
        with suppress(CohortLabError):
            again = fit.refit(Harvest(table, plus_age=harvest.plus_age), **changes)
            found[..., place] = again.total, again.numbers.iloc[0]
    return found
