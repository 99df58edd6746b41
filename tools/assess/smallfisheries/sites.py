"""Several sites or indices of one stock: each has its own level, and all share the changes over time."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.sparse.csgraph import connected_components

from smallfisheries.errors import ComputationError, InputError
from smallfisheries.inference.observations import observe
from smallfisheries.inference.trend import STEADY_BAND, TrendFit, fit_observations
from smallfisheries.inputs import flag
from smallfisheries.matrix.checks import Floats
from smallfisheries.matrix.counts import as_series_table
from smallfisheries.prose import series

_PRIOR_SD, _PRIOR_FREEDOM = 0.2, 3  # of a site's own noise: a scaled inverse chi-squared
_MOST_ROUNDS = 20_000
_MOST_ERRORS = 12  # independent errors of the levels that the trend carries; smaller ones pass for noise


@dataclass(frozen=True, eq=False)
class SharedIndex:
    """The fit of count[step, site] = level[site] × stock[step].

    Attributes
    ----------
    counted, coverage : Series, shape (steps,)
        The total at the sites that were visited, and their share of the stock. NaN if none was.
    noise : shape (steps,)
        The variance of the log index that comes from the sites' own noise, beyond counting.
    errors : shape (steps, terms)
        The levels are estimates, so the log index is also off by `errors` times standard normal numbers.
    """

    counted: pd.Series
    coverage: pd.Series
    noise: Floats
    errors: Floats

    @property
    def index(self) -> pd.Series:
        """The total over all sites, missed ones included, or the average of the indices."""
        return self.counted / self.coverage


def fit_sites(
    counts: ArrayLike, period: float | None = None, *, indices: bool = False, steady_band: float = STEADY_BAND
) -> TrendFit:
    """`fit_trend` for several sites or indices of one stock, each with a level of its own.

    A missed visit costs one count and not the step. The intervals allow for the levels being estimates.

    Parameters
    ----------
    counts : shape (steps, sites)
        NaN where a site was not visited. Shared steps must link every site to the rest.
    period, steady_band
        As for `fit_trend`.
    indices : bool
        Whether the columns have units of their own, and so weigh alike. Sites weigh by their size.

    Returns
    -------
    TrendFit
        Of the total over all the sites, or of the average of the indices.

    Examples
    --------
    >>> nan = float("nan")
    >>> counts = {"old": [200, 160, 130, 100, nan, nan], "new": [nan, nan, 1300, 1000, 820, 650]}
    >>> trend = fit_sites(pd.DataFrame(counts), period=1)
    >>> trend.status, round(trend.growth_rate, 1)
    ('fallen', 0.8)
    """
    flag("indices", indices)
    shared = share_index(as_series_table(counts), indices=indices)
    totals = observe(shared.counted, shared.coverage, period)
    return fit_observations(replace(totals, noise=shared.noise, errors=shared.errors), steady_band)


def share_index(table: pd.DataFrame, *, indices: bool = False) -> SharedIndex:
    """Combine the columns of a table of steps by sites, in which NaN is a missed visit.

    Sites weigh by their size: this is the Poisson regression on site and time of TRIM and the R package
    rtrim. `indices` have units of their own, and weigh alike.
    """
    visited, seen = table.notna().any(axis=1).to_numpy(), (table > 0).any()
    if not seen.any():
        raise InputError("Every count is zero, so there is no change to measure.")
    if len(groups := linked_groups(table)) > 1:
        raise InputError(
            f"No step has animals both in {series(map(str, groups[-1][:8]))} and in the other sites or "
            "indices, so their levels cannot be compared."
        )
    # A site that never had an animal has a level of zero, and says nothing of the rest.
    table = table.loc[:, seen]
    present, values = table.notna().to_numpy(), table.fillna(0).to_numpy(float)
    levels = _levels(values, present, indices)
    if indices:
        values = values / levels * levels.mean() / len(levels)
        levels = np.ones(len(levels))
    coverage = present @ levels / levels.sum()
    if not indices and present[visited].all():
        coverage = coverage.round()  # so that a complete survey keeps its exact totals
    known = coverage > 0
    counted = values.sum(axis=1)
    stock = np.divide(counted, coverage, out=np.zeros(len(table)), where=known)
    fitted = present * np.outer(stock, levels / levels.sum())
    noise, errors = _uncertainty(values, fitted, indices)
    totals, shares = (pd.Series(each, table.index).where(known) for each in (counted, coverage))
    return SharedIndex(totals, shares, noise, errors)


def linked_groups(table: pd.DataFrame) -> list[list[str]]:
    """The groups of sites whose levels can be compared, from the most visits to the fewest.

    Within a group, shared steps with animals lead from every site to every other, and back.
    """
    table = table.loc[:, (table > 0).any()]
    links = table.notna().to_numpy(float).T @ (table > 0).to_numpy()
    labels = connected_components(links, connection="strong")[1]
    order = np.argsort(-np.bincount(labels, table.count().to_numpy(float)), kind="stable")
    return [list(table.columns[labels == label]) for label in order]


def _levels(values: Floats, present: np.ndarray, indices: bool) -> Floats:
    """Fit the levels and the stock in turn, until neither moves."""
    levels, visits = values.sum(axis=0) / present.sum(axis=0), present.astype(float)
    for _ in range(_MOST_ROUNDS):
        weights = 1 / levels if indices else np.ones(len(levels))
        stock = values @ weights / np.maximum(visits @ (weights * levels), np.finfo(float).tiny)
        if indices:
            ratios = np.divide(1, stock, out=np.zeros(len(stock)), where=stock > 0)
            updated = ratios @ values / ((stock > 0) @ visits)
        else:
            updated = values.sum(axis=0) / (stock @ visits)
        if np.allclose(updated, levels, rtol=1e-10, atol=0):
            return updated
        levels = updated
    raise ComputationError("The sites or indices overlap too little for their levels to settle.")


def _uncertainty(values: Floats, fitted: Floats, indices: bool) -> tuple[Floats, Floats]:
    """The `noise` and `errors` of a SharedIndex, by the sandwich formula for weighted least squares."""
    used = fitted > 0
    steps, means = used.sum(axis=1) > 0, np.where(used, fitted, 1)
    weights = used * 1.0 if indices else fitted / fitted.max()
    counting = 0 if indices or (values % 1).any() else 1 / means
    shares = weights / np.maximum(weights.sum(axis=1, keepdims=True), np.finfo(float).tiny)
    # A count pulls the fit towards itself, so its residual shows only this share of its variance.
    free = weights * (1 - shares) * (1 - weights / weights.sum(axis=0))
    excess = (weights * (values / means - 1) ** 2 - free * counting).sum()
    # Few shared steps say little of the scatter, so it is the posterior mean under a weak prior.
    freedom = max(used.sum() - steps.sum() - used.shape[1] + 1, 0)
    seen = max(excess / free.sum(), 0) if freedom and free.any() else 0
    scatter = (_PRIOR_FREEDOM * _PRIOR_SD**2 + freedom * seen) / (_PRIOR_FREEDOM + freedom - 2)
    variances = weights**2 * (scatter + counting)
    information = np.diag(weights.sum(axis=0)) - shares.T @ weights
    mixed = shares.T @ variances
    scores = np.diag(variances.sum(axis=0)) - mixed - mixed.T + (shares.T * variances.sum(axis=1)) @ shares
    # Only differences between steps matter, and a step that has every site owes nothing to the levels.
    effects = (shares - shares[steps].mean(axis=0)) @ np.linalg.pinv(information, 1e-12, hermitian=True)
    sizes, directions = np.linalg.eigh(scores)
    left, lengths, _ = np.linalg.svd(
        effects * steps[:, None] @ (directions * np.sqrt(sizes.clip(0))), full_matrices=False
    )
    return scatter * (shares**2).sum(axis=1), (left * lengths)[:, lengths > 1e-6][:, :_MOST_ERRORS]
