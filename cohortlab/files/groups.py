"""The groups in a file (sexes, units, sheets), and picking one."""

import unicodedata
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from cohortlab.common.arguments import shown
from cohortlab.common.notes import Caution, Wounding
from cohortlab.common.words import listing
from cohortlab.errors import DataError
from cohortlab.files import vocabulary as v
from cohortlab.files.counts import decimal_mark
from cohortlab.files.entries import Entry, Table, label_name
from cohortlab.files.grids import Grid, Source, cleaned, load, sheets
from cohortlab.files.layouts import NO_TABLE
from cohortlab.files.tables import Kind, find_tables
from cohortlab.files.told import Told
from cohortlab.files.told import Where as Where
from cohortlab.harvest import Reading

FORMAT = 2  # of the workbooks that cohortlab writes. Every earlier one still opens.
FORMAT_LABEL = "cohortlab workbook format"


@dataclass
class Part:
    """One group's entries. `values` maps each grouping column to this group's value."""

    values: dict[str, str]
    table: Table
    mark: str
    entries: list[Entry] = field(default_factory=list)


@dataclass(frozen=True)
class Groups:
    """All the parts of the file called `name`."""

    name: str
    parts: list[Part]

    @property
    def columns(self) -> dict[str, list[str]]:
        """Each grouping column, and its values."""
        return _columns(self.parts)

    @property
    def labels(self) -> list[str]:
        """The age labels, or the names of the sets of yearly figures, in the file's order."""
        labels = {entry.label: None for part in self.parts for entry in part.entries}
        return list(dict.fromkeys(map(label_name, labels)))

    @property
    def reading(self) -> Reading:
        """What became of each column and age label, over all the sheets."""
        tables, columns = {id(part.table): part.table for part in self.parts}, self.columns
        first, *rest = (table.reading(columns) for table in tables.values())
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
        parts, added = self.parts, []
        for name, wanted in (where or {}).items():
            column, listed = self._column(name), isinstance(wanted, list | tuple | set)
            known = _columns(parts).get(column, [])
            keys = {_key(value) for value in (wanted if listed else [wanted])}
            if not keys or not keys <= set(map(_key, known)):
                raise DataError(
                    f"There is no {column} {shown(wanted)}. Choose from {_quoted(known)}."
                )
            parts = [part for part in parts if _key(part.values.get(column, "")) in keys]
            added += [column] * listed
        for column, values in _columns(parts).items():
            if len(values) > 1 and column not in added:
                raise DataError(
                    f"The file has several groups under {column}: {_quoted(values)}. They are "
                    "never added up unasked. Pick one with "
                    f"`where={{{column!r}: {values[0]!r}}}`, or give a list of those to add."
                    + _if_no_group(parts[0].table, column, values)
                )
        return parts

    def _column(self, name: str) -> str:
        for column, values in self.columns.items():
            sexes = str(name).casefold() == "sex" and any(map(v.sex_of, values))
            if v.folded(column) == v.folded(str(name)) or sexes:
                return column
        has = f"Its groups are under {_quoted(self.columns)}" if self.columns else "Leave it out"
        raise DataError(f"`where` names {shown(name)}, but the file has no such column. {has}.")


def _if_no_group(table: Table, column: str, values: list[str]) -> str:
    """The way to a column's total: its label, or else the `columns=` that adds the rows up."""
    if column in table.totals:
        return f" {table.totals[column]!r} is the total of the others."
    reading = table.reading({})
    if any(map(v.sums_others, values)):
        return ""
    if reading.columns.get(column) != "group" or "group" in v.topics(column):
        return ""
    chosen = {key: reading.chosen[key] for key in ("count",) if reading.chosen.get(key)}
    chosen["groups"] = [x for x, role in reading.columns.items() if role == "group" and x != column]
    return f" If {column} is no group, pass `columns={chosen}`."


@contextmanager
def showing(reading: Callable[[], Reading]) -> Iterator[None]:
    """Put what has been decided on any refusal, so that menus can offer to correct it."""
    try:
        yield
    except DataError as error:
        error.reading = error.reading or reading()
        raise


