"""The result of `advise`, and the sentences that put it to a manager."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

import numpy as np
import pandas as pd

from cohortlab.common.arguments import number
from cohortlab.common.display import Displayed, Summary, as_text
from cohortlab.common.notes import Caution, without
from cohortlab.common.words import about, counted, exactly
from cohortlab.methods.management.projection import Projection, Quota

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LARGEST_STEP = 1.5  # times the largest harvest of the last five years
_CLASS_WORDS = {  # the name of each harvest class's quota, and its animals
    "antlerless": ("antlerless quota", "antlerless animals"),
    "females": ("female quota", "females"),
}


@runtime_checkable
class Source(Protocol):
    """A herd that can be projected."""

    def project(
        self, quota: Quota, years: int = ..., *, recruitment: str = ..., seed: int | None = ...
    ) -> Projection: ...


@dataclass(frozen=True, repr=False, eq=False)
class Advice(Displayed):
    """The result of `advise`: a yearly quota, and what it and others would do to the herd.

    `recommended`, `outcomes`, `forecast` and the sentences count reported animals taken home.
    `steady`, `safe`, `table` and `outlook` count what the harvest table counts, which includes any
    wounding loss that was added to it.

    Attributes
    ----------
    recommended : float or None
        The quota to set, or None if the herd is too uncertain for any.
    steady : float
        The quota that leaves the median herd, after the last season, where it began.
    safe : float or None
        The largest quota whose chance of taking the herd below the floor is within the risk.
    table : DataFrame
        By quota: the median "herd" after the last season, its 90% limits "lower" and "upper", its
        "change" as a share, and with a floor the "risk".
    assumptions : dict
        The arguments that repeat it, with the seed that was used.
    """

    source: Source
    recommended: float | None
    steady: float
    safe: float | None
    table: pd.DataFrame
    assumptions: dict[str, Any]
    notes: tuple[str, ...]
    _under: Callable[[float], Projection] = field(kw_only=True)
    _limited_by: str = field(kw_only=True)  # "floor", "supply", or "" for the objective alone

    @property
    def applies_to(self) -> str:
        """Which animals the quota covers, in words such as "antlerless"."""
        return self._under(0)._basis.animals

    @property
    def quota_name(self) -> str:
        """What to call it: "antlerless quota", "female quota" or just "quota"."""
        return _CLASS_WORDS.get(self.applies_to, ["quota"])[0]

    @property
    def past_harvest(self) -> pd.Series:
        """The reported harvest taken home in each year so far, of the animals under the quota."""
        basis = self._under(0)._basis
        return basis.past.dropna() * basis.taken_home

    @cached_property
    def outcomes(self) -> pd.DataFrame:
        """The same as `table`, for quotas of animals taken home."""
        if self._under(0)._basis.taken_home == 1:
            return self.table
        marked = [self.recommended or 0, round(self.steady * self._under(0)._basis.taken_home)]
        return outcome_table(self.forecast, marked, self.assumptions["floor"])

    @property
    def sentences(self) -> tuple[str, ...]:
        """The advice in words, for a manager."""
        return self.explain(self.recommended)

    def outlook(self, quota: Quota) -> Projection:
        """Project the herd under a quota that counts what the harvest table counts.

        Parameters
        ----------
        quota : float or sequence of float
            The quota of every season, or of each in turn.

        Returns
        -------
        Projection
            With the same good and bad years as every other quota.
        """
        given = self.assumptions
        return self.source.project(
            quota, given["years"], recruitment=given["recruitment"], seed=given["seed"]
        )

    def forecast(self, quota: float) -> Projection:
        """Project the herd under a quota of reported animals taken home.

        Parameters
        ----------
        quota : float
            The quota of every season, such as `recommended`.

        Returns
        -------
        Projection
            With the same good and bad years as every other quota.
        """
        share = self._under(0)._basis.taken_home
        future = self._under(number("quota", quota, at_least=0) / share)
        notes = without("counts_wounded", future.notes)
        return replace(future, harvest=future.harvest * share, notes=notes)

    def warnings_for(self, quota: float | None) -> tuple[str, ...]:
        """Check a quota against the hunting that the data have seen.

        Parameters
        ----------
        quota : float or None
            Reported animals taken home.

        Returns
        -------
        tuple of str
            A warning if it is over 1.5 times the largest harvest of the last five years.
        """
        largest = self.past_harvest.tail(5).max()
        if quota is None or not quota > _LARGEST_STEP * largest:
            return ()
        warning = (
            f"A quota of {exactly(quota)} is over {_LARGEST_STEP} times the largest harvest of the "
            f"last five years, which was {_harvest(largest)}. The data have not seen such hunting, "
            "so approach it in steps."
        )
        return (Caution(warning, kind="large_step"),)

    def explain(self, quota: float | None) -> tuple[str, ...]:
        """Say what a quota would do, and why the recommended one is what it is.

        Parameters
        ----------
        quota : float or None
            Reported animals taken home.

        Returns
        -------
        tuple of str
            Sentences for a manager.
        """
        future = self.forecast(quota or 0)
        first = future.total.index[0]
        said = [f"Before the {first} season the herd is {_estimate(future, first)}."]
        said.append(self._recommendation())
        if quota is not None:
            said += self._effects(quota, future)
        return (*said, "Work this advice out again each year, with the new season's figures.")

    def _recommendation(self) -> str:
        if self.recommended is None:
            return "No quota is recommended, because the herd's size is too uncertain."
        floor, risk, change = (self.assumptions[name] for name in ("floor", "risk", "change"))
        animals = _CLASS_WORDS[self.applies_to][1] if self.applies_to in _CLASS_WORDS else "animals"
        unhunted = self.table.loc[0]
        if floor is not None and unhunted["risk"] > risk:
            reason = f"not even a closed season keeps {_floor_goal(floor, risk)}"
        elif self._limited_by == "floor":
            reason = f"it is the largest that keeps {_floor_goal(floor, risk)}"
        elif self._limited_by == "supply":
            reason = "a larger one would use up the hunted ages"
        elif unhunted["change"] < change:
            reason = "even a closed season leaves the herd short of the objective"
        elif change:
            reason = (
                f"it should make the herd {'grow' if change > 0 else 'shrink'} by {abs(change):.0%}"
            )
        else:
            reason = "it should keep the herd at that size"
        covers = f", for {self.applies_to}" if self.applies_to not in _CLASS_WORDS else ""
        return (
            f"The recommended quota is {exactly(self.recommended)} {animals} taken home a year"
            f"{covers}, because {reason}."
        )

    def _effects(self, quota: float, future: Projection) -> list[str]:
        total, floor, risk = future.total, self.assumptions["floor"], self.assumptions["risk"]
        change = total.iloc[-1] / total.iloc[0] - 1
        said = [
            f"After {counted(len(total) - 1, 'season')} at {exactly(quota)} a year, the herd "
            f"should be {_estimate(future, total.index[-1])}, "
            + (f"a change of {change:+.0%}." if abs(change) >= 0.005 else "as it is now.")
        ]
        if future.harvests is not None:
            name, expected = future.harvests.columns[1], future.harvests.iloc[0, 1]
            said.append(
                f"The expected {name.removesuffix('s')} harvest in {total.index[0]} is about "
                f"{about(expected)}, at its recent harvest rates."
            )
        if floor is not None:
            chance = future.risk(floor)
            said.append(f"The chance that the herd falls below {exactly(floor)} is {chance:.0%}.")
        elif quota and (halved := future.risk(total.iloc[0] / 2)) > risk:
            said.append(
                f"The chance that this quota halves the herd is {halved:.0%}. Set a floor, to "
                "find a quota that is safe."
            )
        if len(past := self.past_harvest) and past.iloc[-1] > 0:
            step = quota / past.iloc[-1] - 1
            size = f"{abs(step):.0%} {'above' if step > 0 else 'below'}"
            said.append(
                f"This quota is {size if abs(step) >= 0.005 else 'about the same as'} the "
                f"{past.index[-1]} harvest of {_harvest(past.iloc[-1])}."
            )
        return said

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the herd that each quota leaves, and mark the recommended one.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw. By default, on a new figure.

        Returns
        -------
        Axes
        """
        from cohortlab.plots.quota import outcomes

        total, floor = self._under(0).total, self.assumptions["floor"]
        return outcomes(ax, self.outcomes, total, self.quota_name, self.recommended, floor)

    def _summary(self) -> Summary:
        table = self.outcomes
        shown = as_text(table[["lower", "herd", "upper"]])
        shown["change"] = table["change"].map("{:+z.0%}".format)
        if self.safe is not None:
            shown["risk"] = table["risk"].map("{:.0%}".format)
        labels = [
            f"{exactly(quota)} recommended" if quota == self.recommended else exactly(quota)
            for quota in table.index
        ]
        shown.index = pd.Index(labels, name=self.quota_name)
        title = f"The herd after {counted(self.assumptions['years'], 'season')} of each quota"
        words = {"Advice": " ".join(self.sentences)}
        return Summary(f"{title}, and its 90% interval", shown, words)


