"""The exercises of lesson 8."""

from io import StringIO

import pandas as pd

from cohortlab import add_wounding, correct_returns, downing, raise_sample, read_harvest
from cohortlab.exercises.checker import Choice, Value, exercise


@exercise
def jaws_steady() -> Value:
    yearlings, adults = downing(pd.DataFrame([[50] * 3, [150] * 3])).numbers.to_numpy()[:, 0]
    return Value(
        adults,
        "Few yearlings in the harvest mean a light hunt, and so many adults behind each kill.",
        {
            "Those are the yearlings. Give their harvest rate to the adults.": yearlings,
            "That is both classes together. Give the adults alone.": yearlings + adults,
            "Those are the adults left after the hunt. Count them before it.": adults - 150,
        },
    )


@exercise
def jaws_raise() -> Value:
    raised = raise_sample(pd.DataFrame({2020: [45, 105]}), pd.Series({2020: 600}))
    return Value(
        add_wounding(raised, 0.1).values[0, 0],
        "Each jaw stands for four reported deer, and a tenth more that were never found.",
        {
            "Those are the yearlings reported. Add the wounded.": raised.values[0, 0],
            "Wounded deer were killed too: add the 10%.": 0.9 * raised.values[0, 0],
            "The 10% is on top of the reported harvest.": raised.values[0, 0] / 0.9,
            "Raise the sample to the 600 first.": 45 * 1.1,
        },
        tolerance=0.005,
    )


@exercise
def jaws_order() -> Value:
    jaws, total = pd.DataFrame({2020: [20, 80]}), pd.Series({2020: 500})
    return Value(
        raise_sample(correct_returns(jaws, {0: 1.5}), total).values[0, 0],
        "The calves gain and the others give way, so the year still adds up to 500.",
        {
            "That makes the year add up to 550. Correct the jaws first, then raise them.": (
                correct_returns(raise_sample(jaws, total), {0: 1.5}).values[0, 0]
            ),
            "That leaves out the calf factor.": raise_sample(jaws, total).values[0, 0],
        },
    )


@exercise
def jaws_read() -> Value:
    def yearlings(row: str) -> float:
        return read_harvest(StringIO(f"Year,0,1,2,3+,Not aged\n2019,{row}")).values[1, 0]

    return Value(
        yearlings("38,49,33,26,11"),
        "The 49 aged yearlings took their share of the 11 deer that were not aged.",
        {
            "Those are only the aged ones. Use the table that the reader returns.": 49,
            'Those are the females. Use where={"sex": "M"}.': yearlings("35,22,20,36,9"),
            "That is 2018/19. A season belongs to its first year.": yearlings("29,57,27,27,5"),
        },
    )


@exercise
def jaws_advice() -> Choice:
    return Choice(
        "ac",
        "It is a minimum, and its trend is only as steady as the reporting.",
        {
            "b": "The recorded harvest grew. Part of that may be kills that used to go unreported.",
            "d": "A steady loss leaves the trend alone, but this one changed.",
        },
    )
