"""How much of a reconstruction is sampling error in the aged sample (lesson 9)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cohortlab.common.arguments import Array, floats, generator, number, whole
from cohortlab.common.display import Displayed, Summary, as_text, progress
from cohortlab.common.notes import Caution, gathered, warnings_in
from cohortlab.common.words import listing
from cohortlab.errors import CohortLabError, DataError, FitError
from cohortlab.harvest import Harvest
from cohortlab.methods.cohorts.vpa import Plan, vpa
from cohortlab.methods.combine import Fit, harvested, last_known_year, parts_of
from cohortlab.methods.rates import rate_grid
from cohortlab.methods.reconstruction import Reconstruction, labelled
from cohortlab.methods.statistical.two_sex import IntegratedTwoSex
from cohortlab.methods.uncertainty import central_interval, kept_seed, lognormal_factors
from cohortlab.methods.yearly import by_year, notes_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CELLS_AT_ONCE = 2_000_000  # keeps the kernel's arrays near 100 MB on the largest runs


@dataclass(frozen=True, repr=False, eq=False)
class Bootstrap(Displayed):
    """The result of `bootstrap`: the herd as each redrawn aged sample gives it.

    Attributes
    ----------
    totals : DataFrame
        The herd, as years by the replicates that had an answer.
    failed : int
        How many replicates had none.
    aged : Series
        The number of animals redrawn in each year.
    assumptions : dict
        The arguments that repeat it, with the seed that was used.
    """

    fit: Fit
    totals: pd.DataFrame
    failed: int
    aged: pd.Series
    assumptions: dict[str, object]
    notes: tuple[str, ...]

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """Give the percentile confidence interval of the total.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level.

        Returns
        -------
        DataFrame
            The "lower" and "upper" limits by year.
        """
        return central_interval(self.totals, level)

    def plot(
        self, ax: Axes | None = None, *, level: float = 0.9, truth: pd.Series | None = None
    ) -> Axes:
        """Draw the herd inside its confidence interval.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw. By default, on a new figure.
        level : float, default 0.9
            The confidence level.
        truth : Series, optional
            The true herd, if it is known.

        Returns
        -------
        Axes
        """
        from cohortlab import plots

        band = self.interval(level), f"{level:.0%} interval"
        return plots.herd(ax, self.fit.total, harvest=harvested(self.fit), truth=truth, band=band)

    def _summary(self) -> Summary:
        table = self.interval(0.9).assign(estimate=self.fit.total)[["lower", "estimate", "upper"]]
        words = {"Replicates with an answer": f"{self.totals.shape[1]:,}"}
        return Summary("The herd and its 90% bootstrap interval", as_text(table.T), words)


def bootstrap(
    fit: Fit,
    replicates: int = 1000,
    *,
    aged: float | Sequence[float] | pd.Series | None = None,
    m_cv: float = 0,
    seed: int | None = None,
) -> Bootstrap:
    """Redraw each year's aged sample, raise it to the year's total, and refit.

    Parameters
    ----------
    fit : Reconstruction or Combined
        The fit to repeat. Its assumptions are kept.
    replicates : int, default 1000
        How many times to redraw the samples.
    aged : float, sequence or Series, optional
        The size of the aged sample: one number, or one a year. By default the harvest's `.aged`,
        or else its whole harvest. With groups fitted apart, it counts for each.
    m_cv : float, default 0
        If above 0, each replicate multiplies M by a lognormal factor with this cv.
    seed : int, optional
        Fixes the random numbers.

    Returns
    -------
    Bootstrap
        Its interval covers sampling error only, so it is too narrow. `error_band` is wider.

    Examples
    --------
    >>> import cohortlab as cl
    >>> fit = cl.vpa(cl.simulate(seed=1).harvest, m=0.1)
    >>> band = bootstrap(fit, 200, seed=1).interval(0.9)
    >>> bool((band.lower < fit.total).all() and (fit.total < band.upper).all())
    True
    """
    replicates, seed = checked_replicates(fit, replicates, m_cv), kept_seed(seed)
    parts, rng = parts_of(fit).values(), generator(seed)
    scales = lognormal_factors(rng, m_cv, replicates) if m_cv else None
    sizes = [sample_sizes(part.harvest, aged) for part in parts]
    totals = np.sum(
        [_refits(p, n, replicates, scales, rng) for p, n in zip(parts, sizes, strict=True)], axis=0
    )
    years, (worked, failed) = fit.total.index, with_an_answer(fit, totals, "replicates")
    redrawn = pd.Series(np.sum(sizes, axis=0), years, name="aged")
    whole_harvest = aged is None and any(part.harvest.aged is None for part in parts)
    own = _notes(redrawn.to_numpy(), whole_harvest, m_cv, failed, replicates, _better_band(fit))
    notes = gathered(own, fit.warnings, warnings_in(notes_of(aged)))
    assumptions = {"replicates": replicates, "aged": aged, "m_cv": m_cv, "seed": seed}
    return Bootstrap(
        fit, pd.DataFrame(totals[:, worked], years), failed, redrawn, assumptions, notes
    )


def checked_replicates(fit: Fit, replicates: int, m_cv: float) -> int:
    """Check the arguments that both bootstraps take, and give the number of replicates."""
    if isinstance(fit, IntegratedTwoSex):  # its sexes cannot be resampled one at a time
        raise DataError(
            "A two-sex fit has its own confidence interval, and needs no bootstrap.",
            "Use its `interval`, and give the fit itself to `advise`.",
        )
    last_known_year(fit)
    no_m = any("m" not in part.assumptions for part in parts_of(fit).values())
    if number("m_cv", m_cv, at_least=0, at_most=2) and no_m:
        raise DataError("This method has no M to vary. Leave `m_cv` out.")
    return whole("replicates", replicates, at_least=2)


def with_an_answer(fit: Fit, results: Array, what: str) -> tuple[NDArray[np.bool_], int]:
    """Which of the `results`, by year and replicate, have an answer, and how many have none."""
    worked = np.isfinite(results[fit.total.index.get_loc(last_known_year(fit))])
    if (failed := int((~worked).sum())) > len(worked) - 2:
        raise FitError(
            f"{failed} of {len(worked)} {what} have no answer, so there is no interval. The "
            "samples are too small for these assumptions: try a younger plus age or a longer mean."
        )
    return worked, failed


def _better_band(fit: Fit) -> str:
    """A sentence on where to get an interval with better coverage, if there is one."""
    if hasattr(fit, "interval"):
        return " The fit's own `interval` counts more than that."
    if all(part.estimator is vpa for part in parts_of(fit).values()):
        return " `error_band` also allows for process error, and has better coverage."
    return ""


def _notes(
    sizes: Array, whole_harvest: bool, m_cv: float, failed: int, replicates: int, better: str
) -> tuple[str, ...]:
    span = " to ".join(dict.fromkeys(f"{n:,.0f}" for n in (sizes[sizes > 0].min(), sizes.max())))
    notes = [f"Samples of {span} animals a year were redrawn."]
    if whole_harvest:
        notes[0] += (
            " That takes every animal as aged. If fewer were, or the table is in thousands or "
            "tonnes, give `aged`."
        )
    covered = f"sampling error and a cv of {m_cv:g} in M" if m_cv else "sampling error"
    notes.append(
        f"The interval covers {covered} only, so it is too narrow even when the assumptions hold. "
        f"A wrong one can put the herd far outside it.{better}"
    )
    if failed:
        note = (
            f"{failed:,} of {replicates:,} replicates had no answer and are left out. They tend to "
            "be the extreme ones, so the interval is too narrow."
        )
        notes.append(Caution(note) if failed > 0.1 * replicates else note)
    return tuple(notes)


def sample_sizes(harvest: Harvest, aged: float | Sequence[float] | pd.Series | None) -> Array:
    """How many animals were aged in each year: `aged`, or else what the harvest records."""
    years, taken = harvest.years, np.nansum(harvest.values, axis=0)
    aged = harvest.aged if aged is None else aged
    if aged is None:
        if np.nansum(harvest.values % 1):
            raise DataError(
                "The table holds fractions, so it is not a count of the animals aged. Give `aged`: "
                "how many were aged each year."
            )
        return taken
    if isinstance(aged, pd.Series | Mapping):
        aged = by_year("aged", aged).reindex(years)
    sizes = floats("aged", aged, "a sample size, or one for each year")
    if sizes.shape not in ((), taken.shape):
        raise DataError(f"`aged` must be one sample size, or one for each of {len(years)} years.")
    sizes = np.where(taken > 0, sizes.round(), 0)
    if (bad := (taken > 0) & ~((sizes >= 1) & (sizes < 1e15))).any():
        raise DataError(f"`aged` must be at least 1 in {listing(years[bad])}. Give those samples.")
    return sizes


def _redraw(counts: Array, sizes: Array, replicates: int, rng: np.random.Generator) -> Array:
    """Ages by years by replicates. Missing cells stay missing."""
    tables = np.zeros((*counts.shape, replicates))
    for year in np.flatnonzero(sizes):
        taken = np.nan_to_num(counts[:, year])
        sample = _multinomial(int(sizes[year]), taken, replicates, rng)
        np.multiply(sample, taken.sum() / sizes[year], out=tables[:, year])
    tables[np.isnan(counts)] = np.nan
    return tables


def _multinomial(size: int, weights: Array, replicates: int, rng: np.random.Generator) -> Array:
    """Ages by replicates. For small samples, drawing each animal is several times numpy's speed."""
    if size > 255:
        return rng.multinomial(size, weights / weights.sum(), replicates).T.astype(float)
    sample = rng.bit_generator.random_raw((size * replicates + 1) // 2).view(np.uint32)
    sample = sample[: size * replicates].reshape(size, replicates)
    up_to = np.zeros((len(weights) + 1, replicates), np.uint8)
    running = weights.cumsum()
    for age, edge in enumerate((running / running[-1] * 2**32).tolist(), 1):
        below = sample < np.uint32(edge) if edge < 2**32 else np.ones(sample.shape, bool)
        np.add.reduce(below.view(np.uint8), axis=0, out=up_to[age])
    return np.diff(up_to, axis=0).astype(float)


def _refits(
    fit: Reconstruction, sizes: Array, count: int, scales: Array | None, rng: np.random.Generator
) -> Array:
    """Years by replicates of the total; NaN where a replicate has no answer."""
    harvest = fit.harvest
    totals = np.full((len(sizes), count), np.nan)
    if fit.estimator is vpa:
        plan, step = Plan.checked(harvest, **fit.assumptions), _CELLS_AT_ONCE // harvest.values.size
        for first in progress(range(0, count, step), "Bootstrap"):
            batch = slice(first, min(first + step, count))
            tables = plan.fill_zeros(_redraw(harvest.values, sizes, batch.stop - first, rng))
            m = plan.m[..., None] * (1 if scales is None else scales[batch])
            totals[:, batch] = plan.solve(tables, m).totals
        return totals
    for place in progress(range(count), "Bootstrap"):
        table = labelled(_redraw(harvest.values, sizes, 1, rng)[..., 0], harvest)
        redrawn = Harvest(table, plus_age=harvest.plus_age, aged=pd.Series(sizes, harvest.years))
        changes = {}
        if scales is not None:
            m = rate_grid("m", fit.assumptions["m"], harvest.ages, harvest.years)
            changes["m"] = m * scales[place]
        with suppress(CohortLabError):
            totals[:, place] = fit.refit(redrawn, **changes).total
    return totals
