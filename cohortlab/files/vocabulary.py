"""What a label means: an age, a year, a sex, a total, or the name of a column."""

import re
import unicodedata
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from cohortlab.files import lexicon
from cohortlab.files.grids import Cell

BLANK = ("", "-", "--")


class Age(NamedTuple):
    """`kind` is "age", or what stands in an age's place.

    That is "total", "not aged", "sample size", "older" (than the ages beside it), "left out", or
    "doubtful": left out, though it could be animals.
    """

    kind: str
    years: int = 0
    plus: bool = False
    sex: str = ""

    def __str__(self) -> str:
        if self.kind in ("left out", "doubtful"):
            return "left out"
        meaning = f"{self.years}{'+' * self.plus}" if self.kind == "age" else self.kind
        return f"{self.sex} {meaning}".strip()


def text(cell: Cell) -> str:
    """A cell as it was typed."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def folded(cell: Cell) -> str:
    """A cell in small letters without accents, with a number such as 1.5e+00 written out."""
    label = text(cell).lower().lstrip("'")
    if not label.isascii():
        letters = unicodedata.normalize("NFKD", label.replace("ø", "o").replace("½", " 1/2"))
        label = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return text(float(label)) if re.fullmatch(r"\d(\.\d+)?e[+-]?\d\d?", label) else label


def meanings(lists: dict[str, str]) -> dict[str, str]:
    """Each word of some of the lexicon's lists, with the name of its list."""
    return {folded(word.strip()): name for name in lists for word in lists[name].split(",")}


_MISSING = set(meanings({"": lexicon.MISSING}))
_SEXES, _LABELS = meanings(lexicon.SEXES), meanings(lexicon.LABELS)
_TOPICS = {
    topic: re.compile("|".join(meanings({topic: listed})).replace("*", ".*"))
    for topic, listed in lexicon.TOPICS.items()
}
_AGE = re.compile(
    rf"(?:{lexicon.AGE_BEFORE})?(≥|>=|>|ab )? ?(\d{{1,3}})(?:[.,]\d+| *1/2)?( ?\+| o mas)?"
    rf"(?:[ -]?(?:{lexicon.AGE_UNIT})(?:[ -]olds?)?)?[ -]?({lexicon.AGE_PLUS})?"
)
_YEAR = re.compile(
    rf"(?:{lexicon.YEAR_BEFORE})?[ _]?(1[6-9]\d\d|2\d\d\d)"
    r"(?:[.,]0+|\s?[/._-]\s?(\d\d|\d{4}))?(?:年度?)?\*?"
)
_NUMBERS = lexicon.NUMBER_WORDS.split()
_WRITTEN = re.compile(rf"^(?:{'|'.join(_NUMBERS)})(?=[ -]y)")  # as in "Two-year-olds"
_ERA = re.compile(rf"({'|'.join(lexicon.ERAS)})(\d\d?|元)(?:年度?)?")


def words(cell: Cell) -> set[str]:
    """The words of a column's name, whether written "Kill date", "kill_date" or "KillDate"."""
    return set(_in_order(cell))


def _in_order(cell: Cell) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text(cell)[:200])
    return re.findall(r"[^\W\d_]+", folded(spaced))


def subject(cell: Cell) -> frozenset[str]:
    """The topics of the word that a name is about: its last, or its last before "of" or "at".

    >>> [sorted(subject(name)) for name in ("Total length", "Catch at age")]
    [['measure'], ['count']]
    """
    return topics(main_word(cell))


def main_word(cell: Cell) -> str:
    """The word whose topics are a name's `subject`."""
    found = takewhile(lambda word: word not in ("of", "at", "by", "in", "de"), _in_order(cell))
    return ["", *found][-1]


@lru_cache(maxsize=4096)
def topics(cell: Cell) -> frozenset[str]:
    """The lexicon's topics that a name touches, and "other" if it has a word of none.

    >>> sorted(topics("Geburtsjahr")), sorted(topics("Deer count"))
    (['birth', 'year'], ['count', 'other'])
    """
    found = {"summary"} if "%" in text(cell) else set()
    for word in words(cell) - {"of", "de", "d"}:
        found |= {topic for topic, form in _TOPICS.items() if form.fullmatch(word)} or {"other"}
    return frozenset(found)


