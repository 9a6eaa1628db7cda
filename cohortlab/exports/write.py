"""Writing the two exports."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import IO, TypeAlias

from cohortlab.errors import DataError
from cohortlab.exports.document import Check, Result, document
from cohortlab.exports.repeat import python_lines
from cohortlab.exports.report import page
from cohortlab.exports.workbook import workbook_bytes

Target: TypeAlias = str | os.PathLike[str] | IO[bytes]


def write_workbook(
    result: Result, target: Target, *, checks: Sequence[Check] = (), overwrite: bool = False
) -> None:
    """Write a result as an Excel workbook, to a path or a binary file.

    It holds the harvest, the numbers, F, the assumptions, the notes, the version, and Python that
    repeats the analysis. `checks` lists the fit's bootstrap, retrospective or sensitivity.
    `read_harvest` reads the harvest back.
    """
    content = document(result, checks)
    _write(target, workbook_bytes(content, python_lines(result, checks, _name(target))), overwrite)


def write_report(
    result: Result,
    target: Target,
    *,
    checks: Sequence[Check] = (),
    title: str = "Harvest analysis",
    overwrite: bool = False,
) -> None:
    """Write a result as one HTML file for a manager, with its workbook inside it."""
    content, name = document(result, checks), f"{Path(_name(target)).stem}.xlsx"
    python = python_lines(result, checks, name)
    report = page(content, str(title), python, workbook_bytes(content, python), name)
    _write(target, report.encode("utf-8", "replace"), overwrite)


def _name(target: Target) -> str:
    named = target if isinstance(target, str | os.PathLike) else getattr(target, "name", None)
    return Path(named).name if isinstance(named, str | os.PathLike) else "analysis.xlsx"


def _write(target: Target, content: bytes, overwrite: bool) -> None:
    if not isinstance(target, str | os.PathLike):
        target.write(content)
        return
    try:
        with Path(target).expanduser().open("wb" if overwrite else "xb") as file:
            file.write(content)
    except FileExistsError:
        raise DataError(f"{target} exists. Choose another name, or pass overwrite=True.") from None
    except OSError as error:
        raise DataError(
            f"Cannot write {target}: {error.strerror}. Check the folder, and close the file if it "
            "is open."
        ) from None
