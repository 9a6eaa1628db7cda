"""The tables among the sheets of a file, and what became of the other sheets."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from cohortlab.common.notes import Caution
from cohortlab.common.words import listing
from cohortlab.errors import DataError
from cohortlab.files import vocabulary as v
from cohortlab.files.entries import Table
from cohortlab.files.grids import Grid
from cohortlab.files.layouts import NO_TABLE, Layout
from cohortlab.files.probe import likeliest
from cohortlab.files.told import Told


class Kind(NamedTuple):
    """A kind of table: how to `find` one, what comes `nearest` if none is, and how to `fill` it."""

    find: Callable[[Grid, Told], Layout | None]
    nearest: Callable[[Grid, Told], Layout | None]
    fill: Callable[[Table], None]


def find_tables(
    found: list[Iterable[Grid]], kind: Kind, told: Told
) -> tuple[list[Layout], list[str]]:
    """The table of each sheet that has one, with notes on the sheets that were passed over."""
    layouts, without = [], []
    for ways in found:
        first = layout = None
        for grid in ways:
            first = first or grid
            if layout := kind.find(grid, told):
                layouts.append(layout)
                break
        if first and first.filled and not layout:
            without.append(first)
    if not layouts and (joined := _joined_by_year(without, told)):
        return find_tables([[joined]], kind, told)
    if not layouts:
        return [_nearest(without, kind, told)], []
    hidden = [layout.grid.sheet for layout in layouts if layout.grid.hidden]
    notes: list[str] = []
    if len(hidden) < len(layouts):
        layouts = [layout for layout in layouts if not layout.grid.hidden]
        notes += [f"Left out, as hidden: the sheet {x}. `sheet={x!r}` reads it." for x in hidden]
    elif len(found) > 1:
        notes.append(Caution(f"The only table is on a hidden sheet: {listing(hidden)}."))
    if dated := [
        g.sheet for g in without if any(v.is_year(x) for r in g.rows[:20] for x in r[:50])
    ]:
        notes.append(f"Left out, as holding no such table: the sheet {listing(dated)}.")
    return layouts, notes


def _nearest(grids: list[Grid], kind: Kind, told: Told) -> Layout:
    """The fullest sheet's attempt at a table, which is read or says what it lacks."""
    if not grids:
        raise DataError(f"{NO_TABLE}: there is nothing in the file. Choose one with a table in it.")
    grid = max(grids, key=lambda grid: (not grid.hidden, _cells(grid)))
    grid.require_computed(grid.filled[:260])
    layout = kind.nearest(grid, told)
    if layout is None:
        raise DataError(f"{NO_TABLE} in the first rows. Move the table to the top of the file.")
    if others := [other.sheet for other in grids if other is not grid]:
        note = f"Only the sheet {grid.sheet} was read, and not {listing(others)}."
        return replace(layout, grid=replace(grid, notes=(Caution(note),)))
    return layout


def _cells(grid: Grid) -> int:
    return sum(len(grid.rows[r]) - grid.rows[r].count("") for r in grid.filled[:260])


def _joined_by_year(grids: list[Grid], told: Told) -> Grid | None:
    """One table, with a column Year, from sheets that are each named for a year."""
    yearly = [grid for grid in grids if v.is_year(grid.sheet) and not grid.hidden]
    probes = [probe for grid in yearly if (probe := likeliest(grid, told)) and any(probe.header)]
    if len(probes) < 2 or len(probes) < len(yearly) or probes[0].about("year", "date"):
        return None
    if odd := [probe.grid.sheet for probe in probes if probe.names != probes[0].names]:
        raise DataError(
            f"There is a sheet for each year, but the columns of {listing(odd)} differ from those "
            f"of {yearly[0].sheet}. Give every sheet the same headings, in the same places."
        )
    width = max(probes[0].names) + 1
    origins = [
        (grid.sheet, r)
        for grid, p in zip(yearly, probes, strict=True)
        for r in grid.filled
        if r > p.top
    ]
    by_name = {grid.sheet: grid for grid in yearly}
    rows = [(*probes[0].header[:width], "Year")]
    rows += [(*(by_name[name].rows[r] + ("",) * width)[:width], name) for name, r in origins]
    origins.insert(0, (yearly[0].sheet, probes[0].top))
    moved = {origin: row for row, origin in enumerate(origins)}
    merged = {
        (moved[grid.sheet, r], c): (moved[grid.sheet, top], left)
        for grid in yearly
        for (r, c), (top, left) in grid.merged.items()
        if (grid.sheet, r) in moved and (grid.sheet, top) in moved and c < width
    }
    notes = ["Each sheet's name was read as its year."]
    if others := [grid.sheet for grid in grids if grid.sheet not in by_name]:
        notes.append(f"Left out, as hidden or not named for a year: the sheet {listing(others)}.")
    return Grid(rows, notes=tuple(notes), merged=merged, origins=origins)
