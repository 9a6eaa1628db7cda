"""Two aged samples and their harvest totals, laid out for the two-sex model and raised after it."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from cohortlab.common.arguments import Array, argument_error
from cohortlab.common.notes import Caution
from cohortlab.common.words import listing
from cohortlab.errors import DataError
from cohortlab.harvest import Harvest, remade, require_same_years
from cohortlab.methods.cohorts.unmarked import looks_like_plus_group, plus_group_advice
from cohortlab.methods.statistical.forward import total
from cohortlab.methods.statistical.observations import (
    SEXES,
    HarvestData,
    aged_sample,
    plain_label,
    raised,
    require_columns,
)
from cohortlab.methods.yearly import by_year, notes_of

BY_ANTLERS = ("antlerless", "antlered")


def two_tables(
    samples: Mapping[str, Harvest], totals: pd.DataFrame | None
) -> tuple[HarvestData, list[Harvest], list[str]]:
    """The model's data, the two tables with the same ages and years, and the notes on them."""
    require_same_years(samples, "two sexes")
    notes, years = list(notes_of(totals)), samples["females"].years
    by_class = None if totals is None else _checked_totals(totals)
    if by_class is not None:
        years = _years_with_totals(years, by_class, notes)
    tables = _same_ages(samples, years, notes)
    names = BY_ANTLERS if by_class is None else tuple(by_class.columns)
    harvest_class = np.array([[0], [1]], np.intp).repeat(len(tables[0].ages), axis=1)
    if names == BY_ANTLERS:
        harvest_class[1, 0] = 0  # young males have no antlers
    cells = np.array([harvest_class == c for c in (0, 1)], float)
    taken_home = np.array([1 / (1 + table.wounding) for table in tables])
    values = np.array([table.values for table in tables]) * taken_home[:, None, None]
    aged, sample_notes = zip(*map(aged_sample, tables), strict=True)
    sizes, in_table = (total(np.nan_to_num(x), cells) for x in (np.array(aged), values))
    if by_class is None:
        harvests, covered = _totals_of_tables(tables, values, cells, taken_home)
    else:
        harvests = by_class.reindex(years).to_numpy().T
        covered = cells[..., None].repeat(len(years), axis=3)
    _require_sound_samples(names, years, sizes, harvests)
    scale = np.where(sizes > 0, sizes, np.nan) / np.where(in_table > 0, in_table, np.nan)
    data = HarvestData(
        tables[0].ages,
        years,
        plus=tables[0].plus_age is not None,
        class_names=names,
        harvest_class=harvest_class,
        aged=values * scale[harvest_class],
        totals=harvests,
        covered=covered,
        taken_home=taken_home,
    )
    if (unaged := ((sizes == 0) & (harvests > 0)).any(axis=0)).any():
        notes.append(
            f"A harvest class has no aged animals in {listing(years[unaged])}, so only its total "
            "is fitted there."
        )
    return data, tables, [*notes, *sample_notes[0], *sample_notes[1]]


def _checked_totals(totals: pd.DataFrame) -> pd.DataFrame:
    """The totals by year, with the class that holds the females first."""
    labels = set(map(plain_label, totals.columns)) if isinstance(totals, pd.DataFrame) else set()
    names = SEXES if labels & set(SEXES) and not labels >= set(BY_ANTLERS) else BY_ANTLERS
    require_columns("totals", totals, names, 2)
    totals = totals.rename(columns=plain_label)
    return pd.DataFrame({name: by_year(f"totals.{name}", totals[name]) for name in names})


def _years_with_totals(years: pd.Index, totals: pd.DataFrame, notes: list[str]) -> pd.Index:
    """The samples' years, and any later ones with a total, which matter most for a quota."""
    if not years.isin(totals.index).any():
        problem = f"has no figure from {years[0]} to {years[-1]}, when the animals were aged."
        raise argument_error("totals", problem, "Index its rows by year.")
    if len(early := totals.index[totals.index < years[0]]):
        notes.append(
            f"The totals of {listing(early)} come before any aged sample, and are not used."
        )
    return pd.Index(np.arange(years[0], max(years[-1], totals.index.max()) + 1), name="year")


