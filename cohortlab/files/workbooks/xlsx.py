"""The outlines of an xlsx workbook. Patterns find the few cells wanted faster than a parser."""

import re
from html import unescape
from xml.etree import ElementTree
from zipfile import ZipFile

from cohortlab.files.workbooks.outline import UNCOMPUTED, Outline, Place, column_letters

_PREFIX = re.compile(r"(</?)\w+:")
_FILLED = re.compile(r"""<c\s(?:[^>]*?\s)??r=["']([A-Z]+)(\d+)[^>]*(?<!/)>(?!\s*</c>)""")
_SPECIAL = re.compile(r"""<c(\s[^>]*)(?<!/)>(?:(?=\s*<f[\s>/])|(?=\s*<v>#))(.*?)</c>""", re.S)
_MERGE = re.compile(r"""<mergeCell\s[^>]*?ref=["']([A-Z]+)(\d+):([A-Z]+)(\d+)""")
_PLACE = re.compile(r"""\sr=["']([A-Z]*)(\d+)""")


def outlines(book: ZipFile) -> list[Outline]:
    """One for each sheet."""
    parts = {name.lower().replace("\\", "/"): name for name in book.namelist()}
    links = ElementTree.fromstring(book.read(parts["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): link.get("Target", "").lower() for link in links}
    about = ElementTree.fromstring(book.read(parts["xl/workbook.xml"]))
    stale = any(x.get("fullCalcOnLoad") in ("1", "true") for x in about.iterfind("{*}calcPr"))
    found = []
    for sheet in about.iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        part = parts.get("xl/" + targets[link].lstrip("/").removeprefix("xl/"))
        xml = book.read(part).decode("utf-8", "replace") if part else ""
        found.append(_outline(_regular(xml), sheet.get("name", ""), stale))
    return found


def _outline(xml: str, name: str, stale: bool) -> Outline:
    outline, lowest, zeros, computed = Outline(name=name), {}, [], False
    for cell in _FILLED.finditer(xml):
        lowest[cell[1]] = cell[2]  # rows are in order
        outline.filled += 1
    for letters, row in lowest.items():
        outline.add(_place(letters, row), 0)
    outline.merges = [(_place(a, b), _place(c, d)) for a, b, c, d in _MERGE.findall(xml)]
    for about, content in _SPECIAL.findall(xml) if "<f" in xml or "<v>#" in xml else ():
        place = _place(*_PLACE.findall(about)[0])
        result = re.search(r"<v(?:\s[^>]*)?/>|<v(?:\s[^>]*)?>([^<]*)|<is>", content)
        value = result[1] or "" if result else ""
        if re.search("""t=["']e["']""", about):
            outline.faults[place] = unescape(value) or UNCOMPUTED
        elif not result or not (value or re.search("""t=["'](str|inlineStr)""", about)):
            outline.faults[place] = UNCOMPUTED
        elif value == "0":
            zeros.append(place)
        else:
            computed = True
    if stale and not computed:  # some programs store 0 for every formula, and ask for a recount
        outline.faults |= dict.fromkeys(zeros, UNCOMPUTED)
    return outline


def _regular(xml: str) -> str:
    """A sheet with no prefix on its tags, and with every cell's place spelt out."""
    if "<sheetData" not in xml:
        xml = _PREFIX.sub(r"\1", xml)
    if not re.search(r"<c(?=[\s>/])(?! r=)(?![^>]*\sr=)", xml):
        return xml
    row = column = -1

    def placed(tag: re.Match[str]) -> str:
        nonlocal row, column
        given = _PLACE.search(tag[2])
        if tag[1] == "row":
            row, column = int(given[2]) - 1 if given else row + 1, -1
            return tag[0]
        row, column = _place(given[1], given[2]) if given else (row, column + 1)
        return tag[0] if given else f'<c r="{column_letters(column)}{row + 1}"{tag[2]}>'

    return re.sub(r"<(row|c)((?:[\s/][^>]*)?)>", placed, xml)


def _place(letters: str, row: str) -> Place:
    column = 0
    for letter in letters[:7]:
        column = 26 * column + ord(letter) - 64
    return int(row) - 1, column - 1
