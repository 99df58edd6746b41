"""Estimate a stage matrix with the true numbers hidden behind the counts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from smallfisheries.errors import InputError
from smallfisheries.inference import sampler
from smallfisheries.inference.observations import Observations, observe
from smallfisheries.inference.stage_filter import StageFilter
from smallfisheries.inference.stage_priors import NOISES, Coordinates, Parameters, StagePriors
from smallfisheries.inference.trend_model import TrendModel
from smallfisheries.inputs import whole_number
from smallfisheries.matrix.checks import Flags, Floats, check_stage_count, seeded
from smallfisheries.matrix.pattern import Pattern
from smallfisheries.matrix.uncertainty import INTERVAL, ModelSample

MOST_STAGES, MOST_ENTRIES, MOST_COUNTS = 8, 20, 1500
NOT_DETERMINED = "not determined by these counts"
# Unequal catchability is a similarity transform of the matrix. It leaves λ, staying, the elasticities,
# R₀ and generation time alone, and distorts the moves between stages and these.
NEEDS_EQUAL_CATCHABILITY = (
    "fecundity",
    "stage_survival",
    "stable_stage",
    "reproductive_value",
    "sensitivity",
    "life_expectancy",
    "life_expectancy_variance",
    "longevity",
    "age_at_maturity",
    "probability_of_maturity",
    "largest_gain",
)

_QUANTILES = (0.5, *INTERVAL)
_NARROWED = 0.6  # an entry is determined once its share's interval is this much of the prior's, or less


@dataclass(frozen=True, eq=False)
class StageFit:
    """A converged posterior sample of matrices, from `fit_stages`.

    Attributes
    ----------
    sample
        The draws, for life history and closures.
    convergence
        Split R-hat, the effective sample size and the drift.
    priors
        The prior scales used.
    equal_catchability
        The share of draws that equally catchable stages could have given. In the rest some stage would
        survive with a probability above 1, so it is taken to be under-caught. Near 0, the counts contradict
        equal catchability, and nothing in `needs_equal_catchability` should be reported.
    needs_equal_catchability
        The results that are right only if every stage is equally catchable, by their names in `MatrixModel`,
        `LifeHistory` and `Closure`. So are the moves between stages, which `summary` marks.

    Examples
    --------
    >>> fit = fit_stages([[90, 31], [160, 33], [105, 52], [70, 46], [120, 35], [95, 41]])
    >>> fit.matrices.shape, fit.convergence.passed
    ((2048, 2, 2), True)
    """

    sample: ModelSample
    convergence: sampler.Convergence
    priors: StagePriors
    equal_catchability: float
    _parameters: Parameters
    needs_equal_catchability: tuple[str, ...] = NEEDS_EQUAL_CATCHABILITY

    def __repr__(self) -> str:
        (low, high), determined = self.sample.interval, self.summary["determined"]
        return (
            f"StageFit(growth {np.median(self.sample.growth_rates):.2f} a step ({low:.2f} to {high:.2f}), "
            f"{determined.sum()} of {len(determined)} entries determined)"
        )

    @property
    def matrices(self) -> Floats:
        """Shape (draws, stages, stages). Entry [i, j] is from stage j to stage i."""
        return self.sample.pattern.matrices(self.sample.entries)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each entry, in the order of `sample.entries`.

        The columns are the `median`; `low` and `high`, its 95 % interval; `error`, the largest Monte Carlo
        standard error of those three; `prior_width`, the width of the interval of the entry's share of its
        stage, over that of a uniform share; `determined`, whether that is at most 0.6;
        `needs_equal_catchability`; and a `note` in words. No entry into a stage that both takes births and
        keeps its animals is determined: a run of good births looks the same as animals that stay.
        """
        pattern = self.sample.pattern
        table = _quantiles(self.sample.entries, [pattern.describe(entry) for entry in range(pattern.size)])
        rivals = np.bincount(pattern.targets)[pattern.targets] - 1
        # A share is Beta(1, rivals) under the prior. A stage's only entry follows from λ and the mix.
        prior = np.subtract(*np.power.outer(INTERVAL[::-1], 1 / np.maximum(rivals, 1)))
        table["prior_width"] = np.ptp(np.quantile(self._parameters.shares, INTERVAL, axis=1), axis=0) / prior
        confounded = pattern.fecundity.any(axis=1) & np.diag(pattern.survival)
        table["determined"] = (table["prior_width"] <= _NARROWED) & ~confounded[pattern.targets]
        table["needs_equal_catchability"] = moves = pattern.sources != pattern.targets
        assumption = "needs equal catchability"
        if self.equal_catchability < INTERVAL[0]:
            assumption += ", which these counts contradict"
        table["note"] = np.where(table["determined"], np.where(moves, assumption, ""), NOT_DETERMINED)
        return table

    @property
    def noise(self) -> pd.DataFrame:
        """The `median`, `low`, `high` and `error` of the five SDs that `StagePriors` describes."""
        return _quantiles(self._parameters.noise.T, list(NOISES))


def _quantiles(draws: Floats, names: list[str]) -> pd.DataFrame:
    table = pd.DataFrame(np.quantile(draws, _QUANTILES, axis=0).T, names, ["median", "low", "high"])
    islands = np.quantile(draws.reshape(2, sampler.ISLANDS, -1, len(names)), _QUANTILES, axis=(0, 2))
    return table.assign(error=islands.std(axis=1, ddof=1).max(axis=0) / np.sqrt(sampler.ISLANDS))


