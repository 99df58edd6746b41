"""Where the stock stands, against the start or a reference period and recently, as a table and in words."""

from dataclasses import dataclass
from functools import cached_property

from smallfisheries.assess import wording
from smallfisheries.assess.outlook import Outlook
from smallfisheries.inference.status import FALLS, Level, Reference, Status
from smallfisheries.prose import series

_SURE_OF_PEAK = 0.9  # of a fall of 30 %; noise alone gives any stock a peak to be a little below
_SUDDEN_DROP = 1 / 3


def _finding(level: Level) -> str:
    if level.status in ("fallen", "risen"):
        return f"has {level.status} by {wording.size(level.change)} since"
    if level.status == "little change":
        return "is close to where it was in"
    return "has probably fallen since" if level.change < 1 - FALLS[0] else "may be higher or lower than in"


@dataclass(frozen=True, eq=False)
class Standing:
    """The levels that an assessment shows, and what they mean."""

    outlook: Outlook
    reference: Reference = "start"

    @cached_property
    def levels(self) -> dict[str, Level]:
        """The "reference" and the "recent" level, and the "peak" if they would hide a fall from it."""
        trend = self.outlook.trend
        levels = {"reference": trend.level(self.reference), "recent": trend.level("recent")}
        peak = trend.level("peak")
        shown = [level.change for level in levels.values() if level.status == "fallen"]
        hidden = not shown or peak.change < (1 - FALLS[0]) * min(shown)
        if hidden and peak.probability_of_fall(FALLS[0]) >= _SURE_OF_PEAK:
            levels["peak"] = peak
        return levels if self.outlook.informative else {}

    def status(self, name: str) -> Status:
        return self.levels[name].status if name in self.levels else "unclear"

    @property
    def lost(self) -> Level | None:
        """The first level that the stock has fallen from, or is more likely than not to be 30 % below."""
        levels = self.levels.values()
        fallen = [level for level in levels if level.status == "fallen"]
        return next(iter(fallen or [level for level in levels if level.change < 1 - FALLS[0]]), None)

    def _named(self, label: object) -> str:
        unit, text = self.outlook.unit, str(label)
        return f"{unit} {text}" if text.isdigit() and (unit, len(text)) != ("year", 4) else text

    def when(self, level: Level) -> str:
        return self._named(level.first) + f" to {level.last}" * (len(level.steps) > 1)

    @property
    def title(self) -> str:
        if not self.levels:
            return "No verdict on abundance"
        status, recent = self.status("reference"), self.status("recent")
        if status == "fallen":
            words = "fallen" + ", but risen recently" * (recent == "risen")
        elif "fallen" in (recent, self.status("peak")):
            words = "fallen recently" if recent == "fallen" else "fallen from its peak"
        else:
            words = status + ", with signs of a fall" * bool(self.lost)
        return f"Status: {words}" + ", with a warning" * bool(self.outlook.survey.warnings)

    @property
    def statement(self) -> str:
        """What each level shows, with any large fall first. Levels that show the same share a sentence."""
        if not self.levels:
            return self.outlook.statement
        times: dict[str, list[str]] = {}
        for name, level in sorted(self.levels.items(), key=lambda item: item[1].change >= 1 - FALLS[0]):
            times.setdefault(_finding(level), []).append("its peak in " * (name == "peak") + self.when(level))
        return " ".join(
            f"{'It' if at else self.outlook.subject} {finding} {series(dict.fromkeys(whens))}."
            for at, (finding, whens) in enumerate(times.items())
        )

    @property
    def table(self) -> list[list[str]]:
        """The headings, then a row for each level."""
        trend, falls = self.outlook.trend, "/".join(f"{100 * fall:.0f}" for fall in FALLS)
        back = self.outlook.duration(round(self.levels["recent"].elapsed))
        labels = {"recent": f"{back} before", "peak": "The peak"}
        labels["reference"] = "The start" if self.reference == "start" else "The reference"
        now = self._named(trend.smoothed["observed"].last_valid_index())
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
        collapsed = self.lost.change < 1 - FALLS[-1]
        return (
            "A fall shows fewer animals, not why or whether it will last"
            + ("." if collapsed else ": stable stocks have bad years too.")
            + " A peak is picked for its height, so it can overstate a fall." * ("peak" in self.levels)
        )

    @property
    def warnings(self) -> list[str]:
        """What could make the status or the trend wrong, besides the reader's warnings."""
        table = self.outlook.trend.smoothed
        before, last = (table["observed"] * table["estimate"] / table["seasonal"]).dropna().iloc[-2:]
        sudden = "The fall leans on a last count under a third of the one before. Is that count complete?"
        own = [sudden] if self.lost and last < _SUDDEN_DROP * before else []
        return [*self.outlook.warnings, *own]

    @property
    def trend_title(self) -> str:
        """So that "steady" or "growing" never stands alone beside a fall."""
        verdict = self.outlook.verdict
        hides = self.lost is not None and verdict in ("steady", "growing")
        return f"Long-run trend: {verdict}" + " on average, which hides the fall" * hides
