"""The tables on a file's sheets, their groups (sexes, units, sheets), and picking one."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from cohortlab.common.arguments import argument_error, shown
from cohortlab.common.notes import Caution
from cohortlab.common.words import listing
from cohortlab.errors import DataError, Message
from cohortlab.files.cells.grid import Grid, Row, Source, cleaned, load, sheets
from cohortlab.files.labels import parse
from cohortlab.files.labels.overrides import BLANK_LABEL, Overrides, Where
from cohortlab.files.tables.header_detection import likeliest_header
from cohortlab.files.tables.layouts import NO_TABLE, Layout
from cohortlab.files.tables.table import Entry, Table, label_name
from cohortlab.harvest import Reading

FORMAT = 3  # of the workbooks that cohortlab writes. Every earlier one still opens.
FORMAT_LABEL = "cohortlab workbook format"
_DATA_SHEETS = ("Harvest", "Samples")


@dataclass(eq=False)
class Part:
    """One group's entries. `values` maps each grouping column to this group's value.

    `mark` is the decimal mark. `notes` and `wounding` are this group's own.
    """

    values: dict[str, str]
    table: Table
    mark: str
    entries: list[Entry] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    wounding: float = 0.0

    @property
    def name(self) -> str:
        """The group as messages call it."""
        return ", ".join(self.values.values())

    @cached_property
    def labels(self) -> list[str]:
        """Its age labels, or the names of its sets of yearly figures, in the file's order."""
        return list(dict.fromkeys(map(label_name, dict.fromkeys(e.label for e in self.entries))))

    def differs_from(self, other: Part) -> list[str]:
        """The columns that tell it from another group."""
        return [column for column, x in self.values.items() if x != other.values.get(column)]


@dataclass(frozen=True)
class Groups:
    """All the parts of the file called `name`, read once, to pick from."""

    name: str
    parts: list[Part]

    @cached_property
    def columns(self) -> dict[str, list[str]]:
        """Each grouping column, and its values."""
        return _columns(self.parts)

    @cached_property
    def labels(self) -> list[str]:
        """The age labels, or the names of the sets of yearly figures, in the file's order."""
        return list(dict.fromkeys(label for part in self.parts for label in part.labels))

    @cached_property
    def reading(self) -> Reading:
        """What became of each column and age label, over all the sheets."""
        tables = {id(part.table): part.table for part in self.parts}
        first, *rest = (table.reading(self.columns) for table in tables.values())
        for other in rest:
            first = replace(
                first,
                columns={**first.columns, **other.columns, **first.columns},
                examples={**first.examples, **other.examples, **first.examples},
                ages={**first.ages, **other.ages, **first.ages},
            )
        return first

    def pick(self, where: Where | None) -> list[Part]:
        """The one part that `where` names, or the several that its lists ask to add up."""
        parts, added = self.parts, set()
        for name, wanted in (where or {}).items():
            column, listed = self.column(name), isinstance(wanted, list | tuple | set)
            known = _columns(parts).get(column, [])
            keys = {group_key(value) for value in (wanted if listed else [wanted])}
            if not keys or not keys <= set(map(group_key, known)):
                cause = f"There is no {column} {shown(wanted)}."
                raise DataError(cause, f"Choose from {_quoted(known)}.")
            parts = [part for part in parts if group_key(part.values.get(column, "")) in keys]
            if listed:
                added.add(column)
        for column, values in _columns(parts).items():
            if len(values) > 1 and column not in added:
                raise DataError(
                    f"The file has several groups under {column}: {_quoted(values)}.",
                    f"Pick one with `where={{{column!r}: {values[0]!r}}}`, or give a list of those "
                    f"to add up.{_if_no_group(parts[0].table, column, values)}",
                    kind="where",
                    column=column,
                    values=values,
                )
        return parts

    def column(self, name: str) -> str:
        """The grouping column of that name. "sex" is whichever holds the sexes."""
        for column, values in self.columns.items():
            sexes = str(name).casefold() == "sex" and any(map(parse.sex_of, values))
            if parse.folded(column) == parse.folded(str(name)) or sexes:
                return column
        has = f"Its groups are under {_quoted(self.columns)}" if self.columns else "Leave it out"
        raise argument_error(
            "where", f"names {shown(name)}, but the file has no such column. {has}."
        )

    def unassigned(self, picked: list[Part]) -> tuple[list[Part], str]:
        """The parts that could belong to those picked, and the columns that are unknown in them."""
        found, names = [], dict[str, None]()
        for part in self.parts:
            differing = [] if part in picked else part.differs_from(picked[0])
            if differing and all(_is_unknown(part.values[name]) for name in differing):
                found.append(part)
                names |= dict.fromkeys(differing)
        return found, listing(names)


