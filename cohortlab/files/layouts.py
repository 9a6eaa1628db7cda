"""Finding the table in a grid: its header row, and which columns hold years and ages."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from cohortlab.common.words import listing
from cohortlab.files import vocabulary as v
from cohortlab.files.counts import is_number
from cohortlab.files.grids import Cell, Grid, Row
from cohortlab.files.probe import Probe, is_figure, likeliest, probes
from cohortlab.files.told import Told

NO_TABLE = "No table was found"


@dataclass(frozen=True)
class Layout:
    """A header and the rows below it. `names` has each column that holds anything.

    A wide table has `across`, the columns whose labels are years or ages, and one of the columns
    `year` and `age`. A long table, or a list of animals, has two or more of `year`, `age` and
    `birth`. A layout with a `doubt` cannot be read, for that reason.
    """

    grid: Grid
    top: int
    header: Row
    names: dict[int, str]
    year: int | None = None
    age: int | None = None
    across: list[int] = field(default_factory=list)
    birth: int | None = None
    doubt: str = ""

    @property
    def key(self) -> int:
        """The column that labels the rows."""
        return next((c for c in (self.year, self.birth, self.age) if c is not None), 0)

    def label_above(self, row: int, column: int) -> Cell:
        """The cell over a header's, where a merged cell counts for all the columns it spans."""
        above = self.grid.rows[row - 1][: column + 1] if row > 0 else ()
        return next((cell for cell in reversed(above) if cell != ""), "")


def under(probe: Probe) -> Layout:
    """A probe's header, with nothing decided yet."""
    return Layout(probe.grid, probe.top, probe.header, probe.names)


def find_layout(grid: Grid, told: Told | None = None) -> Layout | None:
    """The first table of ages and years in a grid. The values decide which way round it is."""
    told, narrow = told or Told(), None
    rows = iter(candidates(grid, told))
    for probe in rows:
        wide = _wide(probe)
        if wide and len(wide.across) > 1:
            return wide
        if long := long_layout(probe, probe.age_columns()) or _without_named_ages(probe):
            lower = next(map(_wide, rows), None)  # "Age" may only span a row of ages under it
            return lower if lower and len(lower.across) > 1 and _is_headed(lower) else long
        narrow = narrow or wide
    return narrow


def _wide(probe: Probe) -> Layout | None:
    return None if probe.told.is_long else _years_across(probe) or _ages_across(probe)


def _is_headed(layout: Layout) -> bool:
    return bool(v.topics(layout.header[layout.key]) & {"year", "age", "date"})


def find_series(grid: Grid, told: Told | None = None) -> Layout | None:
    """The first table in a grid that has figures by year, such as effort."""
    return next(filter(None, map(_series, candidates(grid, told or Told()))), None)


def candidates(grid: Grid, told: Told) -> Iterable[Probe]:
    """The rows that may be the header. Where columns were named, it must have them."""
    if not told.names:
        return probes(grid, told)
    lettered = any(name.lower().startswith("column ") for name in told.names)
    first = filter(None, [likeliest(grid, told)] if lettered else [])
    return [probe for probe in (*first, *probes(grid, told)) if not probe.lacking()]


def nearest_layout(grid: Grid, told: Told) -> Layout | None:
    """For a grid with no plain harvest table: one whose ages are unknown, or what is lacking."""
    if (probe := likeliest(grid, told)) is None:
        return None
    if layout := unusable(probe):
        return layout
    if layout := long_layout(probe, probe.named_ages()[:1]):
        return layout
    years, births = probe.year_columns(), probe.birth_columns()
    once = not years or len(set(cells := probe.cells(years[0]))) > len(cells) / 2
    series = None if told.is_long else _series(probe)
    if series and (once or series.year is None):
        return series
    has_ages = probe.age_columns() or sum(map(told.is_age, probe.header)) > 1
    layout = replace(under(probe), year=next(iter(years), None))
    if births and not years:
        name = probe.names[births[0]]
        doubt = (
            f"{name!r} holds years of birth, and the table needs years of harvest. If that is what "
            f"they are, pass `columns={{'year': {name!r}}}`."
        )
        return replace(layout, doubt=f"{NO_TABLE}: {doubt}")
    lacks = "ages" if years else "years" if has_ages else "years and no ages"
    names = [repr(name) for name in probe.names.values()]
    year = repr(probe.names[years[0]]) if years else "..."
    remedy = (
        f"Say which column is which, as in `columns={{'year': {year}, 'age': ..., 'count': ...}}`, "
        "with `'count': None` if each row is one animal."
        if len(names) > 1 and (years or sum(map(told.is_age, probe.header)) < 2)
        else "A table needs ages down the side and years such as 2015 along the top, or the "
        "reverse, or columns named Year and Age."
    )
    if years and probe.top >= 0:
        remedy += " If these are yearly figures, such as effort, use `read_series`."
    return replace(layout, doubt=f"{NO_TABLE}: the reader sees no {lacks}. {remedy}")


