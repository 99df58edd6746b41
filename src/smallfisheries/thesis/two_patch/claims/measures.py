"""What the checks of the two-patch claims share."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from smallfisheries.ledger.verdicts import Evidence
from smallfisheries.patches import Scenario
from smallfisheries.patches.cycles import TRANSIENT, WINDOW
from smallfisheries.patches.ensemble import run_ensemble

STOCKS = ["F1", "F2"]
JUMP = 0.1  # a change in stock that is abrupt
TRACE = 0.01  # a stock, share or swing this small is as good as none
TENTHS = np.arange(11) / 10
SEARCHED = 512  # settings tried in a domain


def run(
    holds: object, *, widely: object = True, conditionally: object = False, measured: str = ""
) -> Evidence:
    """Evidence for a claim in words, from a run that needs the unprinted start."""
    return Evidence(None, bool(holds), None, bool(widely), bool(conditionally), measured)


def largest_jump(states: pd.DataFrame) -> float:
    """The largest change in either stock between neighbouring runs of a sweep."""
    return float(states[STOCKS].diff().abs().max(axis=None))


def long_run(scenarios: Sequence[Scenario]) -> pd.DataFrame:
    """For each scenario after its transient: the `swing` of F₁, whether it `cycles`, and the highest `F2`."""
    settings = pd.DataFrame([scenario.as_dict() for scenario in scenarios])
    times = np.linspace(TRANSIENT, TRANSIENT + WINDOW, WINDOW + 1)
    states = run_ensemble(scenarios[0], settings, times)
    swing = np.ptp(states[:, 0], axis=0)
    return pd.DataFrame({"swing": swing, "cycles": swing > TRACE, "F2": states[:, 1].max(axis=0)})
