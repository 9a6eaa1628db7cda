"""The Lowestoft format of fisheries science: five lines of header, then unlabelled numbers."""

import re

from cohortlab.errors import DataError

_HEADER = (r"\d+ \d+", r"\d{4} \d{4}", r"\d{1,3} \d{1,3}", r"\d")


def lowestoft_rows(text: str) -> list[list[str]] | None:
    """The file as a labelled table of years by ages, or None if it is not in this format."""
    head = _fields(text[:10_000])[:4]
    if len(head) < 4 or not all(map(re.fullmatch, _HEADER, map(" ".join, head))):
        return None
    years, ages = (range(int(first), int(last) + 1) for first, last in head[1:3])
    code, body = head[3][0], _fields(text)[4:]
    if code != "1":
        holds = "holds constants, not harvests" if code in "235" else "is not known"
        raise DataError(
            f"This Lowestoft file has format code {code}, which {holds}. "
            "Choose the file of catch in numbers, with code 1."
        )
    if len(body) != len(years) or not years or not ages:
        raise DataError(
            f"This Lowestoft file names {len(years)} years and {len(ages)} ages, but has "
            f"{len(body)} rows of numbers. Correct its third and fourth lines."
        )
    for year, row in zip(years, body, strict=True):
        if len(row) < len(ages):
            raise DataError(
                f"In this Lowestoft file, {year} has {len(row)} numbers for {len(ages)} ages. "
                "Give one for each age, with -1 where it is unknown."
            )
    rows = [[str(year), *row[: len(ages)]] for year, row in zip(years, body, strict=True)]
    return [["year", *map(str, ages)], *rows]


def _fields(text: str) -> list[list[str]]:
    """The words of each line after the title, less comments and empty lines."""
    lines = (line.partition("#")[0].replace(",", " ").split() for line in text.split("\n")[1:])
    return [words for words in lines if words]
