"""The closure advice for a fallen stock: what it would take to hold it, and to rebuild it."""

from dataclasses import dataclass
from functools import cached_property

from smallfisheries.assess import wording
from smallfisheries.assess.outlook import MONTHS_CLOSED, USUAL_MONTHS
from smallfisheries.assess.standing import Standing
from smallfisheries.inference.status import Level


@dataclass(frozen=True)
class Gains:
    """The gains that a closure needs in each closed month, with their 95 % intervals."""

    closure: str
    months_closed: int
    gain_to_hold: float
    hold_interval: tuple[float, float]
    gain_to_rebuild: float
    rebuild_interval: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Rebuilding:
    """A what-if: the stock keeps one pace, and closures must bring it back to `target` in so many `years`."""

    standing: Standing
    target: Level
    years: int

    @cached_property
    def pace(self) -> Level | None:
        """The level since which the pace is measured, if the last years contradict the long-run trend."""
        latest = min(self.standing.levels.values(), key=lambda level: level.elapsed)
        low, high = (end ** (1 / latest.elapsed) for end in latest.interval)
        return None if low <= self.standing.outlook.trend.growth_rate <= high else latest

    @property
    def growth_rates(self) -> list[float]:
        """The pace per step: its estimate, then its highest and its lowest."""
        trend, pace = self.standing.outlook.trend, self.pace
        if pace is None:
            return [trend.growth_rate, *trend.interval[::-1]]
        return [change ** (1 / pace.elapsed) for change in (pace.change, *pace.interval[::-1])]

    @property
    def _steps(self) -> int:
        return round(self.years * self.standing.outlook.cycle)

    @cached_property
    def advice(self) -> list[Gains]:
        outlook = self.standing.outlook
        shortfalls = [1 / factor for factor in self.target.growth_to_rebuild(self._steps, self.pace)]
        return [
            Gains(
                outlook.closure_name(months),
                months,
                *outlook.gains(self.growth_rates, months),
                *outlook.gains(shortfalls, months),
            )
            for months in MONTHS_CLOSED
        ]

    @property
    def advice_table(self) -> list[list[str]]:
        """The headings, then a row for each closure."""
        return [["Closure", "Gain to hold (95% range)", "Gain to rebuild (95% range)"]] + [
            [
                row.closure,
                wording.gain_within(row.gain_to_hold, row.hold_interval),
                wording.gain_within(row.gain_to_rebuild, row.rebuild_interval),
            ]
            for row in self.advice
        ]

    @property
    def closure_statement(self) -> str:
        outlook, when = self.standing.outlook, self.standing.when
        pace = f"its pace since {when(self.pace)}" if self.pace else "its long-run trend"
        name, hold, rebuild = self.advice_table[1 + MONTHS_CLOSED.index(USUAL_MONTHS)]
        return (
            f"What if the stock keeps to {pace}, {outlook.a_year(self.growth_rates[0])}? Regaining the "
            f"level of {when(self.target)} in {outlook.duration(self._steps)} takes "
            f"{outlook.a_year(self.target.change ** (-1 / self._steps))}. With {name} closed, the gain "
            f"needed is {rebuild} to rebuild, and {hold} just to hold today's level."
        )
