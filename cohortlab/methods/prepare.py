"""From a sample of aged jaws to a harvest table (lesson 8)."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from cohortlab.common.arguments import number, whole
from cohortlab.common.labels import whole_labels
from cohortlab.common.notes import Wounding
from cohortlab.common.words import listing
from cohortlab.errors import DataError
from cohortlab.harvest import Harvest, as_harvest, derived
from cohortlab.methods.yearly import by_year, notes_of, require_years


def correct_returns(sample: Harvest | pd.DataFrame, factors: Mapping[int, float]) -> Harvest:
    """Multiply the ages whose jaws are under-returned, before raising (Ferguson 1993).

    >>> jaws = pd.DataFrame({2020: [10, 40]})
    >>> correct_returns(jaws, {0: 1.58}).table[2020].round(1).tolist()
    [15.8, 40.0]
    """
    sample = as_harvest(sample)
    if not isinstance(factors, Mapping):
        raise DataError("`factors` must give a factor for each age to correct, such as {0: 1.58}.")
    table, notes = sample.table, []
    for age, factor in factors.items():
        if whole("age", age) not in sample.ages:
            raise DataError(
                f"`factors` names age {age}, but the ages are "
                f"{sample.ages[0]} to {sample.ages[-1]}."
            )
        table.loc[age] *= number("factors", factor, above=0)
        notes.append(f"Age {age} was multiplied by {factor:g}, for jaws not returned.")
    return derived(sample, table, sample.plus_age, notes, rescaled=True)


def raise_sample(sample: Harvest | pd.DataFrame, totals: pd.Series | pd.DataFrame) -> Harvest:
    """Scale each year's aged sample up to the number harvested (Ueno et al. 2009).

    `totals` is a Series by year. To raise within classes, give a DataFrame of classes by years,
    with each class labelled by its youngest age: 0, 1 and 2 for calves, yearlings and adults.

    >>> raise_sample(pd.DataFrame({2020: [10, 40]}), pd.Series({2020: 200})).table[2020].tolist()
    [40.0, 160.0]
    """
    sample = as_harvest(sample)
    table, youngest = sample.table, sample.ages[0]
    by_class = isinstance(totals, pd.DataFrame)
    classes = {youngest: totals}
    if by_class:
        classes = dict(
            zip(whole_labels(totals.index, "age"), (r for _, r in totals.iterrows()), strict=True)
        )
        if youngest not in classes or not set(classes) <= set(sample.ages):
            raise DataError(
                f"Label each class of `totals` by its youngest age, from {youngest} to at most "
                f"{sample.ages[-1]}."
            )
    starts = sorted(classes)
    for first, end in zip(starts, [*starts[1:], sample.ages[-1] + 1], strict=True):
        jaws, total = table.loc[first : end - 1], by_year("totals", classes[first])
        found, which = jaws.sum(skipna=False), f" of the class from age {first}" * by_class
        require_years(total, found.dropna().index, "Add it, or `select` the other years.")
        total = total.reindex(sample.years)
        really_aged = found if by_class else np.fmin(found, _aged(sample))
        if (over := really_aged > total * (1 + 1e-9)).any():
            raise DataError(
                f"More animals{which} were aged than harvested in {listing(sample.years[over])}. "
                "Check that `totals` counts the same animals as the sample."
            )
        if (none := (found == 0) & (total > 0)).any():
            raise DataError(
                f"No animal{which} was aged in {listing(sample.years[none])}, so there is nothing "
                "to raise. Use wider classes, or `select` the other years."
            )
        table.loc[first : end - 1] = jaws * (total / found).where(found != 0, 0)
    how = "within each class" if by_class else "to each year's total"
    note = f"The aged sample was raised {how}."
    return derived(sample, table, sample.plus_age, [*notes_of(totals), note], rescaled=True)


def add_wounding(harvest: Harvest | pd.DataFrame, loss: float) -> Harvest:
    """Add animals that were shot and never found, as a share `loss` of those that were.

    >>> add_wounding(pd.DataFrame({2020: [10, 40]}), 0.2).table[2020].tolist()
    [12.0, 48.0]
    """
    harvest, loss = as_harvest(harvest), number("loss", loss, at_least=0, at_most=1)
    note = Wounding.of(loss)
    return derived(harvest, harvest.table * (1 + loss), harvest.plus_age, [note], rescaled=True)


def _aged(sample: Harvest) -> pd.Series:
    return sample.total if sample.aged is None else sample.aged
