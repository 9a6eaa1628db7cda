"""The choices in a workbook that has no sheet of them: one of format 1, or from `write_workbook`.

Its lines of Python hold them. Those are read as text, and never run.
"""

import ast
from typing import Any, NamedTuple

import pandas as pd

import cohortlab as cl
from cohortlab.common.notes import Caution
from cohortlab.common.words import listing
from cohortlab.files.grids import Source
from cohortlab.workbench.questions import KIND
from cohortlab.workbench.records import ROLES, Records, role_of_total
from cohortlab.workbench.saved import Earlier, Saved, Sheets, table_of

_RULES = {"RecentMean": "mean", "EffortTuned": "effort", "IndexTuned": "index"}
_SAME = {  # the arguments that are settings as they stand, and any other name that they have
    "vpa": {"method": "", "timing": "", "plus_group": ""},
    "catch_at_age": {"effort_weight": "", "index_weight": "", "recruit_weight": ""},
    "integrated": {"m_cv": "", "counted": "", "reporting_cv": ""},
    "sex_ratio_fit": {"initial_ratio": "", "method": "fitted_by"},
    "bootstrap": {"m_cv": "", "aged": ""},
    "error_band": {"m_cv": "", "aged": ""},
    "retrospective": {"peels": ""},
    "advise": {"years": "seasons", "floor": "", "risk": "", "recruitment": ""},
}
_IMPLIED: dict[str, dict[str, Any]] = {
    "downing": {"method": "downing"},
    "catch_at_age": {"method": "catch_at_age"},
    "integrated": {"method": "integrated", "trust": "both"},
    "change_in_ratio": {"method": "two_surveys"},
    "sex_ratio_fit": {"method": "sex_ratio"},
    "bootstrap": {"band": True},
    "sensitivity": {"sensitivity": True},
}
_NO_MATTER = ("seed", "replicates", "year", "start_f")


class _Call(NamedTuple):
    name: str
    placed: list[Any]
    named: dict[str, Any]


def scripted(book: Sheets, source: Source, name: str) -> Saved:
    """The data and the choices of the workbook `name`, which `source` opens."""
    found = _Found()
    try:
        script = "\n".join(str(row[0]) for row in book["Python"] if row)
        for line in ast.parse(script).body:
            if isinstance(line, ast.Assign) and isinstance(call := _value(line.value), _Call):
                found.take(call)
    except (SyntaxError, ValueError, LookupError, TypeError):
        found.lost.append("the sheet “Python”, which could not be read")
    if found.values.get("method") == "two_surveys":
        return Saved(None, found.values, {})
    groups = cl.read_harvests(source)
    tables = {("" if len(groups) == 1 else str(group)): x for group, x in groups.items()}
    if found.values.get("method") == "sex_ratio":
        tables = {group.casefold().removesuffix("s"): x for group, x in tables.items()}
        if found.first_age not in (None, min(table.ages[0] for table in tables.values())):
            found.lost.append("the first age")
    notes: tuple[str, ...] = ()
    if found.lost:
        lost = listing(dict.fromkeys(found.lost))
        notes = (Caution(f"The workbench has no control for some of what {name} held: {lost}."),)
    answers = {f"yearly/role/{role}": ROLES[role] for role in found.figures}
    sources = {"Ages": name} | {ROLES[role]: name for role in found.figures}
    for group, table in tables.items():  # so that a new season's sample can be raised beside them
        if (role := role_of_total(group)) in ROLES:
            found.figures[role], answers[f"yearly/role/{role}"] = table.total, ROLES[role]
            sources[ROLES[role]] = name
    figures = {role: series.rename(ROLES[role]) for role, series in found.figures.items()}
    records = Records(tables, False, figures, found.collars, sources, notes)
    return Saved(records, found.values, answers | {KIND.key: "whole"}, _earlier(book), asked=False)


def _earlier(book: Sheets) -> Earlier | None:
    if "Herd" not in book or "Herd" not in (table := table_of(book["Herd"])).index:
        return None
    return Earlier(table.loc["Herd"].astype(float).rename(int).dropna())


def _value(node: ast.expr) -> Any:
    match node:
        case ast.Call(func=ast.Attribute(attr=name) | ast.Name(id=name)):
            placed = [_value(x) for x in node.args]
            if name == "float":
                return float(*placed)
            return _Call(name, placed, {str(x.arg): _value(x.value) for x in node.keywords})
        case ast.Dict():
            pairs = zip(node.keys, node.values, strict=True)
            return {_value(key): _value(x) for key, x in pairs if key is not None}
        case ast.List():
            return [_value(x) for x in node.elts]
        case ast.Name():
            return None
    return ast.literal_eval(node)


class _Found:
    """The settings and series of a script's calls, and the names of those that are `lost`."""

    def __init__(self) -> None:
        self.values: dict[str, Any] = {"plus_age": None, "sensitivity": False, "m_cv": 0}
        self.figures: dict[str, pd.Series] = {}
        self.collars: pd.DataFrame | None = None
        self.lost: list[str] = []
        self.first_age: float | None = None
        self._fits: list[_Call] = []

    def take(self, call: _Call) -> None:
        if call.name == "Series":  # the sex ratio's effort has a line of its own
            self._argument("effort", call)
        if call.name not in _SAME | _IMPLIED:
            return
        if call.name in ("vpa", "catch_at_age", "integrated", "downing"):
            self._fits.append(call)
            self.lost += ["settings that differ between groups"] * (call != self._fits[0])
        self.values |= _IMPLIED.get(call.name, {})
        for name, value in call.named.items():
            if name in _SAME.get(call.name, {}) and isinstance(value, str | float | int):
                self.values[_SAME[call.name][name] or name] = value
            elif call.name == "sensitivity" or not self._argument(name, value):
                self.lost += [f"“{name}”"] * (name not in _NO_MATTER)

    def _argument(self, name: str, value: Any) -> bool:
        """Take in an argument that is not simply a setting, and say whether that could be done."""
        values = self.values
        match name, value:
            case "effort" | "index" | "counts", _Call("Series", [figures]) | (dict() as figures):
                self.figures[name] = pd.Series(figures, dtype=float).rename_axis("year")
            case "collars", _Call("DataFrame", [fates]):
                self.collars = pd.DataFrame(fates).rename_axis("year")
            case "before" | "after" | "removed", [males, everything]:
                values[f"{name}_x"], values[name] = males, everything
            case "count_cv" | "reporting", float() | int():
                values[name] = 100 * value
            case "m", float() | int():
                values["m_older"] = value
            case "m", dict() if len(value) == 2 and max(value) - min(value) == 1:
                values["m_young"], values["m_older"] = value[min(value)], value[max(value)]
            case "fecundity", dict() if set(value) == {1, 2}:
                values["yearling"], values["fecundity"] = value[1], value[2]
            case "terminal", float() | int():
                values["terminal"], values["terminal_f"] = "given", value
            case "terminal", _Call(rule, _, named) if rule in _RULES:
                kind = values["terminal"] = _RULES[rule]
                values["years"] = named["years"]
                self.lost += ["“smooth”"] * (named.get("smooth", 1) != 1)
                return kind == "mean" or self._argument(kind, named[kind])
            case "oldest", float() | int():
                values["oldest"], values["oldest_f"] = "given", value
            case "oldest", _Call("LinkedF", _, named):
                if named != {"slope": 1, "intercept": 0}:
                    values |= {"oldest": "line", **named}
            case "first_age", _:
                self.first_age = value
            case _:
                return False
        return True
