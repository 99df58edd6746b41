"""Turn a user's table into counts that have one row for each time step."""

import re
from os import PathLike

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from smallfisheries.errors import InputError
from smallfisheries.matrix.checks import as_floats, check_stage_count
from smallfisheries.matrix.labels import stage_names
from smallfisheries.seam import load

_NUMBERED_STAGE = re.compile(r"stage \d+", re.IGNORECASE)


def on_time_grid(table: pd.DataFrame) -> pd.DataFrame:
    """Sort a table by its index, and give each skipped time step a row of NaN.

    Labels are read as the times of a file are. The step is the shortest spacing, so 2000, 2002, 2006 has a
    step of two years and one gap. Text that says nothing of time is taken as consecutive, earliest first.

    Parameters
    ----------
    table : DataFrame
        A row per time, indexed by numbers, periods, dates, durations or text.

    Returns
    -------
    DataFrame
        A row per step. A table that has this form already, as from `read_counts`, is returned as it is.

    Raises
    ------
    InputError
        If a time is missing or repeated, the spacing is irregular, or the index has several levels.

    Examples
    --------
    >>> on_time_grid(pd.DataFrame({"adults": [7, 9, 8]}, index=[2006, 2000, 2002]))
          adults
    2000     9.0
    2002     8.0
    2004     NaN
    2006     7.0
    """
    if isinstance(table, pd.DataFrame) and is_consecutive(table.index):
        return table
    return load("reading.pandas_index").on_time_grid(table)


def is_consecutive(index: pd.Index) -> bool:
    """Whole numbers that rise by one need no reader."""
    return isinstance(index.dtype, np.dtype) and index.dtype.kind == "i" and bool((np.diff(index) == 1).all())


def as_counts(counts: pd.DataFrame | ArrayLike) -> pd.DataFrame:
    """Counts as a checked table of floats, with a row per step and NaN for a gap."""
    if isinstance(counts, pd.DataFrame) and not all(map(_NUMBERED_STAGE.fullmatch, map(str, counts))):
        load("reading.headings").check_headings(counts)
    table = as_series_table(counts)
    check_stage_count(table.shape[1])
    return table


def as_series_table(counts: pd.DataFrame | ArrayLike) -> pd.DataFrame:
    """As `as_counts`, for any number of columns, which need not be stages."""
    if isinstance(counts, str | PathLike):
        raise InputError("counts must be a table, not the name of a file. Read it with read_counts.")
    if isinstance(counts, pd.DataFrame):
        frame = on_time_grid(counts)
        values = as_floats(frame.astype(object).where(frame.notna(), np.nan), "counts")
        index, stages = frame.index, [str(name) for name in frame.columns]
    else:
        values, index, stages = as_floats(counts, "counts"), None, []
    if np.ma.isMaskedArray(counts):
        values[np.ma.getmaskarray(counts)] = np.nan
    if values.ndim != 2:
        raise InputError(
            f"counts must have a row per time step and a column per stage, not shape {values.shape}."
        )
    table = pd.DataFrame(values, index=index, columns=stages or list(stage_names(values.shape[1])))
    for row, stage in np.argwhere(np.isinf(values) | (values < 0)):
        raise InputError(
            f"The count of {table.columns[stage]} at {table.index[row]} is {values[row, stage]:g}. "
            "Counts must be finite and not negative; write a gap as NaN."
        )
    return table
