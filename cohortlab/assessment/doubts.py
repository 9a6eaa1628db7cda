"""The warnings that come from comparing methods and settings, which no one fit can give."""

from __future__ import annotations

from contextlib import suppress

import pandas as pd

from cohortlab import CohortLabError
from cohortlab.assessment import fitting
from cohortlab.assessment.estimates import Estimates, IntegratedFit
from cohortlab.assessment.records import count_coverage
from cohortlab.assessment.settings import SPECS, USUAL_M, WITH_M, Settings, doubt_about
from cohortlab.common.notes import Caution, gathered, without
from cohortlab.common.words import about, listing
from cohortlab.exports.document import LEVEL, span
from cohortlab.methods.rates import describe_rate
from cohortlab.methods.statistical.observations import SOURCES
from cohortlab.methods.yearly import notes_of, trend_notes

_RATES = {"m": "M", "terminal": "the terminal F", "fecundity": "the young per animal"}


def notes(found: Estimates) -> tuple[str, ...]:
    """These warnings, and then all that the data and the fit have to say."""
    settings, data = found.settings, found.data
    typed = settings.method in WITH_M and "m" not in settings.saved_rates
    doubts = [doubt_about(name, getattr(settings, name)) for name in USUAL_M if typed]
    doubts += [_saved_rates(settings), _disagreement(found), _sexes_apart(found)]
    own: tuple[str, ...] = ()
    if found.works(found.used):
        doubts += [_unused_counts(found), _ages_alone(found)]
        try:
            own = gathered(found.fit.notes, found.uncertainty(found.used).notes)
        except CohortLabError as error:
            lacking = Caution(error.message.prefixed("This estimate has no interval. "))
            own = (*found.fit.notes, lacking)
    if typed:  # `doubt_about` has named the box
        own = without("high_m", own)
    coverage = count_coverage(data, settings)[1] if "counts" in data.figures else []
    return gathered(map(Caution, filter(None, doubts)), coverage, data.all_notes, jumps(found), own)


def jumps(found: Estimates) -> tuple[str, ...]:
    """The warnings on effort or an index that jumps as if mistyped, under any method."""
    if not found.works(found.used) or not found.trends:
        return ()
    series = {role: found.data.figures[role] for role in found.trends}
    parts = getattr(found.fit, "parts", {"": found.fit})
    totals = [
        part.harvest.total for name, part in parts.items() if name != "females" or not found.joint
    ]
    warnings = gathered(*(trend_notes(total, **series) for total in totals))
    return tuple(note for note in warnings if note not in notes_of(*series.values()))


def _saved_rates(settings: Settings) -> str:
    named = [
        f"{words} ({describe_rate(pd.Series(rate) if isinstance(rate, dict) else rate)})"
        for name, words in _RATES.items()
        if (rate := fitting.saved_rate(name, settings)) is not None
    ]
    if not named:
        return ""
    return (
        f"Kept from the saved workbook, since no box can hold such rates: {listing(named)}. To "
        f"type your own, untick “{SPECS['keep'].label}”."
    )


def _sexes_apart(found: Estimates) -> str:
    if not found.data.two_sexes or found.joint:
        return ""
    remedy = "choose the recommended method"
    if found.settings.sexes == "apart":
        remedy = (
            f"choose “In one model” under “{SPECS['sexes'].label}”, with the recommended method"
        )
    return (
        "The sexes are fitted apart and then added, so any quota is of males and females together. "
        f"For an antlerless quota, {remedy}."
    )


def _last_herd(found: Estimates, method: str) -> str:
    words = about(found.answer(method).total.iloc[-1])
    with suppress(CohortLabError):
        words += f" ({span(*found.uncertainty(method).interval(LEVEL).iloc[-1])})"
    return words


def _disagreement(found: Estimates) -> str:
    if found.settings.method not in WITH_M or not found.under_each:
        return ""
    effort, index = (_last_herd(found, method) for method in found.under_each.values())
    herds = [found.answer(method).total.iloc[-1] for method in found.under_each.values()]
    both, year = " and ".join(map(found.source_name, found.under_each)), found.data.years[-1]
    words = f"{both[0].upper()}{both[1:]} disagree"
    if max(herds) < 1.05 * min(herds):
        return (
            f"{words} about the past, but give much the same herd for {year}: {effort} and {index}."
        )
    words += (
        f". The herd of {year} is {effort} if the effort is right, and {index} if the index is. "
        "A new count would settle it."
    )
    if found.trusted and found.used.endswith(found.trusted):
        why = ", which gives the smaller herd" if found.settings.trust == "smaller" else ""
        words += f" This analysis trusts {SOURCES[found.trusted]}{why}."
    return words


def _ages_alone(found: Estimates) -> str:
    """With nothing but ages, two sound methods can read the last years very differently."""
    if found.used != "integrated" or found.joint or found.sources(found.used):
        return ""
    if found.interval is None or not found.works("mean"):
        return ""
    other, (low, high) = found.answer("mean").total.iloc[-1], found.interval.iloc[-1]
    if low <= other <= high:
        return ""
    return (
        f"The ages alone do not settle the last years. A VPA gives {about(other)} animals, which "
        "is outside this interval. Effort, an index or a count would help to decide."
    )


def _unused_counts(found: Estimates) -> str:
    """A count that the method could not use may still show it to be wrong."""
    counts = found.counts
    if isinstance(found.fit, IntegratedFit) or counts is None or found.interval is None:
        return ""
    limits, error = found.interval.loc[counts.index], 1 + found.settings.count_cv / 100
    far = (counts * error < limits.lower) | (counts / error > limits.upper)
    if not far.any():
        return ""
    return (
        "This fit does not use the counts, and its interval misses the count of "
        f"{listing(far.index[far])}. The integrated model can use them."
    )
