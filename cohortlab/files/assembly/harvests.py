"""From a group's entries to a Harvest, with a note for whatever was decided on the way."""

from collections import defaultdict
from functools import reduce

import numpy as np
import pandas as pd

from cohortlab.common.labels import name_cells
from cohortlab.common.notes import Caution, Wounding, gathered
from cohortlab.common.words import counted, listing
from cohortlab.errors import DataError, Message
from cohortlab.files.assembly.age_labels import (
    UNSEXED,
    ByYear,
    account_for,
    ask_for_sexes,
    decide_ages,
    is_sum,
    yearly,
)
from cohortlab.files.assembly.entries import figure, long_entries, wide_entries
from cohortlab.files.assembly.groups import Groups, Part, TableKind, check_sum, with_reading
from cohortlab.files.cells.grid import Cell
from cohortlab.files.cells.outlines import UNCOMPUTED
from cohortlab.files.labels import parse
from cohortlab.files.labels.overrides import BLANK_LABEL, Where
from cohortlab.files.labels.parse import number_of
from cohortlab.files.tables.layouts import find_layout, nearest_layout
from cohortlab.files.tables.table import Entry, Table, label_name
from cohortlab.harvest import Harvest, derived, pooled_alike, require_limits, sample_sizes

Figures = dict[tuple[parse.Age, int | None], float]
_BLANK = -1.0  # no count is negative, so this can mark a blank until its year is known


def _fill(table: Table) -> None:
    if table.layout.across:
        wide_entries(table)
    else:
        long_entries(table)
    if table.entries:
        decide_ages(table)


HARVESTS = TableKind(find_layout, nearest_layout, _fill)


def pick_harvest(groups: Groups, where: Where | None) -> Harvest:
    """The Harvest of one group, or the sum of those that `where` lists."""
    with with_reading(lambda: groups.reading):
        parts = groups.pick(where)
        if len(parts) > 1 and (unaged := [part.name for part in parts if not has_ages(part)]):
            raise DataError(
                f"{listing(unaged)} has no animals of known age, so it cannot be added to the "
                "others.",
                "Leave it out of `where`. To spread its animals over the others' ages, pass "
                "`columns={'groups': []}`.",
                kind="where",
            )
        if all(part.values.get("sex") != UNSEXED for part in parts):
            _require_older_ages(parts[0])
        harvests = [build_harvest(groups, part) for part in parts]
        harvest = harvests[0] if len(parts) == 1 else _added(parts, harvests)
    return with_notes(harvest, _of_unknown_group(groups, parts, harvest))


def has_ages(part: Part) -> bool:
    """Whether any animal of a group was aged."""
    return any(part.table.meanings[entry.label].kind == "age" for entry in part.entries)


def with_notes(harvest: Harvest, notes: list[str]) -> Harvest:
    """The same table with further notes, if there are any."""
    return derived(harvest, harvest.table, harvest.plus_age, notes) if notes else harvest


def settle_unsexed(groups: Groups) -> Groups:
    """Share between the sexes the animals that are of both, and note those that stay unsexed."""
    column = next((c for c, xs in groups.columns.items() if any(map(parse.sex_of, xs))), "")

    def key(part: Part, sex: str) -> tuple[str, ...]:
        return (sex, *(value for name, value in part.values.items() if name != column))

    sexed = {key(part, parse.sex_of(part.values.get(column, ""))): part for part in groups.parts}
    for part in groups.parts:
        table, value = part.table, part.values.get(column, "")
        sexes = [sexed[key(part, sex)] for sex in ("female", "male") if key(part, sex) in sexed]
        if len(sexes) < 2 or not (value in (UNSEXED, BLANK_LABEL) or parse.is_unknown(value)):
            continue
        young = {x for x, age in table.meanings.items() if age == parse.Age("age", 0)}
        labels = table.shared | young if table.overrides.share_young else table.shared
        halves = [entry._replace(share=0.5) for entry in part.entries if entry.label in labels]
        part.entries = [entry for entry in part.entries if entry.label not in labels]
        for other in sexes if halves else ():
            ages = listing(dict.fromkeys(table.meanings[entry.label] for entry in halves))
            other.entries += [e for e in halves if other.table is table]
            other.notes.append(f"The unsexed animals of age {ages} were shared evenly by sex.")
        if value == UNSEXED and part.entries:
            left = list(dict.fromkeys(entry.label for entry in part.entries))
            note = ask_for_sexes(table, left, f"which is the group {UNSEXED!r}")
            for other in (*sexes, part):
                other.notes.append(note if set(left) <= young else Caution(note))
    return Groups(groups.name, [part for part in groups.parts if part.entries])


