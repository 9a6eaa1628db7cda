"""Data to try the workbench on, as the files that a user would bring."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from cohortlab import datasets, simulate
from cohortlab.exports.document import harvest_section
from cohortlab.harvest import Harvest
from cohortlab.workbench.transfer import NamedBytes

TEMPLATE = """\
Replace these invented figures with yours. Write NA where a count is unknown.
Sex,Year,0,1,2,3,4+,Not aged
Female,2019,31,24,18,11,22,6
Female,2020,28,27,16,14,19,4
Female,2021,35,22,20,12,24,9
Female,2022,30,26,17,13,21,5
Female,2023,33,25,19,10,23,7
Male,2019,34,52,30,14,12,8
Male,2020,29,57,27,17,10,5
Male,2021,38,49,33,13,13,11
Male,2022,31,55,28,16,11,6
Male,2023,36,51,31,12,12,9
"""


@dataclass(frozen=True)
class Example:
    """A harvest file, any effort and index files, and the settings that suit them."""

    files: dict[str, NamedBytes]
    settings: dict[str, Any] = field(default_factory=dict)


def _file(name: str, table: pd.DataFrame | pd.Series) -> NamedBytes:
    return NamedBytes(name, table.to_csv().encode())


def _harvest(harvests: dict[str, Harvest]) -> NamedBytes:
    return _file(next(iter(harvests.values())).source, harvest_section(harvests).table)


def _gausdal() -> Example:
    settings = {"method": "pope", "m_young": 0.05, "m_older": 0.03, "terminal": "mean", "years": 7}
    return Example({"harvest": _harvest({"": datasets.gausdal_moose()})}, settings)


def _ashoro() -> Example:
    sexes = {sex: datasets.ashoro_deer(sex) for sex in ("female", "male")}
    settings = {"method": "pope", "m_young": 0.03, "m_older": 0.03, "terminal": "mean", "years": 3}
    return Example({"harvest": _harvest(sexes)}, settings)


def _thunder_bay() -> Example:
    samples, effort = datasets.thunder_bay_moose("season"), datasets.thunder_bay_effort()
    files = {"harvest": _file(samples.attrs["source"], samples.set_index("year"))}
    files["effort"] = _file("thousands of hunters", effort)
    return Example(files, {"method": "sex_ratio", "plus_age": None})


def _simulated() -> Example:
    effort = np.linspace(0.6, 1.6, 20).round(2).tolist()
    herd = simulate(oldest_age=6, recruits=900, effort=effort, seed=1)
    files = {"harvest": _harvest({"": herd.harvest})}
    files |= {name: _file(f"simulated {name}", getattr(herd, name)) for name in ("effort", "index")}
    return Example(files, {"method": "pope", "m_young": 0.1, "m_older": 0.1, "terminal": "effort"})


EXAMPLES = {
    "Gausdal moose": _gausdal,
    "Ashoro deer, both sexes": _ashoro,
    "Thunder Bay moose, with effort": _thunder_bay,
    "Simulated, with effort and an index": _simulated,
}
