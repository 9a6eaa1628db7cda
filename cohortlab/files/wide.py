"""The entries of a wide table: ages by years, either way round."""

from collections.abc import Callable, Sequence

from cohortlab.files import vocabulary as v
from cohortlab.files.counts import is_number
from cohortlab.files.entries import (
    Entry,
    Group,
    Table,
    has_figures,
    is_group,
    require_even_rows,
    row_groups,
    years_of,
)
from cohortlab.files.grids import Cell
from cohortlab.files.layouts import Layout


def wide_entries(layout: Layout, table: Table, asked: set[str]) -> None:
    """Fill `table`. Columns named in `asked` are groups, whatever they hold."""
    grid, key, blocks = layout.grid, layout.key, _blocks(layout)
    for block, title, rows in blocks:
        header, years_down = block.header, block.year is not None
        others = [c for c in range(len(header)) if c != key and c not in block.across]
        groups = [c for c in others if is_group(block, c, rows, asked, c < max(block.across))]
        figures = [c for c in others if c not in groups and has_figures(grid, c, rows)]
        figures = [c for c in figures if header[c] != "" and (years_down or v.is_total(header[c]))]
        unread = [c for c in others if c not in groups + figures and any(grid.column(c, rows))]
        table.left_out("column", [header[c] for c in unread])
        columns = sorted(block.across + figures)
        upper = _upper_labels(block, columns)
        rows = [r for r in rows if _is_body(block, r)]
        require_even_rows(block, rows, table)
        keys = grid.column(key, rows)
        years = years_of(keys, header[key], table) if years_down else {}
        strays = [k for k in keys if years_down and k not in years and not v.is_total(k)]
        table.left_out("row", strays)
        for r, label, group in zip(rows, keys, row_groups(block, groups, rows), strict=True):
            if years_down and label not in years and not v.is_total(label):
                continue
            cells = grid.rows[r]
            for c in columns:
                year, age = (
                    (years.get(label), header[c]) if years_down else (v.year_of(header[c]), label)
                )
                extra = (("table", title),) if len(blocks) > 1 and title else ()
                figure = cells[c] if c < len(cells) else ""
                table.entries.append(Entry(group + extra + upper[c], year, age, figure, r, c))


def _blocks(layout: Layout) -> list[tuple[Layout, str, list[int]]]:
    """Tables stacked on one sheet, each with its header, its title and its rows."""
    grid, is_label = layout.grid, v.is_age if layout.year is not None else v.is_year
    blocks: list[tuple[Layout, str, list[int]]] = []
    lone = ""
    for r, row in enumerate(grid.rows):
        filled = [cell for cell in row if cell != ""]
        corner = row[layout.key] if layout.key < len(row) else ""
        if r == layout.top or (r > layout.top and _repeats_header(layout, row, corner, is_label)):
            header = layout.header if r == layout.top else row
            across = [c for c, cell in enumerate(header) if c != layout.key and is_label(cell)]
            across = layout.across if r == layout.top else across
            title = (
                v.text(corner) if v.sex_of(corner) else lone or (blocks[-1][1] if blocks else "")
            )
            blocks.append((Layout(grid, r, header, layout.year, layout.age, across), title, []))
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


def _repeats_header(
    layout: Layout, row: Sequence[Cell], corner: Cell, is_label: Callable[[Cell], bool]
) -> bool:
    if corner != layout.header[layout.key] and not v.sex_of(corner):
        return False
    if len(row) <= layout.across[0] or not any(map(is_label, row[layout.key + 1 :])):
        return False
    return corner != "" or row[layout.across[0]] == layout.header[layout.across[0]]


def _upper_labels(layout: Layout, columns: list[int]) -> dict[int, Group]:
    """Groups from a second header row, as where "Males" and "Females" each span their ages."""
    labels = [layout.header[c] for c in layout.across]
    upper = {c: v.text(layout.label_above(layout.top, c)) for c in columns}
    if len(set(labels)) == len(labels) or len({upper[c] for c in layout.across}) < 2:
        return dict.fromkeys(columns, ())
    return {c: (("heading", label),) for c, label in upper.items()}


def _is_body(layout: Layout, row: int) -> bool:
    """False for a footnote that happens to spread over several cells."""
    cells = layout.grid.rows[row]
    label = cells[layout.key] if layout.key < len(cells) else ""
    figures = (cells[c] for c in layout.across if c < len(cells))
    return v.is_year(label) or v.is_age(label) or any(map(is_number, figures))
