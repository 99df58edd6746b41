"""Loads a module when a call first needs it. This is the only way from `src/` to `tools/`."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

LOAD_EVENT = "smallfisheries.load"  # tells the cache of an import that no statement shows
EDITION = "SMALLFISHERIES_EDITION"  # what a build tells its kernels, for the colophon


def load(name: str) -> ModuleType:
    """A module of the package, such as "reading"."""
    module = import_module(f"smallfisheries.{name}")
    sys.audit(LOAD_EVENT, vars(module).get("__file__", ""))
    return module


def on_demand(module: str) -> Callable[[str], Any]:
    """A `__getattr__`, which gives a package's modules and the names that have moved since a release."""

    def find(name: str) -> Any:
        if not name.isidentifier() or name.startswith("_"):
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        if "__path__" in vars(sys.modules[module]) and find_spec(f"{module}.{name}"):
            return load(f"{module}.{name}".partition(".")[2])
        return load("aliases").moved_name(module, name)

    return find


class OldPaths:
    """The last finder on `sys.meta_path`, so it is asked only for modules that do not exist."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name.startswith("smallfisheries.") and name != "smallfisheries.aliases":
            return load("aliases").moved_module(name)
        return None
