"""What the one-sex and the two-sex integrated models share: the fitting, and most of the result."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from cohortlab.common.arguments import Array, argument_error, number
from cohortlab.common.display import Displayed, Summary, as_text
from cohortlab.common.notes import Caution, gathered
from cohortlab.common.words import counted, listing
from cohortlab.errors import DataError, FitError
from cohortlab.methods.management.age_projection import Projectable
from cohortlab.methods.rates import describe_rate, high_m_notes
from cohortlab.methods.statistical.agreement import disagreements
from cohortlab.methods.statistical.likelihood import MALE_M_CV, IntegratedModel
from cohortlab.methods.statistical.observations import SOURCES, Observations
from cohortlab.methods.statistical.posterior import Posterior
from cohortlab.methods.statistical.selectivity import (
    NOT_HUNTED,
    Selectivity,
    SelectivityPrior,
    describe_breaks,
    periods,
)
from cohortlab.methods.uncertainty import imprecise_years, lognormal_interval

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False)
class LeaveOneOut(Displayed):
    """The result of an integrated fit's `leave_one_out`.

    Attributes
    ----------
    runs : dict
        The fit without each source, by that source's name.
    disagreeing : tuple of str
        The sources that are at odds with the others.
    """

    fit: Any
    runs: dict[str, Any]
    disagreeing: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def table(self) -> pd.DataFrame:
        """The last year's "herd" in each fit, its 90% limits, and its "change" from the whole."""
        fits = {"all sources": self.fit} | {f"without {n}": run for n, run in self.runs.items()}
        rows = [[fit.total.iloc[-1], *fit.interval(0.9).iloc[-1]] for fit in fits.values()]
        table = pd.DataFrame(np.array(rows), list(fits), ["herd", "lower", "upper"])
        return table.assign(change=table.herd / table.herd.iloc[0] - 1)

    def plot(self, ax: Axes | None = None, *, truth: pd.Series | None = None) -> Axes:
        """Draw the herd without each source, over the 90% interval from them all.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw. By default, on a new figure.
        truth : Series, optional
            The true herd, if it is known.

        Returns
        -------
        Axes
        """
        from cohortlab.plots.sources import left_out

        runs = {name: run.total for name, run in self.runs.items()}
        return left_out(ax, self.fit.total, self.fit.interval(0.9), runs, truth)

    def _summary(self) -> Summary:
        table = self.table
        text = as_text(table.drop(columns="change"))
        text["change"] = ["", *table.change.iloc[1:].map("{:+z.0%}".format)]
        title = f"The herd in {self.fit.total.index[-1]} and its 90% interval, without each source"
        return Summary(title, text, {"At odds with the rest": listing(self.disagreeing) or "none"})


@dataclass(frozen=True, repr=False, eq=False)
class IntegratedResult(Projectable):
    """The part of a result that does not depend on the number of sexes."""

    disagreeing: tuple[str, ...] = field(kw_only=True)
    _posterior: Posterior = field(kw_only=True)

    @property
    def estimates(self) -> pd.DataFrame:
        """M and the other rates: as "given", the "estimate", and its 90% "lower" and "upper".

        A rate that differs by age or year is given as its mean. The reporting rate is not held
        under 1: above it, the table holds more kills than the other sources explain.
        """
        rates = self._posterior.rates
        return rates.drop(columns="cv").join(lognormal_interval(rates.estimate, rates.cv, 0.9))

    @property
    def implied_counts(self) -> pd.Series | None:
        """Each count as the whole herd at the start of its year that it implies, if any."""
        posterior = self._posterior
        if (counts := posterior.model.data.counts) is None:
            return None
        implied = posterior.size() * counts / posterior.by_year(posterior.model.seen)
        return implied.dropna().rename("count")

    def leave_one_out(self) -> LeaveOneOut:
        """Fit again without each source in turn, to see how far it moves the herd.

        Returns
        -------
        LeaveOneOut
            The fit without each of the effort, the index, the counts, the collars and any
            composition surveys.
        """
        return self._left_out

    @cached_property
    def _left_out(self: Any) -> LeaveOneOut:
        if not (sources := self._posterior.model.data.sources):
            raise DataError(
                "This fit has only the harvest, so there is no source to leave out.",
                "Give `effort`, `index`, `counts` or `collars`.",
            )
        runs = {}
        notes = ["A source that moves the herd is not always the wrong one. Ask how each was made."]
        for name in sources:
            try:
                runs[name] = self.refit(**{name: None})
            except FitError:
                notes.append(f"There is no answer without {SOURCES[name]}.")
        return LeaveOneOut(self, runs, self.disagreeing, gathered(self.warnings, notes))

    def plot_fit(self, figure: Figure | None = None) -> Figure:
        """Draw each source beside what the model predicts for it, in a panel of its own.

        Parameters
        ----------
        figure : Figure, optional
            Where to draw. By default, on a new figure.

        Returns
        -------
        Figure
        """
        from cohortlab.plots.sources import panels

        return panels(figure, self._posterior.beside_the_data())

    def _plot_total(
        self, ax: Axes | None, harvest: pd.Series, truth: pd.Series | None, level: float
    ) -> Axes:
        from cohortlab.plots.sources import counted_herd

        posterior, data = self._posterior, self._posterior.model.data
        band = posterior.interval(level), f"{level:.0%} interval"
        counts = posterior.beside_the_data().get(("counts", ""))
        when = data.counted
        if counts is not None and (
            data.count_covers != "all" or "detection rate" in posterior.rates.index
        ):
            counts, when = counts.mul(posterior.size() / counts.fitted, axis=0), "before"
        return counted_herd(
            ax, posterior.size().rename("total"), harvest, band, counts, when, truth
        )


