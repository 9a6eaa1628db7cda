"""Records and choices in; a herd, its checks and its advice out. There is no widget here.

Each result is worked out when it is first asked for, so a step pays only for what it shows.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial
from typing import TypeAlias

import pandas as pd

import cohortlab as cl
from cohortlab.common.notes import Caution, gathered
from cohortlab.common.words import listing
from cohortlab.equations import rate_to_share
from cohortlab.exports.compose import Result
from cohortlab.exports.document import LEVEL, span
from cohortlab.exports.herd import Check
from cohortlab.exports.quota import advised_quota
from cohortlab.methods.advice.advise import Advice
from cohortlab.methods.checks.counts import at_the_start
from cohortlab.methods.checks.error_band import ErrorBand
from cohortlab.methods.combine import Fit, harvested, parts_of
from cohortlab.methods.rates import HighM
from cohortlab.methods.statistical.agreement import SOURCE_WORDS
from cohortlab.methods.statistical.integrated import Integrated
from cohortlab.workbench import fits
from cohortlab.workbench.records import Records, prepared
from cohortlab.workbench.settings import (
    BY_AGE,
    CHECKS,
    DATA,
    HERD,
    QUOTA,
    SETTINGS,
    VPA,
    WITH_M,
    Choices,
    Needed,
    Values,
)

Ranged: TypeAlias = Integrated | ErrorBand
Told: TypeAlias = Callable[[str], None]
_SEED = 1
_USUAL_M = {"m_older": (0.005, 0.5), "m_young": (0.005, 1.5)}


def doubt_about(name: str, value: object) -> str:
    """A question for an M that few hunted herds have, or nothing."""
    if name not in _USUAL_M or not isinstance(value, float | int):
        return ""
    low, high = _USUAL_M[name]
    if low <= value <= high:
        return ""
    label, share = SETTINGS[name].label, rate_to_share(value)
    meant = f" If you meant {value:g}%, type {value / 100:g}." * (value >= 1)
    return (
        f"“{label}” is {value:g}, at which {share:.{1 if share < 0.01 else 0}%} of these animals "
        f"die each year of causes other than hunting. Is that right?{meant}"
    )


class Herd:
    """Every method that the records allow, and the one that is used. `told` hears of slow work."""

    def __init__(self, records: Records, choices: Choices, told: Told) -> None:
        self.choices, self.told = choices, told
        self.data = prepared(records, choices)
        if "counts" in self.data.figures and choices["counted"] is None:
            raise Needed("Say in step 1 when the count was made: before the hunt, or just after.")
        if choices["method"] in WITH_M:
            if choices.given["m_older"] is None:
                raise Needed(
                    "Type M, the yearly rate of deaths from causes other than hunting. Studies of "
                    "hunted deer and moose often use 0.03 to 0.2. Then say how sure it is."
                )
            for name in _USUAL_M:
                choices[name]  # every method needs M, so a bad one is said once
        self._runs: dict[str, Fit | cl.CohortLabError] = {}
        self._ranges: dict[str, Ranged] = {}

    def run(self, method: str) -> Fit | cl.CohortLabError:
        """One of `fits.NAMES`, or why it has no answer."""
        if method not in self._runs:
            self.told(fits.NAMES[method])
            try:
                self._runs[method] = fits.reconstructed(method, self.data, self.choices)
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

    def ranged(self, method: str) -> Ranged:
        """What gives a method its range and its future: the fit itself, or its error band."""
        if isinstance(fit := self.answer(method), Integrated):
            return fit
        if method not in self._ranges:
            self.told("The range")
            self._ranges[method] = cl.error_band(
                fit,
                200 if method in ("effort", "index", "mean", "given") else 100,  # others are slow
                m_cv=0 if method == "downing" else self.choices["m_cv"],
                seed=_SEED,
            )
        return self._ranges[method]

    def last(self, method: str) -> str:
        """A method's herd in the last year, with its range."""
        words = f"{self.answer(method).total.iloc[-1]:,.0f}"
        with suppress(cl.CohortLabError):
            words += f" ({span(*self.ranged(method).interval(LEVEL).iloc[-1])})"
        return words

    @property
    def apart(self) -> bool:
        """Whether the sexes are fitted apart."""
        return "" not in self.data.tables

    @property
    def _trends(self) -> list[str]:
        return [role for role in ("effort", "index") if role in self.data.figures]

    @cached_property
    def under_each(self) -> dict[str, str]:
        """Where effort and the index disagree, the method that trusts each alone."""
        if len(self._trends) < 2 or not self.works("integrated"):
            return {}
        parts = parts_of(self.answer("integrated")).values()
        if not any({*self._trends} <= {*getattr(part, "disagreeing", ())} for part in parts):
            return {}
        alone = {role: role if self.apart else f"integrated {role}" for role in self._trends}
        return alone if all(map(self.works, alone.values())) else {}

    @cached_property
    def trusted(self) -> str:
        """Which of two sources at odds is followed: "effort", "index", or "" for both."""
        trust = self.choices["trust"]
        if not self.under_each or trust == "both":
            return ""
        herds = {role: self.answer(x).total.iloc[-1] for role, x in self.under_each.items()}
        return min(herds, key=herds.__getitem__) if trust == "smaller" else str(trust)

    @cached_property
    def recommended(self) -> str:
        """The first method to have an answer, in the order of how much evidence each uses."""
        if self.trusted:
            return self.under_each[self.trusted]
        by_vpa = [*self._trends, "mean"]
        order = [*by_vpa, "integrated"] if self.apart else ["integrated", *by_vpa]
        return next(filter(self.works, order), order[0])

    @cached_property
    def used(self) -> str:
        """The method that the checks, the quota and the report rest on."""
        method = self.choices["method"]
        if method == "integrated" and self.trusted:
            return f"integrated {self.trusted}"
        if method == "recommended":
            return self.recommended
        return str(self.choices["terminal"] if method in VPA else method)

    @property
    def fit(self) -> Fit:
        """The fit of the method that is used."""
        return self.answer(self.used)

    @property
    def compared(self) -> list[str]:
        """The methods to show side by side, with the one that is used first."""
        if self.choices.given["m_older"] is None:
            return [self.used]
        integrated = [*self.under_each.values()] or ["integrated"] * (not self.apart)
        others = [*self._trends, "mean", *["catch_at_age"] * bool(self._trends), "downing"]
        return list(dict.fromkeys([self.used, self.recommended, *integrated, *others]))

    @cached_property
    def band(self) -> pd.DataFrame | None:
        """The range of the fit by year, if it has one."""
        with suppress(cl.CohortLabError):
            return self.ranged(self.used).interval(LEVEL)
        return None

    @cached_property
    def counts(self) -> pd.Series | None:
        """The counts as they would have been at the start of their years."""
        if "counts" not in self.data.figures:
            return None
        kill = sum(table.total for table in self.data.tables.values())
        m = self.choices["m_older"] if self.choices["method"] in WITH_M else 0
        return at_the_start(self.data.figures["counts"], self.choices["counted"], kill, m)

    @property
    def reason(self) -> str:
        """Which method is recommended, and why."""
        if self.choices.given["m_older"] is None:
            return ""
        method, name = self.recommended, fits.NAMES[self.recommended]
        opening = f"Recommended: {name}."
        if method != self.used:
            opening = f"You chose: {fits.NAMES[self.used]}. Recommended instead: {name}."
        if not self.works(method):
            return ""
        if method.startswith("integrated"):
            given = next(iter(parts_of(self.answer(method)).values())).assumptions
            sources = [words for role, words in SOURCE_WORDS.items() if given[role] is not None]
            why = "It allows for luck in the last seasons' hunting, and its range says how much."
            if sources:
                why = f"It weighs {listing(['the ages', *sources])} together."
            if given["counts"] is not None or given["collars"] is not None:
                why += " No other method here can use a count or collars to correct a wrong M."
            return f"{opening} {why}"
        why = "The sexes are fitted apart, and a VPA gives their sum a range."
        if not self.apart:
            why = "The integrated model, which is the first choice, has no answer."
        if method == "mean":
            return f"{opening} {why} It takes the last season to be like those before it."
        return f"{opening} {why} It follows {SOURCE_WORDS[method]}, and so any trend in hunting."

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """All that there is to say of the data and the fit, and the workbench's own doubts."""
        doubts = [doubt_about(name, self.choices.given[name]) for name in _USUAL_M]
        doubts = doubts * (self.choices["method"] in WITH_M)
        doubts += [self._at_odds(), self._unused_surveys()]
        own: tuple[str, ...] = ()
        if self.works(self.used):
            try:
                own = gathered(self.fit.notes, self.ranged(self.used).notes)
            except cl.CohortLabError as error:
                own = (*self.fit.notes, Caution(f"This estimate has no range. {error}"))
        own = tuple(note for note in own if not isinstance(note, HighM))  # `doubts` names the box
        return gathered(map(Caution, filter(None, doubts)), self.data.all_notes, own)

    def _at_odds(self) -> str:
        if self.choices["method"] not in WITH_M or not self.under_each:
            return ""
        effort, index = (self.last(self.under_each[role]) for role in ("effort", "index"))
        words = (
            f"The effort and the index disagree. The herd of {self.data.years[-1]} is {effort} if "
            f"the effort is right, and {index} if the index is. Either hunters' success or the "
            "ease of seeing animals has changed. A new count would settle it."
        )
        if self.trusted and self.used.endswith(self.trusted):
            safe = ", whose herd is the smaller" * (self.choices["trust"] == "smaller")
            words += f" This analysis trusts {SOURCE_WORDS[self.trusted]}{safe}."
        return words

    def _unused_surveys(self) -> str:
        """A count that the method could not use may still show it to be wrong."""
        if not self.works(self.used) or isinstance(self.fit, Integrated):
            return ""
        if self.counts is None or self.band is None:
            return ""
        limits, error = self.band.loc[self.counts.index], 1 + self.choices["count_cv"] / 100
        far = (self.counts * error < limits.lower) | (self.counts / error > limits.upper)
        if not far.any():
            return ""
        return (
            f"This method does not use the counts, and its range misses the count of "
            f"{listing(far.index[far])}. The integrated model can use them, on one table."
        )


