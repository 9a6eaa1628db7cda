"""A parametric bootstrap: a method's errors on simulated herds like the fitted one (lesson 9).

`bootstrap` redraws only the aged sample. This simulates whole herds, with process error in F and
in recruitment, fits each in the same way, and measures the errors against their known truth.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from cohortlab.common.arguments import generator, number
from cohortlab.common.display import Displayed, Summary, as_text
from cohortlab.common.notes import Caution, gathered
from cohortlab.errors import DataError
from cohortlab.methods.cohorts.complete import virtual_population
from cohortlab.methods.cohorts.terminal import TerminalRule
from cohortlab.methods.cohorts.vpa import vpa
from cohortlab.methods.combine import Fit, harvested, last_known_year, parts_of
from cohortlab.methods.diagnostics.bootstrap import checked_replicates, with_an_answer
from cohortlab.methods.diagnostics.parametric_bootstrap import (
    Aged,
    Refits,
    m_of,
    refit_simulated_herds,
)
from cohortlab.methods.management.age_projection import Projectable, ProjectedHerd, TerminalDraws
from cohortlab.methods.reconstruction import Reconstruction
from cohortlab.methods.statistical.integrated import Integrated
from cohortlab.methods.uncertainty import kept_seed

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class ErrorBand(Displayed, Projectable):
    """The result of `error_band`: a confidence interval from a parametric bootstrap.

    Attributes
    ----------
    misses : DataFrame
        The errors ln(estimate/truth), as years by the simulated herds that had an answer.
    failed : int
        How many simulated herds had none.
    assumptions : dict
        The arguments that repeat it, with the seed that was used.
    """

    fit: Fit
    misses: pd.DataFrame
    failed: int
    assumptions: dict[str, Any]
    notes: tuple[str, ...]
    _refits: list[Refits]  # for each group, of the herds that had an answer

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """Give the confidence interval N·e^±q, where q is a percentile of the absolute errors.

        A herd with no answer counts as an error of any size, so the upper limit may be infinite.
        The lower is never under that year's harvest.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level.

        Returns
        -------
        DataFrame
            The "lower" and "upper" limits by year.
        """
        level = number("level", level, above=0, below=1)
        sizes = np.sort(np.abs(self.misses.to_numpy()), axis=1)
        rank = int(np.ceil(level * (sizes.shape[1] + self.failed) - 1e-9))
        factor = np.exp(sizes[:, max(rank, 1) - 1]) if rank <= sizes.shape[1] else np.inf
        total = self.fit.total
        lower = (total / factor).clip(lower=np.minimum(harvested(self.fit).fillna(0), total))
        return pd.DataFrame({"lower": lower, "upper": total * factor})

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

        limits, top = self.interval(level), 4 * self.fit.total.max()
        band = limits.clip(upper=top), f"{level:.0%} error band"
        ax = plots.herd(ax, self.fit.total, harvest=harvested(self.fit), truth=truth, band=band)
        if limits["upper"].max() > top:  # let it run off the top, and not seem to end
            ax.set_ylim(0, top)
        return ax

    def _herd(self) -> ProjectedHerd:
        if (known := last_known_year(self.fit)) < self.misses.index[-1]:
            raise DataError(
                f"This fit has no total after {known}, so it cannot be carried forwards. "
                "Use `vpa` or `integrated`, which reach the last year."
            )
        parts = parts_of(self.fit)
        if any(part.estimator is virtual_population for part in parts.values()):
            raise DataError(
                "A virtual population's last year is only that year's harvest, so it cannot be "
                "carried forwards. Use `vpa` or `integrated`."
            )
        draws = {
            name: part.versions
            if isinstance(part, Integrated)
            else _scaled(part, refits, self.failed)
            for (name, part), refits in zip(parts.items(), self._refits, strict=True)
        }
        return ProjectedHerd(draws, self.warnings)

    def _summary(self) -> Summary:
        table = self.interval(0.9).assign(estimate=self.fit.total)[["lower", "estimate", "upper"]]
        words = {"Simulated herds": f"{self.assumptions['replicates']:,}"}
        if all(isinstance(part, Integrated) for part in parts_of(self.fit).values()):
            words = {}
        shown = as_text(table.T).replace("inf", "no limit")
        return Summary("The herd and its 90% error band", shown, words)


def _scaled(fit: Reconstruction, refits: Refits, failed: int) -> TerminalDraws:
    """The fit scaled by each error both ways, as the band is. What M adds goes one way.

    The `failed` herds count as the worst error of the others.
    """
    level, error = refits.truth[-1] / refits.plain[-1], refits.found[-1] / refits.plain[-1]
    error = np.concatenate([error, np.full(failed, np.maximum(error, 1 / error).max())])
    level, m = (np.tile(np.concatenate([x, np.ones(failed)]), 2) for x in (level, refits.m))
    numbers = fit.numbers.to_numpy()[:, -1:] * level * np.concatenate([error, 1 / error])
    return TerminalDraws(fit, numbers, m_of(fit)[:, -1:] * m, births=1 / refits.bias_in_births())


def error_band(
    fit: Fit,
    replicates: int = 200,
    *,
    aged: Aged = None,
    m_cv: float = 0,
    seed: int | None = None,
) -> ErrorBand:
    """Find a confidence interval for a fit by a parametric bootstrap.

    Parameters
    ----------
    fit : Reconstruction or Combined
        The fit. Each simulated herd is fitted with the same method and assumptions.
    replicates : int, default 200
        How many herds to simulate.
    aged : float, sequence or Series, optional
        The size of the aged sample: one number, or one a year. By default the harvest's `.aged`,
        or else its whole harvest. With groups fitted apart, it counts for each.
    m_cv : float, default 0
        If above 0, each replicate multiplies M by a lognormal factor with this cv.
    seed : int, optional
        Fixes the random numbers.

    Returns
    -------
    ErrorBand
        It has `.interval`, and can be given to `advise`.

    Notes
    -----
    The herds share the fit's selectivity and its slow trends in F and recruitment, and have as
    much process error as it shows. docs/methods.md gives the steps. See also lesson 9.

    Examples
    --------
    >>> import cohortlab as cl
    >>> herd = cl.simulate(f_cv=0.15, seed=1)
    >>> band = error_band(cl.vpa(herd.harvest, m=0.1), seed=1).interval(0.9)
    >>> bool(band.lower[2020] < herd.total[2020] < band.upper[2020])
    True
    """
    replicates, seed = checked_replicates(fit, replicates, m_cv), kept_seed(seed)
    parts = list(parts_of(fit).values())
    refits = refit_simulated_herds(parts, replicates, aged, m_cv, generator(seed))
    with np.errstate(all="ignore"):
        misses = np.log(np.divide(*np.sum([(x.found, x.truth) for x in refits], axis=0)))
    worked, failed = with_an_answer(fit, misses, "herds like this one")
    assumptions = {"replicates": replicates, "aged": aged, "m_cv": m_cv, "seed": seed}
    notes = gathered(fit.warnings, _notes(parts, assumptions, failed))
    table = pd.DataFrame(misses[:, worked], fit.total.index)
    return ErrorBand(fit, table, failed, assumptions, notes, [x.of(worked) for x in refits])


def _notes(parts: list[Reconstruction], assumptions: dict[str, Any], failed: int) -> list[str]:
    replicates, m_cv = assumptions["replicates"], assumptions["m_cv"]
    notes = []
    if any(isinstance(part, Integrated) for part in parts):
        notes.append(
            "An integrated fit brings its own interval, with its own `m_cv` and samples, and no "
            "herds are simulated for it."
        )
        if not (parts := [part for part in parts if not isinstance(part, Integrated)]):
            return notes
    allowed, kept = (f", and a cv of {m_cv:g} in M", "") if m_cv else ("", "that M is right, ")
    notes.append(
        f"The band allows for process error in F and births, and for sampling error{allowed}. It "
        f"assumes {kept}that every kill is in the table, and that F has no trend that the fit "
        "missed."
    )
    if assumptions["aged"] is None and any(part.harvest.aged is None for part in parts):
        notes.append(
            "Every animal is taken as aged. If fewer were, or the table is in thousands or "
            "tonnes, give `aged`."
        )
    if any("m" not in part.assumptions for part in parts):
        notes.append(
            Caution(
                "This method leaves out natural deaths, and so does its band. The true herd is "
                "larger, and may lie far above it."
            )
        )
    if any(
        p.estimator is vpa and not isinstance(p.assumptions["terminal"], TerminalRule)
        for p in parts
    ):
        notes.append(
            Caution(
                "The terminal F is a guess, and the band takes it as right for an average year. "
                "If not, the last years may lie far outside.",
                "Try a rule such as `RecentMean(3)`.",
                kind="terminal_rule",
            )
        )
    if failed:
        note = (
            f"{failed:,} of {replicates:,} simulated herds had no answer, and count as errors of "
            "any size."
        )
        unbounded = f"{note} So the 90% band has no upper limit, and any projection is too sure."
        notes.append(Caution(unbounded) if failed > 0.1 * replicates else note)
    return notes
