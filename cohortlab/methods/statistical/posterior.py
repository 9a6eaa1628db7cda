"""A fitted integrated model: its estimates, intervals and draws, from the normal approximation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from cohortlab.common.arguments import Array
from cohortlab.methods.management.age_projection import TerminalDraws
from cohortlab.methods.reconstruction import Reconstruction
from cohortlab.methods.statistical.autodiff import Quantity
from cohortlab.methods.statistical.forward import YearBlock, total
from cohortlab.methods.statistical.likelihood import MALE_M_CV, IntegratedModel
from cohortlab.methods.statistical.observations import FATES, raised
from cohortlab.methods.statistical.solver import GaussNewtonStep, variance
from cohortlab.methods.uncertainty import lognormal_interval

_DRAWS = 2000


@dataclass(frozen=True, eq=False)
class Posterior:
    """A model, and the `step` at its mode. Arrays are by sex, age and year."""

    model: IntegratedModel
    step: GaussNewtonStep

    def by_year(self, quantity: Callable[[YearBlock], Quantity]) -> Array:
        """The estimates of a quantity over all the years."""
        with np.errstate(all="ignore"):  # a closed season has no harvest to divide by
            return self.step.at.by_year(quantity)

    @cached_property
    def numbers(self) -> Array:
        """The animals alive at the start of each year."""
        return self.by_year(lambda herd: herd.numbers)

    @cached_property
    def reported(self) -> Array:
        """The reported harvest that the model predicts."""
        return self.by_year(lambda herd: self.model.reported(herd, self.model.killed(herd)))

    def selectivity(self) -> list[pd.DataFrame]:
        """Each sex's selectivity, by age and period."""
        data, log_s = self.model.data.harvest, self.step.at.blocks[0].log_selectivity.value
        return [self.model.selectivity.table(x, data.ages, data.years) for x in log_s]

    def size(self, group: str = "all") -> pd.Series:
        """The number of animals in a group of `HarvestData.cells`, by year."""
        data = self.model.data.harvest
        return pd.Series(total(self.numbers, data.cells(group)), data.years)

    def cv(self, group: str = "all") -> Array:
        """The standard error of the logarithm of a group's size, by year."""
        cells = self.model.data.harvest.cells(group)
        return self.step.standard_errors(lambda herd: np.log(total(herd.numbers, cells)))

    def interval(self, level: float, group: str = "all") -> pd.DataFrame:
        """Lognormal limits of a group's size. The lower one stops at the year's harvest."""
        data, size = self.model.data.harvest, self.size(group)
        taken = total(np.nan_to_num(raised(data)), data.cells(group))
        least = np.nansum(data.totals, axis=0) if group == "all" else taken
        limits = lognormal_interval(size, self.cv(group), level)
        return limits.assign(lower=limits.lower.clip(lower=np.minimum(least, size)))

    @cached_property
    def rates(self) -> pd.DataFrame:
        """Each rate as "given", its "estimate", and the "cv" of that estimate."""
        model, herd = self.model, self.step.at.blocks[-1]
        m_factor = model.log_factor(herd, "m")
        rates = {"M": (np.average(model.m[0], weights=self.numbers[0]), m_factor)}
        if model.two_sexes:
            given = np.average(model.m[1, 1:], weights=self.numbers[1, 1:])
            rates["males' M"] = given, m_factor + MALE_M_CV * herd["male m"]
        rates["reporting rate"] = model.data.reporting.mean(), model.log_factor(herd, "reporting")
        if model.data.counts is not None and (model.data.detection < 1 or model.cvs["detection"]):
            rates["detection rate"] = model.data.detection, model.log_factor(herd, "detection")
        covariance = self.step.covariances[-1]
        rows = [
            (given, given * np.exp(factor.value), variance(factor.jacobian, covariance) ** 0.5)
            for given, factor in rates.values()
        ]
        return pd.DataFrame(rows, list(rates), ["given", "estimate", "cv"])

    def draws(self, parts: Sequence[Reconstruction]) -> list[TerminalDraws]:
        """Joint draws of each sex's last year, each with its own M and reporting rate."""
        model, herd = self.model, self.step.at.blocks[-1]
        last, m_factors = herd.numbers[..., -1], model.forward.m_factors
        logs: list[Quantity] = [
            *(np.log(by_age) for by_age in last),
            np.log(total(herd.numbers)[-1:]),
            np.stack([sd.max() * herd[name] for name, sd in m_factors.items()]),
            np.stack([model.log_factor(herd, "reporting")]),
        ]
        jacobian = np.concatenate([log.jacobian for log in logs])
        errors = np.random.default_rng(0).multivariate_normal(  # the same for every quota
            np.zeros(len(jacobian)),
            jacobian @ self.step.covariances[-1] @ jacobian.T,
            _DRAWS // 2,
            check_valid="ignore",
        )
        factors, cells = np.exp(np.vstack([errors, -errors]).T), last.value.size
        numbers = last.value[..., None] * factors[:cells].reshape(*last.value.shape, -1)
        numbers *= last.value.sum() * factors[cells] / total(numbers)  # to agree with `interval`
        m = herd.m.value[..., -1:]
        for sd, factor in zip(m_factors.values(), factors[cells + 1 : -1], strict=True):
            m = m * np.where(sd > 0, factor, 1)
        reporting = model.data.reporting[-1] * np.exp(logs[-1].value) * factors[-1]
        counted = np.outer(model.data.harvest.taken_home, reporting)
        return [TerminalDraws(x, numbers[sex], m[sex], counted[sex]) for sex, x in enumerate(parts)]

    def beside_the_data(self) -> dict[tuple[str, str], pd.DataFrame]:
        """Each source by year, as "observed" and as "fitted", by its kind and its animals."""
        data = self.model.data
        with np.errstate(all="ignore"):
            pairs = self._harvest_pairs() | self._survey_pairs()
        tables = {
            key: pd.DataFrame({"observed": observed, "fitted": fitted}, data.years)
            for key, (observed, fitted) in pairs.items()
        }
        if (counts := tables.get(("counts", ""))) is not None:
            limits = lognormal_interval(counts.observed, data.count_cv, 0.9)
            tables["counts", ""] = counts.join(limits)
        return tables

    def _harvest_pairs(self) -> dict[tuple[str, str], tuple[Array, Array]]:
        data, pairs = self.model.data.harvest, {}
        sampled = np.where(np.isnan(data.aged).all(axis=(0, 1)), 1, ~np.isnan(data.aged))
        effort = self.by_year(lambda herd: herd.f[:, -1] / np.exp(herd["catchability"]))
        for c, (name, cells) in enumerate(zip(data.class_names, data.class_cells, strict=True)):
            whole = (data.covered[c] == cells[..., None]).all(axis=(0, 1))
            observed = np.where(whole, data.totals[c], np.nan)
            pairs["kill", name] = observed, total(self.reported, cells)
            samples = np.nan_to_num(data.aged), self.reported * sampled
            found, fitted = (total(x, cells * data.ages.values) / total(x, cells) for x in samples)
            pairs["ages", name] = found, fitted
            if c in self.model.data.effort:
                pairs["effort", name] = self.model.data.effort[c], effort[c]
        return pairs

    def _survey_pairs(self) -> dict[tuple[str, str], tuple[Array, Array]]:
        model, data, pairs = self.model, self.model.data, {}
        if data.index is not None:
            index = self.by_year(lambda herd: np.exp(herd["index"][0]) * total(herd.numbers))
            pairs["index", ""] = data.index, index
        if data.counts is not None:
            pairs["counts", ""] = data.counts, self.by_year(model.seen)
        for group, fates in data.collars.items():
            fitted = self.by_year(lambda x: model.fates(x, model.killed(x), group))  # noqa: B023
            for place, fate in enumerate(FATES[:2]):
                name = "" if group == "adults" else group
                pairs[fate, name] = fates[place] / fates.sum(axis=0), fitted[place]
        if (seen := data.composition) is not None:
            fitted = self.by_year(lambda herd: model.classes(herd, data.classified))
            for kind, place in (("young per female", 2), ("males per female", 1)):
                if np.isfinite(ratios := seen[place] / seen[0]).any():
                    pairs[kind, ""] = ratios, fitted[place] / fitted[0]
        return pairs
