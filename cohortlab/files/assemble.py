"""From one group's entries to a Harvest, with a note for whatever was decided on the way."""

from collections import defaultdict

import numpy as np
import pandas as pd

from cohortlab.common.labels import name_cells
from cohortlab.common.words import listing
from cohortlab.errors import DataError
from cohortlab.files import vocabulary as v
from cohortlab.files.counts import number_of
from cohortlab.files.entries import Entry, Table
from cohortlab.harvest import Harvest, require_limits

Figures = dict[tuple[v.Age, int | None], float]
_BLANK = -1.0  # no count is negative, so this can mark a blank until its year is known


def figure(table: Table, entry: Entry, mark: str, what: str) -> float | None:
    """An entry's number: NaN if it is marked as missing, None if it is blank."""
    if entry.figure in v.BLANK:
        return None
    value = number_of(entry.figure, mark)
    if value == -1 or v.is_absent(entry.figure):
        return np.nan
    if value is None or not 0 <= value < 1e15:
        fault = (
            "is not a number" if value is None else "is negative" if value < 0 else "is too large"
        )
        raise DataError(
            f"{v.text(entry.figure)[:40]!r}, for {what} in {entry.year or 'all years'} "
            f"({table.grid.place(entry.row, entry.column)}), {fault}. Correct it, or write NA if "
            "it is unknown."
        )
    return value


def assemble(table: Table, entries: list[Entry], mark: str, source: str) -> Harvest:
    """The Harvest of some of a table's entries, whose decimal mark is `mark`."""
    notes = list(table.notes)
    figures, unread = _figures(table, entries, mark, notes)
    counts, plus_age = _counts(table, figures, notes)
    _check_age_totals(counts, figures, notes)
    counts, aged = _raise_to_totals(counts, figures, unread, notes)
    notes += _plausibility(counts)
    return Harvest(counts, plus_age=plus_age, aged=aged, notes=dict.fromkeys(notes), source=source)


def _figures(
    table: Table, entries: list[Entry], mark: str, notes: list[str]
) -> tuple[Figures, dict[int | None, float]]:
    """Each figure by its meaning and year, and the yearly sums of those that mean nothing."""
    figures: Figures = {}
    unread: dict[int | None, float] = defaultdict(float)
    labels, strays = {}, {}
    for entry in entries:
        age = (
            v.Age("unaged") if table.listed and v.is_absent(entry.label) else v.age_of(entry.label)
        )
        if age is None or age.sex:
            strays[v.text(entry.label)[:40] or "(unnamed)"] = True
            unread[entry.year] += number_of(entry.figure, mark) or 0
            continue
        what = f"age {age.years}{'+' * age.plus}" if age.kind == "age" else v.text(entry.label)
        value, key = figure(table, entry, mark, what), (age, entry.year)
        if key not in figures:
            figures[key], labels[key] = _BLANK if value is None else value, entry.label
        elif table.tallied or (table.listed and age.kind == "unaged"):
            figures[key] = max(figures[key], 0) + (value or 0)
        else:
            raise DataError(
                f"The figure for {what} in {entry.year or 'all years'} is given twice, the second "
                f"time in {table.grid.place(entry.row, entry.column)}. Correct the repeated year "
                "or age. If the two are different groups, add a column named Group."
            )
    if strays:
        notes.append(
            f"Left out, because they are not ages: {listing(strays)}. Their figures add up to "
            f"{sum(x for year, x in unread.items() if year):,.0f}. If those are animals of this "
            "herd, label them by age, or Not aged."
        )
    return figures, unread


def _counts(table: Table, figures: Figures, notes: list[str]) -> tuple[pd.DataFrame, int | None]:
    """Ages by years, with blanks and absences settled, and the plus age."""
    cells = {(a, y): x for (a, y), x in figures.items() if a.kind == "age" and y is not None}
    if not cells:
        raise DataError("This group has no animals of known age. Choose another group.")
    plus_age = _plus_age(table, cells, notes)
    rows = {age: age.years if plus_age is None else min(age.years, plus_age) for age, _ in cells}
    dated = [year for _, year in figures if year is not None]
    ages, years = (
        range(min(rows.values()), max(rows.values()) + 1),
        range(min(dated), max(dated) + 1),
    )
    require_limits(ages, years)
    counts = np.full((len(ages), len(years)), _BLANK if table.listed else np.nan)
    seen = np.zeros(counts.shape, bool)
    for (age, year), value in cells.items():
        at = rows[age] - ages[0], year - years[0]
        if not seen[at] or (value >= 0 and not counts[at] >= 0):
            counts[at] = value
        elif value > 0:
            counts[at] += value
        seen[at] = True
    counts[:, ~(counts >= 0).any(axis=0)] = np.nan
    blank, index, columns = counts == _BLANK, pd.Index(ages), pd.Index(years)
    counts[blank] = 0
    if blank.any() and not table.tallied:
        notes.append(
            f"No figure is given for {name_cells(blank, index, columns, plus_age)}: read as 0. "
            "Write NA for one that is unknown."
        )
    if (gone := np.isnan(counts).all(axis=0)).any():
        notes.append(f"The harvest of {listing(columns[gone])} is missing.")
    if (gaps := np.isnan(counts) & ~gone).any():
        notes.append(f"The harvest of {name_cells(gaps, index, columns, plus_age)} is missing.")
    oldest = sorted(set(rows.values()))[-2:]
    if oldest[-1] - oldest[0] > 10:
        notes.append(
            f"Age {oldest[-1]} is far above the rest. If it is a code for unknown, write NA."
        )
    return pd.DataFrame(counts, index, columns), plus_age


