"""Rows that are not as they seem: labels left blank under one above, and fields that slipped."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import isclose
from statistics import median

from cohortlab.common.notes import Caution
from cohortlab.common.words import listing
from cohortlab.errors import DataError
from cohortlab.files import vocabulary as v
from cohortlab.files.columns import Column, columns_of, rough_number
from cohortlab.files.counts import is_number
from cohortlab.files.entries import Table
from cohortlab.files.grids import Cell
from cohortlab.files.layouts import Layout
from cohortlab.files.probe import SPLIT_NUMBER


def fill_labels(table: Table) -> bool:
    """Repeat a label down the blank cells under it, as pivot tables and once merged cells mean it.

    A column is taken that way if a third of it is blank and no label directly repeats.
    """
    layout, grid = table.layout, table.grid
    rows, columns = _wide_labels(layout) if layout.across else _long_labels(layout)
    columns = [column for column in columns if _is_outline(column.cells)]
    if not layout.across and not any(column.index == layout.key for column in columns):
        columns = [column for column in columns if column.index != layout.age]
    if not columns:
        return False
    filled = list(grid.rows)
    for c in (column.index for column in columns):
        for above, r in pairwise(rows):
            if filled[r][c : c + 1] == ("",) and not any(map(v.is_total, filled[r][:c])):
                filled[r] = (*filled[r][:c], *filled[above][c : c + 1], *filled[r][c + 1 :])
    table.layout = replace(layout, grid=replace(grid, rows=filled))
    names = listing(column.name for column in columns)
    table.notes.append(f"Blank labels under {names} were read as repeating the one above them.")
    return any(column.index != layout.key for column in columns)


def _is_outline(cells: list[Cell]) -> bool:
    if not cells or cells[0] == "" or 3 * cells.count("") < len(cells):
        return False
    return not any(a == b != "" for a, b in pairwise(cells))


def _wide_labels(layout: Layout) -> tuple[list[int], list[Column]]:
    """A row of bare figures may be a total, so it needs a label of its own beside the key."""
    grid, inner = layout.grid, slice(layout.key + 1, layout.across[0])
    rows = [r for r in grid.filled if r > layout.top and any(x != "" for x in grid.rows[r][inner])]
    return rows, columns_of(layout, {layout.key} & set(layout.names), rows)


def _long_labels(layout: Layout) -> tuple[list[int], list[Column]]:
    grid, age = layout.grid, layout.age or 0
    groups = [c for c in layout.names if "group" in v.topics(layout.header[c])]
    rows = [r for r in grid.filled if r > layout.top]
    sample = columns_of(layout, layout.names, rows[:300])
    labels = [
        c.index
        for c in sample
        if 4 * c.cells.count("") > len(c.cells)
        and (c.index in (layout.key, *groups) or (c.index < age and not c.is_figures))
        and "id" not in c.topics - {"group"}
    ]
    if not labels:
        return [], []
    inner = max([age, *(c for c in groups if c not in labels)])
    rows = [r for r, cell in zip(rows, grid.column(inner, rows), strict=True) if cell != ""]
    return rows, columns_of(layout, labels + [age] * (inner > age), rows)


def is_dated_remark(row: Sequence[Cell]) -> bool:
    """Whether a row is a footnote such as "Source: game office, 2014", whose number is a year."""
    first, *rest = [cell for cell in row if cell != ""] or [""]
    numbers = [cell for cell in rest if is_number(cell)]
    if len(numbers) != 1 or not v.is_year(numbers[0]):
        return False
    marked = re.match(r"\D+:|[*#©]", v.text(first)) or "remarks" in v.topics(first)
    prose = re.fullmatch(r"\D+", v.text(first)) and len(v.words(first)) > 2
    return bool(marked or prose) and not v.topics(first) & {"age", "count", "stage", "total"}


def require_even_rows(layout: Layout, rows: Sequence[int], table: Table) -> None:
    """Refuse a row of a text that is too long, since its figures may be in the wrong columns."""
    grid, header = layout.grid, layout.header
    width = max((c for c, cell in enumerate(header) if cell != ""), default=len(header) - 1) + 1
    if grid.delimiter == "," and len(rows) < 20_000:
        _refuse_split_thousands(layout, rows, width - 1)
    if not grid.delimiter or max(map(len, map(grid.rows.__getitem__, rows)), default=0) <= width:
        return
    long = [r for r in rows if len(grid.rows[r]) > width and is_number(grid.rows[r][width])]
    if not long or (len(long) == len(rows) and len(header) > width):
        return
    if len(long) < len(rows):
        fault = f"The number in {grid.place(long[0], width)} has no heading, so its row may have "
        fault += "slipped. Look in that row"
    elif layout.across and all(_ends_with_sum(layout, r, width) for r in rows):
        table.left_out("column", ["of totals with no heading"])
        return
    else:
        fault = "Each row has more fields than the header, so its figures may have slipped. Look"
    raise DataError(
        f"{fault} for an extra separator, as in 1,234 without quotes, or add the missing heading."
    )


def _refuse_split_thousands(layout: Layout, rows: Sequence[int], last: int) -> None:
    """Where the `last` column is mostly empty or remarks, 1,400 can spill into it unseen."""
    grid = layout.grid
    spilt = {r for r, cell in zip(rows, grid.column(last, rows), strict=True) if is_number(cell)}
    whole = [r for r in rows if r not in spilt]
    if not spilt or not (whole or "remarks" in v.topics(layout.header[last])):
        return
    for c in (c for c in layout.names if c < last and c not in (layout.year, layout.age)):
        usual = median([x for x in map(rough_number, grid.column(c, whole)) if x] or [0])
        for r in sorted(spilt):
            pair = ",".join(map(v.text, grid.rows[r][c : c + 2]))
            if not SPLIT_NUMBER.fullmatch(pair):
                continue
            if usual / 4 < float(pair.replace(",", "")) < usual * 4 or not whole:
                raise DataError(
                    f"The figures from {grid.place(r, c)} on may have slipped, as {pair} without "
                    "quotes is two fields. Write that number without its comma."
                )


def _ends_with_sum(layout: Layout, row: int, width: int) -> bool:
    numbers = [rough_number(cell) or 0 for cell in layout.grid.rows[row]]
    return isclose(sum(numbers[c] for c in layout.across), numbers[width])


def note_short_rows(layout: Layout, rows: Sequence[int], width: int, table: Table) -> None:
    """Warn of rows of a text that end before the last column of figures, which is `width` wide."""
    grid = layout.grid
    if not grid.delimiter or min(map(len, map(grid.rows.__getitem__, rows)), default=0) >= width:
        return
    short = [r for r in rows if len(grid.rows[r]) < width]
    if layout.across:  # a label that stands alone is a year with no figures
        short = [r for r in short if len(grid.rows[r]) > layout.across[0]]
    labels = grid.column(layout.key, short)
    if grid.delimiter == " ":
        for r, label in zip(short, labels, strict=True):
            if v.is_year(label) or table.told.is_age(label):
                raise DataError(
                    f"Row {r + 1} is short of a figure, and spaces do not show which. "
                    "Write 0 or NA in the gap."
                )
    elif short:
        where = f"line {listing(r + 1 for r in short)}"
        if layout.across:
            prefix = "age " if layout.year is None else ""
            named = (prefix * table.told.is_age(x) + v.text(x)[:40] for x in labels)
            where = f"{listing(named)} ({where})"
        table.notes.append(
            Caution(
                f"The row of {where} is short. The gap was read at its end, so its figures may "
                "have shifted. Write 0 or NA where a figure is lacking."
            )
        )
