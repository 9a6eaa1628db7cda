"""Accounting for the figures whose labels are no ages: a note, a warning or a refusal."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from math import isclose

from cohortlab.common.notes import Caution
from cohortlab.common.words import listing
from cohortlab.files import vocabulary as v
from cohortlab.files.age_labels import like_an_age, say_ages
from cohortlab.files.entries import Table, label_name
from cohortlab.files.grids import Cell

ByYear = Mapping[int, float]


def account_for(
    table: Table, unread: Mapping[Cell, ByYear], ages: Mapping[v.Age, ByYear]
) -> list[str]:
    """Notes on the figures of the `unread` labels, beside those of the known `ages`."""
    aged = yearly(ages.values())
    doubtful = [
        label
        for label, figures in unread.items()
        if table.meanings[label].kind == "doubtful" and any(figures.values())
        if not (is_sum(figures, aged) or _is_subtotal(label, figures, ages))
    ]
    if is_sum(yearly([unread[label] for label in doubtful]), aged):
        doubtful = []  # the same animals again, as by sex or by weapon
    notes: list[str] = []
    sums = [x for x in unread if x not in doubtful and table.meanings[x].kind == "doubtful"]
    sums = [label for label in sums if any(unread[label].values())]
    if sums:
        notes.append(f"Left out, as the same animals as those under the ages: {_names(sums)}.")
    if others := [label for label in unread if label not in doubtful + sums]:
        notes.append(f"Left out, because they are not ages: {_names(others)}.")
    if not doubtful:
        return notes
    total = sum(yearly([unread[label] for label in doubtful]).values())
    few = table.tallied and total < 0.05 * sum(aged.values())
    if not few and _leave_a_hole(doubtful, ages):
        known = [x for x, age in table.meanings.items() if age.kind == "age"]
        raise table.refusal(
            f"The reader knows {_names(known)}, but not {_names(doubtful)}, and the table would be "
            f"wrong without those {total:,.0f} animals. {say_ages(doubtful)}"
        )
    warning = (
        f"Left out, because they were not understood as ages: {_names(doubtful)}. Their figures "
        f"add up to {total:,.0f}, and could be animals of this herd. {say_ages(doubtful)}"
    )
    return [Caution(warning), *notes]


def yearly(figures: Collection[ByYear]) -> dict[int, float]:
    """The sum of several labels' figures in each year."""
    sums: dict[int, float] = defaultdict(float)
    for by_year in figures:
        for year, value in by_year.items():
            sums[year] += value
    return sums


def is_sum(figures: ByYear, aged: ByYear) -> bool:
    """Whether some figures are each year's sum of the ages, in more years than chance allows."""
    same = [isclose(figures.get(year, 0), total) for year, total in aged.items() if total]
    return len(same) > 1 and all(same)


def _is_subtotal(label: Cell, figures: ByYear, ages: Mapping[v.Age, ByYear]) -> bool:
    """Whether a label such as "1-3" or "Total adults" holds the sum of some neighbouring ages."""
    rows = [ages[age] for age in sorted(ages)]
    named = "total" in v.topics(label) or re.search(r"\d ?(-|to) ?\d", v.folded(label))
    for first in range(len(rows)) if named else ():
        left = dict(figures)
        for row in rows[first:]:
            left = {year: value - row.get(year, 0) for year, value in left.items()}
            if all(abs(value) < 1e-6 for value in left.values()):
                return True
    return False


def _leave_a_hole(labels: list[Cell], ages: Collection[v.Age]) -> bool:
    """Whether unknown labels seem to be ages that the table lacks."""
    known = {age.years for age in ages}
    gap = len(known) <= max(known) - min(known)
    if not gap and min(known) == 0 and any(age.plus for age in ages):
        return False
    return gap or len(known) == 1 or len(labels) > len(known) or any(map(like_an_age, labels))


def _names(labels: list[Cell]) -> str:
    return listing(label_name(label)[:40] for label in labels)