def _plus_age(table: Table, cells: dict[tuple[v.Age, int], float], notes: list[str]) -> int | None:
    ages = {age for age, _ in cells}
    marked = sorted(age.years for age in ages if age.plus)
    if len(marked) == len(ages) > 2:
        notes.append(
            "Every age has a plus sign, so each was read as a single age. "
            f"If the last holds all older animals, use `pool({marked[-1]})`."
        )
        return None
    if not marked or sum(age.years >= marked[0] for age in ages) == 1:
        return marked[0] if marked else None
    first = marked[0]
    used = {year for (age, year), x in cells.items() if x > 0 and age == v.Age("age", first, True)}
    for (age, year), x in cells.items():
        overlaps = age.years >= first and age != v.Age("age", first, True)
        if overlaps and x > 0 and year in used and not table.tallied:
            raise DataError(
                f"In {year} the table has both {first}+ and age {age.years}, which lies inside it. "
                f"Remove {first}+ if it is a subtotal, or add the older ages into it."
            )
    notes.append(
        f"Some animals are aged only as {first}+, so all from {first} up are put together."
    )
    return first


def _by_year(figures: Figures, kind: str, years: pd.Index) -> pd.Series:
    found = pd.Series([figures.get((v.Age(kind), year), np.nan) for year in years], years)
    return found.where(found >= 0)


def _check_age_totals(counts: pd.DataFrame, figures: Figures, notes: list[str]) -> None:
    sums = counts.sum(axis=1)
    wrong = [
        age.years
        for (age, year), total in figures.items()
        if year is None
        and age.kind == "age"
        and total >= 0
        and not np.isclose(total, sums.get(age.years, total), rtol=1e-3, atol=0)
    ]
    if wrong:
        notes.append(
            f"The total given for age {listing(wrong)} is not the sum of its years. The years were "
            "used: check them for a slip."
        )


def _raise_to_totals(
    counts: pd.DataFrame, figures: Figures, unread: dict[int | None, float], notes: list[str]
) -> tuple[pd.DataFrame, pd.Series | None]:
    years, sums = counts.columns, counts.sum(skipna=False)
    stated, sample = _by_year(figures, "total", years), _by_year(figures, "sample", years)
    others = pd.Series([unread.get(year, 0) for year in years], years)
    stated = stated.mask((others > 0) & np.isclose(stated, sums + others))  # those are no ages
    if (short := stated < sums - len(counts) / 2).any():  # beyond what rounding explains
        year = years[short][0]
        raise DataError(
            f"The ages of {year} add up to {sums[year]:,g}, more than its total of "
            f"{stated[year]:,g}. Correct the one that is wrong."
        )
    rounding = np.where((counts % 1 > 0).any(), np.minimum(0.5, sums / 200), 0)
    if (low := stated < sums - rounding).any():
        notes.append(
            f"The total of {listing(years[low])} is a little below its ages, which were used."
        )
    totals = np.fmax(stated, sums + _by_year(figures, "unaged", years).fillna(0))
    raised = totals > sums + rounding
    aged = sample if sample.notna().any() else sums if raised.any() else None
    if (unaged := raised & (sums == 0)).any():
        notes.append(f"No animal was aged in {listing(years[unaged])}, so its ages are missing.")
    if (raised & ~unaged).any():
        notes.append(
            f"Not every animal was aged in {listing(years[raised & ~unaged])}. "
            "The aged sample was raised to the year's total."
        )
    return counts * (totals / sums.where(sums > 0)).where(raised, 1), aged


def _plausibility(counts: pd.DataFrame) -> list[str]:
    sums, notes = counts.sum(skipna=False).dropna(), []
    if len(closed := sums.index[sums == 0]):
        notes.append(f"Every count of {listing(closed)} is 0: read as a closed season.")
    sums = sums[sums > 0]
    for whole in (1, 100):
        if len(sums) > 1 and np.allclose(sums, whole, rtol=0.02):
            notes.append(
                f"Each year sums to {whole}, so these look like shares and not counts. Add a "
                "row or column named Total, with each year's harvest."
            )
    change = np.abs(np.diff(np.log(sums.to_numpy())))
    if len(jumps := sums.index[1:][change > np.log(30)]):
        notes.append(
            f"The harvest jumps more than thirtyfold at {listing(jumps)}. "
            "Check that the unit is the same in every year."
        )
    return notes
