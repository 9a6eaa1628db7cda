from openpyxl import load_workbook
from playwright.sync_api import expect


def test_lesson_3_downloads_its_spreadsheet(open_notebook, tmp_path):
    page = open_notebook("03_pope.ipynb").run_all().page
    with page.expect_download() as download:
        page.get_by_role("link", name="Download pope.xlsx").click()
    download.value.save_as(tmp_path / "pope.xlsx")
    formula = load_workbook(tmp_path / "pope.xlsx").active["C6"].value
    assert formula == "=C7*EXP(B$1)+B6*EXP(B$2*B$1)"
    expect(page.get_by_role("cell", name=formula)).to_be_visible()  # and not typeset as maths
