"""The separable catch-at-age model on arrays: its residuals and their exact Jacobian.

The parameters, all logarithms but the last, are: the first year's numbers above the youngest age;
each year's recruits; each year's f; s at each age below the two oldest; and, where their data
are given, q for effort, q for the index, and Ricker's alpha and beta.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cohortlab import equations as eq
from cohortlab.common.arguments import Array


@dataclass(frozen=True)
class Projection:
    """A herd by age and year, with the derivatives of ln N and ln F by each parameter."""

    numbers: Array
    f: Array
    d_log_numbers: Array
    d_log_f: Array

    def summed(self, weights: Array | float = 1) -> tuple[Array, Array]:
        """A weighted sum over ages in each year, and the derivatives of its logarithm."""
        parts = self.numbers * weights
        total = parts.sum(axis=0)
        return total, np.einsum("ay,ayp->yp", parts / total, self.d_log_numbers)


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
    weights: dict[str, float] = field(default_factory=dict)

    @cached_property
    def places(self) -> dict[str, slice]:
        """Where each kind of parameter lies in the vector."""
        ages, years = self.harvest.shape
        sizes = {"first": ages - 1, "recruits": years, "f": years, "s": ages - 2}
        sizes |= dict.fromkeys(self.by_year, 1) | {"ricker": 0 if self.fecundity is None else 2}
        ends = np.cumsum(list(sizes.values())).tolist()
        return {name: slice(end - sizes[name], end) for name, end in zip(sizes, ends, strict=True)}

    def project(self, x: Array) -> Projection:
        """Run the herd forwards."""
        (ages, years), at, unit = self.harvest.shape, self.places, np.eye(len(x))
        f = np.exp(np.append(x[at["s"]], [0, 0])[:, None] + x[at["f"]]) * self.is_open
        d_log_f = np.vstack([unit[at["s"]], np.zeros((2, len(x)))])[:, None] + unit[at["f"]]
        survival, d_z = eq.survive(1, f, self.m), f[..., None] * d_log_f
        n, d = np.empty((ages, years)), np.empty((ages, years, len(x)))
        n[0], d[0] = np.exp(x[at["recruits"]]), unit[at["recruits"]]
        n[1:, 0], d[1:, 0] = np.exp(x[at["first"]]), unit[at["first"]]
        for year in range(1, years):
            left, d_left = n[:, year - 1] * survival[:, year - 1], d[:, year - 1] - d_z[:, year - 1]
            n[1:, year], d[1:, year] = left[:-1], d_left[:-1]
            if self.plus:
                n[-1, year] += left[-1]
                d[-1, year] = left[-2:] @ d_left[-2:] / n[-1, year]
        return Projection(n, f, d, d_log_f)

    def terms(self, x: Array) -> dict[str, tuple[Array, Array]]:
        """Each kind of weighted residual (observed less fitted), with its Jacobian."""
        herd, at, unit = self.project(x), self.places, np.eye(len(x))
        seen = ~np.isnan(self.harvest)
        f, m = herd.f[seen], self.m[seen]
        fitted = eq.baranov_harvest(herd.numbers[seen], f, m)
        by_f = m / (f + m) + f / np.expm1(f + m)
        slopes = herd.d_log_numbers[seen] + by_f[:, None] * herd.d_log_f[seen]
        found = {
            "harvest": (
                np.log((self.harvest[seen] + self.constant) / (fitted + self.constant)),
                -(fitted / (fitted + self.constant))[:, None] * slopes,
            )
        }
        for name, series in self.by_year.items():
            level, d_level = (
                (np.exp(x[at["f"]]), unit[at["f"]]) if name == "effort" else herd.summed()
            )
            known = ~np.isnan(series)
            misfit = np.log(series[known] / level[known]) - x[at[name]]
            found[name] = misfit, -d_level[known] - unit[at[name]]
        if self.fecundity is not None:
            births, d_births = (part[: -self.lag] for part in herd.summed(self.fecundity))
            (alpha, beta), (d_alpha, d_beta) = x[at["ricker"]], unit[at["ricker"]]
            crowding = births / np.nanmean(self.harvest) / 100  # keeps beta near 1 in any unit
            d_curve = (
                d_alpha + (1 - beta * crowding)[:, None] * d_births - np.outer(crowding, d_beta)
            )
            found["recruit"] = (
                x[at["recruits"]][self.lag :] - alpha - np.log(births) + beta * crowding,
                unit[at["recruits"]][self.lag :] - d_curve,
            )
        roots = {name: np.sqrt(self.weights.get(name, 1)) for name in found}
        return {name: (roots[name] * r, roots[name] * j) for name, (r, j) in found.items()}

    def stacked(self, x: Array) -> tuple[Array, Array]:
        """All residuals in one vector, and their Jacobian."""
        residuals, slopes = zip(*self.terms(x).values(), strict=True)
        return np.concatenate(residuals), np.vstack(slopes)

    def start(self, numbers: Array, f: Array) -> Array:
        """Parameters near a rough reconstruction."""
        at = self.places
        x, log_f = np.zeros(at["ricker"].stop), np.log(f)
        x[at["first"]], x[at["recruits"]] = np.log(numbers[1:, 0]), np.log(numbers[0])
        x[at["s"]] = log_f[:-2].mean(axis=1) - log_f[-2:].mean()
        x[at["f"]] = (log_f - np.append(x[at["s"]], [0, 0])[:, None]).mean(axis=0)
        for name, (misfit, _) in self.terms(x).items():
            if name != "harvest":
                place = at["ricker" if name == "recruit" else name].start
                x[place] = misfit.mean() / np.sqrt(self.weights[name])
        return x
