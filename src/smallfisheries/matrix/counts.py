"""Turn a user's table into counts that have one row for each time step."""

import warnings
from os import PathLike

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from smallfisheries.errors import InputError
from smallfisheries.matrix.checks import as_floats, check_stage_count
from smallfisheries.matrix.labels import stage_names
from smallfisheries.matrix.time_index import on_time_grid
from smallfisheries.reading.counts.stages import names_class
from smallfisheries.reading.spelling.words import measure, not_a_stage, unlike_things

_FAULTS = {
    "time": "holds times, not the counts of a stage. Make it the index, with .set_index({0!r}), or read the "
    "file with read_counts",
    "effort": "looks like effort, and is not a stage. Take it out, with effort = counts.pop({0!r}). Pass "
    "that to fit_trend or fit_stages, or divide the counts by it",
    "other": "is not a stage. Leave it out: .drop(columns={0!r})",
}


def _check_headings(counts: pd.DataFrame) -> None:
    """Every column is fitted as a stage, so refuse one whose heading says that it is something else."""
    names, faults = list(map(str, counts.columns)), {}
    for name, dtype in zip(names, counts.dtypes, strict=True):
        was_index = name.lower() == "unnamed: 0" or name == names[0] == "index"  # as pandas heads one
        faults[name] = "time" if was_index or dtype.kind in "mM" else not_a_stage(name)
    unlike = unlike_things(name for name in names if faults[name] != "time")
    if (index := unlike.pop("index", None)) and unlike:
        raise InputError(
            f"The columns {index!r} and {next(iter(unlike.values()))!r} are different things, not stages. An "
            f"index is better evidence than a catch, so fit it alone, with counts[{index!r}], or else leave "
            "it out."
        )
    for name, fault in faults.items():
        if fault:
            raise InputError(f"The column {name!r} {_FAULTS[fault].format(name)}.")
    # Only a doubt, since landings and discards do add up.
    catches = [name for name in names if measure(name) == "catch" and not names_class(name)]
    if catches and (others := [name for name in names if measure(name) != "catch"]):
        warnings.warn(
            f"The columns {catches[0]!r} and {others[0]!r} were added up as stages of one stock. If the "
            f"second measures abundance, fit it alone, with counts[{others[0]!r}].",
            stacklevel=3,
        )


def as_counts(counts: pd.DataFrame | ArrayLike) -> pd.DataFrame:
    """Counts as a checked table of floats, with a row per step and NaN for a gap."""
    if isinstance(counts, pd.DataFrame):
        _check_headings(counts)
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
