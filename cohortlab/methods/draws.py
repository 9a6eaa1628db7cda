"""Random multipliers, and summaries of many random draws of a herd."""

import secrets

import numpy as np
import pandas as pd

from cohortlab.common.arguments import Array, number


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
