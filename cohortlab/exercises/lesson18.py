"""The exercises of lesson 18."""

from cohortlab import advise, integrated
from cohortlab.exercises.checker import Choice, Value, exercise
from cohortlab.labs import valley


@exercise
def board_year() -> Value:
    herd, quota, survival, births = 2000, 400, 0.9, 0.4
    return Value(
        (herd - quota) * survival * (1 + births),
        "The herd has hardly changed, so 400 is close to its steady quota.",
        {
            "Take the quota first. Animals that are shot have no young.": (
                herd * survival * (1 + births) - quota
            ),
            "Those are the survivors. Add their young.": (herd - quota) * survival,
            "Those are the young. Add their elders.": (herd - quota) * survival * births,
            "Only the survivors have young.": (herd - quota) * (survival + births),
            "Take off the winter's deaths too.": (herd - quota) * (1 + births),
        },
        tolerance=0.002,
    )


@exercise
def board_steady() -> Value:
    herd, growth = 3000, 1.5
    return Value(
        herd - herd / growth,
        "Spare 2,000, and they become 3,000 again.",
        {
            "That is 50% of the whole herd, but only those that are spared will grow.": (
                herd * (growth - 1)
            ),
            "That is how many to spare. The quota is the rest.": herd / growth,
        },
    )


@exercise
def board_risk() -> Value:
    herds, growth, floor = [800, 900, 1000, 1100], 1.5, 800

    def risk(quota: float) -> float:
        return sum(min(x, (x - quota) * growth) < floor for x in herds) / len(herds)

    return Value(
        risk(400),
        "Two of the four versions go below the floor: they end at 600 and 750.",
        {
            "That is the risk with no hunt. Carry each version through the season.": risk(0),
            "Judge the herd before the next hunt, when the young have been added.": (
                sum(x - 400 < floor for x in herds) / len(herds)
            ),
            "That is how many go below. Give them as a share of the four.": risk(400) * len(herds),
        },
    )


@exercise
def board_floor() -> Value:
    deer = valley.herd()
    fit = integrated(
        deer.harvest,
        valley.M,
        effort=deer.effort,
        index=deer.index,
        counts=deer.counts,
        collars=deer.collars,
    )
    lower, first = (advise(fit, floor=floor, seed=1) for floor in (700, valley.FLOOR))
    return Value(
        lower.safe,
        f"The safe quota is now above the steady one, {lower.steady}. Safe does not mean steady: "
        "it would let the herd fall.",
        {
            "That is the safe quota for a floor of 1,000. Change the floor.": first.safe,
            "That is the steady quota, which takes no notice of the floor.": lower.steady,
        },
    )


@exercise
def board_rebuild() -> Value:
    herd, growth, goal = 900, 1.25, 1000
    return Value(
        herd - goal / growth,
        "One lean season does it. From then on, the steady quota is 200 in place of 180.",
        {
            "That is the steady quota, which would keep the herd at 900.": herd - herd / growth,
            "That is how many to spare. The quota is the rest.": goal / growth,
            "The hunt comes before the growth, so only those spared will grow.": (
                herd * growth - goal
            ),
        },
    )


@exercise
def board_advice() -> Choice:
    return Choice(
        "bce",
        "Give the number, its risk, and the date on which you will look again.",
        {
            "a": "The steady quota holds the median. About half of the futures fall under it.",
            "d": "A wrong M moves the herd, and so its distance from the floor and the safe quota.",
        },
    )
