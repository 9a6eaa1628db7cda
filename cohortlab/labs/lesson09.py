"""The labs of lesson 9."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from cohortlab import RecentMean, bootstrap, datasets, error_band, retrospective, simulate, vpa
from cohortlab.datasets.herds import GAUSDAL_M
from cohortlab.labs import gausdal
from cohortlab.labs.controls import choice, slider
from cohortlab.labs.lab import Lab
from cohortlab.plots import frame, line, peels, shade
from cohortlab.plots.style import ESTIMATE, TRUTH

_TOP = 10_000  # of the panels of simulated herds; a band with no upper limit stops here


def jaws_and_luck() -> Lab:
    """Gausdal's bootstrap band, as if more or fewer jaws had been aged."""
    fit = vpa(datasets.gausdal_moose().pool(9), GAUSDAL_M, terminal=RecentMean(7))

    def backdrop(herd: Axes) -> None:
        gausdal.herd_panel(herd, 800)
        line(herd, gausdal.revealed().loc["total"], TRUTH, gausdal.REVEALED)

    def draw(herd: Axes, aged: int, m_cv: float) -> str:
        boot = bootstrap(fit, 1000, aged=aged, m_cv=m_cv, seed=1)
        band = boot.interval(0.9)
        shade(herd, band, "90% band")
        line(herd, fit.total, ESTIMATE, "Estimate")
        return (
            f"With {aged} jaws a year, the band is {band.lower[1990]:.0f} to {band.upper[1990]:.0f}"
            f" in 1990, and {band.lower[1983]:.0f} to {band.upper[1983]:.0f} in 1983. "
            f"Replicates with no answer: {boot.failed}."
        )

    return Lab(
        backdrop,
        draw,
        panels=1,
        aged=slider("Jaws aged each year", 80, 20, 320, 20),
        m_cv=slider("Uncertainty in M, as a cv", 0.0, 0, 1, 0.1, ".1f"),
    )


def two_bands() -> Lab:
    """One simulated herd inside its bootstrap band and inside its error band."""
    names = "Bootstrap", "Error band"

    def backdrop(*panels: Axes) -> None:
        for ax, name in zip(panels, names, strict=True):
            frame(ax, name, "Year", "Animals")
            ax.set_ylim(0, _TOP)

    def draw(left: Axes, right: Axes, f_cv: float, aged: int, seed: int) -> str:
        herd = simulate(recruits=1500, oldest_age=6, f_cv=f_cv, aged=aged, seed=seed)
        fit, truth = vpa(herd.harvest, 0.1, terminal=RecentMean(5)), herd.total[2020]
        bands = bootstrap(fit, 300, seed=1).interval(0.9), error_band(fit, seed=1).interval(0.9)
        said = [f"In 2020 there are truly {round(truth, -2):,.0f} animals."]
        for ax, name, band in zip((left, right), names, bands, strict=True):
            shade(ax, band.replace(np.inf, _TOP), "90% band")
            line(ax, fit.total, ESTIMATE, "Estimate")
            line(ax, herd.total, TRUTH, "Truth")
            low, high = band.loc[2020]
            upper = f"to {round(high, -2):,.0f}" if np.isfinite(high) else "upwards"
            said.append(
                f"The {name.lower()} says {round(low, -2):,.0f} {upper}, and "
                f"{'holds it' if low <= truth <= high else 'misses'}."
            )
        return " ".join(said)

    return Lab(
        backdrop,
        draw,
        f_cv=slider("Luck of the season, as a cv", 0.15, 0, 0.3, 0.05),
        aged=slider("Jaws aged each year", 200, 100, 800, 100),
        seed=slider("Which simulated herd", 6, 1, 20),
    )


def _flawed(flaw: str, size: float) -> dict[str, Any]:
    """The simulator's arguments for a flaw, from none (0) to severe (1)."""
    late = np.clip((np.arange(20) - 11) / 8, 0, 1)
    every_age = np.ones((10, 1))
    flaws: dict[str, dict[str, Any]] = {
        "m": {"m": 0.1 * (1 - size)},
        "drift": {"m": 0.1 + 0.2 * size * late * every_age},
        "effort": {"effort": 1 + size * late},
        "vulnerability": {"f": 0.25 * (1 + size * late * (np.arange(10) < 2)[:, None])},
        "immigration": {"immigration": 0.15 * size},
        "unreported": {"unreported": 0.4 * size},
        "ageing": {"ageing_error": 0.5 * size},
        "sample": {"aged": round(1000 * 0.03**size)},
    }
    return flaws[flaw]


def break_it() -> Lab:
    """One flaw at a time in a simulated herd, with the two checks that might reveal it."""

    def backdrop(totals: Axes, earlier: Axes) -> None:
        frame(totals, "A simulated herd", "Year", "Animals")
        totals.set_ylim(0, _TOP)

    def draw(totals: Axes, earlier: Axes, size: float, flaw: str) -> str:
        herd = simulate(recruits=1500, seed=4, **_flawed(flaw, size))
        fit = vpa(herd.harvest, 0.1, terminal=RecentMean(5), plus_group="pooled")
        band, peeled = error_band(fit, seed=1).interval(0.9), retrospective(fit)
        shade(totals, band.replace(np.inf, _TOP), "90% error band")
        line(totals, fit.total, ESTIMATE, "Estimate")
        line(totals, herd.total, TRUTH, "Truth")
        peels(earlier, fit.total, [run.total for run in peeled.runs.values()])
        frame(earlier, "The retrospective", "Year", "Animals")
        earlier.set_ylim(0, _TOP)
        held = band.lower[2020] <= herd.total[2020] <= band.upper[2020]
        endless = "has no upper limit, and " * bool(np.isinf(band.upper[2020]))
        return (
            f"The estimate for 2020 is off by {fit.total[2020] / herd.total[2020] - 1:+z.0%}. The "
            f"error band {endless}{'holds' if held else 'misses'} the truth. "
            f"Mohn's rho is {peeled.rho:+z.2f}."
        )

    flaws = {
        "Effort rises": "effort",
        "M is lower than assumed": "m",
        "M drifts upwards": "drift",
        "The young get easier to shoot": "vulnerability",
        "Animals move in": "immigration",
        "Kills go unreported": "unreported",
        "Ages are misread": "ageing",
        "Few jaws are aged": "sample",
    }
    return Lab(
        backdrop,
        draw,
        size=slider("How bad", 0.5, 0, 1, 0.1, ".0%"),
        flaw=choice("What is wrong", flaws),
    )
