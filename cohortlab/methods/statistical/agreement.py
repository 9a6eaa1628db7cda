"""Do the integrated model's sources agree? These tests need no further fit.

Sound sources differ a little through sampling error. So a difference counts only if it is both
statistically significant and large enough to matter.
"""

from statistics import NormalDist

import numpy as np

from cohortlab.common.notes import Caution
from cohortlab.common.words import about, listing
from cohortlab.methods.statistical.forward import total
from cohortlab.methods.statistical.observations import SOURCES
from cohortlab.methods.statistical.posterior import Posterior
from cohortlab.methods.statistical.solver import GaussNewtonStep, residuals_at, variance

_SIGNIFICANCE = 0.01
_Z = NormalDist().inv_cdf(1 - _SIGNIFICANCE / 2)
_Z_90 = NormalDist().inv_cdf(0.95)
_DRIFT_THAT_MATTERS = 0.2  # in the logarithm, over the years that effort and the index share
_FAR_ABOVE = 1.5  # a count of this many times the estimate is no sampling error
_LEFT_OUT = 1e-6  # the weight of a source that is left out
_LEAVE_ONE_OUT = "`leave_one_out()` shows the herd without each source."


def disagreements(posterior: Posterior) -> tuple[tuple[str, ...], list[str]]:
    """The sources that are at odds with the others, and the notes that say how."""
    data = posterior.model.data
    pulls = {name: _pull(posterior, name) for name in data.sources}
    named = {name for name, pull in pulls.items() if pull}
    notes: list[str] = [_pull_warning(pulls, data.years[-1])] if named else []
    for sources, warning in (
        ({"effort", "index"}, _drift(posterior)),
        ({"counts"}, _stray_counts(posterior)),
        (set(), _excess_reports(posterior)),
        (set(), _index_above_herd(posterior)),
    ):
        if warning:
            named |= sources
            notes.append(warning)
    return tuple(name for name in pulls if name in named), notes + _moved_rates(posterior)


def _pull(posterior: Posterior, source: str) -> int:
    """+1 if a source alone holds the last year's herd up, −1 if down, and 0 if it agrees.

    One linear step gives the herd without it. By chance, that differs from the whole fit with a
    variance equal to the precision lost (Hausman 1978).
    """
    step = posterior.step
    terms = [f"effort {c}" for c in posterior.model.data.effort] if source == "effort" else [source]
    weights = step.weights * step.at.weights(dict.fromkeys(terms, _LEFT_OUT))
    without = GaussNewtonStep(step.at, weights)
    gradient = np.log(total(step.at.blocks[-1].numbers)).jacobian[-1]
    shift = gradient @ (without.moves[-1] - step.moves[-1])
    whole, partial = (variance(gradient, each.covariances[-1]) for each in (step, without))
    beyond = shift**2 > max(_Z_90**2 * whole, _Z**2 * (partial - whole))
    return -int(np.sign(shift)) if beyond else 0


def _pull_warning(pulls: dict[str, int], year: int) -> Caution:
    ways = []
    for sign, size in ((1, "smaller"), (-1, "larger")):
        if names := [SOURCES[name] for name, pull in pulls.items() if pull == sign]:
            ways.append(f"Without {' or '.join(names)}, the herd in {year} would be much {size}.")
    return Caution(
        f"The sources disagree. {' '.join(ways)} Either a source is wrong, or the given M or "
        "reporting rate is. The estimate is a compromise, and its interval is too narrow.",
        _LEAVE_ONE_OUT,
        kind="leave_one_out",
    )


def _drift(posterior: Posterior) -> Caution | None:
    """Catch per unit effort and the index both track the herd, so their ratio has no trend.

    f·N stands for the catch, since it does not level off as the hunt takes more of the herd.
    """
    data = posterior.model.data
    if not data.effort or data.index is None:
        return None
    from scipy.special import stdtrit

    c = max(data.effort)
    catch = posterior.by_year(lambda herd: herd.f.value[c, -1]) * total(posterior.numbers)
    ratio = catch / data.effort[c] / data.index
    both = ~np.isnan(ratio + data.harvest.totals[c])
    if both.sum() < 5:
        return None
    when, ratio = data.years[both].to_numpy(), np.log(ratio[both])
    (slope, _), covariance = np.polyfit(when - when.mean(), ratio, 1, cov=True)
    change = slope * (when[-1] - when[0])
    critical = stdtrit(len(when) - 2, 1 - _SIGNIFICANCE / 2) * np.sqrt(covariance[0, 0])
    if abs(slope) < critical or abs(change) < _DRIFT_THAT_MATTERS:
        return None
    way, seen = ("rose", "harder") if change > 0 else ("fell", "easier")
    return Caution(
        f"The effort and the index disagree. From {when[0]} to {when[-1]} the catch per unit "
        f"effort {way} by about {abs(np.expm1(change)):.0%} against the index. Either "
        f"catchability {way}, or animals became {seen} to see.",
        _LEAVE_ONE_OUT,
        kind="leave_one_out",
    )


def _stray_counts(posterior: Posterior) -> Caution | None:
    """Counts that the fit cannot come near, as when they are at odds with one another."""
    data = posterior.model.data
    if data.counts is None:
        return None
    residuals = residuals_at(posterior.model, posterior.step.at.x)["counts"]
    when = data.years[data.counts > 0]
    critical = NormalDist().inv_cdf(1 - _SIGNIFICANCE / 2 / len(residuals))
    if not (far := np.abs(residuals) > critical).any():
        return None
    return Caution(
        f"The counts disagree with the fitted herd in {listing(when[far])}, by more than their cv "
        "allows. Check which animals each count covers, and that it allows for those not seen."
    )


def _excess_reports(posterior: Posterior) -> Caution | None:
    """A reporting rate well above 1 can reconcile the sources, but cannot be true."""
    if not posterior.model.cvs["reporting"]:
        return None
    _, rate, cv = posterior.rates.loc["reporting rate"]
    if np.log(rate) <= _Z * cv:
        return None
    return Caution(
        f"The fit needs {rate:.2f} kills to be reported for each animal killed, which is "
        "impossible. A count may have missed animals, or the table may hold kills from a larger "
        "area. The herd may be far too low."
    )


def _index_above_herd(posterior: Posterior) -> Caution | None:
    """An index of whole numbers may be a raw count, which the herd cannot be far below."""
    index, herd = posterior.model.data.index, posterior.size()
    if index is None or np.nansum(index % 1) or np.nanmax(index / herd) < _FAR_ABOVE:
        return None
    worst = np.nanargmax(index / herd)
    return Caution(
        f"The index of {herd.index[worst]} is {index[worst]:,.0f}, but the herd is estimated at "
        f"only {about(herd.iloc[worst])}. An index gives only the trend. If it is a count of these "
        "animals, the estimate is far too low.",
        "In that case give it as `counts`, with the share that it sees as `detection`.",
        kind="detection",
    )


def _moved_rates(posterior: Posterior) -> list[str]:
    """A wrong survey can pass for another M or reporting rate, so a long move is pointed out."""
    model, herd = posterior.model, posterior.step.at.blocks[0]
    words = {"m": "M", "reporting": "the reporting rate", "detection": "the detection rate"}
    return [
        f"To fit the other sources, {words[rate]} had to be "
        f"{np.exp(model.log_factor(herd, rate).value):.2g} times what you gave. If you cannot "
        "believe that, check any counts and collars."
        for rate in words
        if abs(herd[rate].value) > _Z_90
    ]
