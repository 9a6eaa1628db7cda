"""Small pieces that the workbench's panels share."""

import re
from collections.abc import Sequence
from html import escape
from typing import Any

import ipywidgets as widgets

_FOR_PROGRAMMERS = {  # the library's remedies, as the workbench's controls name them
    r"`harvest\.select\(years=\((\d+), (\d+)\)\)`": r"the years \1 to \2",
    r"`harvest\.select\(ages=\((\d+), \d+\)\)`": r"a youngest age of \1",
    r"`(?:harvest\.)?pool\((\d+)\)`": r"a plus age of \1",
    r"`pool` or `select`": "the plus age or the youngest age",
    r"`pool`": "the plus age",
    r'plus_group="(\w+)"': r"a \1 plus group",
    r"a number such as terminal=0.2": "a given terminal F",
    r"`(m|terminal|oldest|aged|years|peels|effort|index|select|vpa|plus_age)`": r"\1",
}


def plain(sentence: str) -> str:
    """A note or an error, for someone who has menus and no Python."""
    for code, words in _FOR_PROGRAMMERS.items():
        sentence = re.sub(code, words, sentence)
    return sentence.replace(". a plus age", ". A plus age")


def show(box: widgets.HTML, html: str = "", *, problem: str = "") -> None:
    """Fill a box with ready HTML, and any `problem` as plain text."""
    if problem:
        html = f'<p class="problem" role="alert">{escape(plain(problem))}</p>{html}'
    box.value = f'<div class="cohortlab mathjax_ignore tex2jax_ignore">{html}</div>'


def shown_if(widget: widgets.Widget, wanted: object) -> None:
    """Show or hide a widget."""
    widget.layout.display = None if wanted else "none"


def label_look(width: int = 200) -> dict[str, Any]:
    """Room for a control's label."""
    return {"style": {"description_width": f"{width}px"}, "layout": {"width": "440px"}}


def offer(menu: widgets.Dropdown, options: Sequence[tuple[str, Any]]) -> None:
    """Give a menu new options, and keep its value if that is still among them."""
    if list(menu.options) != list(options):
        value, values = menu.value, [value for _, value in options]
        menu.options = options
        menu.index = values.index(value) if value in values else 0


def markdown(text: str) -> widgets.Output:
    """Our own Markdown, whose links open other lessons as a notebook's do."""
    data = {"text/markdown": text, "text/plain": text}
    return widgets.Output(outputs=({"output_type": "display_data", "data": data, "metadata": {}},))
