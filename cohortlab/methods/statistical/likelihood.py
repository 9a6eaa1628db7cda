"""The integrated model's objective function: each likelihood term and each prior, once.

Every term is a set of residuals that are taken to be normal, so their sum of squares is twice the
negative log posterior. The terms in `first_guesses` have a standard deviation that is estimated
along with the fit, and the others are divided by a known one.

Beside the forward model's parameters, each year has the log catchability of each harvest class,
that of the index and, with two sexes, the expected log of young per female. M, the reporting
and detection rates and the herd's sex ratio are in standard deviations from their given values.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cohortlab import equations as eq
from cohortlab.common.arguments import Array
from cohortlab.methods.statistical.autodiff import Quantity
from cohortlab.methods.statistical.forward import ForwardModel, YearBlock, total, where_known
from cohortlab.methods.statistical.observations import CLASSIFIED, Observations, raised
from cohortlab.methods.statistical.search import LevenbergMarquardt
from cohortlab.methods.statistical.selectivity import Selectivity, SelectivityPrior
from cohortlab.methods.statistical.solver import GaussNewtonStep, residuals_at

MALE_M_CV = 0.3  # of the males' M, about the factor that it shares with the females'
_HARVEST_CV = 0.02
_SEX_RATIO_SD = 0.08  # of the logit of the males' share of the young, among herds and among years
_NO_EFFORT_SD = 0.5  # of ln f, in a year that lacks its effort
_GUESS_WORTH = 3  # a first guess of a standard deviation counts as this many residuals
_REMEDY = (
    "Check that M is a yearly rate, that any plus group is marked, and that a count covers the "
    "animals that you said it does. Pool old ages with small samples. A count or collars would "
    "fix absolute abundance."
)


@dataclass(frozen=True)
class IntegratedModel:
    """The data, and the priors: M by sex, age and year, and the cv of each given rate."""

    data: Observations
    m: Array
    timing: float
    selectivity: Selectivity
    selectivity_prior: SelectivityPrior
    cvs: dict[str, float]  # of "m", "reporting" and "detection"

    @property
    def two_sexes(self) -> bool:
        """Whether the model has both females and males."""
        return len(self.m) == 2

    @cached_property
    def forward(self) -> ForwardModel:
        """The population model, with the parameters that the terms need."""
        harvest = self.data.harvest
        m_factors = {"m": np.array(self.cvs["m"])}
        shared, yearly = ["reporting", "detection"], {"catchability": len(harvest.totals)}
        if self.data.index is not None:
            yearly["index"] = 1
        if self.two_sexes:
            m_factors["male m"] = MALE_M_CV * harvest.cells("males")[..., None]
            yearly["young per female"] = 1
            shared.append("sex ratio")
        return ForwardModel(
            self.m,
            harvest.plus,
            self.selectivity,
            harvest.harvest_class,
            is_open=1.0 * ~self.data.closed,
            shared=(*m_factors, *shared),
            yearly=yearly,
            m_factors=m_factors,
        )

    # What the model predicts

    def killed(self, herd: YearBlock) -> Quantity:
        """The animals that hunters kill, reported or not: N·e^−tM·(1 − e^−F)."""
        return eq.pope_harvest(herd.numbers, herd.f, herd.m, self.timing)

    def log_factor(self, herd: YearBlock, rate: str) -> Quantity:
        """The logarithm of an estimated rate over its given value."""
        return self.cvs[rate] * herd[rate]

    def reported(self, herd: YearBlock, killed: Quantity) -> Quantity:
        """The kills that are taken home and reported, by sex, age and year."""
        given = self.data.harvest.taken_home[:, None, None] * self.data.reporting[herd.years]
        return killed * given * np.exp(self.log_factor(herd, "reporting"))

    def harvests(self, herd: YearBlock, reported: Quantity) -> Quantity:
        """The reported total of each harvest class, by year."""
        return np.stack([total(reported * x) for x in self.data.harvest.covered[..., herd.years]])

    def alive(self, herd: YearBlock, moment: str) -> Quantity:
        """The numbers "before" the hunt, at the start of the year, or just "after" it."""
        if moment == "before":
            return herd.numbers
        return herd.numbers * np.exp(-self.timing * herd.m - herd.f)

    def seen(self, herd: YearBlock) -> Quantity:
        """The count that a survey would make in each year."""
        data = self.data
        there = total(self.alive(herd, data.counted), data.harvest.cells(data.count_covers))
        return there * data.detection * np.exp(self.log_factor(herd, "detection"))

    def fates(self, herd: YearBlock, killed: Quantity, group: str) -> Quantity:
        """The shares of a group that are harvested, die otherwise and survive, by year."""
        cells = self.data.harvest.cells(group)
        alive = total(herd.numbers, cells)
        harvested = total(killed, cells) / alive
        survived = total(herd.numbers * np.exp(-herd.z), cells) / alive
        return np.stack([harvested, np.maximum(1 - harvested - survived, 1e-9), survived])

    def classes(self, herd: YearBlock, moment: str = "before") -> Quantity:
        """The females and males of age 1 and over, and the young, by year."""
        cells = np.array([self.data.harvest.cells(group) for group in CLASSIFIED])
        return total(self.alive(herd, moment), cells)

    # How far the predictions are from the data and the priors

    def terms(self, herd: YearBlock) -> dict[str, Quantity]:
        """Each term's residuals."""
        killed = self.killed(herd)
        return (
            self._harvest_terms(herd, self.reported(herd, killed))
            | self._effort_terms(herd)
            | self._survey_terms(herd, killed)
            | self._recruitment_terms(herd)
            | self._priors(herd)
        )

    def _harvest_terms(self, herd: YearBlock, reported: Quantity) -> dict[str, Quantity]:
        data = self.data.harvest
        observed = herd.own(np.where(data.totals > 0, data.totals, np.nan))
        sd = np.sqrt(1 / observed + _HARVEST_CV**2)
        residuals = np.log(observed / self.harvests(herd, reported)) / sd
        terms = {"harvest": where_known(residuals, observed)}
        for c in range(len(observed)):
            cells = data.harvest_class == c
            terms[f"ages {c}"] = _sample(herd.own(data.aged[cells]), reported[cells])
        return terms

    def _effort_terms(self, herd: YearBlock) -> dict[str, Quantity]:
        log_q, terms = herd["catchability"], {}
        implied = herd["f"] - log_q
        given, between = (herd.own(part) for part in self._log_effort)
        for c in range(len(given)):
            terms[f"effort {c}"] = where_known(implied[c] - given[c], given[c])
            terms[f"catchability drift {c}"] = _changes(log_q[c])
        terms["no effort"] = where_known((implied - between) / _NO_EFFORT_SD, between)
        return terms

    @cached_property
    def _log_effort(self) -> tuple[Array, Array]:
        """ln E by class in the open seasons that have it, and a line between those elsewhere.

        A class with no effort has E = 1.
        """
        given = np.where(self.data.closed, np.nan, 0)
        between, years = np.full(given.shape, np.nan), np.arange(given.shape[1])
        for c, effort in self.data.effort.items():
            given[c], known = np.log(effort), effort > 0
            line = np.interp(years, years[known], given[c, known])
            between[c] = np.where(known | self.data.closed[c], np.nan, line)
        return given, between

    def _survey_terms(self, herd: YearBlock, killed: Quantity) -> dict[str, Quantity]:
        data, terms = self.data, {}
        if data.index is not None:
            index, log_c = herd.own(data.index), herd["index"][0]
            terms["index"] = where_known(np.log(index / total(herd.numbers)) - log_c, index)
            terms["index drift"] = _changes(log_c)
        if data.counts is not None:
            counts, cv = herd.own(data.counts), herd.own(data.count_cv)
            terms["counts"] = where_known(np.log(counts / self.seen(herd)) / cv, counts)
        if data.collars:
            by_group = [
                _sample(herd.own(fates), self.fates(herd, killed, group))
                for group, fates in data.collars.items()
            ]
            terms["collars"] = np.concatenate(by_group)
        if data.composition is not None:
            classes = self.classes(herd, data.classified)
            terms["composition"] = _sample(herd.own(data.composition), classes)
        return terms

    def _recruitment_terms(self, herd: YearBlock) -> dict[str, Quantity]:
        log_recruits = herd["recruits"]
        if not self.two_sexes:
            return {"recruits": _changes(log_recruits[0])}
        own, expected = slice(herd.repeated, None), herd["young per female"][0]
        females, _, young = self.classes(herd)
        # A herd's long-run share of males is itself uncertain, and no number of years averages it.
        sex_ratio = (log_recruits[1] - log_recruits[0]) / _SEX_RATIO_SD - herd["sex ratio"]
        return {
            "young per female": (np.log(young / females) - expected)[own],
            "young per female drift": _changes(expected),
            "sex ratio": sex_ratio[own],
        }

    def _priors(self, herd: YearBlock) -> dict[str, Quantity]:
        """The terms that belong to no year, which the first block has."""
        # A cohort that the first year's sample lacks is about as large as the next younger one.
        unseen = np.isnan(self.data.harvest.aged[:, 1:, 0])
        terms = {
            "given rates": np.stack([herd[name] for name in self.forward.shared]),
            "first year": _changes(np.log(herd.numbers[..., 0]))[unseen],
            **self.selectivity_prior.terms(herd.log_selectivity),
        }
        return {name: x[:0] for name, x in terms.items()} if herd.repeated else terms

    # The search

    @cached_property
    def first_guesses(self) -> dict[str, float]:
        """A first guess of each standard deviation that is estimated."""
        guesses = {"index": 0.15, "index drift": 0.03, "recruits": 0.25, "selectivity": 0.3}
        guesses |= {"young per female": 0.15, "young per female drift": 0.03, "composition": 1.5}
        for c in range(len(self.m)):
            without_effort = 0.1 if self.two_sexes and c == 0 else 0.07
            guesses[f"catchability drift {c}"] = 0.04 if c in self.data.effort else without_effort
            guesses |= {f"ages {c}": 1.0, f"effort {c}": 0.1}
        return guesses

    @cached_property
    def _sampled_years(self) -> dict[str, int]:
        """For each term that compares shares, how many years have a sample."""
        data = self.data.harvest
        samples = {f"ages {c}": data.aged[data.harvest_class == c] for c in range(len(self.m))}
        if self.data.composition is not None:
            samples["composition"] = self.data.composition
        return {name: int((~np.isnan(x)).any(axis=0).sum()) for name, x in samples.items()}

    def _reweight(self, step: GaussNewtonStep) -> Array:
        """One over each term's variance, which is (SS + 3g²)/(d + 3) for a first guess g."""
        weights, squares = step.weights.copy(), step.squares_left()
        degrees = step.at.sizes - step.leverages()
        for k, name in enumerate(step.at.names):
            if name in self.first_guesses:
                free = max(degrees[k] - self._sampled_years.get(name, 0), 0)  # shares add up to 1
                prior_squares = _GUESS_WORTH * self.first_guesses[name] ** 2
                weights[k] = (free + _GUESS_WORTH) / (squares[k] + prior_squares)
            if name in self._sampled_years:
                weights[k] = min(weights[k], 1)  # no sample is better than a random one
        return weights

    def start(self) -> Array:
        """Parameters near a rough VPA."""
        places, terminal_f = self.forward.places, [0.15, 0.5] if self.two_sexes else [0.2]
        x = self.forward.start(raised(self.data.harvest) / self.data.reporting, terminal_f)
        implied = x[places["f"]] - self._log_effort[0]
        x[places["catchability"]] = np.nanmean(implied, axis=1, keepdims=True)
        if levels := places.keys() & {"index", "young per female"}:
            residuals = residuals_at(self, x)
            for name in levels:
                x[places[name]] = residuals[name].mean()
        return x

    def fit(self) -> GaussNewtonStep:
        """The step at the posterior mode, which holds its covariance."""
        weights = {name: sd**-2 for name, sd in self.first_guesses.items()}
        search = LevenbergMarquardt("integrated", _REMEDY, 1e-6, self._reweight)
        return search.run(self, self.start(), weights)[0]


def _changes(values: Quantity) -> Quantity:
    """The change from each year, or age, to the next."""
    return values[..., 1:] - values[..., :-1]


def _sample(observed: Array, predicted: Quantity) -> Quantity:
    """Residuals of a multinomial sample by class and year, from numbers in the true proportions.

    The square root of a count has a standard deviation of about ½, however large the count is.
    """
    known = ~np.isnan(observed)
    shares = predicted / np.tensordot(np.ones(len(known)), predicted * known, axes=1)
    expected = shares * np.nansum(observed, axis=0) + 1e-18  # √0 has no derivative
    return 2 * (np.sqrt(observed[known] + 0.25) - np.sqrt(expected[known]))
