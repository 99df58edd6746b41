"""Stage matrices and a two-patch fish-and-opinion model for small-scale fisheries."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from smallfisheries.aliases import OldPaths
from smallfisheries.errors import ComputationError, InputError, RenderError
from smallfisheries.lazy import lazy_modules

__version__ = "0.3.0"

sys.meta_path.append(OldPaths())

if TYPE_CHECKING:
    from smallfisheries.inference import fit_stages, fit_trend
    from smallfisheries.matrix import (
        Closure,
        MatrixModel,
        bootstrap,
        break_even_gain,
        closure_growth_rate,
        fit_matrix,
        life_history,
    )
    from smallfisheries.patches import (
        Scenario,
        final_states,
        local_sensitivity,
        scenario,
        simulate,
        sobol_indices,
    )
    from smallfisheries.reading import read_counts, read_survey

__all__ = [
    "Closure",
    "ComputationError",
    "InputError",
    "MatrixModel",
    "RenderError",
    "Scenario",
    "bootstrap",
    "break_even_gain",
    "closure_growth_rate",
    "final_states",
    "fit_matrix",
    "fit_stages",
    "fit_trend",
    "life_history",
    "local_sensitivity",
    "read_counts",
    "read_survey",
    "scenario",
    "simulate",
    "sobol_indices",
]


def __getattr__(name: str) -> Any:
    # The numerical libraries load on first use, so that `--help` answers at once.
    if name in __all__:
        for package in ("reading", "matrix", "patches", "inference"):
            module = import_module(f"{__name__}.{package}")
            if hasattr(module, name):
                globals()[name] = getattr(module, name)
                return globals()[name]
    return lazy_modules(__name__)(name)


def __dir__() -> list[str]:
    from pkgutil import iter_modules

    packages = (module.name for module in iter_modules(__path__) if module.ispkg)
    return sorted({*globals(), *__all__, *packages})
