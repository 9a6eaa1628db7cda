"""Entries: one figure each, with its group, year and age label. Both layouts are read into them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from cohortlab.common.words import listing
from cohortlab.errors import DataError
from cohortlab.files import vocabulary as v
from cohortlab.files.counts import is_number
from cohortlab.files.dates import seasons
from cohortlab.files.grids import Cell, Grid
from cohortlab.files.layouts import Layout

Group = tuple[tuple[str, str], ...]  # pairs of a column's name and a value


class Entry(NamedTuple):
    """`year` is None for a total over the years. `label` is an age, or whatever stood there."""

    group: Group
    year: int | None
    label: Cell
    figure: Cell
    row: int
    column: int


@dataclass
class Table:
    """The entries of one grid. In a `listed` table, what is not listed was not harvested."""

    grid: Grid
    entries: list[Entry] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    listed: bool = False
    tallied: bool = False  # entries for the same cell add up

    def left_out(self, kind: str, names: Collection[Cell]) -> None:
        """Note the rows or columns that were passed over."""
        if labels := [v.text(name)[:40] or "(unnamed)" for name in dict.fromkeys(names)]:
            self.notes.append(f"Left out, as no part of the table: the {kind} {listing(labels)}.")


def has_figures(grid: Grid, column: int, rows: Sequence[int]) -> bool:
    cells = [cell for cell in set(grid.column(column, rows)) if not v.is_absent(cell)]
    return bool(cells) and 2 * sum(map(is_number, cells)) >= len(cells)


def is_group(layout: Layout, column: int, rows: Sequence[int], asked: set[str], text: bool) -> bool:
    """A group by its name, or, if `text` will do, by holding words that part repeated rows."""
    name = layout.header[column]
    if v.text(name).casefold() in asked:
        return True
    cells = layout.grid.column(column, rows)
    values = {cell for cell in set(cells) if not v.is_absent(cell)}
    if not values:
        return False
    if all(map(v.sex_of, values)):
        return True
    if not text:
        return bool(v.words(name) & v.GROUP_NAMES)
    keys = [c for c in (layout.year, layout.age) if c is not None]
    places = list(zip(*(layout.grid.column(c, rows) for c in keys), strict=True))
    parts_rows = len(set(zip(places, cells, strict=True))) > len(set(places))
    if v.words(name) & v.GROUP_NAMES:
        return parts_rows or len(values) == 1
    first = column < min(layout.across or keys) and name != ""
    return parts_rows and (first or not has_figures(layout.grid, column, rows))


def row_groups(layout: Layout, columns: list[int], rows: Sequence[int]) -> list[Group]:
    """Each row's group. In a wide table a name holds for the blank cells under it."""
    named = []
    for c in columns:
        name, cells = v.text(layout.header[c]) or "group", layout.grid.column(c, rows)
        for place in range(1, len(cells)) if layout.across else ():
            if cells[place] == "":
                cells[place] = cells[place - 1]
        pairs = {cell: (name, v.text(cell) or "(blank)") for cell in set(cells)}
        named.append([pairs[cell] for cell in cells])
    return list(zip(*named, strict=True)) if named else [()] * len(rows)


def years_of(cells: list[Cell], name: Cell, table: Table) -> dict[Cell, int]:
    """The year of each distinct cell that has one."""
    distinct = list(dict.fromkeys(cells))
    years = {cell: year for cell in distinct if (year := v.year_of(cell))}
    if not years or v.words(name) & v.DATE_NAMES:
        dated, notes = seasons(cell for cell in distinct if cell not in years)
        years |= dated
        table.notes += notes if dated else []
    return years


def require_even_rows(layout: Layout, rows: Sequence[int], table: Table) -> None:
    """Refuse a row whose figures may have slid into the wrong columns."""
    grid, width = layout.grid, len(layout.header)
    while layout.header[width - 1] == "":
        width -= 1
    long = [r for r in rows if len(grid.rows[r]) > width and is_number(grid.rows[r][width])]
    if long and (len(long) == len(rows) or not grid.delimiter):
        table.left_out("column", [""])
    elif long:
        raise DataError(
            f"The number in {grid.place(long[0], width)} has no heading, so its row may have "
            "slipped. Look in that row for an extra separator, as in 1,234 without quotes."
        )
    if grid.delimiter == " ":
        for r in rows:
            if len(grid.rows[r]) < width and v.is_year(grid.rows[r][0]) | v.is_age(grid.rows[r][0]):
                raise DataError(
                    f"Row {r + 1} is short of a figure, and spaces do not show which. "
                    "Write 0 or NA in the gap."
                )
