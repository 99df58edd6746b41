"""Checks that the columns of a DataFrame are stages, as far as their headings tell."""

import warnings

import pandas as pd

from smallfisheries.errors import InputError
from smallfisheries.reading.counts.stages import names_class
from smallfisheries.reading.spelling.words import measure, not_a_stage, unlike_things

_FAULTS = {
    "time": "holds times, not the counts of a stage. Make it the index, with .set_index({0!r}), or read the "
    "file with read_counts",
    "effort": "looks like effort, and is not a stage. Take it out, with effort = counts.pop({0!r}). Pass "
    "that to fit_trend or fit_stages, or divide the counts by it",
    "other": "is not a stage. Leave it out: .drop(columns={0!r})",
}


def check_headings(counts: pd.DataFrame) -> None:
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
