"""The one test of each conclusion about the octopus that more than one page draws."""

import math
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from smallfisheries.assumptions import Assumptions
from smallfisheries.errors import attempt
from smallfisheries.inference import fit_trend
from smallfisheries.matrix import total_trend
from smallfisheries.thesis.margins import ends
from smallfisheries.thesis.octopus import choices
from smallfisheries.thesis.octopus.choices import MADE_UP, PREFERRED, Choices
from smallfisheries.thesis.octopus.data import Literature, has_odd_ends, with_and_without_ends
from smallfisheries.thesis.robustness import Robustness


@dataclass(frozen=True, eq=False)
class Conclusions:
    """Each test is True if the results bear its sentence out. `study` is as `choices.compare` gives it."""

    counts: pd.DataFrame
    own: Choices
    study: Robustness

    @classmethod
    def of(cls, counts: pd.DataFrame, literature: Literature, assumptions: Assumptions) -> "Conclusions":
        """From the analysis that the octopus chapter writes out."""
        own = Choices.usual(literature, assumptions)
        return cls(counts, own, choices.compare(counts, own, literature, assumptions))

    @property
    def fitted_change(self) -> float:
        """λ − 1, by the thesis's method."""
        return self.study.margins("grows")[choices.AS_IN_THE_THESIS]

    @property
    def fit_declines(self) -> bool:
        return self.fitted_change < 0

    @property
    def fit_falls_slowly(self) -> bool:
        return -0.03 < self.fitted_change < 0

    @cached_property
    def no_decline_shown(self) -> bool:
        """No method or choice of months in the book is sure of a decline, or of a fall in the level."""
        tried = (self.study.own["grows"], *self.study.margins("grows").values())
        declines = [ends(margin)[1] < 0 for margin in tried]
        for chosen in with_and_without_ends(self.counts).values():
            line, trend = attempt(total_trend, chosen), attempt(fit_trend, chosen, period=12)
            declines += [line.high < 1] if line else []
            declines += [trend.verdict == "declining", trend.status == "fallen"] if trend else []
        return not any(declines)

    @property
    def trend_interval(self) -> list[float]:
        return [1 + end for end in ends(self.study.own["grows"])]

    @property
    def trend_is_unknown(self) -> bool:
        low, high = self.trend_interval
        return low <= 1 <= high

    @property
    def every_estimator_answers(self) -> bool:
        return not any(map(math.isnan, self.study.margins("grows", choices.OTHERS).values()))

    @property
    def others_lean_up(self) -> bool:
        """Where Wood's fit finds a decline, the other estimators all find growth."""
        return self.fit_declines and min(self.study.margins("grows", choices.OTHERS).values()) > 0

    @property
    def ends_pull_up(self) -> bool:
        """The odd months make most of the growth that the trend model finds."""
        growth = self.study.margins("grows")["Trend model"]
        return has_odd_ends(self.counts) and growth > max(0, 2 * self.study.own["grows"])

    @property
    def ban_range(self) -> list[float]:
        """The fitted stock's least and greatest λ with the ban."""
        return [1 + end for end in ends(self.study.own["ban_enough"])]

    @property
    def has_fishery(self) -> bool:
        """Some rates within the ranges could give the fitted matrix."""
        return not math.isnan(self.ban_range[0])

    @property
    def ban_turns_on_unknowns(self) -> bool:
        """It stops the fitted decline at some of those rates, and not at others."""
        least, most = self.ban_range
        return self.fit_declines and least < 1 <= most

    @property
    def ban_is_in_doubt(self) -> bool:
        """We cannot say that the ban is enough: under some choice, or some likely trend, it is not."""
        tried = self.study.margins("ban_enough").values()
        return self.may_fall_short(self.ban_range[0]) or not all(ends(each)[0] >= 0 for each in tried)

    def may_fall_short(self, growth: float) -> bool:
        """Whether a closure that gives the fit this λ may leave it, or the worst likely trend, below 1."""
        added = growth - (1 + self.fitted_change)
        return not (growth >= 1 and self.trend_interval[0] + added >= 1)

    @property
    def displacement_undoes_ban(self) -> bool:
        return ends(self.study.margins("ban_enough")[MADE_UP])[1] < 0

    @property
    def has_preferred_fishery(self) -> bool:
        lowest, _ = ends(self.study.margins("ban_enough")[PREFERRED])
        return has_odd_ends(self.counts) and not math.isnan(lowest)

    @property
    def ban_fails_on_preferred_months(self) -> bool:
        """The fit falls faster there, and the ban fails over the whole of both ranges."""
        steeper = self.study.margins("grows")[PREFERRED] < min(self.fitted_change, 0)
        return steeper and ends(self.study.margins("ban_enough")[PREFERRED])[1] < 0

    @property
    def december_restores_ban(self) -> bool:
        """It fails on those months, and can stop the decline once December is left out too."""
        declines = self.study.margins("grows")[choices.NONE_DOUBTFUL] < 0
        can_work = ends(self.study.margins("ban_enough")[choices.NONE_DOUBTFUL])[1] > 0
        return self.ban_fails_on_preferred_months and declines and can_work
