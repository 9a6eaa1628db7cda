"""`cohortlab workbench`: the workbench as a plain page."""

import pytest
from playwright.sync_api import expect

from tests.browser import jupyterlab


@pytest.fixture(scope="module")
def served(browser, tmp_path_factory):
    with jupyterlab.plain_page(tmp_path_factory.mktemp("page")) as served:
        yield served


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    yield page
    page.close()


@pytest.mark.parametrize("path", ["/", "/?token=wrong", "/09_uncertainty.ipynb"])
def test_the_page_wants_its_token(served, page, path):
    page.goto(served[0] + path)
    assert page.url.startswith(f"{served[0]}/login")


def test_the_page_shows_no_code_and_its_links_open_lessons(served, page):
    page.goto(f"{served[0]}/?token={served[1]}")
    expect(page.locator("input[type=file]").first).to_be_attached()
    expect(page.get_by_text("import")).to_have_count(0)
    page.goto(f"{served[0]}/09_uncertainty.ipynb")
    expect(page.get_by_role("heading", name="How wrong could it be?")).to_be_visible()
