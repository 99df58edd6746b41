"""The stage model's results, cut down to those that the counts can bear."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from smallfisheries.assess import wording
from smallfisheries.assess.outlook import Outlook
from smallfisheries.assess.stories import UNCHOSEN
from smallfisheries.errors import ComputationError, InputError
from smallfisheries.inference import StageFit, fit_stages, too_large_for_stages
from smallfisheries.inference.stages import NOT_DETERMINED
from smallfisheries.matrix.pattern import Pattern
from smallfisheries.matrix.uncertainty import INTERVAL
from smallfisheries.tables.matrix import entry_names, trait_labels

_NEED_BIRTHS = ("net_reproductive_rate", "generation_time")
_WITHHELD = "withheld: needs equal catchability"

# The simulated worlds in which under 85 % of the determined entries held the truth. A test keeps this in
# step with data/calibration.csv, which a user's own data folder need not have.
SHORTFALLS = {
    "catchability": "where the youngest class was harder to catch",
    "everything": "also if births, the environment and the seasons varied too",
}


@dataclass(frozen=True)
class Rate:
    """A matrix entry or a trait. It has no numbers if the `note` says that the counts cannot give them."""

    name: str
    estimate: float | None
    interval: tuple[float, float] | None
    determined: bool
    needs_equal_catchability: bool

    @property
    def text(self) -> str:
        if self.estimate is None or self.interval is None:
            return _WITHHELD if self.determined else NOT_DETERMINED
        return wording.estimate(self.estimate, self.interval) + " †" * self.needs_equal_catchability


@dataclass(frozen=True, eq=False)
class StageRates:
    """A converged `fit`, or the reason why it was `skipped`."""

    outlook: Outlook
    fit: StageFit | None = None
    skipped: str | None = None

    @property
    def unequal_catchability(self) -> bool:
        return self.fit is not None and self.fit.equal_catchability < INTERVAL[0]

    @property
    def _overreaches(self) -> bool:
        """Whether the stage model is sure of a direction that the verdict does not share."""
        low, high = self.fit.sample.interval if self.fit else (1, 1)
        verdict = self.outlook.verdict
        return (high < 1 and verdict != "declining") or (low > 1 and verdict != "growing")

    def _rate(self, name: str, draws: np.ndarray | None, needs_equal: bool) -> Rate:
        """`draws` is None if the counts do not determine the rate."""
        if draws is None or np.isnan(draws).any():
            return Rate(name, None, None, False, needs_equal)
        if needs_equal and self.unequal_catchability:
            return Rate(name, None, None, True, needs_equal)
        middle, low, high = np.quantile(draws, (0.5, *INTERVAL)).tolist()
        return Rate(name, middle, (low, high), True, needs_equal)

    @cached_property
    def entries(self) -> list[Rate]:
        if self.fit is None:
            return []
        sample, table = self.fit.sample, self.fit.summary
        return [
            self._rate(name, draws if row.determined else None, bool(row.needs_equal_catchability))
            for name, draws, row in zip(
                entry_names(sample.pattern), sample.entries.T, table.itertuples(), strict=True
            )
        ]

    @cached_property
    def traits(self) -> dict[str, Rate]:
        """A trait counts as determined when every entry that it is made from does."""
        if self.fit is None:
            return {}
        sample, determined, rates = self.fit.sample, self.fit.summary["determined"], {}
        for name, label in trait_labels(self.outlook.unit).items():
            known = (determined if name in _NEED_BIRTHS else determined[sample.pattern.is_survival]).all()
            draws = sample.traits[name].to_numpy() if known else None
            rates[name] = self._rate(label, draws, name in self.fit.needs_equal_catchability)
        return rates

    @property
    def rows(self) -> tuple[tuple[str, str], ...]:
        """Names and values. Empty if nothing is determined, and without the traits if none of them is."""
        groups = (self.entries, list(self.traits.values()))
        shown = (group for group in groups if any(rate.determined for rate in group))
        return tuple((rate.name, rate.text) for group in shown for rate in group)

    @property
    def statement(self) -> str:
        if self.skipped:
            return f"Not estimated. {self.skipped}"
        known = sum(rate.determined for rate in self.entries)
        if not known:
            return (
                f"Survival, growth, births and the life history are {NOT_DETERMINED}. It takes pulses of "
                "recruits, followed through the stages, to reveal them. The status does not need them."
            )
        history, first = f"The life history is {NOT_DETERMINED}.", self.outlook.survey.counts.columns[0]
        if any(rate.determined for rate in self.traits.values()):
            history = f"Traits are counted from an animal's first step in {first}, that step included."
        elif self.fit and self.fit.sample.pattern.survival[0, 0]:
            history += f" Animals that stay in {first} look the same as a run of good births."
        return (
            f"The counts determine {known} of the {len(self.entries)} rates. Each is per animal and per "
            f"{self.outlook.unit}, with fishing included, and has its 95% range in brackets. {history}"
        )

    @property
    def warnings(self) -> list[str]:
        warnings, ages = [], self.outlook.survey.ages
        # With many stages and few counts, the prior alone fails the test of equal catchability.
        if any(rate.text == _WITHHELD for rate in self.entries):
            warnings.append(
                "More animals seem to reach some stage than the one before it could supply. Unequal "
                "catchability would explain that, as would weights or classes out of order. Results that "
                "need equal catchability are withheld."
            )
        shown = [rate for rate in (*self.entries, *self.traits.values()) if rate.estimate is not None]
        if any(rate.needs_equal_catchability for rate in shown):
            warnings.append("A result marked † is right only if every stage is equally catchable.")
        if shown:
            warnings.append(
                "Determined does not always mean right. In simulated surveys, about one such range in three "
                f"missed the truth {', and '.join(SHORTFALLS.values())}."
            )
        if shown and self._overreaches:
            warnings.append(
                "These rates imply a decline or a growth that the totals do not bear out. "
                "Go by the status and the trend, and doubt the rates."
            )
        if shown and ages and ages[0] > 1:
            warnings.append(
                f"The youngest age is {ages[0]}, but the model takes recruits to be born one step before "
                "they are counted. Do not rely on its births or its generation time."
            )
        return warnings


def estimate_rates(outlook: Outlook, pattern: Pattern | None, seed: int) -> StageRates:
    """Run the stage model where it can give an answer."""
    survey = outlook.survey
    if pattern is None:
        return StageRates(outlook, skipped="The file has totals only, and rates need counts by stage.")
    if outlook.stories:
        return StageRates(outlook, skipped=UNCHOSEN)
    if not outlook.informative:
        return StageRates(outlook, skipped="Constant totals hide how many animals survive.")
    if reason := too_large_for_stages(len(survey.counts), len(pattern.stages), pattern.size):
        return StageRates(outlook, skipped=f"{reason} Use fewer classes or a longer --step.")
    try:
        fit = fit_stages(
            survey.counts,
            survey.effort,
            outlook.trend.period,
            seed,
            survival_pattern=pattern.survival,
            fecundity_pattern=pattern.fecundity,
        )
    except ComputationError:
        return StageRates(outlook, skipped="The stage model did not converge on these counts.")
    except InputError as error:
        return StageRates(outlook, skipped=str(error))
    return StageRates(outlook, fit)
