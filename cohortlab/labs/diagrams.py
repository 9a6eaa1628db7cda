"""The lessons' still pictures. Each is drawn from its lesson's numbers, in that lesson's module.

`diagrams.__all__` lists them. Read `drawing.py` first.
"""

from cohortlab.labs.gather import lazy

__getattr__, __dir__ = lazy("Diagram", "drawing")
