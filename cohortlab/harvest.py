"""The harvest table: how many animals of each age were taken in each year."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from cohortlab.common.arguments import Array, argument_error, number, refusal, shown, whole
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

    Attributes
    ----------
    layout : str
        How the table was laid out, in words.
    columns, examples : mapping
        Each column's role, and its first cells.
    chosen, ages : mapping
        The values of `columns=` and `ages=` that repeat this reading.
    groups : mapping
        The values of each grouping column.
    """

    layout: str
    columns: Mapping[str, str]
    examples: Mapping[str, tuple[str, ...]]
    chosen: Mapping[str, str | list[str] | None]
    ages: Mapping[str, str]
    groups: Mapping[str, tuple[str, ...]]


class Harvest(Displayed):
    """An age-at-harvest table: animals taken, by age and year. It never changes in place.

    Parameters
    ----------
    table : DataFrame
        A row for each age and a column for each year, with NaN where a count is unknown.
        A last label such as "2+" marks a plus group.
    plus_age : int, optional
        The oldest age, if its row also holds all older animals.
    aged : Series, optional
        The number of animals aged in each year, where the table was raised from a sample.
    notes : iterable of str, optional
        Sentences that travel with the table to every result.
    source : str, optional
        Where the figures came from.
    reading : Reading, optional
        How the table's file was understood.
    wounding : float, default 0
        The wounding loss that the counts already include. `add_wounding` adds one.
    unaged_totals : Series, optional
        The total harvest of years whose column is all NaN. `raise_sample` keeps these.

    Examples
    --------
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
        wounding: float = 0.0,
        unaged_totals: pd.Series | None = None,
    ) -> None:
        self._table = _regular(table)
        self._ages, self._years = self._table.index, self._table.columns
        self._values = self._table.to_numpy().copy()
        self._values.flags.writeable = False
        self._plus_age = _plus_age(table.index, plus_age, self.ages[-1])
        self._aged = None if aged is None else _yearly("aged", aged, self.years)
        self._wounding = number("wounding", wounding, at_least=0)
        self._unaged = np.full(len(self.years), np.nan)
        if unaged_totals is not None:
            totals = _yearly("unaged_totals", unaged_totals, self.years)
            self._unaged = np.where(np.isnan(self._values).all(axis=0), totals, np.nan)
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
        """The harvest of each year. It is NaN where a cell is missing and no total was kept."""
        total = np.fmax(self._values.sum(axis=0), self._unaged)
        series = pd.Series(total, self.years, name="harvest")
        if self._wounding:  # a method that takes only totals must know what they count
            series.attrs["wounding"] = self._wounding
        return series

    @property
    def unaged_totals(self) -> pd.Series:
        """The total harvest of each year in which no animal was aged."""
        return pd.Series(self._unaged, self.years, name="harvest").dropna()

    @property
    def wounding(self) -> float:
        """The wounding loss that the table includes: animals lost for each one taken home."""
        return self._wounding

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
        """Add up one age and all older ages into a plus group (lesson 5).

        Parameters
        ----------
        age : int
            The youngest age in the plus group.

        Returns
        -------
        Harvest
            The shorter table.
        """
        age = whole("age", age)
        if not self.ages[0] < age <= self.ages[-1]:
            raise DataError(
                f"Cannot pool at age {age}. Choose an age above the youngest, {self.ages[0]}, "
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
        """Find the oldest plus age that leaves no zeros in the two oldest classes.

        Returns
        -------
        int or None
            The oldest p at which age p − 1 and p+ have a harvest in every open season, if any.
        """
        counts = np.nan_to_num(self._values)
        taken = counts[:, counts.any(axis=0)] > 0
        for row in range(len(taken) - 1, 0, -1):
            if taken.size and taken[row - 1].all() and taken[row:].any(axis=0).all():
                return int(self.ages[row])
        return None

    def select(
        self, ages: tuple[int, int] | None = None, years: tuple[int, int] | None = None
    ) -> Harvest:
        """Keep a span of ages, of years or of both.

        Parameters
        ----------
        ages, years : (int, int), optional
            The first and the last to keep, both included.

        Returns
        -------
        Harvest
            The smaller table.
        """
        table = self._table.loc[_span("ages", ages, self.ages), _span("years", years, self.years)]
        changes: dict[str, Any] = {}
        if len(table) < len(self._table):
            changes["unaged_totals"] = None  # they count the ages that were left out too
            if self._aged is not None:
                changes["aged"] = self._aged * table.sum() / self._table.sum()
        plus_age = self.plus_age if self.plus_age in table.index else None
        return remade(self, table, plus_age=plus_age, **changes)

    def cohort(self, birth_year: int) -> pd.Series:
        """Follow the animals born in one year along the table's diagonal (lesson 1).

        Parameters
        ----------
        birth_year : int
            The year in which the cohort was of age 0.

        Returns
        -------
        Series
            Its harvest by age. It stops before a plus group, which mixes several cohorts.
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
        """Draw the table as shaded cells.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw. By default, on a new figure.
        cohort : int, optional
            The birth year of a cohort to outline.

        Returns
        -------
        Axes
        """
        from cohortlab import plots

        ax = plots.shaded_table(ax, self._table, self.plus_age, title="Animals harvested")
        if cohort is not None:
            plots.outline_cells(ax, [(age, cohort + age) for age in self.cohort(cohort).index])
        return ax

    def _summary(self) -> Summary:
        oldest = age_label(self.ages[-1], self.plus_age)
        table = with_plus_label(self._table, self.plus_age)
        if len(self.unaged_totals):
            table.loc["total"] = self.total
        return Summary(
            f"Harvest at ages {self.ages[0]} to {oldest}, {self.years[0]} to {self.years[-1]}",
            as_text(table),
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

    A `rescaled` table no longer counts the animals aged, so it records how many it rests on.
    """
    aged = sample_sizes(harvest) if rescaled else harvest.aged
    return remade(harvest, table, plus_age=plus_age, aged=aged, notes=(*harvest.notes, *notes))


def scaled(harvest: Harvest, factor: float, **changes: Any) -> Harvest:
    """`harvest` with every count and every unaged total multiplied by `factor`."""
    changes = {"aged": sample_sizes(harvest), **changes}
    totals = harvest.unaged_totals * factor
    return remade(harvest, harvest.table * factor, unaged_totals=totals, **changes)


def remade(harvest: Harvest, table: pd.DataFrame, **changes: Any) -> Harvest:
    """A new table with the fields of `harvest`, apart from the `changes`."""
    names = "plus_age", "aged", "notes", "source", "reading", "wounding"
    fields = {name: getattr(harvest, name) for name in names}
    if len(totals := harvest.unaged_totals):
        fields["unaged_totals"] = totals
    return Harvest(table, **(fields | changes))


def pooled_alike(harvests: Collection[Harvest]) -> tuple[list[pd.DataFrame], int | None]:
    """Each one's table, pooled at the youngest of their plus ages, and that age."""
    age = min((h.plus_age for h in harvests if h.plus_age is not None), default=None)
    return [(h if age is None or age >= h.ages[-1] else h.pool(age)).table for h in harvests], age


def sample_sizes(harvest: Harvest) -> pd.Series:
    """The number of animals aged each year: all those in the table, unless it records fewer."""
    return harvest.table.sum(skipna=False) if harvest.aged is None else harvest.aged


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
    remedy, advice = "Fill it in", dict[str, Any]()
    if len(run := _longest_run(years[~missing.any(axis=0)])) > 1:
        remedy += f", or use `harvest.select(years=({run[0]}, {run[-1]}))`"
        advice = {"kind": "select_years", "first": run[0], "last": run[-1]}
    elif len(run := _longest_run(ages[~missing.any(axis=1)])) > 1:
        remedy += f", or use `harvest.select(ages=({run[0]}, {run[-1]}))`"
        advice = {"kind": "select_ages", "youngest": run[0]}
    present = (~missing).sum(axis=0)
    if present.min() > 1 and (np.diff(missing.astype(int), axis=0) >= 0).all():
        age = ages[present.min() - 1]  # only the oldest ages are missing
        remedy += f". If age {age} held all older animals then, `harvest.pool({age})` helps"
        advice = {"kind": "pool", "age": age}
    cause = f"The harvest of {what} is missing"
    if missing.any(axis=0).sum() == len(harvest.unaged_totals):
        cause = f"No animal was aged in {what}"
        remedy += ". `integrated` needs only the total of such a year"
    raise DataError(f"{cause}, and a cohort cannot be traced across a gap.", f"{remedy}.", **advice)


def require_same_years(harvests: Mapping[str, Harvest], whose: str) -> None:
    """Refuse named tables whose years differ. `whose` is what they are, such as "groups"."""
    spans = {name: f"{h.years[0]} to {h.years[-1]}" for name, h in harvests.items()}
    if len(set(spans.values())) > 1:
        differing = "; ".join(f"{name}: {span}" for name, span in spans.items())
        raise DataError(
            f"The {whose}' years differ ({differing}).",
            "Use `select` to keep the same years in each.",
            kind="select_years",
            first=max(h.years[0] for h in harvests.values()),
            last=min(h.years[-1] for h in harvests.values()),
        )


def require_limits(ages: Collection[int], years: Collection[int]) -> None:
    """Refuse a table too large to be real."""
    first, last = min(ages), max(ages)
    if last > MAX_AGES or last - first >= MAX_AGES:
        span = f"run from {first} to {last}, which makes {last - first + 1}"
        raise DataError(
            f"The ages {span if last - first >= MAX_AGES else f'go up to {last}'}, "
            f"past the limit of {MAX_AGES} ages. Look for a mistyped age.",
            "If a DataFrame's rows are years, turn it with `table.T`.",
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
                f"The harvest of {name_cells(bad, pd.Index(ages), pd.Index(years))} {fault}.",
                "Give a count, or `NaN` if it is unknown.",
            )
    return pd.DataFrame(counts, ages, years).reindex(
        index=pd.Index(np.arange(min(ages), max(ages) + 1, dtype=np.int64), name="age"),
        columns=pd.Index(np.arange(min(years), max(years) + 1, dtype=np.int64), name="year"),
    )


def _plus_age(labels: pd.Index, given: int | None, oldest: int) -> int | None:
    marked = whole_labels([x for x in labels if str(x).strip().endswith("+")], "age")
    if given is not None:
        marked.append(whole("plus_age", given))
    for age in marked:
        if age != oldest:
            raise DataError(
                f"Age {age} is marked as a plus group, but the oldest age is {oldest}. "
                "Only the last row can be one, so remove the mark.",
                f"Then use `harvest.pool({age})`.",
                kind="pool",
                age=age,
            )
    return marked[0] if marked else None


def _yearly(name: str, given: pd.Series, years: pd.Index) -> pd.Series:
    if isinstance(given, pd.Series | dict):
        counts = pd.to_numeric(pd.Series(given), errors="coerce").astype(float)
        counts = counts.set_axis(whole_labels(counts.index, "year")).reindex(years)
        if not (counts < 0).any() and not np.isinf(counts).any():
            return counts.rename(name)
    raise argument_error(name, "must be a Series of counts by year, none of them negative.")


def _span(name: str, span: tuple[int, int] | None, labels: pd.Index) -> slice:
    if span is None:
        return slice(None)
    if isinstance(span, tuple | list) and len(span) == 2:
        first, last = (whole(name, end) for end in span)
        if labels[0] <= first <= last <= labels[-1]:
            return slice(first, last)
    raise refusal(name, f"a pair (first, last) within ({labels[0]}, {labels[-1]})", span)
