"""The exercises of lesson 16."""

from cohortlab import multispecies_vpa, simulate_food_web
from cohortlab.equations import rate_to_share
from cohortlab.exercises.checker import Choice, Value, exercise


@exercise
def species_turn() -> Value:
    appetite, other = 6000, 8000
    return Value(
        appetite / ((950 + 250) / 2 * 10 + other),
        "Too high a guess gives too many sprat, and so a low M₂ next: the circle pulls it back.",
        {
            "Use the mean number alive, not the number at the start.": appetite / (9500 + other),
            "Add the other food to the larder.": appetite / 6000,
            "A thousand sprat weigh 10 kg. Turn them into kilograms.": appetite / (600 + other),
        },
        tolerance=0.015,
    )


@exercise
def species_predation() -> Value:
    appetite, sprat, other = 2000 * 4, 500_000 * 0.01, 15_000
    return Value(
        appetite / (sprat + other),
        "The cod eat 8,000 kg from a larder of 20,000.",
        {
            "Cod eat other things too. Add the other food to the larder.": appetite / sprat,
            "The larder holds the sprat as well as the other food.": appetite / other,
            "That is M₁ + M₂. Give the predation alone.": 0.2 + appetite / (sprat + other),
        },
    )


@exercise
def species_eaten() -> Value:
    return Value(
        0.4 * 500_000,
        "Like F, M₂ times the mean number alive is the number that it kills.",
        {
            "That is their weight in kg. Give the number of sprat.": 0.4 * 500_000 * 0.01,
            "The 500,000 is the mean over the year, not the number at its start.": 500_000
            * rate_to_share(0.4),
        },
    )


@exercise
def species_recovery() -> Value:
    result = multispecies_vpa(simulate_food_web(cod_effort=0.5)[0])
    m2 = result.predation["sprat"].loc[0]
    return Value(
        m2[2020],
        f"It was {m2[2001]:.2f} in 2001. Protecting the cod costs sprat.",
        {"That is 2001. Look at 2020.": m2[2001], "That includes M₁.": m2[2020] + 0.2},
        tolerance=0.015,
    )


@exercise
def species_advice() -> Choice:
    return Choice(
        "ac",
        "Predation is a second hunter, and one that does not report its kill.",
        {
            "b": "Calves eaten before the hunt never reach the table, so they look unborn.",
            "d": "It needs the wolves' numbers, rations and diet, each with its own error.",
        },
    )
