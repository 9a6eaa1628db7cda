"""What each age label of a table means, and what is to become of those that are no ages."""

import re

from cohortlab.common.notes import Caution
from cohortlab.common.words import listing
from cohortlab.files import lexicon
from cohortlab.files import vocabulary as v
from cohortlab.files.entries import Table, label_name
from cohortlab.files.grids import Cell
from cohortlab.files.layouts import NO_TABLE

_NOT_ANIMALS = {"measure", "id", "animal", "period", "group", "date"}
_SPAN = re.compile(rf"(?:ages? ?)?(\d\d?) ?(?:-|to) ?(\d\d?) ?(?:{lexicon.AGE_UNIT})?")
_LIKE_AN_AGE = re.compile(r"(?:ages? ?)?[<>≤≥=~ ]*\d{1,2}(?!\d)")


def could_be_animals(label: Cell) -> bool:
    """Whether the figures under a label that was not understood could be part of the harvest."""
    topics = v.topics(label)
    if topics & {"summary", "effort"}:
        return False
    if like_an_age(label) or "count" in v.subject(label) or re.search(r"\d", v.text(label)):
        return True
    harmless = v.subject(label) if "other" in topics else topics
    return not harmless & _NOT_ANIMALS and topics != {"year"}


def like_an_age(label: Cell) -> bool:
    """Whether a label such as "2-3", "Subadult" or "Cows" seems meant for a class of age."""
    _, rest = v.split_sex(label)
    return bool(v.sex_of(label) or "stage" in v.topics(rest) or _LIKE_AN_AGE.match(v.folded(label)))


def say_ages(labels: list[Cell]) -> str:
    """The remedy for labels that were not understood."""
    example = ", ".join(f"{label_name(label)[:40]!r}: ..." for label in labels[:6])
    return (
        f"Say what each is with `ages={{{example}}}`: an age such as 2, a plus group such as "
        "'4+', 'total', 'not aged' or 'left out'."
    )


def decide_ages(table: Table) -> None:
    """Fill in `table.meanings`, and move any sex in a label into its entries' group."""
    labels = list(dict.fromkeys(entry.label for entry in table.entries))
    meanings = {label: _meaning(table, label) for label in labels}
    _read_loosely(table, meanings)
    sexes = {age.sex for age in meanings.values() if age.kind == "age"}
    by_sex = not (sexes <= {""} or ("" in sexes and len(sexes) < 3))
    for label, age in meanings.items():
        if age.sex and not by_sex:  # as rows M1 to M3 under ages 0 to 7
            told = table.told.meaning(label)
            meanings[label] = told if told and not told.sex else v.Age("doubtful")
    table.meanings = dict(
        sorted(meanings.items(), key=_youngest_first) if table.listed else meanings
    )
    if not sexes:
        raise table.refusal(
            f"{NO_TABLE}: the reader sees years but no ages. If these are yearly figures, such as "
            "effort, use `read_series`. If they are animals by age, none of their labels is "
            f"known. {say_ages(labels)}"
        )
    _require_years(table)
    _settle_older(table)
    if by_sex:
        _split_sexes(table)


def _meaning(table: Table, label: Cell) -> v.Age:
    sex = v.split_sex(label)[0]
    if told := table.told.meaning(label):
        return told._replace(sex=told.sex or sex)
    if table.listed and v.is_absent(label):
        return v.Age("not aged")
    if age := v.age_of(label):
        return age
    animals = could_be_animals(label) or (table.listed and table.tallied)
    return v.Age("doubtful" if animals else "left out", sex=sex)


def _read_loosely(table: Table, meanings: dict[Cell, v.Age]) -> None:
    """Take a label such as "Number of calves" for the age in it, if the table lacks that age."""
    starts = {span[0] for span in map(_span, meanings) if span}
    for label, meaning in meanings.items():
        if meaning.kind != "doubtful":
            continue
        known = [age for age in meanings.values() if age.kind == "age" and age.sex == meaning.sex]
        years = {age.years for age in known}
        age = _age_spanned(label, years, starts) or _age_within(label, years)
        if age is None or any(_overlap(age, other) for other in known):
            continue
        meanings[label] = age._replace(sex=meaning.sex)
        table.notes.append(f"The label {label_name(label)} was read as age {age}.")


def _span(label: Cell) -> tuple[int, int] | None:
    found = _SPAN.fullmatch(v.split_sex(label)[1])
    return (int(found[1]), int(found[2])) if found else None


