"""The harvest table: how many animals of each age were taken in each year."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from cohortlab.common.arguments import Array, shown, whole
from cohortlab.common.display import Displayed, Summary, as_text
from cohortlab.common.labels import age_label, name_cells, whole_labels, with_plus_label
from cohortlab.common.notes import Caution, carrying
from cohortlab.common.words import listing
from cohortlab.errors import DataError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_AGES = 150
MAX_YEARS = 500


@dataclass(frozen=True)
class Reading:
    """What the reader took a file's columns and age labels for. See docs/files.md.

    `columns` gives each column's role and `examples` its first cells. `chosen` and `ages` repeat
    this reading if passed as `columns=` and `ages=`. `groups` gives each grouping's values.
    """

    layout: str
    columns: Mapping[str, str]
    examples: Mapping[str, tuple[str, ...]]
    chosen: Mapping[str, str | list[str] | None]
    ages: Mapping[str, str]
    groups: Mapping[str, tuple[str, ...]]


class Harvest(Displayed):
    """Animals taken, by age (rows) and year (columns). It never changes in place.

    A last label such as "2+" marks a plus group, and so does `plus_age`. `aged` is how many
    animals were aged in each year, where the table was raised from a sample. `source` says
    where the figures came from, and `reading` how their file was understood.

    >>> table = pd.DataFrame({2020: [30, 20, 9], 2021: [28, 22, 11]}, index=[0, 1, "2+"])
    >>> harvest = Harvest(table)
    >>> harvest.plus_age, harvest.cohort(2020).tolist()
    (2, [30.0, 22.0])
    """

    def __init__(
        self,
        table: pd.DataFrame,
        *,
        plus_age: int | None = None,
        aged: pd.Series | None = None,
        notes: Iterable[str] = (),
        source: str = "",
        reading: Reading | None = None,
    ) -> None:
        self._table = _regular(table)
        self._ages, self._years = self._table.index, self._table.columns
        self._values = self._table.to_numpy().copy()
        self._values.flags.writeable = False
        self._plus_age = _plus_age(table.index, plus_age, self.ages[-1])
        self._aged = None if aged is None else _sample_sizes(aged, self.years)
        self._source, self._reading = source, reading
        self.notes = (notes,) if isinstance(notes, str) else tuple(notes)

    @property
    def table(self) -> pd.DataFrame:
        """A copy of the counts, with integer ages and years, and NaN where missing."""
        return self._table.copy()

    @property
    def values(self) -> Array:
        """The counts as a read-only array of ages by years."""
        return self._values

    @property
    def ages(self) -> pd.Index:
        """Every age from the youngest to the oldest class."""
        return self._ages

    @property
    def years(self) -> pd.Index:
        """Every year from the first to the last."""
        return self._years

    @property
    def total(self) -> pd.Series:
        """The harvest of each year; NaN where a cell is missing."""
        return pd.Series(self._values.sum(axis=0), self.years, name="harvest")

    @property
    def plus_age(self) -> int | None:
        """The age from which the last row holds all older animals too, or None."""
        return self._plus_age

    @property
    def aged(self) -> pd.Series | None:
        """How many animals were aged in each year, or None if that is not recorded."""
        return None if self._aged is None else self._aged.copy()

    @property
    def source(self) -> str:
        """The credit of a bundled table, or the name of a file."""
        return self._source

    @property
    def reading(self) -> Reading | None:
        """What became of each column and age label of the file, or None if there was no file."""
        return self._reading

    def pool(self, age: int) -> Harvest:
        """Add up `age` and all older ages into a plus group (lesson 5)."""
        age = whole("age", age)
        if not self.ages[0] < age <= self.ages[-1]:
            raise DataError(
                f"Cannot pool at age {age}. Choose an `age` above the youngest, {self.ages[0]}, "
                f"and no older than {self.ages[-1]}."
            )
        older = self._table.loc[age:]
        table = self._table.loc[:age].copy()
        table.loc[age] = older.sum(min_count=1)
        partial = self.years[older.isna().any() & older.notna().any()]
        note = Caution(
            f"Some ages from {age} up are missing in {listing(partial)}. "
            "The plus group there is the sum of the others, so it may be too low."
        )
        return derived(self, table, age, [note] if len(partial) else [])

    def suggest_plus_age(self) -> int | None:
        """The oldest plus age p at which age p − 1 and p+ have a harvest in every open season."""
        counts = np.nan_to_num(self._values)
        taken = counts[:, counts.any(axis=0)] > 0
        for row in range(len(taken) - 1, 0, -1):
            if taken.size and taken[row - 1].all() and taken[row:].any(axis=0).all():
                return int(self.ages[row])
        return None

    def select(
        self, ages: tuple[int, int] | None = None, years: tuple[int, int] | None = None
    ) -> Harvest:
        """Keep a span of ages, of years or of both. Each is (first, last), both included."""
        table = self._table.loc[_span("ages", ages, self.ages), _span("years", years, self.years)]
        aged = self._aged
        if aged is not None and len(table) < len(self._table):
            aged = aged * table.sum() / self._table.sum()
        plus_age = self.plus_age if self.plus_age in table.index else None
        return _like(self, table, plus_age, aged, self.notes)

    def cohort(self, birth_year: int) -> pd.Series:
        """The harvests of the animals born in one year, by age: a diagonal (lesson 1).

        It stops before a plus group, whose harvest mixes several cohorts.
        """
        birth_year = whole("birth_year", birth_year)
        single = [age for age in self.ages if age != self.plus_age]
        ages = [age for age in single if birth_year + age in self.years]
        if not single:
            raise DataError("This table is all one plus group. Following a cohort needs ages.")
        if not ages:
            raise DataError(
                f"No animal born in {birth_year} is in this table. Choose a `birth_year` from "
                f"{self.years[0] - single[-1]} to {self.years[-1] - single[0]}."
            )
        counts = [self._table.at[age, birth_year + age] for age in ages]
        return carrying(pd.Series(counts, pd.Index(ages, name="age"), name=birth_year), self.notes)

    def plot(self, ax: Axes | None = None, *, cohort: int | None = None) -> Axes:
        """Draw the table as shaded cells, and outline the cohort born in `cohort`."""
        from cohortlab import plots

        ax = plots.shaded_table(ax, self._table, self.plus_age, title="Animals harvested")
        if cohort is not None:
            plots.outline_cells(ax, [(age, cohort + age) for age in self.cohort(cohort).index])
        return ax

    def _summary(self) -> Summary:
        oldest = age_label(self.ages[-1], self.plus_age)
        return Summary(
            f"Harvest at ages {self.ages[0]} to {oldest}, {self.years[0]} to {self.years[-1]}",
            as_text(with_plus_label(self._table, self.plus_age)),
            {"Source": self.source} if self.source else {},
        )


def derived(
    harvest: Harvest,
    table: pd.DataFrame,
    plus_age: int | None,
    notes: Iterable[str],
    *,
    rescaled: bool = False,
) -> Harvest:
    """A table made from `harvest`, which keeps its sample sizes, its notes and its source.

    A `rescaled` table no longer counts jaws, so it records how many it rests on.
    """
    aged = harvest.total if rescaled and harvest.aged is None else harvest.aged
    return _like(harvest, table, plus_age, aged, (*harvest.notes, *notes))


def _like(
    harvest: Harvest,
    table: pd.DataFrame,
    plus_age: int | None,
    aged: pd.Series | None,
    notes: Iterable[str],
) -> Harvest:
    source, reading = harvest.source, harvest.reading
    return Harvest(table, plus_age=plus_age, aged=aged, notes=notes, source=source, reading=reading)


def as_harvest(harvest: Harvest | pd.DataFrame) -> Harvest:
    """Let a function take a DataFrame wherever it takes a Harvest."""
    return harvest if isinstance(harvest, Harvest) else Harvest(harvest)


def require_no_gaps(harvest: Harvest) -> None:
    """Refuse a table with missing cells, and name the `select` that avoids them."""
    missing = np.isnan(harvest.values)
    if not np.count_nonzero(missing):
        return
    ages, years = harvest.ages, harvest.years
    if (missing.all(axis=0) == missing.any(axis=0)).all():
        what = listing(years[missing.all(axis=0)])
    else:
        what = name_cells(missing, ages, years, harvest.plus_age)
    remedy = "Fill it in"
    for name, labels, axis in (("years", years, 0), ("ages", ages, 1)):
        if len(run := _longest_run(labels[~missing.any(axis=axis)])) > 1:
            remedy += f", or use `harvest.select({name}=({run[0]}, {run[-1]}))`"
            break
    present = (~missing).sum(axis=0)
    if present.min() > 1 and (np.diff(missing.astype(int), axis=0) >= 0).all():
        age = ages[present.min() - 1]  # only the oldest ages are missing
        remedy += f". If age {age} held all older animals then, `harvest.pool({age})` helps"
    raise DataError(
        f"The harvest of {what} is missing, and a cohort cannot be traced across a gap. {remedy}."
    )


def require_same_years(harvests: Mapping[str, Harvest], whose: str) -> None:
    """Refuse named tables whose years differ. `whose` is what they are, such as "groups"."""
    spans = {name: f"{h.years[0]} to {h.years[-1]}" for name, h in harvests.items()}
    if len(set(spans.values())) > 1:
        differing = "; ".join(f"{name}: {span}" for name, span in spans.items())
        raise DataError(
            f"The {whose}' years differ ({differing}). `select` the same years in each."
        )


def require_limits(ages: Collection[int], years: Collection[int]) -> None:
    """Refuse a table too large to be real."""
    first, last = min(ages), max(ages)
    if last > MAX_AGES or last - first >= MAX_AGES:
        span = f"run from {first} to {last}, which makes {last - first + 1}"
        raise DataError(
            f"The ages {span if last - first >= MAX_AGES else f'go up to {last}'}, "
            f"past the limit of {MAX_AGES} ages. "
            "Look for a mistyped age. If a DataFrame's rows are years, turn it with `table.T`."
        )
    if max(years) - min(years) >= MAX_YEARS:
        raise DataError(
            f"The years run from {min(years)} to {max(years)}, past the limit of {MAX_YEARS} "
            "years. Look for a mistyped year."
        )


def _longest_run(labels: pd.Index) -> list[int]:
    """The longest stretch of consecutive labels; the latest, if there is a tie."""
    runs = np.split(labels.to_numpy(), np.flatnonzero(np.diff(labels) > 1) + 1)
    return max(reversed(runs), key=len).tolist()


def _regular(table: pd.DataFrame) -> pd.DataFrame:
    """The table as floats, with every age and year in order."""
    if not isinstance(table, pd.DataFrame) or table.empty:
        raise DataError(
            "A harvest must be a DataFrame with a row for each age and a column for each year, "
            f"not {'an empty one' if isinstance(table, pd.DataFrame) else shown(table)}."
        )
    ages, years = whole_labels(table.index, "age"), whole_labels(table.columns, "year")
    require_limits(ages, years)
    raw = table.to_numpy()
    counts = np.reshape(pd.to_numeric(raw.ravel(), errors="coerce"), raw.shape).astype(float)
    for bad, fault in (
        (np.isinf(counts) | (np.isnan(counts) & ~pd.isna(raw)), "is not a number"),
        (counts < 0, "is negative"),
    ):
        if bad.any():
            raise DataError(
                f"The harvest of {name_cells(bad, pd.Index(ages), pd.Index(years))} {fault}. "
                "Give a count, or NaN if it is unknown."
            )
    return pd.DataFrame(counts, ages, years).reindex(
        index=pd.Index(np.arange(min(ages), max(ages) + 1), name="age"),
        columns=pd.Index(np.arange(min(years), max(years) + 1), name="year"),
    )


def _plus_age(labels: pd.Index, given: int | None, oldest: int) -> int | None:
    marked = whole_labels([x for x in labels if str(x).strip().endswith("+")], "age")
    if given is not None:
        marked.append(whole("plus_age", given))
    for age in marked:
        if age != oldest:
            raise DataError(
                f"Age {age} is marked as a plus group, but the oldest age is {oldest}. "
                f"Only the last row can be one: remove the mark, then use `harvest.pool({age})`."
            )
    return marked[0] if marked else None


def _sample_sizes(aged: pd.Series, years: pd.Index) -> pd.Series:
    if isinstance(aged, pd.Series | dict):
        sizes = pd.to_numeric(pd.Series(aged), errors="coerce").astype(float)
        sizes = sizes.set_axis(whole_labels(sizes.index, "year")).reindex(years)
        if not (sizes < 0).any() and not np.isinf(sizes).any():
            return sizes.rename("aged")
    raise DataError("`aged` must be a Series of sample sizes by year, none of them negative.")


def _span(name: str, span: tuple[int, int] | None, labels: pd.Index) -> slice:
    if span is None:
        return slice(None)
    if isinstance(span, tuple | list) and len(span) == 2:
        first, last = (whole(name, end) for end in span)
        if labels[0] <= first <= last <= labels[-1]:
            return slice(first, last)
    raise DataError(
        f"`{name}` must be a pair (first, last) within ({labels[0]}, {labels[-1]}), "
        f"not {shown(span)}."
    )
