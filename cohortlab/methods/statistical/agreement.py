"""Do the integrated model's sources agree? Four tests, none of which needs another fit.

Sound sources differ a little by chance. So a difference counts only if it is both too large to be
luck and large enough to matter.
"""

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from cohortlab.common.notes import Caution
from cohortlab.common.words import listing
from cohortlab.methods.statistical.misfits import Misfits
from cohortlab.methods.statistical.solver import Step, variance

SOURCE_WORDS = {
    "effort": "the effort",
    "index": "the index",
    "counts": "the counts",
    "collars": "the collars",
}
_BY_LUCK = 0.01  # how often sound sources may fail one test
_Z = float(ndtri(1 - _BY_LUCK / 2))
_INTERVAL_Z = float(ndtri(0.95))
_DRIFT_THAT_MATTERS = 0.2  # in the logarithm, over the years that effort and the index share
_LEFT_OUT = 1e-6  # the weight of a source that is left out


def disagreements(
    model: Misfits, step: Step, years: pd.Index
) -> tuple[tuple[str, ...], list[Caution]]:
    """The sources that are at odds with the others, and the warnings that say how."""
    pulls = {name: _pull(step, name) for name in model.data.sources}
    named = {name for name, pull in pulls.items() if pull}
    warnings = [_pull_warning(pulls, years[-1])] if named else []
    if drift := _drift(model, step, years):
        named |= {"effort", "index"}
        warnings.append(drift)
    if stray := _stray_counts(model, step, years):
        named.add("counts")
        warnings.append(stray)
    if excess := _excess_reports(model, step):
        warnings.append(excess)
    return tuple(name for name in pulls if name in named), warnings


def _pull(step: Step, name: str) -> int:
    """+1 if a source alone holds the last year's herd up, −1 if down, and 0 if it agrees.

    One linear step gives the herd without it. By luck, that differs from the whole fit with a
    variance equal to the precision lost (Hausman 1978).
    """
    trial = step.trial
    without = Step(trial, step.weights * trial.weights({name: _LEFT_OUT}))
    slopes = trial.stretches[-1].summed()[1][-1]
    shift = slopes @ (without.moves[-1] - step.moves[-1])
    whole, partial = (variance(slopes, each.last_covariance) for each in (step, without))
    beyond = shift**2 > max(_INTERVAL_Z**2 * whole, _Z**2 * (partial - whole))
    return -int(np.sign(shift)) if beyond else 0


def _pull_warning(pulls: dict[str, int], year: int) -> Caution:
    ways = []
    for sign, size in ((1, "smaller"), (-1, "larger")):
        if names := [SOURCE_WORDS[name] for name, pull in pulls.items() if pull == sign]:
            ways.append(f"Without {' or '.join(names)}, the herd in {year} would be much {size}.")
    return Caution(
        f"The sources disagree. {' '.join(ways)} Either a source is wrong, or the given M or "
        "reporting rate is. The estimate is a compromise, and its interval is too narrow. "
        "`leave_one_out()` shows the herd without each source."
    )


def _drift(model: Misfits, step: Step, years: pd.Index) -> Caution | None:
    """The kill per effort and the index both track the herd, so their ratio has no trend.

    f·N stands for the kill, since it does not level off as the hunt takes more of the herd.
    """
    data, trial = model.data, step.trial
    if data.effort is None or data.index is None:
        return None
    taken = trial.joined(lambda herd: herd.f[-1] * herd.numbers.sum(axis=0))
    ratio = taken / data.effort / data.index
    both = ~np.isnan(ratio + data.kill)
    if both.sum() < 5:
        return None
    when, ratio = years[both].to_numpy(), np.log(ratio[both])
    (slope, _), covariance = np.polyfit(when - when.mean(), ratio, 1, cov=True)
    change = slope * (when[-1] - when[0])
    luck = stdtrit(len(when) - 2, 1 - _BY_LUCK / 2) * np.sqrt(covariance[0, 0])
    if abs(slope) < luck or abs(change) < _DRIFT_THAT_MATTERS:
        return None
    way, hunters, seen = ("rose", "more", "harder") if change > 0 else ("fell", "less", "easier")
    return Caution(
        f"The effort and the index disagree. From {when[0]} to {when[-1]} the kill per unit of "
        f"effort {way} by about {abs(np.expm1(change)):.0%} against the index. Either hunters "
        f"became {hunters} efficient, or animals became {seen} to see. `leave_one_out()` shows "
        "the herd under each."
    )


def _stray_counts(model: Misfits, step: Step, years: pd.Index) -> Caution | None:
    """Counts that the fit cannot come near, as when they are at odds with one another."""
    if model.data.counts is None:
        return None
    misfits, when = step.trial.misfits("counts"), years[~np.isnan(model.data.counts)]
    if not (far := np.abs(misfits) > ndtri(1 - _BY_LUCK / 2 / len(misfits))).any():
        return None
    return Caution(
        f"The counts disagree with the fitted herd in {listing(when[far])}, by more than "
        "`count_cv` allows. Check that each covers the same animals as the table, and is "
        "corrected for those not seen."
    )


def _excess_reports(model: Misfits, step: Step) -> Caution | None:
    """A reporting rate well above 1 can reconcile the sources, but cannot be true."""
    rate, slopes = model.reported(step.trial.stretches[-1])
    if np.log(rate) <= _Z * np.sqrt(variance(slopes, step.last_covariance)):
        return None
    return Caution(
        f"The fit needs {rate:.2f} kills to be reported for each animal killed, which cannot be. "
        "A count may have missed animals, or the table may hold kills from a larger area. The herd "
        "may be far too low."
    )