def read_groups(source: Source, kind: Kind, sheet: str | int | None, told: Told) -> Groups:
    """Read every table of a `kind`, and part the entries into groups."""
    content, name = load(source)
    layouts, notes = find_tables(_chosen(sheets(content), sheet), kind, told)
    parts: list[Part] = []
    spellings: dict[str, str] = {}
    for layout in layouts:
        table = Table(layout, told, notes=[*layout.grid.notes, *notes])
        with showing(lambda: table.reading({})):  # noqa: B023
            if layout.doubt:
                raise table.refusal(layout.doubt)
            kind.fill(table)
            parts += _parts(table, len(layouts) > 1, spellings)
    if not parts:
        error = table.refusal(f"{NO_TABLE}: no row under the header has both a year and a figure.")
        error.reading = table.reading({})
        raise error
    return Groups(name, parts)


def _parts(table: Table, by_sheet: bool, spellings: dict[str, str]) -> list[Part]:
    """A table's groups. `spellings` keeps the first of several ways to write one, as F and f."""
    used = {x for x, age in table.meanings.items() if age.kind not in ("left out", "doubtful")}
    cells = (e.figure for e in table.entries if not used or e.label in used)
    mark, notes = decimal_mark(cells, table.grid.delimiter)
    table.notes += notes
    on_sheet = (("sheet", table.grid.sheet),) if by_sheet else ()
    parts: dict[object, Part] = {}
    spelt: dict[object, Part] = {}
    for entry in table.entries:
        if entry.group not in spelt:
            values = {
                column: spellings.setdefault(f"{column}\0{_key(value)}", value)
                for column, value in on_sheet + entry.group
            }
            spelt[entry.group] = parts.setdefault(tuple(values.items()), Part(values, table, mark))
        spelt[entry.group].entries.append(entry)
    return [part for part in parts.values() if any(entry.year for entry in part.entries)]


def _chosen(found: list[Any], sheet: str | int | None) -> list[Any]:
    """The sheet asked for, or all. In our own workbooks the data are on the first."""
    grids = [ways[0] for ways in found if isinstance(ways, list)]
    if sheet is not None:
        for place, grid in enumerate(grids):
            if sheet == place or str(sheet).casefold() == grid.sheet.casefold():
                return [[grid]]
        has = f"Choose from {_quoted([g.sheet for g in grids])}" if grids else "This is a text file"
        raise DataError(f"There is no sheet {shown(sheet)}. {has}.")
    for row in (row for grid in grids if grid.sheet == "About" for row in grid.rows[:9]):
        if row[:1] == (FORMAT_LABEL,):
            if row[1:2] not in [(number,) for number in range(1, FORMAT + 1)]:
                raise DataError("This workbook is from a newer cohortlab. Upgrade to read it.")
            data = [grid for grid in grids if grid.sheet in ("Harvest", "Samples")]
            return [[replace(grid, notes=(*grid.notes, *_saved_notes(grids)))] for grid in data]
    return found


def _saved_notes(grids: list[Grid]) -> list[str]:
    """The warnings on an exported table, and its wounding loss, which must outlast the export."""
    notes: list[str] = []
    for row in (row for grid in grids if grid.sheet == "Data notes" for row in grid.rows):
        group, kind, text, loss = (*row, "", "", "", "")[:4]
        if kind == "Warning":
            notes.append(Caution(f"{group}: {text}" if group else text))
        elif isinstance(loss, int | float):
            notes.append(Wounding.of(loss))
    return notes


def _key(value: object) -> str:
    """Group values match in any letter case, and F matches Female."""
    label = v.text(value) if isinstance(value, float) else cleaned(str(value))
    label = unicodedata.normalize("NFKC", label).rstrip(".") or label
    return v.sex_of(label) or label.casefold()


def _columns(parts: list[Part]) -> dict[str, list[str]]:
    found: dict[str, dict[str, None]] = {}
    for part in parts:
        for column, value in part.values.items():
            found.setdefault(column, {})[value] = None
    return {column: list(values) for column, values in found.items()}


def _quoted(values: Collection[str]) -> str:
    return listing(map(repr, values), most=12)
