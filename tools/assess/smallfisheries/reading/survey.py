"""Read a file of stage counts, and say how it was read."""

import warnings
from collections.abc import Mapping, Sequence
from os import PathLike, fspath
from typing import Any

import pandas as pd

from smallfisheries.errors import InputError
from smallfisheries.reading.options import Options
from smallfisheries.reading.proposals import Trials
from smallfisheries.reading.result import Survey


def read_survey(
    path: str | PathLike[str],
    *,
    sheet: str | None = None,
    time_column: str | None = None,
    stage_column: str | None = None,
    count_column: str | None = None,
    stages: Sequence[str] | None = None,
    step: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    where: Mapping[str, object] | Sequence[str] | None = None,
    effort: str | None = None,
    trip_column: str | None = None,
    size_column: str | None = None,
    breaks: Sequence[float] | None = None,
    mean_weights: Sequence[float] | None = None,
    ages: bool = False,
    plus_group: bool = False,
    closed: Sequence[str | int] | None = None,
    keep: Sequence[str | int] | None = None,
    sites: Sequence[str] | None = None,
    indices: Sequence[str] | None = None,
    site_column: str | None = None,
    average: bool = False,
    missing: Sequence[str | float] | None = None,
    other_flags: Mapping[str, object] | None = None,
) -> Survey:
    """Read counts by time step and stage from a CSV, TSV, xlsx, xls, ods or Lowestoft file.

    Options are needed only where the file is ambiguous. docs/count-files.md gives the rules.

    Parameters
    ----------
    path : str or path
        The file. Its content decides its format.
    sheet : str, optional
        The name of a sheet, or its number counted from 1.
    time_column, stage_column, count_column : str, optional
        The headings of the dates or step numbers, of each row's stage, and of the counts or totals.
    stages : list of str, optional
        The stages to use, youngest first: columns, or labels in the stage column. Others are left out.
    step : {"day", "week", "fortnight", "month", "quarter", "year"}, optional
        The unit of step numbers, or the period to which dated records are summed.
    date_order : {"dmy", "mdy"}, optional
        For dates such as 01/02/2005.
    decimal : {"point", "comma"}, optional
        For numbers such as 1,234.
    encoding : str, optional
        The encoding of a text file, such as "cp1252".
    where : dict, or list of "COLUMN=VALUE", optional
        The rows to use, such as ``{"Species": "Octopus", "Site": ["North", "South"]}``. A row needs one of
        the values in each column. The value "*" allows any.
    effort : str, optional
        The heading of the fishing effort, in any one unit.
    trip_column : str, optional
        The heading of the trip numbers. A trip's effort counts once, however many rows repeat it.
    size_column : str, optional
        The heading of the lengths or weights to group into classes.
    breaks : list of float, optional
        The limits between size classes, rising, in the file's unit. A size on a limit goes above it.
    mean_weights : list of float, shape (stages,), optional
        The mean weight of one animal in each class, in the unit of the catch, to turn weights into counts.
    ages : bool, default False
        Whether the classes are ages, one time step apart, though their headings do not say so.
    plus_group : bool, default False
        Whether the oldest age holds all older animals too, though its heading does not say so.
    closed : list of str, optional
        Steps without fishing, which become gaps: "2020-06", "2020-06..2020-08", or "Jun..Aug" for every year.
    keep : list of str, optional
        Steps to take as they stand, though they look closed, partial or mistyped. Written like `closed`.
    sites, indices : list of str, optional
        Columns that each hold one site's counts, or one index of the stock. Each gets its own level, and they
        share the trend. Sites weigh by their size, and indices alike.
    site_column : str, optional
        The heading of the column that names each row's site or index.
    average : bool, default False
        Whether to take each haul, trip or visit as one unit of effort. Rates are always averaged.
    missing : list, optional
        Codes that stand for a missing value, such as 9999 or -9.
    other_flags : dict, optional
        Further flags of `smallfisheries assess`, such as ``{"json": True}``, to repeat in proposed commands.

    Returns
    -------
    Survey
        The counts, the effort, and what was left out, assumed or doubted.

    Raises
    ------
    InputError
        The file is unreadable, wrong, ambiguous or over a limit. The message gives the remedy. If options
        are enough, it ends with a command that reads the file, or with one line for each real choice.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "trips.csv")
    >>> _ = path.write_text('''Date,Trip,Hours,Species,Length
    ... 2024-01-09,1,4,Octopus,8
    ... 2024-01-09,1,4,Octopus,14
    ... 2024-01-20,2,6,Squid,11
    ... 2024-02-13,3,5,Octopus,9''')
    >>> survey = read_survey(path, where={"Species": "Octopus"}, effort="Hours", breaks=[10])
    >>> survey.counts.to_dict("list")
    {'<10': [1.0, 1.0], '10+': [1.0, 0.0]}
    >>> survey.effort.to_dict()
    {'2024-01': 10.0, '2024-02': 5.0}
    >>> folder.cleanup()
    """
    given: dict[str, Any] = {name: value for name, value in locals().items() if value is not None}
    if not isinstance(path, str | PathLike):
        raise InputError(
            f"The counts must be the path of a file, not a {type(path).__name__}. Save them first, or give a "
            "DataFrame straight to fit_trend or fit_matrix."
        )
    given["path"] = fspath(path)
    return Trials(given["path"]).read(Options(**given))


def read_counts(path: str | PathLike[str], **options: Any) -> pd.DataFrame:
    """Read the counts alone, or with `effort` the catch per unit of effort.

    Parameters
    ----------
    path : str or path
        The file.
    **options
        Those of `read_survey`, which also returns the raw counts, the effort and the warnings.

    Returns
    -------
    pandas.DataFrame, shape (steps, stages)
        A row for each consecutive time step, NaN in a gap, and a column for each stage, youngest first.

    Warns
    -----
    UserWarning
        For each of the survey's warnings, which a bare table has no place for, and if the file could be
        read another way.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "catch.csv")
    >>> _ = path.write_text("Year,Juvenile,Adult,Days\\n2020,30,10,10\\n2021,40,20,20")
    >>> read_counts(path, effort="Days").to_dict("list")
    {'Juvenile': [3.0, 2.0], 'Adult': [1.0, 1.0]}
    >>> folder.cleanup()
    """
    survey = read_survey(path, **options)
    doubt = survey.basis if survey.rivals and not survey.options.chooses else None
    for text in filter(None, (doubt, *survey.warnings)):
        warnings.warn(text, stacklevel=2)
    return survey.catch_per_effort
