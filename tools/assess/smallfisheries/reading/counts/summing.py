"""Put the catch and the effort on the timeline, and add up the rows that share a step."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from pandas.api.typing import SeriesGroupBy

from smallfisheries.reading.counts.effort import (
    check_unnamed_trips,
    effort_by_step,
    read_effort,
    with_known_effort,
)
from smallfisheries.reading.counts.repeats import is_log, note_sums, wide_timeline
from smallfisheries.reading.counts.sites import count_visits
from smallfisheries.reading.counts.tally import Catch, lone_missing, tally
from smallfisheries.reading.spelling.words import listed, quoted
from smallfisheries.reading.tables.table import Table
from smallfisheries.reading.times.moments import Moments, read_moments
from smallfisheries.reading.times.timeline import (
    MONTHS_IN,
    Timeline,
    build_timeline,
    record_step,
    row_order,
    sampling_step,
)


@dataclass(frozen=True)
class Sums:
    """Counts and effort by step. `moments` and `timeline` have a value for each row of `table`.

    `hauls` is the number of hauls or trips in each step, for each site if the same sites recur.
    """

    counts: pd.DataFrame
    effort: pd.Series | None
    table: Table
    moments: Moments | None
    timeline: Timeline
    sites: pd.DataFrame | None
    hauls: pd.Series | None
    # The step and the count of each row of the catch, which may be fewer than the rows of `table`.
    positions: np.ndarray
    by_row: np.ndarray

    @property
    def per(self) -> pd.Series | int:
        """What divides the counts."""
        return 1 if self.effort is None else self.effort

    def by_step(self, values: np.ndarray) -> SeriesGroupBy:
        return pd.Series(values).where(np.isfinite(values)).groupby(self.counts.index[self.positions])

    def share(self, rows: np.ndarray, amounts: np.ndarray | None = None) -> pd.Series:
        """The share of each step's count, or of other amounts, that these rows hold. All of none is 1."""
        amounts = self.by_row if amounts is None else amounts
        return (self.by_step(amounts * rows).sum() / self.by_step(amounts).sum()).fillna(1)


def add_up(table: Table, fished: Table, times: list[int], catch: Catch, effort: int | None) -> Sums:
    """`table` has the rows of the catch. `fished` also has those that give only effort."""
    # A trip that caught none of the species counts as a zero, but a year of another stock's index does not.
    if effort is None and not (table.options.average or (catch.is_index and table.groups("trip"))):
        fished = table
    wide, here = catch.classes is None, np.searchsorted(fished.rows, table.rows)
    moments = read_moments(fished, list(map(fished.at, times)), records=not wide) if times else None
    if moments is None:
        timeline = row_order(fished, table.options.step)
    elif wide:
        timeline = wide_timeline(table, moments, here, catch)
    else:
        timeline = build_timeline(
            table, moments, table.options.step or record_step(moments, bool(catch.amounts))
        )
    entries = catch.entries.assign(row=np.searchsorted(fished.rows, catch.entries["row"]))
    entries["step"] = timeline.positions[entries["row"]]
    step = timeline.step or "step"
    logged = not wide and moments is not None and is_log(table, times, catch, entries, moments, step)
    steps, averaged = len(timeline.labels), catch.is_index or table.options.average
    row_is_trip = wide and not fished.groups("species", "sex")
    # The rounds of a yearly survey may differ in their number of visits.
    rounds = step == "year" and moments is not None and moments.unit == "day" and not table.options.step
    efforts = hauls = sites = None
    if effort is not None:
        trips, named = read_effort(fished, effort, times, timeline.positions, row_is_trip=row_is_trip)
        entries = with_known_effort(fished, fished.at(effort), trips, entries)
        if not named:
            check_unnamed_trips(table, catch, trips, entries)
        efforts = effort_by_step(trips, steps)
        logged |= bool(named and not wide)
    elif averaged or wide or rounds or fished.groups("trip") or table.options.trip_column:
        entries, visits, sites = count_visits(
            fished, times, catch, entries, timeline, row_is_trip=row_is_trip
        )
        hauls = visits.groupby("step").mean().reindex(range(steps))
        if averaged and sites is None:
            efforts = visits.groupby("step").sum().reindex(range(steps))
            logged |= not wide and hauls.max() > 1
    cell = ["step"] if sites is None else ["step", "site"]
    if wide and not averaged and entries.drop_duplicates("row").duplicated(cell).any():
        note_sums(table, f"Rows in the same {' and '.join([step, *cell[1:]])} were summed.")
    counts = tally(entries, steps, len(catch.stages), absent=0 if logged else np.nan)
    if efforts is not None:
        counts.loc[~counts.index.isin(entries["step"])] = 0
        counts.loc[~(efforts > 0)] = np.nan
        if catch.is_index:
            counts, efforts = counts.div(efforts, axis=0), None
    if sites is not None:
        counts = sites.sum(axis=1, min_count=1).to_frame()
    index = pd.Index(timeline.labels, name=step)
    counts = pd.DataFrame(counts.to_numpy(), index, list(map(str, catch.stages)), copy=True)
    if efforts is not None and (idle := (efforts == 0).to_numpy()).any():
        table.notes.append(f"Taken as gaps, because there was no effort: {listed(index[idle])}.")
    if not wide and catch.amounts:
        _note_missing(table, counts)
    if moments and catch.amounts and efforts is None and not averaged:
        _blank_short_periods(table, counts, moments, timeline)
    efforts, sites, hauls = (
        each if each is None else each.set_axis(index) for each in (efforts, sites, hauls)
    )
    by_row = catch.entries.groupby("row")["count"].sum(min_count=1).to_numpy()
    return Sums(counts, efforts, fished, moments, timeline, sites, hauls, timeline.positions[here], by_row)


def _note_missing(table: Table, counts: pd.DataFrame) -> None:
    if len(lone := lone_missing(counts.to_numpy())):
        places = listed(f"{quoted(counts.columns[stage])} in {counts.index[step]}" for step, stage in lone)
        table.notes.append(f"Taken as missing, not as zero: {places}. If none were caught, add a count of 0.")


def _blank_short_periods(table: Table, counts: pd.DataFrame, moments: Moments, timeline: Timeline) -> None:
    """A quarter summed from two months would count the third as zero, so it becomes a gap."""
    if not moments.dated or (unit := sampling_step(moments)) not in MONTHS_IN or unit == timeline.step:
        return
    _, rows = np.unique(moments.values, return_index=True)
    parts = np.bincount(timeline.positions[rows])
    short = (parts > 0) & (parts < parts.max())
    if short.any():
        counts.loc[short] = np.nan
        table.notes.append(
            f"Taken as gaps, because a {unit} of each is missing: {listed(counts.index[short])}."
        )
