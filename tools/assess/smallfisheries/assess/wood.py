"""Wood's fit, the thesis's method, set against the trend."""

from dataclasses import dataclass

import numpy as np

from smallfisheries.assess.outlook import Outlook
from smallfisheries.matrix import Fit, LifeHistory, ModelSample
from smallfisheries.matrix.checks import ROUNDING
from smallfisheries.prose import num, series, span

TITLE = "The thesis's method: Wood's fit"
PURPOSE = (
    "This is for comparison with Wulfing (2023), and not for decisions. Wood's fit takes the counts as exact "
    "and every stage as equally catchable. Noise biases its λ low and distorts its rates, and its intervals "
    "do not allow for that."
)

_BIASED = "Noisy counts bias λ low in Wood's fit, so go by the trend."
_FEW_TRANSITIONS = 20
_MANY_FAILURES = 0.05


@dataclass(frozen=True, eq=False)
class WoodResults:
    """What the fit says, and which of its results may be shown beside the verdict."""

    outlook: Outlook
    fit: Fit
    traits: LifeHistory
    sample: ModelSample | None
    seed: int

    @property
    def _false_decline(self) -> bool:
        declines = self.sample is not None and self.sample.interval[1] < 1 - ROUNDING
        return declines and self.outlook.verdict != "declining"

    @property
    def _within_trend(self) -> bool:
        low, high = self.outlook.trend.interval
        return low <= self.fit.model.growth_rate <= high

    @property
    def _agrees(self) -> bool:
        return self.outlook.informative and self._within_trend and not self._false_decline

    @property
    def _immortal(self) -> np.ndarray:
        return np.array(self.fit.model.stages)[self.fit.model.stage_survival > 1 - ROUNDING]

    @property
    def shows_projection(self) -> bool:
        """One line into the future claims a direction, so the verdict must have one too."""
        return self._agrees and self.outlook.verdict in ("declining", "growing")

    @property
    def shows_closures(self) -> bool:
        """A survival of 1 puts every closure out of reach, whatever the stock is doing."""
        return self._agrees and self.outlook.verdict in ("declining", "unclear") and not len(self._immortal)

    @property
    def gain_means(self) -> str:
        return (
            f"Here the gain is the rise in survival and births, in each closed {self.outlook.unit}, "
            "at which Wood's matrix holds steady. A gain in brackets would take some stage's survival past 1."
        )

    @property
    def growth(self) -> str:
        estimate = f"Wood's growth factor λ is {num(self.fit.model.growth_rate, 5)} per {self.outlook.unit}"
        if self.sample is None:
            return f"{estimate}, with no interval."
        return f"{estimate}, with a 95% interval of {span(self.sample.interval, 3)}."

    @property
    def resampling(self) -> str:
        if self.sample is None:
            return ""
        sample, fitted = self.sample, len(self.sample.entries)
        failures = f"; {num(sample.failed)} more could not be fitted" if sample.failed else ""
        below = num(sample.probability_of_decline * fitted)
        return f" It is below 1 in {below} of {num(fitted)} resamples (seed {self.seed}{failures})."

    @property
    def warnings(self) -> list[str]:
        return [*filter(None, (self._on_sample(), self._on_trend())), *self._on_fit()]

    def _on_sample(self) -> str | None:
        if (sample := self.sample) is None:
            return "There are too few transitions to judge the error of Wood's λ. Draw no conclusion from it."
        if sample.failed > _MANY_FAILURES * sample.draws:
            failed = f"{num(sample.failed)} of {num(sample.draws)} resamples"
            return f"{failed} could not be fitted, so Wood's interval is probably too narrow."
        return None

    def _on_trend(self) -> str | None:
        trend = self.outlook.trend
        if not self.outlook.informative:
            return (
                "Constant totals pull Wood's λ towards 1 whatever the stock does. Draw no conclusion from it."
            )
        if self._false_decline:
            return f"The matrix declines, but the long-run trend shows no clear decline. {_BIASED}"
        if not self._within_trend:
            low = self.fit.model.growth_rate < trend.growth_rate
            return (
                "The matrix and the trend in total counts disagree on the rate of change: Wood's λ is "
                f"outside the trend's range of {span(trend.interval, 3)}. "
                + (_BIASED if low else "Go by the trend.")
            )
        if self.sample and self.outlook.verdict == "unclear" and self.sample.interval[0] <= 1 + ROUNDING:
            return "Wood's interval includes 1: the matrix too cannot tell decline from growth."
        return None

    def _on_fit(self) -> list[str]:
        fit, warnings = self.fit, []
        if fit.transitions < _FEW_TRANSITIONS:
            warnings.append(
                f"Only {fit.transitions} transitions support {fit.pattern.size} estimated entries."
            )
        if len(poor := np.array(fit.model.stages)[fit.r_squared.to_numpy() < 0]):
            warnings.append(
                f"For {series(poor)}, the average count predicts better than the matrix (R² below 0)."
            )
        if len(self._immortal):
            warnings.append(
                f"Wood's fit puts survival in {series(self._immortal)} at its limit of 1. Noise alone can do "
                "that, so do not rely on its life history."
            )
        if self.traits.net_reproductive_rate == 0:
            warnings.append(
                "The fitted life cycle is broken: no recruit goes on to breed. Noise alone can do that, but "
                "check the order of the stages (--stages) and which of them breed (--breeding)."
            )
        return warnings
