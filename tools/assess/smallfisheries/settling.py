"""How much longer a survey must run before its trend is clear. `TrendFit` documents both calls."""

import math

import numpy as np
from scipy.special import ndtr

from smallfisheries.inference.trend import USUAL_PERIOD, TrendFit, Z
from smallfisheries.inference.trend_model import TrendModel
from smallfisheries.inputs import fits_in_memory, whole_number
from smallfisheries.matrix.checks import check_between

_LONGEST_YEARS, _LONGEST_STEPS = 50, 5000  # how far ahead to look


def chance_of_settling(model: TrendModel, fastest_steady: float, more: int) -> float:
    more = whole_number("more", more, 1)
    fits_in_memory(f"A forecast of {more:,} steps", 30 * model.sds.shape[1] * more)
    now, later = model.growth, model.variance_after(more)
    # The estimate will move by as much variance as the new steps remove.
    moves = np.sqrt(np.maximum(now.sds**2 - later, 1e-30))
    margin = Z * np.sqrt(later)
    steady = np.clip(math.log(fastest_steady) - margin, 0, margin)

    def within(limit: np.ndarray) -> np.ndarray:
        return ndtr((limit - now.means) / moves) - ndtr((-limit - now.means) / moves)

    return float((now.weights * (1 - within(margin) + within(steady))).sum())


def steps_to_settle(trend: TrendFit, chance: float) -> int | None:
    check_between(chance, "chance", 0, 1)
    if trend.verdict != "unclear":
        return 0
    short, enough = 0, min(math.ceil(_LONGEST_YEARS * (trend.period or USUAL_PERIOD)), _LONGEST_STEPS)
    if trend.constant or trend.chance_of_settling(enough) < chance:
        return None
    while enough - short > 1:
        middle = (short + enough) // 2
        short, enough = (short, middle) if trend.chance_of_settling(middle) >= chance else (middle, enough)
    return enough
