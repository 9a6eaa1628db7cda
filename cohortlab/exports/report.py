"""A document as HTML: a page that stands alone, or the same content inside the workbench."""

from base64 import b64encode
from collections.abc import Callable, Iterable
from html import escape
from io import BytesIO
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cohortlab.common.display import as_text
from cohortlab.exports.document import Document, Section
from cohortlab.version import __version__

STYLE = """<style>
.cohortlab {line-height: 1.5; max-width: 860px}
.cohortlab h2 {font-size: 1.15em; margin: 1.2em 0 .2em}
.cohortlab p {margin: .3em 0}
.cohortlab img {max-width: 100%}
.cohortlab summary {font-weight: bold; font-size: 1.15em; margin-top: 1em; cursor: pointer}
.cohortlab table {border-collapse: collapse; font-size: .9em; font-variant-numeric: tabular-nums}
.cohortlab td, .cohortlab th {padding: 1px 7px; text-align: right; white-space: nowrap}
.cohortlab tr {border-bottom: 1px solid #8884}
.cohortlab th[scope=row] {text-align: left}
.cohortlab .wide {overflow-x: auto; margin: .6em 0}
.cohortlab .assumed {font-style: italic; background: #D55E0030; print-color-adjust: exact}
.cohortlab .finding {font-size: 1.15em; border-left: 5px solid #0072B2; padding: 6px 12px}
.cohortlab .problem {border-left: 5px solid #D55E00; padding: 6px 12px}
.cohortlab pre {white-space: pre-wrap; overflow-wrap: anywhere}
</style>"""
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def page(document: Document, title: str, python: str, workbook: bytes, name: str) -> str:
    """The whole report. It holds its pictures and its workbook, and fetches nothing."""
    link = (
        f'<a download="{escape(name)}" href="data:{_XLSX};base64,{b64encode(workbook).decode()}">'
    )
    return (
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title>{STYLE}</head>"
        '<body class="cohortlab" style="font-family: sans-serif; margin: 2em auto; padding: 0 1em">'
        f"<h1>{escape(title)}</h1>{body(document)}{section_html(document.data)}"
        f"<h2>To repeat this analysis</h2><p>Save {link}{escape(name)}</a>, and run these lines "
        f"in its folder. Made with cohortlab {__version__}.</p><pre>{escape(python)}</pre>"
        "</body></html>"
    )


def body(document: Document) -> str:
    """The finding, its picture, what was assumed, what to watch for, and the tables."""
    first, *rest = map(section_html, document.sections)
    assumptions = (f"{name}: {value}" for name, value in document.assumptions.items())
    notes = f"<h2>Notes</h2>{bullets(document.notes)}" if document.notes else ""
    return (
        f'<p class="finding" role="status">{escape(document.headline)}</p>{first}'
        f"<h2>Assumptions</h2>{bullets(assumptions)}{notes}{''.join(rest)}"
    )


def bullets(lines: Iterable[str]) -> str:
    """Plain sentences as a list."""
    return "<ul>" + "".join(f"<li>{escape(line)}</li>" for line in lines) + "</ul>"


def section_html(section: Section) -> str:
    """A section with its heading, its picture and its table."""
    inside = f"<p>{escape(section.about)}"
    if section.assumed is not None and section.assumed.any(axis=None):
        inside += ' <span class="assumed">Shaded figures</span> rest mostly on a starting guess.'
    inside += "</p>"
    if section.draw is not None:
        inside += f'<img alt="{escape(section.about)}" src="{_picture(section.draw)}">'
    inside += table_html(section)
    if section.folded:
        return f"<details><summary>{escape(section.name)}</summary>{inside}</details>"
    return f"<h2>{escape(section.name)}</h2>{inside}"


def table_html(section: Section) -> str:
    """A section's table alone. A wide one is cut into parts, so that no year is out of sight."""
    table = as_text(section.table, section.digits)
    assumed = np.zeros(table.shape, bool) if section.assumed is None else section.assumed.to_numpy()
    pixels = sum(14 + 8 * max(len(str(name)), *map(len, cells)) for name, cells in table.items())
    parts = np.array_split(np.arange(table.shape[1]), min(pixels // 700 + 1, table.shape[1]))
    return "".join(_table(table.iloc[:, part], assumed[:, part]) for part in parts)


def _table(table: pd.DataFrame, assumed: NDArray[np.bool_]) -> str:
    heads = [*(name or "" for name in table.index.names), *table.columns]
    rows = ["".join(f'<th scope="col">{escape(str(label))}</th>' for label in heads)]
    for labels, values, marks in zip(table.index, table.to_numpy(), assumed, strict=True):
        labels = labels if table.index.nlevels > 1 else [labels]
        cells = [f'<th scope="row">{escape(str(label))}</th>' for label in labels]
        for value, marked in zip(values, marks, strict=True):
            cells.append(('<td class="assumed">' if marked else "<td>") + f"{escape(value)}</td>")
        rows.append("".join(cells))
    return f'<div class="wide"><table><tr>{"</tr><tr>".join(rows)}</tr></table></div>'


def _picture(draw: Callable[[Any], Any]) -> str:
    from matplotlib.figure import Figure

    figure, file = Figure(figsize=(8.4, 3.8), dpi=100), BytesIO()
    draw(figure.subplots(gridspec_kw={"left": 0.1, "right": 0.98, "top": 0.91, "bottom": 0.23}))
    figure.savefig(file, format="png", facecolor="white", metadata={"Software": None})
    return f"data:image/png;base64,{b64encode(file.getvalue()).decode()}"