def _require_older_ages(part: Part) -> None:
    """Refuse one sex's table if its older animals stand under labels that name no sex."""
    table, sex = part.table, part.values.get("sex")
    ages = {label: age for label, age in table.meanings.items() if age.kind == "age"}
    own = {age.years for age in ages.values() if age.sex == sex}
    older = [x for x, age in ages.items() if own and age.years > min(own) and age.years not in own]
    if unsexed := [x for x in older if not ages[x].sex and x not in table.shared]:
        raise DataError(ask_for_sexes(table, unsexed, f"so the {sex}s would lack those animals"))


def _of_unknown_group(groups: Groups, picked: list[Part], harvest: Harvest) -> list[str]:
    """A note on animals whose group is blank or unknown, since some belong to the one picked."""
    parts, columns = groups.unassigned(picked)
    animals = sum(
        max(number_of(entry.figure, part.mark) or 0, 0)
        for part in parts
        for entry in part.entries
        if entry.year and part.table.meanings[entry.label].kind in ("age", "not aged")
    )
    if not animals:
        return []
    note = (
        f"Left out, because their {columns} is blank or unknown: {animals:,.0f} of the "
        "file's animals. Some may belong to this group."
    )
    return [Caution(note) if animals > 0.1 * np.nansum(harvest.values) else note]


def _added(parts: list[Part], harvests: list[Harvest]) -> Harvest:
    totals = [h.total for h in harvests]
    notes = gathered(check_sum(parts, totals), *(h.notes for h in harvests))
    tables, plus_age = pooled_alike(harvests)
    ages = reduce(pd.Index.union, (table.index for table in tables))
    counts, total = sum(table.reindex(ages, fill_value=0) for table in tables), sum(totals)
    if all(part.table.tallied for part in parts):  # a unit with no kill listed had none
        counts = pd.concat(tables).groupby(level=0).sum(min_count=1)
        counts = counts.fillna(0).loc[:, counts.notna().any()]
        total = pd.concat(totals, axis=1).sum(axis=1, min_count=1)
        counts[[year for h in harvests for year in h.unaged_totals.index]] = np.nan
    aged = None
    if any(h.aged is not None for h in harvests):
        aged = pd.concat(map(sample_sizes, harvests), axis=1).sum(axis=1)
    losses, weights = [h.wounding for h in harvests], [h.total.sum() for h in harvests]
    if len(set(losses)) > 1:  # the loss on all the animals taken home
        losses = [float(sum(weights) / np.sum(np.divide(weights, np.add(losses, 1))) - 1)]
    return Harvest(
        counts,
        plus_age=plus_age,
        aged=aged,
        notes=notes,
        source=harvests[0].source,
        reading=harvests[0].reading,
        wounding=losses[0],
        unaged_totals=total,
    )


