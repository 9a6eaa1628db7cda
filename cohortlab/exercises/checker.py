"""The kinds of exercise, and how each judges an answer.

Feedback names a slip that it recognises. It never says which way to guess, nor which one of many
ticks is wrong, since a learner could then reach the answer without the idea.
"""

import re
from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from cohortlab.common.arguments import Array
from cohortlab.common.arithmetic import typed_number
from cohortlab.common.words import counted
from cohortlab.errors import DataError
from cohortlab.exercises import boxes
from cohortlab.exercises.feedback import UNANSWERED, Feedback, Invitation


@dataclass(frozen=True)
class Value:
    """An answer of one number or several. `slips` maps each message to its wrong value.

    The `tolerance` is relative, and leaves room for rounding by hand. At 0 the answer is a label,
    such as an age.
    """

    right: Any
    praise: str
    slips: Mapping[str, Any] = field(default_factory=dict)
    tolerance: float = 0.01

    def judge(self, answer: Any) -> Feedback:
        right = np.asarray(self.right, float)
        try:
            given = _numbers(answer, right.size)
        except DataError as error:
            return Feedback(False, str(error))
        if given is None or given.size != right.size:
            wanted = "one number" if right.size == 1 else counted(right.size, "number")
            got = "" if given is None else f", not {given.size}"
            return Feedback(False, f"The answer should be {wanted}{got}, with no units.")
        if self._matches(given, right) or self._matches_with_decimal_comma(answer):
            return Feedback(True, self.praise)
        for message, slip in self.slips.items():
            if self._matches(given, slip):
                return Feedback(False, message)
        if any(self._matches(given, right * factor) for factor in (100, 0.01, 1000, 0.001)):
            return Feedback(False, "The digits are right. Check the unit: a share, or thousands?")
        what = f"{given.item():,.6g}" if right.size == 1 else "That"
        return Feedback(False, f"{what} is not the answer. The hint below says how to begin.")

    def form(self, judge: boxes.Judge) -> Any:
        prompt = "Type a number, or a sum such as =30/0.4, and press Enter."
        return boxes.number_boxes(np.size(self.right), judge, _prompt(prompt))

    def _matches_with_decimal_comma(self, answer: Any) -> bool:
        """In much of the world 1,172 is a little over one."""
        typed = answer[0] if isinstance(answer, list) and len(answer) == 1 else answer
        if not isinstance(typed, str) or not re.fullmatch(r"-?\d+,\d{3}", typed.strip()):
            return False
        return self._matches(np.array(float(typed.replace(",", "."))), self.right)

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
        if chosen == set(self.right):
            reasons = (f"({letter}) is false. {why}" for letter, why in sorted(self.slips.items()))
            return Feedback(True, " ".join([self.praise, *reasons]))
        if chosen == set(offered):
            return Feedback(False, "They are not all true. Test each one against the lesson.")
        if chosen > set(self.right) and len(extra := chosen - set(self.right)) == 1:
            return Feedback(False, f"You are close. Think about this: {self.slips[extra.pop()]}")
        return Feedback(
            False,
            "Something that you chose is false, or something that you left out is true. Test each "
            "statement against the lesson. The hint below says where to look.",
        )

    def form(self, judge: boxes.Judge) -> Any:
        prompt = "Tick every statement that is true, and press Check."
        return boxes.ticks(sorted([*self.right, *self.slips]), judge, _prompt(prompt))


_HABITS = {  # what Python says to a habit from spreadsheets, and the remedy
    "for ^": " Write a power with **, and e to the x as exp(x).",
    "not callable": " Put a * before a bracket that multiplies.",
    "not defined": " Check the spelling and the capitals, and that you have run the cells above.",
}
_INVITED = "Run this cell for a place to answer, or put your answer in place of the three dots."
Exercise: TypeAlias = Value | Function | Choice
EXERCISES: dict[str, Callable[[], Exercise]] = {}


def exercise(build: Callable[[], Exercise]) -> Callable[[], Exercise]:
    """Offer an exercise under its function's name, with hyphens for underscores."""
    EXERCISES[build.__name__.replace("_", "-")] = build
    return build


def check(name: str, answer: Any) -> Feedback:
    """Judge an answer to the exercise `name`. Whatever the answer is, this does not raise.

    A string may hold what a spreadsheet user types. With `...`, it shows a place to answer.

    >>> check("first-estimate", 76).correct, check("first-estimate", "=19/25%").correct
    (True, True)
    """
    if not isinstance(name, str) or name not in EXERCISES:
        return Feedback(
            False, f"No exercise is called {name!r}. Keep the name as the lesson has it."
        )
    task = EXERCISES[name]()
    if answer is ... or (isinstance(answer, list | tuple) and any(x is ... for x in answer)):
        if isinstance(task, Function):
            return UNANSWERED
        form = partial(task.form, lambda typed: _judged(task, typed)._repr_html_())
        return Invitation(False, _INVITED, False, form=form)
    return _judged(task, answer)


def _judged(task: Exercise, answer: Any) -> Feedback:
    try:
        return task.judge(answer)
    except (Exception, SystemExit) as error:  # the learner's own code failed
        if "ellipsis" in str(error):
            return UNANSWERED
        advice = "".join(tip for sign, tip in _HABITS.items() if sign in str(error))
        return Feedback(False, f"Your code stopped with {type(error).__name__}: {error}.{advice}")


def _prompt(text: str) -> str:
    return Feedback(False, text, answered=False)._repr_html_()


def _numbers(answer: Any, wanted: int) -> Array | None:
    if isinstance(answer, str):
        answer = re.split(r";|,\s", answer) if wanted > 1 else [answer]
    if isinstance(answer, list | tuple):
        answer = [typed_number(x) if isinstance(x, str) else x for x in answer]
    try:
        values = np.asarray(answer)
        return values.astype(float) if values.dtype.kind in "iufO" and answer is not None else None
    except (TypeError, ValueError, OverflowError):
        return None
