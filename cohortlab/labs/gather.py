"""Finds the labs and diagrams in the lessons' modules."""

from collections.abc import Callable
from importlib import import_module
from inspect import isfunction
from pkgutil import iter_modules
from typing import Any


def makers_of(kind: type, package: str) -> dict[str, Callable[..., Any]]:
    """The public functions of a package's lesson modules that are annotated to return `kind`."""
    found: dict[str, Callable[..., Any]] = {}
    for module in iter_modules(import_module(package).__path__):
        if module.name.startswith("lesson"):
            for name, value in vars(import_module(f"{package}.{module.name}")).items():
                if isfunction(value) and name[0] != "_":
                    made = value.__annotations__.get("return")
                    is_maker = isinstance(made, type) and issubclass(made, kind)
                    if is_maker and found.setdefault(name, value) is not value:
                        raise ImportError(f"Two lessons in {package} define {name}. Rename one.")
    return found
