"""From the workbench's settings to calls of the library."""

from collections.abc import Callable
from functools import partial

import pandas as pd

import cohortlab as cl
from cohortlab.exports.compose import Result
from cohortlab.exports.herd import Check
from cohortlab.methods.cohorts.terminal import TerminalRule
from cohortlab.methods.combine import Fit
from cohortlab.workbench.settings import BY_AGE, Values

Series = Callable[[str, bool], pd.Series | None]  # "effort" or "index", and whether it is needed


def selected(harvest: cl.Harvest, values: Values) -> cl.Harvest:
    """The chosen years and ages, before any pooling."""
    years, ages = harvest.years, harvest.ages
    first, last = values["first_year"] or years[0], values["last_year"] or years[-1]
    if first > last:
        raise cl.DataError(f"The first year, {first}, is after the last, {last}. Change one.")
    span = max(first, years[0]), min(last, years[-1])
    harvest = harvest.select((max(values["youngest"] or 0, ages[0]), ages[-1]), span)
    if values["wounding"] and values["method"] in BY_AGE:
        if not 0 < values["wounding"] <= 100:
            raise cl.DataError("The wounding loss must be from 0 to 100%.")
        harvest = cl.add_wounding(harvest, values["wounding"] / 100)
    return harvest


def pooled(harvest: cl.Harvest, values: Values) -> cl.Harvest:
    """The table with its chosen plus age."""
    age = values["plus_age"] if values["method"] in BY_AGE else None
    if age == "suggested":
        age = harvest.suggest_plus_age()
        age = None if age == harvest.ages[-1] else age  # no need to change the file's own
    return harvest if age is None else harvest.pool(min(age, harvest.ages[-1]))


def analyse(harvests: dict[str, cl.Harvest], values: Values, series: Series) -> Result:
    """The result for the selected tables: one, or the sexes apart."""
    if values["method"] == "two_surveys":
        pairs = [(values[f"{name}_x"], values[name]) for name in ("before", "after", "removed")]
        if not all(total for _, total in pairs):
            raise cl.DataError("Type the six counts above. This method needs no file.")
        return cl.change_in_ratio(*pairs)
    if values["method"] == "sex_ratio":
        samples = cl.sex_samples(harvests["male"], harvests["female"]).query("males + females > 0")
        options = {"initial_ratio": values["initial_ratio"], "method": values["fitted_by"]}
        return cl.sex_ratio_fit(samples, series("effort", True), **options)
    fits = {}
    for name, harvest in harvests.items():
        try:
            fits[name] = _reconstruct(harvest, values, series)
        except cl.CohortLabError as error:
            raise type(error)(f"{name}: {error}" if name else str(error)) from None
    return fits[""] if "" in fits else cl.combine(fits)


def run_checks(fit: Fit, values: Values) -> tuple[list[Check], list[str]]:
    """The checks that were asked for, and a sentence for each that could not be made."""
    method = values["method"]
    wanted: dict[str, Callable[[], Check]] = {}
    if values["band"]:
        replicates = {"catch_at_age": 100, "downing": 200}.get(method, 1000)  # those refit singly
        m_cv = 0 if method == "downing" else values["m_cv"]
        wanted["bootstrap band"] = partial(
            cl.bootstrap, fit, replicates, aged=values["aged"] or None, m_cv=m_cv, seed=1
        )
    if values["peels"]:
        wanted["retrospective"] = partial(cl.retrospective, fit, values["peels"])
    if values["sensitivity"]:
        wanted["sensitivity table"] = partial(cl.sensitivity, fit)
    checks: list[Check] = []
    problems = []
    for name, run in wanted.items():
        try:
            checks.append(run())
        except cl.CohortLabError as error:
            problems.append(f"There is no {name}. {error}")
    return checks, problems


def _reconstruct(unpooled: cl.Harvest, values: Values, series: Series) -> cl.Reconstruction:
    harvest, method = pooled(unpooled, values), values["method"]
    if method == "downing":
        return cl.downing(harvest)
    youngest = int(harvest.ages[0])
    young, older = values["m_young"], values["m_older"]
    m = young if young == older else {youngest: young, youngest + 1: older}
    if method == "catch_at_age":
        return cl.catch_at_age(
            harvest,
            m,
            effort=series("effort", False),
            index=series("index", False),
            fecundity={1: values["yearling"], 2: values["fecundity"]}
            if values["fecundity"]
            else None,
            **{name: values[name] for name in ("effort_weight", "index_weight", "recruit_weight")},
        )
    oldest = values["oldest_f"] if values["oldest"] == "given" else cl.LinkedF()
    if values["oldest"] == "regressed":
        oldest = cl.LinkedF.fit(unpooled, m, harvest.ages[-1])
    return cl.vpa(
        harvest,
        m,
        method=method,
        timing=values["timing"] if method == "pope" else 0.5,
        terminal=_terminal(values, series),
        oldest=oldest,
        plus_group=values["plus_group"],
    )


def _terminal(values: Values, series: Series) -> float | TerminalRule:
    kind, years = values["terminal"], values["years"]
    if kind == "given":
        return values["terminal_f"]
    if kind == "mean":
        return cl.RecentMean(years)
    return (cl.EffortTuned if kind == "effort" else cl.IndexTuned)(series(kind, True), years)
