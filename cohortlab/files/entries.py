"""A table as it is being read: what was decided about it, and an entry for each figure."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from cohortlab.common.notes import Caution
from cohortlab.common.words import listing
from cohortlab.errors import DataError
from cohortlab.files import vocabulary as v
from cohortlab.files.columns import Column
from cohortlab.files.dates import seasons
from cohortlab.files.grids import Cell, Grid
from cohortlab.files.layouts import Layout
from cohortlab.files.told import BLANK_LABEL, Told
from cohortlab.harvest import Reading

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
    """`roles` says what each column is, and `meanings` what each age label is.

    In a `listed` table, what is not listed was not harvested.
    """

    layout: Layout
    told: Told
    roles: dict[int, str] = field(default_factory=dict)
    meanings: dict[Cell, v.Age] = field(default_factory=dict)
    entries: list[Entry] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    added: set[int] = field(default_factory=set)  # columns over whose labels rows were added up
    totals: dict[str, str] = field(default_factory=dict)  # by column, the label that sums the rest
    listed: bool = False
    tallied: bool = False  # entries for the same cell add up
    settled: bool = False  # every column has its role

    @property
    def grid(self) -> Grid:
        """The cells."""
        return self.layout.grid

    def assign(self, role: str, columns: Iterable[Column]) -> None:
        """Give some columns their role."""
        self.roles |= dict.fromkeys((column.index for column in columns), role)

    def left_out(self, kind: str, names: Iterable[Cell], animals: bool = False) -> None:
        """Note the rows or columns that were passed over, or warn if they could be `animals`."""
        if not (labels := [label_name(name)[:40] for name in dict.fromkeys(names)]):
            return
        kind += "s" * (len(labels) > 1)
        if animals:
            note = (
                f"Left out, for want of a readable year: the {kind} {listing(map(repr, labels))}. "
                "If those figures belong in the table, give them a year such as 2015."
            )
            self.notes.append(Caution(note))
        else:
            self.notes.append(f"Left out, as no part of the table: the {kind} {listing(labels)}.")

    def refusal(self, message: str) -> DataError:
        """An error of the first step, which shows the columns that were found."""
        found = [
            f"{name!r} ({cells[0][:20]})" if cells else repr(name)
            for name, cells in self._examples().items()
        ]
        shown = f" The columns are {listing(found, most=12)}." if len(found) > 1 else ""
        return DataError(message + shown)

    def reading(self, groups: Mapping[str, Sequence[str]]) -> Reading:
        """The first step's decisions, so far as they have been made."""
        layout = self.layout
        keys = {layout.birth: "birth year", layout.year: "year", layout.age: "age"}
        roles = dict.fromkeys(layout.across, "figures") | self.roles
        rest = "left out" if self.settled else "undecided"
        columns = {name: keys.get(c) or roles.get(c, rest) for c, name in layout.names.items()}
        if layout.across and layout.age is None:
            for c, name in layout.names.items():
                kind = self.meanings.get(layout.header[c] or name, v.Age("age")).kind
                if columns[name] == "figures" and kind in ("total", "left out", "doubtful"):
                    columns[name] = "total" if kind == "total" else "left out"
        having = {
            role: [name for name in columns if columns[name] == role]
            for role in ("year", "age", "count", "group")
        }
        chosen: dict[str, str | list[str] | None] = {
            role: next(iter(having[role]), "") for role in ("year", "age", "count")
        }
        chosen["groups"] = having["group"] if self.settled else ""
        if layout.across:
            kind = "years down" if layout.age is None else "ages down"
            del chosen["count"], chosen["age" if layout.age is None else "year"]
        elif having["count"]:
            kind = "long"
            chosen["count"] = having["count"] if having["count"][1:] else having["count"][0]
        else:
            kind = "animals" if self.settled else "unknown"
            chosen["count"] = None if self.settled else ""
        ages = {label_name(label): str(age) for label, age in self.meanings.items()}
        values = {name: tuple(groups[name]) for name in groups}
        return Reading(kind, columns, self._examples(), chosen, ages, values)

    def _examples(self) -> dict[str, tuple[str, ...]]:
        rows = [r for r in self.grid.filled[:260] if r > self.layout.top]
        return {
            name: tuple(dict.fromkeys(v.text(x) for x in self.grid.column(c, rows) if x != ""))[:3]
            for c, name in self.layout.names.items()
        }


def label_name(label: Cell) -> str:
    """A label as messages and `ages=` spell it."""
    return v.text(label) or BLANK_LABEL


def row_groups(columns: list[Column], rows: int, repeated: bool = False) -> list[Group]:
    """Each row's group. A `repeated` name holds for the blank cells under it."""
    named = []
    for column in columns:
        name, cells = column.name if column.heading != "" else "group", list(column.cells)
        for place in range(1, rows) if repeated else ():
            if cells[place] == "":
                cells[place] = cells[place - 1]
        pairs = {cell: (name, label_name(cell)) for cell in column.distinct}
        named.append(list(map(pairs.__getitem__, cells)))
    return list(zip(*named, strict=True)) if named else [()] * rows


def years_of(cells: list[Cell], name: Cell, table: Table) -> dict[Cell, int]:
    """The year of each distinct cell that has one."""
    distinct = list(dict.fromkeys(cells))
    years = {cell: year for cell in distinct if (year := v.year_of(cell))}
    if not years or "date" in v.topics(name):
        dated, notes = seasons(cell for cell in distinct if cell not in years)
        years |= dated
        table.notes += notes if dated else []
    return years
