"""Summaries of many random draws of a herd."""

import numpy as np
import pandas as pd

from cohortlab.common.arguments import number


def central_interval(draws: pd.DataFrame, level: float) -> pd.DataFrame:
    """The "lower" and "upper" limits that hold the middle `level` of each row."""
    tail = (1 - number("level", level, above=0, below=1)) / 2
    limits = np.quantile(draws.to_numpy(), [tail, 1 - tail], axis=1)
    return pd.DataFrame(limits.T, draws.index, ["lower", "upper"])
