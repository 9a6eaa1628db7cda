"""`cohortlab export`: the course as HTML pages that need no Python and no network."""

import logging
import re
from collections.abc import Iterator
from functools import cache
from html import escape
from pathlib import Path

import nbformat
from latex2mathml.converter import convert
from nbconvert import HTMLExporter

from cohortlab.classroom.course import FIRST_LESSON, holds, lesson_files, write_new
from cohortlab.errors import DataError


def export(folder: Path, answers: bool) -> Path:
    """Write a page for each lesson, with its stored pictures. Returns the first page's path."""
    pages = {folder / f"{path.stem}.html": html_page(path, answers) for path in lesson_files()}
    for path, page in pages.items():
        if path.exists() and not holds(path, page):
            raise DataError(f"{path} is already there, and differs. Choose another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for path, page in pages.items():
        write_new(path, page)
    return (folder / FIRST_LESSON).with_suffix(".html")


@cache
def _exporter() -> HTMLExporter:
    exporter = HTMLExporter(exclude_input_prompt=True, exclude_output_prompt=True)
    exporter.exclude_anchor_links = True
    exporter.log = logging.getLogger(__name__)
    exporter.log.setLevel(logging.ERROR)  # it warns of alt text, which `html_page` fills in
    return exporter


def _descriptions(book: nbformat.NotebookNode) -> Iterator[str]:
    """For each stored picture in turn, a diagram's description or a lab's sentence."""
    for output in (output for cell in book.cells for output in cell.get("outputs", [])):
        if "image/png" in output.get("data", {}):
            words = output.metadata.get("image/png", {}).get("alt") or output.data["text/plain"]
            yield "A plot from the code above" if words.startswith("<Figure") else words


def html_page(path: Path, answers: bool) -> bytes:
    """One file of the course as a page. With `answers`, its folds are open."""
    text, equations = path.read_text(encoding="utf-8"), []
    if path.suffix == ".md":
        book = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text, id="page")])
    else:
        book = nbformat.reads(text, as_version=4)

    def set_aside(match: re.Match[str]) -> str:
        """Browsers draw MathML themselves. It waits here, out of Markdown's reach."""
        equations.append(convert(match[2], display="block" if match[1] == "$$" else "inline"))
        return f"EQUATION{len(equations) - 1}END"

    for cell in book.cells:
        if cell.cell_type == "markdown":
            source = re.sub(r"(\$\$?)(.+?)\1", set_aside, cell.source)
            source = re.sub(r"(\]\(\w+)\.(?:ipynb|md)", r"\1.html", source)
            cell.source = source.replace("<details>", "<details open>") if answers else source
    page, _ = _exporter().from_notebook_node(book, {"metadata": {"name": path.stem}})
    page = re.sub(r"<script.*?</script>", "", page, flags=re.S)
    words = _descriptions(book)
    page = re.sub(r'(?<=<img alt=")[^"]*', lambda _: escape(next(words)), page)
    return re.sub(r"EQUATION(\d+)END", lambda match: equations[int(match[1])], page).encode()