def feasible_sample(pattern: Pattern, caught: Floats) -> tuple[ModelSample, Flags]:
    """True matrices for those seen in the catch, and which of them needed no unequal catchability.

    Where a stage seems to gain animals by survival, the gain is read as a loss of the same size. That fixes
    how many true animals each caught one stands for, and changes neither λ nor staying.
    """
    survival = pattern.matrices(caught * pattern.is_survival)
    deaths = 1 - survival.sum(axis=1)
    stands_for = np.linalg.solve(np.eye(len(pattern.stages)) - survival.mT, np.abs(deaths)[..., None])[..., 0]
    entries = caught * stands_for[:, pattern.targets] / stands_for[:, pattern.sources]
    return ModelSample.from_draws(pattern, entries), np.asarray((deaths >= 0).all(axis=1))


def _guess(observations: Observations, coordinates: Coordinates) -> tuple[Floats, Floats]:
    """Where the sampler starts: the prior, drawn in towards the trend and the mean stage mix."""
    priors, growth = coordinates.priors, TrendModel(observations).growth
    low, middle, high = np.log([growth.quantile(share) for share in (0.05, 0.5, 0.95)])
    caught = observations.counts.mean().to_numpy()
    means = np.r_[middle / priors.growth, np.diff(np.log(caught)) / priors.mix]
    variances = (
        np.r_[(high - low + 0.01) / 2 / priors.growth, np.full(len(caught) - 1, 0.4 / priors.mix)] ** 2
    )
    centre, sd = np.zeros(coordinates.size), np.ones(coordinates.size)
    centre[: len(means)], sd[: len(means)] = means / (1 + variances), np.sqrt(variances / (1 + variances))
    return centre.round(6), sd.round(6)  # so that no machine's last digits reach the draws


def too_large_for_stages(steps: int, stages: int, entries: int | None = None) -> str | None:
    """Why `fit_stages` would refuse a table of this size, or None if it would not.

    Parameters
    ----------
    steps, stages
        The shape of the counts, gaps included.
    entries
        The number of entries in the patterns. The default patterns never have too many.

    Examples
    --------
    >>> too_large_for_stages(120, 4) is None
    True
    >>> too_large_for_stages(120, 12)
    'The stage model takes at most 8 stages, and this has 12.'
    """
    for size, most, name in (
        (whole_number("stages", stages, 0), MOST_STAGES, "stages"),
        (0 if entries is None else whole_number("entries", entries, 0), MOST_ENTRIES, "matrix entries"),
        (whole_number("steps", steps, 0) * stages, MOST_COUNTS, "counts (steps times stages)"),
    ):
        if size > most:
            return f"The stage model takes at most {most:,} {name}, and this has {size:,}."
    return None


def fit_stages(
    counts: ArrayLike,
    effort: ArrayLike | None = None,
    period: float | None = None,
    seed: int = 1,
    *,
    survival_pattern: ArrayLike | None = None,
    fecundity_pattern: ArrayLike | None = None,
    priors: StagePriors | None = None,
) -> StageFit:
    """Sample the matrices that could lie behind noisy counts by stage.

    The true numbers follow n(t+1) = A n(t), disturbed by a varying environment and by varying births, which
    may follow recent recruitment more than the spawners. Counts are Poisson about them, times effort,
    season and sampling noise. Pulses of recruits moving through the stages are what reveal the rates: a
    short or calm series leaves them near their priors, and `summary` says so. Where births vary the matrix
    holds their mean, so its λ is a little above the stock's long-run growth: take that from `fit_trend`.

    Parameters
    ----------
    counts : shape (steps, stages)
        NaN marks a missing count; the other stages of that step are still used. `too_large_for_stages`
        gives the size limit.
    effort, period
        As for `fit_trend`.
    seed
        Seeds the sampler.
    survival_pattern, fecundity_pattern : shape (stages, stages), optional
        The entries to estimate, as for `fit_matrix`.
    priors
        Other scales than those of `StagePriors()`.

    Returns
    -------
    StageFit

    Raises
    ------
    ComputationError
        If the sampler does not converge.

    References
    ----------
    Compare Gross, Craig and Hutchison (2002), Ecology 83.

    Examples
    --------
    >>> fit = fit_stages([[90, 31], [160, 33], [105, 52], [70, 46], [120, 35], [95, 41]])
    >>> fit.summary["note"].iloc[0]
    'not determined by these counts'
    """
    rng = seeded(seed)
    observations = observe(counts, effort, period)
    table = observations.counts
    check_stage_count(table.shape[1])
    pattern = Pattern.checked(tuple(table.columns), survival_pattern, fecundity_pattern)
    if reason := too_large_for_stages(len(table), len(pattern.stages), pattern.size):
        raise InputError(f"{reason} Merge stages or steps, or use fit_trend.")
    for name in table.columns[table.sum() == 0]:
        raise InputError(
            f"{name} was never seen, so its rates cannot be estimated; merge it with a neighbour."
        )
    likelihood = StageFilter(observations, pattern)
    coordinates = Coordinates(pattern, priors, likelihood.harmonics.shape[1])

    def log_posterior(points: Floats) -> Floats:
        parameters = coordinates.parameters(points)
        log_prior = np.where(coordinates.mortal(parameters), -(points**2).sum(axis=1) / 2, -np.inf)
        return log_prior + likelihood.log_likelihood(parameters)

    draws, convergence = sampler.sample(log_posterior, *_guess(observations, coordinates), rng)
    parameters = coordinates.parameters(draws.reshape(-1, coordinates.size))
    sample, equal = feasible_sample(pattern, parameters.entries(pattern))
    return StageFit(sample, convergence, coordinates.priors, float(equal.mean()), parameters)
