"""The verdict on the long-run trend, and the closures that would hold the stock where it is."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from smallfisheries.assess import stories, wording
from smallfisheries.assess.stories import Story
from smallfisheries.inference.trend import STEADY_BAND, TrendFit, Verdict
from smallfisheries.prose import num, pct, span
from smallfisheries.reading import Survey

MONTHS_CLOSED = (1, 2, 3, 4, 6, 9, 12)
TRIAL_GAIN = 0.1
USUAL_MONTHS = 3
_SETTLING_CHANCE = 0.8
_LONGEST_WAIT = 5  # years
_LIKELY_DECLINE = 0.9
_LARGEST_EXPONENT = 700  # of a float


@dataclass(frozen=True)
class Advice:
    """The gain that a closure needs in each closed month, and its chance of success at `TRIAL_GAIN`."""

    closure: str
    months_closed: int
    gain: float
    interval: tuple[float, float]
    chance_of_success: float


class Doubt(NamedTuple):
    """What a level rests on, and whether its status, and not only its size, would change without it.

    `voids_start` says that the status would, and that the thing is the level's own first count.
    """

    warning: str
    overturns: bool = False
    voids_start: bool = False


@dataclass(frozen=True, eq=False)
class Outlook:
    """What the totals say of the stock, as numbers and as sentences. `doubts` are from `find_doubts`."""

    survey: Survey
    trend: TrendFit
    stories: tuple[Story, ...] = ()
    doubts: Mapping[str, Doubt] = field(default_factory=dict)

    @property
    def unit(self) -> str:
        return self.survey.step or "step"

    @property
    def informative(self) -> bool:
        """Whether the totals can be taken to follow abundance."""
        return not (self.constant or self.stories)

    @property
    def constant(self) -> bool:
        return self.survey.fixed_sample or self.trend.constant

    @property
    def allows_for_effort(self) -> bool:
        return self.survey.effort is not None or self.survey.is_index or self.survey.options.average

    @property
    def verdict(self) -> Verdict:
        return self.trend.verdict if self.informative and not self.withheld else "unclear"

    def overturned(self, level: str) -> bool:
        return level in self.doubts and self.doubts[level].overturns

    @property
    def withheld(self) -> bool:
        """Whether the trend would reassure, though the status hangs on one thing."""
        return self.overturned("reference") and self.trend.probability_of_decline < _LIKELY_DECLINE

    @property
    def measure(self) -> str:
        if self.survey.is_index:
            return "Index of abundance"
        return "Catch per unit of effort" if self.allows_for_effort else "Total count"

    @property
    def cycle(self) -> float:
        """The steps from one closure to the next: a year, or twelve steps of unknown length."""
        return self.trend.period or 12

    @property
    def subject(self) -> str:
        by_effort = self.allows_for_effort and not self.survey.is_index
        subject = "The stock, by catch per unit of effort," if by_effort else "The stock"
        return f"At face value, {subject.lower()}" if self.warned else subject

    @property
    def statement(self) -> str:
        if self.stories:
            return stories.STATEMENT
        if not self.informative:
            return "The totals are constant, so they cannot show whether the stock is declining or growing."
        if self.verdict == "unclear":
            return "These counts show no clear long-run trend: they cannot tell decline from growth."
        band = f": any long-run change is within {pct(STEADY_BAND)} {self._per_cycle}"
        return f"{self.subject} is {self.verdict}{band * (self.verdict == 'steady')}."

    @cached_property
    def part_warnings(self) -> list[str]:
        """On the sites or the stages that the total does not speak for."""
        check = stories.stage_warnings if self.survey.sites is None else stories.site_warnings
        return check(self.survey, self.trend) if self.informative else []

    @property
    def warned(self) -> bool:
        return bool(self.survey.warnings or self.part_warnings or self.doubts)

    @property
    def warnings(self) -> list[str]:
        """What could make the status or the verdict wrong, besides the reader's warnings."""
        period, steps = self.trend.period, len(self.survey.counts)
        unknown = "The file does not say how long a step is, so results are per step. Use --step to say."
        short = "The survey covers less than two years, too short to be sure of telling season from trend."
        is_short = self.informative and period and period > 1 and steps < 2 * period
        timing = [unknown] if self.survey.step is None else [short] if is_short else []
        return [*(doubt.warning for doubt in self.doubts.values()), *self.part_warnings, *timing]

    @property
    def finding(self) -> str:
        """The long-run trend. A short survey is not stretched to a yearly rate."""
        trend = self.trend
        if self.withheld:
            return "Until that warning is settled, these counts cannot tell decline from growth."
        yearly = bool(trend.period) and 2 * self.cycle <= len(self.survey.counts)
        best, low, high = (self._yearly(r) if yearly else r for r in (trend.growth_rate, *trend.interval))
        decline = f" The chance of a long-run decline is {wording.chance(trend.probability_of_decline)}."
        return (
            f"{wording.change(best).capitalize()} per {'year' if yearly else self.unit} "
            f"(95% range: {wording.moves((low, high))}).{decline * (self.verdict != 'steady')}"
        )

    @property
    def growth_factor(self) -> str:
        rate, ends = num(self.trend.growth_rate, 3), span(self.trend.interval, 3)
        return f"As a growth factor, λ is {rate} per {self.unit} ({ends})."

    @cached_property
    def steps_to_settle(self) -> int | None:
        return self.trend.steps_to_settle(_SETTLING_CHANCE) if self.informative else None

    @property
    def next_steps(self) -> list[str]:
        """How to get a verdict, if there is none and one is within reach."""
        if not self.informative:
            return ["For a verdict, record the whole catch and the effort that took it."] * self.constant
        needed = self.steps_to_settle
        if not needed or needed > _LONGEST_WAIT * self.cycle:
            return []
        return [
            f"About another {self.duration(needed)} of counts would give an {pct(_SETTLING_CHANCE)} chance "
            "of a clear trend, or longer if recruitment varies much."
        ]

    @property
    def assumes(self) -> str:
        seasonal = (self.trend.period or 1) > 1
        unrecorded = (
            "A lasting change in gear, skill or fishing grounds"
            if self.allows_for_effort
            else "Effort was not given, so a lasting change in effort"
        )
        return (
            f"All this assumes that catches follow abundance. {unrecorded} would pass for a change in the "
            "stock. Even a passing one can put the change over the survey outside its range."
            + " So can a real seasonal swing in the stock, because the season is taken out."
            * seasonal
        )

    @property
    def closure_statement(self) -> str:
        if not self.informative:
            totals = "Constant" if self.constant else "Conflicting"
            return f"{totals} totals give no ground for advice on closures."
        if self.verdict == "declining":
            name, needed, ends, _ = self.advice_table[1 + MONTHS_CLOSED.index(USUAL_MONTHS)]
            return (
                f"To stop the decline, closing {name} would need a gain of {needed} (95% range: {ends}). "
                "A longer closure needs less."
            )
        if self.verdict != "unclear":
            reason = "if, despite the warning, it is" if self.warned else "since it is"
            return f"None needed to hold the stock at its present level, {reason} {self.verdict}."
        unknown = "These counts do not show that a closure is needed, nor can they rule it out."
        if self.withheld:
            return unknown
        decline = self.trend.probability_of_decline
        if decline <= 0.5:
            opening = "None needed on the best estimate, though these counts cannot rule out a decline."
        elif decline < _LIKELY_DECLINE:
            opening = unknown
        else:
            opening = "A decline is likely, but not established."
        return (
            f"{opening} With no closure, the chance that the stock holds or grows is "
            f"{wording.chance(1 - decline)}."
        )

    @property
    def advice(self) -> list[Advice]:
        """A row for each length of closure, or none if the verdict calls for no closure."""
        if not self.informative or self.withheld or self.verdict in ("growing", "steady"):
            return []
        trend, rows = self.trend, []
        for months in MONTHS_CLOSED:
            gains = self.gains([trend.growth_rate, *trend.interval[::-1]], months)
            failure = trend.probability_below((1 + TRIAL_GAIN) ** (-months / self.cycle))
            rows.append(Advice(self.closure_name(months), months, *gains, 1 - failure))
        return rows

    @property
    def advice_table(self) -> list[list[str]]:
        """The headings, then a row for each closure."""
        rows = [["Closure", "Gain needed", "95% range", f"Chance of holding at a {pct(TRIAL_GAIN)} gain"]]
        for row in self.advice:
            ends = " to ".join(dict.fromkeys(map(wording.gain, row.interval)))
            rows.append([row.closure, wording.gain(row.gain), ends, wording.chance(row.chance_of_success)])
        return rows

    @property
    def gain_means(self) -> str:
        closed = "month" if self.survey.step else "step"
        return (
            f"The gain is the rise in survival and births in each closed {closed}; counts cannot say whether "
            "a closure would bring it."
        )

    def gains(self, growth_rates: Sequence[float], months: int) -> tuple[float, tuple[float, float]]:
        """The gain that cancels each of an estimated, a highest and a lowest growth rate per step."""
        best, least, most = (max(self._yearly(rate, -1 / months) - 1, 0.0) for rate in growth_rates)
        return best, (least, most)

    def closure_name(self, months: int) -> str:
        noun, cycle = ("month", "a year") if self.survey.step else ("step", "in every 12")
        return f"{months} {noun}{'s' * (months > 1)} {cycle}"

    def a_year(self, growth_rate: float) -> str:
        return f"{wording.change(self._yearly(growth_rate))} {self._per_cycle}"

    def duration(self, steps: int) -> str:
        return wording.duration(steps, self.unit, self.trend.period)

    @property
    def _per_cycle(self) -> str:
        return "a year" if self.survey.step else "in 12 steps"

    def _yearly(self, rate: float, power: float = 1) -> float:
        return math.exp(min(math.log(rate) * self.cycle * power, _LARGEST_EXPONENT))
