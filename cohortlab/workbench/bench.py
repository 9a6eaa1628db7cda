"""The workbench's four steps, and what happens when anything in them changes."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import IO, Any

import ipywidgets as widgets

from cohortlab import CohortLabError, DataError, Harvest, write_report, write_workbook
from cohortlab.exports import report
from cohortlab.exports.compose import Result, document
from cohortlab.exports.document import harvest_section
from cohortlab.exports.herd import Check
from cohortlab.files.read import harvest_groups
from cohortlab.methods.combine import Combined
from cohortlab.methods.reconstruction import Reconstruction
from cohortlab.workbench import analysis, settings
from cohortlab.workbench.examples import EXAMPLES, TEMPLATE
from cohortlab.workbench.group_menus import GroupMenus
from cohortlab.workbench.panels import label_look, offer, plain, show, shown_if
from cohortlab.workbench.sources import FilePanel, SeriesPanel
from cohortlab.workbench.transfer import Download


class Workbench:
    """Show this in a notebook. `result` and `checks` are the objects behind what it shows."""

    def __init__(self) -> None:
        self.result: Result | None = None
        self.checks: list[Check] = []
        self._paused = False
        self.file = FilePanel("harvest", harvest_groups, self._new_file)
        self.series = {name: SeriesPanel(name, self._update) for name in ("effort", "index")}
        self.groups = GroupMenus(self._update)
        steps = settings.table_settings(), settings.method_settings(), settings.check_settings()
        self._settings = {name: setting for step in steps for name, setting in step.items()}
        self.controls = {name: setting.control for name, setting in self._settings.items()}
        for control in self.controls.values():
            control.observe(lambda _: self._update(), "value")
        self.table, self.output = widgets.HTML(), widgets.HTML()
        self.title = widgets.Text(
            "Harvest analysis", description="Title of the report", **label_look()
        )
        buttons = [
            Download("Download the workbook", "analysis.xlsx", self._write_workbook),
            Download("Download the report", "analysis.html", self._write_report),
        ]
        self.downloads = widgets.VBox([_heading("4. Download"), self.title, widgets.HBox(buttons)])
        rows = [[setting.row for setting in step.values()] for step in steps]
        self.widget = widgets.VBox(
            [
                *(widgets.HTML(report.STYLE), _heading("1. Your data"), self.file.widget),
                *(self._starters(), _heading("2. The table"), self.groups.widget, *rows[0]),
                *(self.table, _heading("3. The method"), *rows[1]),
                *(panel.widget for panel in self.series.values()),
                *(*rows[2], self.output, self.downloads),
            ],
            layout={"max_width": "880px"},
        )
        self._update()

    def load_example(self, name: str) -> None:
        """Start from one of the examples, with settings that suit it."""
        example = EXAMPLES[name]()
        whole = {"first_year": None, "last_year": None, "youngest": None, "plus_age": "suggested"}
        with self._pause():
            for kind, panel in {"harvest": self.file, **self.series}.items():
                if kind in example.files:
                    panel.load(partial(example.files.__getitem__, kind), is_example=True)
                else:
                    panel.clear()
            for key, value in (whole | example.settings).items():
                self.controls[key].value = value
        self._update()

    def _starters(self) -> widgets.HBox:
        options = [("Choose one", None), *((name, name) for name in EXAMPLES)]
        self._examples = widgets.Dropdown(
            options=options, description="Or an example", **label_look(100)
        )
        self._examples.observe(self._example_chosen, "value")
        template = Download(
            "Download a template", "harvest.csv", lambda f: f.write(TEMPLATE.encode())
        )
        return widgets.HBox([self._examples, template])

    def _example_chosen(self, change: Any) -> None:
        if change.new:
            self.load_example(change.new)

    def _new_file(self) -> None:
        if not self.file.is_example:  # an example's effort must not tune the user's own herd
            with self._pause():
                self._examples.value = None
                for panel in self.series.values():
                    if panel.is_example:
                        panel.clear()
        self._update()

    @contextmanager
    def _pause(self) -> Iterator[None]:
        was, self._paused = self._paused, True
        try:
            yield
        finally:
            self._paused = was

    def _values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def _update(self) -> None:
        if self._paused:
            return
        self.result, self.checks, self.table.value = None, [], ""
        shown_if(self.downloads, False)
        self.output.layout.min_height = "600px" if self.file.groups else None  # stops a jump
        show(self.output, "<p>Working…</p>")
        self._show_what_applies(self._values())
        try:
            self._analyse(self._tables_or_problem(), self._values())
        except CohortLabError as error:
            show(self.output, problem=f"No result. {error}")
        self.output.layout.min_height = None

    def _show_what_applies(self, values: settings.Values) -> None:
        for setting in self._settings.values():
            shown_if(setting.row, setting.applies(values))
        method = values["method"]
        for name, panel in self.series.items():
            tuned = method in settings.VPA and values["terminal"] == name
            used = method == "catch_at_age" or (method, name) == ("sex_ratio", "effort")
            shown_if(panel.widget, tuned or used)
        shown_if(self.groups.widget, self.file.groups and method != "two_surveys")

    def _tables_or_problem(self) -> dict[str, Harvest]:
        if self.file.groups is None and self.controls["method"].value != "two_surveys":
            raise DataError("Give a harvest table in step 1.")
        try:
            with self._pause():
                return self._tables()
        except CohortLabError as error:
            show(self.table, problem=f"The table cannot be used. {error}")
            raise DataError("See the message in step 2.") from None

    def _tables(self) -> dict[str, Harvest]:
        """The selected tables, which are also put on show."""
        groups, method = self.file.groups, self.controls["method"].value
        if groups is None or method == "two_surveys":
            return {}
        self.groups.offer(groups, both_sexes=method == "sex_ratio")
        whole = self.groups.harvests(groups, both_sexes=method == "sex_ratio")
        years = sorted({int(year) for harvest in whole.values() for year in harvest.years})
        ages = sorted({int(age) for harvest in whole.values() for age in harvest.ages})
        spans = {"first_year": years, "last_year": years, "youngest": ages, "plus_age": ages[1:]}
        for name, span in spans.items():
            fixed = [o for o in self.controls[name].options if not isinstance(o[1], int)]
            offer(self.controls[name], [*fixed, *((str(x), x) for x in span)])
        values = self._values()
        harvests = {name: analysis.selected(harvest, values) for name, harvest in whole.items()}
        shown = {name: analysis.pooled(harvest, values) for name, harvest in harvests.items()}
        notes = dict.fromkeys(plain(note) for harvest in shown.values() for note in harvest.notes)
        show(self.table, report.table_html(harvest_section(shown)) + report.bullets(notes))
        return harvests

    def _analyse(self, harvests: dict[str, Harvest], values: settings.Values) -> None:
        read: list[str] = []

        def series(name: str, needed: bool) -> Any:
            found = self.series[name].series(needed)
            read.extend(() if found is None else found.attrs["notes"])
            return found

        result = analysis.analyse(harvests, values, series)
        problems: list[str] = []
        if values["method"] == "sex_ratio":
            read += [note for harvest in harvests.values() for note in harvest.notes]
        notes = dict.fromkeys(map(plain, [*read, *result.notes]))
        self.result = result = replace(result, notes=tuple(notes))
        if isinstance(result, Reconstruction | Combined):
            checks, problems = analysis.run_checks(result, values)
            self.checks = [replace(c, notes=tuple(map(plain, c.notes))) for c in checks]
        content = document(result, self.checks)
        show(
            self.output,
            report.front(content, "") + report.detail(content),
            problem=" ".join(problems),
        )
        shown_if(self.downloads, True)

    def _write_workbook(self, file: IO[bytes]) -> None:
        if self.result is not None:
            write_workbook(self.result, file, checks=self.checks)

    def _write_report(self, file: IO[bytes]) -> None:
        if self.result is not None:
            write_report(self.result, file, checks=self.checks, title=self.title.value)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        words = "The workbench appears here when you run this cell."
        return {**self.widget._repr_mimebundle_(**options), "text/plain": words}


def _heading(text: str) -> widgets.HTML:
    return widgets.HTML(f'<h3 style="margin: 14px 0 2px">{text}</h3>')
