"""What a sheet's values do not show: how far it reaches, and its merged and faulty cells."""

from dataclasses import dataclass, field

UNCOMPUTED = "(a formula never computed)"  # stands in the cell, so that it cannot pass for a blank
Place = tuple[int, int]  # a row and a column, from 0


@dataclass
class Outline:
    """`lowest` and `rightmost` are cells that hold something. A merge is its two corners."""

    filled: int = 0
    lowest: Place = (0, 0)
    rightmost: Place = (0, 0)
    merges: list[tuple[Place, Place]] = field(default_factory=list)
    faults: dict[Place, str] = field(default_factory=dict)
    name: str = ""

    def add(self, place: Place, cells: int = 1) -> None:
        """Record some filled `cells`, of which the farthest is at `place`."""
        self.filled += cells
        self.lowest = max(self.lowest, place)
        if place[1] >= self.rightmost[1]:
            self.rightmost = place

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and columns from A1 to the farthest cells."""
        return self.lowest[0] + 1, self.rightmost[1] + 1


def column_letters(column: int) -> str:
    """A column as a spreadsheet names it.

    >>> column_letters(0), column_letters(16383)
    ('A', 'XFD')
    """
    letters, column = "", column + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(65 + letter) + letters
    return letters


def cell_name(row: int, column: int, sheet: str = "") -> str:
    """A cell as a spreadsheet names it: "cell C4"."""
    return f"cell {column_letters(column)}{row + 1}" + (f" of sheet {sheet!r}" if sheet else "")
