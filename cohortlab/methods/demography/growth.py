"""A herd's growth apart from hunting, as it slows with density (Ueno 2008, chapter 4)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from cohortlab.common.arguments import number
from cohortlab.common.display import Displayed, Summary, as_text
from cohortlab.common.notes import Caution
from cohortlab.common.words import listing
from cohortlab.equations import Values
from cohortlab.errors import DataError
from cohortlab.methods.yearly import by_year, notes_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class GrowthCurve(Displayed):
    """λ = `rmax`/(1 + `b`·D), where the density D is the herd before the hunt over its `area`.

    Call it with a herd to get λ, the factor by which the hunt's survivors grow in a year.

    >>> round(GrowthCurve(1.41, 0.017, area=1173)(11730), 3)
    1.205
    """

    rmax: float
    b: float = 0
    area: float = 1
    points: pd.Series | None = None  # the observed λ by density, if it was fitted
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        number("rmax", self.rmax, above=0, at_most=100)
        number("b", self.b, at_least=0)
        number("area", self.area, above=0)

    def __call__(self, herd: Values) -> Values:
        return self.rmax / (1 + self.b * herd / self.area)

    def __str__(self) -> str:
        return f"{self.rmax:.3g}" + f" / (1 + {self.b:.2g} × density)" * (self.b > 0)

    @classmethod
    def fit(cls, herd: pd.Series, harvest: pd.Series, area: float = 1) -> GrowthCurve:
        """Fit to λ = N′/(N − C) in each year, by least squares on its logarithm (lesson 14)."""
        herd, harvest = by_year("herd", herd), by_year("harvest", harvest)
        years = pd.DataFrame(
            {"n": herd, "left": herd - harvest, "next": herd.rename(lambda y: y - 1)}
        )
        years = years.dropna()
        if (gone := (years <= 0).any(axis=1)).any():
            raise DataError(
                f"The harvest of {listing(years.index[gone])} leaves no herd. Check that `herd` "
                "and `harvest` count the same animals."
            )
        if len(years) < 3:
            raise DataError("The sample is too small: give a herd and a harvest for four years.")
        density, growth = years.n / number("area", area, above=0), years.next / years.left
        crowding = (density / density.mean()).to_numpy()
        found = least_squares(
            lambda x: np.log(growth.to_numpy()) - x[0] + np.log1p(x[1] * crowding),
            [np.log(growth.mean()), 0.1],
            bounds=([-np.inf, 0], [np.log(100), np.inf]),
            xtol=1e-12,
            ftol=1e-12,
            gtol=1e-12,
        )
        b, notes = found.x[1] / density.mean(), []
        if found.x[1] < 1e-6:
            b, notes = 0, ["Growth does not slow with density here, so the curve is flat."]
        points = pd.Series(growth.to_numpy(), density.to_numpy())
        return cls(
            float(np.exp(found.x[0])), float(b), area, points, (*notes, *notes_of(herd, harvest))
        )

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the curve, through its points if it was fitted."""
        from cohortlab import plots

        top = 1 / (self.b or 1) if self.points is None else 1.2 * self.points.index.max()
        density = pd.Series(steps := np.linspace(0, top), steps)
        labels = "Growth after the hunt", "Density before the hunt", "Yearly factor, λ"
        return plots.fitted_curve(ax, self(density * self.area), self.points, *labels)

    def _summary(self) -> Summary:
        table = as_text(pd.DataFrame({"Rmax": self.rmax, "b": self.b}, [""]), 3)
        return Summary("Growth curve", table, {"Area": f"{self.area:,g}"})


def as_curve(growth: float | GrowthCurve) -> GrowthCurve:
    """A constant λ is a flat curve."""
    if isinstance(growth, GrowthCurve):
        return growth
    return GrowthCurve(number("growth", growth, above=0, at_most=100))


def implausible_growth(factor: float) -> list[str]:
    """A warning on a yearly factor that looks like a rate or a percentage."""
    if 0.5 <= factor <= 3:
        return []
    return [
        Caution(f"A yearly growth factor of {factor:.3g} is implausible. For 5% a year, give 1.05.")
    ]
