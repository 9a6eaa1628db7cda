"""All the evidence in one model: statistical population reconstruction (Gove et al. 2002)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import pandas as pd

from cohortlab.common.arguments import Array
from cohortlab.common.display import Summary, as_text
from cohortlab.common.notes import Caution, gathered
from cohortlab.errors import FitError
from cohortlab.harvest import Harvest, as_harvest
from cohortlab.methods.cohorts.unmarked import with_plus_group_warning
from cohortlab.methods.management.age_projection import ProjectedHerd, TerminalDraws
from cohortlab.methods.rates import Rate, rate_grid
from cohortlab.methods.reconstruction import Reconstruction, labelled
from cohortlab.methods.statistical.observations import Observations, one_table, within
from cohortlab.methods.statistical.result import IntegratedResult, describe, fitted
from cohortlab.methods.statistical.selectivity import (
    SelectivityPrior,
    checked_breaks,
    checked_selectivity,
    known_selectivity,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FEW_CLASS_STEPS = {0: 1.5, 1: 0.7}  # the prior's sd for the change in ln s from each age


@dataclass(frozen=True, repr=False, eq=False)
class Integrated(IntegratedResult, Reconstruction):
    """The result of `integrated`: abundance by age and year, with confidence intervals.

    It has all that a `Reconstruction` has.

    Attributes
    ----------
    disagreeing : tuple of str
        The names of any sources that are at odds with the others.
    """

    @property
    def m(self) -> pd.DataFrame:
        """M as estimated, by age and year."""
        return labelled(self._posterior.by_year(lambda herd: herd.m)[0], self.harvest)

    @property
    def selectivity(self) -> pd.DataFrame:
        """Selectivity by age, with a column for the first year of each period."""
        return self._posterior.selectivity()[0]

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """Give a lognormal confidence interval for the total.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level.

        Returns
        -------
        DataFrame
            The "lower" and "upper" limits by year. The lower one stops at the year's harvest.
        """
        return self._posterior.interval(level)

    @cached_property
    def versions(self) -> TerminalDraws:
        """Draws of the last year from the posterior, each with its own M and reporting rate."""
        return self._posterior.draws([self])[0]

    def _herd(self) -> ProjectedHerd:
        return ProjectedHerd({"": self.versions}, self.warnings)

    def refit(self, harvest: Harvest | pd.DataFrame | None = None, **changes: Any) -> Integrated:
        """Fit again, to another table or with some assumptions changed.

        Parameters
        ----------
        harvest : Harvest or DataFrame, optional
            Another table. If it is shorter, the fit's sources are cut to its years.
        **changes
            New values for any arguments of `integrated`.

        Returns
        -------
        Integrated
        """
        if harvest is not None:
            harvest = as_harvest(harvest)
            if not self.harvest.years.isin(harvest.years).all():
                changes = within(self.assumptions, harvest.years) | changes
        return cast(Integrated, super().refit(harvest, **changes))

    def plot(
        self,
        ax: Axes | None = None,
        *,
        show: str = "total",
        truth: pd.Series | None = None,
        level: float = 0.9,
    ) -> Axes:
        """Draw the herd inside its confidence interval, with any counts.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw. By default, on a new figure.
        show : {"total", "numbers", "f", "cumulative_f"}
            The total, or one of the tables as shaded cells.
        truth : Series, optional
            The true herd, if it is known.
        level : float, default 0.9
            The confidence level.

        Returns
        -------
        Axes
        """
        if show != "total":
            return super().plot(ax, show=show)
        return self._plot_total(ax, self.harvest.total, truth, level)

    def _summary(self) -> Summary:
        table = self.interval(0.9).assign(estimate=self.total)[["lower", "estimate", "upper"]]
        title = "The herd at the start of each year, and its 90% interval"
        return Summary(title, as_text(table.T), self.description)


def integrated(
    harvest: Harvest | pd.DataFrame,
    m: Rate,
    *,
    m_cv: float = 0.3,
    effort: pd.Series | None = None,
    index: pd.Series | None = None,
    counts: pd.Series | None = None,
    count_cv: float | pd.Series = 0.15,
    counted: str = "before",
    count_covers: str = "all",
    detection: float = 1,
    detection_cv: float = 0,
    collars: pd.DataFrame | None = None,
    reporting: float | pd.Series = 1,
    reporting_cv: float = 0,
    timing: float = 0.5,
    selectivity: Mapping[int, float] | None = None,
    selectivity_breaks: Iterable[int] = (),
) -> Integrated:
    """Fit one population model to the harvest and to every other source at once.

    The harvest gives the trend and the age structure, and counts or collars give absolute
    abundance. Each source is weighted by its own scatter, and any of them may lack some years.

    Parameters
    ----------
    harvest : Harvest or DataFrame
        The harvest by age and year. A year may have only a total, as `raise_sample` leaves it.
    m : float, dict, Series or DataFrame
        Your best value of the instantaneous natural mortality rate: one, or by age, or by age
        and year. One estimated factor scales it.
    m_cv : float, default 0.3
        The coefficient of variation of the prior on that factor. 0 fixes M.
    effort, index : Series, optional
        Hunting effort, and an index of abundance, by year and in any unit.
    counts : Series, optional
        Counts of the animals that the table covers, by year.
    count_cv : float or Series, default 0.15
        Each count's standard error divided by the count.
    counted : {"before", "after"}
        Whether counts are made before the hunt, at the start of the year, or just after it.
    count_covers : {"all", "adults"}
        Whether the counts are of every age, or of age 1 and over.
    detection, detection_cv : float, default 1 and 0
        The share of those animals that a count sees, and the cv of its prior. Leave them as they
        are for an estimate that is already corrected for the animals not seen.
    collars : DataFrame, optional
        Known-fate data by year: how many collared animals of age 1 and over were "harvested"
        (reported or not), "died" otherwise and "survived".
    reporting : float or Series, default 1
        The share of kills that are reported: one value, or one for each year.
    reporting_cv : float, default 0
        The cv of the prior on one factor that scales the reporting rate. 0 fixes it.
    timing : float, default 0.5
        How far through the year the hunt comes. With 0, the year starts on opening day.
    selectivity : dict, optional
        Known selectivities by age, relative to the oldest class, such as ``{0: 0.1}``.
    selectivity_breaks : list of int, optional
        The first year of each new period, which has its own selectivity. Give the years in
        which the rules on what may be shot changed.

    Returns
    -------
    Integrated
        Abundance and F by age and year, with confidence intervals and the estimated rates.

    See Also
    --------
    integrated_two_sex : The same model for females and males together.

    Notes
    -----
    The population is projected forwards with a pulse of hunting at time t::

        F(a, y) = s(a)·f(y)    C = N·e^−tM·(1 − e^−F)    N(a + 1, y + 1) = N(a, y)·e^−(F + M)

    The fit minimises a sum of squared standardized residuals, with a term for each source and
    each prior. docs/integrated.md lists the terms. Selectivity s is 1 in the two oldest classes,
    unless the second oldest is the young or the yearlings and there are counts or collars.

    References
    ----------
    Gove, N. E., Skalski, J. R., Zager, P. and Townsend, R. L. (2002). Journal of Wildlife
    Management 66: 310–320. See also lesson 17.

    Examples
    --------
    >>> from cohortlab import datasets
    >>> fit = integrated(datasets.gausdal_moose().pool(9), {0: 0.05, 1: 0.03})
    >>> round(fit.total[1990]), fit.interval(0.9).loc[1990].round(-1).tolist()
    (460, [310.0, 680.0])
    """
    selectivity, selectivity_breaks = (
        checked_selectivity(selectivity),
        checked_breaks(selectivity_breaks),
    )
    given = dict(locals())  # every argument, so that the fit can be repeated
    harvest = as_harvest(given.pop("harvest"))
    table, table_notes = one_table(harvest)
    data = Observations(table, given)
    known, prior, selectivity_notes = _selectivity(data, selectivity or {})
    m_grid = rate_grid("m", m, harvest.ages, harvest.years)
    try:
        posterior, disagreeing, notes = fitted(data, m_grid[None], known, prior, given)
    except FitError as error:
        if not selectivity_notes:
            raise
        doubt = selectivity_notes[0]  # the likeliest cause
        cause = f"{error.message.cause} {doubt.cause}"
        raise FitError(cause, doubt.remedy, kind=doubt.kind) from None
    fit = Integrated(
        posterior.numbers[0],
        posterior.by_year(lambda herd: herd.f)[0],
        harvest,
        deepcopy(given),
        describe(posterior.model, given),
        gathered(harvest.notes, table_notes, notes, selectivity_notes),
        integrated,
        disagreeing=disagreeing,
        _posterior=posterior,
    )
    return with_plus_group_warning(fit)


def _selectivity(
    data: Observations, stated: Mapping[int, float]
) -> tuple[Array, SelectivityPrior, list[Caution]]:
    """The known ln s, the prior on the rest, and a warning if a doubtful value is assumed."""
    ages, notes = data.harvest.ages, list[Caution]()
    few = ages[-2] <= 1  # the young and the yearlings are often spared
    estimated = few and (data.counts is not None or bool(data.collars))
    known = known_selectivity(stated, ages, equal=not estimated)[None]
    steps = [_FEW_CLASS_STEPS[age] if estimated else None for age in ages[:-1]]
    if few and not estimated and ages[-2] not in stated:
        who = "yearlings" if ages[-2] else "young"
        notes.append(
            Caution(
                f"With so few age classes, and no count or collars, the model must assume that "
                f"the {who} are as vulnerable to hunters as the adults. The result rests on that, "
                f"and has too few {who} if hunters spare them.",
                f"If you know their selectivity, give it, as in `selectivity={{{ages[-2]}: 0.3}}`.",
                kind="selectivity",
            )
        )
    return known, SelectivityPrior.of(known, [steps]), notes
