"""Ages and years as the labels of a table."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cohortlab.common.arguments import shown
from cohortlab.common.words import listing
from cohortlab.errors import DataError


def whole_labels(labels: Iterable[object], kind: str) -> list[int]:
    """Labels such as 3, 3.0, "3" or "3+" as distinct whole numbers. `kind` is "age" or "year"."""
    plus = r"\+?" if kind == "age" else ""
    found = []
    for label in labels:
        if type(label) is int and label >= 0:
            found.append(label)
            continue
        match = re.fullmatch(rf"(\d{{1,9}})(?:\.0*)?\s*{plus}", str(label).strip())
        if not match:
            raise DataError(
                f"The {kind} label {shown(label)} is not a whole number. "
                "Label the rows with ages (0, 1, 2, 3+) and the columns with years."
            )
        found.append(int(match[1]))
    if len(set(found)) < len(found):
        twice = sorted({x for x in found if found.count(x) > 1})
        raise DataError(f"The {kind} {listing(twice)} appears more than once. Keep one of each.")
    return found


def age_label(age: int, plus_age: int | None) -> str:
    """An age as people write it: "8", or "9+" for the plus group."""
    return f"{age}+" if age == plus_age else str(age)


def with_plus_label(table: pd.DataFrame, plus_age: int | None) -> pd.DataFrame:
    """A table of ages by years, with its ages as text."""
    return table.rename(index=lambda age: age_label(age, plus_age))


def name_cells(
    where: NDArray[np.bool_], ages: pd.Index, years: pd.Index, plus_age: int | None = None
) -> str:
    """The marked cells of a table in words: "age 2 in 1981 and age 9+ in 1984"."""
    return listing(
        f"age {age_label(ages[a], plus_age)} in {years[y]}" for y, a in np.argwhere(where.T)
    )
