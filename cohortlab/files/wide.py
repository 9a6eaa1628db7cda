"""The entries of a wide table: ages by years, either way round."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from cohortlab.common.notes import Caution
from cohortlab.files import vocabulary as v
from cohortlab.files.age_labels import could_be_animals
from cohortlab.files.columns import Column, columns_of
from cohortlab.files.entries import Entry, Group, Table, row_groups, years_of
from cohortlab.files.grids import Cell
from cohortlab.files.grouping import Grouping
from cohortlab.files.layouts import Layout
from cohortlab.files.probe import column_names, is_figure
from cohortlab.files.rows import fill_labels, is_dated_remark, note_short_rows, require_even_rows

_WITH_A_UNIT = re.compile(r"(?:[^\w]*|[a-z]+\.? )\d[\d.,]*\D{0,10}")  # "ca. 1250", "1250 d"


def wide_entries(
    table: Table, named: bool = False, needed: Callable[[Cell], object] | None = None
) -> None:
    """Decide the remaining columns of `table`, and fill it.

    The labels of a `named` table are not ages but names, as of effort or an index. A column whose
    heading is `needed` is read whatever it holds.
    """
    fill_labels(table)
    layout = table.layout
    births = v.topics(layout.header[layout.key]) & {"birth", "age"} == {"birth"}
    births &= "class" not in v.words(layout.header[layout.key])
    if births and layout.year is None and not table.told.age and not named:
        note = (
            f"The table is headed {layout.names[layout.key]!r}, but its years were read as "
            "years of harvest. If they are years of birth, the table is wrong."
        )
        table.notes.append(Caution(note))
    blocks = _blocks(layout, table.told.is_age if layout.year is not None else v.is_year)
    for block, title, rows in blocks:
        is_sure = v.is_year if block.year is None else needed if named else table.told.is_age
        sure = [c for c in block.names if c != block.key and is_sure and is_sure(block.header[c])]
        _read_block(table, block, (("table", title),) if title else (), rows, named, sure)
    table.settled = True


def _read_block(
    table: Table, block: Layout, title: Group, rows: list[int], named: bool, sure: list[int]
) -> None:
    """The columns in `sure` hold figures. What the others are is decided here."""
    grid, header, years_down = block.grid, block.header, block.year is not None
    grid.require_computed(rows, [block.key])
    grid.require_computed([max(block.top, 0)])
    rows = [r for r in rows if _is_body(table, block, r)]
    require_even_rows(block, rows, table)
    keys = grid.column(block.key, rows)
    years = years_of(keys, header[block.key], table) if years_down else {}
    if years_down:
        strays = [
            next(filter(v.is_total, grid.rows[r]), key)  # "Total" may stand in a group's column
            for r, key in zip(rows, keys, strict=True)
            if key not in years and not v.is_total(key)
        ]
        _leave_out(table, "row", strays)
        rows = [r for r, key in zip(rows, keys, strict=True) if key in years or v.is_total(key)]
        keys = grid.column(block.key, rows)
    others = columns_of(block, [c for c in block.names if c != block.key and c not in sure], rows)
    places = ([years.get(key, key) for key in keys], None) if years_down else (None, keys)
    groups = Grouping(table, others, *places).decide()
    others = [column for column in others if column not in groups and column.values]
    figures = [column for column in others if _holds_figures(table, column, years_down, named)]
    unread = [column for column in others if column not in figures]
    _leave_out(table, "column", [c.name for c in unread if c.is_figures and not _is_index(c)])
    table.left_out("column", [c.name for c in unread if not c.is_figures or _is_index(c)])
    if block.top == table.layout.top:
        table.assign("group", groups)
        table.assign("left out", unread)
        table.assign("figures" if years_down else "total", figures)
    columns = sorted(sure + [column.index for column in figures])
    last = max(columns + [column.index for column in unread if column.is_figures], default=0)
    note_short_rows(block, rows, last + 1, table)
    upper = _upper_labels(block, columns)
    for r, key, group in zip(rows, keys, row_groups(groups, len(rows), True), strict=True):
        cells = grid.rows[r]
        for c in columns:
            if years_down:
                year, label = years.get(key), block.names[c] if header[c] == "" else header[c]
            else:
                year, label = v.year_of(header[c]), key
            figure = cells[c] if c < len(cells) else ""
            table.entries.append(Entry(group + title + upper[c], year, label, figure, r, c))


def _holds_figures(table: Table, column: Column, years_down: bool, named: bool) -> bool:
    """Whether a column that is no plain age or year is read, to be used or accounted for."""
    if not years_down:
        return column.is_figures and v.is_total(column.heading)
    if named:
        if column.heading == "":
            return column.is_figures and not any(table.layout.header)
        spoilt = all(_WITH_A_UNIT.fullmatch(v.text(cell)) for cell in column.values)
        return column.is_figures or (spoilt and not column.topics & {"id", "period", "remarks"})
    meant = table.told.age_of(column.name) is not None
    return meant or (column.is_figures and not _is_index(column))


def _is_index(column: Column) -> bool:
    return column.index == 0 and (column.is_serial or column.heading == "")


def _leave_out(table: Table, kind: str, labels: list[Cell]) -> None:
    """Rows or columns of figures whose label is no year."""
    animals = [x for x in labels if could_be_animals(x) and "total" not in v.topics(x)]
    table.left_out(kind, [label for label in labels if label not in animals])
    table.left_out(kind, animals, animals=True)


def _blocks(
    layout: Layout, is_label: Callable[[Cell], bool]
) -> list[tuple[Layout, str, list[int]]]:
    """Tables stacked on one sheet, each with its header, its title and its rows."""
    grid = layout.grid
    if not any(layout.header):
        return [(layout, "", [r for r in grid.filled if r > layout.top])]
    blocks: list[tuple[Layout, str, list[int]]] = []
    lone = ""
    for r in grid.filled:
        row = grid.rows[r]
        filled = [cell for cell in row if cell != ""]
        corner = row[layout.key] if layout.key < len(row) else ""
        anew = bool(blocks and blocks[-1][2]) and len(filled) > 1 and _heads_years(layout, corner)
        if r == layout.top or anew or (blocks and _repeats_header(layout, row, corner, is_label)):
            block = layout if r == layout.top else _headed(layout, r, is_label)
            title = (
                v.text(corner) if v.sex_of(corner) else lone or (blocks[-1][1] if blocks else "")
            )
            blocks.append((block, title, []))
            lone = ""
        elif len(filled) == 1 and not (v.is_year(corner) or v.is_age(corner)):
            lone = v.text(filled[0])
            if blocks and v.sex_of(lone):  # a subheading under one shared header
                blocks.append((blocks[-1][0], lone, []))
        elif filled and blocks:
            blocks[-1][2].append(r)
            lone = ""
    blocks = [block for block in blocks if block[2]]
    return (
        blocks if len({title for _, title, _ in blocks}) > 1 else [(b, "", r) for b, _, r in blocks]
    )


def _headed(layout: Layout, top: int, is_label: Callable[[Cell], bool]) -> Layout:
    header = layout.grid.rows[top]
    used = [c for c, cell in enumerate(header) if cell != "" or c in layout.names]
    across = [c for c in used if c != layout.key and is_label(header[c])]
    across = across or [c for c in used if c != layout.key]
    return replace(layout, top=top, header=header, names=column_names(header, used), across=across)


def _heads_years(layout: Layout, corner: Cell) -> bool:
    """Whether a cell among the years is their heading again, so that another table begins."""
    if layout.year is None or corner == "" or v.is_year(corner):
        return False
    return corner == layout.header[layout.key] or v.words(corner) in ({"year"}, {"season"})


def _repeats_header(
    layout: Layout, row: Sequence[Cell], corner: Cell, is_label: Callable[[Cell], bool]
) -> bool:
    if row == layout.header:
        return True
    named = v.topics(corner) in ({"year"}, {"age"}) and not re.search(r"\d", v.text(corner))
    if corner != layout.header[layout.key] and not v.sex_of(corner) and not named:
        return False
    if len(row) <= layout.across[0] or not any(map(is_label, row[layout.key + 1 :])):
        return False
    return corner != "" or row[layout.across[0]] == layout.header[layout.across[0]]


def _upper_labels(layout: Layout, columns: list[int]) -> dict[int, Group]:
    """Groups from a second header row, as where "Males" and "Females" each span their ages."""
    labels = [layout.header[c] for c in layout.across]
    upper = {c: v.text(layout.label_above(layout.top, c)) for c in columns}
    if len(set(labels)) == len(labels) or len({upper.get(c) for c in layout.across} - {None}) < 2:
        return dict.fromkeys(columns, ())
    return {c: (("heading", label),) for c, label in upper.items()}


def _is_body(table: Table, layout: Layout, row: int) -> bool:
    """False for a footnote that happens to spread over several cells."""
    cells = layout.grid.rows[row]
    label = cells[layout.key] if layout.key < len(cells) else ""
    figures = (cells[c] for c in layout.across if c < len(cells))
    if v.is_year(label) or table.told.is_age(label):
        return True
    return any(map(is_figure, figures)) and not is_dated_remark(cells)
