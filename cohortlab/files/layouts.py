"""Finding the table in a grid: its header row, and which columns hold years and ages."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise

from cohortlab.common.words import listing
from cohortlab.errors import DataError
from cohortlab.files import vocabulary as v
from cohortlab.files.counts import is_number
from cohortlab.files.dates import is_date
from cohortlab.files.grids import Cell, Grid, Row

_SEARCHED = 60  # rows in which a header may stand
_SAMPLED = 200  # rows below it that decide what a column holds


@dataclass(frozen=True)
class Layout:
    """A header and the rows below it.

    A wide table has `across`, the columns whose labels are years or ages, and one of the columns
    `year` and `age`. A long table, or a list of animals, has both of those columns.
    """

    grid: Grid
    top: int
    header: Row
    year: int | None = None
    age: int | None = None
    across: list[int] = field(default_factory=list)

    @property
    def key(self) -> int:
        """The column that labels the rows."""
        return self.year if self.year is not None else self.age or 0

    def label_above(self, row: int, column: int) -> Cell:
        """The cell over a header's, where a merged cell counts for all the columns it spans."""
        above = self.grid.rows[row - 1][: column + 1] if row else ()
        return next((cell for cell in reversed(above) if cell != ""), "")


def find_layout(grid: Grid) -> Layout | None:
    """The first table of ages and years in a grid. The values decide which way round it is."""
    narrow = None
    for probe in _probes(grid):
        wide = probe.years_across() or probe.ages_across()
        if wide and len(wide.across) > 1:
            return wide
        if long := probe.long():
            return long
        narrow = narrow or wide
    return narrow


def find_series(grid: Grid) -> Layout | None:
    """The first table in a grid that has figures by year, such as effort."""
    return next(filter(None, (probe.series() for probe in _probes(grid))), None)


def _probes(grid: Grid) -> list["_Probe"]:
    filled = (r for r, row in enumerate(grid.rows) if any(cell != "" for cell in row))
    rows = list(islice(filled, _SEARCHED + _SAMPLED))
    return [
        _Probe(grid, top, rows[place + 1 : place + 1 + _SAMPLED])
        for place, top in enumerate(rows[:_SEARCHED])
    ]


