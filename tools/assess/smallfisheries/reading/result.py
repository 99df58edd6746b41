"""What the reader returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from smallfisheries.reading.options import Options
from smallfisheries.reading.spelling.words import listed
from smallfisheries.sites import share_index


@dataclass(frozen=True, eq=False)
class Rival:
    """A way to read a file: the series that it gives (None for the survey's own), and the options to change.

    A `weak` one may have nothing to do with the stock, so only a large change in it counts. An `unlikely` one
    counts in full, but is not offered ahead of the survey's own.
    """

    name: str
    series: pd.Series | None
    changes: Mapping[str, Any]
    weak: bool = False
    unlikely: bool = False


@dataclass(frozen=True, repr=False)
class Survey:
    """Stage counts, with an account of how the file was read.

    Attributes
    ----------
    counts : pandas.DataFrame, shape (steps, stages)
        Animals counted, never divided by effort. A row for each consecutive time step, and a column for
        each stage, youngest first; a file of totals has one column. A missing count is NaN, and a gap or
        a closed step is a row of them.
    step : str or None
        A key of `STEPS_PER_YEAR`, or None if the file does not say.
    layout : str
        How the table is arranged, in plain words.
    source : str
        The format, with its encoding and separator or its sheet, in plain words.
    title : str or None
        The first line above the headings, if there is one.
    ignored : tuple of str
        The sheets, columns and rows left out, each with the reason.
    notes : tuple of str
        Assumptions that the analyst should check.
    effort : pandas.Series, shape (steps,), or None
        The effort of each step in the file's unit, on the index of `counts`: positive, or NaN in a gap.
    warnings : tuple of str
        What could make a verdict wrong, to be shown beside it. Where a command would settle the matter, it
        follows on a second line.
    ages : tuple of int, or None
        The age of each class, if the classes are ages one time step apart, so that nobody stays in one.
    plus_group : bool
        Whether the oldest age holds all older animals too.
    fixed_sample : bool
        Whether the total is the same in nearly every step, so that it is no index of abundance.
    options : Options
        The file and the options with which it was read.
    sites : pandas.DataFrame, shape (steps, sites), or None
        The sites or indices of a single series, with NaN for a missed visit. `counts` is then the series
        that they share: the total over all the sites, missed ones included, or the average of the indices.
    is_index : bool
        Whether the numbers are an index or a rate, which allows for effort already.
    basis : str or None
        What was taken as the measure of the stock, if the file could be read another way.
    rivals : tuple of Rival
        The file's other series, which `assess` compares with the counts. The first is the counts themselves.
    guessed_sum : bool
        Whether columns were added up as stages, though neither their names nor an option said so.
    coverage : pandas.Series, shape (steps,), or None
        For `sites` that are not indices, the share of the stock at those that were visited.
    doubts : dict of pandas.Series
        For each doubtful thing in the file, the factor by which each step's total would change without it.
        `assess` warns if the status would change too.
    shared_trend : bool
        Whether any `sites` share a trend. False, with a warning, if one dwindled and was dropped: in `counts`
        each then fills its own gaps.

    Examples
    --------
    >>> counts = pd.DataFrame({"small": [30.0, 40.0], "large": [10.0, 20.0]}, index=[2020, 2021])
    >>> effort = pd.Series([10.0, 20.0], counts.index)
    >>> survey = Survey(counts, "year", "one column per stage", "a notebook", None, (), (), effort)
    >>> survey
    Survey of 2 years, 2020 to 2021, with effort
      Stages: small, large
      Source: a notebook; one column per stage
    >>> survey.catch_per_effort["small"].tolist()
    [3.0, 2.0]
    """

    counts: pd.DataFrame
    step: str | None
    layout: str
    source: str
    title: str | None
    ignored: tuple[str, ...]
    notes: tuple[str, ...]
    effort: pd.Series | None = None
    warnings: tuple[str, ...] = ()
    ages: tuple[int, ...] | None = None
    plus_group: bool = False
    fixed_sample: bool = False
    options: Options = field(default_factory=Options)
    sites: pd.DataFrame | None = None
    is_index: bool = False
    basis: str | None = None
    rivals: tuple[Rival, ...] = ()
    guessed_sum: bool = False
    coverage: pd.Series | None = None
    doubts: Mapping[str, pd.Series] = field(default_factory=dict)
    shared_trend: bool = True

    def __post_init__(self) -> None:
        # It follows from the sites, so a copy with other sites must not inherit it.
        coverage = None if self.sites is None or self.is_index else share_index(self.sites).coverage
        object.__setattr__(self, "coverage", coverage)

    @property
    def catch_per_effort(self) -> pd.DataFrame:
        """The counts divided by each step's effort, or the counts themselves if there is none."""
        return self.counts if self.effort is None else self.counts.div(self.effort, axis=0)

    def command(self, **changes: object) -> str:
        """The `smallfisheries assess` command that reads the file this way, quoted for the shell.

        Parameters
        ----------
        **changes
            Flags to add or replace, by keyword. A list is joined with commas, and None drops a flag.

        Examples
        --------
        >>> Survey(pd.DataFrame(), None, "", "", None, (), ()).command(breeding=["3", "4"], json=True)
        'smallfisheries assess FILE --breeding 3,4 --json'
        """
        return self.options.command(**changes)

    def __repr__(self) -> str:
        times, gaps = self.counts.index, int(self.counts.isna().all(axis=1).sum())
        facts = [
            f"Survey of {len(times):,} {self.step or 'step'}{'s' * (len(times) != 1)}",
            *([f"{times[0]} to {times[-1]}"] if len(times) else []),
            *([f"{gaps:,} without counts"] if gaps else []),
            *(["with effort"] if self.effort is not None else []),
        ]
        lines = [
            ", ".join(facts),
            f"{'Ages' if self.ages else 'Stages'}: {listed(self.counts.columns)}",
            f"Source: {self.source}; {self.layout}",
            *filter(None, [self.basis]),
            *(f"Warning: {warning}" for warning in self.warnings),
        ]
        if self.notes or self.ignored:
            lines.append(f"See also .notes ({len(self.notes)}) and .ignored ({len(self.ignored)})")
        return "\n  ".join(lines)
