"""What a check says, and how it looks."""

from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from typing import Any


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
            f'solid {colour};padding:6px 10px;line-height:1.5"><b>{verdict}</b> '
            f"{escape(self.message)}</div>"
        )


@dataclass(frozen=True, repr=False, kw_only=True)
class Invitation(Feedback):
    """The feedback on an unanswered check. In a notebook it shows the widget that `form` makes."""

    form: Callable[[], Any]

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return {**self.form()._repr_mimebundle_(**options), "text/plain": repr(self)}


UNANSWERED = Feedback(False, "Replace the three dots with your answer, then run this cell.", False)
