"""The entries of a long table: a row for each year and age, or for each animal."""

from collections import Counter
from itertools import pairwise

from cohortlab.common.words import counted, listing
from cohortlab.errors import DataError
from cohortlab.files import vocabulary as v
from cohortlab.files.counts import number_of
from cohortlab.files.entries import (
    Entry,
    Table,
    has_figures,
    is_group,
    require_even_rows,
    row_groups,
    years_of,
)
from cohortlab.files.grids import Cell
from cohortlab.files.layouts import Layout

_SURE_COUNTS = v.COUNT_NAMES - {"n", "number", "num"}


def long_entries(layout: Layout, table: Table, asked: set[str]) -> None:
    """Fill `table`. Columns named in `asked` are groups, whatever they hold."""
    grid, header, year, age = layout.grid, layout.header, layout.key, layout.age or 0
    rows = [r for r in range(layout.top + 1, len(grid.rows)) if grid.rows[r] != header]
    year_cells = grid.column(year, rows)
    years = years_of(year_cells, header[year], table)
    _note_undated(
        layout, [r for r, y in zip(rows, year_cells, strict=True) if y not in years], table
    )
    rows = [r for r, cell in zip(rows, year_cells, strict=True) if cell in years]
    require_even_rows(layout, rows, table)
    others = [c for c in range(len(header)) if c not in (year, age) and any(grid.column(c, rows))]
    counts = _count_columns(layout, others, rows, asked)
    groups = [c for c in others if c not in counts and not v.words(header[c]) & v.ID_NAMES - asked]
    dated = not all(map(v.is_year, years))
    table.listed = True
    table.tallied = not counts or dated or set(grid.column(counts[0], rows)) <= {"1", 1.0}
    groups = [c for c in groups if is_group(layout, c, rows, asked, text=not table.tallied)]
    table.left_out("column", [header[c] for c in others if c not in counts + groups])
    dates = [years[cell] for cell in grid.column(year, rows)]
    keys = zip(row_groups(layout, groups, rows), dates, grid.column(age, rows), strict=True)
    if not counts:
        table.notes.append(f"Each of the {counted(len(rows), 'row')} was counted as one animal.")
        for c in (c for c in others if "tag" in v.words(header[c])):
            tags = Counter(zip(dates, grid.column(c, rows), strict=True))
            if twice := [v.text(tag) for (_, tag), n in tags.items() if n > 1 and tag != ""]:
                table.notes.append(
                    f"Tags that repeat within a year, counted each time: {listing(twice)}."
                )
        table.entries = [Entry(*key, float(n), layout.top, age) for key, n in Counter(keys).items()]
        return
    for name in (header[c] for c in counts):
        if not v.words(name) & v.COUNT_NAMES and not v.sex_of(name):
            table.notes.append(f"The column {v.text(name)} was read as the number of animals.")
    for r, (group, season, label) in zip(rows, keys, strict=True):
        for c in counts:
            sex = (("sex", v.text(header[c])),) if v.sex_of(header[c]) else ()
            table.entries.append(Entry(group + sex, season, label, grid.column(c, [r])[0], r, c))


def _note_undated(layout: Layout, rows: list[int], table: Table) -> None:
    """Rows that have an age but no year are animals that would otherwise vanish."""
    grid, age = layout.grid, layout.age or 0
    lost = [
        r
        for r, year, label in zip(
            rows, grid.column(layout.key, rows), grid.column(age, rows), strict=True
        )
        if v.is_age(label) and not v.is_total(year)
    ]
    if lost:
        table.notes.append(
            f"Left out, for want of a readable year: {counted(len(lost), 'row')}, "
            f"first at {grid.place(lost[0], layout.key)}."
        )


def _count_columns(
    layout: Layout, others: list[int], rows: list[int], asked: set[str]
) -> list[int]:
    """The columns that hold counts: one, one a sex, or none where each row is an animal."""
    grid, header, sample = layout.grid, layout.header, rows[:5000]
    figures = [
        c
        for c in others
        if header[c] != ""
        and v.text(header[c]).casefold() not in asked
        and not v.words(header[c]) & (v.ID_NAMES | v.GROUP_NAMES | v.DATE_NAMES | v.YEAR_NAMES)
        and has_figures(grid, c, sample)
        and (v.words(header[c]) & _SURE_COUNTS or not _is_serial(grid.column(c, sample)))
    ]
    if sexes := [c for c in figures if v.sex_of(header[c])]:
        return sexes
    labels = [c for c in others if c not in figures and not v.words(header[c]) & v.ID_NAMES]
    labels = [c for c in labels if header[c] != "" and not _is_serial(grid.column(c, sample))]
    keys = [grid.column(c, sample) for c in (layout.key, layout.age or 0, *labels)]
    repeats = len(sample) - len(set(zip(*keys, strict=True)))
    named = [
        c for c in figures if v.words(header[c]) <= v.COUNT_NAMES | {"of"} and v.words(header[c])
    ]
    if repeats > len(sample) / 10:  # a list of animals, whose serial numbers are no counts
        return [c for c in named if len(set(grid.column(c, sample))) < len(sample)][:1]
    unclear = [c for c in others if header[c] != "" and not v.words(header[c]) & v.ID_NAMES]
    if not (figures or repeats) and any(_is_serial(grid.column(c, sample)) for c in unclear):
        raise DataError(
            "A column counts up by one, like row numbers. If it holds the animals, name it Count. "
            "If each row is one animal, name it Tag."
        )
    tagged = any(v.words(header[c]) & (v.ID_NAMES | v.DATE_NAMES) for c in range(len(header)))
    named = named or [c for c in figures if v.words(header[c]) & v.COUNT_NAMES]
    if len(named) == 1 or (tagged and not named):
        return named
    if len(figures) == 1 and not v.words(header[figures[0]]) & v.MEASURE_NAMES:
        return figures
    if not figures:
        if repeats or len(sample) < 6:
            return []
        raise DataError(
            "Each year and age stands once, as in a table of counts, but no column holds counts. "
            "Add one named Count. If each row is one animal, add a column named Tag."
        )
    names = listing(repr(v.text(header[c])) for c in named or figures)
    raise DataError(
        f"It is unclear whether the number of animals is in {names}. Name that column Count, and "
        "no other. If each row is one animal, add a column named Tag."
    )


def _is_serial(cells: list[Cell]) -> bool:
    numbers = [number_of(cell, ".") or 0 for cell in cells]
    return len(cells) > 2 and all(b - a == 1 for a, b in pairwise(numbers))
