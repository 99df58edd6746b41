"""Wood's quadratic programme (Caswell 2001, section 6.2.2), for many weightings of the same transitions."""

from collections.abc import Iterator

import numpy as np
import quadprog
from numpy.typing import NDArray

from smallfisheries.matrix.checks import Floats
from smallfisheries.matrix.pattern import Pattern

_COLLINEAR = 1e-12  # an eigenvalue of the unit-diagonal normal matrix below this is rounding error


class WoodProblem:
    """Minimise Σₜ weightₜ ‖afterₜ − A beforeₜ‖² with entries ≥ 0 and each stage's survival ≤ 1.

    `before` and `after` have shape (transitions, stages). Each unknown is rescaled by the size of its
    stage's counts: given raw counts in the millions, quadprog reports inconsistent constraints.
    """

    def __init__(self, before: Floats, after: Floats, pattern: Pattern) -> None:
        self.pattern = pattern
        unit = max(before.max(initial=0), after.max(initial=0)) or 1.0
        predictors = before[:, pattern.sources] / unit
        # Two entries meet in the normal equations only when they feed the same stage.
        self._pairs = np.nonzero(pattern.targets[:, None] == pattern.targets)
        self._squares = predictors[:, self._pairs[0]] * predictors[:, self._pairs[1]]
        self._products = predictors * after[:, pattern.targets] / unit
        self._limits = pattern.survival_sums[:, pattern.survival_sums.any(axis=0)]

    def _normal_equations(self, weights: Floats) -> tuple[Floats, Floats, Floats]:
        size = self.pattern.size
        gram = np.zeros((len(weights), size, size))
        gram[:, self._pairs[0], self._pairs[1]] = weights @ self._squares
        scale = np.sqrt(np.einsum("bii->bi", gram))
        scale[scale == 0] = 1
        gram /= scale[:, :, None] * scale[:, None, :]
        return gram, weights @ self._products / scale, scale

    def _blocks(self, gram: Floats) -> Iterator[tuple[NDArray[np.intp], Floats]]:
        for stage in np.unique(self.pattern.targets):
            entries = np.flatnonzero(self.pattern.targets == stage)
            yield entries, gram[:, entries[:, None], entries]

    def undetermined(self) -> list[int]:
        """The entries that can change without changing any prediction."""
        gram, _, _ = self._normal_equations(np.ones((1, len(self._products))))
        free: list[int] = []
        for entries, block in self._blocks(gram):
            values, vectors = np.linalg.eigh(block[0])
            free.extend(entries[(np.abs(vectors[:, values < _COLLINEAR]) > 1e-4).any(axis=1)])
        return sorted(free)

    def solve(self, weights: Floats) -> Floats:
        """Shape (fits, transitions) to (fits, entries). A fit with no unique answer is a row of NaN."""
        size = self.pattern.size
        gram, products, scale = self._normal_equations(weights)
        determined = np.logical_and.reduce(
            [np.linalg.eigvalsh(block)[:, 0] >= _COLLINEAR for _, block in self._blocks(gram)]
        )
        constraints = np.hstack([np.eye(size), -self._limits])
        # A stage's entries share one scale, so "they sum to at most 1" becomes "at most that scale".
        bounds = np.hstack([np.zeros_like(scale), -scale[:, self._limits.argmax(axis=0)]])
        scaled = np.full_like(scale, np.nan)
        multipliers = np.zeros_like(bounds)
        for fit in np.flatnonzero(determined):
            try:
                solution = quadprog.solve_qp(gram[fit], products[fit], constraints, bounds[fit])
            except ValueError:
                continue
            scaled[fit], multipliers[fit] = solution[0], solution[4]
        # Rounding must not leave a 1e-17 path through the life cycle, nor survival a hair above 1.
        entries = np.where(multipliers[:, :size] > 0, 0.0, np.maximum(scaled / scale, 0.0))
        return entries / np.maximum(entries @ self._limits @ self._limits.T, 1.0)
