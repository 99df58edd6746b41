"""The projection matrix and its eigenanalysis (Caswell 2001, chapters 4 and 9)."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Protocol

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from smallfisheries.errors import ComputationError, InputError
from smallfisheries.inputs import fits_in_memory, instance, whole_number
from smallfisheries.matrix.checks import ROUNDING, Flags, Floats, as_floats, check_stage_count
from smallfisheries.matrix.labels import in_stage_order, stage_names


def perron_root(matrices: Floats) -> Floats:
    """Dominant eigenvalue of each non-negative matrix in a stack of shape (..., n, n)."""
    # A periodic matrix has several eigenvalues of the largest modulus; the Perron root is the rightmost.
    return np.linalg.eigvals(matrices).real.max(axis=-1)


def reachable(moves: Floats, start: Flags) -> Flags:
    reached = start
    while ((wider := reached | (moves @ reached > 0)) != reached).any():
        reached = wider
    return reached


def _filled(matrix: Floats) -> Flags:
    """The stages that the fastest-growing cycle feeds. In any other, an eigenvector holds only rounding."""
    leads_to = reachable(matrix, np.eye(len(matrix), dtype=bool))
    if leads_to.all():
        return leads_to[0]
    rates = np.array([perron_root(matrix[cycle][:, cycle]) for cycle in leads_to & leads_to.T])
    return reachable(matrix, rates >= (1 - 1e-9) * rates.max())


def _perron_vector(matrix: Floats) -> Floats:
    """The right eigenvector of the Perron root, summing to 1; NaN when there is more than one."""
    values, vectors = np.linalg.eig(matrix)
    root = values.real.max()
    tied = np.abs(vectors[:, np.abs(values - root) <= 1e-9 * root])
    tied /= tied.sum(axis=0)
    if not np.allclose(tied, tied[:, :1], atol=1e-6):
        return np.full(len(matrix), np.nan)
    return np.where(_filled(matrix) & (tied[:, 0] >= 1e-15), tied[:, 0], 0.0)


def _frozen(values: Floats) -> Floats:
    values.flags.writeable = False
    return values


def _rates(values: ArrayLike, name: str) -> Floats:
    rates = as_floats(values, name)
    if rates.ndim != 2 or rates.shape[0] != rates.shape[1]:
        raise InputError(f"{name} must be a square matrix, not of shape {rates.shape}.")
    check_stage_count(len(rates))
    wrong = ~np.isfinite(rates) | (rates < -ROUNDING)
    if wrong.any():
        i, j = np.argwhere(wrong)[0]
        raise InputError(f"{name}[{i}, {j}] is {rates[i, j]:g}; entries must be finite and not negative.")
    return _frozen(np.maximum(rates, 0.0))


def _names(stages: Sequence[str] | None, survival: ArrayLike, count: int) -> tuple[str, ...]:
    if stages is None:
        named = isinstance(survival, pd.DataFrame) and survival.columns.inferred_type == "string"
        return tuple(pd.DataFrame(survival).columns) if named else stage_names(count)
    if isinstance(stages, str | set) or not np.iterable(stages):
        raise InputError(f"stages must be a list of names, youngest first, not {stages!r}.")
    names = tuple(stages)
    if len(names) != count:
        raise InputError(f"{len(names)} names were given for {count} stages.")
    return names


class MatrixModel:
    """The projection n(t+1) = A n(t), with A split into survival U and fecundity F. It cannot be changed.

    Parameters
    ----------
    survival, fecundity : array_like or DataFrame, shape (stages, stages)
        Rates per step; [i, j] is from stage j to stage i. No column of `survival` sums to more than 1.
    stages : sequence of str, optional
        Names, youngest first. By default the columns of `survival`, or "Stage 1", "Stage 2", …

    Attributes
    ----------
    matrix : ndarray, shape (stages, stages)
        A = U + F.
    stage_survival : ndarray, shape (stages,)
        The column sums of U.
    growth_rate, stable_stage, reproductive_value, sensitivity, elasticity, damping_ratio
        The eigenanalysis. Each says when it is NaN.

    References
    ----------
    Caswell (2001), Matrix Population Models, chapters 4 and 9.

    Examples
    --------
    >>> model = MatrixModel([[0.5, 0], [0.2, 0.8]], [[0, 0.4], [0, 0]], ["young", "adult"])
    >>> model
    MatrixModel(2 stages, growth rate 0.970156)
    >>> model.stable_stage.round(3)
    array([0.46, 0.54])
    """

    def __init__(
        self, survival: ArrayLike, fecundity: ArrayLike, stages: Sequence[str] | None = None
    ) -> None:
        self.survival = _rates(survival, "survival")
        self.fecundity = _rates(fecundity, "fecundity")
        count = len(self.survival)
        if len(self.fecundity) != count:
            raise InputError(f"survival has {count} stages but fecundity has {len(self.fecundity)}.")
        self.stages = _names(stages, survival, count)
        for name, rates in (("survival", survival), ("fecundity", fecundity)):
            if isinstance(rates, pd.DataFrame):
                vars(self)[name] = _rates(in_stage_order(rates, self.stages, name), name)
        self.matrix = _frozen(self.survival + self.fecundity)
        self.stage_survival = _frozen(self.survival.sum(axis=0))
        worst = self.stage_survival.argmax()
        if self.stage_survival[worst] > 1 + ROUNDING:
            raise InputError(
                f"Survival from {self.stages[worst]} sums to {self.stage_survival[worst]:.10g}, above 1. "
                "Entry [i, j] is from stage j to stage i, and births belong in fecundity."
            )

    def __setattr__(self, name: str, value: object) -> None:
        if name in vars(self) or isinstance(getattr(MatrixModel, name, None), cached_property):
            raise AttributeError(
                f"A model's {name} cannot be changed, since its results would no longer match. "
                "Make a new one: MatrixModel(survival, fecundity, model.stages)."
            )
        super().__setattr__(name, value)

    def __setstate__(self, state: dict[str, object]) -> None:
        # Pickling and copying make arrays writable again.
        for name, value in state.items():
            vars(self)[name] = _frozen(value) if isinstance(value, np.ndarray) else value

    def __repr__(self) -> str:
        return f"MatrixModel({len(self.stages)} stages, growth rate {self.growth_rate:.6g})"

    @cached_property
    def growth_rate(self) -> float:
        """λ, the long-run factor by which the population changes each step."""
        return float(perron_root(self.matrix))

    @cached_property
    def stable_stage(self) -> Floats:
        """w, the long-run share of each stage. NaN if it depends on where the population starts."""
        return _frozen(_perron_vector(self.matrix))

    @cached_property
    def reproductive_value(self) -> Floats:
        """v, relative to stage 1, or to the first stage with any value if stage 1 has none."""
        values = _perron_vector(self.matrix.T)
        return _frozen(values / values[np.argmax(values > 0)])

    @cached_property
    def sensitivity(self) -> Floats:
        """∂λ/∂aᵢⱼ = vᵢwⱼ / ⟨v, w⟩ for every entry, zeros included. NaN if λ is a repeated root."""
        v, w = self.reproductive_value, self.stable_stage
        overlap = v @ w
        return _frozen(np.outer(v, w) / (overlap if overlap > 1e-14 else math.nan))

    @cached_property
    def elasticity(self) -> Floats:
        """∂ln λ/∂ln aᵢⱼ. The entries sum to 1."""
        return _frozen(self.sensitivity * self.matrix / (self.growth_rate or math.nan))

    @cached_property
    def damping_ratio(self) -> float:
        """λ/|λ₂|: 1 for a periodic matrix, infinite if λ is the only non-zero root, NaN if λ is 0."""
        second, first = np.sort(np.abs(np.linalg.eigvals(self.matrix)))[-2:]
        with np.errstate(divide="ignore", invalid="ignore"):
            return float(first / second)

    def population(self, start: ArrayLike) -> Floats:
        """`start` as a checked vector with a count for each stage."""
        counts = as_floats(in_stage_order(start, self.stages, "start"), "start")
        if counts.shape != (len(self.stages),) or not (np.isfinite(counts) & (counts >= 0)).all():
            raise InputError(f"start must be {len(self.stages)} counts, none missing or negative.")
        return counts

    def project(self, start: ArrayLike, steps: int) -> pd.DataFrame:
        """The counts n(t) = Aᵗ n(0), for t from 0 to `steps`.

        Parameters
        ----------
        start : array_like, Series or mapping, shape (stages,)
            n(0). Labels are matched to the stages.
        steps : int
            How far to project.

        Returns
        -------
        DataFrame, shape (steps + 1, stages)

        Examples
        --------
        >>> model = MatrixModel([[0.5, 0], [0.2, 0.8]], [[0, 0.4], [0, 0]], ["young", "adult"])
        >>> model.project({"adult": 10, "young": 0}, 2)
           young  adult
        0    0.0   10.0
        1    4.0    8.0
        2    5.2    7.2
        """
        steps = whole_number("steps", steps, 0)
        fits_in_memory(f"A projection of {steps:,} steps", steps * len(self.stages))
        path = np.empty((steps + 1, len(self.stages)))
        path[0] = self.population(start)
        with np.errstate(over="ignore", invalid="ignore"):
            for step in range(steps):
                path[step + 1] = self.matrix @ path[step]
        if not (finite := np.isfinite(path).all(axis=1)).all():
            raise ComputationError(f"The projection overflows at step {finite.argmin():,}.")
        return pd.DataFrame(path, columns=list(self.stages), copy=False)


class HasModel(Protocol):
    """A result, such as a `Fit`, that can stand in for its model."""

    @property
    def model(self) -> MatrixModel: ...


ModelLike = MatrixModel | HasModel


def as_model(model: ModelLike) -> MatrixModel:
    """The model itself, or that of a fit."""
    return instance(getattr(model, "model", model), MatrixModel, "MatrixModel(...) or fit_matrix(counts)")
