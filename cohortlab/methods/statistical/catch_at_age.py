"""Statistical catch-at-age: the CAGEAN model as Ferguson (1993) applied it to moose."""

from __future__ import annotations

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cohortlab.common.arguments import Array, argument_error, number
from cohortlab.common.labels import name_cells
from cohortlab.common.notes import Caution, gathered
from cohortlab.common.words import listing
from cohortlab.errors import DataError
from cohortlab.harvest import Harvest, as_harvest
from cohortlab.methods.cohorts.unmarked import with_plus_group_warning
from cohortlab.methods.rates import Rate, describe_rate, high_m_notes, rate_grid
from cohortlab.methods.reconstruction import Reconstruction, labelled
from cohortlab.methods.statistical.forward import require_few_cells, total
from cohortlab.methods.statistical.search import LevenbergMarquardt
from cohortlab.methods.statistical.selectivity import (
    Selectivity,
    breaks_within,
    checked_breaks,
    describe_breaks,
    known_selectivity,
    periods,
)
from cohortlab.methods.statistical.separable import SeparableModel
from cohortlab.methods.uncertainty import imprecise_years, lognormal_interval
from cohortlab.methods.yearly import by_year, index_years, require_years, trend_notes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SEARCH = LevenbergMarquardt(
    "catch-at-age",
    "Give effort or an index, or more weight to them, or use a younger plus age.",
    tolerance=1e-11,
)
_NEXT_TO_NONE = 1e-3  # of an age's usual numbers
_HIGHEST_F = 5


@dataclass(frozen=True, repr=False, eq=False)
class CatchAtAge(Reconstruction):
    """The result of `catch_at_age`: a `Reconstruction` with standard errors and residuals.

    Attributes
    ----------
    residuals : DataFrame
        ln(observed/fitted) of the harvest, by age and year, and NaN where it was left out.
    selectivity : DataFrame
        s by age, with a column for the first year of each period. It is 1 in the two oldest
        classes.
    standard_error : Series
        The standard error of the total, by year.
    numbers_cv : DataFrame
        The coefficient of variation of each cell of `numbers`.
    convergence : dict
        The steps taken, each term's sum of squares and the largest derivative that is left.
    """

    residuals: pd.DataFrame = field(kw_only=True)
    selectivity: pd.DataFrame = field(kw_only=True)
    standard_error: pd.Series = field(kw_only=True)
    numbers_cv: pd.DataFrame = field(kw_only=True)
    convergence: dict[str, float] = field(kw_only=True)

    @property
    def vulnerability(self) -> pd.Series:
        """The selectivity by age in the last period."""
        return self.selectivity.iloc[:, -1].rename(None)

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """Give a lognormal confidence interval for the total, from its standard error.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level.

        Returns
        -------
        DataFrame
            The "lower" and "upper" limits by year.
        """
        return lognormal_interval(self.total, self.standard_error / self.total, level)

    def refit(self, harvest: Harvest | pd.DataFrame | None = None, **changes: Any) -> CatchAtAge:
        """Fit again, to another table or with some assumptions changed.

        Parameters
        ----------
        harvest : Harvest or DataFrame, optional
            Another table. Selectivity breaks outside its years are dropped.
        **changes
            New values for any arguments of `catch_at_age`.

        Returns
        -------
        CatchAtAge
        """
        if harvest is not None:
            harvest = as_harvest(harvest)
            breaks = breaks_within(self.assumptions["selectivity_breaks"], harvest.years)
            changes.setdefault("selectivity_breaks", breaks)
        return cast(CatchAtAge, super().refit(harvest, **changes))

    def plot_residuals(self, ax: Axes | None = None) -> Axes:
        """Draw a bubble for each residual. Runs of one sign show where the model is wrong.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw. By default, on a new figure.

        Returns
        -------
        Axes
        """
        from cohortlab import plots

        return plots.bubbles(ax, self.residuals)


