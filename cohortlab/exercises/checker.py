"""The kinds of exercise, and the feedback that they give."""

import re
from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from html import escape
from typing import Any, TypeAlias

import numpy as np

from cohortlab.common.arguments import Array
from cohortlab.common.words import counted


@dataclass(frozen=True, repr=False)
class Feedback:
    """Whether an answer is `correct`, and a `message` about it."""

    correct: bool
    message: str
    answered: bool = True

    @property
    def _verdict(self) -> tuple[str, str]:
        if self.correct:
            return "✓ Right.", "#009E73"
        return ("✗ Not yet.", "#D55E00") if self.answered else ("Your turn.", "#8a8a8a")

    def __repr__(self) -> str:
        return f"{self._verdict[0]} {self.message}"

    def _repr_html_(self) -> str:
        verdict, colour = self._verdict
        return (
            f'<div role="status" class="mathjax_ignore tex2jax_ignore" style="border-left:5px '
            f'solid {colour};padding:6px 10px"><b>{verdict}</b> {escape(self.message)}</div>'
        )


UNANSWERED = Feedback(False, "Replace the three dots with your answer, then run this cell.", False)


@dataclass(frozen=True)
class Value:
    """An answer of one number or several. `slips` maps each message to its wrong value.

    The `tolerance` is relative, and leaves room for rounding by hand. At 0 the answer is a label,
    such as an age, and the feedback does not say which way to guess.
    """

    right: Any
    praise: str
    slips: Mapping[str, Any] = field(default_factory=dict)
    tolerance: float = 0.01

    def judge(self, answer: Any) -> Feedback:
        right, given = np.asarray(self.right, float), _numbers(answer)
        if given is None or given.size != right.size:
            wanted = "one number" if right.size == 1 else counted(right.size, "number")
            got = "" if given is None else f", not {given.size}"
            return Feedback(False, f"The answer should be {wanted}{got}, with no quotes or units.")
        if self._matches(given, right):
            return Feedback(True, self.praise)
        for message, slip in self.slips.items():
            if self._matches(given, slip):
                return Feedback(False, message)
        if any(self._matches(given, right * factor) for factor in (100, 0.01, 1000, 0.001)):
            return Feedback(False, "The digits are right. Check the unit: a share, or thousands?")
        if right.size == 1 and self.tolerance and np.isfinite(given).all():
            side = "high" if given.item() > right.item() else "low"
            return Feedback(False, f"{given.item():,.6g} is too {side}. The hint below may help.")
        return Feedback(False, "That is not it. The hint below may help.")

    def _matches(self, given: Array, value: Any) -> bool:
        return np.allclose(given.ravel(), np.ravel(value), rtol=self.tolerance, atol=1e-9)


@dataclass(frozen=True)
class Function:
    """An answer that is a function. It must agree with `right` on each tuple of `trials`."""

    right: Callable[..., Any]
    trials: list[tuple[Any, ...]]
    praise: str
    slips: Mapping[str, Callable[..., Any]] = field(default_factory=dict)

    def judge(self, answer: Any) -> Feedback:
        if not callable(answer):
            return Feedback(False, "Pass the function itself: its name, with no brackets after it.")
        results = self._run(answer)
        if any(result is ... for result in results):
            return UNANSWERED
        if any(result is None for result in results):
            return Feedback(False, "Your function gives nothing back. End it with a `return` line.")
        if self._agree(results, self.right):
            return Feedback(True, self.praise)
        for message, slip in self.slips.items():
            if self._agree(results, slip):
                return Feedback(False, message)
        return Feedback(False, "It runs, but gives other numbers. The hint below may help.")

    def _run(self, function: Callable[..., Any]) -> list[Any]:
        with np.errstate(all="ignore"):
            return [function(*deepcopy(trial)) for trial in self.trials]

    def _agree(self, results: list[Any], function: Callable[..., Any]) -> bool:
        return all(
            Value(expected, "", tolerance=1e-4).judge(result).correct
            for result, expected in zip(results, self._run(function), strict=True)
        )


@dataclass(frozen=True)
class Choice:
    """An answer that is every true statement's letter. `slips` says why each other is false."""

    right: str
    praise: str
    slips: Mapping[str, str]

    def judge(self, answer: Any) -> Feedback:
        offered = sorted([*self.right, *self.slips])
        text = "".join(map(str, answer)) if isinstance(answer, list | tuple | set) else str(answer)
        chosen = set(re.sub(r"\band\b|[\s,;()+&.]", "", text.lower()))
        if not chosen or not chosen <= set(offered):
            letters = f"{offered[0]} to {offered[-1]}"
            return Feedback(False, f'Answer with letters from {letters}, in quotes, such as "ab".')
        if wrong := sorted(chosen - set(self.right)):
            return Feedback(False, f"Look again at ({wrong[0]}). {self.slips[wrong[0]]}")
        if chosen != set(self.right):
            return Feedback(False, "What you chose is true, and so is something that you left out.")
        return Feedback(True, self.praise)


_HABITS = {  # what Python says to a habit from spreadsheets, and the remedy
    "for ^": " Write a power with **, and e to the x as exp(x).",
    "not callable": " Put a * before a bracket that multiplies.",
    "not defined": " Check the spelling and the capitals, and that you have run the cells above.",
}
Exercise: TypeAlias = Value | Function | Choice
EXERCISES: dict[str, Callable[[], Exercise]] = {}


def exercise(build: Callable[[], Exercise]) -> Callable[[], Exercise]:
    """Offer an exercise under its function's name, with hyphens for underscores."""
    EXERCISES[build.__name__.replace("_", "-")] = build
    return build


def check(name: str, answer: Any) -> Feedback:
    """Judge an answer to the exercise `name`. Whatever the answer is, this does not raise.

    >>> check("first-estimate", 76).correct
    True
    """
    if not isinstance(name, str) or name not in EXERCISES:
        return Feedback(
            False, f"No exercise is called {name!r}. Keep the name as the lesson has it."
        )
    if answer is ... or (isinstance(answer, list | tuple) and any(x is ... for x in answer)):
        return UNANSWERED
    task = EXERCISES[name]()
    try:
        return task.judge(answer)
    except (Exception, SystemExit) as error:  # the learner's own code failed
        if "ellipsis" in str(error):
            return UNANSWERED
        advice = "".join(tip for sign, tip in _HABITS.items() if sign in str(error))
        return Feedback(False, f"Your code stopped with {type(error).__name__}: {error}.{advice}")


def _numbers(answer: Any) -> Array | None:
    try:
        values = np.asarray(answer)
        return values.astype(float) if values.dtype.kind in "iufO" and answer is not None else None
    except (TypeError, ValueError, OverflowError):
        return None
