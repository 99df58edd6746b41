"""Does the status hang on one doubtful thing? Fit again without each, and see."""

from contextlib import suppress

import pandas as pd

from smallfisheries.assess import wording
from smallfisheries.assess.choices import fit_survey
from smallfisheries.assess.outlook import Doubt
from smallfisheries.assess.standing import Standing
from smallfisheries.assess.stories import FAR, MOVED, factor
from smallfisheries.errors import ComputationError, InputError

_SLIGHT = 1 / 0.9  # a status on its threshold tips with any count, which then is not to blame


def find_doubts(standing: Standing) -> dict[str, Doubt]:
    """What the reference level rests on, and any rise, and the level that a fall is told from, by name."""
    lost, levels = standing.lost, standing.levels
    # Beside a fall, the reference level is of interest only if it has a change of its own to tell.
    told = {"reference": not lost or levels["reference"].status in MOVED} if levels else {}
    names = [n for n, level in levels.items() if level is lost or level.status == "risen" or told.get(n)]
    return {name: doubt for name in names if (doubt := _doubt(standing, name))}


def _doubt(standing: Standing, name: str) -> Doubt | None:
    """The first thing that changes the status, or else the first that changes its size over threefold."""
    survey, level, found = standing.outlook.survey, standing.levels[name], None
    whole = pd.Series(1, standing.outlook.trend.smoothed["observed"].dropna().index)
    first, last = map(standing.named, whole.index[[0, -1]])
    scales = {
        **survey.doubts,
        f"the first count ({first})": whole.iloc[1:],
        f"the last count ({last})": whole.iloc[:-1],
        f"the first count and the last ({first} and {last})": (inner := whole.iloc[1:-1]),
    }
    span = standing.reference if name == "reference" else name.replace("_", " ")
    for thing, scale in scales.items():
        with suppress(InputError, ComputationError):  # Too few counts are left to tell.
            # Both ends go together only if one of them has proved odd.
            other = fit_survey(survey, scale).level(span) if found or scale is not inner else level
            overturns = other.status != level.status
            least = _SLIGHT if overturns else FAR
            if MOVED & {level.status, other.status} and factor(level.change / other.change) > least:
                low = thing.startswith("the last") and level.change < other.change
                now, then = (f"{wording.move(x.change)} since {standing.when(x)}" for x in (level, other))
                warning = f"The estimate, {now}, rests on {thing}. "
                warning += f"Without that, it is {then} ({other.status})."
                warning += " Is that count complete?" * low
                if overturns:
                    return Doubt(warning, True, level.first not in scale)
                found = found or Doubt(warning)
    return found