def catch_at_age(
    harvest: Harvest | pd.DataFrame,
    m: Rate,
    *,
    effort: pd.Series | None = None,
    index: pd.Series | None = None,
    fecundity: Rate | None = None,
    effort_weight: float = 0.5,
    recruit_weight: float = 0.5,
    index_weight: float = 0.5,
    start_f: float = 0.2,
    selectivity_breaks: Iterable[int] = (),
) -> CatchAtAge:
    """Fit a separable statistical catch-at-age model to the whole table at once.

    Parameters
    ----------
    harvest : Harvest or DataFrame
        The harvest by age and year. Missing cells are left out of the fit.
    m : float, dict, Series or DataFrame
        The instantaneous natural mortality rate: one value, or by age, or by age and year.
    effort, index : Series, optional
        Hunting effort, and an index of abundance, by year and in any unit.
    fecundity : float, dict, Series or DataFrame, optional
        Young per animal, in the same forms as `m`. With it, recruits follow a Ricker curve.
    effort_weight, recruit_weight, index_weight : float, default 0.5
        The weight of each term, relative to the harvest's.
    start_f : float, default 0.2
        The terminal F of the rough VPA from which the search begins.
    selectivity_breaks : list of int, optional
        The first year of each new period, which has its own selectivity. Give the years in
        which the rules on what may be shot changed.

    Returns
    -------
    CatchAtAge
        Abundance and F by age and year, with standard errors and residuals.

    Notes
    -----
    F(a, y) = s(a)·f(y), with a selectivity s of 1 in the two oldest classes, and the harvest Ĉ
    follows Baranov's equation. The objective function is::

        Σ(ln C − ln Ĉ)² + h₁·Σ(ln f − ln qE)² + h₂·Σ(ln R − ln Ricker)² + h₃·Σ(ln I − ln cN)²

    where q is catchability. A term drops out with its data. The Ricker curve takes the breeders
    of the year before, or of the recruits' birth year if that is earlier.

    References
    ----------
    Ferguson, S. H. (1993). Alces 29: 99–113. See also lesson 11.

    Examples
    --------
    >>> from cohortlab import simulate
    >>> herd = simulate(method="gulland", effort=np.linspace(0.6, 1.6, 20), noise=False)
    >>> fit = catch_at_age(herd.harvest, 0.1, effort=herd.effort)
    >>> round(fit.total[2020]), round(herd.total[2020])
    (1081, 1081)
    """
    harvest = as_harvest(harvest)
    if isinstance(fecundity, dict):  # ages before the first step have no young
        fecundity = {0: 0, **fecundity}
    weights = {"effort": effort_weight, "index": index_weight, "recruit": recruit_weight}
    assumptions: dict[str, Any] = {"m": m, "effort": effort, "index": index, "fecundity": fecundity}
    assumptions |= {f"{name}_weight": weight for name, weight in weights.items()}
    assumptions["start_f"] = start_f = number("start_f", start_f, at_least=0.001, at_most=5)
    weights = {name: number(f"{name}_weight", x, at_least=0) for name, x in weights.items()}
    assumptions["selectivity_breaks"] = breaks = checked_breaks(selectivity_breaks)
    model, notes = _model(harvest, m, effort, index, fecundity, weights, breaks)
    step, steps = _SEARCH.run(model, model.start(start_f), weights)
    best = step.at
    numbers, f = best.by_year(lambda herd: herd.numbers)[0], best.by_year(lambda herd: herd.f)[0]
    squares = step.weights * best.squares
    sigma = np.sqrt(squares.sum() / (best.sizes.sum() - len(best.x)))
    cv = sigma * step.standard_errors(lambda herd: np.log(total(herd.numbers)))
    numbers_cv = sigma * step.standard_errors(lambda herd: np.log(herd.numbers[0]))
    log_s = best.blocks[0].log_selectivity.value[0]
    notes += [*imprecise_years(cv, harvest.years), *_strains(numbers, f, harvest)]
    used = [f"{name} (weight {weights[name]:g})" for name in best.names[1:]]
    description = {
        "Method": "statistical catch-at-age",
        "M": describe_rate(m),
        "Also fitted to": listing(used).replace("recruit", "a Ricker curve") or "nothing",
        "Plus group": "none" if harvest.plus_age is None else f"{harvest.plus_age}+",
        **describe_breaks(breaks),
    }
    sums = {f"{name} sum of squares": float(x) for name, x in zip(best.names, squares, strict=True)}
    with np.errstate(all="ignore"):  # a closed season has no harvest to divide by
        residuals = best.by_year(model.residuals)
    fit = CatchAtAge(
        *(numbers, f, harvest, deepcopy(assumptions), description),
        gathered(
            harvest.notes, trend_notes(harvest.total, effort, index), notes, high_m_notes(model.m)
        ),
        catch_at_age,
        residuals=labelled(residuals, harvest),
        selectivity=model.selectivity.table(log_s, harvest.ages, harvest.years),
        standard_error=pd.Series(numbers.sum(axis=0) * cv, harvest.years),
        numbers_cv=labelled(numbers_cv, harvest),
        convergence={"steps": steps, **sums, "steepest slope": step.steepest},
    )
    return with_plus_group_warning(fit)


