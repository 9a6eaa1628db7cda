"""A column of the table's body, and what its cells show about it."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise

from cohortlab.files import vocabulary as v
from cohortlab.files.counts import are_figures, number_of
from cohortlab.files.grids import Cell
from cohortlab.files.layouts import Layout
from cohortlab.files.probe import column_called

_EXAMINED = 1000  # distinct cells, or rows, that show what kind a column is


@dataclass(eq=False)
class Column:
    """`name` is what `columns=` calls it. `heading` may be blank, or shared with another."""

    index: int
    name: str
    heading: Cell
    cells: list[Cell]

    @cached_property
    def topics(self) -> frozenset[str]:
        """What its heading speaks of."""
        return v.topics(self.heading)

    @cached_property
    def distinct(self) -> list[Cell]:
        """Each different cell, in order."""
        return list(dict.fromkeys(self.cells))

    @cached_property
    def values(self) -> list[Cell]:
        """The first distinct cells that hold anything."""
        return list(islice((x for x in self.distinct if not v.is_absent(x)), _EXAMINED))

    @cached_property
    def is_figures(self) -> bool:
        """Whether it holds mostly numbers."""
        return are_figures(self.values)

    @cached_property
    def numbers(self) -> list[float]:
        """The numbers in its first rows."""
        return [x for x in map(rough_number, self.cells[:_EXAMINED]) if x is not None]

    @property
    def is_serial(self) -> bool:
        """Whether it counts up by one, as row numbers do. A first column may skip some."""
        steps = [b - a for a, b in pairwise(self.numbers)]
        if self.index == 0 and len(steps) > 5 and all(step >= 1 for step in steps):
            return True
        return len(steps) > 1 and set(steps) == {1}

    def parts(self, keys: Sequence[Hashable]) -> bool:
        """Whether it tells apart any rows that have the same key."""
        return len(set(zip(keys, self.cells, strict=True))) > len(set(keys))


def rough_number(cell: Cell) -> float | None:
    """A cell's value before the table's decimal mark is known."""
    value = number_of(cell, ".")
    return number_of(cell, ",") if value is None else value


def columns_of(layout: Layout, indexes: Iterable[int], rows: Sequence[int]) -> list[Column]:
    """Some of a layout's columns, over the given rows."""
    grid, header = layout.grid, layout.header
    return [Column(c, layout.names[c], header[c], grid.column(c, rows)) for c in indexes]


def called(names: Iterable[str], columns: list[Column]) -> list[Column]:
    """The columns of those names."""
    known = {column.index: column.name for column in columns}
    wanted = {column_called(name, known) for name in names}
    return [column for column in columns if column.index in wanted]


def keyed(keys: Sequence[Hashable], columns: Iterable[Column]) -> list[Hashable]:
    """Each row's key, made longer by its cells in some columns."""
    return list(zip(keys, *(column.cells for column in columns), strict=True))
