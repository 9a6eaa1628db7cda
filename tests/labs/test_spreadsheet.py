import math
import re
from base64 import b64decode
from io import BytesIO

import pytest
from ipywidgets.widgets.widget import _instances
from openpyxl import load_workbook

import cohortlab as cl
from cohortlab.labs import spreadsheet

HARVESTS = [10, 16, 0, 7, 5, 1, 8, 9, 2]
ROWS = range(6, 6 + len(HARVESTS))


def opened(**options):
    return load_workbook(BytesIO(spreadsheet.pope(HARVESTS, 0.03, 0.2).xlsx()), **options).active


def worked_out(sheet, name):
    """A cell's value, found from the file's formulas as a spreadsheet would."""
    content = sheet[name].value
    if not isinstance(content, str):
        return content
    assert content.startswith("=")
    python = re.sub(r"([A-D])\$?(\d+)", r"cell('\1\2')", content[1:])
    return eval(python, {"EXP": math.exp, "LN": math.log, "cell": lambda x: worked_out(sheet, x)})


def assert_agrees(sheet, cohort):
    assert [worked_out(sheet, f"C{row}") for row in ROWS] == pytest.approx(list(cohort.numbers))
    assert [worked_out(sheet, f"D{row}") for row in ROWS] == pytest.approx(list(cohort.f))


@pytest.mark.parametrize("stored_values", [False, True])
def test_the_formulas_and_their_stored_values_agree_with_the_library(stored_values):
    assert_agrees(opened(data_only=stored_values), cl.trace_back(HARVESTS, 0.03, 0.2))


def test_the_formulas_follow_every_shaded_cell():
    sheet, harvests = opened(), [3 * shot + 1 for shot in HARVESTS]
    sheet["B1"], sheet["B2"], sheet["B3"] = 0.4, 0.25, 0.7
    for row, shot in zip(ROWS, harvests, strict=True):
        sheet[f"B{row}"] = shot
    assert_agrees(sheet, cl.trace_back(harvests, 0.4, 0.7, timing=0.25))


def test_the_link_holds_the_file_and_a_saved_lesson_does_not():
    shown = spreadsheet.pope(HARVESTS, 0.03, 0.2)._repr_mimebundle_()
    widget = _instances[shown["application/vnd.jupyter.widget-view+json"]["model_id"]]
    file = b64decode(re.search(r'base64,([^"]+)"', widget.value)[1])
    assert_agrees(load_workbook(BytesIO(file)).active, cl.trace_back(HARVESTS, 0.03, 0.2))
    assert "base64" not in shown["text/html"] and "=B$3" in shown["text/html"]


def test_one_m_serves_every_age():
    with pytest.raises(cl.DataError, match="`m`"):
        spreadsheet.pope(HARVESTS, {0: 0.05, 1: 0.03}, 0.2)
