"""Find the time steps that say nothing of the stock: closed, stray, or only partly recorded."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from smallfisheries.errors import InputError
from smallfisheries.reading.counts.summing import Sums
from smallfisheries.reading.options import STEPS_PER_YEAR, Question, flag
from smallfisheries.reading.spelling.dates import month_number
from smallfisheries.reading.spelling.words import listed, name_key, quoted

# Where the steps on either side caught this many, chance does not explain a catch of none.
BUSY = 20
FAR_STEPS = 6


def drop_doubtful_steps(sums: Sums) -> pd.DataFrame:
    """The counts with a gap for each closed or partial step, and without stray steps at either end."""
    table, counts = sums.table, sums.counts.copy()
    closed, kept = _named_steps(sums, "closed"), _named_steps(sums, "keep")
    first, last = _without_strays(sums, kept)
    if closed.any():
        caught = closed & (counts.sum(axis=1) > 0)
        table.notes.append(
            f"Closed, and so taken as gaps: {listed(_runs(counts.index, closed))}."
            + (f" Their catch was left out: {listed(counts.index[caught])}." if caught.any() else "")
        )
    counts.loc[closed] = np.nan
    if sums.effort is None:
        counts.iloc[_partial(sums, first, last, closed | kept)] = np.nan
        _question_zeros(sums, counts.iloc[first : last + 1], kept[first : last + 1])
    if counts.iloc[first : last + 1].isna().all(axis=None):
        raise InputError("No counts are left once the closed steps and those without effort are taken out.")
    return counts.iloc[first : last + 1]


def _named_steps(sums: Sums, option: str) -> np.ndarray:
    """The steps that --closed or --keep names: by label, as FIRST..LAST, or as a month of every year."""
    labels, given = [name_key(str(label)) for label in sums.counts.index], getattr(sums.table.options, option)
    months = np.array([month_number(str(label)[:3]) or 0 for label in sums.counts.index])
    if sums.timeline.edges is not None and STEPS_PER_YEAR[str(sums.timeline.step)] >= 12:
        months = sums.timeline.edges[:-1].astype("M8[M]").astype(int) % 12 + 1
    named = np.zeros(len(labels), dtype=bool)
    for text in given:
        first, _, last = (part.strip() for part in text.partition(".."))
        ends = [name_key(first), name_key(last or first)]
        start, stop = month_number(first), month_number(last or first)
        if start and stop and months.any():
            named |= (months - start) % 12 <= (stop - start) % 12
        elif set(ends) <= set(labels) and labels.index(ends[0]) <= labels.index(ends[1]):
            named[labels.index(ends[0]) : labels.index(ends[1]) + 1] = True
        else:
            index = sums.counts.index
            raise Question(
                f"{flag(option)} names {quoted(text)}, but the steps run from {index[0]} to {index[-1]}. "
                f"Write one as {index[0]}, or a run as {index[0]}..{index[-1]}"
                + (", or months of every year as Jun..Aug." if months.any() else "."),
                **{option: [other for other in given if other != text]},
            )
    return named


def _runs(labels: Sequence[object], chosen: np.ndarray) -> list[str]:
    starts, stops = np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2).T
    return [
        f"{labels[start]}" + (f"..{labels[stop - 1]}" if stop > start + 1 else "")
        for start, stop in zip(starts, stops, strict=True)
    ]


def _without_strays(sums: Sums, kept: np.ndarray) -> tuple[int, int]:
    """The first and last step, without a step or two that lie far from the rest and seem mistyped."""
    table, timeline, labels = sums.table, sums.timeline, sums.counts.index
    sampled, sizes = np.unique(timeline.positions, return_counts=True)
    far = max(FAR_STEPS, STEPS_PER_YEAR.get(timeline.step or "", 0) // 2)
    clusters = np.split(np.arange(len(sampled)), np.flatnonzero(np.diff(sampled) > far) + 1)
    for end, inner in ((0, 1), (-1, -2)):
        while sums.moments and len(clusters) > 1 and len(clusters[end]) <= 2 and max(map(len, clusters)) > 3:
            steps, body = sampled[clusters[end]], sampled[max(clusters, key=len)]
            if kept[steps].any():
                break
            # A mistyped time leaves its new step with few rows, or its true step with none.
            thin = sizes[clusters[end]].max() <= np.median(sizes) / 2
            distance = np.abs(steps[:, None] - sampled[clusters[inner]]).min()
            cell = sums.moments.column.describe(int(np.isin(timeline.positions, steps).argmax()))
            doubt = f"The time {cell} is {distance:,} steps from the rest, and may be mistyped."
            if not (thin or (distance > len(sampled) and np.diff(body).max() > 1)):
                if distance > len(body) / 2:
                    table.warn(f"{doubt} It was kept, and it weighs heavily on the trend.")
                break
            table.warn(
                f"{doubt} Its step was left out. Correct it, or if it is right, run:",
                keep=[*table.options.keep, *labels[steps]],
            )
            clusters.pop(end)
    rest = sampled[clusters[0][0] : clusters[-1][-1] + 1]
    if len(rest) > 1 and (jumps := np.diff(rest)).max() > len(rest):
        before, after = labels[rest[jumps.argmax() :][:2]]
        table.notes.append(f"Nothing was recorded between {before} and {after}. Check for a mistyped time.")
    return int(rest[0]), int(rest[-1])


def _partial(sums: Sums, first: int, last: int, settled: np.ndarray) -> list[int]:
    """The first or last step, if its records cover much less of it than those of the other steps do."""
    table, timeline, moments = sums.table, sums.timeline, sums.moments
    if moments is None or timeline.edges is None or last - first < 3:
        return []
    dates = pd.Series(moments.values.astype(int)).groupby(timeline.positions)
    days = dates.agg(["min", "max", "nunique"]).loc[first:last]
    edges = timeline.edges.astype(int)
    unrecorded = {first: days["min"] - edges[days.index], last: edges[days.index + 1] - days["max"]}
    # Where fishing days are few, chance leaves long pauses too. Only a longer one is taken as an end.
    recorded = np.unique(moments.values[(first <= timeline.positions) & (timeline.positions <= last)])
    long_pause = np.quantile(np.diff(recorded).astype(int), 0.99)
    partial = []
    for step, idle in unrecorded.items():
        others, usual = idle.drop(step), days["nunique"].drop(step).median()
        unusual = idle[step] > max(
            others.median() + (edges[step + 1] - edges[step]) / 5, others.quantile(0.9)
        )
        if settled[step] or not (unusual and usual >= 3 and days["nunique"][step] <= 0.8 * usual):
            continue
        verb, day = ("begin", days["min"][step]) if step == first else ("stop", days["max"][step])
        label = timeline.labels[step]
        doubt = f"The records {verb} on {np.datetime64(int(day), 'D')}, so {label}"
        if idle[step] > long_pause:
            doubt += f" covers only part of a {timeline.step} and was taken as a gap. To count it, run:"
            table.warn(doubt, keep=[*table.options.keep, label])
            partial.append(step)
        else:
            doubt += f" may cover only part of a {timeline.step}. To take it as a gap, run:"
            table.warn(doubt, closed=[*table.options.closed, label])
    return partial


def _question_zeros(sums: Sums, counts: pd.DataFrame, kept: np.ndarray) -> None:
    totals = counts.sum(axis=1, min_count=1)
    catches = totals.where(totals > 0)
    around = np.fmin(catches.ffill(), catches.bfill())
    empty = ((totals == 0) & (around >= BUSY)).to_numpy() & ~kept
    if empty.any():
        runs = _runs(counts.index, empty)
        options, last = sums.table.options, empty & catches.bfill().isna().to_numpy()
        choices = [{"closed": [*options.closed, *runs]}]
        # Zeros that no catch follows may be a collapse, which calling them closed would hide.
        if last.any():
            closed, keep = _runs(counts.index, empty & ~last), _runs(counts.index, last)
            # A single row of zeros in several columns is likelier to be one that was never filled in.
            at = int(last.sum() == 1 < counts.shape[1])
            choices.insert(at, {"closed": [*options.closed, *closed], "keep": [*options.keep, *keep]})
        raise Question(
            f"Nothing was caught in {listed(runs)}, though the steps beside them caught at least "
            f"{around[empty].min():,.0f}. If the fishery was closed or not sampled, name them with --closed. "
            "If they are true zeros, name them with --keep instead."
            + " Zeros at the end may be a collapse, which --closed would hide."
            * bool(last.any()),
            *choices,
        )
