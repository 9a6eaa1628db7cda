"""The exercises of lesson 6."""

from cohortlab import change_in_ratio, survey_size
from cohortlab.equations import numbers_before_removal
from cohortlab.exercises.checker import Choice, Function, Value, exercise
from cohortlab.methods.ratios.change_in_ratio import share_after


@exercise
def ratio_extra() -> Value:
    herd = numbers_before_removal(0.5, 0.2, 240, 300)
    return Value(
        herd,
        "Of the 240 dead bucks, 180 were extra, and they were 30% of the herd.",
        {
            "That counts every dead buck as extra. Take the ordinary ones off first.": 240 / 0.3,
            "That is the number of extra bucks. What share of the herd were they?": 0.3 * herd,
            "That is the herd after the hunt, or it takes 50% as the ordinary mix. Use 20%.": herd
            - 300,
            "The ordinary bucks are 20% of all 300 dead deer, not of the dead bucks.": (
                numbers_before_removal(0.5, 0.2, 240, 240)
            ),
            "Divide by the change in the share, not by the first share.": 0.3 * herd / 0.5,
        },
    )


@exercise
def ratio_estimate() -> Value:
    result = change_in_ratio((90, 200), (50, 200), (150, 200))
    return Value(
        result.abundance,
        f"The 95% interval is {result.interval()}, so say that too.",
        {
            "That is the herd after the hunt. Add the 200 removed.": result.abundance_after,
            "The hinds were removed too: R is 200, not 150.": (
                change_in_ratio((90, 200), (50, 200), (150, 150)).abundance
            ),
            "Take R times the later share away from Rx before you divide.": 150 / (0.45 - 0.25),
            "Use shares of all animals (90 of 200), not stags per hind.": (
                (150 - 200 * 50 / 150) / (90 / 110 - 50 / 150)
            ),
        },
    )


@exercise
def ratio_forwards() -> Function:
    return Function(
        lambda n, share, bucks, removed: share_after(n, share, (bucks, removed)),
        [(1060, 0.4, 280, 340), (5000, 0.3, 100, 120)],
        "Use it before the hunt, to see whether the ratio will move enough to measure.",
        {
            "The herd shrinks too: divide by the animals left.": lambda n, p, x, r: (n * p - x) / n,
            "That is the number of bucks left. Make it a share.": lambda n, p, x, r: n * p - x,
            "Every removed animal shrinks the herd, not only the bucks.": (
                lambda n, p, x, r: share_after(n, p, (x, x))
            ),
        },
    )


@exercise
def ratio_plan() -> Value:
    return Value(
        survey_size(3000, 0.3, (300, 300), cv=0.25),
        "That is a large part of the herd, twice over. Better to learn so before the flights.",
        {
            "That is for a cv of 0.2. Pass cv=0.25.": survey_size(3000, 0.3, (300, 300)),
            "That is both surveys together.": 2 * survey_size(3000, 0.3, (300, 300), cv=0.25),
        },
    )


@exercise
def ratio_advice() -> Choice:
    return Choice(
        "ad",
        "The method needs a big, lopsided, fully counted kill, and surveys that treat both alike.",
        {
            "b": "Larger surveys narrow the interval around the same wrong number.",
            "c": "Hidden bucks look like shot bucks. The change seems large, so the herd small.",
            "e": "Taking both classes in proportion leaves the ratio unchanged: no estimate.",
        },
    )