def _strains(numbers: Array, f: Array, harvest: Harvest) -> list[str]:
    """Cells that the model could fit only by going to a limit, or not at all."""

    def cells(where: NDArray[np.bool_]) -> str:
        return name_cells(where, harvest.ages, harvest.years, harvest.plus_age)

    notes: list[str] = []
    if (short := numbers < harvest.values).any():
        notes.append(
            f"The fit has fewer animals than were harvested at {cells(short)}. Look at its "
            "residuals: selectivity may have changed over the years."
        )
    empty = numbers < _NEXT_TO_NONE * numbers.mean(axis=1, keepdims=True)
    empty[:, :-1] = False  # earlier ones add little to any total that matters
    if empty.any():
        notes.append(
            Caution(
                f"The fit has next to no animals at {cells(empty)}, "
                "since few or none of them were harvested. That is a limit of the model and no "
                "estimate, so the herd may be too low.",
                "`integrated` allows for small samples.",
                kind="use_integrated",
            )
        )
    if (emptied := f > _HIGHEST_F).any():
        notes.append(
            Caution(
                f"The fit has hunters take over 99% of the animals at {cells(emptied)}. That is a "
                "limit of the model and no estimate. Use a younger plus age."
            )
        )
    return notes


def _model(
    harvest: Harvest,
    m: Rate,
    effort: pd.Series | None,
    index: pd.Series | None,
    fecundity: Rate | None,
    weights: dict[str, float],
    breaks: tuple[int, ...],
) -> tuple[SeparableModel, list[str]]:
    ages, years, counts, notes = harvest.ages, harvest.years, harvest.values.copy(), []
    closed = (counts == 0).all(axis=0)
    counts[:, closed] = np.nan
    selectivity = Selectivity(known_selectivity({}, ages, True)[None], periods(breaks, years))
    _require_enough(harvest, counts, selectivity)
    if closed.any():
        notes.append(f"F is fixed at 0 in the closed season of {listing(years[closed])}.")
    if np.isnan(counts[:, ~closed]).any():
        notes.append("Missing cells are left out of the fit, and the model fills them in.")
    constant = counts[counts > 0].min() / 2 if (counts == 0).any() else 0
    if constant:
        notes.append(f"The table has zeros, so {constant:g} is added to each harvest and its fit.")
    series = {}
    if effort is not None and weights["effort"]:
        effort, hunted = by_year("effort", effort), years[np.nansum(counts, axis=0) > 0]
        require_years(effort[effort > 0], hunted, "It must be above 0 in each year with a harvest.")
        series["effort"] = effort[effort > 0].reindex(years).mask(closed).to_numpy()
    if index is not None and weights["index"]:
        used, zeros = index_years(index := by_year("index", index), years)
        series["index"], notes = index[used].reindex(years).to_numpy(), notes + zeros
    if not series:
        notes.append(
            Caution(
                "With neither effort nor an index, absolute abundance is barely determined: "
                "very different herds fit almost as well."
            )
        )
    births, lag = None, max(int(ages[0]), 1)
    if fecundity is not None and weights["recruit"]:
        births = rate_grid("fecundity", fecundity, ages, years)
        if not births.any(axis=0).all() or lag > len(years) - 3:
            raise argument_error(
                "fecundity", f"must be above 0 at some age, and needs at least {lag + 3} years."
            )
    m_grid, plus = rate_grid("m", m, ages, years), harvest.plus_age is not None
    is_open = 1.0 * ~closed
    model = SeparableModel(
        counts, m_grid, is_open, plus, selectivity, constant, series, births, lag
    )
    return model, notes


def _require_enough(harvest: Harvest, counts: Array, selectivity: Selectivity) -> None:
    ages, years, seen = harvest.ages, harvest.years, ~np.isnan(counts)
    require_few_cells("Catch-at-age", counts.shape)
    if len(ages) < 3 or seen.sum() <= selectivity.size + len(ages) + 2 * len(years) + 3:
        raise DataError(
            f"Catch-at-age has more unknowns than this table's {seen.sum()} figures can fix.",
            "Give more ages or years, or use `integrated`.",
            kind="use_integrated",
        )
    for period in np.unique(selectivity.period):
        within = selectivity.period == period
        if (unseen := ~(counts[:, within] > 0).any(axis=1)).any():
            raise DataError(
                f"Nothing was harvested at age {listing(ages[unseen])} from {years[within][0]} to "
                f"{years[within][-1]}, so its selectivity is unknown.",
                "Leave it out with `pool` or `select`, or use `integrated`.",
                kind="use_integrated",
            )
    if not seen[:, [0, -1]].any(axis=0).all() or not seen[0, -1]:
        cause = "The first and last years must have a harvest, or some cohorts are never seen."
        if not len(hunted := years[seen.all(axis=0)]):
            raise DataError(cause, "Fill them in.")
        remedy = f"Fill them in, or `select` the years {hunted[0]} to {hunted[-1]}."
        raise DataError(cause, remedy, kind="select_years", first=hunted[0], last=hunted[-1])
