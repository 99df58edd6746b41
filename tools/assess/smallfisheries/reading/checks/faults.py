"""Rows and gaps that could decide the status, and what the counts would be without them."""

import numpy as np
import pandas as pd

from smallfisheries.reading.counts.effort import samples
from smallfisheries.reading.counts.summing import Sums
from smallfisheries.reading.counts.tally import Catch
from smallfisheries.reading.spelling.numbers import LARGEST_LOGARITHM, MAYBE_LOGARITHM, rough_numbers
from smallfisheries.reading.spelling.words import quoted
from smallfisheries.reading.tables.table import Column, Table, cells_repeat, repeats

# A column follows the count if their logarithms correlate this closely, over this many rows.
_FEWEST_PAIRS, _CLOSELY, _FEW_ANIMALS = 10, 0.8, 5


def _copies(table: Table) -> np.ndarray:
    """The rows that repeat another in every cell. Where most do, they are alike by nature."""
    copies = cells_repeat(table, [column.position for column in table.columns])
    return copies & (copies.mean() <= 0.5)


def leave_out_copied_trips(table: Table, times: list[int]) -> None:
    """In a log with one row to a trip, a trip that is there twice, cell for cell, was entered twice."""
    copies = _copies(table) if table.groups("trip") or table.options.trip_column else np.zeros(0)
    if copies.any() and np.array_equal(copies, repeats(samples(table, times))):
        table.warn(f"Trips that are there twice, cell for cell, were counted once: {copies.sum():,}.")
        table.leave_out(copies, "a copy of an earlier row")


def false_zeros(sums: Sums, column: Column) -> np.ndarray:
    """The rows that count no animal, though this column has a weight, or else follows the count closely."""
    amounts, kind = rough_numbers([column])[:, 0], column.measure
    zeros, both = (sums.by_row == 0) & (amounts > 0), (sums.by_row > 0) & (amounts > 0)
    if kind == "weight" or not zeros.any():
        return zeros
    logs = pd.DataFrame(np.log([sums.by_row[both], amounts[both]]).T)
    follows = kind not in ("effort", "other") and logs.corr(min_periods=_FEWEST_PAIRS)[0][1] > _CLOSELY
    # Where the amount stands for only a few animals, a count of none is no surprise.
    return zeros & follows & (amounts * np.exp((logs[0] - logs[1]).median()) > _FEW_ANIMALS)


def note_doubts(table: Table, sums: Sums, catch: Catch, unread: list[Column]) -> None:
    """Add to `Survey.doubts`. `table` has the rows of the catch."""
    # The copy of a row that is its own sample copies the effort too, and so changes no rate.
    own_sample = catch.classes is None and not table.groups("species", "sex", "trip")
    harmless = catch.is_index or (own_sample and (table.options.effort or table.options.average))
    if not harmless and (copies := _copies(table)).any():
        table.doubts[f"{copies.sum():,} rows that repeat another in every cell"] = sums.share(~copies)
    for column in unread:
        if (zeros := false_zeros(sums, column)).any():
            share = sums.share(~zeros, rough_numbers([column])[:, 0])
            what = f"a {column.measure or 'value'} in {column.label}"
            table.doubts[f"{zeros.sum():,} zeros with {what}"] = 1 / share[share > 0]
    name, values = catch.stages[0], sums.counts.iloc[:, 0]
    if MAYBE_LOGARITHM.fullmatch(name) and values.max() < LARGEST_LOGARITHM and (values % 1 > 0).any():
        table.doubts[f"{quoted(name)} not being logarithms (if it is, head it ln)"] = np.exp(values) / values
