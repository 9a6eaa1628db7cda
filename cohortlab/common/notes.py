"""Notes are plain sentences. Those that mean the answer may be far out are warnings."""

from collections.abc import Collection, Iterable, Mapping
from typing import TypeVar

import pandas as pd

from cohortlab.errors import Message

Labelled = TypeVar("Labelled", pd.Series, pd.DataFrame)


class Caution(Message):
    """A note that is a warning. It is still a string, so it travels wherever notes do.

    >>> warnings_in(["Blanks were read as 0.", Caution("A column was left out.")])
    ('A column was left out.',)
    """


class Wounding(Message):
    """The note that a table includes animals never found, as a share `loss` of those found."""

    loss = 0.0

    @classmethod
    def of(cls, loss: float) -> "Wounding":
        note = cls(f"{loss:.0%} was added for wounding loss.", kind="wounding")
        note.loss = loss
        return note


def warnings_in(notes: Iterable[str]) -> tuple[str, ...]:
    """The notes that are warnings."""
    return tuple(note for note in notes if isinstance(note, Caution))


def remarks_in(notes: Iterable[str]) -> tuple[str, ...]:
    """The notes that are not warnings."""
    return tuple(note for note in notes if not isinstance(note, Caution))


def without(kind: str, notes: Iterable[str]) -> tuple[str, ...]:
    """The notes that are not of this kind."""
    return tuple(note for note in notes if getattr(note, "kind", "") != kind)


def by_group(notes: Mapping[str, Collection[str]]) -> tuple[str, ...]:
    """The notes of several groups. One that not all of them share begins with its group's name."""
    return gathered(
        note if all(note in other for other in notes.values()) else prefixed(f"{name}: ", note)
        for name, own in notes.items()
        for note in own
    )


def prefixed(words: str, note: str) -> str:
    """A note with `words` in front. Plain string operations would drop its class and kind."""
    return note.prefixed(words) if isinstance(note, Message) else words + note


def carrying(data: Labelled, notes: Iterable[str]) -> Labelled:
    """A Series or DataFrame made from a result, with that result's warnings in its `.attrs`."""
    if warnings := warnings_in(notes):
        data.attrs["notes"] = warnings
    return data


def gathered(*groups: Iterable[str]) -> tuple[str, ...]:
    """The notes of several sources in order, with each said once."""
    return tuple(dict.fromkeys(note for group in groups for note in group))
