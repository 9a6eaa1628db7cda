"""The integrated model on arrays: how far a herd is from each source, and how much each counts.

Beside the forward model's parameters it has, each year, the log of the hunters' efficiency and of
the index per animal. M and the reporting rate are in standard deviations from their given values.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cohortlab.common.arguments import Array
from cohortlab.methods.statistical.evidence import Evidence
from cohortlab.methods.statistical.forward import (
    Layout,
    Sloped,
    Stretch,
    log_sloped_sum,
    where_known,
)
from cohortlab.methods.statistical.search import Search
from cohortlab.methods.statistical.solver import Step

_GUESSES = {  # of each standard deviation that is estimated
    "ages": 1.0,
    "effort": 0.1,
    "efficiency drift": 0.04,
    "index": 0.15,
    "index drift": 0.03,
    "recruits": 0.25,
    "vulnerability": 0.3,
}
_DRIFT_WITHOUT_EFFORT = 0.07
_GUESS_WORTH = 3  # misfits
_KILL_CV = 0.02
_LOOSE = 0.5  # the standard deviation of a logarithm that no datum fixes
_REMEDY = (
    "Check that M is a yearly rate, that any plus group is marked, and that a count covers the "
    "same animals as the table. Pool old ages that have few jaws. A count or collars would hold "
    "the level."
)


@dataclass(frozen=True)
class Misfits:
    """The evidence and the assumptions. Collars are on the rows of the table from `adult` on."""

    data: Evidence
    m: Array
    plus: bool
    adult: int
    m_cv: float
    reporting: float
    reporting_cv: float

    @cached_property
    def layout(self) -> Layout:
        """The herd's parameters."""
        yearly = "recruits", "f", "efficiency", *["index"] * (self.data.index is not None)
        return Layout(
            self.m, self.data.is_open, self.plus, ("m", "reporting"), yearly, m_cv=self.m_cv
        )

    @cached_property
    def _log_effort(self) -> tuple[Array, Array]:
        """ln E in the open seasons that have it, and a line between those in the others."""
        hunted = np.where(self.data.is_open > 0, 0, np.nan)
        if self.data.effort is None:
            return hunted, hunted * np.nan
        given, years = np.log(self.data.effort), np.arange(len(hunted))
        known = ~np.isnan(given)
        between = np.interp(years, years[known], given[known])
        return given, np.where(known, np.nan, between + hunted)

    def terms(self, herd: Stretch) -> dict[str, Sloped]:
        """Each term's misfits. Those with no estimated standard deviation are over their own."""
        shot, d_log_shot = self.shot(herd)
        found = self._harvest(herd, shot, d_log_shot) | self._hunters(herd) | self._once(herd)
        found["recruits"] = _changes(*herd["recruits"])
        if self.data.index is not None:
            (total, d_total), (scale, d_scale) = herd.summed(), herd["index"]
            index = herd.of(self.data.index)
            found["index"] = where_known(np.log(index / total) - scale, -d_total - d_scale, index)
            found["index drift"] = _changes(scale, d_scale)
        if self.data.counts is not None and self.data.count_cv is not None:
            counts, cv = herd.of(self.data.counts), herd.of(self.data.count_cv)
            there, d_there = self.countable(herd)
            found["counts"] = where_known(
                np.log(counts / there) / cv, -d_there / cv[:, None], counts
            )
        if self.data.collars is not None:
            found["collars"] = _sample(
                herd.of(self.data.collars), *self.fates(herd, shot, d_log_shot)
            )
        return found

    def shot(self, herd: Stretch) -> Sloped:
        """The kill by age and year, reported or not, and the slopes of its logarithm."""
        share = -np.expm1(-herd.f)
        by_f = herd.f * (1 - share) / np.where(share > 0, share, 1)
        slopes = herd.d_log_numbers + by_f[..., None] * herd.d_log_f
        slopes[..., self.layout.places["m"]] -= herd.m * self.m_cv / 2
        return herd.numbers * np.exp(-herd.m / 2) * share, slopes

    def reported(self, herd: Stretch) -> Sloped:
        """The reporting rate, and the slopes of its logarithm."""
        away, d_away = herd["reporting"]
        return self.reporting * np.exp(self.reporting_cv * away), self.reporting_cv * d_away

    def countable(self, herd: Stretch) -> Sloped:
        """The herd when it is counted, and the slopes of its logarithm."""
        if self.data.counted == "before":
            return herd.summed()
        slopes = herd.d_log_numbers - herd.d_z + herd.m[..., None] / 2 * herd.d_log_m
        return log_sloped_sum(herd.numbers * np.exp(-herd.m / 2 - herd.f), slopes)

    def fates(self, herd: Stretch, shot: Array, d_log_shot: Array) -> Sloped:
        """The shares of adults that are harvested, die and survive, and their logs' slopes."""
        adults = slice(self.adult, None)
        numbers, d_log_numbers = herd.numbers[adults], herd.d_log_numbers[adults]
        alive, d_alive = log_sloped_sum(numbers, d_log_numbers)
        taken, d_taken = log_sloped_sum(shot[adults], d_log_shot[adults])
        left, d_left = log_sloped_sum(
            numbers * np.exp(-herd.f - herd.m)[adults], d_log_numbers - herd.d_z[adults]
        )
        taken, d_taken = taken / alive, d_taken - d_alive
        left, d_left = left / alive, d_left - d_alive
        died = np.maximum(1 - taken - left, 1e-9)
        d_died = -(taken[:, None] * d_taken + left[:, None] * d_left) / died[:, None]
        return np.array([taken, died, left]), np.array([d_taken, d_died, d_left])

    def _harvest(self, herd: Stretch, shot: Array, d_log_shot: Array) -> dict[str, Sloped]:
        shot = shot * self.data.recorded[:, herd.years]
        total, d_total = log_sloped_sum(shot, d_log_shot)
        kill, (rate, d_rate) = herd.of(self.data.kill), self.reported(herd)
        sd = np.sqrt(1 / kill + _KILL_CV**2)
        total = np.where(np.isnan(kill), np.nan, total)  # it is 0 there, and not needed
        return {
            "ages": _sample(herd.of(self.data.jaws), shot / total, d_log_shot - d_total),
            "kill": where_known(
                np.log(kill / (rate * total)) / sd, -(d_total + d_rate) / sd[:, None], kill
            ),
        }

    def _hunters(self, herd: Stretch) -> dict[str, Sloped]:
        (log_f, d_log_f), (efficiency, d_efficiency) = herd["f"], herd["efficiency"]
        implied, d_implied = log_f - efficiency, d_log_f - d_efficiency
        given, between = (herd.of(part) for part in self._log_effort)
        return {
            "effort": where_known(implied - given, d_implied, given),
            "no effort": where_known((implied - between) / _LOOSE, d_implied / _LOOSE, between),
            "efficiency drift": _changes(efficiency, d_efficiency),
        }

    def _once(self, herd: Stretch) -> dict[str, Sloped]:
        """The terms that belong to no year. The first stretch has them."""
        (log_s, d_log_s), size = herd["s"], len(herd.x)
        beliefs, slopes = zip(herd["m"], herd["reporting"], strict=True)
        # A cohort that is missing from the first year's jaws is about as large as the next younger.
        steps, d_steps = _changes(np.log(herd.numbers[:, 0]), herd.d_log_numbers[:, 0])
        unseen = np.isnan(self.data.jaws[1:, 0])
        found = {
            "vulnerability": _changes(np.append(log_s, 0), np.vstack([d_log_s, np.zeros(size)])),
            "given": (np.array(beliefs), np.array(slopes)),
            "first year": (steps[unseen], d_steps[unseen]),
        }
        if herd.repeated:
            return dict.fromkeys(found, (np.zeros(0), np.zeros((0, size))))
        return found

    @cached_property
    def _guesses(self) -> dict[str, float]:
        if self.data.effort is None:
            return _GUESSES | {"efficiency drift": _DRIFT_WITHOUT_EFFORT}
        return _GUESSES

    def _reweigh(self, step: Step) -> Array:
        """One over each term's variance, judged by its own misfits and by the first guess."""
        trial, weights = step.trial, step.weights.copy()
        free, left = trial.sizes - step.leverages(), step.squares_left()
        ages = trial.names.index("ages")
        free[ages] -= (~np.isnan(self.data.jaws)).any(axis=0).sum()  # each year's shares add to 1
        for place, name in enumerate(trial.names):
            if name in self._guesses:
                squares = left[place] + _GUESS_WORTH * self._guesses[name] ** 2
                weights[place] = (max(free[place], 0) + _GUESS_WORTH) / squares
        weights[ages] = min(weights[ages], 1)  # no sample is better than a random one
        return weights

    def _start(self) -> Array:
        data, at = self.data, self.layout.places
        shares = data.jaws / np.nansum(data.jaws, axis=0)
        x = self.layout.start(shares * data.kill / self.reporting, 0.2)
        x[at["efficiency"]] = np.nanmean(x[at["f"]] - self._log_effort[0])
        if data.index is not None:
            total = np.concatenate(
                [h.numbers.sum(axis=0)[h.repeated :] for h in self.layout.run(x)]
            )
            x[at["index"]] = np.nanmean(np.log(data.index / total))
        return x

    def fit(self) -> Step:
        """The step from the best herd, which holds its covariance."""
        weights = {name: sd**-2 for name, sd in self._guesses.items()}
        search = Search("integrated", _REMEDY, 1e-6, self._reweigh)
        return search.run(self, self._start(), weights)[0]


def _changes(values: Array, slopes: Array) -> Sloped:
    return values[1:] - values[:-1], slopes[1:] - slopes[:-1]


def _sample(found: Array, shares: Array, d_log_shares: Array) -> Sloped:
    """Animals by class and year against the shares expected. A count's root has an sd of ½."""
    roots = np.sqrt(np.nansum(found, axis=0) * shares)
    known = ~np.isnan(found)
    misfits = 2 * (np.sqrt(found[known] + 0.25) - roots[known])
    return misfits, -roots[known, None] * d_log_shares[known]
