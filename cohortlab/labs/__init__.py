"""The lessons' labs. Each call, such as `labs.terminal_f()`, is the whole of a notebook cell."""

from cohortlab.labs.lab import Lab as Lab
from cohortlab.labs.lesson00 import first_herd
from cohortlab.labs.lesson01 import follow_a_cohort, missing_animals
from cohortlab.labs.lesson02 import competing_deaths, two_directions
from cohortlab.labs.lesson03 import pope_or_gulland, wrong_m
from cohortlab.labs.lesson04 import hidden_decline, recent_mean, terminal_f
from cohortlab.labs.lesson05 import plus_group, shy_elders
from cohortlab.labs.lesson06 import hidden_bucks, small_change
from cohortlab.labs.lesson07 import many_cohorts, vanishing_bulls

__all__ = [
    "first_herd",
    "follow_a_cohort",
    "missing_animals",
    "competing_deaths",
    "two_directions",
    "pope_or_gulland",
    "wrong_m",
    "terminal_f",
    "recent_mean",
    "hidden_decline",
    "plus_group",
    "shy_elders",
    "small_change",
    "hidden_bucks",
    "vanishing_bulls",
    "many_cohorts",
]
