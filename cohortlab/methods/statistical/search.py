"""The search for the least sum of squares: Levenberg and Marquardt's, with Moré's trust region.

scipy has the same search, but only for one dense Jacobian and for weights that stay fixed.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from cohortlab.common.arguments import Array
from cohortlab.errors import FitError
from cohortlab.methods.statistical.solver import RIDGE, Model, Step, Trial

_MOST_STEPS = 300
_STUCK = 1e6  # with more damping than this, a step is short because no step works


@dataclass(frozen=True)
class Search:
    """A search that ends when a step would gain under `tolerance` of the sum of squares.

    With `reweigh`, the weights are estimated again after each step, and must settle too.
    `method` and `remedy` go into the error for a search that finds no answer.
    """

    method: str
    remedy: str
    tolerance: float
    reweigh: Callable[[Step], Array] | None = None

    def run(self, model: Model, x: Array, weights: Mapping[str, float]) -> tuple[Step, int]:
        """The undamped step at the minimum, which has the covariance, and the steps taken."""
        trouble: str | None = "the data leave some of its unknowns free"
        with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
            trial = Trial(model, x)
            step, steps, trouble = self._descend(model, Step(trial, trial.weights(weights)))
            if not (trouble := _out_of_range(model, step.trial) or trouble):
                return step, steps
        raise FitError(f"The {self.method} fit does not converge: {trouble}. {self.remedy}")

    def _descend(self, model: Model, step: Step) -> tuple[Step, int, str | None]:
        reach = min(step.length, 100 * float(np.linalg.norm(step.trial.x)))
        for steps in range(1, _MOST_STEPS + 1):
            trial, tried = step.trial, _within(step, reach)
            if not tried.damping < _STUCK * step.weights.max():
                return step, steps, "no step improves it, though it is not at its best"
            weights = step.weights if self.reweigh is None else self.reweigh(tried)
            settled = np.abs(np.log(weights / step.weights)).max() < 10 * self.tolerance**0.5
            if settled and tried.gain <= self.tolerance * (step.weights @ trial.squares + 1e-6):
                return step, steps, None
            moved = Trial(model, trial.x + tried.move)
            fall = np.nan_to_num(step.weights @ (trial.squares - moved.squares), nan=-np.inf)
            reach = _next_reach(tried, float(fall), reach)
            step = Step(moved if fall > 0 else trial, weights)
        return step, steps, f"it is still moving after {_MOST_STEPS} steps"


def _within(step: Step, reach: float) -> Step:
    """The step, damped if need be until it is about as long as `reach`."""
    for _ in range(10):  # by Newton's method, on the inverse of the length
        if not step.length > 1.1 * reach:
            break
        near = Step(step.trial, step.weights, 1.001 * step.damping + RIDGE)
        rise = (1 / near.length - 1 / step.length) / (near.damping - step.damping)
        step = Step(step.trial, step.weights, step.damping + (1 / reach - 1 / step.length) / rise)
    return step


def _next_reach(tried: Step, fall: float, reach: float) -> float:
    """Reach further if the step foretold the `fall` in the sum of squares, and less far if not."""
    foretold = tried.gain + tried.damping * tried.length**2
    if fall <= 0.25 * foretold:
        cut = 0.5 * tried.gain / (tried.gain - 0.5 * min(fall, 0))
        return max(cut, 0.1) * min(reach, 10 * tried.length)
    return 2 * tried.length if fall >= 0.75 * foretold or not tried.damping else reach


def _out_of_range(model: Model, trial: Trial) -> str | None:
    """A search can also come to rest because F has gone where the data no longer feel it."""
    f = trial.joined(lambda herd: herd.f)[:, model.layout.is_open > 0]
    if np.median(f.mean(axis=0)) < 0.002:
        return "F slides towards 0, and the herd towards infinity"
    if not np.isfinite(trial.squares).all() or np.median(f, axis=0).max() > 5:
        return "F runs off to where no animal survives"
    return None
