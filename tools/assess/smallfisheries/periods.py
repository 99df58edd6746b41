"""The periods against which an analyst judges a stock: recent years, a peak, or labelled steps."""

import math
from collections.abc import Hashable

import numpy as np
import pandas as pd

from smallfisheries.errors import InputError
from smallfisheries.inference.status import Reference
from smallfisheries.inference.trend_model import TrendModel
from smallfisheries.reading.spelling import dates
from smallfisheries.reading.times.timeline import MONTHS_IN, step_label

RECENT_YEARS = 10
_PEAK_STEPS = 3


def steps_of(model: TrendModel, reference: Reference) -> range:
    first, last, period = model.first, model.last, model.observations.period
    named = reference if isinstance(reference, str) else None
    back = max(round(RECENT_YEARS * (period or 1)), 1)
    recent = last - (back if back < last - first else math.ceil((last - first) / 2))
    if named == "recent":
        return range(recent, recent + 1)
    if named in ("peak", "recent peak"):
        since = first if named == "peak" else recent
        width = min(_PEAK_STEPS, last - since)
        step = since + int(np.convolve(model.smooth()[0][since:last], np.ones(width), "valid").argmax())
        return range(step, step + width)
    ends = reference if isinstance(reference, tuple | list) else (reference, reference)
    if len(ends) != 2:
        raise InputError(f"A reference period is one step, or its first and its last, not {reference!r}.")
    index = model.observations.counts.index
    start, stop = int(_labelled(index, ends[0])[0]), int(_labelled(index, ends[1])[-1])
    if stop < start:
        raise InputError(f"The reference period runs backwards, from {ends[0]} to {ends[1]}.")
    if not model.seen[start : min(stop + 1, last)].any():
        raise InputError(f"The reference period needs a count earlier than the last, at {index[last]}.")
    return range(max(start, first), min(stop, last) + 1)


def _spelled(label: str) -> str:
    """One spelling for each month and quarter, with the year first."""
    period = dates.read_period(label, "dmy")
    return step_label(period.start, period.unit) if period and period.unit in MONTHS_IN else label


def _labelled(index: pd.Index, label: Hashable) -> np.ndarray:
    """The positions with this label, or within it: "2021" holds "2021-03" and "2021-Q1"."""
    names, wanted = index.astype(str), str(label).strip().removesuffix(" 00:00:00")
    found = np.flatnonzero((names.map(_spelled) + "-").str.startswith(f"{_spelled(wanted)}-"))
    if not len(found):
        raise InputError(
            f"The reference {wanted!r} is not among the steps, {names[0]} to {names[-1]}. "
            "Write a period as FIRST..LAST, or in Python as a pair."
        )
    return found
