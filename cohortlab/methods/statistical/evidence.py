"""The integrated model's data: checked, and laid out by year with NaN where there are none."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cohortlab.common.arguments import Array, number, shown
from cohortlab.common.labels import whole_labels
from cohortlab.common.words import listing
from cohortlab.errors import DataError
from cohortlab.harvest import Harvest
from cohortlab.methods.yearly import by_year

SOURCES = ("effort", "index", "counts", "collars")
FATES = ("harvested", "died", "survived")
FEWEST_YEARS = 3  # of harvests, of effort and of an index
_MOST_AGES = 60  # the work grows with the cube of the ages
_MOST_CELLS = 6000


@dataclass(frozen=True)
class Evidence:
    """Every source by year. A source that was not given is None."""

    jaws: Array  # by age and year; NaN where an age was not recorded, or none were aged
    kill: Array  # over the ages that were recorded
    is_open: Array
    recorded: Array  # 1 in the cells that the kill covers
    effort: Array | None
    index: Array | None
    counts: Array | None
    count_cv: Array | None
    counted: str
    collars: Array | None  # by fate and year
    notes: tuple[str, ...]

    @property
    def sources(self) -> list[str]:
        """The names of those given beside the harvest."""
        return [name for name in SOURCES if getattr(self, name) is not None]


def gather(
    harvest: Harvest,
    effort: pd.Series | None,
    index: pd.Series | None,
    counts: pd.Series | None,
    count_cv: float | pd.Series,
    counted: str,
    collars: pd.DataFrame | None,
) -> Evidence:
    """Check each source against the harvest. The arguments are those of `integrated`."""
    years, values, notes = harvest.years, harvest.values, list[str]()
    kill, recorded = np.nansum(values, axis=0), ~np.isnan(values)
    _require_enough(harvest, kill)
    closed = recorded.all(axis=0) & (kill == 0)
    efforts = None
    if effort is not None:
        efforts = by_year("effort", effort).reindex(years).to_numpy()
        closed |= (efforts == 0) & (kill == 0)
        efforts = _effort(efforts, years, kill, closed, notes)
    if closed.any():
        notes.append(f"F is fixed at 0 in the closed season of {listing(years[closed])}.")
    if (gaps := ~recorded.all(axis=0) & ~closed).any():
        notes.append(f"The model fills in the harvest that is missing in {listing(years[gaps])}.")
    indices = None if index is None else _index(index, years, notes)
    seen = None if counts is None else _counts(counts, years, kill if counted == "before" else 0)
    cv = _count_cv(count_cv, years, seen)
    fates = None if collars is None else _collars(collars, years, closed)
    kill = np.where(kill > 0, kill, np.nan)
    jaws = _jaws(harvest, kill, notes)
    return Evidence(
        *(jaws, kill, 1.0 * ~closed, 1.0 * recorded, efforts, indices, seen, cv, counted, fates),
        tuple(notes),
    )


def within(given: dict[str, Any], years: pd.Index, kept: pd.Index) -> dict[str, Any]:
    """The sources among the arguments of a fit to `years`, as they stand with only those `kept`.

    One that has too little left is None.
    """
    if years.isin(kept).all():
        return {}
    cut = {}
    for name in SOURCES:
        if (source := given[name]) is not None:
            source = source if isinstance(source, pd.DataFrame | pd.Series) else pd.Series(source)
            source = source[np.isin(whole_labels(source.index, "year"), kept)]
            figures = source[list(FATES)] if name == "collars" else source.to_frame()
            left = (figures.astype(float) > 0).any(axis=1).sum()
            enough = left >= (FEWEST_YEARS if name in ("effort", "index") else 1)
            cut[name] = source if enough else None
    return cut


def _require_enough(harvest: Harvest, kill: Array) -> None:
    ages, hunted = len(harvest.ages), int((kill > 0).sum())
    if ages > _MOST_AGES or harvest.values.size > _MOST_CELLS:
        raise DataError(
            f"The integrated model takes at most {_MOST_AGES} ages and {_MOST_CELLS:,} cells. "
            "Use `pool` or `select`."
        )
    if ages < 2 or hunted < FEWEST_YEARS:
        raise DataError(
            f"The integrated model needs at least 2 ages and {FEWEST_YEARS} years with a harvest, "
            f"but this table has {ages} and {hunted}. Give a larger one."
        )


def _jaws(harvest: Harvest, kill: Array, notes: list[str]) -> Array:
    aged = kill if harvest.aged is None else harvest.aged.to_numpy()
    aged = np.where(np.isnan(aged), kill, aged)
    if harvest.aged is None and np.nansum(harvest.values % 1):
        notes.append(
            "The table holds fractions, and does not say how many animals were aged. The model "
            "judges the samples by their scatter. `Harvest(table, aged=...)` gives their sizes."
        )
    return harvest.values * np.where(aged > 0, aged, np.nan) / kill


def _effort(
    effort: Array, years: pd.Index, kill: Array, closed: NDArray[np.bool_], notes: list[str]
) -> Array:
    if (idle := (effort == 0) & (kill > 0)).any():
        raise DataError(
            f"`effort` is 0 in {listing(years[idle])}, but animals were harvested then. "
            "Correct it, or give NaN if it is unknown."
        )
    effort = np.where(closed, np.nan, effort)
    _require_a_trend("effort", effort, years)
    if (unknown := np.isnan(effort) & ~closed).any():
        notes.append(f"There is no effort for {listing(years[unknown])}, so F is freer there.")
    return effort


def _index(index: pd.Series, years: pd.Index, notes: list[str]) -> Array:
    values = by_year("index", index).reindex(years).to_numpy()
    if (zeros := values == 0).any():
        notes.append(
            f"The index is 0 in {listing(years[zeros])}. That has no logarithm, so it is left out."
        )
    values = np.where(zeros, np.nan, values)
    _require_a_trend("index", values, years)
    return values


def _require_a_trend(name: str, values: Array, years: pd.Index) -> None:
    if len(known := years[values > 0]) < FEWEST_YEARS:
        raise DataError(
            f"`{name}` needs values above 0 in at least {FEWEST_YEARS} years from {years[0]} to "
            f"{years[-1]}, to show a trend. It has {listing(known) or 'none'}."
        )


def _inside(name: str, given: pd.Series, years: pd.Index) -> Array:
    """A checked survey by year. Surveys are dear, so none is passed over in silence."""
    if len(outside := given.index.difference(years)):
        raise DataError(
            f"`{name}` has a figure for {listing(outside)}, but the harvest runs from {years[0]} "
            f"to {years[-1]}. Correct the year, add its harvest, or leave the figure out."
        )
    return np.asarray(given.reindex(years), float)


def _counts(counts: pd.Series, years: pd.Index, least: Array | float) -> Array:
    values = _inside("counts", by_year("counts", counts), years)
    if np.isnan(values).all():
        raise DataError("`counts` holds no figure. Give at least one count, or leave it out.")
    if (zeros := values == 0).any():
        raise DataError(
            f"The count is 0 in {listing(years[zeros])}. Give NaN for a year with no count."
        )
    if (short := values < least).any():
        first = short.argmax()
        raise DataError(
            f"The count before the hunt is below that year's kill in {listing(years[short])}: "
            f"{values[first]:,.0f} were counted in {years[first]}, and "
            f"{np.asarray(least)[first]:,.0f} killed. A count must estimate all the animals that "
            "the table covers, corrected for those not seen. Give a raw count as `index`, and one "
            'made after the hunt with `counted="after"`.'
        )
    return values


def _count_cv(cv: float | pd.Series, years: pd.Index, counts: Array | None) -> Array | None:
    if not isinstance(cv, pd.Series | Mapping):
        values = np.full(len(years), number("count_cv", cv, above=0, at_most=2))
    else:
        values = by_year("count_cv", cv).reindex(years).to_numpy()
    if counts is None:
        return None
    if (bad := ~np.isnan(counts) & ~((values > 0) & (values <= 2))).any():
        raise DataError(
            f"`count_cv` needs a figure above 0 and of at most 2 for {listing(years[bad])}. "
            "It is the count's standard error over the count, so 15% is 0.15."
        )
    return values


def _collars(collars: pd.DataFrame, years: pd.Index, closed: NDArray[np.bool_]) -> Array:
    if not isinstance(collars, pd.DataFrame) or any(
        list(collars.columns).count(fate) != 1 for fate in FATES
    ):
        has = listing(collars.columns) if isinstance(collars, pd.DataFrame) else shown(collars)
        raise DataError(
            "`collars` must be a DataFrame with a row for each year and the columns "
            f"{listing(FATES)}, not {has or 'none'}."
        )
    fates = np.array(
        [_inside("collars", by_year(f"collars.{fate}", collars[fate]), years) for fate in FATES]
    )
    followed = np.nansum(fates, axis=0) > 0
    if (partial := followed & np.isnan(fates).any(axis=0)).any():
        raise DataError(
            f"`collars` lacks one of the three fates in {listing(years[partial])}. "
            "Give 0 where no collared animal met that fate."
        )
    if not followed.any():
        raise DataError("`collars` holds no animal. Give at least one year, or leave it out.")
    if (shares := followed & (fates % 1 > 0).any(axis=0) & (fates.sum(axis=0) < 1.5)).any():
        raise DataError(
            f"`collars` holds shares in {listing(years[shares])}. Give the numbers of animals, "
            "since they say how sure the shares are."
        )
    if (poached := closed & (fates[0] > 0)).any():
        raise DataError(
            f"`collars` has animals harvested in {listing(years[poached])}, when the table has no "
            "harvest. Count them under died, or give that year's harvest as NaN if it is unknown."
        )
    return np.where(followed, fates, np.nan)
