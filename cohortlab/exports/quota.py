"""What the advice adds to a herd's document. Every quota counts reported animals taken home."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from cohortlab.common.notes import gathered, without
from cohortlab.common.words import about, exactly
from cohortlab.exports.document import LEVEL, Document, KeyFigure, Section
from cohortlab.exports.herd import estimate_card
from cohortlab.methods.management.advice import Advice
from cohortlab.methods.management.projection import Projection

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def add_advice(content: Document, advice: Advice, quota: float | None = None) -> Document:
    """With the future under `quota`: by default the recommended one, if there is one."""
    quota = advice.recommended if quota is None else quota
    notes = without("large_step", advice.notes)
    name, status = advice.quota_name.capitalize(), content.status
    content = replace(
        content,
        notes=gathered(advice.warnings_for(quota), content.notes, notes),
        advice=advice.explain(quota),
        figures=[*content.figures, *quota_cards(advice, quota)],
        status=status and status._replace(quota_name=name, quota=advice.recommended),
    )
    if quota is None:
        return content
    future, floor = advice.forecast(quota), advice.assumptions["floor"]
    limits, draw_past = future.interval(LEVEL), content.draw

    def draw(ax: Axes) -> None:
        from cohortlab.plots.projection import fan

        if draw_past is not None:
            draw_past(ax)
        fan(ax, future.total, limits, future.interval(0.5), future.harvest, floor)

    if content.status and future.harvests is not None:
        other, expected = future.harvests.columns[1], future.harvests.iloc[0, 1]
        content.status = content.status._replace(other_class=other, other_harvest=expected)
    herd, *rest = content.sections
    return replace(
        content,
        sections=[herd, _quotas(advice), _forecast(future, quota), *rest],
        draw=draw,
        would_change=[*content.would_change, *_signs(future, advice.assumptions["recruitment"])],
    )


def quota_cards(advice: Advice, quota: float | None) -> list[KeyFigure]:
    """The quota, any other harvest expected beside it, the herd that it leaves, and its risk."""
    if quota is None:
        why = "The herd is too uncertain for a recommendation"
        return [KeyFigure(advice.quota_name.capitalize(), "None", why)]
    future = advice.forecast(quota)
    first, *_, end = future.total.index
    seasons = f"{first} to {end - 1}" if end - first > 1 else f"{first}"
    recommended = "none" if advice.recommended is None else exactly(advice.recommended)
    kind = "Recommended" if quota == advice.recommended else f"Chosen; {recommended} is recommended"
    name = f"{advice.quota_name.capitalize()} a season, {seasons}"
    cards = [KeyFigure(name, exactly(quota), f"{kind}. Animals taken home")]
    if future.harvests is not None:
        other, expected = future.harvests.columns[1], future.harvests.iloc[0, 1]
        name = f"Expected {other.removesuffix('s')} harvest, {first}"
        cards.append(KeyFigure(name, about(expected), "At its recent harvest rates"))
    limits = future.interval(LEVEL).loc[end]
    cards.append(estimate_card(f"Herd before the {end} season", future.total[end], *limits))
    if (floor := advice.assumptions["floor"]) is not None:
        allowed = advice.assumptions["risk"]
        limit = f"The most allowed is {allowed:.0%}"
        if advice.table.at[0, "risk"] > allowed:
            limit = "No quota meets this floor"
        risk = f"{chance:.0%}" if (chance := future.risk(floor)) >= 0.005 else "<1%"
        cards.append(KeyFigure(f"Risk of under {exactly(floor)}", risk, limit))
    return cards


def _forecast(future: Projection, quota: float) -> Section:
    limits = future.interval(LEVEL).add_prefix(f"{LEVEL:.0%} interval, ")
    rows = [future.total.rename("Herd"), limits]
    if future.classes is not None and future.harvests is not None:
        by_class = future.classes.join(future.harvests.add_suffix(" harvest"))
        rows.append(by_class.rename(columns=str.capitalize))
    words = f"The herd before each season, under a quota of {exactly(quota)}."
    return Section("Forecast", words, pd.concat(rows, axis=1).T.rename_axis(columns=None))


def _quotas(advice: Advice) -> Section:
    table = advice.outcomes.rename(index=exactly).rename_axis("Quota")
    for name, form in (("change", "{:+z.0%}"), ("risk", "{:.0%}")):
        if name in table:
            table[name] = table[name].map(form.format)
    words = f"The herd after the last season under each {advice.quota_name}, and its 90% interval."
    return Section("Quotas", words, table.rename(columns=str.capitalize))


def _signs(future: Projection, recruitment: str) -> list[str]:
    young = "stays as it has been" if recruitment == "steady" else "follows the number of adults"
    year = future.total.index[1]
    low, high = future.interval(LEVEL).loc[year]
    return [
        f"A count before the {year} season of under {about(low)} or over {about(high)}.",
        "A hard winter or a disease, beyond what recent years have seen.",
        f"A change in births. The forecast assumes that the number of young {young}.",
    ]