def group_key(value: object) -> str:
    """What a group's name is matched by: any letter case will do, and F matches Female.

    >>> group_key("F") == group_key("Females"), group_key(2.0) == group_key("2")
    (True, True)
    """
    return _key(parse.text(value) if isinstance(value, float) else str(value))


@lru_cache(maxsize=4096)
def _key(name: str) -> str:
    label = unicodedata.normalize("NFKC", cleaned(name)).rstrip(".") or cleaned(name)
    return parse.sex_of(label) or label.casefold()


def names_a_group(value: str) -> bool:
    """Whether a value in a grouping column is a real group, and not unknown or a total.

    >>> list(map(names_a_group, ["North", "NA", "All units"]))
    [True, False, False]
    """
    return not _is_unknown(value) and not parse.sums_others(value)


def _is_unknown(value: str) -> bool:
    return value == BLANK_LABEL or parse.is_unknown(value)


def check_sum(parts: list[Part], totals: list[pd.Series]) -> list[str]:
    """Notes on adding up groups with these yearly `totals`. None may be the others' total."""
    if len(parts) == 1:
        return []
    notes: list[str] = [f"Added together: {listing(part.name for part in parts)}."]
    whole = pd.concat(totals, axis=1).sum(axis=1)
    differing = [column for column, values in _columns(parts).items() if len(values) > 1]
    for part, total in zip(parts, totals, strict=True):
        rest = (whole - total).dropna()
        named = any(parse.sums_others(part.values.get(column, "")) for column in differing)
        if named and total.sum() * len(parts) >= whole.sum():
            raise DataError(
                f"{part.name} is a total, so adding it to other groups would count their animals "
                "twice.",
                "Pick it alone, or leave it out of the list in `where`.",
                kind="where",
            )
        if len(parts) > 2 and len(rest) > 1 and np.allclose(total.reindex(rest.index), rest):
            cause = f"{part.name} equals the other groups together, so it may be their total."
            remedy = "If so, leave it out of the list in `where`."
            notes.append(Caution(cause, remedy, kind="where"))
    return notes


def _if_no_group(table: Table, column: str, values: list[str]) -> str:
    """The way to a column's total: its label, or else the `columns=` that adds the rows up."""
    if column in table.totals:
        return f" {table.totals[column]!r} is the total of the others."
    reading = table.reading({})
    if any(map(parse.sums_others, values)):
        return ""
    if reading.columns.get(column) != "group" or "group" in parse.topics(column):
        return ""
    chosen = {key: reading.chosen[key] for key in ("count",) if reading.chosen.get(key)}
    chosen["groups"] = [x for x, role in reading.columns.items() if role == "group" and x != column]
    return f" If {column} is not a group, pass `columns={chosen}`."


@contextmanager
def with_reading(reading: Callable[[], Reading]) -> Iterator[None]:
    """Put what has been decided on any refusal, so that menus can offer to correct it."""
    try:
        yield
    except DataError as error:
        error.reading = error.reading or reading()
        raise


