import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import cohortlab as cl
from tests.benchmarks.reading import animals
from tests.files.test_expected import INPUTS
from tests.files.test_forms import workbook


@pytest.fixture
def page(open_notebook):
    return open_notebook("workbench.ipynb").run_all().page


def test_a_messy_workbook_in_and_a_report_out_and_then_a_broken_file(page, moose, tmp_path):
    rows = [["", "Moose, <b>North</b>"], [], ["", "Season", "Calves", "Yearlings"]]
    rows[2] += [*(f"Age {age}" for age in range(2, 9)), "9 and older", "Total", "$a$ =1+1"]
    rows += [["", f"{y}/{y - 1899}", *c, c.sum(), 7] for y, c in moose.table.items()]
    messy = tmp_path / "my <i>moose.xlsx"
    messy.write_bytes(workbook(Notes=[["Read me"]], Data=[*rows, [], ["Source: us"]]).getvalue())
    upload, finding = page.get_by_label("Upload the harvest file"), page.locator(".finding")
    upload.set_input_files(messy)
    expect(finding).to_contain_text(f"{cl.vpa(moose, 0.1).total[1990]:.0f} animals")
    expect(page.get_by_text("Read: my <i>moose.xlsx")).to_be_visible()
    expect(page.get_by_text("$a$ =1+1").first).to_be_visible()

    page.get_by_label("Years in the mean").fill("7")
    page.keyboard.press("Enter")
    fit = cl.vpa(moose, 0.1, terminal=cl.RecentMean(7))
    expect(finding).to_contain_text(f"{fit.total[1990]:.0f} animals")
    saved = {}
    for kind in ("workbook", "report"):
        with page.expect_download() as download:
            page.get_by_role("button", name=f"Download the {kind}").click()
        saved[kind] = download.value.path()
    numbers = pd.read_excel(saved["workbook"], "Numbers", index_col=0, engine="calamine")
    np.testing.assert_allclose(numbers, fit.numbers)
    assert f"{fit.total[1990]:.0f} animals" in saved["report"].read_text(encoding="utf-8")

    upload.set_input_files(INPUTS / "typo.csv")
    expect(page.get_by_role("alert").filter(has_text="'1O', for age 2 in 2018")).to_be_visible()
    expect(finding).to_have_count(0)
    expect(page.get_by_role("button", name="Download the workbook")).to_be_hidden()
    expect(page.get_by_label("Years in the mean")).to_have_value("7")


def test_large_uploads_work_or_say_why_and_links_open_lessons(page, tmp_path):
    large, upload = tmp_path / "large.csv", page.get_by_label("Upload the harvest file")
    large.write_text(animals(420_000))
    assert large.stat().st_size > 12e6
    upload.set_input_files(large)
    expect(page.get_by_text("420,000 rows was counted").first).to_be_visible()
    large.write_bytes(bytes(50_000_001))
    upload.set_input_files(large)
    expect(page.get_by_text("past the limit of 50 MB")).to_be_visible()
    page.get_by_role("link", name="Lesson 5").first.click()
    expect(page.get_by_role("heading", name="What about the old animals?")).to_be_visible()
