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
from cohortlab.labs.lesson08 import missing_jaws, three_classes
from cohortlab.labs.lesson09 import break_it, jaws_and_luck
from cohortlab.labs.lesson10 import better_hunters, two_herds
from cohortlab.labs.lesson11 import read_the_residuals, whom_to_believe
from cohortlab.labs.lesson12 import growing_herd
from cohortlab.labs.lesson13 import false_crowding, key_factor
from cohortlab.labs.lesson14 import choose_a_quota
from cohortlab.labs.lesson15 import wrong_growth
from cohortlab.labs.lesson16 import cod_and_sprat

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
    "missing_jaws",
    "three_classes",
    "jaws_and_luck",
    "break_it",
    "two_herds",
    "better_hunters",
    "read_the_residuals",
    "whom_to_believe",
    "growing_herd",
    "key_factor",
    "false_crowding",
    "choose_a_quota",
    "wrong_growth",
    "cod_and_sprat",
]
