"""A script that turns a workbook on its input into (name, hidden, rows) on its output.

It runs in a process of its own. The spreadsheet library aborts on some damaged files, and lays
out every cell up to the farthest one, and neither may cost a learner their kernel.
"""

import contextlib
import io
import marshal
import sys
import zipfile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def plain(cell: object) -> str | float:
    return float(cell) if type(cell) in (int, float) else str(cell)  # type: ignore[arg-type]


def with_errors_as_text(content: bytes) -> io.BytesIO:
    """Mark an xlsx's error cells, such as #DIV/0!, as text. They would otherwise read as blank."""
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as book:
            parts = {name: book.read(name) for name in book.namelist()}
        if any(b' t="e"' in part for name, part in parts.items() if name.endswith(".xml")):
            with zipfile.ZipFile(mended := io.BytesIO(), "w") as book:
                for name, part in parts.items():
                    book.writestr(name, part.replace(b' t="e"', b' t="str"'))
            content = mended.getvalue()
    return io.BytesIO(content)


def main() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has limits
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    book = CalamineWorkbook.from_filelike(with_errors_as_text(sys.stdin.buffer.read()))
    found = []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            cells = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
            rows = [tuple(map(plain, row)) for row in cells]
            found.append((about.name, about.visible != SheetVisibleEnum.Visible, rows))
    sys.stdout.buffer.write(marshal.dumps(found))


if __name__ == "__main__":
    main()