def fitted(
    data: Observations, m: Array, known: Array, prior: SelectivityPrior, given: Mapping[str, Any]
) -> tuple[Posterior, tuple[str, ...], list[str]]:
    """Fit the model, with ln s as `known`. Give it, the sources that disagree, and the notes."""
    spared = known <= np.log(NOT_HUNTED)
    if (taken := spared & (np.nansum(data.harvest.aged, axis=2) > 0)).any():
        ages = listing(data.harvest.ages[taken.any(axis=0)])
        raise argument_error("selectivity", f"is 0 at age {ages}, but such animals were harvested.")
    data.harvest = replace(
        data.harvest, aged=np.where(spared[..., None], np.nan, data.harvest.aged)
    )
    model = IntegratedModel(
        data,
        m,
        number("timing", given["timing"], at_least=0, at_most=1),
        Selectivity(known, periods(given["selectivity_breaks"], data.years)),
        prior,
        cvs={
            rate: number(f"{rate}_cv", given[f"{rate}_cv"], at_least=0, at_most=2)
            for rate in ("m", "reporting", "detection")
        },
    )
    posterior = Posterior(model, model.fit())
    disagreeing, conflicts = disagreements(posterior)
    notes = [*data.notes, *high_m_notes(m), *_rests_on_m(model), *conflicts]
    return posterior, disagreeing, notes + imprecise_years(posterior.cv(), data.years)


def _rests_on_m(model: IntegratedModel) -> list[str]:
    if model.data.counts is not None or model.data.collars:
        return []
    cv = model.cvs["m"]
    doubt = f"allows for a cv of {cv:g} in M" if cv else "takes M as exact"
    return [
        Caution(
            "With no count and no collars, absolute abundance rests on the M and the reporting "
            f"rate that you gave, and the harvest cannot check them. The interval {doubt}.",
            kind="rests_on_m",
        )
    ]


def describe(model: IntegratedModel, given: Mapping[str, Any]) -> dict[str, str]:
    """A fit's assumptions in words."""

    def with_prior(words: str, cv: float) -> str:
        return f"{words}, estimated with a cv of {cv:g} about that" if cv else f"{words}, fixed"

    data, cvs = model.data, model.cvs
    words = {"Method": "integrated model", "M": with_prior(describe_rate(given["m"]), cvs["m"])}
    if model.two_sexes:
        male_m = "as the females'" if given["male_m"] is None else describe_rate(given["male_m"])
        words["Method"] = "two-sex integrated model"
        words["Males' M"] = f"{male_m}, times a further factor with a cv of {MALE_M_CV:g}"
        words["Harvest classes"] = listing(data.harvest.class_names)
    low, high = data.reporting.min(), data.reporting.max()
    reporting = f"{low:g}" if low == high else f"{low:g} to {high:g} by year"
    words["Reporting rate"] = with_prior(reporting, cvs["reporting"])
    if data.counts is not None and (data.detection < 1 or cvs["detection"]):
        words["Detection rate"] = with_prior(f"{data.detection:g}", cvs["detection"])
    if model.timing != 0.5:
        share = f"{model.timing:.0%} of the way through the year"
        words["The hunt comes"] = share if model.timing else "at the start of the year"
    if given["selectivity"]:
        words["Known selectivity"] = _describe_selectivity(given["selectivity"])
    words["Also fitted to"] = _describe_sources(data)
    words["Plus group"] = f"{data.harvest.ages[-1]}+" if data.harvest.plus else "none"
    return words | describe_breaks(given["selectivity_breaks"])


def _describe_selectivity(stated: Mapping[Any, Any]) -> str:
    return ", ".join(
        f"{key} {_describe_selectivity(s)}" if isinstance(s, Mapping) else f"{s:g} at age {key}"
        for key, s in stated.items()
    )


def _describe_sources(data: Observations) -> str:
    words = {"effort": "effort", "index": "an index"}
    if data.counts is not None:
        covers = "" if data.count_covers == "all" else f" of {data.count_covers}"
        made = counted(int((data.counts > 0).sum()), "count")
        words["counts"] = f"{made}{covers} {data.counted} the hunt"
    followed = sum(np.nansum(fates) for fates in data.collars.values())
    words["collars"] = counted(round(followed), "collar-year")
    if data.composition is not None:
        made = counted(int((data.composition > 0).any(axis=0).sum()), "composition survey")
        words["composition"] = f"{made} {data.classified} the hunt"
    return listing(words[name] for name in data.sources) or "nothing"
