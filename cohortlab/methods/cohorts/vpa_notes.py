"""What a VPA must tell its user: warnings on weak results, and errors where there is none."""

import numpy as np
from numpy.typing import NDArray

from cohortlab import equations as eq
from cohortlab.common.arguments import Array
from cohortlab.common.labels import name_cells
from cohortlab.common.notes import Caution
from cohortlab.common.words import listing
from cohortlab.errors import FitError
from cohortlab.harvest import Harvest
from cohortlab.methods.cohorts.kernel import LOWEST_F, Model, Solution
from cohortlab.methods.cohorts.terminal import TerminalRule
from cohortlab.methods.cohorts.unmarked import looks_like_plus_group, plus_group_advice
from cohortlab.methods.rates import LOW_F, high_m_notes

_RUNAWAY = 20  # an early herd this many times the last, with no more harvest, is refused
_HIGH_F = 3  # takes 95% of the animals


def table_notes(harvest: Harvest, filled: Array) -> list[str]:
    """Notes on the table itself. `filled` is the harvest with its starting zeros replaced."""
    return [] if filled is harvest.values else _zero_notes(harvest, filled)


def result_notes(harvest: Harvest, numbers: Array, f: Array, m: Array, model: Model) -> list[str]:
    """Notes on the parts of a solution that deserve distrust."""
    notes = []
    if np.count_nonzero(unlinked := model.slope * f[-2] <= -model.intercept):
        notes.append(
            f"The link gives the oldest class an F of 0 or less in "
            f"{listing(harvest.years[unlinked])}, so it gets the next oldest's F there."
        )
    if model.plus_group == "stable":
        possible = eq.survive(numbers[-2:, :-1], f[-2:, :-1], m[-2:, :-1]).sum(axis=0)
        if np.count_nonzero(swollen := numbers[-1, 1:] > 2 * possible):
            years = listing(harvest.years.to_numpy()[1:][swollen])
            notes.append(
                Caution(
                    f"In {years} the plus group is over twice what can "
                    'have survived into it, so the total jumps about. Try plus_group="pooled".'
                )
            )
    low = f < LOW_F
    low[:-1, :-1] = False
    if np.count_nonzero(low):
        notes.append(
            Caution(
                f"The starting F is below {LOW_F} at {_cells(low, harvest)}. Each such estimate is "
                "its harvest times more than 50, so one animal more or less moves it a long way."
                + " The link for the oldest class comes near F = 0 there: try equal F."
                * bool(model.slope < 0 and (low[-1] & ~unlinked).any())
            )
        )
    if (highest := f[:-1, -1].max()) > _HIGH_F:
        notes.append(
            Caution(
                f"The starting F reaches {highest:.3g} in {harvest.years[-1]}, which means that "
                "hunters took almost every animal of that age. The herd is then little more than "
                "the kill. Check the terminal F, or the effort or index that sets it."
            )
        )
    return notes


def ran_away(counts: Array, solution: Solution, model: Model) -> bool:
    """Whether a single fit's linked F dwindled going back, and blew up the herd of an earlier year.

    That herd is then tens of times the last year's, even allowing for a larger harvest.
    """
    dwindled = solution.f[-1] < LOW_F
    if model.slope <= 0 or not np.count_nonzero(dwindled):
        return False
    herd, taken = solution.numbers.sum(axis=0), counts.sum(axis=0)
    too_large = herd > _RUNAWAY * herd[-1] * np.maximum(taken / taken[-1], 1)
    twice_running = dwindled[:-1] & dwindled[1:]  # one low year is a closed season, or luck
    return bool((too_large[:-1] & twice_running).any())


def failure(
    harvest: Harvest, solution: Solution, m: Array, model: Model, terminal: object
) -> FitError:
    """Why a single fit has no answer, or none that can be believed."""
    if not solution.failed:
        sentences = [_runaway(harvest, solution)]
    else:
        sentences = [_no_solution(harvest, solution, model, terminal)]
        if looks_like_plus_group(harvest):
            sentences.append(plus_group_advice(harvest))
    return FitError(" ".join([*sentences, *high_m_notes(m)]))


def _runaway(harvest: Harvest, solution: Solution) -> str:
    herd, years, oldest = solution.numbers.sum(axis=0), harvest.years, harvest.ages[-1]
    remedy = f"If age {oldest} holds all older animals too, use `harvest.pool({oldest})`. If not,"
    if harvest.plus_age is not None:
        age = min(harvest.suggest_plus_age() or oldest, oldest - 1)
        younger = f"Try a younger plus group, `harvest.pool({age})`, or"
        remedy = younger if age > harvest.ages[0] else "To stop that,"
    return (
        f"The reconstruction runs away. Going back, the oldest class's linked F dwindles to "
        f"{solution.f[-1].min():.1g}, so the herd of {years[herd.argmax()]} comes out "
        f"{herd.max() / herd[-1]:,.0f} times that of {years[-1]}, with no harvest to match. "
        f"{remedy} give the oldest class's F as a number, such as oldest=0.3."
    )


def _no_solution(harvest: Harvest, solution: Solution, model: Model, terminal: object) -> str:
    f, ages, years = solution.f, harvest.ages, harvest.years
    if model.plus_group == "pooled" and np.isnan(f[-2]).any():
        year = years[np.isnan(f[-2])][-1]
        return (
            f"The pooled plus group has no solution in {year}: with this F for the oldest class, "
            f"more animals survive that year than the plus group of {year + 1} holds. "
            "Use equal F, a higher F for the oldest class, or a stable plus group."
        )
    if (unhunted := f[:-1, -1] == 0).any() or not f[-2, :-1].any():
        age = ages[:-1][unhunted][-1] if unhunted.any() else ages[-2]
        return (
            f"The recent mean of F is 0 at age {age}, where nothing was harvested in those years. "
            "Average more years, give a number such as terminal=0.2, or leave the age out with "
            "`pool` or `select`."
        )
    if isinstance(terminal, TerminalRule) and not solution.settled:
        message, age = terminal.unsettled(f[-2, -1] < 2 * LOWEST_F), harvest.suggest_plus_age()
        if age not in (None, harvest.plus_age) and not looks_like_plus_group(harvest):
            message += f" `harvest.pool({age})` may help too."
        return message
    return "The numbers grow too large to hold. Check that M and the starting F are yearly rates."


def _cells(where: NDArray[np.bool_], harvest: Harvest) -> str:
    return name_cells(where, harvest.ages, harvest.years, harvest.plus_age)


def _zero_notes(harvest: Harvest, filled: Array) -> list[str]:
    counts, notes = harvest.values, []
    if (closed := ~counts.any(axis=0)).any():
        notes.append(
            f"Nothing was harvested in {listing(harvest.years[closed])}: a closed season. The "
            "cohorts that reach the oldest class then start from almost no information."
        )
    if (zeros := filled != counts).any():
        notes.append(
            f"A zero harvest cannot start a cohort or set F, so {filled[zeros][0]:g} (half the "
            f"smallest harvest) stands in at {_cells(zeros, harvest)}. "
            + _zero_remedy(harvest, zeros[:, ~closed])
        )
    return notes


def _zero_remedy(harvest: Harvest, zeros: NDArray[np.bool_]) -> str:
    """Advice on the stand-ins of the open seasons."""
    age = harvest.suggest_plus_age()
    if not zeros.any() or age is None or age == harvest.plus_age:
        return "No plus age avoids that."
    left = zeros[harvest.ages < age - 1].any()
    return f"`harvest.pool({age})` avoids {'those in the oldest classes' if left else 'that'}."
