"""The tidy table to which every layout comes, and its sums by time step and stage."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from smallfisheries.reading.spelling.words import measure
from smallfisheries.reading.tables.table import Column, names_of


@dataclass(frozen=True)
class Catch:
    """`entries` has the columns row (its number in `Table.rows`), stage (a place in `stages`) and count.

    `amounts` are the columns that gave the counts: none if each row is an animal. `classes` is the column
    that gave the stages: None if they are headings. `sized` says that they are classes of length or weight.
    If the `role` of the amounts is "sites" or "indices", there is one stage, and each entry has a site.
    """

    entries: pd.DataFrame
    stages: list[str]
    amounts: list[Column]
    classes: Column | None
    sized: bool = False
    role: str = "stages"

    @property
    def is_index(self) -> bool:
        """Whether the numbers allow for effort already, so that rows are averaged and not summed."""
        names = (names_of(self.amounts), self.stages)
        rates = any(each and all(measure(name) == "index" for name in each) for each in names)
        return self.role == "indices" or (rates and bool(self.amounts))

    @property
    def labels(self) -> str:
        """All that the file says of its classes."""
        return " ".join([self.classes.name if self.classes else "", *self.stages])

    @property
    def layout(self) -> str:
        if self.role != "stages" and len(self.amounts) > 1:
            return f"one column for each of several {self.role}"
        if self.classes is None:
            return "one column per stage" if len(self.stages) > 1 else "one column of totals"
        if not self.amounts:
            return "one row per animal"
        turned = self.amounts[0].positions is not None
        return "time across the columns" if turned else "long form: a row for each time and stage"


def tidy(rows: np.ndarray, stages: np.ndarray, counts: np.ndarray) -> pd.DataFrame:
    """The entries of a Catch, from arrays that broadcast to one shape."""
    columns = (np.ravel(values) for values in np.broadcast_arrays(rows, stages, counts))
    return pd.DataFrame(dict(zip(("row", "stage", "count"), columns, strict=True)))


def tally(entries: pd.DataFrame, steps: int, stages: int, *, absent: float) -> pd.DataFrame:
    """Sum entries that have a step. A missing count makes its sum missing.

    A step with no entries is a gap, and a stage with none in a step that has some takes the value `absent`.
    """
    groups = entries.groupby(["step", "stage"])["count"]
    sums = groups.sum().where(groups.count() == groups.size()).astype(float)
    table = sums.unstack(fill_value=absent).reindex(columns=range(stages), fill_value=absent)
    return table.reindex(range(steps)).astype(float)


def lone_missing(counts: np.ndarray) -> np.ndarray:
    """The (row, column) of each missing count that is not part of a gap."""
    missing = np.isnan(counts)
    return np.argwhere(missing & ~missing.all(axis=1, keepdims=True))
