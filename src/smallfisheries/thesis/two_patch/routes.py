"""The routes that led to printed values which the models do not give.

Nothing outside the ledger and the book's comparisons should use these: each has the flaw it is named for.
"""

from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.integrate import odeint

from smallfisheries.patches import Scenario
from smallfisheries.patches.equations import rates, unpack


def plane_of_wide_tiles(plane: pd.DataFrame, width: float = 1.0) -> pd.DataFrame:
    """What shows when each cell is a tile this wide and tiles that cross the axis limits are dropped."""
    fits = (plane.columns - width / 2 >= 0) & (plane.columns + width / 2 <= 1)
    visible = plane.loc[:, fits].iloc[:, -1]
    return pd.DataFrame(dict.fromkeys(plane.columns, visible))


def forward_difference_l1(scenario: Scenario, name: str, steps: ArrayLike) -> list[float]:
    """The L1 sensitivity from one-sided differences of LSODA runs at tolerance 1e-6, for each step size."""
    integrate = partial(odeint, t=np.linspace(0, 100, 1001), rtol=1e-6, atol=1e-6, hmax=0.1)

    def stocks(setting: Scenario) -> np.ndarray:
        parameters, *start = unpack(setting.as_column()[:, 0])
        path = integrate(lambda state, _: rates(parameters, state), np.concatenate(start))
        return np.asarray(path[:, :2])

    value, base = getattr(scenario, name), stocks(scenario)
    return [
        float(np.abs(stocks(scenario.replace(**{name: value + step})) - base).mean() * value / step)
        for step in np.atleast_1d(steps)
    ]
