"""The separable catch-at-age model on arrays: its misfits and their exact slopes.

Beside the forward model's parameters it has, where their data are given, ln q for effort, ln q for
the index, and Ricker's ln alpha and beta.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cohortlab import equations as eq
from cohortlab.common.arguments import Array
from cohortlab.methods.statistical.forward import Layout, Sloped, Stretch, where_known
from cohortlab.methods.statistical.solver import Trial


@dataclass(frozen=True)
class Separable:
    """The data. `harvest` is NaN where it is left out, and so are the series in `by_year`."""

    harvest: Array
    m: Array
    is_open: Array
    plus: bool
    constant: float  # added to the harvest and its fit, where there are zeros
    by_year: dict[str, Array] = field(default_factory=dict)  # "effort", "index"
    fecundity: Array | None = None
    lag: int = 1  # years from the breeders to their recruits

    @cached_property
    def layout(self) -> Layout:
        """The herd's parameters."""
        ricker = () if self.fecundity is None else ("recruit", "crowding")
        return Layout(self.m, self.is_open, self.plus, (*self.by_year, *ricker), overlap=self.lag)

    def terms(self, herd: Stretch) -> dict[str, Sloped]:
        """Each kind of misfit (observed less fitted), with its slopes."""
        found = {"harvest": self._harvest(herd)}
        for name, series in self.by_year.items():
            if name == "effort":
                log_level, d_level = herd["f"]
            else:
                total, d_level = herd.summed()
                log_level = np.log(total)
            series, (log_q, d_log_q) = herd.of(series), herd[name]
            found[name] = where_known(
                np.log(series) - log_level - log_q, -d_level - d_log_q, series
            )
        if self.fecundity is not None:
            found["recruit"] = self._ricker(herd, self.fecundity[:, herd.years])
        return found

    def residuals(self, herd: Stretch) -> Array:
        """The harvest's misfits by age and year; NaN where it is left out."""
        residuals = herd.of(self.harvest)
        residuals[~np.isnan(residuals)] = self._harvest(herd)[0]
        return residuals

    def _harvest(self, herd: Stretch) -> Sloped:
        harvest = herd.of(self.harvest)
        seen = ~np.isnan(harvest)
        f, m = herd.f[seen], herd.m[seen]
        fitted = eq.baranov_harvest(herd.numbers[seen], f, m)
        by_f = m / (f + m) + f / np.expm1(f + m)
        slopes = herd.d_log_numbers[seen] + by_f[:, None] * herd.d_log_f[seen]
        return (
            np.log((harvest[seen] + self.constant) / (fitted + self.constant)),
            -(fitted / (fitted + self.constant))[:, None] * slopes,
        )

    def _ricker(self, herd: Stretch, fecundity: Array) -> Sloped:
        births, d_births = (part[: -self.lag] for part in herd.summed(fecundity))
        recruits, d_recruits = (part[self.lag :] for part in herd["recruits"])
        (alpha, d_alpha), (beta, d_beta) = herd["recruit"], herd["crowding"]
        crowding = births / np.nanmean(self.harvest) / 100  # keeps beta near 1 in any unit
        d_curve = d_alpha + (1 - beta * crowding)[:, None] * d_births - np.outer(crowding, d_beta)
        return recruits - alpha - np.log(births) + beta * crowding, d_recruits - d_curve

    def start(self, f: float) -> Array:
        """Parameters near a rough VPA whose cohorts end at `f`."""
        x = self.layout.start(self.harvest, f)
        rough = Trial(self, x)
        for name in rough.names[1:]:
            x[self.layout.places[name]] = rough.misfits(name).mean()
        return x