def _age_spanned(label: Cell, known: set[int], starts: set[int]) -> v.Age | None:
    """A span is one age if the next begins where it ends, and a plus group if it is the last."""
    if (span := _span(label)) is None:
        return None
    first, last = span
    if last == first + 1 and last in known | starts:
        return v.Age("age", first)
    oldest = first - 1 == max(known, default=-2) and first == max(starts) and last > first
    return v.Age("age", first, True) if oldest else None


def _age_within(label: Cell, known: set[int]) -> v.Age | None:
    rest = re.sub(lexicon.OF_THE_YEAR, "", v.split_sex(label)[1][:80])
    rest = re.sub(r"^(nombre|numero) d(?:e |')", "", rest)
    words = [word for word in rest.split() if not _is_filler(word)]
    if over := re.fullmatch(rf"(?:{lexicon.AGE_OVER}) (.*)", " ".join(words)):
        age = v.age_of(over[1])  # "over 3" begins at 4 only if the table has an age 3
        if age is None or age.kind != "age" or not known & {age.years - 1, age.years}:
            return None
        return v.Age("age", age.years + (age.years in known), True)
    if words[1:] and "stage" in v.topics(words[0]) and words[1][0].isdigit():
        words = words[1:]  # "Adult 4+"
    if 1 in known:  # a half stands before 1½, and otherwise "1/2" may be two ages
        words = ["0.5" if word in ("1/2", ".5", ",5") else word for word in words]
    age = v.age_of(" ".join(words))
    if age and age.kind == "older" and known:
        return v.Age("age", max(known) + 1, True)
    bare = len(words) == 1 and words[0].isdigit()  # "Count 2" need not be an age
    return age if age and age.kind == "age" and not bare else None


def _is_filler(word: str) -> bool:
    topics = v.topics(word.strip(".:"))
    return word in ("of", "the") or bool(topics) and topics <= {"count", "number", "total", "death"}


def _overlap(one: v.Age, other: v.Age) -> bool:
    young, old = sorted([one, other])
    return young.plus or young.years == old.years


def _youngest_first(item: tuple[Cell, v.Age]) -> tuple[bool, v.Age]:
    return item[1].kind != "age", item[1]


def _require_years(table: Table) -> None:
    """Refuse ages in months, unless the user has said what each is."""
    layout = table.layout
    if layout.age is None or "months" not in v.topics(layout.header[layout.age]):
        return
    untold = [x for x, age in table.meanings.items() if age.kind == "age"]
    if untold := [label for label in untold if table.told.meaning(label) is None]:
        raise table.refusal(
            "The ages are in months, or in some unit other than years. Divide months by 12, and "
            f"head the column Age. Or: {say_ages(untold)}"
        )


def _settle_older(table: Table) -> None:
    """Read "Older" as all above the oldest age, and question "Adult" beside no yearlings."""
    meanings = table.meanings
    for label, meaning in meanings.items():
        ages = [age for age in meanings.values() if age.kind == "age" and age.sex == meaning.sex]
        name = label_name(label)
        if meaning.kind == "older":
            if not ages or any(age.plus for age in ages):
                meanings[label] = meaning._replace(kind="doubtful")
                continue
            meanings[label] = v.Age("age", max(ages).years + 1, True, meaning.sex)
            table.notes.append(f"{name} was read as age {max(ages).years + 1}+.")
        adult = meaning.plus and not re.search(r"\d", name) and table.told.meaning(label) is None
        if adult and {age.years for age in ages} == {0, 2}:
            note = (
                f"{name} was read as age 2+, but the table has no yearlings. If they are among "
                f"the adults, pass `ages={{{name!r}: '1+'}}`."
            )
            table.notes.append(Caution(note))


def _split_sexes(table: Table) -> None:
    meanings, entries = table.meanings, []
    unsexed = {x: age for x, age in meanings.items() if not age.sex and age.kind != "age"}
    for entry in table.entries:
        if entry.label not in unsexed:
            sex = ("sex", meanings[entry.label].sex or "unsexed")
            entries.append(entry._replace(group=(*entry.group, sex)))
    table.entries = entries
    animals = [label for label, age in unsexed.items() if age.kind in ("not aged", "doubtful")]
    table.left_out("label", [label for label in unsexed if label not in animals])
    if animals:
        table.notes.append(
            Caution(
                f"Left out, as of neither sex: {listing(map(label_name, animals))}. If those are "
                "animals of this herd, each sex's harvest is too low."
            )
        )
    if young := [label_name(x) for x, age in meanings.items() if age.kind == "age" and not age.sex]:
        table.notes.append(f"No sex is given for {listing(young)}, which is the group 'unsexed'.")
    meanings |= dict.fromkeys(unsexed, v.Age("left out"))
