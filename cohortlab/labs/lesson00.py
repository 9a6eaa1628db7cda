"""The lab of lesson 0."""

from matplotlib.axes import Axes

from cohortlab import datasets, equations, vpa
from cohortlab.datasets.herds import GAUSDAL_M
from cohortlab.labs import gausdal
from cohortlab.labs.controls import slider, switch
from cohortlab.labs.lab import Lab
from cohortlab.plots import bars, frame, line
from cohortlab.plots.style import BLUE, ESTIMATE, TRUTH


def first_herd() -> Lab:
    """The Gausdal moose, reconstructed from one guess: the share that hunters shot in 1990."""
    moose, truth = datasets.gausdal_moose().pool(9), gausdal.revealed().loc["total"]
    shot = moose.table[1990]

    def backdrop(years: Axes, ages: Axes) -> None:
        gausdal.herd_panel(years, 1000)
        bars(years, moose.total, "Shot")
        frame(ages, "1990, age by age", "Age", "Female moose")
        ages.set(ylim=(0, 300), xticks=moose.ages, xticklabels=[*map(str, range(9)), "9+"])
        bars(ages, shot, "Shot")

    def draw(years: Axes, ages: Axes, share: float, reveal: bool) -> str:
        fit = vpa(moose, GAUSDAL_M, timing=0, terminal=equations.share_to_rate(share))
        line(years, fit.total, ESTIMATE, "Your estimate")
        bars(ages, fit.numbers[1990] - shot, "Not shot, by your guess", color=BLUE, bottom=shot)
        sentence = (
            f"If hunters shot {share:.0%} of the herd in 1990, it held {fit.total[1990]:.0f} "
            f"female moose that year, and {fit.total[1981]:.0f} in 1981."
        )
        if not reveal:
            return sentence
        line(years, truth, TRUTH, gausdal.REVEALED)
        return f"{sentence} The reference estimates are {truth[1990]} and {truth[1981]}."

    return Lab(
        backdrop,
        draw,
        share=slider("Share shot in 1990", 0.15, 0.1, 0.5, 0.01, ".0%"),
        reveal=switch("Show the reference estimates"),
    )
