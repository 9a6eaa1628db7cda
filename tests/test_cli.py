import subprocess
import sys

import pytest

import cohortlab as cl
from cohortlab import cli
from tests.helpers import LESSONS


@pytest.fixture
def launches(monkeypatch, tmp_path):
    calls = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("jupyterlab.labapp.LabApp.launch_instance", lambda argv: calls.append(argv))
    return calls


def test_version():
    command = [sys.executable, "-m", "cohortlab", "--version"]
    assert subprocess.check_output(command, text=True).split() == ["cohortlab", cl.__version__]


def test_copy_only_copies_every_lesson_and_starts_nothing(launches, tmp_path):
    assert cli.main(["start", "--copy-only"]) == 0
    for lesson in LESSONS:
        assert (tmp_path / "cohortlab-lessons" / lesson.name).read_bytes() == lesson.read_bytes()
    assert launches == []


def test_a_learners_file_is_kept_and_a_deleted_one_comes_back(launches, tmp_path):
    cli.main(["start", "mine", "--copy-only"])
    edited, deleted = (tmp_path / "mine" / lesson.name for lesson in LESSONS[:2])
    edited.write_text("my work")
    deleted.unlink()
    cli.main(["start", "mine", "--copy-only"])
    assert edited.read_text() == "my work"
    assert deleted.exists()


def test_further_options_go_to_jupyter_and_its_defaults_stay(launches, tmp_path):
    cli.main(["start", "--port", "9000", "--no-browser"])
    assert launches == [
        [
            f"--ServerApp.root_dir={(tmp_path / 'cohortlab-lessons').resolve()}",
            "--LabApp.default_url=/lab/tree/00_start_here.ipynb",
            *("--port", "9000", "--no-browser"),
        ]
    ]


def test_a_folder_that_cannot_be_written(launches, tmp_path, capsys):
    (tmp_path / "file").touch()
    assert cli.main(["start", "file/lessons"]) == 1
    assert "cannot write to" in capsys.readouterr().err
    assert launches == []
