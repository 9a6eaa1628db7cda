"""The labs and the diagrams of lesson 2."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from cohortlab import equations as eq
from cohortlab import simulate, trace_back, trace_forward
from cohortlab.labs.controls import slider
from cohortlab.labs.drawing import Diagram, arrow, bare, box, note, panels
from cohortlab.labs.lab import Lab
from cohortlab.plots import bars, frame, line
from cohortlab.plots.style import (
    BLUE,
    CHOSEN,
    ESTIMATE,
    GREY,
    LIGHT,
    ORANGE,
    SECOND,
    TRUTH,
    Look,
    legend,
)


def competing_deaths() -> Lab:
    """The fates of 1,000 animals through a year in which hunting and natural death compete."""
    months, rates = np.linspace(0, 12, 49), np.linspace(0, 2, 41)

    def backdrop(year: Axes, curve: Axes) -> None:
        frame(year, "1,000 animals through one year", "Months gone", "Animals")
        year.set(xlim=(0, 12), ylim=(0, 1000))
        frame(curve, "The year's harvest", "Harvest mortality F", "Animals harvested")
        curve.set(xlim=(0, 2.05), ylim=(0, 1000))

    def draw(year: Axes, curve: Axes, f: float, m: float) -> str:
        alive = eq.survive(1000, f * months / 12, m * months / 12)
        taken = eq.baranov_harvest(1000, f * months / 12, m * months / 12)
        year.fill_between(months, 0, alive, color=BLUE, linewidth=0, label="Alive")
        year.fill_between(months, alive, alive + taken, color=LIGHT, linewidth=0, label="Harvested")
        natural: Look = {"facecolor": ORANGE, "edgecolor": "white", "hatch": "//", "linewidth": 0}
        year.fill_between(months, alive + taken, 1000, label="Died naturally", **natural)
        curve.plot(rates, eq.baranov_harvest(1000, rates, m), color=BLUE, label="At this M")
        curve.plot([f], [taken[-1]], label="At this F", **CHOSEN)
        return (
            f"Of 1,000 animals, {taken[-1]:.0f} are harvested, "
            f"{1000 - alive[-1] - taken[-1]:z.0f} die naturally and {alive[-1]:.0f} survive."
        )

    return Lab(
        backdrop,
        draw,
        f=slider("Harvest mortality F", 0.6, 0, 2, 0.05),
        m=slider("Natural mortality M", 0.2, 0, 1, 0.05),
    )


def meet_the_catch() -> Lab:
    """Gulland's search by hand: try values of F until the implied catch is the recorded one."""
    catch, m = 90, 0.2
    survivors = eq.gulland_start(80, 0.6, m)

    def backdrop(fates: Axes, curve: Axes) -> None:
        frame(fates, "The fish that began age 2", "", "Fish", xlim=(-0.5, 1.5), ylim=(0, 480))
        fates.set_xticks([0, 1], ["Implied by your F", "In the records"])
        bars(fates, pd.Series([survivors, survivors]), "Survived", color=BLUE)
        bars(fates, pd.Series({1: catch}), "Caught", bottom=survivors)
        fates.axhline(survivors + catch, color=GREY, linestyle="-.")
        for x in (0, 1):
            note(fates, (x, survivors / 2), f"{survivors:.1f}", color="white")
        note(fates, (1, survivors + catch / 2), f"{catch}")
        catch_against_f(curve, survivors, catch, m, 0.62)

    def draw(fates: Axes, curve: Axes, f: float) -> str:
        began, implied = survivors / eq.survive(1, f, m), implied_catch(survivors, f, m)
        natural = pd.Series([began - survivors - implied])
        bars(fates, pd.Series([implied]), bottom=survivors)
        bars(fates, natural, "Died naturally", color=ORANGE, bottom=survivors + implied, hatch="//")
        note(fates, (0, survivors + implied / 2), f"{implied:.1f}")
        note(fates, (0, began), f"{began:.1f} in all", (0, 9))
        curve.vlines(f, implied, catch, ORANGE)
        curve.plot([f], [implied], **CHOSEN)
        verdict = "That matches the recorded 90, to the nearest fish."
        if round(implied) != catch:
            verdict = f"We recorded 90, so this F is too {'low' if implied < catch else 'high'}."
        return (
            f"If F is {f:.2f}, then Z is {f + m:.2f} and {began:.1f} fish began the year. Of "
            f"these, {began - survivors:.1f} died, and F/Z of the deaths is a catch of "
            f"{implied:.1f}. {verdict}"
        )

    return Lab(backdrop, draw, f=slider("Trial value of F", 0.5, 0.1, 0.6, 0.01))


