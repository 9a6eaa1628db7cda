from io import StringIO

import ipywidgets as widgets
import numpy as np
import pytest

import cohortlab as cl
from cohortlab.workbench import Workbench
from cohortlab.workbench.examples import EXAMPLES, TEMPLATE
from cohortlab.workbench.group_menus import APART
from cohortlab.workbench.settings import METHODS
from tests.files.test_expected import INPUTS
from tests.helpers import noted

SIMULATED = "Simulated, with effort and an index"


@pytest.fixture
def bench(monkeypatch):
    monkeypatch.setattr("cohortlab.exports.report.picture", lambda *_: "")  # drawn elsewhere
    return Workbench()


def paste(panel, text):
    panel.pasted.value = text
    panel.use.click()


def choose(bench, **values):
    for name, value in values.items():
        bench.controls[name].value = value


def is_blank(bench):
    hidden = bench.downloads.layout.display == "none"
    return bench.result is None and hidden and "<table" not in bench.output.value


def test_the_gausdal_example(bench):
    assert is_blank(bench)
    bench.load_example("Gausdal moose")
    assert round(bench.result.total[1990], 2) == 474.37
    choose(bench, oldest="regressed")
    assert round(bench.result.total[1990], 2) == 465.32 and "465 animals" in bench.output.value


@pytest.mark.parametrize("example", EXAMPLES)
def test_every_example_under_every_method(bench, example):
    choose(bench, band=False)
    bench.load_example(example)
    assert bench.result is not None
    for method in METHODS.values():
        choose(bench, method=method)
        assert is_blank(bench) == ("No result." in bench.output.value)
        assert "Working" not in bench.output.value and "`" not in bench.output.value


@pytest.mark.parametrize("method", ["pope", "catch_at_age"])
def test_every_control_on_show_changes_the_outcome(bench, method):
    bench.load_example(SIMULATED)
    choose(bench, band=method == "pope", method=method, fecundity=0.5)
    for name, control in bench.controls.items():
        if bench._settings[name].row.layout.display == "none" or name in ("method", "band"):
            continue
        first, before = control.value, bench.output.value
        if isinstance(control, widgets.Dropdown):
            trials = [value for _, value in control.options[1:][:4]]
        else:
            trials = [not first] if isinstance(first, bool) else [-1, 0, 1]
        seen = set()
        for control.value in trials:
            seen.add(bench.output.value)
        assert seen - {before}, name
        control.value = first
        assert bench.output.value == before, name


def test_the_sexes_apart_from_the_template(bench):
    paste(bench.file, TEMPLATE)
    choose(bench, wounding=20, first_year=2020, terminal="given")
    bench.groups.menus["Sex"].value = APART
    expected = sum(
        cl.vpa(harvest.select(years=(2020, 2023)), 0.1, terminal=0.2).total
        for harvest in cl.read_harvests(StringIO(TEMPLATE)).values()
    )
    np.testing.assert_allclose(bench.result.total, 1.2 * expected)
    assert "raised" in bench.table.value


def test_both_change_in_ratio_methods(bench):
    bench.load_example("Thunder Bay moose, with effort")
    assert bench.result.p == pytest.approx(0.019474, rel=1e-3)
    choose(bench, method="two_surveys", before_x=120, before=300, after_x=50, after=250)
    choose(bench, removed_x=280, removed=340)
    assert "1,060 animals" in bench.output.value


def test_a_bad_file_clears_the_result_and_keeps_the_settings(bench):
    bench.file.path.value = str(INPUTS / "two_units.csv")
    bench.file.open.click()
    bench.groups.menus["Unit"].value = "South"
    choose(bench, m_older=0.2, plus_age=3, first_year=2016)
    total = bench.result.total
    bench.file.load(lambda: INPUTS / "typo.csv")
    assert is_blank(bench) and "<table" not in bench.table.value and "cell E4" in bench.table.value
    paste(bench.file, "nonsense")
    assert is_blank(bench) and bench.table.value == "" and "No table" in bench.file.status.value
    bench.file.open.click()
    assert bench.result.total.equals(total)


def test_an_examples_effort_never_tunes_the_users_file(bench):
    bench.load_example(SIMULATED)
    bench.file.load(lambda: INPUTS / "clean.csv")
    assert is_blank(bench) and "effort file" in bench.output.value
    paste(
        bench.series["effort"],
        "Year\tDays\tPermits\n" + "".join(f"{2015 + n}\t{n + 5}\t9\n" for n in range(6)),
    )
    tuned = bench.result.total[2020]
    bench.series["effort"].menu.index = 1
    assert bench.result.total[2020] > tuned
    paste(bench.series["effort"], "nonsense")
    assert is_blank(bench)


def test_a_check_that_fails_leaves_the_result(bench):
    bench.load_example("Gausdal moose")
    choose(bench, peels=5)
    assert "no retrospective" in bench.output.value and "474 animals" in bench.output.value


def test_notes_speak_of_menus_and_users_text_stays_text(bench):
    paste(bench.file, "Unit,Year,0,1,2,<i>x</i>\n<b>N</b>,2015,5,0,2,1\n=1+1,2015,3,3,3,1")
    choose(bench, terminal="given", plus_age=None)
    bench.groups.menus["Unit"].index = 2
    assert noted(bench.result, "<b>N</b> and =1+1") and noted(bench.result, "a plus age of 2")
    assert not any(tag in bench.output.value + bench.table.value for tag in ("<b>N", "<i>"))
