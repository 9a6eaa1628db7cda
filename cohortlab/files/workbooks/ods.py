"""The outlines of an ods workbook, where one element may stand for many rows or cells."""

from itertools import islice, product
from xml.parsers import expat

from cohortlab.files.workbooks.outline import UNCOMPUTED, Outline

_CELLS = ("table:table-cell", "table:covered-table-cell")


def outlines(content: bytes) -> list[Outline]:
    """One for each sheet of a workbook's content.xml."""
    walk, parser = _Walk(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = walk.start, walk.end
    parser.CharacterDataHandler = walk.text
    parser.Parse(content, True)
    return walk.found


class _Walk:
    """Keeps count of the row and the column as the parser passes through them."""

    def __init__(self) -> None:
        self.found: list[Outline] = []
        self.row = self.column = 0
        self.rows = 1  # that the present row stands for
        self.cell: dict[str, str] = {}
        self.shown: list[str] | None = None  # the cell's text, once it has a paragraph

    def start(self, tag: str, about: dict[str, str]) -> None:
        if tag in _CELLS:
            self.cell, self.shown = about, None
        elif tag == "text:p":
            self.shown = []
        elif tag == "table:table-row":
            self.column, self.rows = 0, int(about.get("table:number-rows-repeated", 1))
        elif tag == "table:table":
            self.found.append(Outline(name=about.get("table:name", "")))
            self.row = 0

    def text(self, text: str) -> None:
        if self.shown is not None:
            self.shown.append(text)

    def end(self, tag: str) -> None:
        if tag == "table:table-row":
            self.row += self.rows
        elif tag in _CELLS:
            columns = int(self.cell.get("table:number-columns-repeated", 1))
            self._record(self.found[-1], columns)
            self.column += columns

    def _record(self, outline: Outline, columns: int) -> None:
        cell, row, column, fault = self.cell, self.row, self.column, self._fault()
        if fault or any(key.startswith("office:") for key in cell):
            outline.add((row + self.rows - 1, column + columns - 1), min(self.rows * columns, 100))
        if fault:
            places = product(
                range(row, row + self.rows)[:1000], range(column, column + columns)[:1000]
            )
            outline.faults |= dict.fromkeys(islice(places, 1000), fault)
        down, along = (int(cell.get(f"table:number-{x}-spanned", 1)) for x in ("rows", "columns"))
        if down * along > 1:
            outline.merges.append(((row, column), (row + down - 1, column + along - 1)))

    def _fault(self) -> str:
        shown, formula = "".join(self.shown or ()).strip(), "table:formula" in self.cell
        if self.cell.get("calcext:value-type") == "error":
            return shown or "#VALUE!"
        if formula and shown.startswith(("#", "Err:")):
            return shown
        valued = any(key.startswith("office:") and key.endswith("value") for key in self.cell)
        return UNCOMPUTED if formula and self.shown is None and not valued else ""
