"""Count wild animals from harvest records.

>>> import cohortlab as cl
>>> fit = cl.vpa(cl.datasets.gausdal_moose().pool(9), m={0: 0.05, 1: 0.03})
>>> round(fit.total[1990])
517
"""

from cohortlab import datasets, equations
from cohortlab.errors import CohortLabError, DataError, FitError
from cohortlab.exports.write import write_report, write_workbook
from cohortlab.files.read import read_harvest, read_harvests, read_series, read_sex_samples
from cohortlab.harvest import Harvest
from cohortlab.methods.bootstrap import bootstrap
from cohortlab.methods.catch_at_age import catch_at_age
from cohortlab.methods.change_in_ratio import change_in_ratio, survey_size
from cohortlab.methods.cohorts import complete_cohorts, virtual_population
from cohortlab.methods.combine import combine
from cohortlab.methods.downing import downing
from cohortlab.methods.dynamics import herd_dynamics
from cohortlab.methods.food_web import simulate_food_web
from cohortlab.methods.growth import GrowthCurve
from cohortlab.methods.lengths import length_cohort
from cohortlab.methods.life_table import life_table
from cohortlab.methods.multispecies import Species, multispecies_vpa
from cohortlab.methods.oldest import LinkedF
from cohortlab.methods.one_cohort import trace_back, trace_forward
from cohortlab.methods.prepare import add_wounding, correct_returns, raise_sample
from cohortlab.methods.reconstruction import Reconstruction
from cohortlab.methods.recruitment import recruitment_models
from cohortlab.methods.retrospective import retrospective
from cohortlab.methods.sensitivity import sensitivity
from cohortlab.methods.sex_ratio import sex_ratio_fit
from cohortlab.methods.sex_ratio_study import sex_ratio_study
from cohortlab.methods.sex_samples import fraser_rule, sex_samples
from cohortlab.methods.simulate import simulate
from cohortlab.methods.state_space import state_space
from cohortlab.methods.terminal import RecentMean
from cohortlab.methods.tuning import EffortTuned, IndexTuned
from cohortlab.methods.vpa import terminal_fan, vpa
from cohortlab.version import __version__ as __version__

__all__ = [
    "CohortLabError",
    "DataError",
    "EffortTuned",
    "FitError",
    "GrowthCurve",
    "Harvest",
    "IndexTuned",
    "LinkedF",
    "RecentMean",
    "Reconstruction",
    "Species",
    "add_wounding",
    "bootstrap",
    "catch_at_age",
    "change_in_ratio",
    "combine",
    "complete_cohorts",
    "correct_returns",
    "datasets",
    "downing",
    "equations",
    "fraser_rule",
    "herd_dynamics",
    "length_cohort",
    "life_table",
    "multispecies_vpa",
    "raise_sample",
    "read_harvest",
    "read_harvests",
    "read_series",
    "read_sex_samples",
    "recruitment_models",
    "retrospective",
    "sensitivity",
    "sex_ratio_fit",
    "sex_ratio_study",
    "sex_samples",
    "simulate",
    "simulate_food_web",
    "state_space",
    "survey_size",
    "terminal_fan",
    "trace_back",
    "trace_forward",
    "virtual_population",
    "vpa",
    "write_report",
    "write_workbook",
]
