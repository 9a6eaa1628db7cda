"""A biologist's way through the workbench, by mouse and typing alone, on any page that shows it."""

import re

from playwright.sync_api import expect

COLUMNS = {
    "Total kill": "Reported harvest",
    "Effort": "Hunter-days",
    "Index": "Spotlight count",
    "Count": "Aerial count",
}


class Bench:
    """The workbench on a Playwright `page`."""

    def __init__(self, page):
        self.page, self.root = page, page.locator(".workbench")
        self.view = self.root.locator(".view:visible")

    def upload(self, what, path):
        with self.page.expect_file_chooser() as chooser:
            self.root.get_by_label(f"Upload the {what} file").click()
        chooser.value.set_files(path)

    def control(self, label):
        return self.root.get_by_label(label, exact=True)

    def choose(self, label, option):
        self.control(label).select_option(label=option)

    def type(self, label, text):
        self.control(label).click(click_count=3)
        self.page.keyboard.type(text)
        self.page.keyboard.press("Enter")

    def press(self, name):
        self.root.get_by_role("button", name=name).click()

    def step(self, name):
        self.root.get_by_role("tab", name=name).click()

    def sees(self, text):
        expect(self.view).to_contain_text(text)
        expect(self.root).not_to_have_class(re.compile("working"))

    def figures(self):
        """The key figures on show, by their names."""
        tiles = [tile.split("\n") for tile in self.view.locator(".tiles > div").all_inner_texts()]
        return {name: figure for name, figure, *_ in tiles}

    def download(self, kind, folder):
        with self.page.expect_download() as download:
            self.press(f"Download the {kind}")
        download.value.save_as(path := folder / download.value.suggested_filename)
        return path


def to_a_report(page, jaws, seasons, folder, seen=lambda step: None):
    """From a capstone's two files, as CSV or workbooks, to the report and the workbook.

    Gives the report's key figures and the two paths. `seen` is called as each step is done.
    """
    bench = Bench(page)
    bench.sees("What you need")
    bench.upload("harvest", jaws)
    bench.choose("Is this the whole kill, or a sample?", "A sample of the kill")
    bench.upload("yearly figures", seasons)
    for role, column in COLUMNS.items():
        bench.choose(role, column)
    bench.sees("Say when the count was made")
    bench.choose("When was the count made?", "Before the hunt")
    expect(bench.view).not_to_contain_text("To do")
    bench.sees("after raising to the total kill")
    seen("data")

    bench.press("Next: herd")
    bench.type("Natural mortality, M", "0,1")
    bench.sees("Recommended: Integrated")
    seen("herd")

    bench.press("Next: checks")
    bench.sees("What matters most?")
    seen("checks")

    bench.press("Next: quota")
    bench.choose("Do more females mean more young here?", "No: they stay as they are")
    bench.sees("The steady quota")
    bench.type("Floor: the fewest animals to accept", "1 500")
    bench.sees("Risk of under 1,500")
    slider = bench.root.get_by_role("slider")
    slider.hover()
    page.mouse.down()
    page.mouse.move(slider.bounding_box()["x"] - 40, slider.bounding_box()["y"])
    page.mouse.up()
    bench.sees("Chosen by hand")
    bench.press("Back to the advised quota")
    bench.sees("The steady quota")
    seen("quota")

    bench.press("Next: report")
    bench.type("Title of the report", "Does of the north range")
    bench.sees("Does of the north range")
    bench.sees("The steady quota")
    seen("report")
    return bench.figures(), bench.download("report", folder), bench.download("workbook", folder)


def from_a_workbook(page, workbook, folder):
    """Forget everything, drop in a saved workbook, and download the report again."""
    bench = Bench(page)
    bench.step("1 Data")
    bench.press("Start again")
    bench.sees("What you need")
    bench.upload("saved workbook", workbook)
    bench.sees("after raising to the total kill")
    bench.step("5 Report")
    bench.sees("and that has not changed")
    return bench.figures(), bench.download("report", folder)
