"""The search for the steady, the safe and the recommended quota (lessons 18 and 19)."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

from cohortlab.common.arguments import number, whole
from cohortlab.common.notes import Caution, gathered, without
from cohortlab.common.words import about, exactly, listing
from cohortlab.errors import DataError, FitError, Message
from cohortlab.methods.management.advice import Advice, Source, outcome_table, rounded
from cohortlab.methods.management.projection import Projection
from cohortlab.methods.uncertainty import kept_seed

Under = Callable[[float], Projection]
_WHOLE_FROM = 20  # a smaller herd is taken for a table in thousands, and keeps its decimals
_WIDEST = 4  # the upper 90% limit over the lower, beyond which no quota is recommended


def advise(
    source: Source,
    *,
    years: int = 3,
    change: float = 0,
    floor: float | None = None,
    risk: float = 0.1,
    recruitment: str = "per_adult",
    seed: int | None = None,
) -> Advice:
    """Recommend a yearly quota that meets the manager's objective and respects a floor.

    Parameters
    ----------
    source : Integrated, IntegratedTwoSex, ErrorBand or the result of `state_space`
        A herd with its uncertainty. With two sexes, the quota is for the antlerless or female
        class, and the other class keeps its recent harvest rates.
    years : int, default 3
        The number of seasons for which the quota holds.
    change : float, default 0
        The objective: the change in the median herd over those seasons. 0.1 is growth of 10%.
    floor : float, optional
        The fewest animals that the manager will accept before any season, or after the last.
    risk : float, default 0.1
        The probability of falling below the floor that the manager will accept.
    recruitment : {"per_adult", "steady"}
        Whether the young depend on the number of parents. Use "steady" for a table of males.
    seed : int, optional
        Fixes the random numbers, which are the same for every quota.

    Returns
    -------
    Advice
        The `.recommended` quota, the `.steady` and `.safe` quotas, and the herd under others.

    Notes
    -----
    The recommended quota is the one that meets the objective, or the safe quota if that is lower.
    It is 0 if even a closed season misses the floor. There is none if the 90% interval of the
    last year's herd spans more than a factor of 4. It counts reported animals taken home.

    Examples
    --------
    >>> import pandas as pd
    >>> from cohortlab import state_space
    >>> herd = pd.Series({2001: 1000, 2002: 1080, 2003: 936, 2004: 643.2})
    >>> model = state_space(pd.Series({2001: 100, 2002: 300, 2003: 400}), herd, growth=1.2)
    >>> advise(model, floor=500).recommended  # 643 × (1 − 1/1.2)
    107
    """
    if not isinstance(source, Source):
        raise DataError(
            "`source` must be a herd with its uncertainty: the result of `integrated`, "
            "`integrated_two_sex`, `error_band` or `state_space`.",
            "For any other fit, use `advise(error_band(fit))`.",
        )
    years = whole("years", years, at_least=1)
    floor = None if floor is None else number("floor", floor, above=0)
    risk = number("risk", risk, above=0, below=1)
    change = number("change", change, above=-1, at_most=2)
    seed = kept_seed(seed)
    under = cache(lambda quota: source.project(quota, years, recruitment=recruitment, seed=seed))
    herd = _starting_herd(under(0))
    digits = 0 if herd >= _WHOLE_FROM else 2 - math.floor(math.log10(herd))
    steady, cliff = _quota_for(under, herd, herd, digits)
    target = steady
    if change:
        target, cliff = _quota_for(under, herd, herd * (1 + change), digits)
    safe = None if floor is None else _safe(under, floor, risk, steady or herd / 10, digits)

    share = under(0)._basis.taken_home
    recommended = rounded(target * share, digits)
    limited = safe is not None and _rounded_down(safe * share, digits) < recommended
    if safe is not None and limited:
        recommended = _rounded_down(safe * share, digits)
    too_wide = _too_wide(source, under(0))
    notes = gathered(
        too_wide,
        getattr(source, "warnings", ()),
        _out_of_reach(under(0), change, floor, risk),
        cliff,
        without("counts_wounded", under(0).notes),
        _wounding_note(1 / share - 1),
    )
    assumptions: dict[str, Any] = {"years": years, "floor": floor, "risk": risk, "change": change}
    advice = Advice(
        source,
        None if too_wide else recommended,
        steady,
        safe,
        outcome_table(under, [steady, target, safe or 0], floor),
        assumptions | {"recruitment": recruitment, "seed": seed},
        notes,
        _under=under,
        _limited_by="floor" if limited else "supply" if cliff else "",
    )
    return replace(advice, notes=gathered(advice.warnings_for(advice.recommended), notes))


def _wounding_note(loss: float) -> list[str]:
    cause = (
        f"The table includes a wounding loss of {loss:.0%}, and so does the herd's projection. "
        "The recommended quota counts only the animals taken home."
    )
    remedy = f"`.steady`, `.safe` and `.table` count the wounded too, so divide by {1 + loss:.3g}."
    return [Message(cause, remedy, kind="taken_home")] if loss else []


def _starting_herd(unhunted: Projection) -> float:
    year, herd = next(iter(unhunted.total.items()))
    if not herd > 0:
        raise FitError(
            f"The last season's harvest leaves no herd in {year}, so there is no quota to advise. "
            "Check that harvest, and the fit's last year."
        )
    return float(herd)


def _quota_for(under: Under, herd: float, goal: float, digits: int) -> tuple[float, list[str]]:
    """The quota that leaves the median herd at `goal`, and a warning if none quite does."""
    from scipy.optimize import brentq

    def surplus(quota: float) -> float:
        return float(under(quota).total.iloc[-1]) - goal

    if surplus(0) <= 0:
        return 0, []
    high = herd / 2
    while surplus(high) > 0:  # this ends, since a quota that the herd cannot supply leaves none
        high *= 2
    root = brentq(surplus, 0, high, xtol=(near := 1e-4 * herd))
    if abs(surplus(root)) < 0.02 * herd:
        return rounded(root, digits), []
    most = _rounded_down(max(root - near, 0), digits)
    warning = (
        f"No quota {'holds the herd steady' if goal == herd else 'meets the objective'}: the "
        "hunted ages run out first. The quota given is at that edge, so take fewer."
    )
    return most, [Caution(warning)]


def _safe(under: Under, floor: float, risk: float, guess: float, digits: int) -> float:
    """The largest quota whose risk is acceptable, by bisection over the rounded quotas."""

    def is_safe(steps: int) -> bool:
        return under(rounded(steps / 10**digits, digits)).risk(floor) <= risk

    if not is_safe(0):
        return 0
    low, high = 0, max(round(guess * 10**digits), 1)
    while is_safe(high):
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if is_safe(middle) else (low, middle)
    return rounded(low / 10**digits, digits)


def _rounded_down(quota: float, digits: int) -> float:
    return rounded(math.floor(quota * 10**digits + 1e-9) / 10**digits, digits)


def _too_wide(source: Source, unhunted: Projection) -> list[str]:
    """The warning that the last year's herd is too uncertain for any recommendation."""
    limits = source.interval(0.9) if hasattr(source, "interval") else unhunted.interval(0.9)[:1]
    lower, upper = limits.iloc[-1]
    if upper <= _WIDEST * lower:
        return []
    given = getattr(source, "assumptions", {})
    wanted = {
        "counts": "a count of the herd",
        "collars": "known-fate data from collars",
        "index": "an index of abundance",
    }
    lacking = [words for name, words in wanted.items() if given.get(name) is None]
    span = f"to {about(upper)}" if math.isfinite(upper) else "with no upper limit"
    return [
        Caution(
            f"No quota is recommended. The 90% interval of the herd in {limits.index[-1]} runs "
            f"from {about(lower)} {span}, which is more than a factor of {_WIDEST}. These data "
            f"would narrow it in an integrated model: {listing(lacking) or 'more precise counts'}.",
            kind="no_recommendation",
        )
    ]


def _out_of_reach(
    unhunted: Projection, change: float, floor: float | None, risk: float
) -> list[str]:
    """Warnings for an objective, or a floor, that even a closed season misses."""
    total, warnings = unhunted.total.to_numpy(), []
    if (most := total[-1] / total[0] - 1) < min(change, 0):
        warnings.append(
            f"Even with no hunting the herd falls by {-most:.0%}, so no quota meets the "
            "objective. Check M and the number of young before acting on this."
        )
    elif most < change:
        warnings.append(
            f"Even with no hunting the herd changes by only {most:+z.0%}, which is short of the "
            f"objective of {change:+z.0%}. Allow more seasons, or ask for less growth."
        )
    if floor is not None and (chance := unhunted.risk(floor)) > risk:
        warning = (
            f"Even with no hunting, the chance of a herd below {exactly(floor)} is {chance:.0%}, "
            f"which is more than the {100 * risk:g}% allowed."
        )
        if floor > total[0]:
            warning += f" That floor is above the herd, which is about {about(total[0])}."
        elif (unhunted.paths.iloc[0] < floor).mean() > risk:
            warning += " The herd may be below that floor already, and a count would tell."
        warnings.append(warning)
    return [Caution(warning) for warning in warnings]
