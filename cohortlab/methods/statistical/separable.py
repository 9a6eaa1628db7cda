"""The objective function of the separable catch-at-age model.

Beside the forward model's parameters it has, where their data are given, the log catchability of
effort and of the index, and Ricker's ln alpha and beta.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cohortlab import equations as eq
from cohortlab.common.arguments import Array
from cohortlab.methods.statistical.autodiff import Quantity
from cohortlab.methods.statistical.forward import ForwardModel, YearBlock, total, where_known
from cohortlab.methods.statistical.selectivity import Selectivity
from cohortlab.methods.statistical.solver import residuals_at


@dataclass(frozen=True)
class SeparableModel:
    """The data, by age and year. `harvest` and the `series` are NaN where they are left out."""

    harvest: Array
    m: Array
    is_open: Array
    plus: bool
    selectivity: Selectivity
    constant: float  # added to the harvest and its fit, where there are zeros
    series: dict[str, Array]  # "effort", "index"
    fecundity: Array | None
    lag: int  # years from the breeders to their recruits

    @cached_property
    def forward(self) -> ForwardModel:
        """The population model, with one sex and one harvest class."""
        ricker = () if self.fecundity is None else ("recruit", "beta")
        return ForwardModel(
            self.m[None],
            self.plus,
            self.selectivity,
            harvest_class=np.zeros((1, len(self.m)), np.intp),
            is_open=self.is_open[None],
            shared=(*self.series, *ricker),
            overlap=self.lag,
        )

    def terms(self, herd: YearBlock) -> dict[str, Quantity]:
        """Each term's residuals: the logarithm of what was observed over what is predicted."""
        terms = {"harvest": where_known(self.residuals(herd), herd.own(self.harvest))}
        for name, series in self.series.items():
            observed, log_catchability = herd.own(series), herd[name]
            log_level = herd["f"][0] if name == "effort" else np.log(total(herd.numbers))
            terms[name] = where_known(np.log(observed) - log_catchability - log_level, observed)
        if self.fecundity is not None:
            terms["recruit"] = self._ricker(herd, self.fecundity[:, herd.years])
        return terms

    def residuals(self, herd: YearBlock) -> Quantity:
        """The harvest's residuals by age and year, and NaN where it is left out."""
        predicted = eq.baranov_harvest(herd.numbers, herd.f, herd.m)[0]
        return np.log((herd.own(self.harvest) + self.constant) / (predicted + self.constant))

    def _ricker(self, herd: YearBlock, fecundity: Array) -> Quantity:
        births = total(herd.numbers * fecundity)[: -self.lag]
        density = births / (100 * np.nanmean(self.harvest))  # keeps beta near 1 in any unit
        log_predicted = herd["recruit"] + np.log(births) - herd["beta"] * density
        return herd["recruits"][0, self.lag :] - log_predicted

    def start(self, f: float) -> Array:
        """Parameters near a rough VPA whose cohorts end at `f`."""
        x = self.forward.start(self.harvest[None], [f])
        for name, residuals in residuals_at(self, x).items():
            if name != "harvest":
                x[self.forward.places[name]] = residuals.mean()
        return x