def looked_up(label: str, known: dict[str, str]) -> str:
    """The meaning of a folded label, singular or plural; an empty string if it has none."""
    return known.get(label) or known.get(label.removesuffix("s"), "")


def sex_of(cell: Cell) -> str:
    """The sex that a word names, as "female" or "male"; otherwise an empty string."""
    return looked_up(folded(cell), _SEXES)


def split_sex(cell: Cell) -> tuple[str, str]:
    """The sex in a label such as "Female 5+", if any, and the rest of the label, folded."""
    label = folded(cell).replace("_", " ").strip("*: ")
    for word in re.finditer(r"[♀♂雌雄]|[メオ]ス|[^\W\d]+", label):
        if sex := sex_of(word[0]):
            rest = f"{label[: word.start()]} {label[word.end() :]}".replace("( )", "")
            return sex, " ".join(rest.split()).strip(" .,:-()")
    return "", label


@lru_cache(maxsize=4096)
def year_of(cell: Cell) -> int | None:
    """The year of a label. A season such as 2015/16 belongs to its first year.

    >>> [year_of(label) for label in ("X2015", 2015.0, "2015/16", "2,015", "2015-2020")]
    [2015, 2015, 2015, 2015, None]
    """
    label = re.sub(r"^([12])[,. '](?=\d{3}\b)", r"\1", folded(cell))
    if era := _ERA.fullmatch(label):
        return lexicon.ERAS[era[1]] + int(era[2].replace("元", "1"))
    if not (match := _YEAR.fullmatch(label)):
        return None
    year = int(match[1])
    return year if match[2] in (None, str(year + 1), str(year + 1)[2:]) else None


@lru_cache(maxsize=4096)
def age_of(cell: Cell) -> Age | None:
    """The meaning of an age label, or None. Ages count whole years.

    >>> age_of("Female 5.5 and older")
    Age(kind='age', years=5, plus=True, sex='female')
    """
    if len(text(cell)) > 60:
        return None
    sex, label = split_sex(cell)
    label = re.sub(r"^(x\d+(?:\.5)?)\.$", r"\1+", label)  # R writes 4+ as X4.
    label = _WRITTEN.sub(lambda word: str(_NUMBERS.index(word[0])), label)
    label = re.sub(rf"^(?:{lexicon.AGE_UNDER_ONE})(?!\d|[.,]\d)", "0", label)
    label = re.sub("^0.未満$", "0", label)
    name, _, detail = (part.strip(" )") for part in label.partition("("))
    if "%" in detail:
        return None
    if meaning := looked_up(name.replace(".", " ").strip(), _LABELS):
        if not meaning[0].isdigit():
            return Age(meaning, sex=sex)
        label = detail if _AGE.fullmatch(detail) and not re.match("> ?2", detail) else meaning
    elif looked_up(detail, _LABELS)[:1].isdigit() or re.fullmatch(f"{lexicon.AGE_UNIT}|n", detail):
        label = name
    if not (match := _AGE.fullmatch(label)):
        return None
    years = int(match[2]) + (match[1] == ">")
    return Age("age", years, bool(match[1] or match[3] or match[4]), sex)


def is_age(cell: Cell) -> bool:
    """Whether a label is a true age, and not a total or the like."""
    age = age_of(cell)
    return age is not None and age.kind == "age"


def is_year(cell: Cell) -> bool:
    """Whether a label is a year or a season."""
    return year_of(cell) is not None


def is_total(cell: Cell) -> bool:
    """Whether a label marks the total of the ages, or of the years."""
    age = age_of(cell)
    return age is not None and age.kind == "total"


def sums_others(cell: Cell) -> bool:
    """Whether a group's label, such as "All units", says that it holds the other groups."""
    if not isinstance(cell, str) or cell.count(" ") > 2:
        return False
    return "total" in topics(cell) or is_total(cell)


def is_among(cell: Cell, listed: str) -> bool:
    """Whether a cell is one of the words in a list of the lexicon."""
    return folded(cell) in meanings({"": listed})


def is_absent(cell: Cell) -> bool:
    """Whether a cell is blank or marked as missing."""
    return cell in BLANK or text(cell).lower() in _MISSING


def is_unknown(cell: Cell) -> bool:
    """Whether a label is absent, or says that the age or the sex is not known."""
    return is_absent(cell) or age_of(cell) == Age("not aged")
