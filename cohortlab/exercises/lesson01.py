"""The exercises of lesson 1."""

from cohortlab import datasets, virtual_population
from cohortlab import equations as eq
from cohortlab.exercises.checker import Choice, Function, Value, exercise


@exercise
def virtual_diagonal() -> Value:
    moose = datasets.gausdal_moose()
    virtual = virtual_population(moose).numbers
    return Value(
        virtual.at[0, 1986],
        "At least that many calves were alive in 1986, and more of them are still uncounted.",
        {
            "That is the 1986 column, which mixes cohorts. Follow the diagonal.": moose.total[1986],
            "You went along the calves' row. A cohort gets a year older with each step.": (
                moose.table.loc[0, 1986:].sum()
            ),
            "Include the calves shot in 1986: they were alive that year too.": virtual.at[1, 1987],
            "Those are only the calves shot in 1986. Add their cohort's later harvests.": (
                moose.table.at[0, 1986]
            ),
        },
    )


@exercise
def virtual_two_groups() -> Value:
    m = 2 * eq.share_to_rate(0.2)
    return Value(
        eq.pope_step_back(128, 40, m),
        "The survivors go back through both halves of the year, and the harvest through one.",
        {
            "That leaves out the natural deaths.": 128 + 40,
            "The moose that were shot got through only one half of the year.": (
                eq.pope_step_back(128, 40, m, timing=1)
            ),
            "The moose that were shot had to get through the first half too.": (
                eq.pope_step_back(128, 40, m, timing=0)
            ),
            "The survivors got through two halves, so divide them twice.": (128 + 40) / 0.8,
            "Adding a fifth does not undo losing a fifth. Divide by 0.8.": 128 * 1.2**2 + 40 * 1.2,
        },
    )


@exercise
def virtual_natural_deaths() -> Value:
    return Value(
        eq.pope_step_back(100, 60, 0.3),
        "The harvest and the survivors show 160 deer. The rest are assumed, through M.",
        {
            "That leaves out the natural deaths. Put them back with M.": 100 + 60,
            "The harvested deer faced only half a year of natural death: use M/2 for them.": (
                eq.pope_step_back(100, 60, 0.3, timing=1)
            ),
            "The harvested deer faced half a year of natural death too.": (
                eq.pope_step_back(100, 60, 0.3, timing=0)
            ),
            "Going back in time adds animals: use exp(0.3), with no minus sign.": (
                eq.pope_step_back(100, 60, -0.3)
            ),
        },
    )


@exercise
def virtual_function() -> Function:
    return Function(
        lambda harvests, age: sum(harvests[age:]),
        [([12, 11, 10, 4], 0), ([12, 11, 10, 4], 2), ([30, 7, 5], 1)],
        "That is Fry's virtual population, at any age.",
        {
            "That adds every age. Leave out those shot before `age`.": lambda c, a: sum(c),
            "That adds the earlier harvests. Put the colon after `age`.": lambda c, a: sum(c[:a]),
            "Animals shot at `age` were alive at that age too.": lambda c, a: sum(c[a + 1 :]),
            "That always starts at age 1. Start at `age`.": lambda c, a: sum(c[1:]),
        },
    )


@exercise
def virtual_advice() -> Choice:
    return Choice(
        "bd",
        "It is a floor under the past, and says nothing about the recent trend.",
        {
            "a": "Recent cohorts are mostly still alive, so uncounted. This herd in fact grew.",
            "c": "Most of the moose missing from 1990 are alive. M puts back only the dead.",
        },
    )
