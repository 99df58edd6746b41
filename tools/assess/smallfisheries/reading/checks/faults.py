"""Rows and gaps that could decide the status, and what the counts would be without them."""

import numpy as np

from smallfisheries.reading.counts.effort import samples
from smallfisheries.reading.counts.summing import Sums
from smallfisheries.reading.counts.tally import Catch
from smallfisheries.reading.spelling.numbers import rough_numbers
from smallfisheries.reading.spelling.words import measure
from smallfisheries.reading.tables.table import Column, Table, cells_repeat, repeats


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
    """The rows in which this column has a weight, though they count no animal."""
    return (measure(column.name) == "weight") & (sums.by_row == 0) & (rough_numbers([column])[:, 0] > 0)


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
            table.doubts[f"{zeros.sum():,} zeros with a weight in {column.label}"] = 1 / share[share > 0]
