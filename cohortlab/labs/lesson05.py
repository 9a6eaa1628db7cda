"""The labs of lesson 5."""

from matplotlib.axes import Axes

from cohortlab import LinkedF, RecentMean, datasets, simulate, vpa
from cohortlab.datasets.herds import GAUSDAL_M
from cohortlab.labs import gausdal
from cohortlab.labs.controls import choice, slider
from cohortlab.labs.lab import Lab
from cohortlab.plots import frame, line
from cohortlab.plots.style import ESTIMATE, SECOND, TRUTH


def plus_group() -> Lab:
    """Gausdal under every plus age, rule for the oldest F and kind of plus group."""
    moose, truth = datasets.gausdal_moose(), gausdal.revealed()

    def backdrop(herd: Axes, old: Axes) -> None:
        gausdal.herd_panel(herd, 750)
        line(herd, truth.loc["total"], TRUTH, gausdal.REVEALED)
        frame(old, "The plus group alone", "Year", "Female moose")
        old.set_ylim(0, 100)

    def draw(herd: Axes, old: Axes, age: int, regressed: bool, kind: str) -> str:
        oldest = LinkedF.fit(moose, GAUSDAL_M, age) if regressed else LinkedF()
        fit = vpa(
            moose.pool(age), GAUSDAL_M, terminal=RecentMean(7), oldest=oldest, plus_group=kind
        )
        line(herd, fit.total, ESTIMATE, "Estimate")
        line(old, fit.numbers.loc[age], ESTIMATE)
        if age <= 9:  # the paper gives no older ages apart
            line(old, truth.loc[[*range(age, 9), "9+"]].sum(), TRUTH)
        zeros = int((fit.harvest.values[-2:] == 0).sum())
        return (
            f"With a {kind} plus group at {age}, the herd is {fit.total[1990]:.0f} in 1990 "
            f"(revealed: {truth.at['total', 1990]}) and {fit.total[1981]:.0f} in 1981 (revealed: "
            f"{truth.at['total', 1981]}). Zeros in the two oldest classes: {zeros}."
        )

    return Lab(
        backdrop,
        draw,
        age=slider("Plus age", 9, 3, 14),
        regressed=choice(
            "F of the plus group", {"Equal to the age below": False, "Regressed": True}
        ),
        kind=choice("Kind of plus group", {"Stable": "stable", "Pooled": "pooled"}),
    )


def shy_elders() -> Lab:
    """A simulated herd that breaks equal F, or the stable plus group, or both."""

    def backdrop(herd: Axes, old: Axes) -> None:
        frame(herd, "A simulated herd", "Year", "Animals")
        frame(old, "Its plus group, 5+", "Year", "Animals")
        herd.set_ylim(0, 2400)
        old.set_ylim(0, 600)

    def draw(totals: Axes, old: Axes, relative: float, boom: float) -> str:
        recruits = [400 * (boom if year == 5 else 1) for year in range(20)]
        f = {0: 0.25, 5: 0.25 * relative}
        herd = simulate(oldest_age=5, f=f, recruits=recruits, noise=False)
        line(totals, herd.total, TRUTH, "Truth")
        line(old, herd.numbers.loc[5], TRUTH)
        errors = []
        for kind, look in (("stable", ESTIMATE), ("pooled", SECOND)):
            fit = vpa(herd.harvest, 0.1, terminal=0.25, plus_group=kind)
            line(totals, fit.total, look, kind.capitalize())
            line(old, fit.numbers.loc[5], look)
            error = fit.total / herd.total - 1
            errors.append(error[error.abs().round(6).idxmax()])
        return (
            f"At its worst, the total is off by {errors[0]:+z.0%} with a stable plus group, and by "
            f"{errors[1]:+z.0%} with a pooled one. Both assume equal F."
        )

    return Lab(
        backdrop,
        draw,
        boom=slider("Size of the 2006 cohort, ×", 3.0, 0.25, 3, 0.25),
        relative=slider("True F at 5+ ÷ F at age 4", 1.0, 0.4, 1.6, 0.1, ".1f"),
    )
