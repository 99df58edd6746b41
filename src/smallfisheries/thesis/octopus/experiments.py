"""The experiments run on the matrix fitted to the octopus counts."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from smallfisheries.matrix import Closure, Fit, MatrixModel, ModelSample
from smallfisheries.matrix.checks import ROUNDING, Flags
from smallfisheries.seam import on_demand

__getattr__ = on_demand(__name__)

ENTRY_NAMES = ("P₁", "G₁", "P₂", "G₂", "P₃", "G₃", "P₄", "F₄")  # in the order of Fit.entries
GAINS = np.arange(11) / 100  # the rows of thesis Figure 5
MONTHS = range(1, 13)  # its columns

Horizon = tuple[ArrayLike, int]


def ten_years(fit: Fit) -> Horizon:
    """The thesis measures a closure over 120 months from the last counts."""
    return fit.last_counts, 120


def closure_grid(model: MatrixModel, horizon: Horizon | None, months: Sequence[int] = MONTHS) -> pd.DataFrame:
    """Growth for each gain (rows) and months closed (columns); NaN where survival would pass 1."""

    def growth(closure: Closure, gain: float) -> float:
        return closure.growth_rate(model, gain, horizon) if gain <= closure.largest_gain(model) else np.nan

    rows = [[growth(Closure.lasting(length), gain) for length in months] for gain in GAINS]
    return pd.DataFrame(rows, GAINS, list(months))


def least_on_grid(grid: pd.DataFrame) -> pd.Series:
    """For each column, the least gain on the grid that sustains the stock; NaN if none does."""
    return (grid >= 1).idxmax().where((grid >= 1).any())


def bridge(fit: Fit, months: int = 3, *, feasible: bool = True) -> pd.Series:
    """The break-even gain, from the line on the thesis's grid to the long run, one change a row."""
    model, horizon = fit.model, ten_years(fit)
    on_grid = least_on_grid(closure_grid(model, horizon, [months]))[months]
    line, closure = max(on_grid - GAINS[1] / 2, 0), Closure.lasting(months)
    gain = partial(Closure.break_even, model=model, feasible=feasible)
    steps = {
        "The thesis's line, between the last failing and first succeeding cell": line,
        "Solve for the gain instead of using a grid": gain(closure, horizon=horizon),
        "Use the long-run rate instead of ten years from the last counts": gain(closure),
        "Leave F₄ unchanged in closed months": gain(Closure.lasting(months, fecundity=False)),
    }
    return pd.Series(steps)


def closure_chances(
    sample: ModelSample, gain: float, months: Sequence[int] = (0, 1, 2, 3, 6, 9, 12)
) -> pd.DataFrame:
    """A row per closure length, with the fields of `Chance`."""
    return pd.DataFrame([Closure.lasting(length).chance(sample, gain) for length in months], index=months)


def has_immortal_stage(sample: ModelSample) -> Flags:
    """For each draw, whether some stage is never left, by growth or by death. That forces λ ≥ 1."""
    stays = np.diagonal(sample.pattern.split(sample.entries)[0], axis1=1, axis2=2)
    return np.asarray((stays >= 1 - ROUNDING).any(axis=1))


def months_to_mature(model: MatrixModel) -> dict[str, float]:
    """The time taken by every stage but the last, under three definitions of a stage's length.

    - `stay`: the mean stay, whether it ends in growth or in death. The thesis uses this one.
    - `immortal`: the mean stay if no animal died.
    - `fixed`: the one length for all animals that would give P and G, as in Crouse et al. (1987).
    """
    staying, alive = np.diag(model.survival)[:-1], model.stage_survival[:-1]
    with np.errstate(divide="ignore", invalid="ignore"):
        moving_on = 1 - staying / alive
        fixed = np.where(
            alive < 1 - ROUNDING, 1 + np.log(moving_on / (1 - staying)) / np.log(alive), 1 / moving_on
        )
        lengths = {"stay": 1 / (1 - staying), "immortal": 1 / moving_on, "fixed": fixed}
    return {name: float(each.sum()) for name, each in lengths.items()}
