"""Tables that belong to the two-patch study alone."""

import math
from collections.abc import Iterable, Mapping

import pandas as pd

from smallfisheries.patches.cycles import Cycle
from smallfisheries.prose import UNDEFINED, Markdown, num, span, symbol
from smallfisheries.seam import on_demand
from smallfisheries.tables.markdown import table

__getattr__ = on_demand(__name__)

_OUTPUTS = {"F1": "F₁", "F2": "F₂", "collapse": "Collapse"}


def _plus_minus(value: float, margin: float) -> str:
    return UNDEFINED if pd.isna(value) else f"{num(value, 2)} ± {num(margin, 2)}"


def _estimate(row: pd.Series, index: str) -> str:
    return _plus_minus(row[index], row[f"{index}_conf"])


def sobol(
    local: pd.DataFrame, near: pd.DataFrame, full: pd.DataFrame, titles: Iterable[str] = ("±50%", "0 to 1")
) -> Markdown:
    """The local measure, which pools both stocks, beside each output's indices over both ranges."""
    indices = [f"{ranges}: {order}" for ranges in titles for order in ("first order", "total")]
    rows = (
        [
            _OUTPUTS[output],
            symbol(name),
            "" if output == "collapse" else num(local.loc[name, "L1"], 3),
            *(_estimate(study.loc[output, name], index) for study in (near, full) for index in ("S1", "ST")),
        ]
        for output, name in full.index
    )
    return table(["Output", "Input", "Local L1", *indices], rows, text_columns=(0, 1))


def grouped(totals: pd.DataFrame, margins: pd.DataFrame) -> Markdown:
    """Total indices by group (rows) and output (columns), each with the half-width of its interval."""
    rows = ([group, *map(_plus_minus, totals.loc[group], margins.loc[group])] for group in totals.index)
    return table(["Input", *totals.columns], rows)


def sobol_pairs(studies: Mapping[str, pd.DataFrame]) -> Markdown:
    rows = (
        [
            title,
            " with ".join(map(symbol, pair)),
            *(_estimate(pairs.loc[(output, *pair)], "S2") for output in _OUTPUTS),
        ]
        for title, pairs in studies.items()
        for pair in pairs.loc["F1"].index
    )
    return table(["Ranges", "Pair", *_OUTPUTS.values()], rows, text_columns=(0, 1))


def cycle_in_words(cycle: Cycle) -> str:
    """A very slow cycle may not repeat within the years that were watched."""
    pace = "over many centuries" if math.isnan(cycle.period) else f"every {num(cycle.period)} years"
    return f"from {span([cycle.low, cycle.high])} and back {pace}"
