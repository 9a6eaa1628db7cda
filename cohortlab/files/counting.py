"""Which column of a long table holds the animals, or whether each row is one.

Headings settle most files. Otherwise the rows do: a table of counts has each year and age once,
or once under each of a few labels, while a list of animals repeats them unevenly.
"""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache, cached_property

from cohortlab.common.notes import Caution
from cohortlab.common.words import listing
from cohortlab.files import lexicon
from cohortlab.files import vocabulary as v
from cohortlab.files.columns import Column, called, keyed, rough_number
from cohortlab.files.entries import Table
from cohortlab.files.grids import Cell

_COUNTS = frozenset({"count", "number", "total", "death"})
_NEVER = frozenset({"summary", "date", "birth"})
_OTHER_THINGS = frozenset({"measure", "effort", "group", "period", "year", "age", "months"})
_IDS = frozenset({"id", "animal"})
_FEW = 12  # rows, which are too few to show a pattern


def count_columns(
    table: Table, columns: list[Column], years: Sequence[int], ages: Sequence[Cell], dated: bool
) -> list[Column]:
    """The columns of counts among `columns`: one, one a sex, or none for a row per animal."""
    if table.told.counts is not None:
        return called(table.told.counts, columns)
    return _Counting(table, columns, years, ages, dated).decide()


def sex_counted(column: Column) -> str:
    """The sex that a heading such as "Males" or "n_female" counts, if any."""
    sex, rest = v.split_sex(column.heading)
    return sex if v.topics(rest) <= _COUNTS and not re.search(r"\d", rest) else ""


def _claim(column: Column) -> int:
    """How plainly a heading names a count: 3 outright, 2 in part, 1 not at all, 0 never."""
    topics, subject = column.topics, v.subject(column.heading)
    if topics and topics <= _COUNTS and topics & {"count", "number"}:
        return 1 if v.words(column.heading) <= {"no", "nr", "nummer"} else 3
    if topics & _NEVER:
        return 0
    if "count" in subject:
        if "measure" in topics and "hunter" not in v.words(column.heading):
            return 0  # "Embryo count"
        return 1 if topics & (_OTHER_THINGS - {"age", "year"} | _IDS) else 2
    if topics & _OTHER_THINGS or subject & _IDS or ("number" in subject and topics & _IDS):
        return 0
    first = v.topics(v.folded(column.heading).partition(" ")[0])
    if "count" in topics or "number" in first:
        return 2
    return 0 if v.is_among(v.main_word(column.heading), lexicon.CODED) else 1


def _is_mortality(column: Column) -> bool:
    """Whether a column headed F, M or Z holds rates, and not the animals of one sex."""
    lettered = v.folded(column.heading) in ("f", "m", "z")
    return lettered and _has_fractions(column) and max(column.numbers) < 5


