"""Statistical catch-at-age: the CAGEAN model as Ferguson (1993) applied it to moose."""

from __future__ import annotations

from copy import deepcopy
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.special import ndtri

from cohortlab.common.arguments import Array, number
from cohortlab.common.labels import name_cells
from cohortlab.common.words import listing
from cohortlab.errors import DataError, FitError
from cohortlab.harvest import Harvest, as_harvest
from cohortlab.methods.cohorts.vpa import vpa
from cohortlab.methods.rates import Rate, describe_rate, high_m_notes, rate_grid
from cohortlab.methods.reconstruction import Reconstruction, labelled
from cohortlab.methods.statistical.separable import Separable
from cohortlab.methods.yearly import by_year, index_years, require_years

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_STEPS = 300
_MOST_CELLS = 3000  # the Jacobian is dense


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
        z = ndtri((1 + number("level", level, above=0, below=1)) / 2)
        factor = np.exp(np.minimum(z * self.standard_error / self.total, 100))
        return pd.DataFrame({"lower": self.total / factor, "upper": self.total * factor})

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
    x, steps = _minimise(model, model.start(*_rough(harvest, model.m, start_f)))
    herd, terms = model.project(x), model.terms(x)
    misfits, slopes = model.stacked(x)
    variance = misfits @ misfits / (len(misfits) - len(x))
    covariance = variance * np.linalg.inv(slopes.T @ slopes + 1e-9 * np.eye(len(x)))

    def spread(derivatives: Array) -> Array:
        return np.sqrt(np.abs((derivatives @ covariance * derivatives).sum(axis=-1)))

    total, d_total = herd.summed()
    if (cv := spread(d_total)).max() > 0.5:
        notes.append(
            f"The standard error is over half of the total in {listing(harvest.years[cv > 0.5])}. "
            "Do not set a quota by those years."
        )
    if (short := herd.numbers < model.harvest).any():
        notes.append(
            f"The fit has fewer animals than were harvested at "
            f"{name_cells(short, harvest.ages, harvest.years, harvest.plus_age)}. Look at its "
            "residuals: vulnerability may have changed over the years."
        )
    residuals = np.full(model.harvest.shape, np.nan)
    residuals[~np.isnan(model.harvest)] = terms["harvest"][0]
    used = [f"{name} (weight {weights[name]:g})" for name in terms if name != "harvest"]
    description = {
        "Method": "statistical catch-at-age",
        "M": describe_rate(m),
        "Also fitted to": listing(used).replace("recruit", "a Ricker curve") or "nothing",
        "Plus group": "none" if harvest.plus_age is None else f"{harvest.plus_age}+",
    }
    squares = {f"{name} sum of squares": float(r @ r) for name, (r, _) in terms.items()}
    return CatchAtAge(
        *(herd.numbers, herd.f, harvest, deepcopy(assumptions), description),
        (*harvest.notes, *notes, *high_m_notes(model.m)),
        catch_at_age,
        residuals=labelled(residuals, harvest),
        vulnerability=pd.Series(np.exp([*x[model.places["s"]], 0, 0]), harvest.ages),
        standard_error=pd.Series(total * cv, harvest.years),
        numbers_cv=labelled(spread(herd.d_log_numbers), harvest),
        convergence={"steps": steps, **squares, "steepest slope": np.abs(misfits @ slopes).max()},
    )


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
            "With neither effort nor an index, the level of the herd is barely determined: "
            "very different herds fit almost as well."
        )
    births, lag = None, max(int(ages[0]), 1)
    if fecundity is not None and weights["recruit"]:
        births = rate_grid("fecundity", fecundity, ages, years)
        if not births.any(axis=0).all() or lag > len(years) - 3:
            raise DataError(
                f"`fecundity` must be above 0 at some age, and needs at least {lag + 3} years."
            )
    m_grid, plus = rate_grid("m", m, ages, years), harvest.plus_age is not None
    return Separable(
        counts, m_grid, 1.0 * ~closed, plus, constant, series, births, lag, weights
    ), notes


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


def _rough(harvest: Harvest, m: Array, start_f: float) -> tuple[Array, Array]:
    """Numbers and F from a VPA of the table with its gaps and zeros filled."""
    table = harvest.table.where(harvest.table > 0).T
    filled = Harvest(table.fillna(table.mean()).T, plus_age=harvest.plus_age)
    fit = vpa(filled, m, terminal=start_f, oldest=start_f)
    return fit.numbers.to_numpy(), fit.f.to_numpy()


def _minimise(model: Separable, start: Array) -> tuple[Array, int]:
    @lru_cache(maxsize=1)
    def at(x: bytes) -> tuple[Array, Array]:
        return model.stacked(np.frombuffer(x))

    with np.errstate(all="ignore"):
        found = least_squares(
            lambda x: np.nan_to_num(at(x.tobytes())[0], nan=1e3, posinf=1e3, neginf=1e3),
            start,
            lambda x: at(x.tobytes())[1],
            method="lm",
            x_scale=1.0,
            ftol=1e-10,
            max_nfev=_MOST_STEPS,
        )
        herd = model.project(found.x)
    f = herd.f[:, model.is_open > 0].mean(axis=0)
    trouble = None
    if np.median(f) < 0.002:
        trouble = "F slides towards 0, and the herd towards infinity"
    elif not np.isfinite(herd.numbers).all() or np.median(herd.f, axis=0).max() > 5:
        trouble = "F runs off to where no animal survives"
    elif not found.success:
        trouble = f"it is still moving after {_MOST_STEPS} steps"
    if trouble:
        raise FitError(
            f"The catch-at-age fit does not converge: {trouble}. Give effort or an index, or more "
            "weight to them, or use a younger plus age."
        )
    return found.x, int(found.nfev)
