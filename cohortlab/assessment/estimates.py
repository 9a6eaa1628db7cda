"""Every method that the records allow, and which of them to recommend."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import TypeAlias

import pandas as pd

import cohortlab as cl
from cohortlab.assessment import fitting
from cohortlab.assessment.records import ROLES, Records, count_coverage, is_joint, selected
from cohortlab.assessment.settings import VPA, WITH_M, Needed, Settings
from cohortlab.exports.document import LEVEL
from cohortlab.methods.combine import Fit, harvested, parts_of
from cohortlab.methods.diagnostics.trends import at_the_start
from cohortlab.methods.statistical.observations import SOURCES

IntegratedFit: TypeAlias = cl.Integrated | cl.IntegratedTwoSex
Progress: TypeAlias = Callable[[str], None]
SEED = 1


class Estimates:
    """One unit's herd by each method, fitted when it is first asked for.

    Methods go by their keys in `fitting.NAMES`. `progress` hears of slow work.
    """

    def __init__(self, records: Records, settings: Settings, progress: Progress) -> None:
        self.settings, self.progress = settings, progress
        self.data, self.joint = selected(records, settings), is_joint(records, settings)
        self.trends = [role for role in ("effort", "index") if role in self.data.figures]
        self.has_m = settings.m_older is not None or "m" in settings.saved_rates
        if "counts" in self.data.figures:
            for name in ("count_covers", "counted", "detection"):
                settings.given(name)
        if settings.method in WITH_M and not self.has_m:
            raise Needed(
                "Type M, the rate of deaths from causes other than hunting, or the share that dies "
                "of them, such as 10%. Studies of hunted deer and moose often use 0.03 to 0.2.",
                step="Herd",
            )
        self._runs: dict[str, Fit | cl.CohortLabError] = {}
        self._bands: dict[str, cl.ErrorBand] = {}

    def name(self, method: str) -> str:
        """A method's name in words."""
        if self.joint and method.startswith("integrated"):
            return fitting.NAMES[method][0].replace("Integrated", "Two-sex")
        return fitting.NAMES[method][0]

    def run(self, method: str) -> Fit | cl.CohortLabError:
        """A method's fit, or why it has none."""
        if method not in self._runs:
            self.progress(self.name(method))
            try:
                self._runs[method] = fitting.fit(method, self.data, self.settings)
            except cl.CohortLabError as error:
                self._runs[method] = error
        return self._runs[method]

    def answer(self, method: str) -> Fit:
        """A method's fit. If it has none, this raises the reason."""
        if isinstance(found := self.run(method), cl.CohortLabError):
            raise found
        return found

    def works(self, method: str) -> bool:
        """Whether a method has an answer."""
        return not isinstance(self.run(method), cl.CohortLabError)

    def uncertainty(self, method: str) -> IntegratedFit | cl.ErrorBand:
        """What gives a method its interval and its forecast: the fit itself, or its error band."""
        if isinstance(fit := self.answer(method), IntegratedFit):
            return fit
        if method not in self._bands:
            self.progress("The interval")
            self._bands[method] = cl.error_band(
                fit,
                100 if method == "catch_at_age" else 200,  # it is fitted a herd at a time
                m_cv=0 if method == "downing" else self.settings.m_cv,
                seed=SEED,
            )
        return self._bands[method]

    def source_name(self, role: str) -> str:
        """A source in words, with the name of its column."""
        name = getattr(self.data.figures.get(role), "name", ROLES.get(role))
        return SOURCES[role] if name == ROLES.get(role) else f"{SOURCES[role]} (“{name}”)"

    def sources(self, method: str) -> list[str]:
        """The roles of the sources beside the ages that a method's fit rests on."""
        fit = self.answer(method)
        first = fit if isinstance(fit, IntegratedFit) else next(iter(parts_of(fit).values()))
        return [x for x in SOURCES if first.assumptions.get(x) is not None or x == method]

    @cached_property
    def under_each(self) -> dict[str, str]:
        """Where the effort and the index disagree, the method that trusts each alone."""
        if len(self.trends) < 2 or not self.has_m or not self.works("integrated"):
            return {}
        fit = self.answer("integrated")
        fits = [fit, *parts_of(fit).values()]
        if not any({*self.trends} <= {*getattr(each, "disagreeing", ())} for each in fits):
            return {}
        alone: dict[str, str] = {role: f"integrated {role}" for role in self.trends}
        return alone if all(map(self.works, alone.values())) else {}

    @cached_property
    def trusted(self) -> str:
        """Which of two sources that disagree is followed: "effort", "index", or "" for both."""
        trust = self.settings.trust
        if not self.under_each or trust == "both":
            return ""
        herds = {role: self.answer(x).total.iloc[-1] for role, x in self.under_each.items()}
        return min(herds, key=herds.__getitem__) if trust == "smaller" else trust

    @cached_property
    def recommended(self) -> str:
        """The first method to have an answer, in the order of how much evidence each uses.

        Nothing stands in for the two-sex model, since no other method gives an antlerless quota.
        """
        if self.trusted:
            return self.under_each[self.trusted]
        order = ["integrated"] if self.joint else ["integrated", *self.trends, "mean"]
        return next(filter(self.works, order), "integrated")

    @cached_property
    def used(self) -> str:
        """The method that the checks, the quota and the report rest on."""
        method = self.settings.method
        if method == "recommended" or (method == "integrated" and self.trusted):
            return self.recommended
        return self.settings.terminal if method in VPA else method

    @property
    def fit(self) -> Fit:
        """The fit of the method that is used."""
        return self.answer(self.used)

    @property
    def compared(self) -> list[str]:
        """The methods to show side by side, with the one that is used first."""
        if not self.has_m:
            return [self.used]
        integrated = [*self.under_each.values()] or ["integrated"]
        tuned = [*self.trends, "catch_at_age"] if self.trends and not self.joint else []
        methods = [self.used, self.recommended, *integrated, *tuned, "mean", "downing"]
        return list(dict.fromkeys(methods))

    @cached_property
    def interval(self) -> pd.DataFrame | None:
        """The limits of the herd by year, if the fit has any."""
        with suppress(cl.CohortLabError):
            return self.uncertainty(self.used).interval(LEVEL)
        return None

    @property
    def own_checks(self) -> list[cl.ErrorBand]:
        """The error band, if the interval comes from one."""
        return (
            []
            if self.interval is None or self.used not in self._bands
            else [self._bands[self.used]]
        )

    @cached_property
    def counts(self) -> pd.Series | None:
        """The whole herd that each count implies for the start of its year."""
        settings = self.settings
        if "counts" not in self.data.figures or not self.works(self.used):
            return None
        if isinstance(self.fit, IntegratedFit):
            return self.fit.implied_counts
        if count_coverage(self.data, settings)[0] != "all":
            return None
        counts = self.data.figures["counts"] * 100 / settings.given("detection")
        m = (settings.m_older or 0) if settings.method in WITH_M else 0
        return at_the_start(counts, settings.given("counted"), harvested(self.fit), m)
