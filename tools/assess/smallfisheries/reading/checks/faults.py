"""Rows and gaps that could decide the status, and what the counts would be without them."""

import numpy as np
import pandas as pd

from smallfisheries.reading.counts.effort import find_trip_column, samples
from smallfisheries.reading.counts.summing import Sums
from smallfisheries.reading.spelling.numbers import rough_numbers
from smallfisheries.reading.spelling.words import measure
from smallfisheries.reading.tables.table import Column, Table, cells_repeat, repeats


def _copies(table: Table) -> np.ndarray:
    """The rows that repeat another in every cell. Where most do, they are alike by nature."""
    copies = cells_repeat(table, [column.position for column in table.columns])
    return copies & (copies.mean() <= 0.5)


def leave_out_copied_trips(table: Table, times: list[int]) -> None:
    """In a log with one row to a trip, a trip that is there twice, cell for cell, was entered twice."""
    copies = _copies(table) if table.groups("trip") else np.zeros(0)
    if copies.any() and np.array_equal(copies, repeats(samples(table, times))):
        table.warn(f"Trips that are there twice, cell for cell, were counted once: {copies.sum():,}.")
        table.leave_out(copies, "a copy of an earlier row")


def false_zeros(sums: Sums, column: Column) -> np.ndarray:
    """The rows in which this column has a weight, though they count no animal."""
    return (measure(column.name) == "weight") & (sums.by_row == 0) & (rough_numbers([column])[:, 0] > 0)


def doubts(table: Table, sums: Sums, unread: list[Column], *, is_index: bool) -> dict[str, pd.Series]:
    """`Survey.doubts`. `table` has the rows of the catch."""
    found = {}
    # The copy of a row that is its own sample copies the effort too, and so changes no rate.
    summed = not is_index and (sums.effort is None or (table.options.effort and find_trip_column(table)))
    if summed and (copies := _copies(table)).any():
        found[f"{copies.sum():,} rows that repeat another in every cell"] = sums.share(~copies)
    for column in unread:
        if (zeros := false_zeros(sums, column)).any():
            counted = sums.share(~zeros, rough_numbers([column])[:, 0])
            found[f"{zeros.sum():,} zeros that have a weight in {column.label}"] = 1 / counted[counted > 0]
    return found
