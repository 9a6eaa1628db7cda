"""Random multipliers, and confidence intervals from draws or from standard errors."""

import secrets
from statistics import NormalDist

import numpy as np
import pandas as pd

from cohortlab.common.arguments import Array, number
from cohortlab.common.notes import Caution
from cohortlab.common.words import listing


def kept_seed(seed: int | None) -> int:
    """The seed given, or a new one that a result can keep, so that any run can be repeated."""
    return secrets.randbits(31) if seed is None else seed


def lognormal_factors(rng: np.random.Generator, cv: float, size: int | tuple[int, ...]) -> Array:
    """Lognormal multipliers with a mean of 1 and this coefficient of variation."""
    variance = np.log1p(cv**2)
    return rng.lognormal(-variance / 2, np.sqrt(variance), size)


def central_interval(draws: pd.DataFrame, level: float) -> pd.DataFrame:
    """The "lower" and "upper" limits that hold the middle `level` of each row."""
    tail = (1 - number("level", level, above=0, below=1)) / 2
    limits = np.quantile(draws.to_numpy(), [tail, 1 - tail], axis=1)
    return pd.DataFrame(limits.T, draws.index, ["lower", "upper"])


def lognormal_interval(values: pd.Series, cv: Array | pd.Series, level: float) -> pd.DataFrame:
    """The "lower" and "upper" limits of values whose logarithms have the standard errors `cv`."""
    z = NormalDist().inv_cdf((1 + number("level", level, above=0, below=1)) / 2)
    factor = np.exp(np.minimum(z * cv, 100))
    return pd.DataFrame({"lower": values / factor, "upper": values * factor})


def imprecise_years(cv: Array, years: pd.Index) -> list[Caution]:
    """A warning for totals that the data hardly fix."""
    if not (loose := cv > 0.5).any():
        return []
    return [
        Caution(
            f"The standard error is over half of the total in {listing(years[loose])}. "
            "Do not set a quota by those years.",
            kind="imprecise",
        )
    ]
