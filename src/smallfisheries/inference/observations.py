"""Counts and effort as the estimators need them: checked, in time order and on a regular grid."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from smallfisheries.errors import InputError
from smallfisheries.matrix.checks import Floats, as_floats, check_between
from smallfisheries.matrix.counts import as_counts, as_series_table
from smallfisheries.seam import load

FEWEST_STEPS, MOST_STEPS = 3, 20_000
LAST_COUNTS = 5  # among which a very low one must not erase a fall


@dataclass(frozen=True, eq=False)
class Observations:
    """A row of `counts` and an `effort` for each step. A step without effort has NaN counts.

    Totals that were put together from sites also have the `noise` and `errors` of a `sites.SharedIndex`.
    """

    counts: pd.DataFrame
    effort: Floats
    period: float | None
    noise: Floats | float = 0.0
    errors: Floats = field(default_factory=lambda: np.zeros((0, 0)))

    def harmonics(self, most: int, steps: int | None = None) -> Floats:
        """Shape (steps, 2 × harmonics): a cosine and a sine for each yearly wave that the steps can show."""
        period = self.period or 1
        waves = np.arange(1, min(most, int(period // 2)) + 1)
        angles = 2 * np.pi / period * np.outer(np.arange(steps or len(self.counts)), waves)
        return np.stack([np.cos(angles), np.sin(angles)], axis=-1).reshape(len(angles), -1)


def one_animal(values: Floats) -> float:
    """What one animal adds to these values, which sets their counting noise."""
    seen = values[~np.isnan(values)]
    smallest = float(seen[seen > 0].min())
    whole = np.allclose(seen, seen.round(), rtol=1e-12, atol=0) and smallest < 1e6
    if seen.all():
        # An index with fractions does not say how many animals lie behind it, so take them to be many.
        return 1.0 if whole else smallest / 1e6
    if whole:
        return 1.0 if (seen.round() % round(smallest)).any() else smallest  # counts may have been scaled up
    if not np.trim_zeros(seen, "b")[:-LAST_COUNTS].all():
        return smallest  # the least that was told from nothing, in whatever units
    # Zeros only at the end may be a crash from far above one animal, the more so the fewer they are.
    return float(max(np.diff(np.unique(seen)).min(), smallest * np.mean(seen == 0)))


def _table(counts: ArrayLike) -> pd.DataFrame:
    """`as_counts`, but a lone series is allowed."""
    given: pd.DataFrame = counts
    labelled = isinstance(counts, pd.Series | pd.DataFrame)
    shape = given.shape if labelled else as_floats(counts, "counts").shape
    if len(shape) == 1 or shape[1:] == (1,):
        column = pd.DataFrame(given if labelled else np.ma.column_stack([counts]))
        return as_series_table(column.set_axis(["the series"], axis=1))
    return as_counts(counts)


def observe(counts: ArrayLike, effort: ArrayLike | None, period: float | None) -> Observations:
    """Check the arguments that the estimators share."""
    if period is not None:
        check_between(period, "period (the steps in a year)", 0.01)
    table = _table(counts)
    if len(table) > MOST_STEPS:
        raise InputError(
            f"The counts span {len(table):,} steps, over {MOST_STEPS:,}. Sum them by longer steps."
        )
    values = table.to_numpy(copy=True)
    efforts = np.ones(len(table))
    if effort is not None:
        efforts = load("reading.pandas_index").effort_on_grid(effort, counts, len(table))
    for label in table.index[(efforts == 0) & (values > 0).any(axis=1)]:
        raise InputError(f"Animals were counted at {label} with an effort of 0. Write unknown effort as NaN.")
    sampled = efforts > 0
    values[~sampled] = np.nan
    complete = ~np.isnan(values).any(axis=1)
    if complete.sum() < FEWEST_STEPS:
        raise InputError(
            f"An estimate needs {FEWEST_STEPS} steps with every stage counted and the effort known, "
            f"and these counts have {complete.sum()}."
        )
    if not values[complete].any():
        raise InputError("Every complete step has a total of zero, so there is no change to measure.")
    return Observations(
        pd.DataFrame(values, index=table.index, columns=table.columns),
        np.where(sampled, efforts, 1.0),
        load("reading.pandas_index").steps_in_a_year(table.index) if period is None else float(period),
    )
