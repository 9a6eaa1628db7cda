"""Negative binomial models of the number of recruits, ranked by AIC (Ueno 2008, chapter 3)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from cohortlab.common.display import Displayed, Summary, as_text
from cohortlab.common.words import listing
from cohortlab.errors import DataError, FitError
from cohortlab.methods.yearly import by_year, notes_of


@dataclass(frozen=True, repr=False, eq=False)
class RecruitmentModels(Displayed):
    """`table` has a row for each model, best first: its AIC, its dispersion and its slopes."""

    table: pd.DataFrame
    notes: tuple[str, ...]

    def _summary(self) -> Summary:
        slopes = self.table.drop(columns=["AIC", "dispersion"])
        table = as_text(self.table[["AIC"]], 1).join(
            slopes.map(lambda x: "" if np.isnan(x) else f"{x:.2g}")
        )
        return Summary("Models of log recruits, best first, with their slopes", table)


def recruitment_models(
    recruits: pd.Series, covariates: pd.DataFrame, *, always: Sequence[str] = ()
) -> RecruitmentModels:
    """Fit every subset of the `covariates`, on the years that all share (lesson 13).

    Each is a log-link negative binomial GLM, with its dispersion by maximum likelihood and counted
    in the AIC. The columns in `always` are in every model. Recruits are rounded to whole animals.
    """
    if not isinstance(covariates, pd.DataFrame) or not 0 < covariates.shape[1] <= 6:
        raise DataError("`covariates` must be a DataFrame by year, with one to six columns.")
    always = [always] if isinstance(always, str) else always
    if unknown := [name for name in always if name not in covariates]:
        raise DataError(f"`always` names {listing(unknown)}, which `covariates` does not have.")
    counts = by_year("recruits", recruits).round()
    x = covariates.apply(pd.to_numeric, errors="coerce").reindex(counts.index).astype(float)
    x = x[np.isfinite(x).all(axis=1)]
    if len(x) and not counts[x.index].any():
        raise DataError("The sample is empty: `recruits` must be counts of animals, not rates.")
    if len(x) < x.shape[1] + 3:
        raise DataError(
            f"The sample is too small: {x.shape[1]} covariates need {x.shape[1] + 3} years with "
            f"every figure, and there are {len(x)}."
        )
    if np.linalg.matrix_rank((x - x.mean()) / x.abs().max().clip(lower=1e-300), 1e-9) < x.shape[1]:
        raise DataError("A covariate is constant, or made from the others. Leave it out.")
    optional = [name for name in x if name not in always]
    subsets = [s for size in range(len(optional) + 1) for s in combinations(optional, size)]
    rows = {
        " + ".join(map(str, subset)) or "nothing more": _fit(counts[x.index], x[[*always, *subset]])
        for subset in subsets
    }
    table = pd.DataFrame(rows).T.sort_values("AIC")[["AIC", "dispersion", *x]]
    note = f"These models rest on {len(x)} years. An AIC within about 2 of the best is as good."
    return RecruitmentModels(table, (note, *notes_of(recruits, covariates)))


def _fit(counts: pd.Series, x: pd.DataFrame) -> dict[str, float]:
    from statsmodels.genmod.families import NegativeBinomial
    from statsmodels.genmod.generalized_linear_model import GLM

    design = np.column_stack([np.ones(len(x)), (x - x.mean()) / x.std()])

    def at(log_dispersion: float) -> Any:
        family = NegativeBinomial(alpha=np.exp(log_dispersion))
        return GLM(counts.to_numpy(), design, family=family).fit()

    best = minimize_scalar(lambda a: -at(a).llf, bounds=(-14, 4), options={"xatol": 1e-3}).x
    if not (fit := at(best)).converged:
        raise FitError(f"The model with {listing(x)} does not converge. Use fewer covariates.")
    slopes = fit.params[1:] / x.std()
    return {"AIC": 2 * (design.shape[1] + 1 - fit.llf), "dispersion": np.exp(best), **slopes}
