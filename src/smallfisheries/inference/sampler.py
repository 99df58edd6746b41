"""Draw from a posterior with a population of Markov chains, and check that they agree.

The population is annealed from a rough guess to the posterior (sequential Monte Carlo), then moved by
Metropolis steps until it passes the checks. It is split into islands that never exchange members, so each
island stands for one chain in R-hat. The islands share a schedule and a proposal, so they can lag together,
which only the check on drift sees. No optimiser or numerical derivative is involved, so rounding errors
stay small and a seed gives the same draws on any machine.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri, softmax
from scipy.stats import rankdata

from smallfisheries.errors import ComputationError
from smallfisheries.matrix.checks import Floats

ISLANDS, MEMBERS = 16, 64
MOST_R_HAT, LEAST_EFFECTIVE_SIZE = 1.01, 400
MOST_DRIFT = 0.12  # in SDs: about three standard errors of the gap between two snapshots' means
ROUNDS = (12, 16, 24, 36, 54)  # sweeps between the two snapshots of each attempt
_MOVES = 1.8  # accepted for the average member at each heat; with fewer the population falls behind
_MOST_TEMPERATURES, _MOST_REFITS = 100, 5
_TAILS = 10  # degrees of freedom of the proposal
_ACCEPTANCE = 0.3


@dataclass(frozen=True)
class Convergence:
    """The worst split R-hat, effective sample size and drift over all parameters, and the sweeps it took.

    The drift is how far a parameter's mean moved in the last round of sweeps, in posterior SDs.

    Examples
    --------
    >>> Convergence(r_hat=1.2, effective_size=900.0, sweeps=50).passed
    False
    """

    r_hat: float
    effective_size: float
    sweeps: int
    drift: float = 0.0

    @property
    def passed(self) -> bool:
        """Whether R-hat is at most 1.01, the effective size at least 400 and the drift at most 0.12."""
        agreed = self.r_hat <= MOST_R_HAT and self.effective_size >= LEAST_EFFECTIVE_SIZE
        return agreed and self.drift <= MOST_DRIFT


def diagnose(draws: Floats, sweeps: int) -> Convergence:
    """The checks on draws (2 snapshots, islands, members, parameters).

    Ranks stand in for the values, and for their distances from the median, so that tails are checked too.
    """
    flat = draws.reshape(-1, draws.shape[-1])
    ranks = rankdata(np.hstack([flat, np.abs(flat - np.median(flat, axis=0))]), axis=0)
    scores = ndtri((ranks - 0.5) / len(flat)).reshape(*draws.shape[:-1], -1)
    within = scores.var(axis=2, ddof=1).mean(axis=(0, 1))
    pooled = within * (1 - 1 / draws.shape[2]) + scores.mean(axis=2).var(axis=(0, 1), ddof=1)
    sizes = draws.shape[1] * pooled / scores.mean(axis=(0, 2)).var(axis=0, ddof=1)
    shifts = (scores[1] - scores[0]).mean(axis=(0, 1))[: flat.shape[1]]
    with np.errstate(divide="ignore"):
        r_hat = float(np.sqrt(pooled / within).max())
    return Convergence(r_hat, float(min(sizes.min(), len(flat))), sweeps, float(np.abs(shifts).max()))


class _Population:
    """Points distributed as guess^(1 − heat) × posterior^heat."""

    def __init__(
        self, log_posterior: Callable[[Floats], Floats], centre: Floats, sd: Floats, rng: np.random.Generator
    ) -> None:
        self.log_posterior, self.centre, self.sd, self.rng = log_posterior, centre, sd, rng
        self.heat, self.stride, self.sweeps, self.moves = 0.0, 0.7, 0, 0.0
        self.points = centre + sd * rng.standard_normal((ISLANDS * MEMBERS, len(centre)))
        self.logs = self._logs(self.points)

    def _logs(self, points: Floats) -> Floats:
        """Shape (points, 2): the log of the guess, and of the posterior over the guess."""
        guess = -(((points - self.centre) / self.sd) ** 2).sum(axis=1) / 2
        with np.errstate(all="ignore"):  # a wild proposal may overflow; it is then refused
            ratio = self.log_posterior(points) - guess
        return np.column_stack([guess, np.where(np.isfinite(ratio), ratio, -1e300)])

    def warm(self) -> None:
        """Raise the heat as far as leaves half the population effective, and resample each island."""
        ratio = self.logs[:, 1]
        wanted = (ratio > -1e300).sum() / 2

        def surplus(log_rise: float) -> float:
            return 1 / (softmax(np.exp(log_rise) * ratio) ** 2).sum() - wanted

        room = np.log(1 - self.heat)
        rise = 1.0 if surplus(room) >= 0 else np.exp(brentq(surplus, -200, room, xtol=1e-14))
        weights = softmax(min(rise, 1 - self.heat) * ratio.reshape(ISLANDS, MEMBERS), axis=1)
        self.heat = min(self.heat + rise, 1.0)
        marks = (np.arange(MEMBERS) + self.rng.random((ISLANDS, 1))) / MEMBERS
        chosen = np.searchsorted(weights.cumsum(), (marks + np.arange(ISLANDS)[:, None]).ravel())
        self.points, self.logs = self.points[chosen], self.logs[chosen]

    def move(self, sweeps: int) -> Floats:
        """Metropolis steps whose proposals preserve a t distribution fitted to the population."""
        count, size = self.points.shape
        centre = self.points.mean(axis=0)
        root = np.linalg.cholesky(np.cov(self.points.T) * (1 - 2 / _TAILS) + 1e-14 * np.eye(size))
        white = np.linalg.solve(root, (self.points - centre).T).T
        for _ in range(sweeps):
            radius = _TAILS + (white**2).sum(axis=1)
            scale = np.sqrt(radius / self.rng.chisquare(_TAILS + size, count))[:, None]
            noise = scale * self.rng.standard_normal(white.shape)
            tried = np.sqrt(1 - self.stride**2) * white + self.stride * noise
            points = centre + tried @ root.T
            logs = self._logs(points)
            odds = (logs - self.logs) @ [1, self.heat]
            odds += (_TAILS + size) / 2 * np.log((_TAILS + (tried**2).sum(axis=1)) / radius)
            taken = -self.rng.standard_exponential(count) < odds
            white[taken], self.points[taken], self.logs[taken] = tried[taken], points[taken], logs[taken]
            self.moves += taken.mean()
            self.stride = min(self.stride * np.exp(taken.mean() - _ACCEPTANCE), 1.0)
        self.sweeps += sweeps
        return self.points.reshape(ISLANDS, MEMBERS, size).copy()


def sample(
    log_posterior: Callable[[Floats], Floats], centre: Floats, sd: Floats, rng: np.random.Generator
) -> tuple[Floats, Convergence]:
    """Draws (2 snapshots, islands, members, parameters), starting from a normal guess that should be wide."""
    population = _Population(log_posterior, centre, sd, rng)
    for _ in range(_MOST_TEMPERATURES):
        population.warm()
        enough = population.moves + _MOVES
        for _ in range(_MOST_REFITS):
            population.move(2)
            if population.moves >= enough:
                break
        if population.heat == 1:
            break
    else:
        raise ComputationError("The stage model did not converge: its sampler never reached the posterior.")
    earlier = population.move(4)
    for sweeps in ROUNDS:
        draws = np.stack([earlier, population.move(sweeps)])
        convergence = diagnose(draws, population.sweeps)
        if convergence.passed:
            return draws, convergence
        earlier = draws[1]
    raise ComputationError(
        f"The stage model did not converge: split R-hat is {convergence.r_hat:.3f} (at most {MOST_R_HAT} is "
        f"needed), the effective sample size {convergence.effective_size:.0f} (at least "
        f"{LEAST_EFFECTIVE_SIZE}) and the drift {convergence.drift:.2f} (at most {MOST_DRIFT}). "
        "Try another seed, or fewer stages or entries."
    )
