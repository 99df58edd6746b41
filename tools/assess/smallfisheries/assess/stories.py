"""Do a file's series tell one story? If not, show each, and give no single status until the user chooses."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from smallfisheries.assess import wording
from smallfisheries.errors import ComputationError, InputError
from smallfisheries.inference import TrendFit, fit_trend
from smallfisheries.inference.status import FALLS, Level
from smallfisheries.reading import Survey
from smallfisheries.reading.result import Rival
from smallfisheries.reading.spelling.words import listed, quoted

TITLE = "No single status: the columns tell different stories"
STATEMENT = (
    "The numbers in this file do not change together, and their headings do not settle which of them "
    "measures the stock. Choose one, or any other with --count-column. An index of abundance is better "
    "evidence than a catch."
)
UNCHOSEN = "The columns tell different stories, and none has been chosen."
MOVED = {"fallen", "risen"}
_LARGE = 1 / (1 - FALLS[0])
FAR = 3  # the factor by which two falls, or two rises, must differ to be different stories
_MOST_COMPARED = 20
_SPANS = ("start", "recent")


@dataclass(frozen=True, eq=False)
class Story:
    """What one way of reading a file says, and the command that reads it so, or else why none does."""

    name: str
    trend: TrendFit
    command: str | None
    remarks: str = ""

    @property
    def choice(self) -> str:
        if self.command is None:
            return f"{self.name} cannot be read as the file stands. {self.remarks}"
        return f"{self.name}: {self.remarks}\n{self.command}"

    @property
    def row(self) -> list[str]:
        counted = self.trend.smoothed["observed"].dropna().index
        change = f"{wording.move(self.trend.change)} ({wording.moves(self.trend.change_interval)})"
        return [self.name, f"{counted[0]} to {counted[-1]}", self.trend.status, change]


def table(stories: Sequence[Story]) -> list[list[str]]:
    """The headings, then a row for each story."""
    return [["Going by", "Period", "Status", "Change (95% range)"], *(story.row for story in stories)]


def _differs(survey: Survey, rival: Rival, period: float | None) -> bool:
    """Whether a rival and the counts give different statuses over the steps they share, and not by chance."""
    whole = survey.catch_per_effort.sum(axis=1, skipna=False)
    series = pd.Series(rival.series).reindex(whole.index).where(whole > 0)
    # Sites may well change by very different amounts, and a warning says so. A sum must earn its status.
    far = math.inf if survey.sites is not None else _LARGE if survey.guessed_sum else FAR
    with suppress(InputError, ComputationError):  # Too few shared steps show no difference.
        # Their ratio is free of the noise that they share, so it shows whether they have drifted apart.
        ratio = fit_trend(series, whole, period)
        for span in _SPANS if survey.guessed_sum else _SPANS[:1]:
            if (drift := ratio.level(span)).status in MOVED:
                own = fit_trend(series, period=period).level(span)
                other = fit_trend(whole.where(series.notna()), period=period).level(span)
                counts = not rival.weak or (own.status in MOVED and factor(own.change) >= _LARGE)
                if counts and (own.status != other.status or factor(drift.change) > far):
                    return True
    return False


def factor(change: float) -> float:
    return math.exp(abs(math.log(change)))


def dissenters(survey: Survey, period: float | None) -> list[Rival]:
    """The survey's rivals that tell another story than its counts."""
    return [rival for rival in survey.rivals if rival.series is not None and _differs(survey, rival, period)]


def _is_far(ratio: Level, least: float, compared: int) -> bool:
    """Among many sites some stray by chance, so each must do so more surely."""
    sure = abs(ratio.probability_of_fall() - 0.5) > 0.5 - 0.025 / (compared * len(_SPANS))
    return sure and factor(ratio.change) > least


def stage_warnings(survey: Survey, total: TrendFit) -> list[str]:
    """A warning if the many young hide a fall of the oldest class."""
    if survey.counts.shape[1] > 1 and total.status != "fallen":
        with suppress(InputError, ComputationError):
            oldest = fit_trend(survey.counts.iloc[:, -1], survey.effort, total.period).level("start")
            if oldest.status == "fallen" and factor(oldest.change) > _LARGE:
                fall = f"{quoted(survey.counts.columns[-1])}, is {wording.move(oldest.change)}"
                return [f"The total hides a fall: the oldest class, {fall} since {oldest.first}."]
    return []


def site_warnings(survey: Survey, total: TrendFit) -> list[str]:
    """A warning if some of the largest sites, or of the longest indices, go their own way."""
    if (sites := survey.sites) is None or not survey.shared_trend:
        return []
    sizes = sites.count() if survey.is_index else sites.sum()
    largest = [sites.iloc[:, at] for at in (-sizes).to_numpy().argsort(kind="stable")[:_MOST_COMPARED]]
    whole, period, apart = survey.counts.iloc[:, 0], total.period, []
    # An index is itself a part of the average, and one of two can stray only half as far from it.
    least = _LARGE ** (1 - survey.is_index / sites.shape[1])
    for site in largest:
        with suppress(InputError, ComputationError):
            ratio = fit_trend(site.where(whole > 0), whole, period)
            strays = [name for name in _SPANS if _is_far(ratio.level(name), least, len(largest))]
            if strays:
                own = fit_trend(site, period=period).level(strays[0])
                apart.append(f"{quoted(site.name)} is {wording.move(own.change)} since {own.first}")
    if not apart:
        return []
    what, average = ("indices", "average") if survey.is_index else ("sites", "total")
    return [
        f"The {what} disagree, so the status is that of their {average} and not of each. Taken alone, "
        f"{listed(apart, 4)}. Where one is missing, the others stand in for it, and may do so badly."
    ]
