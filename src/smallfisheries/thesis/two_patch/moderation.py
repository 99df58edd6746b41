"""Does it pay to heed the community that conserves, if a conservationist still lands a share φ?"""

import math

import numpy as np
import pandas as pd

from smallfisheries.thesis.two_patch import groups
from smallfisheries.thesis.two_patch.choices import LEAST_DIFFERENCE, Choices, one_way

SHARES = np.arange(10) / 10  # At 1 the two sides fish alike, and nothing turns on opinion.
REVERSED, UNLINKED = "Against the link reversed", "Against no link"
_NEGLIGIBLE = 0.02  # As φ nears 1 every gain fades, and its sign is noise.


def gains(own: Choices, cheaper: bool = False) -> pd.DataFrame:
    """By φ: how a one-way link from the community that mostly conserves does, in the nearby settings.

    The columns are (what it is compared with, output, measure). The measure `net` is the share of settings
    that do better less the share that do worse, and `mean` is the mean difference. If moderation is
    `cheaper`, its cost ω is cut in proportion to what is still landed.
    """
    divided, rows = own.divided(), {}
    for share in SHARES:
        costs = {name: divided.get(name, 0) * (1 - cheaper * share) for name in ("omega1", "omega2")}
        good, bad = one_way(divided.assign(moderate=share, **costs))
        heeded, *rivals = (
            groups.outputs(own.scenario, each, own.years[-1], own.threshold)
            for each in (good, bad, good.assign(rho1=0, rho2=0))
        )
        rows[share] = {
            (name, output, measure): value
            for name, rival in zip((REVERSED, UNLINKED), rivals, strict=True)
            for output, kind in (("Total stock", "stock"), ("Catch", "catch"))
            for measure, value in _measures(heeded[output] - rival[output], LEAST_DIFFERENCE[kind]).items()
        }
    return pd.DataFrame.from_dict(rows, orient="index").sort_index(axis=1)


def _measures(gain: pd.Series, least: float) -> dict[str, float]:
    return {"net": (np.sign(gain) * (gain.abs() >= least)).mean(), "mean": gain.mean()}


def break_even(gain: pd.Series) -> float:
    """The φ at which a gain first reaches 0, between two of those tried: 0 if at once, NaN if never.

    Examples
    --------
    >>> break_even(pd.Series([-0.3, -0.1, 0.1], [0, 0.25, 0.5]))
    0.375
    """
    if not (gain > 0).any():
        return math.nan
    first = int((gain > 0).argmax())
    around = gain.iloc[max(first - 1, 0) : first + 1]
    return float(np.interp(0, around, around.index))


def catch_break_evens(found: pd.DataFrame) -> pd.Series:
    """For each comparison and measure."""
    return found.xs("Catch", axis=1, level=1).apply(break_even)


def pays_only_in_moderation(found: pd.DataFrame) -> bool:
    """At φ = 0 it adds fish and no catch, by every measure. It never costs fish, and later adds catch."""
    fish = found.xs("Total stock", axis=1, level=1)
    protects = (fish.iloc[0] > 0).all() and (fish > -_NEGLIGIBLE).all(axis=None)
    return bool(protects and catch_break_evens(found).min() > 0)


def usual_break_even(found: pd.DataFrame) -> float:
    """The one that the book quotes: by the net share of settings, against the reversed link."""
    return break_even(found[REVERSED, "Catch", "net"])