def build_harvest(groups: Groups, part: Part) -> Harvest:
    """The Harvest of one of a file's groups."""
    table, notes = part.table, [*part.table.notes, *part.notes]
    figures, unparsed = _figures(table, part.entries, part.mark, notes)
    ages: dict[parse.Age, dict[int, float]] = defaultdict(dict)
    for (age, year), value in figures.items():
        if age.kind == "age" and year is not None:
            ages[age][year] = value if value > 0 else 0
    if not ages:
        raise DataError("This group has no animals of known age. Choose another group.")
    notes += account_for(table, unparsed, ages)
    _question_the_unaged(table, figures, yearly(ages.values()), notes)
    counts, plus_age = _counts(table, figures, notes)
    _check_age_totals(counts, figures, plus_age, notes)
    animals = [unparsed[label] for label in unparsed if table.meanings[label].kind == "doubtful"]
    others: list[ByYear] = [yearly(animals), yearly(unparsed.values())]
    others += list(unparsed.values())[:10]
    counts, aged, totals = _raise_to_totals(counts, figures, others, notes)
    if part.wounding:
        notes.append(Wounding.of(part.wounding))
    return Harvest(
        counts,
        plus_age=plus_age,
        aged=aged,
        notes=gathered(notes, _plausibility(counts)),
        source=groups.name,
        reading=groups.reading,
        wounding=part.wounding,
        unaged_totals=totals,
    )


