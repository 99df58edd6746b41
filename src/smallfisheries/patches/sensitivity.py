"""Local sensitivity of the stocks, as the thesis measured it with the R package FME."""

import numpy as np
import pandas as pd

from smallfisheries.patches import checks
from smallfisheries.patches.checks import Names
from smallfisheries.patches.engines import solver
from smallfisheries.patches.ensemble import run_ensemble
from smallfisheries.patches.equations import PARAMETERS
from smallfisheries.patches.scenarios import Scenario, require_scenario

_SAMPLES = 1001
# Truncation error goes as its square and solver error as its inverse; here both are near 1e-9.
_NUDGE = 1e-5


def local_sensitivity(scenario: Scenario, names: Names = PARAMETERS, *, years: float = 100) -> pd.DataFrame:
    """L1 = mean |S| and L2 = √(mean S²) of S = θ ∂F/∂θ, for each parameter θ.

    The means run over both stocks and 1001 evenly spaced times from 0 to `years`. S is a central difference.
    A parameter that is 0 has S = 0, however much it would matter.
    """
    listed = checks.input_names(names)
    times = np.linspace(0, checks.number("years", years, positive=True), _SAMPLES)
    values = require_scenario(scenario).as_dict()
    factors = 1 + _NUDGE * np.hstack([np.eye(len(listed)), -np.eye(len(listed))])
    varied = {name: values[name] * row for name, row in zip(listed, factors, strict=True)}
    raised, lowered = np.split(run_ensemble(scenario, varied, times, solver(precise=True))[:, :2], 2, axis=-1)
    slopes = (raised - lowered) / (2 * _NUDGE)
    norms = {"L1": np.abs(slopes).mean(axis=(0, 1)), "L2": np.sqrt(np.square(slopes).mean(axis=(0, 1)))}
    return pd.DataFrame(norms, index=pd.Index(listed, name="parameter"))
