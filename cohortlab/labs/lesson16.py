"""The lab and the diagrams of lesson 16."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache

from matplotlib.axes import Axes

from cohortlab import multispecies_vpa, simulate_food_web, vpa
from cohortlab.labs.controls import slider
from cohortlab.labs.drawing import Diagram, arrow, bare, box, panels
from cohortlab.labs.lab import Lab
from cohortlab.methods.simulation.simulate import SimulatedHerd
from cohortlab.plots import bars, frame, line
from cohortlab.plots.style import BLUE, ESTIMATE, ORANGE, SECOND, TRUTH, legend


def cod_and_sprat() -> Lab:
    """A simulated prey, by single-species and by multispecies VPA, as its predator is fished.

    Returns
    -------
    Lab
        With the controls `effort` and `ration`.
    """
    food_web = cache(simulate_food_web)

    def backdrop(recruits: Axes, rates: Axes) -> None:
        frame(recruits, "Young sprat, simulated", "Year", "Millions at age 0", ylim=(0, 2.2))
        frame(rates, "Their natural mortality", "Year", "M at age 0", ylim=(0, 1.5))

    def draw(recruits: Axes, rates: Axes, effort: float, ration: float) -> str:
        species, truth = food_web(effort)
        cod, true = species["cod"], truth["sprat"]
        alone = vpa(true.harvest, true.m.mean(axis=1), method="gulland", terminal=0.3)
        together = multispecies_vpa({**species, "cod": replace(cod, ration=ration * cod.ration)})
        both = together.fits["sprat"].numbers.loc[0] / 1e6
        single = alone.numbers.loc[0] / 1e6
        line(recruits, true.numbers.loc[0] / 1e6, TRUTH, "Truth")
        line(recruits, single, SECOND, "Sprat alone")
        line(recruits, both, ESTIMATE, "With cod")
        line(rates, true.m.loc[0], TRUTH)
        line(rates, 0 * single + true.m.loc[0].mean(), SECOND)
        line(rates, 0.2 + together.predation["sprat"].loc[0], ESTIMATE)
        return (
            f"The true recruitment is 1 million a year. The VPA of sprat alone finds "
            f"{single[2001]:.2f} million in 2001 and {single[2015]:.2f} in 2015. The VPA with cod "
            f"finds {both[2001]:.2f} and {both[2015]:.2f}."
        )

    return Lab(
        backdrop,
        draw,
        slow=True,
        effort=slider("Later fishing on cod, ×", 3.0, 0.5, 4, 0.5, ".1f"),
        ration=slider("Assumed ration ÷ true", 1.0, 0.5, 1.5, 0.1, ".1f"),
    )


def fewer_cod_more_sprat(truth: Mapping[str, SimulatedHerd]) -> Diagram:
    """The simulated cod that are old enough to eat sprat, and the sprat fleet's catch.

    Parameters
    ----------
    truth : dict
        The true herds from `simulate_food_web`.

    Returns
    -------
    Diagram
    """
    left, right = panels(2, height=3.3)
    cod, catch = truth["cod"].numbers.loc[1:].sum(), truth["sprat"].harvest.total / 1000
    frame(left, "Simulated cod, of age 1 and over", "Year", "Fish")
    frame(right, "Simulated sprat", "Year", "Thousands of fish")
    line(left, cod, TRUTH, "Truth")
    bars(right, catch, "Catch")
    left.set_ylim(bottom=0)
    legend(left)
    legend(right)
    return Diagram(
        left,
        f"From {cod.index[0]} to {cod.index[-1]} the cod fall from {cod.iloc[0]:,.0f} to "
        f"{cod.iloc[-1]:,.0f}, and the sprat catch rises from {catch.iloc[0]:,.0f} thousand to "
        f"{catch.iloc[-1]:,.0f} thousand.",
    )


def predation_circle() -> Diagram:
    """The four quantities of a multispecies VPA, each of which needs the one before.

    Returns
    -------
    Diagram
    """
    (ax,) = panels(height=3)
    bare(ax, (-0.75, 1.75), (-0.4, 1.4), "Each needs the one before it")
    corners = {
        (0, 1): "M₂, the rate at which\ncod eat sprat",
        (1, 1): "Sprat at the start\nof the year",
        (1, 0): "Mean number of\nsprat alive",
        (0, 0): "Suitable biomass,\nin kg",
    }
    for at, words in corners.items():
        box(ax, at, words, edge=ORANGE if at == (0, 1) else BLUE)
    moves = [
        ((0.3, 1), (0.73, 1), (0.51, 1.1), "center", "1. Step back"),
        ((1, 0.72), (1, 0.28), (1.04, 0.5), "left", "2. Average it with\nthe survivors"),
        ((0.75, 0), (0.27, 0), (0.51, -0.22), "center", "3. Weigh them, and\nadd the other food"),
        ((0, 0.22), (0, 0.72), (-0.04, 0.5), "right", "4. Divide the\nconsumption by it"),
    ]
    for start, end, place, side, words in moves:
        arrow(ax, start, end)
        ax.text(*place, words, ha=side, va="center")
    return Diagram(
        ax,
        "M₂ gives the sprat at the start of the year, which gives their mean number, "
        "which gives the suitable biomass, which gives M₂.",
    )


def guesses_settle(one_turn: Callable[[float], float], starts: tuple[float, float]) -> Diagram:
    """M₂ after each iteration, from two first guesses.

    Parameters
    ----------
    one_turn : callable
        Gives the next M₂ from the last.
    starts : tuple of float
        Two first guesses.

    Returns
    -------
    Diagram
    """
    (ax,), ends = panels(height=3), []
    frame(
        ax,
        "The first guess does not matter",
        "Iterations",
        "The guess at M₂",
        whole_x=True,
    )
    for start, look in zip(starts, (ESTIMATE, SECOND), strict=True):
        guesses = [start]
        for _ in range(5):
            guesses.append(one_turn(guesses[-1]))
        ax.plot(guesses, label=f"Starting from {start:g}", **look)
        ends.append(f"from {start:g}, it is {guesses[-1]:.3f}")
    ax.locator_params(axis="y", nbins=4)
    legend(ax, drop=0.22)
    return Diagram(ax, f"M₂ after five iterations: {'; '.join(ends)}.")
