"""Tables that belong to the octopus study alone."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from smallfisheries.matrix import MatrixModel, Measure, ModelSample, stage_durations
from smallfisheries.matrix.checks import STEADY
from smallfisheries.prose import Markdown, num, pct, span
from smallfisheries.seam import on_demand
from smallfisheries.tables.markdown import numbers, table
from smallfisheries.thesis.octopus.experiments import Literature

__getattr__ = on_demand(__name__)


def rise(gain: float, decimals: int = 0) -> str:
    """A gain, to follow "rise by" in a sentence even when none is enough."""
    return "an impossible amount" if math.isnan(gain) else pct(gain, decimals)


def share_range(shares: ArrayLike) -> str:
    """The least and greatest of some shares, or words that fit the sentence when one does not exist."""
    values = np.asarray(shares, dtype=float)
    return "an unknown share" if np.isnan(values).any() else f"{pct(values.min())} to {pct(values.max())}"


def stage_labels(published: Literature) -> list[str]:
    return [f"{number}: {name}" for number, name in enumerate(published.stage_names, 1)]


def landings(counts: pd.DataFrame) -> Markdown:
    return numbers(counts.assign(Total=counts.sum(axis=1, skipna=False)), "Month", 2, missing="no data")


def durations(model: MatrixModel, published: Literature) -> Markdown:
    def known(phase: str, ends: list[float], unit: str) -> list[str]:
        return [phase, f"{span(ends, 0)} {unit}", "", ""]

    modelled = zip(stage_labels(published), stage_durations(model).to_numpy(), strict=True)
    rows = [
        known("Egg", published.egg_days, "days"),
        known("Larva", published.larva_days, "days"),
        *([name, "none", num(mean, 2), num(variance, 2)] for name, (mean, variance) in modelled),
        known("5: Post-laying", published.post_laying_days, "days"),
        known("Stages 1 to 3", published.maturity_months, "months"),
        known("Stages 1 to 5", published.settled_life_months, "months"),
    ]
    header = ["Phase", "Published duration", "Mean from the matrix (months)", "Variance (months²)"]
    return table(header, rows, text_columns=(0, 1))


def entry_noise(samples: dict[float, ModelSample]) -> Markdown:
    return table(
        ["Noise SD", "Mean λ", "95% of draws", "Declining", "Draws dropped"],
        (
            [
                num(sd, 2),
                num(sample.growth_rates.mean(), 3),
                span(sample.interval, 3),
                pct(sample.probability_of_decline),
                f"{num(sample.failed)} of {num(sample.draws)}",
            ]
            for sd, sample in samples.items()
        ),
    )


def bridge(gains: pd.Series) -> Markdown:
    changes = ["", *(num(100 * step, 2) for step in gains.diff().iloc[1:])]
    rows = zip(gains.index, (pct(gain, 2) for gain in gains), changes, strict=True)
    return table(["Step", "Break-even gain", "Change (points)"], rows, widths=[4, 1, 1])


def real_closures(measures: Mapping[str, Measure], growth: pd.DataFrame, rescued: pd.DataFrame) -> Markdown:
    """A row per measure, from its columns of `growth_by_mortality` and `rescued`."""

    def row(name: str, measure: Measure) -> list[str]:
        rates = growth[name]
        enough = rates >= STEADY
        return [
            "Ban" if measure.share == 1 else "Village",
            "displaced" if measure.displaced else "removed",
            num(measure.months, 1),
            pct(measure.share),
            span([rates.min(), rates.max()], 4),
            "yes" if enough.all() else "for some M" if enough.any() else "no",
            share_range(rescued[name]),
        ]

    header = ["Measure", "Effort", "Months", "Grounds", "λ", "Sustains the fitted stock", "Resamples rescued"]
    return table(header, (row(*each) for each in measures.items()), text_columns=(0, 1))


def chances(shares: pd.DataFrame) -> Markdown:
    uncapped = (shares["sustained"] - shares["sustained_and_capped"]) / (1 - shares["capped"])
    rows = (
        [months or "None", pct(row["sustained"]), pct(uncapped[months]), pct(row["capped"]) if months else ""]
        for months, row in shares.iterrows()
    )
    return table(["Months closed", "Sustained", "Sustained, of those not capped", "Resamples capped"], rows)
