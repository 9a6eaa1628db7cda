"""Kill dates, and the seasons that they belong to."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from cohortlab.errors import DataError
from cohortlab.files.grids import Cell
from cohortlab.files.vocabulary import folded

_MONTH_STARTS = """jan|ene feb|fev mar apr|avr|abr ma[yij] jun|juin jul|juil aug|aou|ago sep o[ck]t
    nov de[csz]|dic"""
_MONTHS = [re.compile(start) for start in _MONTH_STARTS.split()]
_TIME = re.compile(r"[ t]\d{1,2}:\d\d.*")
Reading = tuple[int, int]  # a year and a month


def readings(cell: Cell) -> tuple[Reading | None, Reading | None]:
    """A date read with the day first, and with the month first. Either may be impossible."""
    label = _TIME.sub("", folded(cell)[:60])
    if re.fullmatch(r"[2-6]\d{4}(\.\d+)?", label):  # a spreadsheet's count of days
        day = date(1899, 12, 30) + timedelta(float(label))
        return (day.year, day.month), (day.year, day.month)
    label = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", label)
    parts = re.findall(r"\d+", label)
    words = re.findall("[a-z]+", label)
    named = [n for word in words for n, month in enumerate(_MONTHS, 1) if month.match(word)]
    if len(parts) + len(named) != 3 or len(named) > 1:
        return None, None
    if len(parts[0]) == 4:
        year, months = parts[0], (named or [int(parts[1])]) * 2
    else:
        year, months = parts[-1], named * 2 or [int(parts[1]), int(parts[0])]
    if len(year) not in (2, 4):
        return None, None
    full = int(year) + (0 if len(year) == 4 else 1900 if int(year) > 50 else 2000)
    day_first, month_first = ((full, month) if 1 <= month <= 12 else None for month in months)
    return day_first, month_first


def is_date(cell: Cell) -> bool:
    """Whether a cell can be read as a date."""
    return any(readings(cell))


def seasons(cells: Iterable[Cell]) -> tuple[dict[Cell, int], list[str]]:
    """The season of each date, and a note on how that was decided.

    A hunt that runs over New Year and pauses later in the year belongs to its first year.
    """
    both = {cell: pair for cell in cells if any(pair := readings(cell))}
    orders = [
        _by_season({cell: reading for cell, pair in both.items() if (reading := pair[order])})
        for order in (0, 1)
    ]
    possible = [found for found in orders if len(found[0]) == len(both)]
    if not possible or possible[0][0] != possible[-1][0]:
        raise DataError(
            "The dates do not show whether the day or the month comes first, and that changes "
            "their seasons. Write them as 2015-11-03, or add a column named Season."
        )
    return possible[0]


def _by_season(dates: dict[Cell, Reading]) -> tuple[dict[Cell, int], list[str]]:
    months, first = {month for _, month in dates.values()}, 1
    if months & {1, 2} and months & {10, 11, 12} and len(months) < 12:
        first = max(months, key=lambda m: min((m - other) % 12 or 12 for other in months))
    note = "Each kill date counts in its calendar year."
    if first > 1:
        month = date(2000, first, 1).strftime("%B")
        note = f"The hunt runs over New Year, so kills before {month} count in the year before."
    years = {cell: year - (month < first) for cell, (year, month) in dates.items()}
    return years, [f"{note} To decide otherwise, add a column named Season."]
