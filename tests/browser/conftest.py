import os

import pytest

from tests.browser import jupyterlab


@pytest.fixture(scope="module")
def browser():
    if not jupyterlab.find_chromium():
        reason = "no Chromium on PATH: install it, or set CHROMIUM to a Chrome-like browser"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with jupyterlab.chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with jupyterlab.course(tmp_path_factory.mktemp("course")) as server:
        yield server


@pytest.fixture
def open_notebook(browser, server):
    opened = []

    def open_one(name):
        opened.append(jupyterlab.Notebook(browser, server, name))
        return opened[-1]

    yield open_one
    for notebook in opened:
        notebook.close()
