"""The stage model's priors, and the map from standard normal coordinates to its parameters."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from smallfisheries.errors import InputError
from smallfisheries.inputs import instance
from smallfisheries.matrix.checks import Flags, Floats, check_between
from smallfisheries.matrix.pattern import Pattern


@dataclass(frozen=True)
class StagePriors:
    """The scales of `fit_stages`' priors, all on the log scale and per step.

    The matrix is described by λ, the stable stage mix, and the shares in which each stage is filled by its
    entries, such as staying, growing in and birth. The shares are uniform, so Pᵢ/λ is uniform on 0 to 1
    in the default life cycle. Matrices in which some animals never die are left out.

    A stage that births enter is the exception. With an even chance some of its births repeat recent
    recruitment, whatever the spawners do. Those births look just like staying, so they are a uniform part
    of its share of staying, or of its births if no animal stays. With an even chance, too, luck in births
    lasts beyond one step; its correlation is then uniform up to the share that the stage seems to keep.

    Parameters
    ----------
    growth
        SD of the normal prior on ln λ, centred on a steady stock.
    mix
        SD of the normal prior on the log ratio of neighbouring stages in the stable mix.
    recruitment
        Half-normal scale for the SD by which varying births move the stage that they enter. Setting it on
        the stage, not on the births, stops a calm series from being read as a stage that few animals enter.
    environment
        Half-normal scale for the SD of real change shared by every stage.
    effort
        Half-normal scale for the SD of sampling noise shared by every stage.
    stage
        Half-normal scale for the SD of each stage's own sampling noise, beyond counting.
    season
        SD of the cosine and sine of two yearly waves: in catchability, and in the stage that births enter.
    start
        Half-normal scale for the SD of each stage's departure from the stable mix in the first step.

    Examples
    --------
    >>> StagePriors(environment=0.05).environment
    0.05
    """

    growth: float = 0.2
    mix: float = 3.0
    recruitment: float = 0.3
    environment: float = 0.2
    effort: float = 0.4
    stage: float = 0.2
    season: float = 0.3
    start: float = 0.7

    def __post_init__(self) -> None:
        for name, scale in vars(self).items():
            check_between(scale, f"The prior scale of {name}", 1e-3, 10)


NOISES = ("recruitment", "environment", "effort", "stage", "start")


@dataclass(frozen=True, eq=False)
class Parameters:
    """Many sets of parameters, one to a column."""

    log_growth: Floats  # (sets,)
    log_mix: Floats  # (stages, sets), as the mix appears in the catch, relative to the first stage
    shares: Floats  # (entries, sets): aᵢⱼ wⱼ / (λ wᵢ), which sum to 1 over the entries into a stage
    noise: Floats  # (5, sets): the SDs named in NOISES
    seasons: Floats  # (2, terms, sets): the waves in catchability and in recruitment
    memory: Floats  # (stages, sets): the share of a stage's births that follow its own size, not the spawners
    runs: Floats  # (sets,): the correlation between steps of luck in births, as a part of its limit

    def entries(self, pattern: Pattern) -> Floats:
        """Shape (sets, entries): the matrices as they appear in the catch."""
        ratios = self.log_mix[pattern.targets] - self.log_mix[pattern.sources]
        return (self.shares * np.exp(self.log_growth + ratios)).T


class Coordinates:
    """Coordinates in which the prior is standard normal: ln λ, mix, shares, noises, seasons and memory."""

    def __init__(self, pattern: Pattern, priors: StagePriors | None, season_terms: int) -> None:
        self.pattern = pattern
        self.priors = StagePriors() if priors is None else instance(priors, StagePriors, "StagePriors(...)")
        stages = len(pattern.stages)
        self.inflows = [np.flatnonzero(pattern.targets == stage) for stage in range(stages)]
        for name, inflow in zip(pattern.stages, self.inflows, strict=True):
            if not len(inflow):
                raise InputError(f"The patterns let no animal enter or stay in {name}.")
        if not pattern.fecundity.any():
            raise InputError("fecundity_pattern must let some stage breed.")
        self.nurseries = np.flatnonzero(pattern.fecundity.any(axis=1))
        sizes = [1, stages - 1, pattern.size - stages, len(NOISES), 2 * season_terms, len(self.nurseries) + 1]
        self._ends = np.cumsum(sizes)
        self.size = int(self._ends[-1])

    def parameters(self, points: Floats) -> Parameters:
        """From points of shape (sets, size)."""
        columns = np.ascontiguousarray(points.T)
        growth, ratios, breaks, noise, seasons, repeats = np.split(columns, self._ends[:-1])
        shares = np.empty((self.pattern.size, len(points)))
        logs = iter(log_ndtr(-breaks))
        for inflow in self.inflows:  # breaking a stick at Beta(1, k) points makes the pieces uniform
            left = np.ones(len(points))
            for done, entry in enumerate(inflow[:-1], 1):
                log_kept = next(logs) / (len(inflow) - done)
                shares[entry], left = -left * np.expm1(log_kept), left * np.exp(log_kept)
            shares[inflow[-1]] = left
        parts = np.maximum(2 * ndtr(repeats) - 1, 0)  # nil with an even chance, and otherwise uniform
        shares, memory = self._with_memory(shares, parts[:-1])
        scales = np.array([[getattr(self.priors, name)] for name in NOISES])
        return Parameters(
            self.priors.growth * growth[0],
            self.priors.mix * np.vstack([np.zeros(len(points)), ratios.cumsum(axis=0)]),
            shares,
            -scales * ndtri(ndtr(-noise) / 2),
            self.priors.season * seasons.reshape(2, -1, len(points)),
            memory,
            parts[-1],
        )

    def _with_memory(self, shares: Floats, parts: Floats) -> tuple[Floats, Floats]:
        """The true shares and the memory, when these parts of each nursery's staying are really births.

        The counts fix only the sum of the two, so splitting it here spares the sampler a narrow ridge.
        """
        pattern, shares = self.pattern, shares.copy()
        memory = np.zeros((len(pattern.stages), shares.shape[1]))
        for stage, part in zip(self.nurseries, parts, strict=True):
            memory[stage] = part
            if pattern.survival[stage, stage]:
                inflow = pattern.targets == stage
                staying, born = inflow & (pattern.sources == stage), inflow & ~pattern.is_survival
                repeated, fresh = part * shares[staying][0], shares[born].sum(axis=0)
                shares[staying] -= repeated
                shares[born] *= 1 + repeated / fresh
                memory[stage] = repeated / (repeated + fresh)
        return shares, memory

    def mortal(self, parameters: Parameters) -> Flags:
        """Whether survival alone would let the stock die out, which no catchability can alter."""
        shares = parameters.shares.T * self.pattern.is_survival
        survival = self.pattern.matrices(shares * np.exp(parameters.log_growth)[:, None])
        # The Perron root of U is below 1 just when (I − U)⁻¹ 1 is positive.
        lifetimes = np.linalg.solve(np.eye(survival.shape[-1]) - survival, np.ones((survival.shape[-1], 1)))
        return np.asarray((lifetimes > 0).all(axis=(1, 2)))
