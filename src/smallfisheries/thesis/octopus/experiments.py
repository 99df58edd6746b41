"""The octopus data, and the experiments run on the matrix fitted to them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from smallfisheries.aliases import moved_names
from smallfisheries.inputs import read_toml
from smallfisheries.matrix import Closure, Fit, MatrixModel, ModelSample
from smallfisheries.matrix.checks import ROUNDING, STEADY, Flags, Floats, check_between
from smallfisheries.matrix.model import perron_root
from smallfisheries.paths import data_file
from smallfisheries.reading import read_counts

__getattr__ = moved_names(__name__)

ENTRY_NAMES = ("P₁", "G₁", "P₂", "G₂", "P₃", "G₃", "P₄", "F₄")  # in the order of Fit.entries
GAINS = np.arange(11) / 100  # the rows of thesis Figure 5
MONTHS = range(1, 13)  # its columns
DAYS_PER_MONTH = 365.25 / 12

Horizon = tuple[ArrayLike, int]
Year = Sequence[tuple[float, float]]  # for each month, the share that is closed and a factor on recruitment


@dataclass(frozen=True)
class Literature:
    """The published values in data/literature.toml, which explains each."""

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


def literature() -> Literature:
    return Literature(**read_toml(data_file("literature.toml")))


def landings() -> pd.DataFrame:
    return read_counts(data_file("landings.csv"))


def ten_years(fit: Fit) -> Horizon:
    """The thesis measures a closure over 120 months from the last counts."""
    return fit.last_counts, 120


def closure_grid(model: MatrixModel, horizon: Horizon | None, months: Sequence[int] = MONTHS) -> pd.DataFrame:
    """Growth for each gain (rows) and months closed (columns); NaN where survival would pass 1."""
    closures = {length: Closure.lasting(length) for length in months}
    return pd.DataFrame(
        {
            length: [
                closure.growth_rate(model, gain, horizon) if gain <= closure.largest_gain(model) else np.nan
                for gain in GAINS
            ]
            for length, closure in closures.items()
        },
        index=GAINS,
    )


def least_on_grid(grid: pd.DataFrame) -> pd.Series:
    """For each column, the least gain on the grid that sustains the stock; NaN if none does."""
    return (grid >= 1).idxmax().where((grid >= 1).any())


def bridge(fit: Fit, months: int = 3) -> pd.Series:
    """The break-even gain, from the line on the thesis's grid to the long run, one change a row."""
    model, horizon = fit.model, ten_years(fit)
    on_grid = least_on_grid(closure_grid(model, horizon, [months]))[months]
    closure = Closure.lasting(months)
    return pd.Series(
        {
            "The thesis's line, between the last failing and first succeeding cell": max(
                on_grid - GAINS[1] / 2, 0
            ),
            "Solve for the gain instead of using a grid": closure.break_even(model, horizon),
            "Use the long-run rate instead of ten years from the last counts": closure.break_even(model),
            "Leave F₄ unchanged in closed months": Closure.lasting(months, fecundity=False).break_even(model),
        }
    )


def closure_chances(
    sample: ModelSample, gain: float, months: Sequence[int] = (0, 1, 2, 3, 6, 9, 12)
) -> pd.DataFrame:
    """A row per closure length, with the fields of `Chance`."""
    return pd.DataFrame([Closure.lasting(length).chance(sample, gain) for length in months], index=months)


def has_immortal_stage(sample: ModelSample) -> Flags:
    """For each draw, whether some stage is never left, by growth or by death. That forces λ ≥ 1."""
    stays = np.diagonal(sample.pattern.matrices(sample.entries) * sample.pattern.survival, axis1=1, axis2=2)
    return np.asarray((stays >= 1 - ROUNDING).any(axis=1))


def fishing_mortality(survival: Floats, natural_mortality: ArrayLike) -> Floats:
    """A row for each matrix: the mortality above the natural rate, in every stage but the last."""
    alive = survival.sum(axis=-2, keepdims=True)
    # A stage with no survivors does not say where the spared would go, so it is left alone.
    mortality = -np.log(np.where(alive > ROUNDING, alive, 1))
    fishing = np.maximum(mortality - np.asarray(natural_mortality), 0)
    fishing[..., -1] = 0
    return np.asarray(fishing)


