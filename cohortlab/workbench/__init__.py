"""The workbench: from your own files to a quota and a report, with no code.

The work has no widgets in it. `intake.py` turns files and answers into `Records`, and
`analysis.py` turns those and the `settings.py` into a herd and its advice: read that first, and
then `herd.py`, which recommends a method.
`views.py` puts the results into HTML, and `bench.py` sets them beside their controls.
"""

from cohortlab.workbench.bench import Workbench

__all__ = ["Workbench"]
