"""The workbench: your own file in, a report out, with no code."""

from cohortlab.workbench.bench import Workbench

__all__ = ["Workbench"]
