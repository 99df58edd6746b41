"""The octopus's trend and its ban, over what the counts cannot fix and under other choices of analysis."""

import calendar
import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from smallfisheries.assumptions import Assumptions
from smallfisheries.cache import cached
from smallfisheries.errors import ComputationError, InputError
from smallfisheries.inference import fit_stages, fit_trend
from smallfisheries.matrix import Fishery, MatrixModel, Measure, bootstrap, fit_matrix, total_trend
from smallfisheries.thesis.margins import Margin
from smallfisheries.thesis.octopus.data import ODD_MONTHS, Literature, without
from smallfisheries.thesis.open_questions.seasons import ban_ending, season_at_same_growth
from smallfisheries.thesis.robustness import Robustness

CONCLUSIONS = {"grows": "Growth with no closure", "ban_enough": "Growth with the ban"}
# The labels of the rows that other pages read.
OTHERS, AS_IN_THE_THESIS, PREFERRED = "All months", "All months, as in the thesis", "Without months 1 and 13"
NONE_DOUBTFUL, MADE_UP = "Without all three of those", "All of it is made up"
GRID = (5, 17)  # natural mortalities and fishing rates that are tried

Outcome = Callable[[Fishery, Measure], float]
Fisheries = Mapping[tuple[float, float], Fishery]

_BAN_ENDS = 1  # January
_MOST_RESAMPLES = 2000  # enough for an interval's ends to two decimals


@dataclass(frozen=True)
class Choices:
    """The two closures, and the ranges of the two monthly rates that the landings cannot fix."""

    ban: Measure
    village: Measure
    natural_mortality: Sequence[float]
    spawner_fishing: Sequence[float]

    @classmethod
    def usual(cls, literature: Literature, assumptions: Assumptions) -> "Choices":
        village = Measure(max(literature.village_closure_months), literature.village_share_of_grounds)
        rates = literature.natural_mortality, assumptions.closures["spawner_fishing"]
        return cls(Measure(literature.ban_months), village, *rates)

    def fisheries(
        self, landings: MatrixModel, mortalities: int = GRID[0], fishing_rates: int = GRID[1]
    ) -> Fisheries:
        """By both rates, with so many of each. A pair that could not give the matrix is left out."""
        (lowest, highest), (lightest, heaviest) = self.natural_mortality, self.spawner_fishing
        found = {}
        for natural in np.linspace(lowest, highest, mortalities).tolist():
            for last in np.geomspace(lightest, heaviest, fishing_rates).tolist():
                with suppress(ComputationError):
                    found[natural, last] = Fishery.behind(landings, natural, last)
        return found

    @property
    def middle(self) -> tuple[float, float]:
        """Of each range. That of fishing spans orders of magnitude, so its middle is the geometric one."""
        return float(np.mean(self.natural_mortality)), math.sqrt(math.prod(self.spawner_fishing))


def first_year_catch(fishery: Fishery, measure: Measure) -> float:
    return float(fishery.relative_catch(measure, years=1).item())


def outcomes(
    fisheries: Fisheries, measures: Mapping[str, Measure], outcome: Outcome = Fishery.growth_rate
) -> pd.DataFrame:
    """A row for each fishery and a column for each measure."""
    index = pd.MultiIndex.from_tuples(list(fisheries), names=["natural", "last"])
    rows = [[outcome(fishery, measure) for measure in measures.values()] for fishery in fisheries.values()]
    return pd.DataFrame(rows, index, list(measures), dtype=float)


def trend(counts: pd.DataFrame, estimator: str, seed: int, resamples: int) -> Margin:
    """λ − 1, with the estimator's own 95 % interval. NaN if it has no answer."""
    with suppress(ComputationError, InputError):
        if estimator == "line":
            line = total_trend(counts)
            return Margin.of_growth(line.growth_rate, (line.low, line.high))
        if estimator == "trend":
            totals = fit_trend(counts, period=12)
            return Margin.of_growth(totals.growth_rate, totals.interval)
        if estimator == "stages":
            stages = fit_stages(counts, period=12, seed=seed).sample
            return Margin.of_growth(float(np.median(stages.growth_rates)), stages.interval)
        fit = fit_matrix(counts)
        return Margin.of_growth(fit.model.growth_rate, bootstrap(fit, resamples, seed).interval)
    return Margin()