def read_groups(
    source: Source, kind: TableKind, sheet: str | int | None, overrides: Overrides
) -> Groups:
    """Read every table of a `kind`, and sort the entries into groups."""
    content, name = load(source)
    found = sheets(content)
    grids = [ways[0] for ways in found if isinstance(ways, list)]
    ours = format_of(grids)
    if sheet is not None:
        found = [[_sheet_called(sheet, grids)]]
    elif ours:
        found = [[grid] for grid in grids if grid.sheet in _DATA_SHEETS]
    layouts, notes = find_tables(found, kind, overrides)
    parts: list[Part] = []
    spellings: dict[str, str] = {}
    for layout in layouts:
        table = Table(layout, overrides, notes=[*layout.grid.notes, *notes])
        if ours and layout.grid.sheet == "Harvest" and overrides.groups is None:
            labels = tuple(x for x in ("Unit", "Group") if x in layout.header)
            table.overrides = replace(overrides, groups=labels)
        with with_reading(lambda: table.reading({})):  # noqa: B023
            if layout.doubt:
                raise table.refusal(layout.doubt)
            kind.fill(table)
            parts += _parts(table, len(layouts) > 1, spellings)
    if not parts:
        error = table.refusal(f"{NO_TABLE}: no row under the header has both a year and a figure.")
        error.reading = table.reading({})
        raise error
    if ours:
        _restore(parts, [row for grid in grids if grid.sheet == "Data notes" for row in grid.rows])
    return Groups(name, parts)


def _parts(table: Table, by_sheet: bool, spellings: dict[str, str]) -> list[Part]:
    """A table's groups. `spellings` keeps the first of several ways to write one, as F and f."""
    used = {x for x, age in table.meanings.items() if age.kind not in ("left out", "doubtful")}
    cells = (e.figure for e in table.entries if not used or e.label in used)
    mark, notes = parse.decimal_mark(cells, table.grid.delimiter)
    table.notes += notes
    on_sheet = (("sheet", table.grid.sheet),) if by_sheet else ()
    parts: dict[object, Part] = {}
    spelt: dict[object, Part] = {}
    for entry in table.entries:
        if entry.group not in spelt:
            values = {
                column: spellings.setdefault(f"{column}\0{group_key(value)}", value)
                for column, value in on_sheet + entry.group
            }
            spelt[entry.group] = parts.setdefault(tuple(values.items()), Part(values, table, mark))
        spelt[entry.group].entries.append(entry)
    return [part for part in parts.values() if any(entry.year for entry in part.entries)]


def _sheet_called(sheet: str | int, grids: list[Grid]) -> Grid:
    for place, grid in enumerate(grids):
        if sheet == place or str(sheet).casefold() == grid.sheet.casefold():
            return grid
    has = f"Choose from {_quoted([g.sheet for g in grids])}." if grids else "This is a text file."
    raise DataError(f"There is no sheet {shown(sheet)}.", has)


def format_of(grids: list[Grid]) -> int:
    """The format of a workbook that cohortlab wrote, or 0 for any other file."""
    about = (row for grid in grids if grid.sheet == "About" for row in grid.rows[:9])
    formats = [row[1:2] for row in about if row[:1] == (FORMAT_LABEL,)]
    if formats and formats[0] not in [(number,) for number in range(1, FORMAT + 1)]:
        raise DataError("This workbook is from a newer cohortlab.", "Upgrade to read it.")
    return int(formats[0][0]) if formats else 0


def _restore(parts: list[Part], data_notes: list[Row]) -> None:
    """Give each exported table its own years, its warnings and its wounding loss again."""
    by_unit: dict[str, list[Row]] = {}
    for row in data_notes:
        *said, unit = (*row, "", "", "", "", "")[:5]
        by_unit.setdefault(group_key(unit), []).append(tuple(said))
    for part in (part for part in parts if part.table.grid.sheet in _DATA_SHEETS):
        if part.table.layout.across:
            part.entries = [entry for entry in part.entries if entry.figure != ""]
        own = ("", group_key(part.values.get("Group", "")))
        for group, kind, note, loss in by_unit.get(group_key(part.values.get("Unit", "")), ()):
            if kind == "Warning":
                part.notes.append(Caution(f"{group}: {note}" if group else str(note)))
            elif isinstance(loss, float) and (group_key(group) in own or not own[1]):
                part.wounding = max(part.wounding, loss)


def _columns(parts: list[Part]) -> dict[str, list[str]]:
    found: dict[str, dict[str, None]] = {}
    for part in parts:
        for column, value in part.values.items():
            found.setdefault(column, {})[value] = None
    return {column: list(values) for column, values in found.items()}


