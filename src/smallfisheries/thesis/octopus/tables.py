"""Tables that belong to the octopus study alone."""

import math
from collections.abc import Mapping

import pandas as pd

from smallfisheries.matrix import MatrixModel, Measure, ModelSample, stage_durations
from smallfisheries.matrix.checks import STEADY
from smallfisheries.prose import UNDEFINED, Markdown, escape, num, pct, quoted, span, spelt
from smallfisheries.seam import on_demand
from smallfisheries.tables.markdown import table
from smallfisheries.thesis.octopus.data import DAYS_PER_MONTH, Literature

__getattr__ = on_demand(__name__)


def rise(gain: float, decimals: int = 0) -> str:
    """A gain, to follow "rise by" in a sentence even when none is enough."""
    return "an impossible amount" if math.isnan(gain) else pct(gain, decimals)


def stage_labels(published: Literature) -> list[str]:
    return [f"{number}: {name}" for number, name in enumerate(published.stage_names, 1)]


def ban_in_words(ban: Measure, source: Literature) -> str:
    """It is *the* regional ban only if it is the one that the source describes."""
    weeks = ban.months * DAYS_PER_MONTH / 7
    if ban == Measure(source.ban_months):
        return f"the {spelt(weeks)}-week regional ban"
    return f"a ban of {spelt(weeks, 'week')}" + f" on {pct(ban.share)} of the grounds" * (ban.share < 1)


def closure_in_words(closure: Measure) -> str:
    return f"{spelt(closure.months, 'month')} on {pct(closure.share)} of the grounds"


def landings(counts: pd.DataFrame, source: pd.DataFrame | None = None) -> Markdown:
    """The counts of `source`, and beside each that of this run if it differs."""
    source = counts if source is None else source
    months = source.index.union(counts.index)
    totalled = (
        each.assign(Total=each.sum(axis=1, skipna=False)).reindex(months) for each in (source, counts)
    )
    theirs, ours = (each.map(num, na_action="ignore", decimals=2).fillna("no data") for each in totalled)
    rows = ([month, *map(quoted, theirs.loc[month], ours.loc[month])] for month in months)
    return table(["Month", *map(escape, theirs)], rows)


def durations(model: MatrixModel, published: Literature, source: Literature | None = None) -> Markdown:
    def known(phase: str, key: str) -> list[str]:
        unit = key.rpartition("_")[2]
        both = (f"{span(getattr(each, key), 0)} {unit}" for each in (source or published, published))
        return [phase, quoted(*both), "", ""]

    modelled = zip(map(escape, stage_labels(published)), stage_durations(model).to_numpy(), strict=True)
    rows = [
        known("Egg", "egg_days"),
        known("Larva", "larva_days"),
        *([name, "none", num(mean, 2), num(variance, 2)] for name, (mean, variance) in modelled),
        known("5: Post-laying", "post_laying_days"),
        known("Stages 1 to 3", "maturity_months"),
        known("Stages 1 to 5", "settled_life_months"),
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


def chances(shares: pd.DataFrame) -> Markdown:
    uncapped = (shares["sustained"] - shares["sustained_and_capped"]) / (1 - shares["capped"])
    rows = (
        [months or "None", pct(row["sustained"]), pct(uncapped[months]), pct(row["capped"]) if months else ""]
        for months, row in shares.iterrows()
    )
    return table(["Months closed", "Sustained", "Sustained, of those not capped", "Resamples capped"], rows)


def closure_ranges(measures: Mapping[str, Measure], growth: pd.DataFrame, catch: pd.DataFrame) -> Markdown:
    """A row per measure, from its column in each of two tables of `choices.outcomes`."""

    def row(name: str, measure: Measure) -> list[str]:
        enough = growth[name] >= STEADY
        verdict = "never" if not enough.any() else "always" if enough.all() else "at some rates"
        return [
            "Ban" if measure.share == 1 else "Village",
            "displaced" if measure.displaced else "removed",
            num(measure.months, 1),
            pct(measure.share),
            *(span(table[name].agg(["min", "max"]), places) for table, places in ((growth, 3), (catch, 2))),
            UNDEFINED if enough.empty else verdict,
        ]

    header = [
        "Measure",
        "Effort",
        "Months",
        "Grounds",
        "λ",
        "First year's catch",
        "Sustains the fitted stock",
    ]
    return table(header, (row(*each) for each in measures.items()), text_columns=(0, 1, 6))
