"""Fit a stage matrix to a series of counts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from smallfisheries.errors import ComputationError, InputError
from smallfisheries.inputs import instance
from smallfisheries.matrix.checks import Floats
from smallfisheries.matrix.counts import as_counts
from smallfisheries.matrix.model import MatrixModel
from smallfisheries.matrix.pattern import Pattern
from smallfisheries.matrix.wood import WoodProblem
from smallfisheries.prose import summary

_MOST_NAMED = 12  # entries listed in one error message


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted model and its evidence, as `fit_matrix` returns it.

    A function that takes a model takes a fit too.

    Attributes
    ----------
    model : MatrixModel
        The estimate.
    counts : DataFrame, shape (steps, stages)
        The counts in time order, with NaN for a gap.
    observed, fitted, residuals : DataFrame, shape (transitions, stages)
        The counts at the end of each transition, their prediction from the step before, and the difference.
    positions : ndarray, shape (transitions,)
        The rows of `counts` that `observed` holds.
    r_squared : Series
        One-step R² by stage.
    last_counts : Series
        The last complete row, from which to project.

    Examples
    --------
    >>> counts = [[10, 10], [25, 9], [30.5, 12.9]]
    >>> fit_matrix(counts)
    Fit of 4 entries to 2 transitions
      stages       2
      growth_rate  1.326
      r_squared    1.00 to 1.00, by stage
    """

    model: MatrixModel
    counts: pd.DataFrame
    observed: pd.DataFrame
    fitted: pd.DataFrame
    positions: np.ndarray
    problem: WoodProblem

    def __repr__(self) -> str:
        model, explained = self.model, f"{self.r_squared.min():.2f} to {self.r_squared.max():.2f}, by stage"
        rows = {"stages": len(model.stages), "growth_rate": model.growth_rate, "r_squared": explained}
        return summary(f"Fit of {self.pattern.size} entries to {self.transitions} transitions", rows)

    @property
    def pattern(self) -> Pattern:
        return self.problem.pattern

    @property
    def entries(self) -> Floats:
        return self.pattern.entries(self.model.matrix)

    @property
    def transitions(self) -> int:
        return len(self.observed)

    @property
    def last_counts(self) -> pd.Series:
        return self.counts.dropna().iloc[-1]

    @property
    def residuals(self) -> pd.DataFrame:
        return self.observed - self.fitted

    @property
    def r_squared(self) -> pd.Series:
        """One-step R² by stage: negative when the stage's mean predicts better, NaN for constant counts."""
        spread = ((self.observed - self.observed.mean()) ** 2).sum()
        return 1 - (self.residuals**2).sum() / spread.where(self.observed.nunique() > 1)


def require_fit(fit: object) -> Fit:
    return instance(fit, Fit, "fit_matrix(counts)")


def _refuse_undetermined(problem: WoodProblem, before: Floats) -> None:
    free = problem.undetermined()
    if not free:
        return
    pattern = problem.pattern
    needed = pattern.transitions_needed
    empty = [pattern.stages[j] for j in np.unique(pattern.sources[free]) if not before[:, j].any()]
    if len(before) < needed:
        cause = (
            f"this life cycle needs at least {needed} transitions (pairs of consecutive, complete "
            f"time steps) and the counts hold {len(before)}"
        )
    elif empty:
        cause = f"{', '.join(empty)} is zero at the start of every transition; merge it with a neighbour"
    else:
        cause = "the stages keep the same proportions throughout, so their contributions cannot be told apart"
    names = [pattern.describe(entry) for entry in free[:_MOST_NAMED]]
    if len(free) > _MOST_NAMED:
        names.append(f"and {len(free) - _MOST_NAMED} more")
    raise InputError(f"Cannot estimate {', '.join(names)}: {cause}.")


def fit_matrix(
    counts: pd.DataFrame | ArrayLike,
    *,
    survival_pattern: ArrayLike | None = None,
    fecundity_pattern: ArrayLike | None = None,
) -> Fit:
    """Estimate a stage matrix A from a series of counts, by Wood's quadratic programme.

    It minimises Σ ‖n(t+1) − A n(t)‖², with no entry below 0 and no stage's survival above 1. Only pairs of
    complete, consecutive steps count. Error in the counts biases λ low.

    Parameters
    ----------
    counts : DataFrame or array_like, shape (steps, stages)
        2 to 50 stages, youngest first, with NaN for a gap. A DataFrame's index gives the times: see
        `on_time_grid`.
    survival_pattern, fecundity_pattern : array_like of bool, shape (stages, stages), optional
        The entries to estimate; [i, j] is from stage j to stage i, and cannot be in both. By default each
        stage stays or grows by one, and the last breeds into the first.

    Returns
    -------
    Fit

    Raises
    ------
    InputError
        If the counts cannot determine some entries. The message names them.

    References
    ----------
    Caswell (2001), Matrix Population Models, section 6.2.2.

    Examples
    --------
    >>> fit = fit_matrix([[10, 10], [25, 9], [30.5, 12.9]])
    >>> fit.model.matrix.round(3)
    array([[0.5, 2. ],
           [0.3, 0.6]])
    """
    table = as_counts(counts)
    values = table.to_numpy()
    complete = ~np.isnan(values).any(axis=1)
    ends = np.flatnonzero(complete[:-1] & complete[1:]) + 1
    before = values[ends - 1]
    pattern = Pattern.checked(tuple(table.columns), survival_pattern, fecundity_pattern)
    problem = WoodProblem(before, values[ends], pattern)
    _refuse_undetermined(problem, before)
    entries = problem.solve(np.ones((1, len(ends))))[0]
    if np.isnan(entries).any():
        raise ComputationError("The quadratic programme could not be solved for these counts.")
    model = pattern.model(entries)
    observed = table.iloc[ends]
    fitted = pd.DataFrame(before @ model.matrix.T, index=observed.index, columns=observed.columns)
    return Fit(model, table, observed, fitted, ends, problem)