def outcome_table(
    under: Callable[[float], Projection], marked: list[float], floor: float | None
) -> pd.DataFrame:
    """The herd under the `marked` quotas, and under round ones up to half as many again."""
    top = 1.5 * max(*marked, under(0).total.iloc[0] / 20)
    power = math.floor(math.log10(top / 7))
    step = next(size for size in np.array([1, 2, 5, 10]) * 10.0**power if size >= top / 7)
    usual = {rounded(quota, max(0, -power)) for quota in np.arange(0, top + step / 2, step)}
    rows = {}
    for quota in sorted({*marked, *usual}):
        future = under(quota)
        total, (lower, upper) = future.total.to_numpy(), future.interval(0.9).to_numpy()[-1]
        rows[quota] = {"herd": total[-1], "lower": lower, "upper": upper}
        rows[quota]["change"] = total[-1] / total[0] - 1
        if floor is not None:
            rows[quota]["risk"] = future.risk(floor)
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="quota"))


def rounded(quota: float, digits: int) -> float:
    """A quota to so many decimals, and as an integer if there are none."""
    return round(float(quota), digits) if digits else round(quota)


def _estimate(future: Projection, year: int) -> str:
    lower, upper = future.interval(0.9).loc[year]
    if future.total.iloc[0] >= 20:  # whole animals, and not thousands
        lower, upper = round(lower), round(upper)
    return f"about {about(future.total[year])} (90% interval {about(lower)} to {about(upper)})"


def _floor_goal(floor: float, risk: float) -> str:
    return f"the chance of a herd below {exactly(floor)} within {100 * risk:g}%"


def _harvest(animals: float) -> str:
    return f"{animals:,.0f}" if animals >= 100 else about(animals)