def _figures(
    table: Table, entries: list[Entry], mark: str, notes: list[str]
) -> tuple[Figures, dict[Cell, dict[int, float]]]:
    """Each figure by its meaning and year, and by label and year those that are left out."""
    figures: Figures = {}
    unparsed: dict[Cell, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    ages = {label: age._replace(sex="") for label, age in table.meanings.items()}
    names = {x: f"age {age}" if age.kind == "age" else parse.text(x) for x, age in ages.items()}
    labels: dict[tuple[parse.Age, int | None], list[Cell]] = {}
    blanks = []
    for entry in entries:
        age, what = ages[entry.label], names[entry.label]
        if age.kind in ("left out", "doubtful"):
            if age.kind == "doubtful" and entry.figure == UNCOMPUTED:
                figure(table, entry, mark, what)
            if entry.year is not None:
                unparsed[entry.label][entry.year] += max(number_of(entry.figure, mark) or 0, 0)
            continue
        value, key = figure(table, entry, mark, what), (age, entry.year)
        value = value and value * entry.share
        if value is None and table.tallied and table.listed:
            blanks.append(entry)
        if key not in figures:
            figures[key], labels[key] = _BLANK if value is None else value, [entry.label]
        elif table.tallied or entry.share < 1 or _adds_up(table, entry.label, labels[key]):
            figures[key] = max(figures[key], 0) + (value or 0)
        else:
            remedy = "To add such rows up, pass `columns={'groups': []}`." if table.listed else ""
            raise DataError(
                f"The figure for {what} in {entry.year or 'all years'} is given twice, the second "
                f"time in {table.grid.place(entry.row, entry.column)}. Correct the repeated year "
                "or age. If the two are different groups, add a column named Group.",
                remedy,
                kind="columns" if remedy else "",
            )
    if blanks:
        note = (
            f"No count is given in {counted(len(blanks), 'row')}, first at "
            f"{table.grid.place(blanks[0].row, blanks[0].column)}, which was read as 0. If such a "
            "row is one animal, write 1."
        )
        notes.append(Caution(note))
    return figures, unparsed


def _adds_up(table: Table, label: Cell, earlier: list[Cell]) -> bool:
    """Whether a second figure for an age belongs with the first, as under `ages=` it may."""
    if table.listed and table.meanings[label].kind == "not aged":
        return True
    stated = label not in earlier and any(map(table.overrides.meaning, [label, *earlier]))
    earlier.append(label)
    return stated


def _question_the_unaged(
    table: Table, figures: Figures, sums: dict[int, float], notes: list[str]
) -> None:
    """A figure that is each year's sum of the ages is a total, whatever its label says."""
    unaged = {y: x for (age, y), x in figures.items() if age.kind == "not aged" and y is not None}
    if not is_sum(unaged, sums):
        return
    labels = [label for label, age in table.meanings.items() if age.kind == "not aged"]
    if labels == [""]:
        notes.append("The rows with no age equal each year's sum, and were read as totals.")
        for year in unaged:
            del figures[parse.Age("not aged"), year]
    else:
        name = label_name(labels[0])
        cause = f"{name} equals the sum of the ages in every year, so the harvest was doubled."
        remedy = f"If it is their total, pass `ages={{{name!r}: 'total'}}`."
        notes.append(Caution(cause, remedy, kind="ages", labels=[name]))


def _counts(table: Table, figures: Figures, notes: list[str]) -> tuple[pd.DataFrame, int | None]:
    """Ages by years, with blanks and absences settled, and the plus age."""
    cells = {(a, y): x for (a, y), x in figures.items() if a.kind == "age" and y is not None}
    plus_age = _plus_age(table, cells, notes)
    rows = {age: age.years if plus_age is None else min(age.years, plus_age) for age, _ in cells}
    dated = [year for _, year in figures if year is not None]
    ages = range(min(rows.values()), max(rows.values()) + 1)
    years = range(min(dated), max(dated) + 1)
    require_limits(ages, years)
    counts = np.full((len(ages), len(years)), _BLANK if table.listed else np.nan)
    seen = np.zeros(counts.shape, bool)
    for (age, year), value in cells.items():
        at = rows[age] - ages[0], year - years[0]
        if not seen[at] or (value >= 0 and not counts[at] >= 0):
            counts[at] = value
        elif value > 0:
            counts[at] += value
        seen[at] = True
    counts[:, ~(counts >= 0).any(axis=0)] = np.nan
    blank, index, columns = counts == _BLANK, pd.Index(ages), pd.Index(years)
    counts[blank] = 0
    if blank.any() and not table.tallied:
        notes.append(
            f"No figure is given for {name_cells(blank, index, columns, plus_age)}, which was "
            "read as 0. Write NA for one that is unknown."
        )
    if (gaps := np.isnan(counts) & ~np.isnan(counts).all(axis=0)).any():
        notes.append(f"The harvest of {name_cells(gaps, index, columns, plus_age)} is missing.")
    oldest = sorted(set(rows.values()))[-2:]
    if oldest[-1] - oldest[0] > 10:
        cause = f"Age {oldest[-1]} is far above the rest, and may be a code for an unknown age."
        remedy = f"If it is, pass `ages={{{oldest[-1]}: 'not aged'}}`."
        notes.append(Caution(cause, remedy, kind="ages", labels=[str(oldest[-1])]))
    return pd.DataFrame(counts, index, columns), plus_age


def _plus_age(
    table: Table, cells: dict[tuple[parse.Age, int], float], notes: list[str]
) -> int | None:
    ages = {age for age, _ in cells}
    marked = sorted(age.years for age in ages if age.plus)
    if len(marked) == len(ages) > 2:
        cause = "Every age has a plus sign, so each was read as a single age."
        remedy = f"If the last holds all older animals, use `pool({marked[-1]})`."
        notes.append(Message(cause, remedy, kind="pool", age=marked[-1]))
        return None
    if not marked or sum(age.years >= marked[0] for age in ages) == 1:
        return marked[0] if marked else None
    first = marked[0]
    used = {
        year for (age, year), x in cells.items() if x > 0 and age == parse.Age("age", first, True)
    }
    for (age, year), x in cells.items():
        overlaps = age.years >= first and age != parse.Age("age", first, True)
        if overlaps and x > 0 and year in used and not table.tallied:
            raise DataError(
                f"In {year} the table has both {first}+ and age {age.years}, which lies inside it.",
                f"If {first}+ is a subtotal, mark it as 'left out' in `ages=`. If it holds other "
                f"animals, give the older ages as '{first}+' there.",
                kind="ages",
                labels=[f"{first}+"],
            )
    notes.append(
        f"Some animals are aged only as {first}+, so all from {first} up are put together."
    )
    return first


def _by_year(figures: Figures, kind: str, years: pd.Index) -> pd.Series:
    found = pd.Series([figures.get((parse.Age(kind), year), np.nan) for year in years], years)
    return found.where(found >= 0)


def _check_age_totals(
    counts: pd.DataFrame, figures: Figures, plus_age: int | None, notes: list[str]
) -> None:
    sums = counts.sum(axis=1)
    wrong = [
        age.years
        for (age, year), total in figures.items()
        if year is None
        and age.kind == "age"
        and total >= 0
        and (age.years, age.plus) != (plus_age, False)
        and not np.isclose(total, sums.get(age.years, total), rtol=1e-3, atol=0)
    ]
    if wrong:
        note = (
            f"The total given for age {listing(wrong)} is not the sum of its years. The years were "
            "used, so check them for a mistake."
        )
        notes.append(Caution(note))


def _raise_to_totals(
    counts: pd.DataFrame, figures: Figures, unparsed: list[ByYear], notes: list[str]
) -> tuple[pd.DataFrame, pd.Series | None, pd.Series]:
    """The raised counts, the numbers aged, and the totals of years with no aged animal."""
    years, sums = counts.columns, counts.sum(skipna=False)
    stated, sample = _by_year(figures, "total", years), _by_year(figures, "sample size", years)
    unaged = _by_year(figures, "not aged", years).fillna(0)
    for by_year in filter(None, unparsed):  # a total that takes in what was left out raises nothing
        others = pd.Series([by_year.get(year, 0) for year in years], years)
        held = np.isclose(stated, sums + others) | np.isclose(stated, sums + unaged + others)
        stated = stated.mask((others > 0) & held)
    if (short := stated < sums - len(counts) / 2).any():  # beyond what rounding explains
        year = years[short][0]
        raise DataError(
            f"The ages of {year} add up to {sums[year]:,g}, more than its total of "
            f"{stated[year]:,g}. Correct the one that is wrong."
        )
    rounding = np.where((counts % 1 > 0).any(), np.minimum(0.5, sums / 200), 0)
    if (low := stated < sums - rounding).any():
        notes.append(
            f"The total of {listing(years[low])} is a little below its ages, which were used."
        )
    totals = np.fmax(stated, sums + unaged)
    raised = totals > sums + rounding
    aged = sample if sample.notna().any() else sums if raised.any() else None
    absent = counts.isna().all()
    totals = totals.mask(absent, np.fmax(stated, unaged))
    only_total = (absent | (sums == 0)) & (totals > 0)
    if (absent & ~only_total).any():
        notes.append(f"The harvest of {listing(years[absent & ~only_total])} is missing.")
    if only_total.any():
        notes.append(
            f"No animal was aged in {listing(years[only_total])}, so only the total is known."
        )
    if (raised & ~only_total).any():
        notes.append(
            f"Not every animal was aged in {listing(years[raised & ~only_total])}. "
            "The aged sample was raised to the year's total."
        )
    return counts * (totals / sums.where(sums > 0)).where(raised, 1), aged, totals[only_total]


def _plausibility(counts: pd.DataFrame) -> list[str]:
    sums, notes = counts.sum(skipna=False).dropna(), []
    if len(closed := sums.index[sums == 0]):
        notes.append(f"Every count of {listing(closed)} is 0, which was read as a closed season.")
    sums = sums[sums > 0]
    for whole in (1, 100):
        if len(sums) > 1 and np.allclose(sums, whole, rtol=0.02):
            cause = f"Each year sums to {whole}, so these look like shares and not counts."
            remedy = (
                "Raise them to each year's harvest, with `raise_sample` or a Total in the file."
            )
            notes.append(Caution(cause, remedy, kind="raise_sample"))
    change = np.abs(np.diff(np.log(sums.to_numpy())))
    if len(jumps := sums.index[1:][change > np.log(30)]):
        note = (
            f"The harvest jumps more than thirtyfold at {listing(jumps)}. "
            "Check that the unit is the same in every year."
        )
        notes.append(Caution(note))
    return notes