def nearest_series(grid: Grid, told: Told) -> Layout | None:
    """For a grid with no figures by year, what is lacking."""
    if (probe := likeliest(grid, told)) is None:
        return None
    if layout := unusable(probe):
        return layout
    if not any(probe.header) and (layout := _series(probe)):
        return layout
    lacks = "named column of figures" if probe.year_columns() else "years"
    doubt = (
        f"{NO_TABLE}: the reader sees no {lacks}. Give a column of years, and a named column of "
        "figures beside it. `columns={'year': ...}` says which holds the years."
    )
    return replace(under(probe), doubt=doubt)


def unusable(probe: Probe) -> Layout | None:
    """A layout that says so, if a header has no rows, or lacks a column that is needed."""
    if lacking := probe.lacking():
        doubt = f"`columns` names {listing(map(repr, lacking))}, but the file has no such column."
        return replace(under(probe), doubt=doubt)
    if probe.top >= probe.grid.filled[-1] or (len(probe.names) > 1 and not probe.below):
        doubt = f"{NO_TABLE}: there are no rows under the header. Choose a file with the figures."
        return replace(under(probe), doubt=doubt)
    spilt = probe.cells(len(probe.header)) if probe.grid.delimiter == "," else []
    if any(map(v.is_year, spilt)) and not probe.year_columns():
        doubt = (
            "The rows have more fields than the header, so the years have no heading. Look for an "
            "extra separator, as in 1,234 without quotes, or add the missing heading."
        )
        return replace(under(probe), doubt=doubt)
    return None


def long_layout(probe: Probe, ages: Sequence[int], role: str = "age") -> Layout | None:
    """A row for each year and age, or for each animal, if a column gives the years."""
    if not ages:
        return None
    years = probe.year_columns(ages, ages[0])
    births = probe.birth_columns(next(iter(years), None), ages[0])
    if not (years or births) or (years and v.is_year(probe.header[years[0]])):
        return None
    year, birth = next(iter(years), None), next(iter(births), None)
    layout = replace(under(probe), year=year, age=ages[0], birth=birth)
    if len(years) > 1:
        return replace(layout, year=None, doubt=_which(probe, years, "year"))
    if len(ages) > 1:
        return replace(layout, age=None, doubt=_which(probe, ages, role))
    return layout


def _without_named_ages(probe: Probe) -> Layout | None:
    """A long table whose ages are words under some other heading, or follow from birth years."""
    if len(probe.names) < 2 or any(map(probe.told.is_age, probe.header)) or probe.named_ages():
        return None
    if any(is_number(cell) or v.is_year(cell) for cell in probe.header):
        return None
    if not all(probe.header[c] != "" for c in list(probe.names)[1:]):
        return None
    if (births := probe.birth_columns()) and len(years := probe.year_columns()) == 1:
        return replace(under(probe), year=years[0], birth=births[0])
    return long_layout(probe, probe.stage_columns())


def _which(probe: Probe, columns: Sequence[int], role: str) -> str:
    names = [probe.names[c] for c in columns]
    return (
        f"{listing(map(repr, names))} could each be the {role}. "
        f"Say which, as in `columns={{{role!r}: {names[0]!r}}}`."
    )


def _years_across(probe: Probe) -> Layout | None:
    header, is_age = probe.header, probe.told.is_age
    years = {c: year for c, cell in enumerate(header) if (year := v.year_of(cell))}
    if not years or probe.told.year or any(map(is_age, header[min(years) : max(years)])):
        return None
    unnamed = (c for c in reversed(range(min(years))) if probe.holds(c, is_age))
    age = next(iter(probe.age_columns() or unnamed), None)
    if age is None or not probe.heads(list(years), list(years.values()), age):
        return None
    return replace(under(probe), age=age, across=list(years))


def _ages_across(probe: Probe) -> Layout | None:
    header, found = probe.header, map(probe.told.age_of, probe.header)
    ages = {c: age.years for c, age in enumerate(found) if age and age.kind == "age"}
    if not ages or probe.told.age or any(map(v.is_year, header)):
        return None
    years = probe.year_columns(ages)
    if not years or is_number(header[years[0]]) or v.is_total(header[years[0]]):
        return None
    if not probe.heads(list(ages), list(ages.values()), years[0]):
        return None
    return _years_down(probe, years, list(ages))


def _years_down(probe: Probe, years: list[int], across: list[int]) -> Layout:
    if len(years) > 1:
        return replace(under(probe), across=across, doubt=_which(probe, years, "year"))
    return replace(under(probe), year=years[0], across=across)


def _series(probe: Probe) -> Layout | None:
    header = probe.header
    numbers = [c for c, cell in enumerate(header) if is_number(cell)]
    years = {c: year for c, cell in enumerate(header) if (year := v.year_of(cell))}
    if len(years) > 1 and min(years) > 0 and set(numbers) <= set(years):
        labels = probe.age_columns() if probe.told.age else [min(years) - 1]
        if probe.below and not probe.holds(min(years), v.is_year) | v.is_year(header[0]):
            return replace(under(probe), age=labels[0], across=list(years))
        if probe.heads(list(years), list(years.values()), labels[0]):
            return replace(under(probe), age=labels[0], across=list(years))
    if numbers or not (found := probe.year_columns()):
        return None
    figures = [c for c in probe.names if (header[c] != "" or not any(header)) and c not in found]
    figures = [c for c in figures if probe.holds(c, is_figure)]
    return _years_down(probe, found, figures) if figures else None
