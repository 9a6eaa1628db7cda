"""What each step shows beside its controls, as HTML. Warnings come first in all of them."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from html import escape

import pandas as pd

from cohortlab import Bootstrap, CohortLabError, IntegratedTwoSex, Sensitivity
from cohortlab.assessment import Analysis, Assessment, Records, evidence, findings, fitting
from cohortlab.assessment.comparison import advice_moved, herd_moved
from cohortlab.assessment.messages import plain, plain_notes
from cohortlab.assessment.records import ROLES, count_coverage, is_joint, selected
from cohortlab.assessment.settings import STEPS, Needed
from cohortlab.common.display import warnings_html
from cohortlab.common.labels import age_label, with_plus_label
from cohortlab.common.notes import remarks_in, warnings_in
from cohortlab.common.words import about, listing
from cohortlab.exports import report
from cohortlab.exports.document import Document, Section, span
from cohortlab.exports.herd import largest_effect
from cohortlab.exports.quota import quota_cards
from cohortlab.exports.report import bullets, finding, pairs, section_html, tiles, titled

_PICTURE = (8.6, 3.1)  # inches, which is about the room beside the controls on a laptop
WELCOME = """<h1>From harvest records to a quota</h1><h2>What you need</h2><ul>
<li><b>The ages of hunted animals,</b> for five years or more: a row for each animal, or a table of
ages by years. It may hold both sexes and many units. Excel, CSV and pasted cells all work.</li>
<li><b>Yearly figures,</b> if you have any: the total harvest, hunters' effort, an index such as
animals seen, or a count. If only some animals were aged, the total harvest is needed.</li></ul>
<h2>Other ways to start</h2><ul><li>If you have been here before, drop in the workbook that you
saved, and then the new season.</li><li>To look around, choose an example.</li>
<li>With two surveys of the sex ratio and no ages, go to step 2 and choose that method.</li></ul>
<p class="small">Your files go to the computer that runs this page, and nowhere else. On Binder or
a class server that is someone else's, so give it nothing confidential. Nothing is kept when the
page closes: download the workbook in step 5.</p>"""


def of_step(step: str, assessment: Assessment) -> str:
    """One step's view, under the name of its unit and its animals."""
    found = assessment.found
    if step == "Data" and not (found.tables or found.units or any(assessment.uploads.values())):
        return WELCOME
    subject = assessment.subject if found.records and step != "Report" else found.unit
    view = dict(zip(STEPS, (_data, _herd, _checks, _quota, _report), strict=True))[step](assessment)
    if step == "Report" or not subject:
        return view
    return f'<p class="subject">{escape(subject[0].upper() + subject[1:])}</p>{view}'


def problem(error: CohortLabError, opening: str = "") -> str:
    """What is still to be given, or what went wrong."""
    words = escape(plain(error))
    if isinstance(error, Needed):
        return f'<p class="needed" role="status"><b>To do.</b> {words}</p>'
    return f'<p class="problem" role="alert">{escape(opening)}{words}</p>'


def refusal(analysis: Analysis, error: CohortLabError) -> str:
    """Why a step has nothing to show, under any warnings, which may well hold the cause."""
    warnings: tuple[str, ...] = ()
    with suppress(CohortLabError):
        warnings = warnings_in(plain_notes(analysis.notes)) if analysis.by_age else ()
    if isinstance(error, Needed) and (step := error.message.details.get("step")):
        error = error.prefixed(f"In step {STEPS.index(step) + 1}: ")
    return warnings_html(warnings) + problem(error, "No result. ")


