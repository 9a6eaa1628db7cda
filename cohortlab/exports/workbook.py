"""A document as an Excel workbook."""

from datetime import datetime
from io import BytesIO
from typing import Any

import pandas as pd
import xlsxwriter

from cohortlab.common.display import decimals
from cohortlab.exports.document import Document, Section
from cohortlab.files.groups import FORMAT, FORMAT_LABEL
from cohortlab.version import __version__


def workbook_bytes(document: Document, python: str) -> bytes:
    """A sheet for the data and for each section, then the assumptions, the notes and the rest."""
    sections = [document.data, *document.sections]
    about: list[list[Any]] = [[FORMAT_LABEL, FORMAT], ["cohortlab version", __version__]]
    about += [["Finding", document.headline], *([s.name, s.about] for s in sections)]
    about += [["Shaded cells", "These rest mostly on a starting guess, not on harvests."]]
    return tables_bytes(
        sections,
        Assumptions=list(map(list, document.assumptions.items())),
        Notes=[[note] for note in document.notes] or [["None."]],
        About=about,
        Python=[[line] for line in python.splitlines()],
    )


def tables_bytes(sections: list[Section], **texts: list[list[Any]]) -> bytes:
    """A workbook of tables, then of sheets of text. The same content gives the same bytes."""
    file = BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(1980, 1, 1)})
        for section in sections:
            _table(book, section)
        for name, rows in texts.items():
            _lines(book, name, rows)
    return file.getvalue()


def _put(sheet: Any, row: int, column: int, value: Any, look: Any) -> None:
    """Text is always written as text, so that a name such as =1+1 is never a formula."""
    if isinstance(value, str) or pd.isna(value):
        sheet.write_string(row, column, value if isinstance(value, str) else "NA", look)
    else:
        sheet.write_number(row, column, value, look)


def _table(book: Any, section: Section) -> None:
    sheet, table = book.add_worksheet(section.name), section.table
    places = decimals(table) if section.digits is None else section.digits
    plain = {"num_format": "#,##0" + ("." + "0" * places) * (places > 0), "align": "right"}
    shaded = plain | {"italic": True, "bg_color": "#FCE8D5"}
    looks, bold = [book.add_format(plain), book.add_format(shaded)], book.add_format({"bold": True})
    heading, depth = book.add_format({"bold": True, "align": "right"}), table.index.nlevels
    for column, label in enumerate([*(name or "" for name in table.index.names), *table.columns]):
        _put(sheet, 0, column, label, bold if column < depth else heading)
    for row, (labels, values) in enumerate(zip(table.index, table.to_numpy(), strict=True)):
        for column, label in enumerate(labels if depth > 1 else [labels]):
            _put(sheet, row + 1, column, label, bold)
        for column, value in enumerate(values):
            assumed = section.assumed is not None and section.assumed.iat[row, column]
            _put(sheet, row + 1, depth + column, value, looks[bool(assumed)])
    sheet.set_column(0, depth - 1, 20)
    for column, (label, values) in enumerate(table.items(), depth):
        texts = [x for x in [label, *values] if isinstance(x, str)]
        sheet.set_column(column, column, max(map(len, [" " * 9, *texts])) + 2)
    sheet.freeze_panes(1, depth)


def _lines(book: Any, name: str, rows: list[list[Any]]) -> None:
    sheet = book.add_worksheet(name)
    look = book.add_format({"text_wrap": True, "valign": "top", "align": "left"})
    sheet.set_column(0, 0, 28)
    sheet.set_column(len(rows[0]) - 1, len(rows[0]) - 1, 110)
    for row, values in enumerate(rows):
        for column, value in enumerate(values):
            _put(sheet, row, column, value, look)
