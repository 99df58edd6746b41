"""Which entries of a matrix a life cycle allows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from smallfisheries.errors import InputError
from smallfisheries.matrix.checks import Flags, Floats, as_floats
from smallfisheries.matrix.labels import in_stage_order
from smallfisheries.matrix.model import MatrixModel, perron_root


def breeding_pattern(count: int, breeders: Sequence[int]) -> Flags:
    """A fecundity pattern in which the stages at these positions (from 0) breed into the first."""
    pattern = np.zeros((count, count), dtype=bool)
    pattern[0, list(breeders)] = True
    return pattern


def _flags(pattern: ArrayLike, name: str, stages: tuple[str, ...]) -> Flags:
    values, count = as_floats(in_stage_order(pattern, stages, name), name), len(stages)
    if values.shape != (count, count) or not np.isin(values, (0, 1)).all():
        raise InputError(f"{name} must be a {count} × {count} array of True and False.")
    return values.astype(bool)


@dataclass(frozen=True, eq=False)
class Pattern:
    """The free entries, held as a vector: survival entries first, then fecundities, each column by column."""

    stages: tuple[str, ...]
    survival: Flags
    fecundity: Flags

    @classmethod
    def checked(
        cls, stages: tuple[str, ...], survival: ArrayLike | None, fecundity: ArrayLike | None
    ) -> "Pattern":
        """By default each stage stays or grows by one, and the last breeds into the first."""
        count = len(stages)
        if survival is None:
            survival = np.eye(count) + np.eye(count, k=-1)
        if fecundity is None:
            fecundity = breeding_pattern(count, [count - 1])
        pattern = cls(
            stages,
            _flags(survival, "survival_pattern", stages),
            _flags(fecundity, "fecundity_pattern", stages),
        )
        if not pattern.size:
            raise InputError("The patterns leave no entry to estimate.")
        for i, j in np.argwhere(pattern.survival & pattern.fecundity):
            raise InputError(
                f"Counts cannot tell survival from births in entry [{i}, {j}] ({stages[j]} → {stages[i]}): "
                "allow only one of the two there."
            )
        return pattern

    @cached_property
    def _positions(self) -> NDArray[np.intp]:
        return np.vstack([np.argwhere(self.survival.T), np.argwhere(self.fecundity.T)])

    @property
    def sources(self) -> NDArray[np.intp]:
        return self._positions[:, 0]

    @property
    def targets(self) -> NDArray[np.intp]:
        return self._positions[:, 1]

    @property
    def size(self) -> int:
        return len(self._positions)

    @property
    def transitions_needed(self) -> int:
        """Each transition gives one equation for each stage, so the stage with the most entries decides."""
        return int(np.bincount(self.targets).max())

    @cached_property
    def is_survival(self) -> Flags:
        return np.arange(self.size) < self.survival.sum()

    @cached_property
    def survival_sums(self) -> Floats:
        """Shape (entries, stages): an entry vector times this is each stage's survival."""
        return np.eye(len(self.stages))[self.sources] * self.is_survival[:, None]

    def describe(self, entry: int) -> str:
        i, j = self.targets[entry], self.sources[entry]
        kind = "survival" if self.is_survival[entry] else "fecundity"
        return f"{kind}[{i}, {j}] ({self.stages[j]} → {self.stages[i]})"

    def entries(self, matrix: Floats) -> Floats:
        return matrix[..., self.targets, self.sources]

    def matrices(self, entries: Floats) -> Floats:
        """Shape (..., entries) to (..., n, n)."""
        matrices = np.zeros((*entries.shape[:-1], *self.survival.shape))
        matrices[..., self.targets, self.sources] = entries
        return matrices

    def split(self, entries: Floats) -> tuple[Floats, Floats]:
        """As `matrices`, but survival and fecundity apart."""
        return self.matrices(entries * self.is_survival), self.matrices(entries * ~self.is_survival)

    def growth_rates(self, entries: Floats) -> Floats:
        """λ for each row of entries, a thousand at a time to bound the memory of large matrices."""
        blocks = np.array_split(entries, len(entries) // 1000 + 1)
        return np.concatenate([perron_root(self.matrices(block)) for block in blocks])

    def model(self, entries: Floats) -> MatrixModel:
        return MatrixModel(*self.split(entries), self.stages)