def _data(assessment: Assessment) -> str:
    """The tables as they will be used, and what became of each column."""
    found, settings = assessment.found, assessment.settings
    problems, records, coverage = list(found.problems), Records(found.tables), list[str]()
    if found.records is not None:
        try:
            records = selected(found.records, settings)
            joint = is_joint(records, settings)
            tables = records.tables if joint else fitting.harvests(records, settings)
            records = replace(records, tables=fitting.pooled(tables, settings, joint))
            records = replace(records, sample=records.sample and joint)
            for name in ("count_covers", "counted", "detection", "classified"):
                if settings.applies(name, assessment.facts()):
                    settings.given(name)
            coverage = count_coverage(records, settings)[1] if "counts" in records.figures else []
        except CohortLabError as error:
            problems.append(error)
    notes = plain_notes(coverage, records.all_notes)
    parts = [*map(problem, problems), warnings_html(warnings_in(notes))]
    if records.tables:
        parts.append(finding(_extent(records)))
    parts += map(section_html, assessment.saved.as_saved)
    for (_, name), fates in found.columns.items():
        parts.append(f'<p class="small"><b>{escape(name)}.</b> {escape(_fates(fates))}</p>')
    parts.append(f'<div class="small">{bullets(remarks_in(notes))}</div>')
    shown = "".join(f"<div>{titled(name, table)}</div>" for name, table in _tables(records))
    return f'{"".join(parts)}<div class="tables">{shown}</div>'


def _extent(records: Records) -> str:
    tables, years, ages = records.tables.values(), records.years, records.ages
    oldest = age_label(ages[-1], max((table.plus_age or -1) for table in tables))
    when = f"{len(years)} years, {years[0]} to {years[-1]}" if len(years) > 1 else f"In {years[0]}"
    animals = f"{sum(table.table.sum().sum() for table in tables):,.0f} animals"
    if records.sample and records.totals is not None:
        animals += f" aged, from a harvest of {records.totals.sum().sum():,.0f}"
    elif any(table.aged is not None for table in tables):
        animals += " in all, after raising to the total harvest"
    return f"{when}, at ages {ages[0]} to {oldest}: {animals}. Compare this with your own records."


def _fates(fates: dict[str, str]) -> str:
    """Each column and its use. Those with one use go together, as do a wide table's ages."""
    columns: dict[str, list[str]] = {}
    for name, use in fates.items():
        columns.setdefault("ages" if use.startswith("age ") else use, []).append(f"“{name}”")
    return " ".join(
        f"{use.capitalize()}: {listing(names, 3 if use == 'animals' else 12)}."
        for use, names in columns.items()
    )


def _tables(records: Records) -> Iterable[tuple[str, str]]:
    """A row for each year, with the last on top, where the eye falls."""
    for name, harvest in records.tables.items():
        table = with_plus_label(harvest.table, harvest.plus_age).T.add_prefix("Age ")
        table["All"] = harvest.total
        if harvest.aged is not None:
            table["Aged"] = harvest.aged
        section = Section("", "", table[::-1].rename_axis("Year"))
        yield escape(name).capitalize() or "Harvest by age", report.table_html(section, 620)
    figures = {ROLES[role]: x for role, x in records.figures.items() if role != "total"}
    for sex, fates in records.collars.items():
        figures |= {f"Collared {sex} {fate}": x for fate, x in fates.items()}
    if figures:
        table = pd.DataFrame(figures).sort_index(ascending=False).rename_axis("Year")
        text = table.map(lambda x: "" if pd.isna(x) else f"{x:,.6g}" if x < 1e5 else f"{x:,.0f}")
        yield "Yearly figures", report.table_html(Section("", "", text), 620)


def _herd(assessment: Assessment) -> str:
    """The estimate, with the other methods beside it."""
    analysis, earlier = assessment.analysis, assessment.earlier
    if not analysis.by_age:
        content = findings.content(analysis)
        top = _top(content) + finding(content.headline) + _picture(content)
        return top + report.detail(replace(content, notes=remarks_in(content.notes)))
    found, notes = analysis.estimates, plain_notes(analysis.notes)
    parts = [warnings_html(warnings_in(notes))]
    if isinstance(failed := found.run(found.used), CohortLabError):
        parts.append(problem(failed, f"No answer from “{found.name(found.used)}”. "))
    elif figures := findings.content(analysis).figures:
        said = [findings.trend(found), evidence.reason(found), *herd_moved(analysis, earlier)]
        parts += [tiles(figures), finding(" ".join(said))]
        if isinstance(found.fit, IntegratedTwoSex):
            classes = partial(found.fit.plot, show="classes")
            parts.append(report.picture(classes, "The females, the males and the young", _PICTURE))
    else:
        parts.append(
            finding("No year's total is known. Choose a younger plus age, or another method.")
        )
    if any(map(found.works, found.compared)):
        if not found.joint:
            draw = partial(findings.draw_methods, found, earlier)
            parts.append(report.picture(draw, "The herd by each method, as in the table", _PICTURE))
        parts.append(report.table_html(findings.methods_table(found)))
    parts.append(f'<div class="small">{bullets(findings.failures(found))}</div>')
    if found.works(found.used):
        inside = pairs(found.fit.description) + bullets(remarks_in(notes))
        parts.append(f"<details><summary>Assumptions and notes</summary>{inside}</details>")
    return "".join(parts)


