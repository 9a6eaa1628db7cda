"""Finds the labs and diagrams in the lessons' modules, and imports each when it is first used."""

import re
from collections.abc import Callable
from functools import cache
from importlib import import_module, resources
from typing import Any


@cache
def catalogue(kind: str) -> dict[str, str]:
    """The module of each public function in the lessons that returns a `kind`.

    The modules are read as text, so that a lesson imports only its own.
    """
    maker = re.compile(rf"^def ([a-z]\w*)\((?:(?!->).)*-> \w*{kind}:", re.M | re.S)
    modules: dict[str, str] = {}
    for file in sorted(resources.files(__package__).iterdir(), key=lambda file: file.name):
        if re.fullmatch(r"lesson\d+\.py", file.name):
            for name in maker.findall(file.read_text(encoding="utf-8")):
                if name in modules:
                    raise ImportError(f"Two lessons define {name}. Rename one.")
                modules[name] = file.name.removesuffix(".py")
    return modules


def lazy(kind: str, home: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """The `__getattr__` and `__dir__` that offer the class `kind`, from `home`, and its makers."""

    def names() -> list[str]:
        return list(catalogue(kind))

    def attribute(name: str) -> Any:
        if name == "__all__":
            return names()
        module = home if name == kind else catalogue(kind).get(name)
        if module is None:
            raise AttributeError(f"No {kind.lower()} is called {name!r}.")
        return getattr(import_module(f"{__package__}.{module}"), name)

    return attribute, names
