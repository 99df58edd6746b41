"""The posterior of exponential growth in state space, averaged over a grid of its variances."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from smallfisheries.errors import ComputationError
from smallfisheries.inference.observations import FEWEST_STEPS, LAST_COUNTS, Observations, one_animal
from smallfisheries.inference.random_walk import RandomWalk
from smallfisheries.matrix.checks import Floats

# The priors, all on the log scale. docs/estimation.md gives the reasons.
GROWTH_SD = 1.0
NOISE_SCALE = 0.3  # half-Cauchy, for the SD of sampling noise beyond counting
PROCESS_SCALE = 0.8  # half-Cauchy, for the SD of real change over that of sampling noise
SEASON_SDS = np.array([0.02, 0.1, 0.3, 0.8])  # equally likely; the half-year wave has a third of each
LIMITS = np.log([[0.01, 5.0], [1e-4, 5.0]])  # of the SDs of sampling noise and of real change

_HARMONICS = 2
_COARSE, _FINE = 10, 16  # grid points along each SD
_PLUNGE, _CUSHIONS = 3, (1, 3)  # in SDs of the earlier moves from count to count


@dataclass(frozen=True, eq=False)
class Mixture:
    """The distribution of a positive number whose logarithm is a weighted mixture of normals."""

    weights: Floats
    means: Floats
    sds: Floats

    def _below(self, log_value: float) -> float:
        return float((self.weights * ndtr((log_value - self.means) / self.sds)).sum())

    def cdf(self, value: float) -> float:
        """The probability of lying below `value`."""
        return min(self._below(np.log(value)), 1.0) if value > 0 else 0.0

    def quantile(self, share: float) -> float:
        """The value below which `share` of the probability lies."""
        each = self.means + ndtri(share) * self.sds  # the mixture's quantile lies among its parts'
        ends = each.min() - 1e-6, each.max() + 1e-6
        return float(np.exp(brentq(lambda at: self._below(at) - share, *ends, xtol=1e-12)))


class TrendModel:
    """The posterior for the totals of some observations. Logs are of the total per unit of effort.

    With a `cushion`, the last counts are first raised so that none drops by more than that many SDs.
    """

    def __init__(self, observations: Observations, cushion: float | None = None) -> None:
        self.observations = observations
        totals = observations.counts.to_numpy().sum(axis=1)
        self.seen = ~np.isnan(totals)
        self.first, self.last = np.flatnonzero(self.seen)[[0, -1]].tolist()
        self.index = totals / observations.effort
        self.constant = bool(np.ptp(self.index[self.seen]) <= 1e-9 * self.index[self.seen].max())
        self.design = self._design(len(totals))
        self.prior = np.array([[GROWTH_SD**2]])
        errors = observations.errors.shape[1]
        if waves := self.design.shape[1] - 1 - errors:
            seasons = np.outer(SEASON_SDS, [1, 1, 1 / 3, 1 / 3][:waves]) ** 2
            self.prior = np.column_stack([np.full(len(seasons), GROWTH_SD**2), seasons])
        self.prior = np.pad(self.prior, ((0, 0), (0, errors)), constant_values=1)
        self._waves = slice(1, 1 + waves)
        unit = one_animal(totals)
        self._animals, self._offset = np.nan_to_num(totals) / unit, np.log(unit / observations.effort)
        self._linearise(self._animals if cushion is None else self._cushioned(cushion))
        self._zoom()

    def _cushioned(self, cushion: float) -> Floats:
        counted, animals = np.flatnonzero(self.seen), self._animals.copy()
        logs = (np.log(animals + 0.5) + self._offset)[counted]
        earlier = max(len(counted) - LAST_COUNTS, FEWEST_STEPS)
        moves = np.diff(logs[:earlier])
        steepest = min(moves.mean(), 0) - cushion * moves.std(ddof=1)
        for at, step in enumerate(counted[earlier:], earlier):
            if logs[at] < logs[at - 1] + steepest:
                logs[at] = logs[at - 1] + steepest
                animals[step] = np.exp(logs[at] - self._offset[step]) - 0.5
        return animals

    @cached_property
    def raised(self) -> list["TrendModel"]:
        """If one of the last counts plunges, the fits in which it falls less far.

        A normal model takes one very low count as proof that all are noisy, and so can lose a fall that a
        higher count would have shown.
        """
        if np.array_equal(self._cushioned(_PLUNGE), self._animals):
            return []
        return [TrendModel(self.observations, cushion) for cushion in _CUSHIONS]

    def _design(self, steps: int) -> Floats:
        time = np.arange(steps) - (self.first + self.last) / 2
        errors = np.pad(self.observations.errors, ((0, steps), (0, 0)))[:steps]
        return np.column_stack([time, self.observations.harmonics(_HARMONICS, steps), errors])

    def _solve(self, limits: Floats, points: int) -> None:
        """Weigh each cell of a grid of the two log SDs."""
        self._cell = (limits[:, 1] - limits[:, 0]) / points
        axes = limits[:, :1] + self._cell[:, None] * (np.arange(points) + 0.5)
        self.sds = np.exp(np.stack(np.meshgrid(*axes)).reshape(2, -1))
        noise, process = self.sds
        self.walk = RandomWalk(
            self.logs - self.centre, self.design, noise[:, None] ** 2 + self.counting, process**2, self.prior
        )
        scaled = np.array([noise / NOISE_SCALE, process / noise / PROCESS_SCALE])
        log_prior = -np.log(scaled + 1 / scaled).sum(axis=0)  # half-Cauchy densities, per unit of log SD
        # Totals that never vary were fixed by the sampler, and are no evidence that the noise is small.
        log_weights = log_prior[:, None] + self.walk.log_likelihood * (not self.constant)
        weights = np.exp(log_weights - log_weights.max())
        self.weights = weights / weights.sum()

    def _linearise(self, animals: Floats) -> None:
        """Stand a normal observation in for each Poisson count, by Newton's method on its log mean."""
        log_means = np.log(animals + 0.5)
        for attempt in range(100):
            means = np.exp(log_means)
            working = log_means + animals / means - 1
            self.logs = working + self._offset
            self.counting = np.where(self.seen, 1 / means + self.observations.noise, np.inf)
            self.centre = float(np.average(self.logs, weights=1 / self.counting))
            self._solve(LIMITS, _COARSE)
            residuals = self.weights.sum(axis=1)[:, None] * self.walk.rest[:, 0] - np.einsum(
                "gpk,gp,gkt->gt", self.walk.coefficients, self.weights, self.walk.rest[:, 1:], optimize=True
            )
            move = self.seen * (working - (residuals * self.walk.weights).sum(axis=0) / means - log_means)
            if np.abs(move).max() < 0.02:
                return
            log_means += np.clip(move, -2, 2) / (1 + attempt // 10)  # shorter steps end an oscillation
        raise ComputationError("The trend could not be fitted: the counts are too sparse to settle on one.")

    def _zoom(self) -> None:
        """Move the grid to where the weight is, until no cell holds much of it."""
        for _ in range(4):
            kept = np.log(self.sds[:, self.weights.sum(axis=1) > 1e-6])
            limits = np.column_stack([kept.min(axis=1) - self._cell, kept.max(axis=1) + self._cell])
            self._solve(np.clip(limits, LIMITS[:, :1], LIMITS[:, 1:]), _FINE)
            if self.weights.sum(axis=1).max() < 0.15:
                return

    @cached_property
    def growth(self) -> Mixture:
        return Mixture(self.weights, self.walk.coefficients[..., 0], np.sqrt(self.walk.covariance[..., 0, 0]))

    def _level(self, steps: ArrayLike) -> tuple[Floats, Floats]:
        """The log stock there is base (pairs, steps) + coefficients @ slopes (pairs, terms, steps)."""
        steps = np.asarray(steps)
        rest = self.walk.rest[..., steps]
        slopes = rest[:, 1:].copy()
        slopes[:, 1:] -= self.design[steps, 1:].T
        return self.logs[steps] - rest[:, 0], slopes

    def change(self, contrast: Floats, ahead: float = 0) -> Mixture:
        """exp(contrast @ log stock), times `ahead` steps of long-run growth. The contrast sums to 0."""
        steps = np.flatnonzero(contrast)
        base, slopes = (part @ contrast[steps] for part in self._level(steps))
        slopes[:, 0] += ahead
        means = base[:, None] + np.einsum("gpk,gk->gp", self.walk.coefficients, slopes)
        variances = np.einsum("gk,gpkl,gl->gp", slopes, self.walk.covariance, slopes)
        variances += self.walk.variance_of(contrast)[:, None]
        return Mixture(self.weights, means, np.sqrt(variances))

    def smooth(self) -> tuple[Floats, Floats, Floats]:
        """At each step: the mean and SD of the log stock, and the mean of the season."""
        base, slopes = self._level(np.arange(len(self.logs)))
        means = base[:, None] + self.walk.coefficients @ slopes
        mean = np.tensordot(self.weights, means)
        covariance = np.einsum("gp,gpkl->gkl", self.weights, self.walk.covariance)
        variance = (
            np.tensordot(self.weights, (means - mean) ** 2)
            + (covariance @ slopes * slopes).sum(axis=(0, 1))
            + self.weights.sum(axis=1) @ self.walk.variances()
        )
        season = self.design[:, self._waves] @ np.tensordot(self.weights, self.walk.coefficients)[self._waves]
        return mean, np.sqrt(variance), season

    def variance_after(self, more: int) -> Floats:
        """The variance of the log growth rate in each cell, after `more` steps like the recent ones."""
        recent = 1 / np.mean(1 / self.counting[self.seen][-12:])
        counting = np.r_[self.counting[: self.last + 1], np.full(more, recent)]
        noise, process = self.sds**2
        design = self._design(len(counting))
        walk = RandomWalk(np.zeros(len(design)), design, noise[:, None] + counting, process, self.prior)
        return walk.covariance[..., 0, 0]
