"""The groups in a file (sexes, units, sheets), and picking one."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from cohortlab.common.arguments import shown
from cohortlab.common.words import listing
from cohortlab.errors import DataError
from cohortlab.files import vocabulary as v
from cohortlab.files.counts import decimal_mark
from cohortlab.files.entries import Entry, Table
from cohortlab.files.grids import Grid, Source, load, sheets
from cohortlab.files.layouts import Layout, with_labels_filled
from cohortlab.files.long import long_entries
from cohortlab.files.wide import wide_entries

Where: TypeAlias = Mapping[str, Any]
FORMAT = 1  # of the workbooks that cohortlab writes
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
                )
        return parts

    def _column(self, name: str) -> str:
        for column, values in self.columns.items():
            sexes = str(name).casefold() == "sex" and any(map(v.sex_of, values))
            if column.casefold() == str(name).casefold() or sexes:
                return column
        has = f"Its groups are under {_quoted(self.columns)}" if self.columns else "Leave it out"
        raise DataError(f"`where` names {shown(name)}, but the file has no such column. {has}.")


def read_groups(
    source: Source,
    find: Callable[[Grid], Layout | None],
    wanted: str,
    sheet: str | int | None = None,
    where: Where | None = None,
) -> Groups:
    """Read the tables that `find` finds. `wanted` describes one, for when there is none."""
    if not isinstance(where, Mapping | None):
        raise DataError('`where` must name a column and a value, such as {"sex": "F"}.')
    content, name = load(source)
    layouts = []
    for ways in _chosen(sheets(content), sheet):
        layouts += [layout for layout in [next(filter(None, map(find, ways)), None)] if layout]
    layouts = [layout for layout in layouts if not layout.grid.hidden] or layouts
    parts: dict[object, Part] = {}
    spellings: dict[str, str] = {}
    for layout in map(with_labels_filled, layouts):
        if layout.age is not None and v.words(layout.header[layout.age]) & {"month", "months"}:
            raise DataError("The ages are in months. Divide them by 12, and head the column Age.")
        table = Table(layout.grid, notes=list(layout.grid.notes))
        fill = wide_entries if layout.across else long_entries
        fill(layout, table, {str(column).casefold() for column in where or ()})
        mark, notes = decimal_mark((e.figure for e in table.entries), layout.grid.delimiter)
        table.notes += notes
        on_sheet = (("sheet", layout.grid.sheet),) if len(layouts) > 1 else ()
        for entry in _split_sexes(table):
            if (seen := (id(table), entry.group)) not in parts:
                values = {
                    column: spellings.setdefault(f"{column}\0{_key(value)}", value)
                    for column, value in on_sheet + entry.group
                }
                same = (id(table), *values.items())
                parts[seen] = parts.setdefault(same, Part(values, table, mark))
            parts[seen].entries.append(entry)
    distinct = list({id(part): part for part in parts.values()}.values())
    distinct = [p for p in distinct if any(entry.year for entry in p.entries)]
    if not distinct:
        raise DataError(f"No table was found. {wanted}")
    return Groups(name, distinct)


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
            if row[1:2] != (FORMAT,):
                raise DataError("This workbook is from a newer cohortlab. Upgrade to read it.")
            return [[grid] for grid in grids if grid.sheet in ("Harvest", "Samples")]
    return found


def _split_sexes(table: Table) -> list[Entry]:
    """Move a sex out of labels such as "Female 5+" and into the group.

    One sex among plain ages, as in rows M1 to M3 under ages 0 to 7, is left to be passed over.
    """
    ages = {label: v.age_of(label) for label in {entry.label for entry in table.entries}}
    sexes = {age.sex for age in ages.values() if age and age.kind == "age"}
    if sexes <= {""} or ("" in sexes and len(sexes) < 3):
        return table.entries
    entries, unsexed = [], []
    for entry in table.entries:
        age = ages[entry.label]
        if age is None or not (age.sex or age.kind == "age"):
            unsexed.append(entry.label)
            continue
        label = f"{age.years}{'+' * age.plus}" if age.kind == "age" else _PLAIN[age.kind]
        group = (*entry.group, ("sex", age.sex or "unsexed"))
        entries.append(entry._replace(group=group, label=label))
    table.left_out("label", unsexed)
    return entries


_PLAIN = {"total": "total", "unaged": "not aged", "sample": "sample size"}


def _key(value: object) -> str:
    """Group values match in any letter case, and F matches Female."""
    label = v.text(value) if isinstance(value, float) else str(value).strip()
    return v.sex_of(label) or label.casefold()


def _columns(parts: list[Part]) -> dict[str, list[str]]:
    found: dict[str, dict[str, None]] = {}
    for part in parts:
        for column, value in part.values.items():
            found.setdefault(column, {})[value] = None
    return {column: list(values) for column, values in found.items()}


def _quoted(values: Collection[str]) -> str:
    return listing(map(repr, values), most=12)