@dataclass(frozen=True)
class Measure:
    """A yearly closure that stops fishing on part or all of the grounds.

    Parameters
    ----------
    months
        Its length, from 0 to 12.
    share
        The share of the grounds closed.
    displaced
        The share of the barred effort that is spent anyway: on the open grounds or, if all are closed,
        evenly over the open months.
    mixing
        Whether the animals spread evenly over the grounds once a month. If not, only recruits do.

    Examples
    --------
    >>> import smallfisheries as sf
    >>> model = sf.fit_matrix(landings()).model
    >>> village = Measure(months=3, share=0.25, displaced=1)
    >>> print(f"{village.growth_rate(model, natural_mortality=0.0552):.3f}")
    0.992
    """

    months: float
    share: float = 1.0
    displaced: float = 0.0
    mixing: bool = True

    def __post_init__(self) -> None:
        check_between(self.months, "months", 0, 12)
        check_between(self.share, "share", 0, 1)
        check_between(self.displaced, "displaced", 0, 1)

    def growth_rate(self, model: MatrixModel, natural_mortality: float, fishing_share: float = 1.0) -> float:
        """Long-run growth per month.

        Fishing is blamed for `fishing_share` of each stage's mortality above `natural_mortality`, a monthly
        rate. Fecundity is unchanged, and so is the last stage, which is left by spawning.
        """
        return float(self.growth(model.survival, model.fecundity, natural_mortality, fishing_share))

    def growth_rates(self, sample: ModelSample, natural_mortality: float) -> Floats:
        """`growth_rate` for each draw of a sample."""
        pattern = sample.pattern
        matrices = pattern.matrices(sample.entries)
        return self.growth(matrices * pattern.survival, matrices * pattern.fecundity, natural_mortality)

    def least_fishing_share(self, model: MatrixModel, natural_mortality: float) -> float:
        """The `fishing_share` at which growth reaches 1: 0 if none is needed, NaN if 1 is too little."""

        def surplus(fishing_share: float) -> float:
            return self.growth_rate(model, natural_mortality, fishing_share) - STEADY

        if surplus(0) >= 0:
            return 0.0
        return float(brentq(surplus, 0, 1)) if surplus(1) >= 0 else math.nan

    def growth(
        self,
        survival: Floats,
        fecundity: Floats,
        natural_mortality: float,
        fishing_share: float = 1.0,
        year: Year | None = None,
    ) -> Floats:
        """`growth_rate` for stacks of matrices. A `year` sets the closure among seasons of recruitment."""
        check_between(natural_mortality, "natural_mortality", 0)
        check_between(fishing_share, "fishing_share", 0, 1)
        fishing = fishing_share * fishing_mortality(survival, natural_mortality)
        year = year or [(closed, 1.0) for closed in Closure.lasting(self.months).schedule]
        months = {
            (closed, births): self._month(survival, births * fecundity, fishing, closed)
            for closed, births in set(year)
        }
        product = reduce(np.matmul, [months[month] for month in reversed(year)])
        return np.maximum(perron_root(product), 0) ** (1 / 12)

    def _month(self, survival: Floats, fecundity: Floats, fishing: Floats, closed: float) -> Floats:
        """The matrix of a month that is `closed` for this share of its length."""
        if self.share == 1:
            made_up = self.displaced * self.months / (12 - self.months) if self.months < 12 else 0
            return np.asarray(survival * np.exp(fishing * (closed - made_up * (1 - closed))) + fecundity)
        shut, left = self.share, 1 - self.share
        inside, outside = np.exp(fishing), np.exp(-fishing * self.displaced * shut / left)
        if self.mixing:
            return np.asarray(survival * (shut * inside + left * outside) ** closed + fecundity)
        # The stages inside the closed site, then those outside it.
        return np.block(
            [
                [survival * inside**closed + shut * fecundity, shut * fecundity],
                [left * fecundity, survival * outside**closed + left * fecundity],
            ]
        )


def growth_by_mortality(
    model: MatrixModel, measures: Mapping[str, Measure], rates: ArrayLike
) -> pd.DataFrame:
    """Long-run growth per month, with a row per natural mortality rate and a column per measure."""
    index = pd.Index(np.asarray(rates, dtype=float))
    columns = {name: [one.growth_rate(model, rate) for rate in index] for name, one in measures.items()}
    return pd.DataFrame(columns, index)


def rescued(sample: ModelSample, measures: Mapping[str, Measure], rates: ArrayLike) -> pd.DataFrame:
    """Of the draws that decline, the share that each measure sustains; laid out as `growth_by_mortality`."""
    index = pd.Index(np.asarray(rates, dtype=float))
    declining = sample.entries[sample.growth_rates < STEADY]
    if not len(declining):
        return pd.DataFrame(math.nan, index, list(measures))
    at_risk = ModelSample(sample.pattern, declining, 0)
    columns = {
        name: [np.mean(one.growth_rates(at_risk, rate) >= STEADY) for rate in index]
        for name, one in measures.items()
    }
    return pd.DataFrame(columns, index)
