"""From the bytes of a file to grids of cells."""

import codecs
import csv
import io
import marshal
import os
import re
import subprocess
import sys
import unicodedata
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from operator import itemgetter
from pathlib import Path
from typing import IO, Any, TypeAlias

from cohortlab.common.arguments import shown
from cohortlab.errors import DataError
from cohortlab.files.lowestoft import lowestoft_rows

MAX_BYTES = 50_000_000
MAX_ROWS = 1_000_000
_SPARE_ROWS = 100  # for the header, titles and footnotes

Source: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]
Cell: TypeAlias = str | float  # a workbook's numbers stay numbers, so no locale can confuse them
Row: TypeAlias = tuple[Cell, ...]


@dataclass(frozen=True)
class Grid:
    """One sheet, or one way to split a text. Rows may differ in length."""

    rows: list[Row]
    sheet: str = ""
    delimiter: str = ""
    hidden: bool = False
    notes: tuple[str, ...] = ()

    def column(self, index: int, rows: Sequence[int]) -> list[Cell]:
        """The cells of one column, blank where a row is too short."""
        try:
            return list(map(itemgetter(index), map(self.rows.__getitem__, rows)))
        except IndexError:
            return [self.rows[r][index] if index < len(self.rows[r]) else "" for r in rows]

    def place(self, row: int, column: int) -> str:
        """A cell as a spreadsheet names it: "cell C4"."""
        letters, column = "", column + 1
        while column:
            column, letter = divmod(column - 1, 26)
            letters = chr(65 + letter) + letters
        return f"cell {letters}{row + 1}" + (f" of sheet {self.sheet!r}" if self.sheet else "")


def load(source: Source) -> tuple[bytes, str]:
    """The bytes of a path or a file object, and its name."""
    if isinstance(source, str | os.PathLike):
        path = Path(source)
        try:
            with path.expanduser().open("rb") as file:
                return load(file)
        except (OSError, ValueError, RuntimeError) as error:
            if isinstance(error, DataError):
                raise
            reason = getattr(error, "strerror", None) or "not a path"
            raise DataError(
                f"Cannot open {str(source)[:200]!r}: {reason}. Check the name and the folder. "
                "To read pasted cells, pass `io.StringIO(text)`."
            ) from None
    if not hasattr(source, "read"):
        raise DataError(f"`source` must be a path or an open file, not {shown(source)}.")
    try:
        data = source.read(MAX_BYTES + 1)
    except UnicodeError:
        raise DataError("The file was opened in the wrong encoding. Give its path.") from None
    content = data.encode("utf-8", "replace") if isinstance(data, str) else bytes(data)
    require_size(len(content), "The file")
    name = str(getattr(source, "name", ""))
    return content, name if isinstance(source, io.BytesIO) else Path(name).name


def require_size(size: int, what: str) -> None:
    """Refuse more bytes than the limit."""
    if size > MAX_BYTES:
        raise DataError(
            f"{what} is past the limit of {MAX_BYTES // 10**6} MB. Save only the columns for year, "
            "age and group, as CSV."
        )


def is_workbook(content: bytes) -> bool:
    """Whether the bytes begin as xlsx, ods or xls do."""
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheets(content: bytes) -> list[Iterable[Grid]]:
    """For each sheet, the ways to read it, likeliest first. A text is one sheet."""
    if is_workbook(content):
        return [[grid] for grid in _workbook(content)]
    return [_splits(*decode(content))]


class _Cleaned(dict[Any, Cell]):
    """Trims each distinct cell once, and lets equal cells share their memory."""

    def __missing__(self, raw: Any) -> Cell:
        cell = raw
        if isinstance(raw, str):
            if not raw.isascii():
                cell = unicodedata.normalize("NFC", raw).translate(_PLAIN)
            cell = " ".join(cell.split())
            if cell.startswith(("'", '="')):  # the ways to make a spreadsheet keep text
                cell = cell.removeprefix("=").strip("'\" ")
        if len(self) < 100_000:
            self[raw] = cell
        return cell

    def rows(self, rows: Iterable[Iterable[Any]]) -> list[Row]:
        return [tuple(map(self.__getitem__, row)) for row in rows]


