"""Where the stock stands, against the start or a reference period and recently, as a table and in words."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from smallfisheries.assess import stories, wording
from smallfisheries.assess.outlook import Outlook
from smallfisheries.inference.status import FALLS, Level, Reference, Status
from smallfisheries.inference.trend import STEADY_BAND
from smallfisheries.prose import pct, series

_SURE_OF_PEAK = 0.9  # of a fall of 30 %; noise alone gives any stock a peak to be a little below


def _hidden(peak: Level, others: Iterable[Level]) -> bool:
    """Whether a fall from this peak is near certain, and well beyond any that the others show."""
    shown = min((level.change for level in others if level.status == "fallen"), default=math.inf)
    return peak.change < (1 - FALLS[0]) * shown and peak.probability_of_fall(FALLS[0]) >= _SURE_OF_PEAK


def _finding(level: Level, status: Status) -> str:
    if status == "fallen" and level.interval[1] >= 1:
        size = f"about {wording.size(level.change)}".replace("about over", "over")
        return f"has very likely fallen, by {size}, since"
    if status in ("fallen", "risen"):
        return f"has {status}{' by' * (level.change < 10)} {wording.size(level.change)} since"
    if level.status == "risen":  # The status is withheld, and the table still shows the rise.
        return f"shows a doubtful rise of {wording.size(level.change)} since"
    if status == "little change":
        return "is close to where it was in"
    return "has probably fallen since" if level.change < 1 - FALLS[0] else "may be higher or lower than in"


@dataclass(frozen=True, eq=False)
class Standing:
    """The levels that an assessment shows, and what they mean."""

    outlook: Outlook
    reference: Reference = "start"

    @cached_property
    def levels(self) -> dict[str, Level]:
        """The "reference" and the "recent" level, and either peak if they would hide a fall from it."""
        trend = self.outlook.trend
        levels = {"reference": trend.level(self.reference), "recent": trend.level("recent")}
        if _hidden(peak := trend.level("peak"), levels.values()):
            levels["peak"] = peak
        # An old collapse must not hide a new one, which ten years ago, itself a low point, would miss.
        window = levels["recent"].steps[0]
        lately = [level for level in levels.values() if level.steps[-1] >= window]
        if _hidden(peak := trend.level("recent peak"), lately):
            levels["recent_peak"] = peak
        return levels if self.outlook.informative else {}

    @property
    def _peaks(self) -> list[str]:
        return [name for name in self.levels if name.endswith("peak")]

    def status(self, name: str) -> Status:
        """Only a fall outlives a doubt, since missing one costs more."""
        status = self.levels[name].status if name in self.levels else "unclear"
        return "unclear" if self.outlook.overturned(name) and status != "fallen" else status

    @property
    def lost(self) -> Level | None:
        """The first level that the stock has fallen from, or is more likely than not to be 30 % below."""
        levels = self.levels.values()
        fallen = [level for level in levels if level.status == "fallen"]
        return next(iter(fallen or [level for level in levels if level.change < 1 - FALLS[0]]), None)

    def named(self, label: object) -> str:
        unit, text = self.outlook.unit, str(label)
        return f"{unit} {text}" if text.isdigit() and (unit, len(text)) != ("year", 4) else text

    def when(self, level: Level) -> str:
        return self.named(level.first) + f" to {level.last}" * (len(level.steps) > 1)

    @property
    def title(self) -> str:
        if not self.levels:
            return stories.TITLE if self.outlook.stories else "No verdict on abundance"
        status, recent = self.status("reference"), self.status("recent")
        if status == "fallen" and self.status("recent_peak") == "fallen":
            words = "fallen, and again from a recent peak"
        elif status == "fallen":
            peaked = any(self.levels[name].elapsed <= self.levels["recent"].elapsed for name in self._peaks)
            words = "fallen" + ", but risen recently" * (recent == "risen" and not peaked)
        elif "fallen" in (recent, *map(self.status, self._peaks)):
            words = "fallen recently" if recent == "fallen" else "fallen from a peak"
        else:
            words = status + ", with signs of a fall" * bool(self.lost)
        return f"Status: {words}" + ", with a warning" * self.outlook.warned

    @property
    def statement(self) -> str:
        """What each level shows, with any large fall first. Levels that show the same share a sentence."""
        if not self.levels:
            return self.outlook.statement
        times: dict[str, list[str]] = {}
        for name, level in sorted(self.levels.items(), key=lambda item: item[1].change >= 1 - FALLS[0]):
            kind = "a peak in " if name in self._peaks else "its level in " * (len(level.steps) > 1)
            finding = _finding(level, self.status(name))
            times.setdefault(finding, []).append(kind * (not finding.endswith(" in")) + self.when(level))
        return " ".join(
            f"{'It' if at else self.outlook.subject} {finding} {series(dict.fromkeys(whens))}."
            for at, (finding, whens) in enumerate(times.items())
        )

    @property
    def table(self) -> list[list[str]]:
        """The headings, then a row for each level."""
        trend, falls = self.outlook.trend, "/".join(f"{100 * fall:.0f}" for fall in FALLS)
        back = self.outlook.duration(round(self.levels["recent"].elapsed))
        labels = {"recent": f"{back} before", "peak": "The peak", "recent_peak": "A recent peak"}
        labels["reference"] = "The start" if self.reference == "start" else "The reference"
        now = self.named(trend.smoothed["observed"].last_valid_index())
        rows = [
            [f"{now[0].upper()}{now[1:]} against", "Best estimate", "95% range", f"Chance of a {falls}% fall"]
        ]
        for name, level in self.levels.items():
            chances = " / ".join(wording.chance(level.probability_of_fall(fall), "<>") for fall in FALLS)
            rows.append([labels[name], wording.move(level.change), wording.moves(level.interval), chances])
        return rows

    @property
    def meaning(self) -> str:
        """What the table does and does not show."""
        if self.lost is None:
            return "This compares the stock with its own past, when it may already have been depleted."
        halved = min(level.change for level in self.levels.values()) < 1 - FALLS[1]
        return (
            "A fall shows fewer animals, not why or whether it will last"
            + ("." if halved else ": stable stocks have bad years too.")
            + " A peak is picked for its height, so it can overstate a fall." * bool(self._peaks)
        )

    @property
    def trend_title(self) -> str:
        """So that "steady" or "growing" never stands alone beside a fall."""
        verdict = self.outlook.verdict
        hides = self.lost is not None and verdict in ("steady", "growing")
        if verdict == "unclear" and self.lost and self.lost.status == "fallen" and not self.outlook.doubts:
            return "Long-run trend: unclear, which casts no doubt on the fall"
        if verdict == "steady" and not hides and self.status("reference") == "risen":
            return f"Long-run trend: steady (within {pct(STEADY_BAND)} a year), though that adds up to a rise"
        return f"Long-run trend: {verdict}" + " on average, which hides the fall" * hides
