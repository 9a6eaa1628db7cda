"""The lessons' still pictures, drawn from the lessons' own numbers: one module a lesson.

Read `diagram.py` first.
"""

from cohortlab.labs.diagrams.diagram import Diagram as Diagram
from cohortlab.labs.gather import makers_of

_diagrams = makers_of(Diagram, __name__)
globals().update(_diagrams)
__all__ = list(_diagrams)