class _Counting:
    """`years` and `ages` are each row's. In a `dated` table the years came from dates."""

    def __init__(
        self,
        table: Table,
        columns: list[Column],
        years: Sequence[int],
        ages: Sequence[Cell],
        dated: bool,
    ) -> None:
        self.table, self.columns, self.years, self.dated = table, columns, years, dated
        self.keys = list(zip(years, ages, strict=True))
        self.cells = Counter(self.keys)
        self._crossing = cache(self._rows_per_cell)
        groups = called([*(table.told.groups or ()), *table.told.asked], columns)
        axes = [c for c in columns if v.words(c.heading) & {"x", "y"}]
        groups += axes if any("y" in v.words(c.heading) for c in axes) else []  # a place on a map
        self.figures = [c for c in columns if c not in groups and self._may_be_figures(c)]

    def decide(self) -> list[Column]:
        claims = {c: _claim(c) for c in self.figures if not self._numbers_rows(c)}
        claims |= {c: 1 for c in claims if self._is_no_tag(c)}
        if any(claims[c] and self._could_count(c) and not _is_mortality(c) for c in claims):
            claims = {c: claim for c, claim in claims.items() if not _is_mortality(c)}
        plain, partly = ([c for c in claims if claims[c] == claim] for claim in (3, 2))
        unknown = [c for c in claims if claims[c] == 1 and self._could_count(c)]
        sexes = [c for c in claims if sex_counted(c)]
        letters = all(len(c.name) == 1 for c in sexes)  # F and M may be mortalities
        if sexes and not (letters and any(not v.is_total(c.heading) for c in plain + partly)):
            sexes += [c for c in claims if v.is_unknown(c.heading) and c.heading != ""]
            return self._beside(sorted(sexes, key=self.columns.index), plain + partly + unknown)
        if plain:
            return self._named(plain, partly + unknown)
        possible = partly + unknown
        if not possible and self._tagged:
            return []
        fitting = [c for c in possible if self._crossing(c) is not None]
        if fitting and not (self._identified and not partly and not self._is_full(fitting[0])):
            return self._unnamed(fitting, partly)
        if not possible and self._crossing(None) is not None:
            return self._uncounted(claims)
        if len(set(self.cells.values())) == 1 and len(self.cells) >= _FEW:  # too even for animals
            possible += [c for c in claims if "measure" not in c.topics and c.parts(self.keys)]
            if possible:
                raise self.table.refusal(self._unclear(partly or list(dict.fromkeys(possible))))
        sums = len(possible) == 1 and "count" in v.subject(possible[0].heading)  # as "Day total"
        if sums and self.dated and not self._tagged:
            self._guessed(possible[0], doubtful=True)
            return possible
        return self._animals(possible, partly)

    def _named(self, named: list[Column], others: list[Column]) -> list[Column]:
        named = [c for c in named if len(c.distinct) > 1] or named
        if len(named) > 1:
            raise self.table.refusal(self._unclear(named))
        if not named[0].parts(self.years) and len(self.cells) >= 2 * len(set(self.years)):
            rivals = [c for c in others if c.parts(self.years) and not c.parts(self.keys)]
            if rivals and named[0].values not in (["1"], [1.0]):  # it is the year's total
                raise self.table.refusal(self._unclear(rivals + named))
        return self._beside(named, others)

    def _unnamed(self, fitting: list[Column], partly: list[Column]) -> list[Column]:
        """The count of a table that has each year and age once, though no heading says Count."""
        varied = [c for c in fitting if c.parts(self.years) or len(self.keys) < 6] or fitting
        best = [c for c in varied if c in partly] or varied
        if len(best) > 1 or (self._tagged and best[0] not in partly):
            raise self.table.refusal(self._unclear(best))
        if best[0] not in partly:
            self._guessed(best[0], doubtful=len(self.keys) < 6)
        return self._beside(best, fitting)

    def _uncounted(self, claims: dict[Column, int]) -> list[Column]:
        """Rows that stand as in a table of counts, where no heading could be a count's."""
        if self._identified and not self._is_full(None):
            return []
        varied = [c for c in claims if c.parts(self.years) and self._crossing(c) is not None]
        if self._identified and not varied:
            return []
        if len(varied) == 1 and "measure" not in varied[0].topics:
            self._guessed(varied[0], doubtful=True)
            return varied
        if serial := [c for c in self.figures if c.is_serial and c.heading != ""]:
            like = f"{serial[0].name!r} counts up by one, like row numbers. "
            raise self.table.refusal(like + self._unclear(serial[:1]))
        if varied:
            raise self.table.refusal(self._unclear(varied))
        if len(self.keys) < 6:
            return []
        raise self.table.refusal(
            "Each year and age stands once, as in a table of counts, but no column holds counts. "
            "Name it with `columns={'count': ...}`, or pass `columns={'count': None}` if each row "
            "is one animal."
        )

    def _animals(self, possible: list[Column], partly: list[Column]) -> list[Column]:
        """Count the rows, unless one of the `possible` columns could well be their number."""
        if not possible or (self._tagged and not partly):
            return []
        sizes = self.cells.values()
        uneven = max(sizes) >= max(5, min(2 * min(sizes), min(sizes) + 10))
        if not self._tagged and (partly or not uneven or any(map(self._like_counts, possible))):
            raise self.table.refusal(self._unclear(partly or possible))
        names = listing(repr(c.name) for c in possible)
        self.table.notes.append(
            Caution(
                f"Each row was taken for one animal, and {names} for something else. If that is "
                f"the number of animals, pass `columns={{'count': {possible[0].name!r}}}`. "
                "`columns={'count': None}` confirms that it is not."
            )
        )
        return []

    def _beside(self, counts: list[Column], others: list[Column]) -> list[Column]:
        """Warn of other columns that could be animals, unless the sums account for them."""
        others = [c for c in others if c not in counts and c.parts(self.years)]
        others = [c for c in others if not self._labels_rows(c, counts[0])]
        if not _has_fractions(counts[0]):
            others = [c for c in others if not _has_fractions(c)]
        totals = [c for c in others if _same([c], counts)]
        for column in totals:
            self.table.roles[column.index] = "total"
        others = [c for c in others if c not in totals]
        if others and not _same(others, counts):
            self.table.notes.append(
                Caution(
                    f"The animals were read from {listing(repr(c.name) for c in counts)}, but "
                    f"{listing(repr(c.name) for c in others)} could hold animals too. Name the "
                    f"right column, as in `columns={{'count': {counts[0].name!r}}}`."
                )
            )
        return counts

    def _guessed(self, column: Column, doubtful: bool) -> None:
        note = (
            f"The column {column.name} was read as the number of animals. If each row is one "
            "animal, pass `columns={'count': None}`."
        )
        self.table.notes.append(Caution(note) if doubtful else note)

    def _unclear(self, columns: list[Column]) -> str:
        return (
            f"It is unclear whether the number of animals is in "
            f"{listing(repr(c.name) for c in columns)}. Say so with "
            f"`columns={{'count': {columns[0].name!r}}}`, or pass `columns={{'count': None}}` if "
            "each row is one animal."
        )

    def _may_be_figures(self, column: Column) -> bool:
        """A count that is mistyped throughout is still the count, and must be refused as such."""
        if column.heading == "" and 2 * column.cells.count("") > len(column.cells):
            return False
        faulty = (re.match(r"[#<>~]|\d+ ?\D+$", v.text(cell)) for cell in column.values)
        return column.is_figures or (_claim(column) == 3 and bool(column.values) and all(faulty))

    def _could_count(self, column: Column) -> bool:
        numbers, dates = column.numbers, all(map(v.is_year, column.values))
        numbered = "number" in v.subject(column.heading) and self._crossing(column) is None
        if numbered and v.words(column.heading) - {"no", "nr", "nummer"}:
            return False  # "Station number"
        yearly = dates and not column.parts(self.years)
        varies = len(column.distinct) > 1 or len(self.keys) == len(self.cells) < 6
        return varies and min(numbers, default=0) >= -1 and not yearly

    def _like_counts(self, column: Column) -> bool:
        """Records of a few animals each hold ones. Measurements seldom do."""
        if not column.numbers or _has_fractions(column):
            return False
        commonest = Counter(column.numbers).most_common(1)[0][0]
        return (commonest if self._has_id(_IDS) else min(column.numbers)) <= 1

    def _numbers_rows(self, column: Column) -> bool:
        """Whether a column numbers the rows or the animals, and does not count them."""
        if column.is_serial and "count" not in column.topics:
            return True
        listed = len(self.keys) > max(1.1 * len(self.cells), 5)
        numbered = column.is_serial or "number" in v.subject(column.heading)
        if not listed or not numbered or not self._is_unique(column):
            return False
        return self._crossing(column) is None

    def _is_no_tag(self, column: Column) -> bool:
        """Whether a column headed like a tag, as "Animal" is, stands as counts do."""
        numbers = column.numbers
        if column.topics != {"animal"} or not numbers:
            return False
        if self._is_unique(column):
            return len(self.keys) == len(self.cells) >= _FEW
        return 4 * numbers.count(1) > len(numbers) and max(numbers) > 1  # 0 or 1 is no or yes

    def _is_unique(self, column: Column) -> bool:
        """Whether nearly every row of a year has a value of its own."""
        rows = [
            pair for pair in zip(self.years[:5000], column.cells, strict=False) if pair[1] != ""
        ]
        return bool(rows) and len(set(rows)) >= 0.9 * len(rows) and len(column.values) > 1

    def _has_id(self, topics: frozenset[str]) -> bool:
        return any(
            c.topics & topics and not c.topics & {"count", "measure"} and self._is_unique(c)
            for c in self.columns
            if c not in self.figures or not self._is_no_tag(c) or c.is_serial
        )

    @cached_property
    def _tagged(self) -> bool:
        """Whether a column names each animal."""
        return self._has_id(frozenset({"animal"}))

    @cached_property
    def _identified(self) -> bool:
        """Whether the rows have dates or ids, as those of single animals do."""
        dates = any("date" in column.topics for column in self.columns)
        return self.dated or dates or self._has_id(_IDS)

    def _labels_rows(self, column: Column, count: Column) -> bool:
        return column.parts(self.keys) and column in (self._labels(count) or ())

    def _labels(self, count: Column | None) -> list[Column] | None:
        """The columns of few values under which each year and age stands once, if there are any."""
        labels: list[Column] = []
        size = len(self.cells)
        most = 2 * len(self.keys) / size
        for column in sorted(self.columns, key=lambda column: len(column.distinct)):
            if size == len(self.keys) or len(column.distinct) > most * len(set(self.years)):
                break
            measured = "measure" in column.topics and len(column.distinct) > 8
            if column is count or measured or self._is_unique(column):
                continue
            if (finer := len(set(keyed(self.keys, [*labels, column])))) > size:
                labels, size = [*labels, column], finer
        return labels if size == len(self.keys) else None

    def _rows_per_cell(self, count: Column | None) -> float | None:
        """How many rows each year and age could have, if the rows stand as in a table of counts."""
        if (labels := self._labels(count)) is None:
            return None
        rows = 1.0
        for column in labels:
            within = Counter(year for year, _ in set(zip(self.years, column.cells, strict=True)))
            rows *= max(within.values())
        return rows if 2 * len(self.keys) >= rows * len(self.cells) else None

    def _is_full(self, count: Column | None) -> bool:
        """Whether nearly every year has every age under every label, which is no accident."""
        ages = len({age for _, age in self.cells})
        room = len(set(self.years)) * ages * (self._crossing(count) or 1)
        return len(self.keys) >= max(0.8 * room, _FEW)


def _has_fractions(column: Column) -> bool:
    return any(round(x, 2) % 1 for x in column.numbers)


def _same(some: list[Column], others: list[Column]) -> bool:
    """Whether two sets of columns have the same sum in each of the first rows."""

    def sums(columns: list[Column]) -> list[float]:
        rows = zip(*(column.cells[:2000] for column in columns), strict=True)
        return [round(sum(rough_number(cell) or 0 for cell in row), 6) for row in rows]

    return sums(some) == sums(others)
