"""How tables and results show themselves, as text and in a notebook."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from time import monotonic
from typing import TypeVar

import pandas as pd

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

    @abstractmethod
    def _summary(self) -> Summary: ...

    def __repr__(self) -> str:
        summary = self._summary()
        lines = [summary.title, summary.table.to_string(line_width=100)]
        lines += [f"{name}: {value}" for name, value in summary.assumptions.items()]
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])

    def _repr_html_(self) -> str:
        summary = self._summary()
        assumptions = " · ".join(
            f"<b>{escape(name)}:</b> {escape(value)}" for name, value in summary.assumptions.items()
        )
        notes = "".join(f"<li>{escape(note)}</li>" for note in self.notes)
        # The class stops Jupyter from typesetting a user's text between dollar signs.
        return (
            f'<div class="mathjax_ignore tex2jax_ignore"><p><b>{escape(summary.title)}</b></p>'
            f'<div style="overflow-x:auto">{summary.table.to_html(border=0)}</div>'
            f"<p>{assumptions}</p>{f'<ul>{notes}</ul>' if notes else ''}</div>"
        )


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
