"""One unit's data, apart from the files that they came in."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np
import pandas as pd

from cohortlab import DataError, Harvest
from cohortlab.assessment.messages import SPANS
from cohortlab.assessment.settings import BY_AGE, COVERS, INTEGRATED, Needed, Settings
from cohortlab.common.notes import Caution, gathered
from cohortlab.common.words import listing
from cohortlab.harvest import pooled_alike, remade, sample_sizes
from cohortlab.methods.yearly import notes_of

Yearly = TypeVar("Yearly", pd.Series, pd.DataFrame)
SEXES, BOTH_SEXES = ("females", "males"), "both sexes"
ROLES = {  # what a column of yearly figures can be
    "total": "Total harvest",
    "total antlered": "Antlered total",
    "total antlerless": "Antlerless total",
    "total male": "Total harvest of males",
    "total female": "Total harvest of females",
    "effort": "Effort",
    "index": "Index",
    "counts": "Count",
    "reporting": "Reporting rate",
    "antlerless effort": "Antlerless effort",
    "classified females": "Females classified",
    "classified males": "Males classified",
    "classified young": "Young classified",
}
HARVEST_CLASSES = {  # each way to split the total harvest: the classes' names, and their roles
    "": {"": "total"},
    "antlers": {"antlered": "total antlered", "antlerless": "total antlerless"},
    "sexes": {"males": "total male", "females": "total female"},
}
COMPOSITION = {name: f"classified {name}" for name in (*SEXES, "young")}


@dataclass(frozen=True)
class Records:
    """The data of one management unit.

    Attributes
    ----------
    tables : dict of Harvest
        The animals aged: one table under the name "", or one each for "females" and "males".
    sample : bool
        Whether the tables are still to be raised to the total harvest.
    figures : dict of Series
        Yearly figures by their roles, which `ROLES` lists.
    collars : dict of DataFrame
        Known-fate data by sex, or under the name "" if the sexes are not told apart.
    sources : dict of str
        Which file, group and column each came from, in words.
    notes : tuple of str
        What was decided or doubted as they were put together.
    animals : {"females", "males", "both sexes", ""}
        The animals in the tables, if that is known.
    """

    tables: dict[str, Harvest]
    sample: bool = False
    figures: dict[str, pd.Series] = field(default_factory=dict)
    collars: dict[str, pd.DataFrame] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    animals: str = ""

    @property
    def years(self) -> list[int]:
        """Every year of any table."""
        return _union(table.years for table in self.tables.values())

    @property
    def ages(self) -> list[int]:
        """Every age of any table."""
        return _union(table.ages for table in self.tables.values())

    @property
    def two_sexes(self) -> bool:
        """Whether each sex has a table of its own."""
        return set(self.tables) == set(SEXES)

    @property
    def totals(self) -> pd.DataFrame | None:
        """The total harvest by year and harvest class, if every class has one."""
        for classes in HARVEST_CLASSES.values():
            if set(classes.values()) <= self.figures.keys():
                return self.frame(classes)
        return None

    @property
    def all_notes(self) -> tuple[str, ...]:
        """Its own notes, and those of everything in it."""
        of_tables = (table.notes for table in self.tables.values())
        yearly = notes_of(*self.figures.values(), *self.collars.values())
        return gathered(self.notes, *of_tables, yearly)

    def frame(self, roles: dict[str, str]) -> pd.DataFrame | None:
        """The figures that have any of these roles, as named columns."""
        found = {name: self.figures[role] for name, role in roles.items() if role in self.figures}
        return pd.DataFrame(found) if found else None


def is_joint(records: Records, settings: Settings) -> bool:
    """Whether the two sexes are fitted in one model."""
    return records.two_sexes and settings.method in INTEGRATED and settings.sexes == "joint"


def selected(records: Records, settings: Settings) -> Records:
    """The chosen years, with the yearly figures that can be used beside them."""
    years, notes, totals = records.years, list(records.notes), records.totals
    sampled = records.sample and settings.method in BY_AGE
    if sampled and totals is not None and settings.method in INTEGRATED:
        years = _union([years, totals.dropna().loc[years[-1] :].index])  # not yet aged
    first, last = settings.first_year or years[0], settings.last_year or years[-1]
    if first > last or first > years[-1] or last < years[0]:
        raise DataError(
            f"The table runs from {years[0]} to {years[-1]}, and the years chosen are {first} to "
            f"{last}. Change the first or the last year."
        )
    if first > years[0] or last < years[-1]:
        notes.append(f"Of {years[0]} to {years[-1]}, only {first} to {last} were chosen for use.")
    kept = list(range(max(first, years[0]), min(last, years[-1]) + 1))
    tables = {name: remade(x, x.table.reindex(columns=kept)) for name, x in records.tables.items()}
    if sampled:
        _require_totals(records, tables.values())
    for table in tables.values():
        unraised = not records.sample and table.aged is None
        if unraised and table.total.count() > 3 and table.total.nunique() == 1:
            same = f"Every year has exactly {table.total.max():,.0f} animals, as a sample might."
            notes.append(Caution(f"{same} Is this really the whole harvest?"))

    def within(what: str, given: Yearly) -> Yearly:
        given = given.dropna(how="all")
        if len(outside := given.index.difference(kept)):
            note = f"Left out, as outside {kept[0]} to {kept[-1]}: {what} of {listing(outside)}."
            notes.append(note if outside.isin(years).all() else Caution(note))
        return given.drop(outside)

    figures = dict(records.figures)
    for role in [role for role in figures if role in ("counts", *COMPOSITION.values())]:
        figures[role] = within("the count" if role == "counts" else "the survey", figures[role])
    for role in [role for role in figures if role.startswith("total")]:
        figures[role] = figures[role].reindex(kept)
    for role in [role for role, series in figures.items() if series.isna().all()]:
        notes.append(f"“{figures.pop(role).name}” has no figure for these years, and is not used.")
    collars = {sex: within("the collars", fates) for sex, fates in records.collars.items()}
    return replace(
        records,
        tables=tables,
        figures=figures,
        collars={sex: fates for sex, fates in collars.items() if len(fates)},
        notes=tuple(notes),
    )


def _require_totals(records: Records, tables: Iterable[Harvest]) -> None:
    if (totals := records.totals) is None:
        which = "two totals" if records.two_sexes else f"column under “{ROLES['total']}”"
        raise Needed(
            "A sample must be raised to the total harvest. Give a file of yearly figures, and "
            f"choose its {which}.",
            step="Data",
        )
    aged = pd.Index(_union(table.table.dropna(axis=1).columns for table in tables))
    if len(absent := aged.difference(totals.dropna().index)):
        raise Needed(
            f"There is no total harvest for {listing(absent)}, so that sample cannot be raised. "
            f"Give yearly figures that have it, or leave such years out under “{SPANS}”.",
            step="Data",
        )


def count_coverage(records: Records, settings: Settings) -> tuple[str | None, list[str]]:
    """The animals of the model that the count covers, or None if it covers others; and a warning.

    The two-sex model can match a count of either sex. One table can match only its own animals.
    """
    covers, joint = settings.given("count_covers"), is_joint(records, settings)
    if covers == "table":
        return "all", []
    stated = f"The count covers {COVERS[covers].lower()}"
    youngest = max(records.ages[0], 0 if joint else settings.youngest or 0)
    if covers != "other" and youngest > (0 if covers == "all" else 1):
        table = f"the table starts at age {youngest}"
        return None, [Caution(f"{stated}, but {table}, so it is not used. Give it as an index.")]
    if covers != "other" and joint:
        return covers, []
    if covers != "other" and not records.animals:
        doubt = (
            f"{stated}, but the harvest file names no sexes. The count is used as if the table had "
            f"the same sexes. If it does, choose “{COVERS['table']}”."
        )
        return "all" if covers == "all" else "adults", [Caution(doubt)]
    if covers == records.animals or (records.animals == BOTH_SEXES and covers in ("all", "adults")):
        return "all" if covers == "all" else "adults", []
    table = f", and the harvest table is of {records.animals}" if records.animals else ""
    remedy = "Analyse the same animals as it covers, or give it as an index."
    return None, [Caution(f"{stated}{table}, so it is not used. {remedy}")]


def with_seasons(old: Harvest, new: Harvest) -> Harvest:
    """A saved table with a new file's years added, or put in place of its own."""
    (before, after), plus_age = pooled_alike([old, new])
    ages = before.index.union(after.index)
    before, after = (
        table.dropna(axis=1, how="all").reindex(ages, fill_value=0) for table in (before, after)
    )
    both, added = before.columns.intersection(after.columns), after.columns.difference(old.years)
    notes = [f"Added to the saved table: {listing(added)}."] if len(added) else []
    if len(changed := both[~np.isclose(before[both], after[both], equal_nan=True).all(axis=0)]):
        notes.append(
            Caution(
                f"The new file differs from the saved table in {listing(changed)}, and its own "
                "figures are used. If it is another herd's, press “Start again”."
            )
        )
    if plus_age is not None and plus_age < (old.plus_age or old.ages[-1]):
        notes.append(f"The new file ends at {plus_age}+, so the saved years were pooled there too.")
    raised = old.aged is not None or new.aged is not None
    table = pd.concat([before.drop(columns=both), after], axis=1)
    return Harvest(
        table.reindex(columns=old.years.union(new.years)),
        plus_age=plus_age,
        aged=sample_sizes(new).combine_first(sample_sizes(old)) if raised else None,
        notes=gathered(old.notes, new.notes, notes),
        source=new.source,
        unaged_totals=new.total.combine_first(old.total),
    )


def with_figures(old: Yearly | None, new: Yearly) -> Yearly:
    """Saved figures by year, with a new file's added or put in their place."""
    if old is None:
        return new
    joined = new.combine_first(old)
    joined.attrs["notes"] = notes_of(old, new)
    return joined


def _union(labels: Iterable[Iterable[int]]) -> list[int]:
    return sorted({int(label) for each in labels for label in each})
