"""A random walk seen through noise, with regressors, solved for many pairs of variances at once.

This is the Kalman smoother in information form. The walk's precision matrix is tridiagonal, so one LAPACK
call factorises every pair's in time proportional to the steps. The walk's start has a flat prior.
"""

import numpy as np
from scipy.linalg.lapack import dpttrf, dpttrs

from smallfisheries.matrix.checks import Floats


class RandomWalk:
    """values = walk + design @ coefficients + noise, with normal priors on the coefficients.

    Shapes: `values` (steps,); `design` (steps, terms); `noise` variances (pairs, steps), infinite at a gap;
    `process` variances (pairs,); `prior` variances of the coefficients (priors, terms). Results have a
    leading (pairs, priors).
    """

    def __init__(self, values: Floats, design: Floats, noise: Floats, process: Floats, prior: Floats) -> None:
        steps = len(values)
        self.weights = 1 / noise
        self._diagonal = self.weights + np.r_[1, np.full(steps - 2, 2), 1] / process[:, None]
        self._links = (np.r_[np.full(steps - 1, -1), 0] / process[:, None]).ravel()[:-1]
        self._factors = dpttrf(self._diagonal.ravel(), self._links)[:2]

        columns = np.vstack([values, design.T])[:, None]
        weighted = columns * self.weights
        # What is left of the values and of each regressor once the walk has followed it as far as it can.
        self.rest = (columns - self._solve(weighted)).transpose(1, 0, 2)
        products = weighted.transpose(1, 0, 2) @ self.rest.transpose(0, 2, 1)
        precision = products[:, None, 1:, 1:] + np.eye(design.shape[1]) / prior[:, None]
        score = products[:, None, 1:, 0]
        self.covariance = np.linalg.inv(precision)
        self.coefficients = (self.covariance @ score[..., None])[..., 0]

        seen = np.isfinite(noise[0])
        walk = (
            (seen.sum() - 1) * np.log(2 * np.pi)
            + np.log(noise[:, seen]).sum(axis=1)
            + (steps - 1) * np.log(process)
            + np.log(self._factors[0]).reshape(noise.shape).sum(axis=1)
            + products[:, 0, 0]
        )
        regression = np.linalg.slogdet(precision)[1] + np.log(prior).sum(axis=1)
        self.log_likelihood = -(walk[:, None] + regression - (score * self.coefficients).sum(axis=-1)) / 2

    def _solve(self, right: Floats) -> Floats:
        flat = right.reshape(-1, self.weights.size).T
        return dpttrs(*self._factors, flat)[0].T.reshape(right.shape)

    def variances(self) -> Floats:
        """Shape (pairs, steps): the walk's variance at each step, were the coefficients known."""
        backward = dpttrf(self._diagonal.ravel()[::-1], self._links[::-1])[0][::-1]
        return 1 / ((self._factors[0] + backward).reshape(self._diagonal.shape) - self._diagonal)

    def variance_of(self, contrast: Floats) -> Floats:
        """Shape (pairs,): the variance of `contrast @ walk`, were the coefficients known."""
        return self._solve(np.tile(contrast, (len(self.weights), 1))) @ contrast
