"""How tables and results show themselves, as text and in a notebook."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from time import monotonic
from typing import TypeVar

import pandas as pd

from cohortlab.common.notes import remarks_in, warnings_in

T = TypeVar("T")


@dataclass(frozen=True)
class Summary:
    """What there is to see: a title, a small table of text, and the assumptions in words."""

    title: str
    table: pd.DataFrame
    assumptions: dict[str, str] = field(default_factory=dict)


class Displayed(ABC):
    """Gives a result its text form and its notebook form, from one `_summary`."""

    notes: tuple[str, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the notes that mean the answer may be far out."""
        return warnings_in(self.notes)

    @abstractmethod
    def _summary(self) -> Summary: ...

    def __repr__(self) -> str:
        summary = self._summary()
        lines = [f"WARNING: {warning}" for warning in self.warnings]
        lines += [summary.title, summary.table.to_string(line_width=100)]
        lines += [f"{name}: {value}" for name, value in summary.assumptions.items()]
        return "\n".join([*lines, *(f"Note: {note}" for note in remarks_in(self.notes))])

    def _repr_html_(self) -> str:
        summary = self._summary()
        assumptions = " · ".join(
            f"<b>{escape(name)}:</b> {escape(value)}" for name, value in summary.assumptions.items()
        )
        notes = "".join(f"<li>{escape(note)}</li>" for note in remarks_in(self.notes))
        # The class stops Jupyter from typesetting a user's text between dollar signs.
        return (
            f'<div class="mathjax_ignore tex2jax_ignore">{warnings_html(self.warnings)}'
            f"<p><b>{escape(summary.title)}</b></p>{table_html(summary.table)}"
            f"<p>{assumptions}</p>{f'<ul>{notes}</ul>' if notes else ''}</div>"
        )


def warnings_html(warnings: Iterable[str]) -> str:
    """A box for each warning, which a sign, a word and a frame set apart as well as colour."""
    return "".join(
        '<p role="alert" style="border:2px solid #D55E00;border-left-width:8px;padding:6px 10px;'
        f'margin:4px 0;line-height:1.4"><b>⚠ Warning.</b> {escape(warning)}</p>'
        for warning in warnings
    )


def table_html(table: pd.DataFrame, width: int = 115) -> str:
    """A table of text. One over `width` characters wide is cut into blocks, one under another.

    A scroll bar would hide the last years, which matter most.
    """
    cells = table.astype(str)
    widths = [max([len(str(name)), *map(len, column)]) + 3 for name, column in cells.items()]
    by_year = pd.api.types.is_integer_dtype(table.columns)
    blocks = -(-sum(widths) // width) if by_year else 1
    size = max(-(-table.shape[1] // max(blocks, 1)), 1)
    parts = [table.iloc[:, start : start + size] for start in range(0, table.shape[1] or 1, size)]
    return "".join(f'<div style="overflow-x:auto">{part.to_html(border=0)}</div>' for part in parts)


def decimals(table: pd.DataFrame) -> int:
    """Animals are shown whole, unless all are small (a table in thousands, say)."""
    numbers = table.select_dtypes("number").to_numpy(float)
    return 2 if not (abs(numbers) >= 10).any() and (numbers % 1 > 0).any() else 0


def as_text(table: pd.DataFrame, digits: int | None = None) -> pd.DataFrame:
    """Round a table's numbers for showing, with "?" where one is unknown."""
    places = decimals(table) if digits is None else digits
    return table.map(
        lambda x: x if isinstance(x, str) else "?" if pd.isna(x) else f"{x:z,.{places}f}"
    )


def progress(items: Sequence[T], what: str) -> Iterator[T]:
    """Pass the items on, and show how far they have got once that has taken a few seconds."""
    quiet_until, shown = monotonic() + 3, False
    for done, item in enumerate(items):
        if monotonic() > quiet_until:
            print(f"\r{what}: {done / len(items):.0%}", end="", file=sys.stderr, flush=True)
            quiet_until, shown = monotonic() + 0.5, True
        yield item
    if shown:
        print(f"\r{what}: done", file=sys.stderr)
