"""The place to answer that an unanswered check shows: boxes for numbers, or ticks for a choice."""

from collections.abc import Callable, Sequence

import ipywidgets as widgets

Judge = Callable[[list[str]], str]  # from what was typed or ticked to the feedback, as HTML


def number_boxes(count: int, judge: Judge, prompt: str) -> widgets.Box:
    """A box for each number. Enter checks them, as the button does."""
    boxes = [
        widgets.Text(
            description="Your answer" if count == 1 else f"Number {place + 1}",
            placeholder="a number or a sum",
            continuous_update=False,
            style={"description_width": "initial"},
        )
        for place in range(count)
    ]
    verdict = widgets.HTML(prompt)

    def check(_: object) -> None:
        typed = [box.value for box in boxes]
        verdict.value = judge(typed) if all(map(str.strip, typed)) else prompt

    for box in boxes:
        box.observe(check, "value")
    return _form(boxes, check, verdict)


def ticks(letters: Sequence[str], judge: Judge, prompt: str) -> widgets.Box:
    """A tick box for each statement's letter."""
    boxes = {
        letter: widgets.Checkbox(description=f"({letter})", indent=False, layout={"width": "64px"})
        for letter in letters
    }
    verdict = widgets.HTML(prompt)

    def check(_: object) -> None:
        ticked = [letter for letter, box in boxes.items() if box.value]
        verdict.value = judge(ticked) if ticked else prompt

    for box in boxes.values():  # a verdict on other ticks must not stay on show
        box.observe(lambda _: setattr(verdict, "value", prompt), "value")
    return _form(list(boxes.values()), check, verdict)


def _form(
    fields: Sequence[widgets.Widget], check: Callable[[object], None], verdict: widgets.HTML
) -> widgets.Box:
    button = widgets.Button(description="Check", button_style="primary", layout={"width": "90px"})
    button.on_click(check)
    row = widgets.Box([*fields, button], layout={"flex_flow": "row wrap"})
    return widgets.Box([row, verdict], layout={"flex_flow": "column", "max_width": "860px"})
