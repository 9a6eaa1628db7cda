"""The workbench's controls: each with when it applies, and the lesson that teaches it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets

from cohortlab.classroom.course import lesson_files
from cohortlab.workbench.panels import label_look, markdown

Values = Mapping[str, Any]
VPA = ("pope", "gulland")
WITH_M = (*VPA, "catch_at_age")
BY_AGE = (*WITH_M, "downing")
METHODS = {
    "VPA, Pope": "pope",
    "VPA, Gulland": "gulland",
    "Downing": "downing",
    "Catch-at-age": "catch_at_age",
    "Change in ratio, two surveys": "two_surveys",
    "Change in ratio, sex ratio by age": "sex_ratio",
}


@dataclass
class Setting:
    """A control, in a row with a link to its lessons."""

    control: widgets.ValueWidget
    lessons: tuple[int, ...]
    methods: tuple[str, ...]
    when: Callable[[Values], object] = lambda _: True

    def __post_init__(self) -> None:
        files = {file.name[:2]: file.name for file in lesson_files()}
        links = ", ".join(f"[{n}]({files[f'{n:02}']})" for n in self.lessons)
        several = len(self.lessons) > 1
        text = f"Lessons {links}" if several else links.replace("[", "[Lesson ")
        self.row = widgets.HBox([self.control, markdown(text)], layout={"height": "34px"})

    def applies(self, values: Values) -> bool:
        """Whether the analysis uses this control."""
        return values["method"] in self.methods and bool(self.when(values))


def _menu(label: str, options: Mapping[str, Any]) -> widgets.Dropdown:
    return widgets.Dropdown(options=list(options.items()), description=label, **label_look())


def _number(label: str, value: float, step: float = 1) -> widgets.FloatText:
    """A number box with no limits of its own: the library says what is wrong with a value."""
    return widgets.FloatText(value, step=step, description=label, **label_look())


def _switch(label: str, value: bool) -> widgets.Checkbox:
    return widgets.Checkbox(value, description=label, **label_look())


def table_settings() -> dict[str, Setting]:
    """Which part of the file to use. The menus are filled when a file arrives."""
    tables = (*BY_AGE, "sex_ratio")
    plus_ages = {"Suggested": "suggested", "As in the file": None}
    return {
        "first_year": Setting(_menu("First year", {"The file's first": None}), (8,), tables),
        "last_year": Setting(_menu("Last year", {"The file's last": None}), (8,), tables),
        "youngest": Setting(_menu("Youngest age", {"The file's youngest": None}), (8,), tables),
        "plus_age": Setting(_menu("Plus age", plus_ages), (5,), BY_AGE),
        "wounding": Setting(_number("Wounding loss, %", 0, 5), (8,), BY_AGE),
    }


def method_settings() -> dict[str, Setting]:
    """The method and its assumptions."""
    terminal = {"Recent mean": "mean", "Given": "given"}
    terminal |= {"Tuned to effort": "effort", "Tuned to an index": "index"}
    oldest = {"Equal to the age below": "equal", "Regressed": "regressed", "Given": "given"}
    fits = {"Least squares": "least_squares", "Likelihood": "likelihood", "A1": "approximate"}
    kinds = {"Stable": "stable", "Pooled": "pooled"}
    separable, surveys = ("catch_at_age",), ("two_surveys",)

    def chosen(name: str, value: str) -> Callable[[Values], bool]:
        return lambda values: values[name] == value

    def breeds(values: Values) -> bool:
        return values["fecundity"] != 0

    return {
        "method": Setting(_menu("Method", METHODS), (3, 2, 8, 11, 6, 7), tuple(METHODS.values())),
        "m_young": Setting(_number("M at the youngest age", 0.1, 0.01), (3,), WITH_M),
        "m_older": Setting(_number("M at older ages", 0.1, 0.01), (3,), WITH_M),
        "timing": Setting(_number("Timing of the hunt, 0 to 1", 0.5, 0.1), (3,), ("pope",)),
        "terminal": Setting(_menu("Terminal F", terminal), (4, 10), VPA),
        "years": Setting(
            _number("Years in the mean", 3), (4,), VPA, lambda v: v["terminal"] != "given"
        ),
        "terminal_f": Setting(
            _number("F in the last year", 0.2, 0.01), (4,), VPA, chosen("terminal", "given")
        ),
        "oldest": Setting(_menu("F of the oldest class", oldest), (5,), VPA),
        "oldest_f": Setting(_number("That F", 0.2, 0.01), (5,), VPA, chosen("oldest", "given")),
        "plus_group": Setting(_menu("Kind of plus group", kinds), (5,), VPA),
        "effort_weight": Setting(_number("Weight on effort", 0.5, 0.1), (11,), separable),
        "index_weight": Setting(_number("Weight on the index", 0.5, 0.1), (11,), separable),
        "fecundity": Setting(_number("Young per adult (0: unknown)", 0, 0.05), (11,), separable),
        "yearling": Setting(_number("Young per yearling", 0, 0.05), (11,), separable, breeds),
        "recruit_weight": Setting(_number("Weight on births", 0.5, 0.1), (11,), separable, breeds),
        "before_x": Setting(_number("Males seen before", 0), (6,), surveys),
        "before": Setting(_number("All animals seen before", 0), (6,), surveys),
        "removed_x": Setting(_number("Males removed", 0), (6,), surveys),
        "removed": Setting(_number("All animals removed", 0), (6,), surveys),
        "after_x": Setting(_number("Males seen after", 0), (6,), surveys),
        "after": Setting(_number("All animals seen after", 0), (6,), surveys),
        "initial_ratio": Setting(
            _number("Males per female at first", 1, 0.05), (7,), ("sex_ratio",)
        ),
        "fitted_by": Setting(_menu("Fitted by", fits), (7,), ("sex_ratio",)),
    }


def check_settings() -> dict[str, Setting]:
    """How wrong could it be."""

    def banded(values: Values) -> bool:
        return values["band"]

    return {
        "band": Setting(_switch("Bootstrap band", True), (9,), BY_AGE),
        "aged": Setting(_number("Aged a year (0: as in the file)", 0, 10), (9,), BY_AGE, banded),
        "m_cv": Setting(_number("Uncertainty in M, as a cv", 0, 0.1), (9,), WITH_M, banded),
        "peels": Setting(_number("Retrospective years (0: none)", 0), (9,), BY_AGE),
        "sensitivity": Setting(_switch("Sensitivity table", False), (9,), BY_AGE),
    }
