"""Which columns are groups, and which rows may be added up."""

from collections import Counter
from collections.abc import Hashable, Sequence
from math import isclose

from cohortlab.common.notes import Caution
from cohortlab.common.words import listing
from cohortlab.files import lexicon
from cohortlab.files import vocabulary as v
from cohortlab.files.columns import Column, called, keyed, rough_number
from cohortlab.files.entries import Table, label_name
from cohortlab.files.grids import Cell

_MOST_LABELS = 200  # a column with more holds remarks or names, and no total


class Grouping:
    """`years` and `labels` are each row's year and age label, or None along a wide table's top.

    `counts` is the first column of a long table's counts.
    """

    def __init__(
        self,
        table: Table,
        columns: list[Column],
        years: Sequence[Hashable] | None,
        labels: Sequence[Cell] | None,
        counts: Column | None = None,
    ) -> None:
        self.table, self.columns, self.counts = table, [c for c in columns if c.values], counts
        self.years, self.labels = years, labels
        self.keys = list(
            zip(*(cells for cells in (years, labels) if cells is not None), strict=True)
        )

    def decide(self) -> list[Column]:
        """The groups. Rows that no group tells apart are marked for adding up, if allowed."""
        told, table = self.table.told, self.table
        groups = called([*(told.groups or ()), *told.asked], self.columns)
        if told.groups is None:
            groups += [c for c in self.columns if c not in groups and self._is_named_group(c)]
            groups += [] if table.tallied else self._parting(groups)
        if table.tallied and told.groups is None:
            return self._with_totals(groups, self.columns)
        for column in groups if self.counts is not None and len(self.keys) < 20_000 else ():
            if (label := self._total_in(column)) is not None:
                table.totals[column.name] = label_name(label)
        keys = keyed(self.keys, groups)
        if len(set(keys)) < len(keys):
            differing = [c for c in self.columns if c not in groups and c.parts(keys)]
            periods = [c for c in differing if self._is_period(c)]
            once = len(set(keyed(keys, periods))) == len(keys)
            if once or table.tallied or told.groups is not None or told.counts:
                groups = self._with_totals(groups, differing)
                self._add_up(groups, periods if once else differing)
        return sorted(groups, key=self.columns.index)

    def _is_named_group(self, column: Column) -> bool:
        """A group by its heading, or by holding sexes."""
        values, topics = column.values, column.topics
        known = [cell for cell in values[:20] if not v.is_unknown(cell)]
        if known and all(map(v.sex_of, known)):
            return True
        answers = len(values) == 2 and all(v.is_among(x, lexicon.YES_OR_NO) for x in values)
        if answers and topics <= {"count", "death"} and topics:  # "Harvested", yes or no
            return True
        if "group" not in topics or "age" in topics:
            return self._sets_unaged_apart(column)
        if len(column.distinct) == 1:
            counted = column.is_figures and v.subject(column.heading).isdisjoint({"group", "id"})
            return not counted and not v.is_among(values[0], lexicon.PLACEHOLDERS)
        if column.is_figures and v.subject(column.heading) & {"count", "summary", "effort"}:
            return False
        if self.table.tallied or self._sets_unaged_apart(column):
            return True
        if column.is_figures:
            return column.parts(self.keys) and self._repeats(column)
        if self.years is None or column.parts(self.years):
            return len(values) > 1 or column.parts(self.keys)
        if len(values) > 1:
            self.table.notes.append(
                Caution(
                    f"{column.name} changes over the years ({listing(map(v.text, values))}), and "
                    f"all were read as one herd. If they are not, pick one with "
                    f"`where={{{column.name!r}: {v.text(values[0])!r}}}`."
                )
            )
        return len(values) == 1 and "" in column.distinct and bool(self.table.layout.across)

    def _repeats(self, column: Column) -> bool:
        """Whether a column of numbers could be labels: it stands first, or its values recur."""
        layout = self.table.layout
        labels = [c for c in layout.across if v.is_year(x := layout.header[c]) or v.is_age(x)]
        first = column.index < min(labels or [layout.key])
        return (first and column.heading != "") or 2 * len(column.distinct) <= len(column.cells)

    def _sets_unaged_apart(self, column: Column) -> bool:
        """Whether one of its labels has only animals of unknown age, and the rest have another."""
        if self.labels is None or not 1 < len(column.distinct) == len(column.values) < 10:
            return False
        if column.topics & {"age", "measure"} or (
            column.is_figures and "group" not in column.topics
        ):
            return False
        pairs = set(zip(column.cells, self.labels, strict=True))
        aged = {cell for cell, label in pairs if self.table.told.is_age(label)}
        unaged = {cell for cell, label in pairs if v.is_unknown(label)} - aged
        named = not any(v.is_unknown(x) or v.is_among(x, lexicon.YES_OR_NO) for x in unaged)
        return bool(unaged) and len(aged) == 1 and named

    def _parting(self, groups: list[Column]) -> list[Column]:
        """Columns under any heading whose labels tell repeated years and ages apart."""
        found: list[Column] = []
        layout = self.table.layout
        others = [c for c in self.columns if c not in groups and not self._is_period(c)]
        for column in sorted(others, key=lambda c: (c.is_figures, len(c.distinct))):
            unique = len(column.distinct) == len(column.cells) > len(set(self.keys))
            if unique and (column.topics & {"id", "animal"} or not layout.across):
                continue
            beside = bool(layout.across) and column.index > max(layout.key, min(layout.across))
            beside |= column.index in layout.across and column.index > layout.key
            if column.is_figures and (beside or not self._repeats(column)):
                continue
            known = groups + found
            if column.parts(keyed(self.keys, known)):
                found.append(column)
            elif known and not column.is_figures and column.parts(self.keys):
                names = list(zip(*(c.cells for c in known), strict=True))
                found += [] if column.parts(names) else [column]  # another name for the same group
        return found

    def _is_period(self, column: Column) -> bool:
        """Numbered quarters, months or weeks of a long table, which make up the year."""
        layout = self.table.layout
        leading = column.is_figures and column.index < min(layout.key, layout.age or 0)
        if layout.across or "group" in column.topics or (leading and self.table.told.every_group):
            return False
        return "date" in column.topics or (column.is_figures and "period" in column.topics)

    def _with_totals(self, groups: list[Column], columns: list[Column]) -> list[Column]:
        """A column in which one label is the total of the others is always a group."""
        for column in columns:
            if column not in groups and (label := self._total_in(column)) is not None:
                if self.table.told.groups is not None:
                    raise self.table.refusal(
                        f"The rows cannot be added up over {column.name}, because "
                        f"{label_name(label)!r} is the total of the others. Make it a group, with "
                        f"`columns={{'groups': [{column.name!r}]}}`, and pick one with `where=`."
                    )
                groups = [*groups, column]
                self.table.totals[column.name] = label_name(label)
        if self.table.tallied and self.table.told.groups is None:
            labels = [c for c in columns if c not in groups and 1 < len(c.distinct) <= 20]
            labels = [c for c in labels if c.topics <= {"other"} and self._repeats(c)]
            labels = [c for c in labels if self.counts is not None or not c.is_figures]
            self._note_added([c for c in labels if c.parts(keyed(self.keys, groups))])
        return sorted(groups, key=self.columns.index)

    def _total_in(self, column: Column) -> Cell | None:
        """A label that is named as a total, or whose animals equal all the others' each year."""
        if not 1 < len(column.distinct) <= _MOST_LABELS:
            return None
        named = [cell for cell in column.values if v.sums_others(cell)]
        if self.counts is None:
            listed = not self.table.layout.across  # where a total would have half of the rows
            many = (
                x for x in named if not listed or 5 * column.cells.count(x) > 2 * len(self.keys)
            )
            return next(many, None)
        if named or len(column.distinct) < 3:
            return next(iter(named), None)
        values = {cell: rough_number(cell) or 0 for cell in self.counts.distinct}
        sums: dict[Cell, Counter[Hashable]] = {label: Counter() for label in column.distinct}
        for label, key, cell in zip(column.cells, self.keys, self.counts.cells, strict=True):
            sums[label][key] += values[cell]  # type: ignore[assignment]
        largest = max(sums, key=lambda label: sums[label].total())
        whole = sum(sums.values(), Counter[Hashable]())
        halves = (isclose(2 * sums[largest][key], whole[key], rel_tol=0.01) for key in whole)
        return largest if len(whole) > 3 and all(halves) else None

    def _add_up(self, groups: list[Column], differing: list[Column]) -> None:
        keys, differing = keyed(self.keys, groups), [c for c in differing if c not in groups]
        if self.table.tallied or len(set(keys)) == len(keys):
            return
        self.table.tallied = True
        labels = [c for c in differing if not c.is_figures or self._repeats(c)]
        self._note_added(labels)
        if len(set(keyed(keys, labels))) < len(keys):
            self.table.notes.append(
                Caution(
                    "Some rows have the same year and age, with no label to tell them apart, and "
                    "were added up. Check that none is given twice."
                )
            )

    def _note_added(self, columns: list[Column]) -> None:
        self.table.added |= {column.index for column in columns}
        if columns:
            self.table.notes.append(
                f"Rows that differ in {listing(c.name for c in columns)} were added up. To keep "
                f"them apart, pass `columns={{'groups': [{columns[0].name!r}]}}`."
            )
