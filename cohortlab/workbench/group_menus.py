"""A menu for each grouping column of the harvest file."""

from collections.abc import Callable

import ipywidgets as widgets

from cohortlab.errors import DataError
from cohortlab.files.groups import Groups
from cohortlab.files.read import pick_harvest
from cohortlab.files.vocabulary import sex_of
from cohortlab.harvest import Harvest, derived
from cohortlab.workbench.panels import label_look, offer, shown_if

APART, TOGETHER = ("apart",), ("together",)  # tuples, so that no group's name can equal them


class GroupMenus:
    """`menus` by column. A choice outlives its file, in case the next has the same groups."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self.menus: dict[str, widgets.Dropdown] = {}
        self.widget = widgets.VBox()
        self._changed = changed

    def offer(self, groups: Groups, both_sexes: bool) -> None:
        """Show this file's menus, less that for sex if the method takes `both_sexes`."""
        columns = {name: values for name, values in groups.columns.items() if len(values) > 1}
        for name, values in columns.items():
            if name not in self.menus:
                self.menus[name] = widgets.Dropdown(description=name, **label_look())
                self.menus[name].observe(lambda _: self._changed(), "value")
            options: list[tuple[str, object]] = [(value, value) for value in values]
            if _sexes(values):
                options.append(("The two sexes fitted apart, then added", APART))
            offer(self.menus[name], [*options, ("All added into one table", TOGETHER)])
            shown_if(self.menus[name], not (both_sexes and _sexes(values)))
        self.widget.children = [self.menus[name] for name in columns]

    def harvests(self, groups: Groups, both_sexes: bool) -> dict[str, Harvest]:
        """The chosen table under the name "", or one for "female" and one for "male"."""
        where, apart = {}, ""
        for name, values in groups.columns.items():
            chosen = self.menus[name].value if len(values) > 1 else values
            if chosen == APART or (both_sexes and _sexes(values)):
                apart = name
            elif len(values) > 1:
                where[name] = values if chosen == TOGETHER else chosen
        if both_sexes and not apart:
            raise DataError("This method needs both sexes. Give a file with a column for sex.")
        if not apart:
            return {"": pick_harvest(groups, where)}
        others = [value for value in groups.columns[apart] if not sex_of(value)]
        note = [f"Left out, as neither sex: {', '.join(others)}."] * bool(others)
        sexes = {sex: pick_harvest(groups, {**where, apart: sex}) for sex in ("female", "male")}
        return {sex: derived(h, h.table, h.plus_age, note) for sex, h in sexes.items()}


def _sexes(values: list[str]) -> bool:
    return {"female", "male"} <= set(map(sex_of, values))