def two_directions() -> Lab:
    """The same wrong guess of F, carried forwards by Murphy and backwards by Gulland."""

    def backdrop(numbers: Axes, errors: Axes) -> None:
        frame(numbers, "One simulated cohort", "Age", "Animals alive", ylim=(0, 1400))
        frame(errors, "The error at each age", "Age", "Error in numbers, %", ylim=(-105, 250))
        errors.axhline(0, **TRUTH)

    def draw(numbers: Axes, errors: Axes, error: float, f: float) -> str:
        herd = simulate(
            oldest_age=6, plus=False, recruits=1000, f=f, m=0.2, method="gulland", noise=False
        )
        cohort, guess = herd.harvest.cohort(2001), f * (1 + error)
        truth = pd.Series(np.diag(herd.numbers), cohort.index)
        back = trace_back(cohort, 0.2, guess, method="gulland").numbers
        forward = trace_forward(cohort, 0.2, guess)
        back_error, forward_error = back / truth - 1, forward.numbers / truth - 1
        line(numbers, truth, TRUTH, "Truth")
        line(numbers, back, ESTIMATE, "← Backwards (Gulland)")
        line(numbers, forward.numbers, SECOND, "→ Forwards (Murphy)")
        line(errors, 100 * back_error, ESTIMATE, marker="none")
        line(errors, 100 * forward_error, SECOND, marker="none")
        _point_the_way(errors, 100 * back_error.iloc[::-1], BLUE)
        _point_the_way(errors, 100 * forward_error, ORANGE)
        ending = f"it goes from {forward_error[0]:+z.0%} to {forward_error[6]:+z.0%} at age 6"
        if forward.failed_age is not None:
            ending = f"there are too few animals for the harvest at age {forward.failed_age}"
        return (
            f"Backwards, the error goes from {back_error[6]:+z.0%} at age 6 to "
            f"{back_error[0]:+z.0%} at age 0. Forwards, {ending}."
        )

    return Lab(
        backdrop,
        draw,
        error=slider("Error in the guess of F", -0.2, -0.3, 0.5, 0.05, "+.0%"),
        f=slider("True F at every age", 0.4, 0.1, 0.6, 0.05),
    )


def _point_the_way(ax: Axes, path: pd.Series, colour: str) -> None:
    """An arrowhead on each step of a line, in the order in which the steps were worked."""
    ages, values = path.index.to_numpy(float), path.to_numpy()
    marker = ">" if ages[-1] > ages[0] else "<"
    halfway = (ages[:-1] + ages[1:]) / 2, (values[:-1] + values[1:]) / 2
    ax.plot(*halfway, marker=marker, markersize=9, linestyle="none", color=colour, zorder=5)


