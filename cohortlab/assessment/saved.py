"""The sheets that let a workbook be opened again: the data as they were read, and every choice.

"Saved table", "Saved figures" and "Saved collars" are plain tables, with a column for the unit.
"Saved choices" has a row for each choice, note and past result: its kind, its name, its unit, and
its value as JSON. Format 2 held one unit, and had no column for it.
"""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from io import BytesIO
from typing import Any
from zipfile import BadZipFile, ZipFile

import numpy as np
import pandas as pd

from cohortlab import Harvest
from cohortlab.assessment.comparison import Earlier
from cohortlab.assessment.messages import plain_notes
from cohortlab.assessment.records import ROLES, Records
from cohortlab.assessment.settings import Settings
from cohortlab.common.labels import with_plus_label
from cohortlab.common.notes import Caution
from cohortlab.exports.document import Section
from cohortlab.exports.workbook import Rows, kind_of
from cohortlab.files import Row, format_of, sheets

CHOICES, _TABLE, _FIGURES, _COLLARS = (
    f"Saved {x}" for x in ("choices", "table", "figures", "collars")
)
Sheets = dict[str, list[Row]]
Entries = list[tuple[str, str, Any]]  # each with its kind, its name and its value
_RESULTS = ("minimum", "quota", "quota_name", "start")


@dataclass(frozen=True)
class Saved:
    """What a workbook holds. `records`, `own` settings and `earlier` results are by unit.

    Its `answers` are the user's only if they were `asked`. Where the settings cannot bring its
    result back, `as_saved` holds that result's tables.
    """

    records: dict[str, Records] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)
    answers: dict[str, Any] = field(default_factory=dict)
    own: dict[str, dict[str, Any]] = field(default_factory=dict)
    earlier: dict[str, Earlier] = field(default_factory=dict)
    asked: bool = True
    as_saved: tuple[Section, ...] = ()
    name: str = ""  # of the file, once it is opened


def saved_sheets(saved: Saved) -> tuple[list[Section], Rows]:
    """The tables to add to a workbook, and the rows of its sheet of choices."""
    rows: Rows = [["Kind", "Name", "Unit", "Value (the workbench reads this sheet back)"]]
    rows += [["setting", name, "", json.dumps(x)] for name, x in vars(saved.settings).items()]
    rows += [["answer", key, "", json.dumps(x)] for key, x in saved.answers.items()]
    for unit in saved.records or [""]:
        rows += [[kind, name, unit, json.dumps(x)] for kind, name, x in _entries(saved, unit)]
    tables, figures = {}, {}
    collars: dict[tuple[str, str], pd.DataFrame] = {}
    for unit, records in saved.records.items():
        for name, harvest in records.tables.items():
            table = tables[unit, name] = with_plus_label(harvest.table, harvest.plus_age)
            if harvest.aged is not None:
                table.loc["Aged"] = harvest.aged
            if len(harvest.unaged_totals):
                table.loc["Total"] = harvest.unaged_totals
        if records.figures:
            figures[unit] = pd.DataFrame({ROLES[role]: x for role, x in records.figures.items()})
        collars |= {(unit, sex): fates for sex, fates in records.collars.items()}
    stacks = (
        (_TABLE, "The animals aged, as they were read.", tables, ["Unit", "Group", "Age"]),
        (_FIGURES, "The yearly figures used.", figures, ["Unit", "Year"]),
        (_COLLARS, "The known-fate data used.", collars, ["Unit", "Group", "Year"]),
    )
    sections = [
        Section(name, words, pd.concat(parts, names=labels).rename_axis(columns=None))
        for name, words, parts, labels in stacks
        if parts
    ]
    return sections, rows


def _entries(saved: Saved, unit: str) -> Iterator[tuple[str, str, Any]]:
    yield from (("own", name, value) for name, value in saved.own.get(unit, {}).items())
    if (records := saved.records.get(unit)) is not None:
        yield "animals", "", records.animals
        yield from (("column", role, series.name) for role, series in records.figures.items())
        yield from (("source", name, words) for name, words in records.sources.items())
        for name, table in records.tables.items():
            yield "table", name, table.source
            yield "years", name, [int(table.years[0]), int(table.years[-1])]
            yield "wounding", name, table.wounding
            yield from ((f"table {kind_of(x)}", name, x) for x in plain_notes(table.notes))
        notes = plain_notes(replace(records, tables={}).all_notes)
        yield from ((kind_of(note), "", note) for note in notes)
    if (earlier := saved.earlier.get(unit)) is not None:
        yield from (("herd", str(year), herd) for year, herd in earlier.herd.items())
        yield from (("result", name, getattr(earlier, name)) for name in _RESULTS)


