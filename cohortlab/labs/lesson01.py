"""The labs and the diagram of lesson 1."""

from matplotlib.axes import Axes

from cohortlab import complete_cohorts, datasets, equations, simulate, virtual_population
from cohortlab import equations as eq
from cohortlab.labs.controls import slider
from cohortlab.labs.drawing import Diagram, arrow, bare, box, note, panels
from cohortlab.labs.lab import Lab
from cohortlab.plots import bars, frame, line, outline_cells, shaded_table
from cohortlab.plots.style import BLUE, ESTIMATE, GREY, ORANGE, SECOND, TRUTH


def follow_a_cohort() -> Lab:
    """One diagonal of the Gausdal table, and the animals that it proves were alive."""
    moose = datasets.gausdal_moose()
    virtual = virtual_population(moose).numbers

    def backdrop(table: Axes, cohort: Axes) -> None:
        shaded_table(table, moose.table, title="Moose shot")
        frame(cohort, "The outlined cohort", "Age", "Female moose", xlim=(-0.6, 14.6), ylim=(0, 70))

    def draw(table: Axes, cohort: Axes, born: int) -> str:
        shot = moose.cohort(born)
        cells = [(age, born + age) for age in shot.index]
        alive = shot.copy()
        alive[:] = [virtual.at[cell] for cell in cells]
        outline_cells(table, cells)
        bars(cohort, shot, "Shot at this age")
        bars(cohort, alive - shot, "Shot later", color=BLUE, bottom=shot)
        first, last = shot.index[0], shot.index[-1]
        ending = (
            "the table's last age" if last == 14 else "in 1990, and any survivors are uncounted"
        )
        return (
            f"At least {alive[first]:.0f} of the moose born in {born} were alive at age {first}. "
            f"Their record ends at age {last}, {ending}."
        )

    return Lab(backdrop, draw, born=slider("Year of birth", 1981, 1970, 1990))


def missing_animals() -> Lab:
    """How far a simulated herd's virtual population falls short, and how much M corrects."""

    def backdrop(calves: Axes, found: Axes) -> None:
        frame(calves, "Calves in a simulated herd", "Year", "Calves alive", ylim=(0, 600))
        frame(found, "The share that is ever harvested", "Year", "Virtual population, % of truth")
        found.set(ylim=(0, 105))

    def draw(calves: Axes, found: Axes, share: float, m: float) -> str:
        f = equations.share_to_rate(share)
        herd = simulate(years=25, oldest_age=14, plus=False, f=f, m=m, seed=1)
        truth, virtual = herd.numbers.loc[0], virtual_population(herd.harvest).numbers.loc[0]
        complete = complete_cohorts(herd.harvest, m).numbers.loc[0]
        line(calves, truth, TRUTH, "Truth")
        line(calves, virtual, SECOND, "Virtual population")
        line(calves, complete, ESTIMATE, "With natural deaths")
        line(found, 100 * virtual / truth, SECOND)
        return (
            f"Of {truth[2001]:.0f} calves in 2001, the virtual population finds {virtual[2001]:.0f}"
            f", and {complete[2001]:.0f} with natural deaths added. Of {truth[2025]:.0f} in 2025, "
            f"it finds {virtual[2025]:.0f}."
        )

    return Lab(
        backdrop,
        draw,
        share=slider("Harvest rate", 0.25, 0.05, 0.6, 0.05, ".0%"),
        m=slider("Natural mortality M", 0.1, 0, 0.4, 0.02),
    )


def two_groups(survivors: float, shot: float, half_year_survival: float) -> Diagram:
    """A cohort's survivors and its harvest, each traced back through the time that it was alive."""
    m = 2 * eq.share_to_rate(1 - half_year_survival)
    halfway = eq.pope_step_back(survivors, 0, m / 2)
    behind_survivors = eq.pope_step_back(survivors, 0, m)
    behind_shot = eq.pope_step_back(0, shot, m)
    (ax,) = panels(height=3.3)
    bare(ax, (-0.35, 2.35), (-1.25, 1.75), "Tracing a cohort back: read from right to left")
    for x, when in enumerate(("Start of the year", "The hunt", "End of the year")):
        note(ax, (x, 1.55), when)
    lanes = (
        (1, BLUE, [f"{behind_survivors:.0f}", f"{halfway:.0f}", f"{survivors:g} survivors"]),
        (0, ORANGE, [f"{behind_shot:.0f}", f"{shot:g} shot"]),
    )
    for y, colour, stops in lanes:
        for x, text in enumerate(stops):
            box(ax, (x, y), text, colour)
            if x:
                arrow(ax, (x - 0.22, y), (x - 0.87, y), colour)
                note(ax, (x - 0.53, y + 0.17), f"÷ {half_year_survival:g}", color=colour)
    ax.text(1.22, 0, "Already dead, so they run no\nrisk in the second half.", va="center", size=11)
    total = eq.pope_step_back(survivors, shot, m)
    ax.text(0, 0.5, "+", ha="center", va="center", size=14)
    ax.text(0, -0.47, "=", ha="center", va="center", size=14)
    box(ax, (0, -0.95), f"{total:.0f} alive", GREY)
    return Diagram(
        ax,
        f"The {survivors:g} survivors go back through two half years, to {behind_survivors:.0f}. "
        f"The {shot:g} that were shot go back through one, to {behind_shot:.0f}. Together that "
        f"makes {total:.0f} at the start of the year.",
    )
