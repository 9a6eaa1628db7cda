"""The integrated model with females and males together (lesson 19)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
import pandas as pd

from cohortlab.common.arguments import Array, argument_error, option
from cohortlab.common.display import Summary, as_text
from cohortlab.common.labels import whole_labels
from cohortlab.common.notes import by_group, gathered
from cohortlab.errors import DataError
from cohortlab.harvest import Harvest, as_harvest
from cohortlab.methods.combine import Combined, harvested
from cohortlab.methods.management.age_projection import HarvestClass, ProjectedHerd
from cohortlab.methods.rates import Rate, rate_grid
from cohortlab.methods.reconstruction import Reconstruction, changed, labelled, labelled_rates
from cohortlab.methods.statistical.observations import (
    CLASSIFIED,
    SEXES,
    HarvestData,
    Observations,
    within,
)
from cohortlab.methods.statistical.result import IntegratedResult, describe, fitted
from cohortlab.methods.statistical.selectivity import (
    SelectivityPrior,
    checked_breaks,
    checked_selectivity,
    known_selectivity,
)
from cohortlab.methods.statistical.two_sex_data import harvest_by_cell, raised_table, two_tables

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class IntegratedTwoSex(IntegratedResult, Combined):
    """The result of `integrated_two_sex`: females, males and young, with confidence intervals.

    Attributes
    ----------
    parts : dict of Reconstruction
        The "females" and the "males" of every age, each with its harvest raised to the totals.
    total : Series
        The whole herd at the start of each year.
    samples : dict of Harvest
        The two tables as they were given.
    totals : DataFrame
        The reported harvest, by year and harvest class. The class with the females comes first.
    assumptions : dict
        The arguments of the fit, apart from the two tables.
    disagreeing : tuple of str
        The names of any sources that are at odds with the others.
    """

    samples: dict[str, Harvest] = field(kw_only=True)
    totals: pd.DataFrame = field(kw_only=True)
    assumptions: dict[str, Any] = field(kw_only=True)

    @property
    def description(self) -> dict[str, str]:
        """The assumptions in words."""
        return describe(self._posterior.model, self.assumptions)

    @property
    def classes(self) -> pd.DataFrame:
        """By year: the "females" and the "males" of age 1 and over, and the "young" of both."""
        return pd.DataFrame({group: self._posterior.size(group) for group in CLASSIFIED})

    @property
    def numbers(self) -> pd.DataFrame:
        """N: animals alive at the start of each year, with a row for each sex and age."""
        return _by_sex(part.numbers for part in self.parts.values())

    @property
    def f(self) -> pd.DataFrame:
        """F: the instantaneous rate of hunting mortality, with a row for each sex and age."""
        return _by_sex(part.f for part in self.parts.values())

    @property
    def m(self) -> pd.DataFrame:
        """M as estimated, with a row for each sex and age."""
        rates = self._posterior.by_year(lambda herd: herd.m)
        return _by_sex(labelled(m, self.parts["females"].harvest) for m in rates)

    @property
    def selectivity(self) -> pd.DataFrame:
        """Selectivity by sex and age, relative to the oldest animals of the same harvest class."""
        return _by_sex(self._posterior.selectivity())

    def interval(self, level: float = 0.95, of: str = "total") -> pd.DataFrame:
        """Give a lognormal confidence interval for the herd or for one of its `classes`.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level.
        of : {"total", "females", "males", "young"}
            Which animals. The females and the males are those of age 1 and over.

        Returns
        -------
        DataFrame
            The "lower" and "upper" limits by year. The lower one stops at the year's harvest.
        """
        group = option("of", of, ("total", *CLASSIFIED))
        return self._posterior.interval(level, "all" if group == "total" else group)

    def _herd(self) -> ProjectedHerd:
        data = self._posterior.model.data.harvest
        draws = self._posterior.draws(list(self.parts.values()))
        classes = {
            name: HarvestClass(cells.ravel() > 0, self.totals[name])
            for name, cells in zip(data.class_names, data.class_cells, strict=True)
        }
        return ProjectedHerd(dict(zip(SEXES, draws, strict=True)), self.warnings, classes)

    def refit(self, **changes: Any) -> IntegratedTwoSex:
        """Fit again with some assumptions changed.

        Parameters
        ----------
        **changes
            New values for any arguments of `integrated_two_sex`.

        Returns
        -------
        IntegratedTwoSex
        """
        return integrated_two_sex(**changed(self.samples | self.assumptions, changes))

    def until(self, year: int) -> IntegratedTwoSex:
        """Fit again with only the data that there were up to an earlier year.

        Parameters
        ----------
        year : int
            The last year to keep.

        Returns
        -------
        IntegratedTwoSex
        """
        given, harvest = self.assumptions, self.parts["females"].harvest
        years = harvest.select(years=(harvest.years[0], year)).years
        changes = within(given, years) | labelled_rates(given, harvest)
        for sex, sample in self.samples.items():
            changes[sex] = sample.select(years=(years[0], min(year, sample.years[-1])))
        if (totals := given["totals"]) is not None:
            changes["totals"] = totals[np.less_equal(whole_labels(totals.index, "year"), year)]
        return self.refit(**changes)

    def plot(
        self,
        ax: Axes | None = None,
        *,
        truth: pd.Series | pd.DataFrame | None = None,
        show: str = "total",
        level: float = 0.9,
    ) -> Axes:
        """Draw the herd, or each of its classes, inside its confidence interval.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw. By default, on a new figure.
        truth : Series or DataFrame, optional
            The true total or the true classes, if they are known.
        show : {"total", "classes"}
            The whole herd with any counts, or the females, the males and the young.
        level : float, default 0.9
            The confidence level.

        Returns
        -------
        Axes
        """
        if option("show", show, ("total", "classes")) == "total":
            return self._plot_total(ax, harvested(self), truth, level)
        from cohortlab.plots.series import herd_by_class

        bands = {group: self.interval(level, group) for group in CLASSIFIED}
        return herd_by_class(ax, self.classes, bands, truth)

    def _summary(self) -> Summary:
        table = self.classes.assign(total=self.total).join(self.interval(0.9))
        title = "The herd at the start of each year, and the 90% interval of its total"
        return Summary(title, as_text(table.T), self.description)


def integrated_two_sex(
    females: Harvest | pd.DataFrame,
    males: Harvest | pd.DataFrame,
    m: Rate,
    *,
    totals: pd.DataFrame | None = None,
    male_m: Rate | None = None,
    m_cv: float = 0.3,
    effort: pd.Series | pd.DataFrame | None = None,
    index: pd.Series | None = None,
    counts: pd.Series | None = None,
    count_cv: float | pd.Series = 0.15,
    counted: str = "before",
    count_covers: str = "all",
    detection: float = 1,
    detection_cv: float = 0,
    collars: Mapping[str, pd.DataFrame] | pd.DataFrame | None = None,
    composition: pd.DataFrame | None = None,
    classified: str | None = None,
    reporting: float | pd.Series = 1,
    reporting_cv: float = 0,
    timing: float = 0,
    selectivity: Mapping[str, Mapping[int, float]] | None = None,
    selectivity_breaks: Iterable[int] = (),
) -> IntegratedTwoSex:
    """Fit one population model to both sexes, as the basis of an antlerless quota.

    Each cohort starts with about as many males as females. So the heavily hunted males, whose
    number the harvest determines well, also fix the number of females.

    Parameters
    ----------
    females, males : Harvest or DataFrame
        The animals aged, by age and year. A table's `.wounding` is that sex's wounding loss.
        If their oldest classes differ, both are pooled at the younger.
    m : float, dict, Series or DataFrame
        Your best value of the instantaneous natural mortality rate, as in `integrated`.
    totals : DataFrame, optional
        The reported harvest by year, without wounding losses, in the columns "antlered" (males of
        age 1 and over) and "antlerless", or "males" and "females". These are the harvest classes.
        By default the tables are the whole harvest, and the classes are antlered and antlerless.
    male_m : float, dict, Series or DataFrame, optional
        The males' M, if it differs from `m`. From age 1, a further factor with a cv of 0.3 is
        estimated in either case.
    effort : Series or DataFrame, optional
        Hunting effort by year. A Series belongs to the antlered or male class, and a DataFrame
        has a column for each class whose effort is known.
    index, counts : Series, optional
        An index of abundance, and counts, of both sexes together.
    count_covers : {"all", "adults", "females", "males"}
        Which animals the counts are of. The last three mean those of age 1 and over.
    collars : dict of DataFrame, optional
        Known-fate data for "females", "males" or both, each as in `integrated`. A single
        DataFrame is a random sample of both sexes.
    composition : DataFrame, optional
        The numbers of "females", "males" and "young" classified in surveys, by year. Leave out a
        class that was not counted.
    classified : {"before", "after"}, optional
        Whether those surveys come before the hunt or just after it. By default, as `counted`.
    timing : float, default 0
        How far through the year the hunt comes. With 0, the year starts on opening day.
    selectivity : dict of dict, optional
        Known selectivities by sex and age, relative to the oldest animals of the same harvest
        class, such as ``{"males": {1: 0.2}}``.
    m_cv, count_cv, counted, detection, detection_cv, reporting, reporting_cv, selectivity_breaks
        As in `integrated`.

    Returns
    -------
    IntegratedTwoSex
        The females, males and young by year, with confidence intervals.

    Notes
    -----
    This is the model of `integrated` with an axis for sex. Each harvest class c has its own
    total, aged sample and hunting mortality, F(sex, a, y) = s(sex, a)·f(c, y). Two priors link
    the sexes: the young per female change slowly, and about half of the young are male.
    docs/integrated.md lists the terms.

    References
    ----------
    Paloheimo, J. E. and Fraser, D. (1981). Journal of Wildlife Management 45: 948–958.
    See also lesson 19.
    """
    selectivity, selectivity_breaks = (
        _by_sex_checked(selectivity),
        checked_breaks(selectivity_breaks),
    )
    given = dict(locals())  # every argument, so that the fit can be repeated
    samples = {sex: as_harvest(given.pop(sex)) for sex in SEXES}
    harvest, tables, table_notes = two_tables(samples, totals)
    data = Observations(harvest, given)
    known, prior, selectivity_notes = _selectivity(harvest, selectivity or {})
    rates = {"m": m, "male_m": m if male_m is None else male_m}
    m_grid = np.array([rate_grid(*rate, harvest.ages, harvest.years) for rate in rates.items()])
    posterior, disagreeing, notes = fitted(data, m_grid, known, prior, given)
    read = by_group({sex: table.notes for sex, table in zip(SEXES, tables, strict=True)})
    notes = [*read, *table_notes, *selectivity_notes, *notes]
    by_cell, sampled = harvest_by_cell(harvest, posterior.reported)
    f, description = posterior.by_year(lambda herd: herd.f), describe(posterior.model, given)
    parts = {}
    for k, (sex, rate) in enumerate(zip(SEXES, rates.values(), strict=True)):
        table = raised_table(tables[k], by_cell[k], sampled[k])
        assumed = {"m": deepcopy(rate), "timing": timing, "selectivity_breaks": selectivity_breaks}
        parts[sex] = Reconstruction(
            posterior.numbers[k], f[k], table, assumed, description, gathered(notes), _not_alone
        )
    by_class = [by_cell[harvest.harvest_class == c].sum(axis=0) for c in (0, 1)]
    return IntegratedTwoSex(
        parts,
        gathered(notes),
        samples=samples,
        totals=pd.DataFrame(np.transpose(by_class), harvest.years, harvest.class_names).round(6),
        assumptions=deepcopy(given),
        disagreeing=disagreeing,
        _posterior=posterior,
    )


def _by_sex_checked(selectivity: Any) -> dict[str, dict[int, float]] | None:
    if selectivity is None:
        return None
    if not isinstance(selectivity, Mapping) or not set(selectivity) <= set(SEXES):
        remedy = 'For example, `selectivity={"males": {1: 0.2}}`.'
        raise argument_error("selectivity", "must be given for females or for males.", remedy)
    return {sex: checked_selectivity(by_age) or {} for sex, by_age in selectivity.items()}


def _selectivity(
    harvest: HarvestData, stated: Mapping[str, Mapping[int, float]]
) -> tuple[Array, SelectivityPrior, list[str]]:
    """The known ln s by sex and age, the prior on the rest, and a note on young that are spared."""
    ages, known, notes = harvest.ages, [], []
    for sex, aged in zip(SEXES, harvest.aged, strict=True):
        values = dict(stated.get(sex, {}))
        if not np.nansum(aged[0]) and 0 not in values:
            values[0] = 0
            notes.append(f"No young {sex} were aged, so the model takes them as not hunted.")
        known.append(known_selectivity(values, ages, equal=len(ages) >= 4))
    together = harvest.harvest_class[1, 0] == 0  # the young of both sexes are antlerless
    first_steps = [0.7, 0.3], [np.inf if together else 1.5, 0.7]
    steps = [[*first, *[None] * len(ages)][: len(ages) - 1] for first in first_steps]
    young = [((0, 0), (1, 0), 0.3)] if together else []
    return np.array(known), SelectivityPrior.of(np.array(known), steps, *young), notes


def _by_sex(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(list(tables), keys=SEXES, names=["sex"])


def _not_alone(*_: Any, **__: Any) -> NoReturn:
    raise DataError(
        "The sexes were fitted together, so one of them cannot be fitted again alone.",
        "Use the whole result of `integrated_two_sex`.",
    )
