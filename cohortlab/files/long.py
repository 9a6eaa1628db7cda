"""The entries of a long table: a row for each year and age, or for each animal."""

from collections import Counter
from itertools import compress

from cohortlab.common.notes import Caution
from cohortlab.common.words import counted, listing
from cohortlab.files import vocabulary as v
from cohortlab.files.columns import Column, columns_of
from cohortlab.files.counting import count_columns, sex_counted
from cohortlab.files.counts import is_number
from cohortlab.files.entries import Entry, Group, Table, row_groups, years_of
from cohortlab.files.grids import Cell
from cohortlab.files.grouping import Grouping
from cohortlab.files.rows import fill_labels, is_dated_remark, note_short_rows, require_even_rows


def long_entries(table: Table) -> None:
    """Decide the remaining columns of `table`, and fill it."""
    filled = fill_labels(table)
    layout, grid = table.layout, table.grid
    body = [r for r in grid.filled if r > layout.top and grid.rows[r] != layout.header]
    keys = [c for c in (layout.year, layout.age, layout.birth) if c is not None]
    grid.require_computed(body, keys[:2])
    rows, years, labels, dated = _years_and_ages(table, body)
    require_even_rows(layout, rows, table)
    others = columns_of(layout, [c for c in layout.names if c not in keys], rows)
    table.meanings = {label: v.Age("left out") for label in dict.fromkeys(labels)}
    counts = count_columns(table, others, years, labels, dated)
    table.assign("count", counts)
    others = [column for column in others if column not in counts]
    table.listed = True
    table.tallied = not counts or dated or set(counts[0].distinct) <= {"1", 1.0}
    groups = Grouping(table, others, years, labels, next(iter(counts), None)).decide()
    table.assign("group", groups)
    table.settled = True
    grid.require_computed(rows, [column.index for column in groups])
    figures = [c.index for c in others if c.is_figures] + [c.index for c in counts + groups]
    note_short_rows(layout, rows, max(keys + figures) + 1, table)
    used = {*table.roles, *table.added}
    table.left_out("column", [c.name for c in others if c.values and c.index not in used])
    if len(rows) < len(body):
        _account_for_undated(table, sorted(set(body) - set(rows)), counts, groups)
    places = zip(row_groups(groups, len(rows)), years, labels, strict=True)
    if not counts:
        _note_animals(table, others, years, filled)
        table.entries += [Entry(*key, float(n), -1, -1) for key, n in Counter(places).items()]
        return
    sexes = [_sex(column, counts) for column in counts]
    for r, (group, year, label), *cells in zip(
        rows, places, *(c.cells for c in counts), strict=True
    ):
        for column, sex, cell in zip(counts, sexes, cells, strict=True):
            table.entries.append(Entry(group + sex, year, label, cell, r, column.index))


def _sex(column: Column, counts: list[Column]) -> Group:
    """The group that a column of counts stands for, if it is one of several or names a sex."""
    if v.sex_of(column.heading) or (len(counts) > 1 and v.is_unknown(column.heading)):
        return (("sex", column.name),)
    if sex := sex_counted(column):
        return (("sex", sex),)
    return (("count", column.name),) if len(counts) > 1 else ()


def _years_and_ages(table: Table, body: list[int]) -> tuple[list[int], list[int], list[Cell], bool]:
    """The rows that have a year, with each one's year and age label, and whether from dates."""
    layout, grid = table.layout, table.grid
    cells = grid.column(layout.key, body)
    known = years_of(cells, layout.header[layout.key], table)
    if not known:
        raise table.refusal(
            f"The column {layout.names[layout.key]!r} holds no years or dates. Name the one that "
            "does, with `columns={'year': ...}`."
        )
    kept = list(map(known.__contains__, cells))
    rows, years = list(compress(body, kept)), list(map(known.__getitem__, compress(cells, kept)))
    labels = grid.column(layout.birth or 0 if layout.age is None else layout.age, rows)
    if layout.age is None:
        labels = list(map(_age_at, years, labels))
        table.notes.append(f"Each age is the year less {layout.names[layout.birth or 0]}.")
    elif layout.year is None:
        years = _years_of_death(table, years, labels)
    return rows, years, labels, not all(map(v.is_year, known))


def _age_at(year: int, birth: Cell) -> Cell:
    born = v.year_of(birth)
    if born is not None and born <= year:
        return str(year - born)
    return birth if v.is_unknown(birth) else f"born {v.text(birth)}"


def _years_of_death(table: Table, births: list[int], labels: list[Cell]) -> list[int]:
    name, lived = table.layout.names[table.layout.key], {}
    for label in dict.fromkeys(labels):
        age = table.told.age_of(label)
        if age is None or age.kind != "age" or age.plus:
            raise table.refusal(
                f"{name!r} holds years of birth, and the age {v.text(label)!r} does not say in "
                "which year those animals died. Add a column with the year of harvest. If that is "
                f"what {name!r} holds, pass `columns={{'year': {name!r}}}`."
            )
        lived[label] = age.years
    table.notes.append(
        Caution(
            f"{name!r} was read as the year of birth, so each year of harvest is that plus the "
            f"age. If it is the year of harvest, pass `columns={{'year': {name!r}}}`."
        )
    )
    return [birth + lived[label] for birth, label in zip(births, labels, strict=True)]


def _account_for_undated(
    table: Table, rows: list[int], counts: list[Column], groups: list[Column]
) -> None:
    """Rows with no year are totals, footnotes, or animals that would otherwise vanish."""
    layout, grid, lost = table.layout, table.grid, []
    groups = columns_of(layout, [column.index for column in groups], rows)
    for r, group in zip(rows, row_groups(groups, len(rows)), strict=True):
        row = grid.rows[r]
        year, label = (grid.column(c, [r])[0] for c in (layout.key, layout.age or 0))
        figures = [grid.column(column.index, [r])[0] for column in counts]
        if any(v.sums_others(x) or "summary" in v.topics(x) for x in (year, label, row[0])):
            if v.is_total(year) and v.is_age(label) and len(counts) == 1 and not table.tallied:
                group += _sex(counts[0], counts)
                table.entries.append(Entry(group, None, label, figures[0], r, counts[0].index))
        elif table.told.is_age(label) or (
            len(row) - row.count("") > 1
            and any(map(is_number, figures or row))
            and not is_dated_remark(row)
        ):
            lost.append(r)
    if lost:
        table.notes.append(
            Caution(
                f"Left out, for want of a readable year: {counted(len(lost), 'row')}, "
                f"first at {grid.place(lost[0], layout.key)}."
            )
        )


def _note_animals(table: Table, others: list[Column], years: list[int], filled: bool) -> None:
    table.notes.append(f"Each of the {counted(len(years), 'row')} was counted as one animal.")
    if filled:
        table.notes.append(
            Caution(
                "In a list of animals, a blank label may mean unknown and not the same as above. "
                "If so, write Unknown in those cells."
            )
        )
    for column in others:
        if "tag" not in v.words(column.heading) or len(column.distinct) == len(years):
            continue
        if column.topics & {"measure", "date", "year", "group"}:
            continue
        tags = Counter(zip(years, column.cells, strict=True))
        if twice := [
            v.text(tag) for (_, tag), n in tags.items() if n > 1 and not v.is_unknown(tag)
        ]:
            note = f"Tags that repeat within a year, counted each time: {listing(twice)}."
            many = len(years) - len(tags) > 0.05 * len(years)
            table.notes.append(Caution(note) if many else note)
