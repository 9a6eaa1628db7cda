"""Signs of a herd that need no model: catch per unit effort, an index, and a count."""

import numpy as np
import pandas as pd

_CHI_SQUARED = 2.71  # its 90% point, for one degree of freedom


def two_trends(kill: pd.Series, effort: pd.Series, index: pd.Series) -> pd.DataFrame:
    """Both, in the years that have them, as shares of their means over the first third of those."""
    table = pd.DataFrame({"success": kill / effort, "index": index})
    table = table[(np.isfinite(table) & (table > 0)).all(axis=1)]
    return table / table.head(max(len(table) // 3, 1)).mean()


def parting_years(trends: pd.DataFrame) -> tuple[int, int]:
    """The first and last years at which their ratio could have turned from level to a slope.

    Each year is tried as the turn, and those within 90% profile likelihood of the best are kept.

    >>> drifting = pd.Series([1, 1.01, 0.99, 1, 1.1, 1.2, 1.3], range(2001, 2008))
    >>> parting_years(pd.DataFrame({"success": drifting, "index": 1.0}))
    (2004, 2004)
    """
    years, ratio = trends.index.to_numpy(), np.log(trends["success"] / trends["index"]).to_numpy()
    turns = years[:-1]
    squares = np.array(
        [np.polyfit(np.maximum(years - x, 0), ratio, 1, full=True)[1][0] for x in turns]
    )
    likely = turns[squares <= squares.min() * (1 + _CHI_SQUARED / (len(years) - 3))]
    return int(likely[0]), int(likely[-1])


def at_the_start(counts: pd.Series, counted: str, kill: pd.Series, m: float) -> pd.Series:
    """A count made "after" the hunt gets back the kill, and half a year of natural deaths.

    >>> at_the_start(pd.Series({2020: 800}), "after", pd.Series({2020: 200}), 0.1).round().tolist()
    [1051.0]
    """
    return (counts + kill.reindex(counts.index)) * np.exp(m / 2) if counted == "after" else counts
