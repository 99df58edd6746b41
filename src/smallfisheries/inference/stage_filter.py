"""The stage model's likelihood: an extended Kalman filter on log numbers, for many parameter sets at once.

Sets run along the last axis of every array, so that each NumPy call works on long contiguous rows.
"""

import numpy as np

from smallfisheries.inference.observations import Observations, one_animal
from smallfisheries.inference.stage_priors import Parameters
from smallfisheries.matrix.checks import Floats
from smallfisheries.matrix.pattern import Pattern

LEAST_NOISE = 0.02  # SD of a stage's own sampling noise, however many animals are counted
LEVEL_SD = 3.0  # of the log stock in the first step, about the first totals: wide enough not to matter


class StageFilter:
    """The hidden state: each stage's log number over its stable share, the luck in births, and log effort."""

    def __init__(self, observations: Observations, pattern: Pattern) -> None:
        counts = observations.counts.to_numpy()
        first, last = np.flatnonzero(~np.isnan(counts).all(axis=1))[[0, -1]]
        span = slice(first, last + 1)
        self.animals = counts[span] / one_animal(counts)
        self.log_effort = np.log(observations.effort[span])
        self.harmonics = observations.harmonics(1)[span]
        totals = self.animals.sum(axis=1)
        early = np.flatnonzero(~np.isnan(totals))[:3]
        self.level = np.mean(np.log(totals[early] + 0.5) - self.log_effort[early])
        self.pattern = pattern
        self.turn = 2 * np.pi / (observations.period or 1)  # of the year, in one step

    def log_likelihood(self, parameters: Parameters) -> Floats:
        """Shape (sets,), up to a constant."""
        pattern, stages, sets = self.pattern, len(self.pattern.stages), len(parameters.log_growth)
        recruitment, environment, effort, stage_noise, start = parameters.noise**2
        stage_noise = stage_noise + LEAST_NOISE**2
        log_mix = parameters.log_mix - np.log(np.exp(parameters.log_mix).sum(axis=0))
        shares = np.zeros((stages, stages, sets))
        shares[pattern.targets, pattern.sources] = parameters.shares
        births = shares * pattern.fecundity[..., None]
        repeated = births * parameters.memory[:, None]
        births -= repeated
        shares += np.eye(stages)[..., None] * repeated.sum(axis=1) - repeated
        # Births are scaled so that at the stable mix they move the stage they matter most to by one unit.
        kept = 1 - births.sum(axis=1).max(axis=0)
        births /= 1 - kept
        # A stage that keeps its animals magnifies a wave in births. The prior is on the wave that results.
        swing = np.sqrt(1 + kept**2 - 2 * kept * np.cos(self.turn))
        # Luck that outlasted the stage's own animals would swap roles with them, and split the posterior.
        lasting = kept * parameters.runs

        mean = np.full((stages + 2, sets), self.level)
        covariance = np.zeros((stages + 2, stages + 2, sets))
        numbers, luck, spread = mean[:stages], mean[stages], covariance[:-1, :-1]  # views
        spread[:-1, :-1] += LEVEL_SD**2 + np.eye(stages)[..., None] * start
        luck[:], spread[-1, -1] = 0, recruitment
        slopes, moved = np.zeros_like(spread), np.ones((stages + 1, sets))
        born, total = moved[:-1], np.zeros(sets)
        for step, counts in enumerate(self.animals):
            catch_season, birth_season = self.harmonics[step] @ parameters.seasons
            if step:
                before = np.exp(numbers - numbers[0])
                flows = shares * before
                after = flows.sum(axis=1)
                born[:] = np.einsum("ijs,js->is", births, before) / after
                np.divide(flows, after[:, None], out=slopes[:-1, :-1])
                slopes[:, -1] = moved * lasting
                luck *= lasting
                numbers[:] = (
                    np.log(after)
                    + born * (luck + swing * birth_season)
                    + (numbers[0] + parameters.log_growth)
                )
                numbers -= born**2 * (recruitment / 2)  # so that the matrix holds mean births, not median
                np.einsum("iks,jks->ijs", np.einsum("ijs,jks->iks", slopes, spread), slopes, out=spread)
                spread += moved * (recruitment * moved)[:, None]
                spread[:-1, :-1] += environment
            mean[-1] = self.log_effort[step] + catch_season
            covariance[-1], covariance[:, -1], covariance[-1, -1] = 0, 0, effort
            for stage in np.flatnonzero(~np.isnan(counts)):
                link = covariance[stage] + covariance[-1]
                expected = mean[stage] + mean[-1] + log_mix[stage]
                variance = link[stage] + link[-1] + stage_noise
                log_density, slope, curvature = poisson_step(counts[stage], expected, variance)
                total += log_density
                mean += link * slope
                covariance -= link * (link * curvature)[:, None]
        return total


def poisson_step(count: float, mean: Floats, variance: Floats) -> tuple[Floats, Floats, Floats]:
    """Laplace's approximation for a Poisson count whose log expectation is normal.

    Returns the log density of the count (less that of a Poisson whose mean is the count), its slope in
    `mean`, and minus its curvature.
    """
    guess = count + 0.5
    log_guess = np.log(guess)
    # Newton's method for the mode, from near the count. `gap` is the log expectation less `log_guess`.
    prior_gap = mean - log_guess
    gap = (prior_gap - 0.5 * variance) / (1 + variance * guess)
    for _ in range(1 if count > 10 else 3):
        rate = guess * np.exp(gap)
        gap += (prior_gap - gap + variance * (count - rate)) / (1 + variance * rate)
    excess = guess * np.expm1(gap)  # apart from `guess`, which would swamp it in a large count
    rate = guess + excess
    move, narrowing = gap - prior_gap, 1 + variance * rate
    slope = move / variance
    constant = count * np.log(guess / (count or 1)) - 0.5
    return count * gap - excess - (move * slope + np.log(narrowing)) / 2 + constant, slope, rate / narrowing
