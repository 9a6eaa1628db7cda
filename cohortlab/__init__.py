"""Estimate wildlife populations from harvest records.

>>> import cohortlab as cl
>>> fit = cl.vpa(cl.datasets.gausdal_moose().pool(9), m={0: 0.05, 1: 0.03})
>>> round(fit.total[1990])
517
"""

from cohortlab import datasets, equations
from cohortlab.errors import CohortLabError, DataError, FitError
from cohortlab.exports.write import write_report, write_workbook
from cohortlab.files import read_collars, read_harvest, read_harvests, read_series, read_sex_samples
from cohortlab.harvest import Harvest
from cohortlab.methods.cohorts.complete import complete_cohorts, virtual_population
from cohortlab.methods.cohorts.downing import downing
from cohortlab.methods.cohorts.oldest import LinkedF
from cohortlab.methods.cohorts.one_cohort import CohortTrace, trace_back, trace_forward
from cohortlab.methods.cohorts.terminal import EffortTuned, IndexTuned, RecentMean
from cohortlab.methods.cohorts.vpa import terminal_fan, vpa
from cohortlab.methods.combine import Combined, combine
from cohortlab.methods.demography.dynamics import HerdDynamics, herd_dynamics
from cohortlab.methods.demography.growth import GrowthCurve
from cohortlab.methods.demography.life_table import LifeTable, life_table
from cohortlab.methods.demography.recruitment import RecruitmentModels, recruitment_models
from cohortlab.methods.diagnostics.bootstrap import Bootstrap, bootstrap
from cohortlab.methods.diagnostics.error_band import ErrorBand, error_band
from cohortlab.methods.diagnostics.retrospective import Retrospective, retrospective
from cohortlab.methods.diagnostics.sensitivity import Sensitivity, sensitivity
from cohortlab.methods.fisheries.food_web import simulate_food_web
from cohortlab.methods.fisheries.lengths import LengthCohort, length_cohort
from cohortlab.methods.fisheries.multispecies import Multispecies, Species, multispecies_vpa
from cohortlab.methods.management.advice import Advice
from cohortlab.methods.management.advise import advise
from cohortlab.methods.management.projection import Projection
from cohortlab.methods.management.state_space import state_space
from cohortlab.methods.prepare import add_wounding, correct_returns, raise_sample
from cohortlab.methods.ratios.change_in_ratio import ChangeInRatio, change_in_ratio, survey_size
from cohortlab.methods.ratios.sex_age_kill import SexAgeKill, sex_age_kill
from cohortlab.methods.ratios.sex_ratio import SexRatioFit, sex_ratio_fit
from cohortlab.methods.ratios.sex_ratio_study import SexRatioStudy, sex_ratio_study
from cohortlab.methods.ratios.sex_samples import fraser_rule, sex_samples
from cohortlab.methods.reconstruction import Reconstruction
from cohortlab.methods.simulation.simulate import SimulatedHerd, simulate
from cohortlab.methods.simulation.two_sex import SimulatedTwoSexHerd, simulate_two_sex
from cohortlab.methods.statistical.catch_at_age import CatchAtAge, catch_at_age
from cohortlab.methods.statistical.integrated import Integrated, integrated
from cohortlab.methods.statistical.result import LeaveOneOut
from cohortlab.methods.statistical.two_sex import IntegratedTwoSex, integrated_two_sex
from cohortlab.version import __version__ as __version__

__all__ = [
    "Advice",
    "Bootstrap",
    "CatchAtAge",
    "ChangeInRatio",
    "CohortLabError",
    "CohortTrace",
    "Combined",
    "DataError",
    "EffortTuned",
    "ErrorBand",
    "FitError",
    "GrowthCurve",
    "Harvest",
    "HerdDynamics",
    "IndexTuned",
    "Integrated",
    "LeaveOneOut",
    "LengthCohort",
    "LifeTable",
    "LinkedF",
    "Multispecies",
    "Projection",
    "RecentMean",
    "Reconstruction",
    "RecruitmentModels",
    "Retrospective",
    "Sensitivity",
    "SexAgeKill",
    "SexRatioFit",
    "SexRatioStudy",
    "SimulatedHerd",
    "Species",
    "add_wounding",
    "advise",
    "bootstrap",
    "catch_at_age",
    "change_in_ratio",
    "combine",
    "complete_cohorts",
    "correct_returns",
    "datasets",
    "downing",
    "equations",
    "error_band",
    "fraser_rule",
    "herd_dynamics",
    "integrated",
    "length_cohort",
    "life_table",
    "multispecies_vpa",
    "raise_sample",
    "read_collars",
    "read_harvest",
    "read_harvests",
    "read_series",
    "read_sex_samples",
    "recruitment_models",
    "retrospective",
    "sensitivity",
    "sex_age_kill",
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
    "IntegratedTwoSex",
    "integrated_two_sex",
    "simulate_two_sex",
    "SimulatedTwoSexHerd",
]