def month_by_month(fish: float, boats: float, nature: float) -> Diagram:
    """The first months of a cohort from which boats and nature each take a monthly share."""
    (ax,) = panels(height=3.1)
    bare(ax, (-0.4, 3.4), (-1.4, 1.4), "Each month's deaths come out of the fish that are left")
    months = ["January", "February", "March", "April"]
    alive = eq.survive(fish, eq.share_to_rate(boats + nature) * np.arange(len(months)), 0)
    for x, month in enumerate(months):
        box(ax, (x, 0), f"1 {month}\n{alive[x]:,.0f} alive", BLUE)
    for x, start in enumerate(alive[:-1]):
        arrow(ax, (x + 0.24, 0), (x + 0.76, 0), BLUE)
        for y, fate, share, colour in ((1, "caught", boats, GREY), (-1, "die", nature, ORANGE)):
            how = "" if y > 0 else " naturally"
            text = f"{share:.0%} of {start:,.0f}\n{share * start:.0f} {fate}{how}"
            box(ax, (x + 0.5, y), text, colour)
            arrow(ax, (x + 0.5, 0), (x + 0.5, 0.68 * y), colour)
    return Diagram(
        ax,
        f"Of {fish:,.0f} fish, {boats * fish:.0f} are caught in January and {nature * fish:.0f} "
        f"die naturally, which leaves {alive[1]:,.0f}. February takes the same shares of that "
        f"smaller number and leaves {alive[2]:,.0f}, and March leaves {alive[3]:,.0f}.",
    )


def share_of_deaths(caught: list[float], died: list[float]) -> Diagram:
    """Each month's deaths by cause, beside their sum for the year."""
    months, year = panels(2)
    deaths = pd.DataFrame({"caught": caught, "died": died}, range(1, len(caught) + 1))
    total = deaths.sum()
    part = total.caught / total.sum()
    frame(months, "The deaths in each month", "Month", "Fish")
    frame(year, "The same bars, piled up", "The whole year", "Fish")
    for ax, table in ((months, deaths), (year, total.to_frame(1).T)):
        bars(ax, table.caught, "Caught", color=LIGHT)
        bars(ax, table.died, "Died naturally", color=ORANGE, bottom=table.caught, hatch="//")
    months.set_xticks(deaths.index)
    legend(months)
    year.set(xlim=(0.5, 2.4), xticks=[])
    for y, text in (
        (total.caught / 2, f"{total.caught:.0f} caught:\n{part:.0%} of the deaths"),
        (total.caught + total.died / 2, f"{total.died:.0f} natural:\n{1 - part:.0%} of the deaths"),
    ):
        year.text(1.42, y, text, va="center", fontsize=11)
    return Diagram(
        months,
        f"The bars shrink through the year, but {part:.0%} of every bar is catch. So {part:.0%} of "
        f"their sum is catch too: {total.caught:.0f} of {total.sum():.0f} deaths.",
    )


def search_for_f(survivors: float, catch: float, m: float, tries: list[float]) -> Diagram:
    """The catch that each F implies, as a curve that crosses the real catch."""
    (ax,) = panels()
    found = eq.gulland_f(survivors, catch, m)
    catch_against_f(ax, survivors, catch, m, 1.25 * max(found, *tries))
    for f in tries:
        implied = implied_catch(survivors, f, m)
        ax.plot([f], [implied], "o", color=BLUE)
        note(ax, (f, implied), f"{implied:.0f}: too {'few' if f < found else 'many'}", (-45, 9))
    ax.plot([found], [catch], label=f"F = {found:.3f}", **CHOSEN)
    legend(ax)
    return Diagram(
        ax,
        f"A larger F implies a larger catch, so the curve rises all the way. It crosses the real "
        f"catch of {catch:g} just once, at F = {found:.3f}.",
    )


def implied_catch(survivors: float, f: eq.Values, m: float) -> eq.Values:
    """The catch of a year that leaves these survivors, if its harvest mortality is `f`."""
    return eq.baranov_harvest(survivors / eq.survive(1, f, m), f, m)


def catch_against_f(ax: Axes, survivors: float, catch: float, m: float, most: float) -> None:
    """Draw the implied catch for every F up to `most`, and the recorded catch."""
    rates = np.linspace(0, most, 60)
    frame(ax, f"Which F gives a catch of {catch:g}?", "Trial value of F", "Catch")
    ax.plot(rates, implied_catch(survivors, rates, m), color=BLUE, lw=2, label="Implied catch")
    ax.axhline(catch, color=GREY, linestyle="-.", label="Recorded catch")
    ax.set(xlim=(0, most), ylim=(0, None))
