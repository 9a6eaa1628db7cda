"""Downing's (1980) reconstruction, which needs only a few age classes and ignores M."""

import numpy as np
import pandas as pd

from cohortlab.common.notes import Caution
from cohortlab.common.words import listing
from cohortlab.errors import DataError, FitError
from cohortlab.harvest import Harvest, as_harvest, require_no_gaps
from cohortlab.methods.reconstruction import Reconstruction


def downing(harvest: Harvest | pd.DataFrame) -> Reconstruction:
    """The animals that will be harvested sooner or later: an index of the herd (lesson 8).

    The oldest class is taken to hold all older animals. It shares one harvest rate with the next
    oldest, and their survivors in the last year come from the last three years' harvests.
    Younger cohorts that have not reached those classes are harvest only, so the `total` of a
    year that holds one is NaN.

    >>> downing(pd.DataFrame([[50, 50, 50], [50, 50, 50]])).total.tolist()
    [200.0, 200.0, 200.0]
    """
    harvest = as_harvest(harvest)
    require_no_gaps(harvest)
    counts, years = harvest.values, harvest.years
    if len(counts) < 2 or len(years) < 3:
        raise DataError("Downing's method needs at least two age classes and three years.")
    older = counts[-2:].sum(axis=0)
    next_oldest, oldest = counts[-2:, -3:].mean(axis=1)
    if not older.all() or not next_oldest:
        when = years[-3:] if older.all() else years[older == 0]
        raise FitError(
            f"Too few of the two oldest classes were harvested in {listing(when)} to share out "
            "their survivors. Use `pool` for a younger plus age, or `select` the other years."
        )
    numbers, survivors = counts.copy(), oldest * (next_oldest + oldest) / next_oldest
    for year in reversed(range(len(years))):
        numbers[-2:, year] *= 1 + survivors / older[year]
        survivors = numbers[-1, year]
    for age in reversed(range(len(counts) - 2)):
        numbers[age, :-1] += numbers[age + 1, 1:]
    left = numbers - counts
    f = np.log1p(counts / np.where(left > 0, left, np.nan))
    notes = [
        "Downing's method leaves out natural deaths, so these numbers are below the true herd. "
        "Use them for its trend."
    ]
    incomplete = years[max(len(years) - len(counts) + 2, 0) :]
    if len(incomplete):
        notes.append(
            f"The youngest ages of {listing(incomplete)} are only those harvested so far, so the "
            "total there is incomplete and is left unknown. So is F where no survivor is counted."
        )
    if not counts[-1].all():
        notes.append(
            Caution(
                f"The oldest class has no harvest in {listing(years[counts[-1] == 0])}, so the "
                "method finds no older survivors from the year before. Use a younger plus age."
            )
        )
    description = {"Method": "Downing (no natural deaths)"}
    notes = [*harvest.notes, *notes]
    return Reconstruction(
        numbers, f, harvest, {}, description, tuple(notes), downing, len(incomplete)
    )
