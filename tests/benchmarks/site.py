"""The browser-only site: its download, the wait for the first slider, and the slider's delay."""

import os
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

from tests.benchmarks.measure import ms, report
from tests.browser import jupyterlab, lite


def main():
    pyodide = Path(os.environ["COHORTLAB_PYODIDE"])
    with (
        TemporaryDirectory() as folder,
        lite.site(Path(folder), pyodide) as (address, sent),
        jupyterlab.chromium() as browser,
    ):
        start = perf_counter()
        notebook = lite.LiteNotebook(browser, address)
        notebook.page.locator(".jp-CodeCell").first.click()
        notebook.page.keyboard.press("Shift+Enter")
        lab = notebook.labs.first
        lab.locator("img").wait_for()
        wait, delays = perf_counter() - start, []
        for _ in range(15):
            notebook.page.wait_for_timeout(400)
            delays.append(notebook.move(lab))
        size = sum(path.stat().st_size for path in Path(folder).rglob("*") if path.is_file())
    report("First visit", f"{sum(sent.values()) / 1e6:.0f} MB", f"of {size / 1e6:.0f} MB", True)
    report("Front page to the first slider", f"{wait:.0f} s", "goal 30 s", wait <= 30)
    report("Key to picture", ms(median(delays)), "goal 150 ms", median(delays) <= 0.15)
