"""How long the two stocks take to recover from a sudden loss."""

import numpy as np
import pandas as pd

from smallfisheries.patches import Scenario, collapsed, final_states
from smallfisheries.patches.engines import solver
from smallfisheries.patches.ensemble import run_ensemble

WAITS = np.geomspace(1, 100, 49)  # years after the shock, each a tenth longer than the last
RECOVERED = 0.9


def recovery(scenario: Scenario, settings: pd.DataFrame, year: float, threshold: float) -> pd.DataFrame:
    """Strike each fishery once, and compare it with a twin that was spared.

    Parameters
    ----------
    scenario : Scenario
        Supplies every setting that does not vary.
    settings : DataFrame
        As for `patches.final_states`, with a column `loss`: the share of both stocks that the shock kills.
    year : float
        When it strikes.
    threshold : float
        The stock under which a patch has collapsed.

    Returns
    -------
    DataFrame
        `wait` is the first of `WAITS` at which the summed stock reaches `RECOVERED` of the twin's, or
        infinity. `viable` says that the twin is collapsed at none of them. `X1` and `X2` are the opinions
        when the shock strikes.

    Examples
    --------
    >>> from smallfisheries import scenario
    >>> conserved = scenario("hierarchy").both(X=1)
    >>> recovery(conserved, pd.DataFrame({"r1": 0.35, "loss": [0.5, 0.9]}), 30, 0.2).wait.round().tolist()
    [7.0, 13.0]
    """
    fishery = settings.drop(columns="loss")
    before = final_states(scenario, fishery, year)
    spared = {**dict(fishery.items()), **dict(before.items())}
    struck = spared | {name: before[name] * (1 - settings["loss"]) for name in ("F1", "F2")}
    twin, stocks = (run_ensemble(scenario, start, WAITS, solver())[:, :2] for start in (spared, struck))
    recovered = stocks.sum(axis=1) >= RECOVERED * twin.sum(axis=1)
    return before[["X1", "X2"]].assign(
        wait=np.where(recovered, WAITS[:, None], np.inf).min(axis=0),
        viable=~np.any([collapsed(pd.DataFrame({"F1": F1, "F2": F2}), threshold) for F1, F2 in twin], axis=0),
    )