_PLAIN = str.maketrans(
    "−–—’＋．０１２３４５６７８９", "---'+.0123456789", "\ufeff\u200b\u200e\u200f\u00ad"
)
_WORD = re.compile(
    r'"[^"]*"|(?:(?:fe)?males? )?(?:age (?=\d{1,2}\b))?[≥>]?[\d.]+\+?'
    r"(?: (?:yrs?|years?|(?:and|or|&) (?:older|over|up)))*(?!\S)|not aged|\S+",
    re.I,
)


def _require_rows(count: int) -> None:
    if count > MAX_ROWS + _SPARE_ROWS:
        raise DataError(
            f"The file has {count:,} rows, past the limit of {MAX_ROWS:,}. "
            "Split it by group, or add it up by year and age."
        )


def decode(content: bytes) -> tuple[str, tuple[str, ...]]:
    """The text of a file, with plain line ends, and a note if its encoding was a guess."""
    encoding, notes, head = "utf-8-sig", [], content[:2000]
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding)
    except UnicodeError:
        text = content.decode("cp1252", "replace")
        notes.append(
            "The file is not Unicode, so its letters were read as Western European. "
            "If a name looks wrong, save it as CSV UTF-8."
        )
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise DataError("This is neither text nor a workbook. Save it as CSV, xlsx, xls or ods.")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip()
    if not text:
        raise DataError("The file is empty. Choose one with a table in it.")
    _require_rows(text.count("\n") + 1)
    return text, tuple(notes)


def _splits(text: str, notes: tuple[str, ...]) -> Iterator[Grid]:
    if (rows := lowestoft_rows(text)) is not None:
        yield Grid(_Cleaned().rows(rows), delimiter=",")
        return
    sample = list(islice(io.StringIO(text[:1_000_000]), 300))
    lines = {mark: sum(mark in line for line in sample) for mark in "\t;|,"}
    for mark in sorted(lines, key=lambda mark: lines[mark] < max(lines.values()) / 2):
        if lines[mark] > 1:
            reader = csv.reader(io.StringIO(text), delimiter=mark, skipinitialspace=True)
            try:
                grid = Grid(_Cleaned().rows(reader), delimiter=mark, notes=notes)
            except csv.Error:
                grid = None
            if grid is None or _swallows_rows(grid, reader.line_num):
                raise DataError(
                    'A quotation mark (") opens a cell and is not closed on its line, so rows run '
                    "together. Remove it, or save the file again from a spreadsheet."
                )
            yield grid
    words = ([word.strip('"') for word in _WORD.findall(line)] for line in text.split("\n"))
    yield Grid(_Cleaned().rows(words), delimiter=" ", notes=notes)


def _swallows_rows(grid: Grid, lines: int) -> bool:
    """Whether a cell of several lines holds what looks like further rows, and not a remark."""
    if lines == len(grid.rows):
        return False
    width = max(map(len, grid.rows))
    numbers = re.compile(rf"{re.escape(grid.delimiter)}\d")
    return any(
        isinstance(cell, str) and cell.count(grid.delimiter) >= width - 1 and numbers.search(cell)
        for row in grid.rows
        for cell in row
    )


def _workbook(content: bytes) -> list[Grid]:
    damaged = DataError(
        "The workbook cannot be read. It may be damaged, locked by a password, or have a stray "
        "cell very far from its table. Copy the table into a new workbook, or save it as CSV."
    )
    if content.startswith(b"PK"):
        try:
            parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
        except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
            raise damaged from None
        require_size(sum(part.file_size for part in parts), "Unpacked, the workbook")
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_process.py"))]
    try:
        done = subprocess.run(command, input=content, capture_output=True, check=True, timeout=60)
    except subprocess.SubprocessError:
        raise damaged from None
    found = marshal.loads(done.stdout)
    _require_rows(sum(len(rows) for _, _, rows in found))
    return [Grid(_Cleaned().rows(rows), name, hidden=hidden) for name, hidden, rows in found]
