"""A script that turns a workbook on its input into (name, hidden, rows) on its output.

It runs in a process of its own. The spreadsheet library aborts on some damaged files, and lays
out every cell up to the farthest one, and neither may cost a learner their kernel.
"""

import contextlib
import io
import marshal
import sys

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def plain(cell: object) -> str | float:
    return float(cell) if type(cell) in (int, float) else str(cell)  # type: ignore[arg-type]


def main() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has limits
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    found = []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            cells = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
            rows = [tuple(map(plain, row)) for row in cells]
            found.append((about.name, about.visible != SheetVisibleEnum.Visible, rows))
    sys.stdout.buffer.write(marshal.dumps(found))


if __name__ == "__main__":
    main()