class _Probe:
    """One row tried as the header, against a sample of the rows below it."""

    def __init__(self, grid: Grid, top: int, below: list[int]) -> None:
        self.grid, self.top, self.header = grid, top, grid.rows[top][:2000]
        self.below = [r for r in below if sum(cell != "" for cell in grid.rows[r][:2000]) > 1]
        lengths = {len(grid.rows[r]) for r in self.below}
        if lengths == {len(self.header) + 1} and any(grid.rows[r][-1] != "" for r in self.below):
            self.header = ("", *self.header)  # R leaves the corner out

    def holds(self, column: int, test: Callable[[Cell], bool]) -> bool:
        """Whether at least half of a column's cells pass, and its own header does not."""
        if test is not is_number and test(self.header[column]):
            return False
        cells = self.grid.column(column, self.below)
        cells = [cell for cell in cells if not v.is_absent(cell) and not v.is_total(cell)]
        return bool(cells) and 2 * sum(map(test, cells)) >= len(cells)

    def named(self, names: frozenset[str]) -> list[int]:
        """Columns with one of the names, those with nothing else in their name first."""
        found = [c for c, cell in enumerate(self.header) if v.words(cell) & names]
        exact = [c for c in found if v.words(self.header[c]) <= names]
        return exact or found

    def years_across(self) -> Layout | None:
        years = [c for c, cell in enumerate(self.header) if v.is_year(cell)]
        if not years or any(map(v.is_age, self.header[years[0] : years[-1]])):
            return None
        named = [c for c in self.named(v.AGE_NAMES) if self.holds(c, v.is_age)]
        unnamed = (c for c in reversed(range(years[0])) if self.holds(c, v.is_age))
        age = named[0] if named else next(unnamed, None)
        if age is None or not self._starts_with_figures(years):
            return None
        return Layout(self.grid, self.top, self.header, age=age, across=years)

    def ages_across(self) -> Layout | None:
        ages = [c for c, cell in enumerate(self.header) if v.is_age(cell)]
        if not ages or any(map(v.is_year, self.header)):
            return None
        year = self.year_column(skip=ages)
        if year is None or not self._starts_with_figures(ages):
            return None
        if is_number(self.header[year]) or v.is_total(self.header[year]):
            return None
        return Layout(self.grid, self.top, self.header, year=year, across=ages)

    def long(self) -> Layout | None:
        ages = [c for c in self.named(v.AGE_NAMES) if self.holds(c, v.is_age)]
        year = self.year_column(skip=ages) if ages else None
        if year is None or v.is_year(self.header[year]):
            return None
        return Layout(self.grid, self.top, self.header, year=year, age=self._only(ages, "Age"))

    def series(self) -> Layout | None:
        numbers = [c for c, cell in enumerate(self.header) if is_number(cell)]
        years = [c for c, cell in enumerate(self.header) if v.is_year(cell)]
        if len(years) > 1 and years[0] > 0 and set(numbers) <= set(years):
            return Layout(self.grid, self.top, self.header, age=years[0] - 1, across=years)
        year = None if numbers else self.year_column()
        figures = [
            c
            for c, name in enumerate(self.header)
            if c != year and name != "" and not v.words(name) & v.GROUP_NAMES
        ]
        if year is None or not (figures := [c for c in figures if self.holds(c, is_number)]):
            return None
        return Layout(self.grid, self.top, self.header, year=year, across=figures)

    def year_column(self, skip: list[int] | None = None) -> int | None:
        """By its name if it has one; a column of dates only if there is none of years."""
        others = [
            c
            for c, name in enumerate(self.header)
            if c not in (skip or ()) and not v.words(name) & v.BIRTH_NAMES
        ]
        for columns, test in (
            (self.named(v.YEAR_NAMES), v.is_year),
            (self.named(v.DATE_NAMES | v.YEAR_NAMES), is_date),
            (others, v.is_year),
        ):
            if found := [c for c in columns if c in others and self.holds(c, test)]:
                return found[0] if columns is others else self._only(found, "Year")
        return None

    def _only(self, columns: list[int], name: str) -> int:
        """The one column of several that says the same thing, or that is plainly meant."""
        for word in ("season", "kill", "harvest"):
            marked = [c for c in columns if word in v.words(self.header[c])]
            columns = marked or columns
        if len({tuple(self.grid.column(c, self.below)) for c in columns}) > 1:
            names = listing(repr(v.text(self.header[c])) for c in columns)
            raise DataError(f"{names} could each be the {name.lower()}. Keep one, named {name}.")
        return columns[0]

    def _starts_with_figures(self, columns: list[int]) -> bool:
        """False for a title that merely holds a year or an age: the true header is below it."""
        first = self.grid.rows[self.below[0]] if self.below else ()
        is_label = v.is_year if v.is_year(self.header[columns[0]]) else v.is_age
        if sum(map(is_label, first)) > len(columns) and any(
            v.words(cell) & (v.AGE_NAMES | v.YEAR_NAMES) for cell in first if not is_label(cell)
        ):
            return False
        return any(self.holds(c, is_number) for c in columns)


def with_labels_filled(layout: Layout) -> Layout:
    """Repeat a label down the blank cells under it, as merged cells and pivot tables mean it.

    A column is taken that way if a third of it is blank and no label directly repeats.
    """
    grid, labels = layout.grid, (layout.key + 1 if layout.across else layout.age or 0)
    rows = [r for r in range(layout.top + 1, len(grid.rows)) if len(grid.rows[r]) > layout.key]
    if "" not in grid.column(layout.key, rows):
        return layout
    if layout.across:  # a row of bare figures may be a total, so it needs a label of its own
        inner = range(labels, layout.across[0])
        rows = [r for r in rows if any(grid.column(c, [r]) != [""] for c in inner)]
    else:
        rows = [r for r, age in zip(rows, grid.column(labels, rows), strict=True) if age != ""]
    filled = list(grid.rows)
    for column in [layout.key] if layout.across else range(labels):
        cells = grid.column(column, rows)
        if 3 * cells.count("") < len(cells) or any(a == b != "" for a, b in pairwise(cells)):
            continue
        for above, r in pairwise(rows):
            if filled[r][column] == "":
                filled[r] = (*filled[r][:column], filled[above][column], *filled[r][column + 1 :])
    if filled == grid.rows:
        return layout
    note = "Blank labels were read as repeating the one above them."
    return replace(layout, grid=replace(grid, rows=filled, notes=(*grid.notes, note)))
