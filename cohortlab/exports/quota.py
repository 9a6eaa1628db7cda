"""What the advice adds to a herd's document."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from cohortlab.common.notes import gathered
from cohortlab.exports.document import LEVEL, Document, KeyFigure, Section
from cohortlab.methods.advice.advise import Advice
from cohortlab.methods.advice.outlook import Outlook

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def advised_quota(advice: Advice) -> float:
    """The steady quota, or the safe one if that is lower."""
    return advice.steady if advice.safe is None else min(advice.steady, advice.safe)


def add_advice(content: Document, advice: Advice, quota: float | None = None) -> Document:
    """With the quotas, and the future under `quota`: by default the advised one."""
    quota = advised_quota(advice) if quota is None else quota
    future, floor = advice.outlook(quota), advice.assumptions["floor"]
    limits = future.interval(LEVEL)

    def draw(ax: Axes) -> None:
        from cohortlab.plots.outlook import fan

        if content.draw is not None:
            content.draw(ax)
        fan(ax, future.total, [limits, future.interval(0.5)], future.harvest, floor)

    rows = {"Herd": future.total, **{f"{LEVEL:.0%} range, {end}": limits[end] for end in limits}}
    forecast = pd.DataFrame(rows).T.rename_axis(columns=None)
    about = f"The herd before each season, under a quota of {quota:,.0f}."
    herd, *rest = content.sections
    return replace(
        content,
        sections=[herd, _quotas(advice), Section("Forecast", about, forecast), *rest],
        notes=gathered(content.notes, advice.notes),
        figures=[*content.figures, *_figures(advice, quota, future)],
        draw=draw,
        advice=advice.sentences,
        would_change=[*content.would_change, *_signs(future)],
    )


def _figures(advice: Advice, quota: float, future: Outlook) -> list[KeyFigure]:
    first, *_, end = future.total.index
    kinds = {advice.safe: "The safe quota", advice.steady: "The steady quota"}
    seasons = f"{first} to {end - 1}" if end - first > 1 else f"{first}"
    low, high = future.interval(LEVEL).loc[end]
    figures = [
        KeyFigure(
            f"Quota a season, {seasons}", f"{quota:,.0f}", kinds.get(quota, "Chosen by hand")
        ),
        KeyFigure(
            f"Herd before the {end} season",
            f"{future.total[end]:,.0f}",
            f"{LEVEL:.0%} range: {low:,.0f} to {high:,.0f}",
        ),
    ]
    if (floor := advice.assumptions["floor"]) is not None:
        limit = f"The most allowed is {advice.assumptions['risk']:.0%}"
        risk = f"{chance:.0%}" if (chance := future.risk(floor)) >= 0.005 else "<1%"
        figures.append(KeyFigure(f"Risk of under {floor:,.0f}", risk, limit))
    return figures


def _quotas(advice: Advice) -> Section:
    table = advice.table.rename(index="{:,.0f}".format).rename_axis("Quota")
    for name, form in (("change", "{:+z.0%}"), ("risk", "{:.0%}")):
        if name in table:
            table[name] = table[name].map(form.format)
    about = "The herd after the last of the seasons, with its range, under each quota."
    return Section("Quotas", about, table.rename(columns=str.capitalize), 0)


def _signs(future: Outlook) -> list[str]:
    year = future.total.index[1]
    low, high = future.interval(LEVEL).loc[year]
    return [
        f"A count before the {year} season of under {low:,.0f} or over {high:,.0f}.",
        "A hard winter, a disease or a poor year for young, beyond what recent years have seen.",
    ]
