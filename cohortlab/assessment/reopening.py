"""Opening any workbook that cohortlab wrote, and bringing those of format 2 up to date."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from cohortlab import DataError
from cohortlab.assessment import questions
from cohortlab.assessment.library_workbook import from_script
from cohortlab.assessment.records import BOTH_SEXES, SEXES
from cohortlab.assessment.saved import (
    CHOICES,
    Entries,
    Saved,
    Sheets,
    of_kind,
    our_sheets,
    read_entries,
    restored,
)
from cohortlab.assessment.settings import INTEGRATED, SPECS
from cohortlab.common.notes import Caution, without
from cohortlab.files import sex_of
from cohortlab.harvest import scaled


def reopened(name: str, content: bytes) -> Saved | None:
    """What the workbook `name` holds, or None if cohortlab did not write it."""
    if (ours := our_sheets(content)) is None:
        return None
    number, book = ours
    try:
        if CHOICES not in book:
            saved = from_script(book, name, content)
        elif number == 2:
            saved = _from_format_2(book)
        else:
            saved = restored(book, read_entries(book))
    except DataError as error:
        raise error.prefixed(f"What {name} holds cannot be used. ") from None
    except (ValueError, LookupError, TypeError):
        raise DataError(
            "The sheets whose names begin with “Saved” have been changed, and cannot be read. "
            "Use the workbook as it was downloaded, or start again from your own files."
        ) from None
    return _with_wounding_as_a_setting(saved)


def _with_wounding_as_a_setting(saved: Saved) -> Saved:
    """Take a loss out of the tables that include it, so that it is added once, to every season."""
    tables = [pair for records in saved.records.values() for pair in records.tables.items()]
    losses = {(name == "males", round(100 * table.wounding, 9)) for name, table in tables}
    by_sex = dict(losses)
    if not any(by_sex.values()) or len(by_sex) < len(losses):
        return saved  # where the settings cannot say it, each table keeps its own
    for records in saved.records.values():
        for name, table in records.tables.items():
            notes = without("wounding", table.notes)
            records.tables[name] = scaled(table, 1 / (1 + table.wounding), wounding=0, notes=notes)
    loss = saved.settings.wounding or by_sex.get(False, 0)
    males = None if by_sex.get(True, loss) == loss else by_sex[True]
    return replace(saved, settings=saved.settings.changed(wounding=loss, wounding_males=males))


def _from_format_2(book: Sheets) -> Saved:
    """One unit, whose sexes were fitted apart, and whose integrated model hunted at mid-year."""
    old = read_entries(book)[""]
    for sheet in book.keys() & {"Saved figures"}:
        book[sheet][0] = tuple(_renamed(str(cell)) for cell in book[sheet][0])
    values, answers = _settings_of_format_2(old), of_kind(old, "answer")
    tables, losses = of_kind(old, "table"), of_kind(old, "table Wounding")
    is_vpa = any("cl.vpa(" in str(row[0]) for row in book.get("Python", []) if row)
    integrated = values["method"] in INTEGRATED and not is_vpa
    if integrated:
        values["timing"] = 0.5
    if len(tables) > 1:
        values["sexes"], answers[questions.SPLIT.key] = "apart", "sexes"
    if "counts" in of_kind(old, "column"):
        values |= {"count_covers": "table", "detection": 100}

    # Its quotas counted the wounded too, unless one integrated model took those as unreported.
    added = 0 if integrated and "" in tables else values.get("wounding", 0) / 100
    per_animal_taken_home = (1 + added) * (1 + max(losses.values(), default=0))
    if values.get("quota"):
        values["quota"] = float(f"{values['quota'] / per_animal_taken_home:.6g}")
    own: dict[str, Any] = {x: values.pop(x) for x in ("trust", "floor", "quota") if x in values}
    if (title := of_kind(old, "title")[""]) != "Harvest analysis":  # which nobody typed
        own["title"] = title
    results = {"minimum": values["method"] == "downing", "start": of_kind(old, "held").get("")}
    if quotas := of_kind(old, "quota").values():
        results["quota"] = round(min(quotas) / per_animal_taken_home)

    unit, animals = _groups_of_format_2(answers)
    animals = BOTH_SEXES if len(tables) > 1 else animals
    entries: Entries = [
        (k, _renamed(n) if k == "source" else n, x) for k, n, x in old if k != "setting"
    ]
    kinds: dict[str, dict[str, Any]] = {"setting": values, "answer": answers, "own": own}
    kinds |= {"result": results, "wounding": losses, "animals": {"": animals}}
    entries += [(kind, name, x) for kind, pairs in kinds.items() for name, x in pairs.items()]
    saved = restored(book, {"": entries})
    if (records := saved.records.get("")) is not None:
        by_sex = {f"{x}s" if f"{x}s" in SEXES else x: table for x, table in records.tables.items()}
        records = replace(records, tables=by_sex)
        if animals in SEXES and "counts" in records.figures:
            doubt = f"The saved analysis took its count to be of {animals} alone. Check that."
            records = replace(records, notes=(*records.notes, Caution(doubt)))
        saved = replace(saved, records={unit: records})
    earlier = {unit: saved.earlier[""]} if saved.earlier else {}
    return replace(saved, own={unit: own}, earlier=earlier)


def _renamed(words: str) -> str:
    return words.replace("Total kill", "Total harvest")


def _settings_of_format_2(entries: Entries) -> dict[str, Any]:
    """It kept whatever stood in a number box that was not in use, even text."""
    values = of_kind(entries, "setting")
    for name in values.keys() & {name for name, spec in SPECS.items() if spec.options is None}:
        try:
            SPECS[name].check(values[name])
        except DataError:
            del values[name]
    return values


def _groups_of_format_2(answers: dict[str, Any]) -> tuple[str, str]:
    """The unit and the animals that were chosen. Both are added to the `answers`."""
    unit = animals = ""
    for key, answer in list(answers.items()):
        if not key.startswith("harvest/group/"):
            continue
        if isinstance(answer, str) and sex_of(answer):
            animals, answers[questions.SEX] = f"{sex_of(answer)}s", answer
        elif isinstance(answer, str):
            unit = answers[questions.UNIT] = answer
        elif answer == questions.TOGETHER:
            answers.setdefault(questions.SEX, answer)
    if ("apart",) in answers.values():
        answers[questions.SEX] = questions.BOTH
    return unit, animals