def _quoted(values: Collection[str]) -> str:
    return listing(map(repr, values), most=12)


# The tables among the sheets of a file, and what became of the other sheets.


class TableKind(NamedTuple):
    """A kind of table: how to `find` one, what comes `nearest` if none is, and how to `fill` it."""

    find: Callable[[Grid, Overrides], Layout | None]
    nearest: Callable[[Grid, Overrides], Layout | None]
    fill: Callable[[Table], None]


def find_tables(
    found: list[Iterable[Grid]], kind: TableKind, overrides: Overrides
) -> tuple[list[Layout], list[str]]:
    """The table of each sheet that has one, with notes on the sheets that were passed over."""
    layouts, without = [], []
    for ways in found:
        first = layout = None
        for grid in ways:
            first = first or grid
            if layout := kind.find(grid, overrides):
                layouts.append(layout)
                break
        if first and first.filled and not layout:
            without.append(first)
    if not layouts and (joined := _joined_by_year(without, overrides)):
        return find_tables([[joined]], kind, overrides)
    if not layouts:
        return [_nearest(without, kind, overrides)], []
    hidden = [layout.grid.sheet for layout in layouts if layout.grid.hidden]
    notes: list[str] = []
    if len(hidden) < len(layouts):
        layouts = [layout for layout in layouts if not layout.grid.hidden]
        for name in hidden:
            cause = f"The sheet {name} is hidden, and was left out."
            notes.append(Message(cause, f"`sheet={name!r}` reads it.", kind="sheet", sheet=name))
    elif len(found) > 1:
        notes.append(Caution(f"The only table is on a hidden sheet: {listing(hidden)}."))
    if dated := [grid.sheet for grid in without if _mentions_a_year(grid)]:
        notes.append(f"No such table was found on the sheet {listing(dated)}, which was left out.")
    return layouts, notes


def _mentions_a_year(grid: Grid) -> bool:
    return any(parse.is_year(cell) for row in grid.rows[:20] for cell in row[:50])


def _nearest(grids: list[Grid], kind: TableKind, overrides: Overrides) -> Layout:
    """The fullest sheet's attempt at a table, which is read or says what it lacks."""
    if not grids:
        raise DataError(f"{NO_TABLE}: there is nothing in the file. Choose one with a table in it.")
    grid = max(grids, key=lambda grid: (not grid.hidden, _cells(grid)))
    grid.require_computed(grid.filled[:260])
    layout = kind.nearest(grid, overrides)
    if layout is None:
        raise DataError(f"{NO_TABLE} in the first rows. Move the table to the top of the file.")
    if others := [other.sheet for other in grids if other is not grid]:
        note = f"Only the sheet {grid.sheet} was read, and not {listing(others)}."
        return replace(layout, grid=replace(grid, notes=(Caution(note),)))
    return layout


def _cells(grid: Grid) -> int:
    return sum(len(grid.rows[r]) - grid.rows[r].count("") for r in grid.filled[:260])


def _joined_by_year(grids: list[Grid], overrides: Overrides) -> Grid | None:
    """One table, with a column Year, from sheets that are each named for a year."""
    yearly = [grid for grid in grids if parse.is_year(grid.sheet) and not grid.hidden]
    heads = [likeliest_header(grid, overrides) for grid in yearly]
    headers = [head for head in heads if head and any(head.header)]
    if len(headers) < max(2, len(yearly)) or headers[0].about("year", "date"):
        return None
    if odd := [head.grid.sheet for head in headers if head.names != headers[0].names]:
        raise DataError(
            f"There is a sheet for each year, but the columns of {listing(odd)} differ from those "
            f"of {yearly[0].sheet}. Give every sheet the same headings, in the same places."
        )
    width = max(headers[0].names) + 1
    origins = [(head.grid.sheet, r) for head in headers for r in head.grid.filled if r > head.top]
    by_name = {grid.sheet: grid for grid in yearly}
    rows = [(*headers[0].header[:width], "Year")]
    rows += [(*(by_name[name].rows[r] + ("",) * width)[:width], name) for name, r in origins]
    origins.insert(0, (yearly[0].sheet, headers[0].top))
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