def our_sheets(content: bytes) -> tuple[int, Sheets] | None:
    """The format and the sheets of a workbook that cohortlab wrote, or None for any other file."""
    try:
        with ZipFile(BytesIO(content)) as archive, archive.open("xl/workbook.xml") as outline:
            if b'name="About"' not in outline.read(1_000_000):
                return None
    except (BadZipFile, KeyError):
        return None
    grids = [grid for ways in sheets(content) for grid in ways]
    number = format_of(grids)
    return (number, {grid.sheet: grid.rows for grid in grids}) if number else None


def read_entries(book: Sheets) -> dict[str, Entries]:
    """The sheet of choices by unit. What belongs to no one unit is under the name ""."""
    entries: dict[str, Entries] = defaultdict(list)
    by_unit = book[CHOICES][0][2] == "Unit"
    for row in filter(any, book[CHOICES][1:]):
        value = json.loads(_text(row[3 if by_unit else 2]))
        value = tuple(value) if isinstance(value, list) else value
        entries[_text(row[2]) if by_unit else ""].append((str(row[0]), _text(row[1]), value))
    return entries


def of_kind(entries: Entries, wanted: str) -> dict[str, Any]:
    """The values of the entries of one kind, by their names."""
    return {name: value for kind, name, value in entries if kind == wanted}


def restored(book: Sheets, entries: dict[str, Entries]) -> Saved:
    """What `saved_sheets` wrote."""
    shared = entries.get("", [])
    saved = Saved({}, Settings().changed(**of_kind(shared, "setting")), of_kind(shared, "answer"))
    stacks = {name: _stacked(book[name]) for name in (_TABLE, _FIGURES, _COLLARS) if name in book}
    for unit, own in entries.items():
        saved.own[unit] = of_kind(own, "own")
        saved.settings.changed(**saved.own[unit])  # refuses a bad one now, and not at its unit
        if of_kind(own, "table"):
            saved.records[unit] = _records(stacks, unit, own)
        if herd := {int(year): float(x) for year, x in of_kind(own, "herd").items()}:
            saved.earlier[unit] = Earlier(pd.Series(herd), **of_kind(own, "result"))
    return saved


def _records(stacks: dict[str, Any], unit: str, entries: Entries) -> Records:
    def notes(start: str, group: str) -> tuple[str, ...]:
        kinds = {f"{start}Warning": Caution, f"{start}Note": str}
        return tuple(kinds[kind](x) for kind, name, x in entries if kind in kinds and name == group)

    tables = {}
    for name, source in of_kind(entries, "table").items():
        table = stacks[_TABLE][unit, name].rename(columns=int).sort_index(axis=1)
        table = table.loc[:, slice(*of_kind(entries, "years").get(name, [None]))]
        aged, totals = (table.loc[x] if x in table.index else None for x in ("Aged", "Total"))
        tables[name] = Harvest(
            table.drop(["Aged", "Total"], errors="ignore"),
            aged=aged,
            notes=notes("table ", name),
            source=source,
            wounding=of_kind(entries, "wounding").get(name, 0),
            unaged_totals=totals,
        )
    figures = {
        role: _by_year(stacks[_FIGURES][unit, ""])[ROLES[role]].rename(label)
        for role, label in of_kind(entries, "column").items()
    }
    collars = {sex: _by_year(x) for (at, sex), x in stacks.get(_COLLARS, {}).items() if at == unit}
    sources, animals = of_kind(entries, "source"), of_kind(entries, "animals")[""]
    return Records(tables, False, figures, collars, sources, notes("", ""), animals)


def _stacked(rows: list[Row]) -> dict[tuple[str, str], pd.DataFrame]:
    """A sheet's tables, by unit and group."""
    names = [name for name in rows[0][:2] if name in ("Unit", "Group")]
    parts: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for row in filter(any, rows[1:]):
        labels = dict(zip(names, map(_text, row), strict=False))
        parts[labels.get("Unit", ""), labels.get("Group", "")].append(row[len(names) :])
    return {key: table_of([rows[0][len(names) :], *part]) for key, part in parts.items()}


def table_of(rows: list[Row], labels: int = 1) -> pd.DataFrame:
    """A sheet whose first row and first `labels` columns name its cells."""
    head, *body = [[*map(_text, row[:labels]), *row[labels:]] for row in rows if any(row)]
    table = pd.DataFrame(body, columns=range(len(head))).set_index(list(range(labels)))
    table = table.map(lambda cell: np.nan if cell in ("NA", "") else cell)
    return table.set_axis([_text(name) for name in head[labels:]], axis=1)


def _by_year(table: pd.DataFrame) -> pd.DataFrame:
    return table.astype(float).set_axis(pd.Index(table.index.astype(int), name="year"))


def _text(cell: str | float) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"
