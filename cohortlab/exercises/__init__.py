"""Self-checking exercises: `exercises.check(name, answer)`.

Each lesson's module computes its right answers, and the usual wrong ones, with the library.
Read `checker.py` first.
"""

from importlib import import_module
from pkgutil import iter_modules

from cohortlab.exercises.checker import check
from cohortlab.exercises.feedback import Feedback

__all__ = ["Feedback", "check"]

for _module in iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
