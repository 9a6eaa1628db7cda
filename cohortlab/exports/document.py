"""What there is to say about a result, whatever it is then written to."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

import pandas as pd

from cohortlab.common.labels import with_plus_label
from cohortlab.errors import DataError
from cohortlab.harvest import Harvest
from cohortlab.methods.checks.bootstrap import Bootstrap
from cohortlab.methods.checks.retrospective import Retrospective
from cohortlab.methods.checks.sensitivity import Sensitivity
from cohortlab.methods.combine import Combined, Fit, harvested, parts_of
from cohortlab.methods.ratios.change_in_ratio import ChangeInRatio
from cohortlab.methods.ratios.sex_ratio import SexRatioFit
from cohortlab.methods.reconstruction import Reconstruction
from cohortlab.methods.statistical.catch_at_age import CatchAtAge

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Result: TypeAlias = Fit | ChangeInRatio | SexRatioFit
Check: TypeAlias = Bootstrap | Retrospective | Sensitivity
LEVEL = 0.9


@dataclass(frozen=True)
class Section:
    """A table under a `name`. `assumed` marks cells that rest mostly on a starting guess."""

    name: str
    about: str
    table: pd.DataFrame
    digits: int | None = None
    assumed: pd.DataFrame | None = None
    draw: Callable[[Axes], Any] | None = None
    folded: bool = False  # detail that a manager need not open


@dataclass
class Document:
    """A finding in a sentence or two, the `data` that it came from, and what supports it."""

    headline: str
    data: Section
    sections: list[Section]
    assumptions: dict[str, str]
    notes: list[str] = field(default_factory=list)


def document(result: Result, checks: Sequence[Check] = ()) -> Document:
    """The document of a result, and of any `checks` that were made on it."""
    if not isinstance(checks, list | tuple) or not all(
        isinstance(check, Check) and check.fit is result for check in checks
    ):
        raise DataError(
            "`checks` must be a list of this same fit's bootstrap, retrospective or sensitivity."
        )
    if len({type(check) for check in checks}) < len(checks):
        raise DataError("`checks` holds two of one kind. Give at most one of each.")
    if isinstance(result, ChangeInRatio):
        return _two_surveys(result)
    if isinstance(result, SexRatioFit):
        return _sex_ratio(result)
    if isinstance(result, Reconstruction | Combined):
        return _herd(result, checks)
    raise DataError(
        "`result` must come from a reconstruction such as `vpa`, or from `combine`, "
        "`change_in_ratio` or `sex_ratio_fit`."
    )


def harvest_section(harvests: dict[str, Harvest]) -> Section:
    """Harvest tables in the form that the reader takes back, with the animals aged."""
    tables = {}
    for name, harvest in harvests.items():
        tables[name] = with_plus_label(harvest.table, harvest.plus_age)
        if harvest.aged is not None:
            tables[name].loc["Aged"] = harvest.aged
    return Section("Harvest", "Animals harvested, by age and year.", _stacked(tables), folded=True)


def _stacked(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    if list(tables) == [""]:
        return tables[""].rename_axis(index="Age", columns=None)
    return pd.concat(tables, names=["Group", "Age"]).rename_axis(columns=None)


def _herd(fit: Fit, checks: Sequence[Check]) -> Document:
    parts = parts_of(fit)

    def by_age(pick: Callable[[Any], pd.DataFrame]) -> pd.DataFrame:
        return _stacked({n: with_plus_label(pick(p), p.harvest.plus_age) for n, p in parts.items()})

    guessed = sum((p.numbers * p.assumed_share).sum() for p in parts.values())
    weak, assumed = guessed / fit.total > 0.5, by_age(lambda part: part.assumed_share > 0.5)
    band = next((c.interval(LEVEL) for c in checks if isinstance(c, Bootstrap)), None)
    totals = {"Herd": fit.total, "Harvest": harvested(fit)}
    if band is not None:
        totals |= {f"{LEVEL:.0%} band, {end}": band[end] for end in band}
    if isinstance(fit, CatchAtAge):
        totals["Standard error"] = fit.standard_error
    table = pd.DataFrame(totals).T.rename_axis(columns=None)

    def draw(ax: Axes) -> None:
        from cohortlab import plots

        shaded = None if band is None else (band, f"{LEVEL:.0%} band")
        plots.herd(ax, fit.total, harvest=harvested(fit), band=shaded, weak=weak)

    marked = pd.DataFrame(False, table.index, table.columns)
    marked.loc["Herd"] = weak
    alive = "Animals alive at the start of each year"
    rates = "Harvest mortality, an instantaneous rate."
    sections = [
        Section("Herd", f"{alive}.", table, assumed=marked, draw=draw),
        Section("Numbers", f"{alive}, by age.", by_age(lambda p: p.numbers), assumed=assumed),
        Section("F", rates, by_age(lambda p: p.f), 2, assumed, folded=True),
        *map(_check_section, [c for c in checks if not isinstance(c, Bootstrap)]),
    ]
    if all(isinstance(part, CatchAtAge) for part in parts.values()):
        about = "ln(observed ÷ fitted harvest). Runs of one sign show where the model is wrong."
        bubbles = fit.plot_residuals if isinstance(fit, CatchAtAge) else None
        residuals = by_age(lambda part: part.residuals)
        sections.append(Section("Residuals", about, residuals, 2, draw=bubbles, folded=True))
    sources = dict.fromkeys(filter(None, (part.harvest.source for part in parts.values())))
    return Document(
        _headline(fit.total.dropna(), weak, band),
        harvest_section({name: part.harvest for name, part in parts.items()}),
        sections,
        {**({"Data": "; ".join(sources)} if sources else {}), **fit.description},
        [*fit.notes, *(note for check in checks for note in check.notes)],
    )


def _headline(total: pd.Series, weak: pd.Series, band: pd.DataFrame | None) -> str:
    if total.empty:
        return "No year's total is known."
    last, firm = total.index[-1], total.index[~weak[total.index]]
    words = f"The estimate for the start of {last} is {total[last]:,.0f} animals"
    if band is not None:
        words += f" ({LEVEL:.0%} band: {band.lower[last]:,.0f} to {band.upper[last]:,.0f})"
    if not weak[last]:
        return f"{words}."
    words += ". It rests mostly on assumptions about recent hunting"
    if not len(firm):
        return f"{words}, and so does every earlier year."
    return (
        f"{words}. The latest year that rests mostly on counted harvests is {firm[-1]}, "
        f"with {total[firm[-1]]:,.0f}."
    )


def _check_section(check: Retrospective | Sensitivity) -> Section:
    if isinstance(check, Retrospective):
        about = (
            "Each year's herd as it looked when that year was the last, and as it looks now. "
            f"On average the first look differed by {check.rho:+z.0%} "
            f"(Mohn's rho {check.rho:+z.2f})."
        )
        table = check.table[["then", "now"]].T.rename_axis(columns=None)
        return Section("Retrospective", about, table, draw=check.plot)
    table = check.table.assign(settings=check.settings.agg(" / ".join, axis=1))
    return Section("Sensitivity", f"The herd in {check.year}, changing one thing at a time.", table)


def _two_surveys(result: ChangeInRatio) -> Document:
    counts = {"Seen before": result.before, "Removed": result.removed, "Seen after": result.after}
    interval = result.interval()
    rows = {
        "Before the removal": result.abundance,
        "After the removal": result.abundance_after,
        "Standard error": result.standard_error,
        "95% interval, lower": interval.lower,
        "95% interval, upper": "no limit" if interval.upper == float("inf") else interval.upper,
    }
    return Document(
        f"The estimate before the removal is {result.abundance:,.0f} animals "
        f"(95% interval: {interval}).",
        Section("Counts", "What was counted.", pd.DataFrame(counts, ["Class x", "All"]).T),
        [Section("Numbers", "The size of the herd.", pd.DataFrame({"Animals": rows}), 0)],
        {
            "Method": "change in ratio, from two surveys",
            "Surveys": "both classes are equally easy to see",
            "Between them": "nothing but the removal changes the herd, and all of it is recorded",
        },
        list(result.notes),
    )


def _sex_ratio(fit: SexRatioFit) -> Document:
    rates, rows = fit.rates(), fit.rows.rename(columns=str.capitalize).set_index(["Year", "Age"])
    male, female, overall = rates.estimate.iloc[:3]
    about = "Shares taken in an average season, and the males' share of an even herd's kill."
    table = rates.rename(columns=lambda name: name.replace("_", " "))
    fitted = rows[["Effort", "Observed", "Fitted"]]
    return Document(
        f"Hunters take about {male:.0%} of the males and {female:.0%} of the females a year: "
        f"{overall:.0%} overall, with a standard error of "
        f"{100 * rates.standard_error['overall']:.1f} points.",
        Section("Samples", "Animals aged.", rows[["Males", "Females"]], folded=True),
        [
            Section("Harvest rates", about, table, 3, draw=fit.plot),
            Section("Sex ratios", "Males per female in the harvest.", fitted, 2, folded=True),
        ],
        {**fit.description, "p and u": f"{fit.p:.4g} and {fit.u:.4g} per unit of effort"},
        list(fit.notes),
    )
