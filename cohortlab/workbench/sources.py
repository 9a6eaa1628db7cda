"""The panels that take in a file: by upload, by path or by pasting."""

from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as widgets
import pandas as pd

from cohortlab.errors import CohortLabError, DataError
from cohortlab.files import vocabulary
from cohortlab.files.grids import Source
from cohortlab.files.groups import Groups
from cohortlab.files.read import pick_series, series_groups
from cohortlab.workbench.panels import label_look, show, shown_if
from cohortlab.workbench.transfer import NamedBytes, Upload


class FilePanel:
    """One file, read by `read`. `groups` is None unless the latest file was read."""

    def __init__(
        self, what: str, read: Callable[[Source], Groups], changed: Callable[[], None]
    ) -> None:
        self.groups: Groups | None = None
        self.is_example = False
        self._read, self._changed = read, changed
        self.status = widgets.HTML()
        self.path = widgets.Text(description="Path", **label_look(60))
        self.pasted = widgets.Textarea(description="Cells", rows=5, **label_look(60))
        self.pasted.placeholder = "Copy the cells in your spreadsheet, headings too, and paste here"
        self.open = widgets.Button(description="Open")
        self.use = widgets.Button(description="Use these cells")
        self.open.on_click(lambda _: self.load(lambda: self.path.value.strip().strip('"')))
        self.use.on_click(lambda _: self.load(self._pasted_file))
        self.upload = Upload(f"Upload the {what} file", self._reading, self.load)
        self.tabs = widgets.Tab(
            [
                self.upload,
                widgets.HBox([self.path, self.open]),
                widgets.HBox([self.pasted, self.use]),
            ],
            titles=[f"Upload {what}", "Give a path", "Paste cells"],
        )
        self.widget = widgets.VBox([self.tabs, self.status])

    def load(self, opener: Callable[[], Source], is_example: bool = False) -> None:
        """Read a file. Whatever happens, the one before it is gone."""
        self.is_example = is_example
        self._reading()
        try:
            self.groups = self._read(opener())
            show(self.status, f"<p>Read: {escape(self.groups.name)}</p>")
        except CohortLabError as error:
            show(self.status, problem=f"That file could not be used. {error}")
        self._changed()

    def clear(self) -> None:
        """Forget the file."""
        self.groups, self.is_example, self.status.value = None, False, ""
        self._changed()

    def _reading(self) -> None:
        self.groups = None
        show(self.status, "<p>Reading…</p>")
        self._changed()

    def _pasted_file(self) -> Source:
        return NamedBytes("pasted cells", self.pasted.value.encode("utf-8", "replace"))


class SeriesPanel(FilePanel):
    """A file of figures by year, with a menu if it holds several sets."""

    def __init__(self, what: str, changed: Callable[[], None]) -> None:
        def offer() -> None:
            self.menu.options = self._sets()
            self.menu.index = 0 if self.menu.options else None
            shown_if(self.menu, len(self.menu.options) > 1)
            changed()

        super().__init__(what, series_groups, offer)
        self.what = what
        self.menu = widgets.Dropdown(description=f"Use as the {what}", **label_look())
        self.menu.observe(lambda _: changed(), "value")
        shown_if(self.menu, False)
        self.widget.children += (self.menu,)

    def series(self, needed: bool) -> pd.Series | None:
        """The chosen figures. A file that failed is never passed over in silence."""
        if self.groups is None or self.menu.value is None:
            if needed or self.status.value:
                raise DataError(
                    f"Give the {self.what} file above: a year and a figure on each row."
                )
            return None
        return pick_series(self.groups, *self.menu.value)

    def _sets(self) -> list[tuple[str, Any]]:
        return [
            (", ".join([*part.values.values(), name]), (name, part.values))
            for part in (self.groups.parts if self.groups else [])
            for name in dict.fromkeys(vocabulary.text(entry.label) for entry in part.entries)
        ]
