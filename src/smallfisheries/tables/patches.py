"""Tables for the two-patch model."""

from collections.abc import Mapping

import pandas as pd

from smallfisheries.patches import Scenario
from smallfisheries.prose import UNDEFINED, Markdown, num, sig, symbol
from smallfisheries.tables.markdown import table

_MEANINGS = {
    "r": "Growth rate of the stock (per year)",
    "s": "Stock at which the catch is half its ceiling",
    "h": "Harvesting efficiency (per year)",
    "k": "Rate of social learning (per year)",
    "omega": "Cost of conserving",
    "c": "Rarity valuation; lower values make scarcity count for more",
    "d": "Strength of the community's own norm",
    "m": "Movement into the patch (per year)",
    "rho": "Influence of the other community",
}
_OUTPUTS = {"F1": "F₁", "F2": "F₂", "collapse": "Collapse"}


def _pair(scenario: Scenario, name: str) -> list[str]:
    return [f"{getattr(scenario, f'{name}{patch}'):g}" for patch in (1, 2)]


def parameters(scenario: Scenario) -> Markdown:
    rows = ([symbol(name), meaning, *_pair(scenario, name)] for name, meaning in _MEANINGS.items())
    return table(["Symbol", "Meaning", "Patch 1", "Patch 2"], rows, text_columns=(0, 1))


def scenarios(named: Mapping[str, Scenario]) -> Markdown:
    rows = (
        [symbol(name), *(", ".join(dict.fromkeys(_pair(scenario, name))) for scenario in named.values())]
        for name in _MEANINGS
    )
    return table(["Symbol", *named], rows)


def local_sensitivity(results: Mapping[str, pd.DataFrame]) -> Markdown:
    norms = pd.DataFrame({title: result["L1"] for title, result in results.items()})
    rows = ([symbol(name), *(num(value, 7) for value in values)] for name, *values in norms.itertuples())
    return table(["Parameter", *norms.columns], rows)


def _estimate(row: pd.Series, index: str) -> str:
    return UNDEFINED if pd.isna(row[index]) else f"{num(row[index], 2)} ± {num(row[f'{index}_conf'], 2)}"


def sobol(local: pd.DataFrame, near: pd.DataFrame, full: pd.DataFrame) -> Markdown:
    """The local measure, which pools both stocks, beside each output's indices over both ranges."""
    header = [
        "Output",
        "Input",
        "Local L1",
        "±50%: first order",
        "±50%: total",
        "0 to 1: first order",
        "0 to 1: total",
    ]
    rows = (
        [
            _OUTPUTS[output],
            symbol(name),
            "" if output == "collapse" else num(local.loc[name, "L1"], 3),
            *(_estimate(study.loc[output, name], index) for study in (near, full) for index in ("S1", "ST")),
        ]
        for output, name in full.index
    )
    return table(header, rows, text_columns=(0, 1))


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


def stable_states(equilibria: Mapping[str, pd.DataFrame]) -> Markdown:
    rows = (
        [
            setting,
            *(num(row[name], 4) for name in ("F1", "F2")),
            *(f"{row[name]:.3g}" for name in ("X1", "X2")),
            sig(row["leading"]),
        ]
        for setting, found in equilibria.items()
        for _, row in found[found["stable"]].iterrows()
    )
    return table(["Setting", "F₁", "F₂", "X₁", "X₂", "Leading eigenvalue"], rows)


def final_states(states: Mapping[str, pd.Series]) -> Markdown:
    rows = ([title, *(num(value, 4) for value in state)] for title, state in states.items())
    return table(["Scenario", "F₁", "F₂", "X₁", "X₂"], rows)