def _same_ages(samples: Mapping[str, Harvest], years: pd.Index, notes: list[str]) -> list[Harvest]:
    """The tables from age 0 to one oldest class, over these years."""
    oldest, tables = min(sample.ages[-1] for sample in samples.values()), []
    for sex, sample in samples.items():
        if not np.nansum(sample.values):
            raise DataError(
                f"No {sex} were aged in any year, and the two-sex model needs the ages of both.",
                "Fit the other sex alone with `integrated`.",
            )
        if not sample.ages[0] <= 1 <= sample.ages[-1]:
            raise DataError(
                f"The {sex} have the ages {listing(sample.ages)}. The two-sex model links the "
                "sexes through their young, so each table must begin at age 0 or 1 and reach age 1."
            )
        table = sample.table
        if sample.ages[0] == 1:
            table.loc[0] = 0 * table.sum(min_count=1)
        tables.append(remade(sample, table.reindex(columns=years)))
    if len({(table.ages[-1], table.plus_age) for table in tables}) > 1:
        notes.append(f"The sexes' oldest classes differ, so both tables were pooled at {oldest}+.")
        return [table.pool(oldest) for table in tables]
    if any(map(looks_like_plus_group, tables)):
        notes.append(
            Caution(
                plus_group_advice(tables[0]).cause,
                f"If so, mark it as a plus group in both tables with `pool({oldest})`.",
                kind="pool",
                age=oldest,
            )
        )
    return tables


def _totals_of_tables(
    tables: list[Harvest], values: Array, cells: Array, taken_home: Array
) -> tuple[Array, Array]:
    """Each class's total and the cells that it covers, where the tables are the whole harvest.

    In a year for which a table has only its total, the two totals are those of the sexes.
    """
    covered = cells[..., None] * ~np.isnan(values)
    harvests = total(np.nan_to_num(values), cells)
    harvests[(harvests == 0) & (total(1.0 * np.isnan(values), cells) > 0)] = np.nan
    unaged = tables[0].years.isin([year for x in tables for year in x.unaged_totals.index])
    for sex, table in enumerate(tables):
        harvests[sex, unaged] = table.total.to_numpy()[unaged] * taken_home[sex]
        covered[sex][..., unaged] = np.eye(2)[sex, :, None, None]
    return harvests, covered


def _require_sound_samples(
    names: tuple[str, ...], years: pd.Index, sizes: Array, harvests: Array
) -> None:
    for name, aged, harvested in zip(names, sizes, harvests, strict=True):
        if not aged.any():
            raise DataError(f"No animal of the {name} harvest was aged in any year.")
        if (over := aged > harvested * (1 + 1e-9)).any():
            first = over.argmax()
            raise DataError(
                f"More animals of the {name} harvest were aged than its total in "
                f"{listing(years[over])}: {aged[first]:,.0f} were aged in {years[first]}, and the "
                f"total is {harvested[first]:,.0f}. Check that the totals count the same animals "
                "as the sample, and that their columns are not swapped."
            )


def harvest_by_cell(data: HarvestData, predicted: Array) -> tuple[Array, Array]:
    """The reported harvest by sex, age and year, and where it is raised from an aged sample.

    A total with no complete sample is shared among its cells as the model `predicted`.
    """
    harvest, sampled = np.full(predicted.shape, np.nan), np.zeros(predicted.shape, bool)
    for covered, cells, observed in zip(
        data.covered > 0, data.class_cells, data.totals, strict=True
    ):
        usual = (covered <= cells[..., None]).all(axis=(0, 1))
        complete = usual & ~(covered & np.isnan(data.aged)).any(axis=(0, 1))
        shares = predicted / np.maximum(total(predicted * covered), 1e-300)
        harvest = np.where(covered, np.where(complete, raised(data), shares * observed), harvest)
        sampled |= covered & (complete | (observed == 0))
    return harvest, sampled


def raised_table(table: Harvest, harvest: Array, sampled: Array) -> Harvest:
    """One sex's aged sample as its whole harvest, with its wounding loss."""
    whole = pd.DataFrame(harvest * (1 + table.wounding), table.ages, table.years)
    modelled = ((sampled == 0) & ~np.isnan(harvest)).any(axis=0)
    totals = whole.sum(skipna=False)[modelled]
    whole.loc[:, modelled] = np.nan
    aged = pd.Series(np.nansum(aged_sample(table)[0], axis=0), table.years)
    return remade(table, whole, aged=aged, unaged_totals=totals)