def with_ban(counts: pd.DataFrame, own: Choices, outcome: Outcome = Fishery.growth_rate) -> Margin:
    """λ − 1 at the middle of both ranges, with its least and greatest over them. NaN if there is none."""
    rates, middle = [], math.nan
    with suppress(ComputationError, InputError):
        landings = fit_matrix(counts).model
        rates = [outcome(each, own.ban) for each in own.fisheries(landings).values()]
        middle = outcome(Fishery.behind(landings, *own.middle), own.ban)
    return Margin.of_growth(middle, (min(rates, default=math.nan), max(rates, default=math.nan)))


def if_spared_spawners_add_recruits(fishery: Fishery, ban: Measure) -> float:
    """A closure then raises fecundity as it does survival."""
    stock = fishery.stock
    return float(ban.growth_under(stock.matrix, 0 * stock.fecundity, fishery.fishing))


def in_season(landings: MatrixModel, month: int) -> Outcome:
    """Recruits per female swing by all of their mean, and most recruits arrive in this calendar month."""
    births = season_at_same_growth(landings, amplitude=1, month=month)
    return lambda fishery, ban: fishery.growth_rate(
        ban, list(zip(ban_ending(_BAN_ENDS, ban.months).tolist(), births, strict=True))
    )


def ban_otherwise(counts: pd.DataFrame, own: Choices, peak: int) -> dict[tuple[str, str], Margin]:
    """The ban's margin with one of its assumptions changed."""
    landings = fit_matrix(counts).model
    half, whole = (replace(own, ban=replace(own.ban, displaced=share)) for share in (0.5, 1))
    rows = {
        ("The ban", "Half the barred fishing is made up"): with_ban(counts, half),
        ("The ban", MADE_UP): with_ban(counts, whole),
        ("The ban", "Spared spawners add recruits"): with_ban(counts, own, if_spared_spawners_add_recruits),
    }
    for month in (peak, (peak + 5) % 12 + 1):
        label = "Recruitment", f"Strong peak in {calendar.month_name[month]}"
        rows[label] = Margin()
        with suppress(ComputationError):
            rows[label] = with_ban(counts, own, in_season(landings, month))
    return rows


def compare(
    counts: pd.DataFrame, own: Choices, literature: Literature, assumptions: Assumptions
) -> Robustness:
    """Both margins, with one choice changed at a time.

    Our own trend is the trend model's without the odd months. A closure needs a matrix, so it starts from
    the thesis's, which is Wood's fit to all the months.
    """
    preferred = without(counts, ODD_MONTHS)
    resamples = min(assumptions.sample_sizes["bootstrap"], _MOST_RESAMPLES)

    def grows(used: pd.DataFrame, estimator: str) -> dict[str, float]:
        return {"grows": cached(trend)(used, estimator, assumptions.seed, resamples)}

    rows = {
        (OTHERS, "Trend model"): grows(counts, "trend"),
        (OTHERS, "Stage model"): grows(counts, "stages"),
        (OTHERS, "Straight line through the totals"): grows(counts, "line"),
    }
    for months, used in {
        AS_IN_THE_THESIS: counts,
        PREFERRED: preferred,
        "Without December": without(counts, [11]),
        NONE_DOUBTFUL: without(preferred, [11]),
        "July to November, free of closures": counts.loc[6:10],
    }.items():
        rows["Wood's fit", months] = grows(used, "wood") | {"ban_enough": cached(with_ban)(used, own)}
    peak = round(sum(literature.recruitment_peak_months) / 2)
    rows |= {
        label: {"ban_enough": margin} for label, margin in cached(ban_otherwise)(counts, own, peak).items()
    }
    first = grows(preferred, "trend") | {"ban_enough": cached(with_ban)(counts, own)}
    return Robustness(CONCLUSIONS, first, rows)
