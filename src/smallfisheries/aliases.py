"""Import paths of earlier releases, which programs and downloaded notebooks still use."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each old module, and the modules that now hold the names that have left it.
MOVED: dict[str, tuple[str, ...]] = {
    "experiments": (),
    "experiments.octopus": ("thesis.octopus.experiments", "thesis.retired.experiments"),
    "experiments.patches": ("thesis.two_patch.experiments",),
    "figures.dynamics": ("thesis.two_patch.figures",),
    "figures.octopus": ("thesis.octopus.figures", "thesis.retired.figures"),
    "figures.sobol": ("thesis.two_patch.figures",),
    "ledger": ("thesis.claims",),
    "ledger.octopus": ("thesis.octopus.claims",),
    "ledger.patches": ("thesis.two_patch.claims",),
    "ledger.routes": ("thesis.octopus.routes", "thesis.two_patch.routes"),
    "reading.archive": ("reading.cells.archive",),
    "reading.dates": ("reading.spelling.dates",),
    "reading.encodings": ("reading.cells.encodings",),
    "reading.files": ("reading.cells.files",),
    "reading.grid": ("reading.cells.grid",),
    "reading.header": ("reading.tables.header",),
    "reading.moments": ("reading.times.moments",),
    "reading.numbers": ("reading.spelling.numbers",),
    "reading.record_columns": ("reading.counts.columns",),
    "reading.records": ("reading.counts.records",),
    "reading.rows": ("reading.tables.rows",),
    "reading.stages": ("reading.counts.stages",),
    "reading.steps": ("reading.options",),
    "reading.table": ("reading.tables.table",),
    "reading.tally": ("reading.counts.tally",),
    "reading.text": ("reading.cells.text",),
    "reading.time_columns": ("reading.times.columns",),
    "reading.timeline": ("reading.times.timeline",),
    "reading.wide": ("reading.counts.wide",),
    "reading.words": ("reading.spelling.words",),
    "reading.workbook": ("reading.cells.workbook",),
    "render.quarto": ("render.post_render",),
    "tables.colophon": ("thesis.colophon",),
    "tables.ledger": ("ledger.tables",),
    "tables.octopus": ("thesis.octopus.tables", "thesis.retired.tables"),
    "tables.patches": ("thesis.two_patch.tables",),
    "thesis.counts.figures": ("thesis.retired.figures",),
    "thesis.counts.tables": ("thesis.retired.tables",),
    "thesis.octopus.experiments": ("thesis.retired.experiments",),
    "thesis.octopus.figures": ("thesis.retired.figures",),
    "thesis.octopus.tables": ("thesis.retired.tables",),
    "thesis.open_questions.figures": ("thesis.retired.figures",),
    "thesis.two_patch.experiments": ("thesis.retired.experiments",),
    "thesis.two_patch.figures": ("thesis.retired.figures",),
    "thesis.two_patch.tables": ("thesis.retired.tables",),
}
_PREFIX = "smallfisheries."


def moved_names(module: str, only: str = "") -> Callable[[str], Any]:
    """A `__getattr__` for a module, which finds the names that have left it.

    A package gives `only`, or importing one of its own modules would load the new home too.
    """

    def find(name: str) -> Any:
        sought = name == only if only else not name.startswith("_")
        homes = MOVED[module.removeprefix(_PREFIX)] if sought else ()
        for home in (import_module(_PREFIX + each) for each in homes):
            if name in vars(home):
                return vars(home)[name]
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


class OldPaths:
    """The last finder on `sys.meta_path`, so it is asked only for modules that no longer exist."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name.startswith(_PREFIX) and name.removeprefix(_PREFIX) in MOVED:
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        homes = [import_module(_PREFIX + each) for each in MOVED[module.__name__.removeprefix(_PREFIX)]]
        if len(homes) == 1:
            sys.modules[module.__name__] = homes[0]
        for home in reversed(homes):
            vars(module).update({name: value for name, value in vars(home).items() if name[:2] != "__"})
