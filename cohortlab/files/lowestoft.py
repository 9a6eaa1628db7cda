"""The Lowestoft format of fisheries science: five lines of header, then unlabelled numbers."""

import re

from cohortlab.common.notes import Caution
from cohortlab.errors import DataError

_HEADER = (r"\d+ \d+", r"\d{4} \d{4}", r"\d{1,3} \d{1,3}", r"\d")
_SURVEY = (r"1\d\d", r".*", r"\d{4} \d{4}", r"\d \d [\d.]+ [\d.]+")
_TITLES = 5  # the format has one line of title, but people add more, or leave it out
_OTHER_KINDS = {
    "3": "catch weights",
    "4": "stock weights",
    "5": "natural mortality",
    "6": "maturity",
}


def lowestoft_table(text: str) -> tuple[list[list[str]], tuple[str, ...]] | None:
    """The file as a labelled table of years by ages, with notes; None if it is not this format."""
    if _start(text, _SURVEY) is not None:
        raise DataError(
            "This Lowestoft file is a survey, not a harvest: the line under its title is 100 plus "
            "the number of fleets. Choose the file of catch in numbers."
        )
    if (start := _start(text, _HEADER)) is None:
        return None
    lines = _fields(text)[start:]
    years, ages = (range(int(first), int(last) + 1) for first, last in lines[1:3])
    kind, code, body = lines[0][1], lines[3][0], lines[4:]
    if code != "1":
        holds = "holds constants, not harvests" if code in "235" else "is not known"
        raise DataError(
            f"This Lowestoft file has format code {code}, which {holds}. "
            "Choose the file of catch in numbers, with code 1."
        )
    if len(body) != len(years) or not years or not ages:
        raise DataError(
            f"This Lowestoft file names {len(years)} years and {len(ages)} ages, but has "
            f"{len(body)} rows of numbers. Correct the years and ages in its header."
        )
    for year, row in zip(years, body, strict=True):
        if len(row) < len(ages):
            raise DataError(
                f"In this Lowestoft file, {year} has {len(row)} numbers for {len(ages)} ages. "
                "Give one for each age, with -1 where it is unknown."
            )
    rows = [[str(year), *row[: len(ages)]] for year, row in zip(years, body, strict=True)]
    notes = [
        "A Lowestoft file cannot mark a plus group, and its oldest age usually is one. "
        f"If age {ages[-1]} holds all older animals too, use `pool({ages[-1]})`."
    ]
    if kind in _OTHER_KINDS:
        notes.append(
            Caution(
                f"The code {kind} under this Lowestoft file's title stands for "
                f"{_OTHER_KINDS[kind]}. Check that it is the file of catch in numbers."
            )
        )
    return [["year", *map(str, ages)], *rows], tuple(notes)


def _start(text: str, header: tuple[str, ...]) -> int | None:
    """How many lines of title stand before a header of this form, if there is one."""
    lines = [" ".join(words) for words in _fields(text[:10_000])]
    for start in range(min(_TITLES, len(lines) - len(header)) + 1):
        if all(map(re.fullmatch, header, lines[start:])):
            return start
    return None


def _fields(text: str) -> list[list[str]]:
    """The words of each line, less comments and empty lines."""
    lines = (re.sub("[,;]", " ", line.partition("#")[0]).split() for line in text.split("\n"))
    return [words for words in lines if words]
