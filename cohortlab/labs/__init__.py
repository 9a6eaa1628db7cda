"""The lessons' labs. Each call, such as `labs.terminal_f()`, is the whole of a notebook cell.

There is one module a lesson, which is imported when one of its labs or diagrams is first used.
`labs.__all__` lists the labs. Read `lab.py` first. `diagrams` offers the still pictures.
"""

from cohortlab.labs.gather import lazy

__getattr__, __dir__ = lazy("Lab", "lab")
