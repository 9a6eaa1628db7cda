"""The browser-only site, in Chromium. It needs a copy of Pyodide, which is too large to ship."""

import os
from html import unescape
from io import BytesIO
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect

from cohortlab.classroom.cases import make_case
from cohortlab.classroom.site.runtime import LocalCopy
from tests.browser import journey, lite
from tests.browser.jupyterlab import READY
from tests.helpers import LESSONS, cells, count_labs

PYODIDE = os.environ.get("COHORTLAB_PYODIDE")
pytestmark = pytest.mark.skipif(
    not PYODIDE, reason="no copy of Pyodide: set COHORTLAB_PYODIDE to an unpacked release"
)


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with lite.site(tmp_path_factory.mktemp("site"), Path(PYODIDE)) as (address, _):
        yield address


@pytest.fixture
def open_notebook(browser, address):
    """Whatever a test does, the page may only fetch the site's own files."""
    opened = []

    def open_one(name=None):
        opened.append(lite.LiteNotebook(browser, address, name))
        return opened[-1]

    yield open_one
    for notebook in opened:
        sent = {(request.method, request.url) for request in notebook.sent_requests()}
        notebook.close()
        assert len(sent) > 20
        assert {(how, url) for how, url in sent if how != "GET" or address not in url} == set()


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_every_lesson_runs_and_a_control_moves_in_every_lab(open_notebook, lesson):
    notebook = open_notebook(lesson.name)
    lacking = "statsmodels" not in LocalCopy(Path(PYODIDE)).packages
    for place, cell in enumerate(cells(lesson)):
        if lacking and cell.cell_type == "code" and "recruitment_models" in cell.source:
            notebook.rewrite(place, "")
    notebook.run_all()
    assert notebook.errors() == []
    expect(notebook.labs).to_have_count(count_labs(lesson))
    for lab in notebook.labs.all():
        before = lab.locator("img").screenshot()
        notebook.move(lab)
        assert lab.locator("img").screenshot() != before


def test_the_front_page_opens_the_first_lesson_and_an_edit_survives_a_reload(open_notebook):
    page = open_notebook().page
    expect(page.get_by_role("heading", name="Can you count living moose")).to_be_visible()
    page.locator(".jp-CodeCell .cm-content").first.click()
    page.keyboard.press("Control+End")
    page.keyboard.type("  # my own remark")
    page.wait_for_function("!jupyterapp.shell.currentWidget.context.model.dirty")  # saved unasked
    page.reload()
    page.locator(".jp-DirListing").get_by_text("00_start_here").dblclick()
    page.wait_for_function(READY)
    expect(page.get_by_text("# my own remark")).to_be_visible()
    page.get_by_text("glossary.md").dblclick()
    expect(page.get_by_role("heading", name="Glossary")).to_be_visible()


def test_enter_checks_a_typed_answer(open_notebook):
    page = open_notebook().run_all().page
    page.get_by_label("Your answer").first.fill("=19/25%")
    page.keyboard.press("Enter")
    expect(page.get_by_text("✓ Right.")).to_have_count(1)


def test_the_workbench_goes_from_xlsx_files_to_a_report_and_back(open_notebook, tmp_path):
    case, files = make_case(3), []
    for name, content in case.files.items():
        files.append((tmp_path / name).with_suffix(".xlsx"))
        pd.read_csv(BytesIO(content), dtype={"Age": str}).to_excel(files[-1], index=False)
    page = open_notebook("workbench.ipynb").run_all().page
    figures, report, workbook = journey.to_a_report(page, *files, tmp_path)
    text = unescape(report.read_text(encoding="utf-8"))
    assert len(figures) >= 3 and all(x in text for x in ("jaws.xlsx", *figures.values()))
    assert journey.from_a_workbook(page, workbook, tmp_path)[0] == figures
