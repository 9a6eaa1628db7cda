"""Lesson 3's spreadsheet: Pope's method for one cohort, in live formulas."""

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from io import BytesIO
from typing import Any

import ipywidgets as widgets
import pandas as pd
import xlsxwriter

from cohortlab import trace_back
from cohortlab.common.arguments import number

_NAME = "pope.xlsx"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_FIRST_AGE_ROW = 6


@dataclass(frozen=True)
class _Formula:
    """A formula, with its value for programs that show a file without working it out."""

    text: str
    value: float
    digits: int


_Cell = str | float | _Formula


class Sheet:
    """Rows of cells, shown as a grid under a link that downloads them."""

    def __init__(self, rows: list[list[_Cell]]) -> None:
        self._rows = rows

    def xlsx(self) -> bytes:
        """The file. The numbers that a learner may change are shaded."""
        file = BytesIO()
        with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
            sheet = book.add_worksheet("Pope")
            sheet.set_column(0, 0, 22)
            sheet.set_column(1, 3, 12)
            words = book.add_format({"bold": True, "align": "right"})
            given = book.add_format({"bg_color": "#FFF2CC"})
            for row, cells in enumerate(self._rows):
                for column, cell in enumerate(cells):
                    if isinstance(cell, _Formula):
                        look = book.add_format({"num_format": "0." + "0" * cell.digits})
                        sheet.write_formula(row, column, cell.text, look, cell.value)
                    elif isinstance(cell, str):
                        sheet.write_string(row, column, cell, words)
                    else:
                        sheet.write_number(row, column, cell, given if column else None)
            sheet.write_string("D1", "Change any shaded cell, and the rest follows.")
        return file.getvalue()

    def _grid(self) -> pd.DataFrame:
        rows = [dict(zip("ABCD", map(_shown, cells), strict=False)) for cells in self._rows]
        return pd.DataFrame(rows, range(1, len(rows) + 1)).fillna("")

    def __repr__(self) -> str:
        return str(self._grid().to_string())

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """The link is in a widget, so that a saved lesson holds the grid and not the file."""
        grid = self._grid().to_html(border=0)
        link = (
            f'<a download="{_NAME}" href="data:{_TYPE};base64,{b64encode(self.xlsx()).decode()}">'
            f"<b>Download {_NAME}</b></a>"
        )
        plain = '<div class="jp-RenderedHTMLCommon mathjax_ignore tex2jax_ignore">{}</div>'.format
        return {
            **widgets.HTML(plain(f"<p>{link}</p>{grid}"))._repr_mimebundle_(**options),
            "text/html": plain(f"<p>Run this cell to get a link to the file.</p>{grid}"),
            "text/plain": repr(self),
        }


def _shown(cell: _Cell) -> str:
    if isinstance(cell, _Formula):
        return f"{cell.text} → {cell.value:.{cell.digits}f}"
    return cell if isinstance(cell, str) else f"{cell:g}"


def pope(harvests: Sequence[float], m: float, terminal_f: float) -> Sheet:
    """A sheet that rebuilds a cohort from its `harvests`, youngest first, hunted in mid-year."""
    m = number("m", m, at_least=0)
    terminal_f = number("terminal_f", terminal_f, above=0)
    cohort = trace_back(harvests, m, terminal_f)
    rows: list[list[_Cell]] = [
        ["Natural mortality M", m],
        ["Timing t", 0.5],
        ["Terminal F", terminal_f],
        [],
        ["Age", "Harvest C", "Alive N", "F"],
    ]
    last = _FIRST_AGE_ROW + len(cohort.numbers) - 1
    for row, age in enumerate(cohort.numbers.index, _FIRST_AGE_ROW):
        shot = f"B{row}*EXP(B$2*B$1)"
        alive, f = f"=C{row + 1}*EXP(B$1)+{shot}", f"=LN(C{row}/C{row + 1})-B$1"
        if row == last:
            alive, f = f"={shot}/(1-EXP(-B$3))", "=B$3"
        formulas = _Formula(alive, cohort.numbers[age], 1), _Formula(f, cohort.f[age], 3)
        rows.append([age, cohort.harvest[age], *formulas])
    return Sheet(rows)
