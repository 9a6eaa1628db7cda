"""What a label means: an age, a year, a sex, a total, or the name of a column."""

import re
from functools import lru_cache
from typing import NamedTuple

from cohortlab.files.grids import Cell


def _set(words: str) -> frozenset[str]:
    return frozenset(word.strip() for word in words.split(","))


YEAR_NAMES = _set("year, years, yr, season, seasons, jahr, année, annee, año, ano, år, aar")
DATE_NAMES = _set("date, datum, dato, fecha")
AGE_NAMES = _set("age, ages, ageclass, stage, âge, alter, alder, edad")
BIRTH_NAMES = _set("birth, born, cohort, class")
COUNT_NAMES = _set(
    "count, counts, harvest, harvested, catch, kill, kills, killed, shot, taken, n, number, "
    "numbers, num, freq, frequency, total, animals, value, quantity, qty, anzahl, antall"
)
ID_NAMES = _set("id, tag, licence, license, permit, seal, serial, record, specimen, jaw, row")
MEASURE_NAMES = _set("weight, mass, kg, lb, lbs, length, cm, points, tines, antler, beam")
GROUP_NAMES = _set(
    "sex, gender, unit, area, zone, district, region, county, species, herd, stock, population, "
    "group, site, wmu, dmu, gmu, mmu, municipality, state, province, cause, fate"
)
MISSING = _set("na, n/a, n.a., nan, #n/a, ?, -1, -1.0, null, none, missing, nd, no data, ., <na>")
BLANK = ("", "-", "--")
_SEXES = {
    **dict.fromkeys(_set("f, female, doe, cow, hind, sow, ewe, ♀"), "female"),
    **dict.fromkeys(_set("m, male, buck, bull, stag, boar, ram, ♂"), "male"),
}
_STAGES = {
    **dict.fromkeys(_set("fawn, calf, calve, cub, pup, kid, lamb, young, yoy, young of year"), "0"),
    **dict.fromkeys(_set("young of the year, <1, < 1"), "0"),
    "button": "0",
    "yearling": "1",
    "ylg": "1",
    "adult": "2+",
}
_KINDS = {
    **dict.fromkeys(_set("total, sum, all, all age, all year, grand total, total kill"), "total"),
    **dict.fromkeys(_set("total harvest, total harvested, total catch, harvest"), "total"),
    **dict.fromkeys(_set("not aged, unaged, unknown, unknown age, age unknown, unk, u"), "unaged"),
    **dict.fromkeys(_set("aged, number aged, total aged, sample size, aged sample"), "sample"),
}
_AGE = re.compile(
    r"(?:ages?[ .:]*|a|x)?(≥|>=|>)? ?(\d{1,3})(?:[.,]\d+|(½| ?1/2))?(\+)?"
    r"(?:[ -]?(?:y|yo|yrs?\.?|years?)(?:[ -]olds?)?)?"
    r"[ -]?(\+|plus|(?:and|or|&) (?:older|over|up|above|more))?"
)
_YEAR = re.compile(
    r"(?:x|y|fy|yr|year|season)?[ _]?(1[6-9]\d\d|2\d\d\d)(?:[.,]0+|\s?[/._-]\s?(\d\d|\d{4}))?\*?"
)


class Age(NamedTuple):
    """`kind` is "age", or what stands in an age's place: "total", "unaged" or "sample"."""

    kind: str
    years: int = 0
    plus: bool = False
    sex: str = ""


def text(cell: Cell) -> str:
    """A cell as it was typed."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _label(cell: Cell) -> str:
    """A cell in small letters, with a number such as 1.5e+00 written out."""
    label = text(cell).lower()
    return text(float(label)) if re.fullmatch(r"\d(\.\d+)?e[+-]?\d\d?", label) else label


def words(cell: Cell) -> set[str]:
    """The words of a column's name, whether written "Kill date", "kill_date" or "KillDate"."""
    return set(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text(cell)).lower()))


def sex_of(cell: Cell) -> str:
    """The sex that a word names, as "female" or "male"; otherwise an empty string."""
    return _SEXES.get(text(cell).lower().removesuffix("s"), "")


@lru_cache(maxsize=4096)
def year_of(cell: Cell) -> int | None:
    """The year of a label. A season such as 2015/16 belongs to its first year.

    >>> [year_of(label) for label in ("X2015", 2015.0, "2015/16", "2,015", "2015-2020")]
    [2015, 2015, 2015, 2015, None]
    """
    match = _YEAR.fullmatch(re.sub(r"^([12])[,. '](?=\d{3}\b)", r"\1", _label(cell)))
    if not match:
        return None
    year = int(match[1])
    return year if match[2] in (None, str(year + 1), str(year + 1)[2:]) else None


@lru_cache(maxsize=4096)
def age_of(cell: Cell) -> Age | None:
    """The meaning of an age label, or None. Ages count whole years.

    >>> age_of("Female 5.5 and older")
    Age(kind='age', years=5, plus=True, sex='female')
    """
    label, sex = _label(cell).replace("_", " ").strip("*: "), ""
    if len(label) > 60:
        return None
    label = re.sub(r"^(x\d+(?:\.5)?)\.$", r"\1+", label)  # R writes 4+ as X4.
    for word in re.finditer(r"[^\W\d]+|[♀♂]", label):
        if sex := sex_of(word[0]):
            label = f"{label[: word.start()]} {label[word.end() :]}".strip(" .,:-()")
            break
    name, _, detail = (part.strip(" )") for part in label.partition("("))
    name = name.removesuffix("s").replace(".", " ")
    if name in _KINDS:
        return Age(_KINDS[name], sex=sex)
    if name in _STAGES:
        label = detail if _AGE.fullmatch(detail) else _STAGES[name]
    elif detail.removesuffix("s") in (*_STAGES, "yr", "year", "n"):
        label = label.partition("(")[0].strip()
    if not (match := _AGE.fullmatch(label)):
        return None
    years = int(match[2]) + (match[1] == ">")
    return Age("age", years, bool(match[1] or match[4] or match[5]), sex)


def is_age(cell: Cell) -> bool:
    """Whether a label is a true age, and not a total or the like."""
    age = age_of(cell)
    return age is not None and age.kind == "age"


def is_year(cell: Cell) -> bool:
    """Whether a label is a year or a season."""
    return year_of(cell) is not None


def is_total(cell: Cell) -> bool:
    """Whether a label marks a total."""
    age = age_of(cell)
    return age is not None and age.kind == "total"


def is_absent(cell: Cell) -> bool:
    """Whether a cell is blank or marked as missing."""
    return cell in BLANK or text(cell).lower() in MISSING
