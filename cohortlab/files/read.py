"""Reading the files that people keep. The forms are listed in docs/files.md."""

from collections.abc import Hashable
from functools import reduce

import numpy as np
import pandas as pd

from cohortlab.common.arguments import shown
from cohortlab.common.words import listing
from cohortlab.errors import DataError
from cohortlab.files import vocabulary as v
from cohortlab.files.assemble import assemble, figure
from cohortlab.files.grids import Source
from cohortlab.files.groups import Groups, Where, read_groups
from cohortlab.files.layouts import find_layout, find_series
from cohortlab.harvest import Harvest
from cohortlab.methods.ratios.sex_samples import sex_samples

_HARVEST = (
    "A harvest table needs ages down the side and years along the top, or the reverse, or columns "
    "named Year and Age."
)


def read_harvest(
    source: Source, *, where: Where | None = None, sheet: str | int | None = None
) -> Harvest:
    """Read a harvest table from a path or a file object: text, xlsx, xls, ods or Lowestoft.

    `where={"sex": "F"}` picks a group, in any letter case. A list of values adds those groups up.
    Read the result's `.notes`: they hold whatever was decided on your behalf.

    >>> from io import StringIO
    >>> read_harvest(StringIO("Season;Fawns;Yearlings;Adults\\n2015/16;14;22;26")).plus_age
    2
    """
    return pick_harvest(harvest_groups(source, sheet, where), where)


def read_harvests(source: Source, *, sheet: str | int | None = None) -> dict[Hashable, Harvest]:
    """Read every group. A key is the group's value, or a tuple if several columns tell it apart.

    A file with no groups gives the one key "all".
    """
    groups = harvest_groups(source, sheet)
    columns = [name for name, values in groups.columns.items() if len(values) > 1]
    harvests: dict[Hashable, Harvest] = {}
    for part in groups.parts:
        key = tuple(part.values.get(name, "") for name in columns or part.values) or ("all",)
        harvests[key if len(key) > 1 else key[0]] = pick_harvest(Groups(groups.name, [part]), None)
    return harvests


def read_sex_samples(
    source: Source, *, where: Where | None = None, sheet: str | int | None = None
) -> pd.DataFrame:
    """Read any table that has both sexes as the samples of `sex_ratio_fit`.

    Raised tables are scaled back as `sex_samples` does. Notes are in `.attrs["notes"]`.
    """
    groups = harvest_groups(source, sheet, where)
    sexes = [pick_harvest(groups, {**(where or {}), "sex": sex}) for sex in ("male", "female")]
    samples = sex_samples(*sexes)
    samples = samples[samples.males + samples.females > 0].reset_index(drop=True)
    samples.attrs["notes"] = tuple(dict.fromkeys(sexes[0].notes + sexes[1].notes))
    return samples


def read_series(
    source: Source,
    column: str | None = None,
    *,
    where: Where | None = None,
    sheet: str | int | None = None,
) -> pd.Series:
    """Read figures by year, such as effort or an index. A blank is missing here, not 0.

    Name the `column` (or row) if there are several. Notes are in `.attrs["notes"]`.

    >>> from io import StringIO
    >>> read_series(StringIO("Year,Hunters\\n2015,400\\n2016,410")).to_dict()
    {2015: 400.0, 2016: 410.0}
    """
    groups = series_groups(source, sheet, where)
    return pick_series(groups, column, where)


def harvest_groups(
    source: Source, sheet: str | int | None = None, where: Where | None = None
) -> Groups:
    """A file's harvests, read once, to pick from."""
    return read_groups(source, find_layout, _HARVEST, sheet, where)


def series_groups(
    source: Source, sheet: str | int | None = None, where: Where | None = None
) -> Groups:
    """A file's figures by year, read once, to pick from."""
    wanted = "Give a column of years, and a named column of figures beside it."
    return read_groups(source, find_series, wanted, sheet, where)


def pick_harvest(groups: Groups, where: Where | None) -> Harvest:
    """The Harvest of one group, or the sum of those that `where` lists."""
    parts = groups.pick(where)
    harvests = [assemble(part.table, part.entries, part.mark, groups.name) for part in parts]
    if len(parts) == 1:
        return harvests[0]
    plus_age = min((h.plus_age for h in harvests if h.plus_age is not None), default=None)
    tables = [
        h.pool(plus_age).table if plus_age is not None and plus_age < h.ages[-1] else h.table
        for h in harvests
    ]
    ages = reduce(pd.Index.union, (table.index for table in tables))
    total = sum(table.reindex(ages, fill_value=0) for table in tables)
    if all(part.table.tallied for part in parts):  # a unit with no kill listed had none
        total = pd.concat(tables).groupby(level=0).sum(min_count=1)
        total = total.fillna(0).loc[:, total.notna().any()]
    aged = None
    if any(h.aged is not None for h in harvests):
        aged = pd.concat([h.total if h.aged is None else h.aged for h in harvests], axis=1).sum(
            axis=1
        )
    names = listing(", ".join(part.values.values()) for part in parts)
    notes = dict.fromkeys([f"Added together: {names}.", *(n for h in harvests for n in h.notes)])
    return Harvest(total, plus_age=plus_age, aged=aged, notes=notes, source=groups.name)


def pick_series(groups: Groups, column: str | None, where: Where | None) -> pd.Series:
    """One named series of one group, or the sum over those that `where` lists."""
    if column is not None:
        having = [p for p in groups.parts if any(_named(e.label, column) for e in p.entries)]
        groups = Groups(groups.name, having or groups.parts)
    found, notes = [], []
    for part in groups.pick(where):
        names = list(dict.fromkeys(v.text(entry.label) for entry in part.entries))
        chosen = [name for name in names if column is None or _named(name, column)]
        if len(chosen) != 1:
            fault = "several sets of figures" if column is None else f"no column {shown(column)}"
            raise DataError(f"The file has {fault}. Name one of {listing(map(repr, names))}.")
        values: dict[int, float] = {}
        for entry in part.entries:
            if entry.year is None or v.text(entry.label) != chosen[0]:
                continue
            if entry.year in values:
                place = part.table.grid.place(entry.row, entry.column)
                raise DataError(f"{entry.year} is given twice, again at {place}. Keep one.")
            value = figure(part.table, entry, part.mark, chosen[0])
            values[entry.year] = np.nan if value is None else value
        found.append(pd.Series(values, name=chosen[0]).sort_index().rename_axis("year"))
        notes += part.table.notes
    series = reduce(pd.Series.add, found)
    series.attrs["notes"] = tuple(dict.fromkeys(notes))
    return series


def _named(label: str | float, name: str) -> bool:
    return v.text(label).casefold() == str(name).casefold()