def _checks(assessment: Assessment) -> str:
    """Whether the sources agree, and which assumption matters most."""
    analysis = assessment.analysis
    if not analysis.by_age:
        content = findings.content(analysis)
        assumed = titled("It rests on these assumptions", pairs(content.assumptions))
        return _top(content) + finding("This method has no further checks.") + assumed
    found, (made, problems) = analysis.estimates, analysis.checked
    content = findings.content(analysis, made)
    parts = [warnings_html(warnings_in(content.notes)), *map(problem, problems)]
    said = " ".join([evidence.verdict(found), *evidence.quota_under_each(analysis)])
    parts.append(titled("Do the sources agree?", finding(said)))
    if (trends := evidence.trends(found)) is not None and trends.draw is not None:
        parts.append(report.picture(trends.draw, trends.about, (8.6, 2.3)))
    for check in made:
        if isinstance(check, Sensitivity):
            parts.append(
                titled("What matters most?", finding(largest_effect(check)) + _tried(check))
            )
        elif isinstance(check, Bootstrap):
            limits = span(*check.interval(0.9).dropna().iloc[-1])
            words = f"Its 90% interval for the last year is {limits}."
            parts.append(
                titled("Bootstrap", bullets([words, *map(plain, remarks_in(check.notes))]))
            )
    parts.append(titled("What determines the herd's size?", bullets(evidence.abundance(found))))
    sections = [x for x in content.sections if x.name == "Retrospective"]
    return "".join(
        [*parts, *map(section_html, filter(None, [evidence.without_each(found), *sections]))]
    )


def _tried(check: Sensitivity) -> str:
    def tried(row: str, level: str) -> str:
        herd = check.table.at[row, level]
        found = "no answer" if pd.isna(herd) else about(herd)
        setting = check.settings.at[row, level]
        if setting.startswith("×"):
            change = float(setting[1:]) - 1
            setting = f"{abs(change):.0%} {'higher' if change > 0 else 'lower'}"
        return f"{found} if {setting}"

    return bullets(
        f"{row}: {tried(row, 'low')}, and {tried(row, 'high')}." for row in check.table.index
    )


def _quota(assessment: Assessment) -> str:
    """The herd's future under the quota."""
    analysis = assessment.analysis
    content = findings.content(analysis, advice=analysis.advice)
    moved = " ".join(advice_moved(analysis, assessment.earlier))
    cards = quota_cards(analysis.advice, analysis.quota)
    others = [replace(x, name="Other quotas") for x in content.sections if x.name == "Quotas"]
    return "".join(
        [
            _top(replace(content, figures=cards)),
            finding(moved) if moved else "",
            _picture(content),
            bullets([*content.advice[:-1], *evidence.quota_under_each(analysis)]),
            *map(section_html, others),
        ]
    )


def _report(assessment: Assessment) -> str:
    """The first page of the report on all units once they are run, and that of the unit on show."""
    pages = []
    if (run := assessment.all_units) is not None:
        pages.append(report.front(run.document, assessment.title(all_units=True)))
    try:
        content = findings.in_full(assessment.analysis, assessment.earlier)
    except CohortLabError as error:
        if not pages:
            raise
        return pages[0] + problem(error, f"{assessment.found.unit} has no result. ")
    return "<hr>".join([*pages, report.front(content, assessment.title())])


def _top(content: Document) -> str:
    return warnings_html(warnings_in(content.notes)) + tiles(content.figures)


def _picture(content: Document) -> str:
    return report.picture(content.draw, content.headline, _PICTURE) if content.draw else ""