class Analysis:
    """`records` under the settings' `values`. Work that an `earlier` one shares is not redone."""

    def __init__(
        self,
        records: Records | None,
        values: Values,
        told: Told = lambda _: None,
        earlier: "Analysis | None" = None,
    ) -> None:
        self.records, self.choices, self._told = records, Choices(values), told
        if earlier is not None and earlier.records is records:
            advised = {name: setting for name, setting in QUOTA.items() if name != "quota"}
            for name, own in {"herd": {}, "checked": CHECKS, "advice": advised}.items():
                if name in vars(earlier) and self.choices.same(earlier.choices, DATA, HERD, own):
                    vars(self)[name] = vars(earlier)[name]

    @property
    def by_age(self) -> bool:
        """Whether the method rebuilds the herd by age, as all but change-in-ratio do."""
        return self.choices["method"] in BY_AGE

    def _given(self) -> Records:
        if self.records is None:
            raise Needed("Finish step 1 first.")
        return self.records

    @cached_property
    def herd(self) -> Herd:
        """The methods that rebuild the herd by age."""
        return Herd(self._given(), self.choices, self._told)

    @cached_property
    def result(self) -> Result:
        """The result of the method that is used."""
        if self.choices["method"] == "two_surveys":
            return fits.two_surveys(self.choices)
        if self.choices["method"] == "sex_ratio":
            return fits.sex_ratio(prepared(self._given(), self.choices), self.choices)
        return self.herd.fit

    @cached_property
    def checked(self) -> tuple[list[Check], list[str]]:
        """The checks that could be made, and a sentence for each that could not."""
        if not self.by_age:
            return [], []
        herd, fit, choices = self.herd, self.herd.fit, self.choices
        wanted: dict[str, Callable[[], Check]] = {}
        if choices["band"]:
            wanted["bootstrap band"] = partial(self._bootstrap, fit)
        if choices.given["peels"]:
            wanted["retrospective check"] = lambda: cl.retrospective(fit, choices["peels"])
        if choices["sensitivity"]:
            wanted["test of the assumptions"] = partial(cl.sensitivity, fit)
        band = None if herd.band is None else herd.ranged(herd.used)
        checks: list[Check] = [band] if isinstance(band, ErrorBand) else []
        problems = []
        for name, run in wanted.items():
            self._told(f"The {name}")
            try:
                checks.append(run())
            except cl.CohortLabError as error:
                problems.append(f"There is no {name}. {error}")
        return checks, problems

    def _bootstrap(self, fit: Fit) -> Check:
        used = self.herd.used
        replicates = 1000 if used in ("effort", "index", "mean", "given") else 100
        m_cv = 0 if used == "downing" else self.choices["m_cv"]
        return cl.bootstrap(fit, replicates, m_cv=m_cv, seed=_SEED)

    @cached_property
    def advice(self) -> Advice:
        """The steady and the safe quota."""
        if not self.by_age or self.herd.used == "downing":
            raise Needed(
                "This method does not give the herd by age in the last year, so it has no forecast "
                "and no quota. For those, choose the recommended method in step 2."
            )
        return self.advised(self.herd.used)

    def advised(self, method: str) -> Advice:
        """The advice that one of the methods would give."""
        source, choices = self.herd.ranged(method), self.choices
        self._told("The quota")
        options = {name: choices[name] for name in ("floor", "risk", "recruitment")}
        return cl.advise(source, years=choices["seasons"], seed=_SEED, **options)

    @property
    def quota(self) -> float:
        """The quota that was chosen, or else the advised one: the lower of steady and safe."""
        chosen = self.choices["quota"]
        return advised_quota(self.advice) if chosen is None else float(chosen)

    @property
    def quota_warnings(self) -> list[str]:
        """What would make a manager misread the quota."""
        warnings, choices, fit = [], self.choices, self.herd.fit
        if self.herd.data.males and choices["recruitment"] != "steady":
            warnings.append(
                "The table is of males, but the forecast lets their number set the births. In step "
                "4, say that the young stay as they have been."
            )
        if choices["wounding"] and not isinstance(fit, Integrated):
            found = self.quota * 100 / (100 + choices["wounding"])
            warnings.append(
                "With this method the quotas count wounded animals that are never found too. "
                f"A quota of {self.quota:,.0f} means {found:,.0f} reported kills."
            )
        return [Caution(warning) for warning in warnings]

    @property
    def last_kill(self) -> float:
        """The harvest of the table's last year."""
        return float(harvested(self.herd.fit).iloc[-1])
