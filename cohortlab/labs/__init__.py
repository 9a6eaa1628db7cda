"""The lessons' labs. Each call, such as `labs.terminal_f()`, is the whole of a notebook cell.

There is one module a lesson. Read `lab.py` first. The still pictures are in `diagrams`.
"""

from cohortlab.labs.gather import makers_of
from cohortlab.labs.lab import Lab as Lab

_labs = makers_of(Lab, __name__)
globals().update(_labs)
__all__ = list(_labs)
