"""Stage matrices and a two-patch fish-and-opinion model for small-scale fisheries."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from smallfisheries.errors import ComputationError, InputError, RenderError
from smallfisheries.seam import OldPaths, load, on_demand

__version__ = "0.3.0"

# A wheel merges tools/ into this folder. In a checkout this does what editors know as
# pkgutil.extend_path(__path__, __name__), but never takes the tools of another copy.
__path__ += sorted(map(str, Path(__file__).resolve().parents[2].glob("tools/*/smallfisheries")))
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

_HOMES = {
    "matrix": "Closure MatrixModel bootstrap break_even_gain closure_growth_rate fit_matrix life_history",
    "patches": "Scenario final_states local_sensitivity scenario simulate sobol_indices",
    "inference": "fit_stages fit_trend",
    "reading": "read_counts read_survey",
}
__all__ = ["ComputationError", "InputError", "RenderError"]
# Written out, for type checkers.
__all__ += ["Closure", "MatrixModel", "bootstrap", "break_even_gain", "closure_growth_rate", "fit_matrix"]
__all__ += ["Scenario", "final_states", "life_history", "local_sensitivity", "scenario", "simulate"]
__all__ += ["fit_stages", "fit_trend", "read_counts", "read_survey", "sobol_indices"]


def __getattr__(name: str) -> Any:
    # Each part loads on first use, so `--help` answers at once and a chapter depends only on what it calls.
    for package, names in _HOMES.items():
        if name in names.split():
            return getattr(load(package), name)
    return on_demand(__name__)(name)


def __dir__() -> list[str]:
    from pkgutil import iter_modules

    packages = (module.name for module in iter_modules(__path__) if module.ispkg)
    return sorted({*globals(), *__all__, *packages})
