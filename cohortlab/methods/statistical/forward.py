"""A herd run forwards with F(a, y) = s(a)·f(y), with the exact slopes of all that it predicts.

The parameters come in this order: ln s at each age below the two oldest; those that a model shares
between years; ln N in the first year, above the youngest age; then, year by year, ln recruits,
ln f and any others that the model gives each year.

A slope by every parameter would make the work grow with the cube of the years. So the herd is run
in stretches, each laid out as the whole is. A stretch inherits its first numbers from the one
before, and has slopes by its own parameters alone.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cohortlab import equations as eq
from cohortlab.common.arguments import Array

Sloped = tuple[Array, Array]  # values, and their slopes by each parameter along one more axis

LONGEST_STRETCH = 24  # years


@dataclass(frozen=True)
class Layout:
    """What is known of a herd before any fit, and which parameters describe the rest."""

    m: Array  # by age and year
    is_open: Array  # 0 in a closed season, and otherwise 1
    plus: bool
    shared: tuple[str, ...] = ()
    yearly: tuple[str, ...] = ("recruits", "f")
    overlap: int = 1  # how many years a misfit looks back
    m_cv: float = 0  # if above 0, M is multiplied by e^(m_cv × the shared parameter "m")

    @cached_property
    def places(self) -> dict[str, int | slice]:
        """Where each kind of parameter lies."""
        ages = len(self.m)
        first = ages - 2 + len(self.shared)
        later = first + ages - 1
        return {
            "s": slice(0, ages - 2),
            **{name: ages - 2 + k for k, name in enumerate(self.shared)},
            "first": slice(first, later),
            **{
                name: slice(later + k, None, len(self.yearly)) for k, name in enumerate(self.yearly)
            },
        }

    def before(self, year: int) -> int:
        """How many parameters come before those of a year, counted from 0."""
        return 2 * len(self.m) - 3 + len(self.shared) + year * len(self.yearly)

    def start(self, harvest: Array, f: float) -> Array:
        """Parameters from a rough VPA, whose cohorts all end at `f`. Gaps and zeros are filled."""
        seen = harvest > 0
        usual = np.where(seen, harvest, 0).sum(axis=1) / np.maximum(seen.sum(axis=1), 1)
        harvest, m = np.where(seen, harvest, np.where(usual > 0, usual, 0.5)[:, None]), self.m
        numbers, rates = eq.pope_start(harvest, f, m), np.full(m.shape, f)
        later = eq.stable_entrants(numbers[-1], f, m[-1]) if self.plus else numbers[-1]
        for age in range(len(m) - 2, -1, -1):
            numbers[age, :-1] = eq.pope_step_back(later[1:], harvest[age, :-1], m[age, :-1])
            rates[age, :-1] = eq.pope_f(later[1:], harvest[age, :-1], m[age, :-1])
            later = numbers[age]
        x, at, log_f = np.zeros(self.before(m.shape[1])), self.places, np.log(rates)
        x[at["first"]], x[at["recruits"]] = np.log(numbers[1:, 0]), np.log(numbers[0])
        x[at["s"]] = log_f[:-2].mean(axis=1) - log_f[-2:].mean()
        x[at["f"]] = (log_f - self.log_vulnerability(x)[:, None]).mean(axis=0)
        return x

    def log_vulnerability(self, x: Array) -> Array:
        """ln s by age, which is 0 in the two oldest classes."""
        return np.append(x[self.places["s"]], [0, 0])

    def run(self, x: Array) -> Iterator["Stretch"]:
        """The herd, one stretch after another."""
        ages, years = self.m.shape
        count, shared = -(-years // LONGEST_STRETCH), self.before(0) - (ages - 1)
        stretch = None
        for k in range(count):
            new, stop = k * years // count, (k + 1) * years // count
            start = max(new - self.overlap, 0)
            first = x[self.places["first"]]
            if stretch is not None:
                first = np.log(stretch.numbers[1:, start - stretch.years.start])
            own = np.concatenate([x[:shared], first, x[self.before(start) : self.before(stop)]])
            stretch = Stretch(self, own, slice(start, stop), new - start)
            yield stretch


class Stretch:
    """Some years of the herd. The first `repeated` of them belong to the stretch before.

    `numbers`, `f` and `m` are by age and year. Each `d_` array holds slopes.
    """

    def __init__(self, layout: Layout, x: Array, years: slice, repeated: int) -> None:
        self.layout, self.x, self.years, self.repeated = layout, x, years, repeated
        self._unit = np.eye(len(x))
        log_f, d_log_f = self["f"]
        d_log_s = np.vstack([self["s"][1], np.zeros((2, len(x)))])
        self.f = np.exp(layout.log_vulnerability(x)[:, None] + log_f) * layout.is_open[years]
        self.d_log_f = d_log_s[:, None] + d_log_f
        self.m, self.d_log_m = layout.m[:, years], np.zeros(len(x))
        self.d_z = self.f[..., None] * self.d_log_f
        if layout.m_cv:
            self.m = self.m * np.exp(layout.m_cv * self["m"][0])
            self.d_log_m = layout.m_cv * self["m"][1]
            self.d_z[..., layout.places["m"]] = layout.m_cv * self.m
        self.numbers, self.d_log_numbers = self._project()

    def __getitem__(self, name: str) -> Sloped:
        """One kind of parameter."""
        place = self.layout.places[name]
        return self.x[place], self._unit[place]

    def of(self, data: Array) -> Array:
        """The part of some data (by year along the last axis) that is this stretch's to fit."""
        part = data[..., self.years].copy()
        part[..., : self.repeated] = np.nan
        return part

    def summed(self, weights: Array | float = 1) -> Sloped:
        """A weighted sum of the numbers in each year, and the slopes of its logarithm."""
        return log_sloped_sum(self.numbers * weights, self.d_log_numbers)

    def handed_to(self, later: "Stretch") -> Array:
        """The slopes of the parameters that the next stretch inherits, which are its first."""
        year, before = later.years.start - self.years.start, self.layout.before
        shared = before(0) - (len(self.m) - 1)
        return np.vstack(
            [self._unit[:shared], self.d_log_numbers[1:, year], self._unit[before(year) :]]
        )

    def _project(self) -> Sloped:
        z, d_z = self.f + self.m, self.d_z
        log_n, d = np.empty_like(z), np.empty_like(d_z)
        (log_n[0], d[0]), (log_n[1:, 0], d[1:, 0]) = self["recruits"], self["first"]
        for age in range(1, len(z)):
            log_n[age, 1:] = log_n[age - 1, :-1] - z[age - 1, :-1]
            d[age, 1:] = d[age - 1, :-1] - d_z[age - 1, :-1]
        numbers = np.exp(log_n)
        if self.layout.plus:  # add up what is left, in each year, of every year's entrants
            met, d_met = z[-1].cumsum() - z[-1], d_z[-1].cumsum(axis=0) - d_z[-1]
            left = np.tril(np.exp(np.minimum(met - met[:, None], 0))) * numbers[-1]
            numbers[-1] = left.sum(axis=1)
            d[-1] = (left / numbers[-1, :, None]) @ (d[-1] + d_met) - d_met
        return numbers, d


def log_sloped_sum(parts: Array, d_log_parts: Array) -> Sloped:
    """A sum over ages in each year, and the slopes of its logarithm (0 where it is 0)."""
    total = parts.sum(axis=0)
    shares = parts / np.where(total > 0, total, 1)
    return total, (shares.T[:, None] @ d_log_parts.swapaxes(0, 1))[:, 0]


def where_known(misfits: Array, slopes: Array, data: Array) -> Sloped:
    """The misfits and their slopes as rows, without those whose `data` are missing."""
    known = ~np.isnan(data)
    return misfits[known], slopes[known]
