"""Numbers as people write them. One table has one decimal mark, so all its cells decide it."""

import math
import re
from collections.abc import Iterable

from cohortlab.common.notes import Caution
from cohortlab.errors import DataError
from cohortlab.files.grids import Cell
from cohortlab.files.vocabulary import is_absent
from cohortlab.files.workbooks.outline import UNCOMPUTED

_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+-]?\d{1,3})?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}


def number_of(cell: Cell, mark: str) -> float | None:
    """A cell's value under a decimal `mark`, or None if it is no finite number.

    >>> number_of("1.234,5", ","), number_of("4e+05", "."), number_of("1O", ".")
    (1234.5, 400000.0, None)
    """
    if isinstance(cell, str):
        if cell.isascii() and cell.isdigit() and len(cell) < 16:  # most cells, and quickly
            return float(cell)
        if len(cell) > 40 or not _FORMS[mark].fullmatch(cell):
            return None
        cell = float(re.sub(rf"[^\deE+{mark}-]", "", cell).replace(",", "."))
    return cell if math.isfinite(cell) else None


def is_number(cell: Cell) -> bool:
    """Whether a cell is a number under either mark."""
    return number_of(cell, ".") is not None or number_of(cell, ",") is not None


def without_percent(cell: Cell) -> Cell:
    """The number in a cell such as "31%". Any other cell is left as it is."""
    return cell[:-1].strip() if isinstance(cell, str) and cell[1:].endswith("%") else cell


def are_figures(cells: Iterable[Cell]) -> bool:
    """Whether at least half of the distinct cells that hold anything are numbers."""
    held = [cell for cell in set(cells) if not is_absent(cell)]
    figures = sum(is_number(without_percent(cell)) or cell == UNCOMPUTED for cell in held)
    return bool(held) and 2 * figures >= len(held)


def decimal_mark(cells: Iterable[Cell], delimiter: str) -> tuple[str, list[str]]:
    """The decimal mark of a table, with a note if the cells leave it open, as 1,234 does."""
    proof: dict[str, str] = {}
    unclear, largest_plain = "", 0.0
    for cell in map(without_percent, dict.fromkeys(cells)):
        if not isinstance(cell, str) or is_absent(cell):
            continue
        point, comma = number_of(cell, "."), number_of(cell, ",")
        if point == comma:
            largest_plain = max(largest_plain, point or 0)
        elif point is None or comma is None:
            proof.setdefault("." if comma is None else ",", cell)
        else:
            unclear = unclear or cell
    if len(proof) == 2:
        raise DataError(
            f"The table has both {proof['.']!r} and {proof[',']!r}, so its decimal mark is "
            "unclear. Use a point, or a comma, throughout."
        )
    if proof or not unclear:
        return next(iter(proof), "."), []
    mark = "," if delimiter == ";" else "."
    if largest_plain >= 100 and (delimiter != "," or "," in unclear):  # whole animals, thousands
        mark = "." if "," in unclear else ","
    note = (
        f"{unclear!r} was read as {number_of(unclear, mark):g}, and others like it in the same "
        "way. If that is wrong, save the file as a workbook."
    )
    likely = mark not in unclear or delimiter == ","  # whole animals, or a program's own format
    return mark, [note if likely else Caution(note)]
