"""From an aged sample to a harvest table (lesson 8)."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from cohortlab.common.arguments import number, whole
from cohortlab.common.labels import whole_labels
from cohortlab.common.notes import Caution, Wounding, without
from cohortlab.common.words import listing
from cohortlab.errors import DataError
from cohortlab.harvest import Harvest, as_harvest, derived, remade, sample_sizes, scaled
from cohortlab.methods.yearly import by_year, notes_of, require_years


def correct_returns(sample: Harvest | pd.DataFrame, factors: Mapping[int, float]) -> Harvest:
    """Correct the ages that hunters seldom hand in, before raising the sample.

    Parameters
    ----------
    sample : Harvest or DataFrame
        The animals aged, by age and year.
    factors : mapping of int to float
        The factor by which to multiply each such age, as in ``{0: 1.58}``.

    Returns
    -------
    Harvest
        The corrected sample. Its `.aged` is still the number really aged.

    References
    ----------
    Ferguson, S. H. (1993). Alces 29: 99–113. See also lesson 8.

    Examples
    --------
    >>> sample = pd.DataFrame({2020: [10, 40]})
    >>> correct_returns(sample, {0: 1.58}).table[2020].round(1).tolist()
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
        notes.append(f"Age {age} was multiplied by {factor:g}, to correct for its low return rate.")
    return derived(sample, table, sample.plus_age, notes, rescaled=True)


def raise_sample(sample: Harvest | pd.DataFrame, totals: pd.Series | pd.DataFrame) -> Harvest:
    """Scale each year's aged sample up to the number harvested.

    Parameters
    ----------
    sample : Harvest or DataFrame
        The animals aged, by age and year.
    totals : Series or DataFrame
        The total harvest by year. To raise within classes, give a DataFrame of classes by years,
        each labelled by its youngest age: 0, 1 and 2 for calves, yearlings and adults.

    Returns
    -------
    Harvest
        The harvest by age. A year with a total and no aged animals has NaN at every age, and keeps
        its total in `.total` and `.unaged_totals`.

    Notes
    -----
    Each count is multiplied by harvested / aged, for its year and class.

    References
    ----------
    Ueno, M., Matsuishi, T., Solberg, E. J. and Saitoh, T. (2009). Mammal Study 34: 65–76.
    See also lesson 8.

    Examples
    --------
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
    starts, aged = sorted(classes), sample_sizes(sample)
    totals_by_class = [by_year("totals", classes[first]) for first in starts]
    whole_harvest: pd.Series = sum(total.reindex(sample.years) for total in totals_by_class)
    unaged = ~(table.sum(skipna=False) > 0) & (whole_harvest > 0)
    ends = [*starts[1:], sample.ages[-1] + 1]
    for first, end, total in zip(starts, ends, totals_by_class, strict=True):
        counts = table.loc[first : end - 1]
        found = counts.sum(skipna=False)
        which = f" of the class from age {first}" if by_class else ""
        require_years(total, found.dropna().index, "Add it, or leave those years out.")
        total = total.reindex(sample.years)
        really_aged = found if by_class else np.fmin(found, aged)
        if (over := really_aged > total * (1 + 1e-9)).any():
            raise DataError(
                f"More animals{which} were aged than harvested in {listing(sample.years[over])}. "
                "Check that the totals count the same animals as the sample."
            )
        if (none := (found == 0) & (total > 0) & ~unaged).any():
            raise DataError(
                f"No animal{which} was aged in {listing(sample.years[none])}, so there is nothing "
                "to raise. Use wider classes, or leave those years out."
            )
        table.loc[first : end - 1] = counts * (total / found).where(found != 0, 0)
    if unaged.all():
        raise DataError("No animal was aged in any year, so there is no sample to raise.")
    table.loc[:, unaged] = np.nan
    how = "within each class" if by_class else "to each year's total"
    notes = [*without("wounding", sample.notes), *notes_of(totals)]
    notes.append(f"The aged sample was raised {how}.")
    if unaged.any():
        years = listing(sample.years[unaged])
        notes.append(f"There is no complete aged sample for {years}, so only the total is kept.")
    if sample.wounding:
        notes.append(Caution("Raising the sample removed its wounding loss. Add the loss last."))
    kept = whole_harvest[unaged]
    return remade(
        sample, table, aged=aged.mask(unaged, 0), notes=notes, wounding=0, unaged_totals=kept
    )


def add_wounding(harvest: Harvest | pd.DataFrame, loss: float) -> Harvest:
    """Add the animals that were shot and never found.

    Parameters
    ----------
    harvest : Harvest or DataFrame
        The harvest by age and year.
    loss : float
        Animals lost for each one taken home, such as 0.2. It replaces any loss that the table
        already includes, so a loss is never added twice.

    Returns
    -------
    Harvest
        The animals taken home times 1 + `loss`, with the loss recorded in `.wounding`.

    References
    ----------
    Ferguson, S. H. (1993). Alces 29: 99–113. See also lesson 8.

    Examples
    --------
    >>> add_wounding(pd.DataFrame({2020: [10, 40]}), 0.2).table[2020].tolist()
    [12.0, 48.0]
    """
    harvest, loss = as_harvest(harvest), number("loss", loss, at_least=0, at_most=1)
    notes = [*without("wounding", harvest.notes), Wounding.of(loss)]
    return scaled(harvest, (1 + loss) / (1 + harvest.wounding), wounding=loss, notes=notes)
