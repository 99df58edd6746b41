"""Local sensitivity of the stocks, as the thesis measured it with the R package FME."""

import numpy as np
import pandas as pd

from smallfisheries.errors import ComputationError
from smallfisheries.patches import checks
from smallfisheries.patches.checks import Names
from smallfisheries.patches.ensemble import run_ensemble
from smallfisheries.patches.equations import PARAMETERS, Array
from smallfisheries.patches.scenarios import Scenario, require_scenario

_SAMPLES = 1001
# Truncation error goes as its square and solver error as its inverse; here both are near 1e-9.
_NUDGE = 1e-5


def local_sensitivity(scenario: Scenario, names: Names = PARAMETERS, *, years: float = 100) -> pd.DataFrame:
    """How far the stocks move with a small relative change in each input: S = θ ∂F/∂θ.

    S is a central difference, or a backward one for a share X of 1. An input that is 0 has S = 0, however
    much it would matter.

    Parameters
    ----------
    scenario : Scenario
        The parameters and the start.
    names : str or sequence of str
        The inputs θ, each taken alone. By default the 18 parameters.
    years : float
        The length of a run.

    Returns
    -------
    DataFrame
        By input, L1 = mean |S| and L2 = √(mean S²), over both stocks and 1001 evenly spaced times.

    Raises
    ------
    ComputationError
        For a share X of 1 from which the least dissent grows.

    Examples
    --------
    >>> from smallfisheries import scenario
    >>> norms = local_sensitivity(scenario("hierarchy"), ["m2", "rho2"])
    >>> norms.round(3)  # doctest: +NORMALIZE_WHITESPACE
                  L1     L2
    parameter
    m2         0.160  0.185
    rho2       0.003  0.005
    """
    listed = checks.input_names(names)
    times = np.linspace(0, checks.number("years", years, positive=True), _SAMPLES)
    values = require_scenario(scenario).as_dict()
    at_limit = np.array([name in ("X1", "X2") and values[name] * (1 + _NUDGE) > 1 for name in listed])

    def differences(nudge: float) -> Array:
        up = np.where(at_limit, 0.0, 1.0)
        factors = 1 + nudge * np.hstack([np.diag(up), -np.eye(len(listed))])
        varied = {name: values[name] * row for name, row in zip(listed, factors, strict=True)}
        stocks = run_ensemble(scenario, varied, times)[:, :2]
        raised, lowered = np.split(stocks, 2, axis=-1)
        return (raised - lowered) / ((1 + up) * nudge)

    slopes = differences(_NUDGE)
    if at_limit.any():
        # Where unanimity is unstable, any dissent takes over, and the difference measures only the nudge.
        coarse, fine = (np.abs(each).mean(axis=(0, 1)) for each in (slopes, differences(_NUDGE / 10)))
        for name in np.array(listed)[at_limit & ~np.isclose(coarse, fine, rtol=0.01, atol=1e-6)]:
            raise ComputationError(
                f"The stocks have no usable slope in {name} at {values[name]:g}: the least dissent grows."
            )
    norms = {"L1": np.abs(slopes).mean(axis=(0, 1)), "L2": np.sqrt(np.square(slopes).mean(axis=(0, 1)))}
    return pd.DataFrame(norms, index=pd.Index(listed, name="parameter"))
