"""The octopus counts and the published values, read and checked."""

import calendar
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import MISSING, dataclass, fields, replace
from pathlib import Path

import numpy as np
import pandas as pd

from smallfisheries.assumptions import SETTINGS, Assumptions
from smallfisheries.errors import InputError
from smallfisheries.inputs import Wanted, check_table, read_toml
from smallfisheries.matrix.counts import is_consecutive
from smallfisheries.paths import data_file
from smallfisheries.seam import load

DAYS_PER_MONTH = 365.25 / 12
ODD_MONTHS = (1, 13)  # the thin start of the survey, and the month after the first ban

_HEADINGS = ["Stage 1", "Stage 2", "Stage 3", "Stage 4"]
_LAST_MONTH = 600
# Each setting of [closures] in assumptions.toml, and its key in literature.toml.
_CLOSURES = {
    "ban_weeks": "closure_weeks",
    "natural_mortality": "natural_mortality",
    "village_months": "village_closure_months",
    "village_longest_months": "village_closure_longest_months",
    "village_share": "village_share_of_grounds",
    "village_other_share": "closure_share_of_grounds",
}
_DURATIONS = ("egg_days", "larva_days", "post_laying_days", "maturity_months", "settled_life_months")
_WANTED = {
    "stage_names": Wanted(shape="four names"),
    "females_examined": Wanted(1, 10**9, whole=True),
    "eggs_per_female": Wanted(1, 10**9, shape="range"),
    "recruitment_peak_months": Wanted(1, 12, whole=True, shape="range"),
    **dict.fromkeys(_DURATIONS, Wanted(0, 10_000, shape="range")),
    **{key: SETTINGS[setting].wanted for setting, key in _CLOSURES.items()},
}


@dataclass(frozen=True)
class Literature:
    """The values in literature.toml, which explains each."""

    stage_names: list[str]
    females_examined: int
    eggs_per_female: list[float]
    natural_mortality: list[float]
    egg_days: list[float]
    larva_days: list[float]
    post_laying_days: list[float]
    maturity_months: list[float]
    settled_life_months: list[float]
    closure_weeks: float
    closure_share_of_grounds: float
    village_closure_months: Sequence[float] = (2, 3)
    village_closure_longest_months: float = 7
    village_share_of_grounds: float = 0.2
    recruitment_peak_months: Sequence[int] = (10, 12)

    @property
    def mean_eggs(self) -> float:
        return float(np.mean(self.eggs_per_female))

    @property
    def ban_months(self) -> float:
        return self.closure_weeks * 7 / DAYS_PER_MONTH

    def under(self, assumptions: Assumptions) -> "Literature":
        """These values, with whatever the assumptions change."""
        changed = assumptions.departures("closures")
        return replace(self, **{key: changed[name] for name, key in _CLOSURES.items() if name in changed})


def literature(folder: Path | None = None) -> Literature:
    """By default from this run's `data/`. `paths.AS_PRINTED` is the folder of the sources' own values."""
    values = read_toml(data_file("literature.toml", folder))
    optional = [each.name for each in fields(Literature) if each.default is not MISSING]
    check_table("literature.toml", values, _WANTED, optional)
    return Literature(**values)


def landings(folder: Path | None = None) -> pd.DataFrame:
    """The counts, by month, from the same folder as for `literature`."""
    counts = _read_counts(data_file("landings.csv", folder))
    if counts.shape[1] != len(_HEADINGS):
        raise InputError(
            f"landings.csv: the columns must be Month, {', '.join(_HEADINGS)}, but it has {counts.shape[1]} "
            "stages. For another life cycle than the octopus's, use `smallfisheries assess`."
        )
    if not (is_consecutive(counts.index) and 1 <= counts.index[0] <= counts.index[-1] <= _LAST_MONTH):
        raise InputError(
            f"landings.csv: Month must count up 1, 2, 3 to at most {_LAST_MONTH}, where 1 is {dated(1)}. "
            f"It starts {', '.join(map(str, counts.index[:2]))}."
        )
    return counts


def _read_counts(path: Path) -> pd.DataFrame:
    """The analyst's reader takes over if the file has been saved in another form."""
    with suppress(OSError, ValueError):
        # Read as text, since pandas' own parser can miss the last bit of a number.
        counts = pd.read_csv(path, index_col="Month", dtype=dict.fromkeys(_HEADINGS, str)).astype(float)
        counted = counts.dropna(how="all")
        sound = (np.isfinite(counted) & (counted >= 0)).all(axis=None) and counted.any(axis=1).all()
        if sound and len(counted) and is_consecutive(counts.index):
            return counts.rename_axis("month")
    try:
        return load("reading").read_counts(path)
    except InputError as error:  # The reader's remedies are the analyst's options, which a book has not.
        cause = re.split(r"(?<=\.)\s", str(error))[0]
        raise InputError(f"landings.csv: {cause} Each row must be a month, then four counts or NA.") from None


def without(counts: pd.DataFrame, months: Sequence[int]) -> pd.DataFrame:
    """The counts with a gap at each of these months, and none at either end."""
    kept = counts.drop(list(months), errors="ignore").reindex(counts.index)
    return kept.loc[kept.first_valid_index() : kept.last_valid_index()]


def with_and_without_ends(counts: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The four choices of whether to keep each of the `ODD_MONTHS`."""
    singly = {f"Without month {month}": without(counts, [month]) for month in ODD_MONTHS}
    return {"All months": counts, **singly, "Without both": without(counts, ODD_MONTHS)}


def has_odd_ends(counts: pd.DataFrame) -> bool:
    """Whether the series still runs between the `ODD_MONTHS`, from few animals to many."""
    totals = counts.dropna().sum(axis=1)
    first, last = totals.iloc[[0, -1]] / totals.median()
    return (totals.index[0], totals.index[-1]) == ODD_MONTHS and bool(first < 0.5 and last > 1.25)


def dated(month: int) -> str:
    """A month of the survey, as the calendar has it.

    Examples
    --------
    >>> dated(1), dated(12)
    ('February 2005', 'January 2006')
    """
    return f"{calendar.month_name[month % 12 + 1]} {2005 + month // 12}"
