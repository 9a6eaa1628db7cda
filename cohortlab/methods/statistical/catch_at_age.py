"""Statistical catch-at-age: the CAGEAN model as Ferguson (1993) applied it to moose."""

from __future__ import annotations

from copy import deepcopy
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cohortlab.common.arguments import Array, number
from cohortlab.common.labels import name_cells
from cohortlab.common.notes import Caution, gathered
from cohortlab.common.words import listing
from cohortlab.errors import DataError
from cohortlab.harvest import Harvest, as_harvest
from cohortlab.methods.cohorts.unmarked import with_plus_group_warning
from cohortlab.methods.rates import Rate, describe_rate, high_m_notes, rate_grid
from cohortlab.methods.reconstruction import Reconstruction, labelled
from cohortlab.methods.statistical.precision import lognormal_interval, loose_years
from cohortlab.methods.statistical.search import Search
from cohortlab.methods.statistical.separable import Separable
from cohortlab.methods.yearly import by_year, index_years, require_years, trend_notes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SEARCH = Search(
    "catch-at-age",
    "Give effort or an index, or more weight to them, or use a younger plus age.",
    tolerance=1e-11,
)
_NEXT_TO_NONE = 1e-3  # of an age's usual numbers
_HIGHEST_F = 5
_MOST_CELLS = 6000  # keeps the slopes under about 200 MB


@dataclass(frozen=True, repr=False, eq=False)
class CatchAtAge(Reconstruction):
    """A Reconstruction with its diagnostics.

    residuals: ln(observed/fitted) of the harvest, by age and year; NaN where left out.
    vulnerability: s by age, which is 1 in the two oldest classes.
    standard_error: of the total, by year. `numbers_cv` is each cell's, as a share of the cell.
    convergence: the steps taken, the sum of squares of each term and the steepest slope left.
    """

    residuals: pd.DataFrame = field(kw_only=True)
    vulnerability: pd.Series = field(kw_only=True)
    standard_error: pd.Series = field(kw_only=True)
    numbers_cv: pd.DataFrame = field(kw_only=True)
    convergence: dict[str, float] = field(kw_only=True)

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """Lognormal "lower" and "upper" limits of the total, from its standard error."""
        return lognormal_interval(self.total, self.standard_error / self.total, level)

    def plot_residuals(self, ax: Axes | None = None) -> Axes:
        """Draw a bubble for each cell. Runs of one kind show where the model is wrong."""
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
) -> CatchAtAge:
    """Fit F(a, y) = s(a)·f(y) and Baranov's harvest to the whole table at once (lesson 11).

    It minimises Σ(ln C − ln Ĉ)², plus each weight times the squared log misfits of f to `effort`,
    of the total to `index`, and of recruits to a Ricker curve of Σ `fecundity`·N. The breeders
    are those of the year before, or of the recruits' birth year if that is earlier. A term drops
    out with its data. Missing cells are left out. The search begins from a VPA at `start_f`.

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
    model, notes = _model(harvest, m, effort, index, fecundity, weights)
    step, steps = _SEARCH.run(model, model.start(start_f), weights)
    trial = step.trial
    f = trial.joined(lambda herd: herd.f)
    numbers, squares = trial.joined(lambda herd: herd.numbers), step.weights * trial.squares
    scatter = np.sqrt(squares.sum() / (trial.sizes.sum() - len(trial.x)))
    cv = scatter * step.spread(lambda herd: herd.summed()[1])
    notes += [*loose_years(cv, harvest.years), *_strains(numbers, f, harvest)]
    used = [f"{name} (weight {weights[name]:g})" for name in trial.names[1:]]
    description = {
        "Method": "statistical catch-at-age",
        "M": describe_rate(m),
        "Also fitted to": listing(used).replace("recruit", "a Ricker curve") or "nothing",
        "Plus group": "none" if harvest.plus_age is None else f"{harvest.plus_age}+",
    }
    sums = {
        f"{name} sum of squares": float(x) for name, x in zip(trial.names, squares, strict=True)
    }
    fit = CatchAtAge(
        *(numbers, f, harvest, deepcopy(assumptions), description),
        gathered(
            harvest.notes, trend_notes(harvest.total, effort, index), notes, high_m_notes(model.m)
        ),
        catch_at_age,
        residuals=labelled(trial.joined(model.residuals), harvest),
        vulnerability=pd.Series(np.exp(model.layout.log_vulnerability(trial.x)), harvest.ages),
        standard_error=pd.Series(numbers.sum(axis=0) * cv, harvest.years),
        numbers_cv=labelled(scatter * step.spread(lambda herd: herd.d_log_numbers), harvest),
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
            "residuals: vulnerability may have changed over the years."
        )
    empty = numbers < _NEXT_TO_NONE * numbers.mean(axis=1, keepdims=True)
    empty[:, :-1] = False  # earlier ones add little to any total that matters
    if empty.any():
        notes.append(
            Caution(
                f"The fit has next to no animals at {cells(empty)}, "
                "since few or none of them were harvested. That is a limit of the model and no "
                "estimate, so the herd may be too low. `integrated` allows for thin samples."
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
) -> tuple[Separable, list[str]]:
    ages, years, counts, notes = harvest.ages, harvest.years, harvest.values.copy(), []
    closed = (counts == 0).all(axis=0)
    counts[:, closed] = np.nan
    _require_enough(harvest, counts)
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
                "With neither effort nor an index, the level of the herd is barely determined: "
                "very different herds fit almost as well."
            )
        )
    births, lag = None, max(int(ages[0]), 1)
    if fecundity is not None and weights["recruit"]:
        births = rate_grid("fecundity", fecundity, ages, years)
        if not births.any(axis=0).all() or lag > len(years) - 3:
            raise DataError(
                f"`fecundity` must be above 0 at some age, and needs at least {lag + 3} years."
            )
    m_grid, plus = rate_grid("m", m, ages, years), harvest.plus_age is not None
    return Separable(counts, m_grid, 1.0 * ~closed, plus, constant, series, births, lag), notes


def _require_enough(harvest: Harvest, counts: Array) -> None:
    ages, years, seen = harvest.ages, harvest.years, ~np.isnan(counts)
    if counts.size > _MOST_CELLS:
        raise DataError(
            f"Catch-at-age takes at most {_MOST_CELLS:,} cells. Use `pool` or `select`."
        )
    if len(ages) < 3 or seen.sum() <= 2 * (len(ages) + len(years)) + 1:
        raise DataError(
            f"Catch-at-age has more unknowns than this table's {seen.sum()} figures can fix. "
            "Give more ages or years, or use `vpa`."
        )
    if (unseen := ~(counts > 0).any(axis=1)).any():
        raise DataError(
            f"Nothing was harvested at age {listing(ages[unseen])}, so its vulnerability is "
            "unknown. Leave it out with `pool` or `select`."
        )
    if not seen[:, [0, -1]].any(axis=0).all() or not seen[0, -1]:
        hunted = years[seen.all(axis=0)]
        remedy = f", or `select` the years {hunted[0]} to {hunted[-1]}" if len(hunted) else ""
        raise DataError(
            "The first and last years must have a harvest, or some cohorts are never seen. "
            f"Fill them in{remedy}."
        )
