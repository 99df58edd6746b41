"""Equilibria, their stability, and the Hopf points at which a steady state gives way to a cycle."""

import math
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, product

import numpy as np
import pandas as pd

from smallfisheries.errors import ComputationError
from smallfisheries.patches import checks, equations
from smallfisheries.patches.checks import Names
from smallfisheries.patches.equations import STATE, Array, Parameters, by_patch, unpack
from smallfisheries.patches.scenarios import Scenario, require_scenario
from smallfisheries.prose import summary

_STOCK_GUESSES = (0.0, 1e-4, 0.003, 0.03, 0.1, 0.25, 0.5, 0.9, 2.0)
_OPINION_GUESSES = (0.0, 0.2, 0.8, 1.0)
_NEWTON_STEPS = 40
_HOPF_INTERVALS = 24
_NEGLIGIBLE = 1e-10
_SAME_POINT = 1e-7


@dataclass(frozen=True)
class HopfPoint:
    """Where a steady state gives way to a cycle, as `hopf_point` returns it.

    Attributes
    ----------
    value : float
        Of the parameter.
    period : float
        Of the newborn cycle, in years: 2π over the imaginary part of the crossing eigenvalues.
    state : Series
        The equilibrium there: F1, F2, X1 and X2.

    Examples
    --------
    >>> from smallfisheries import scenario
    >>> hopf_point(scenario("oscillating"), "m1", 0.044, 0.1)
    HopfPoint
      value   0.04412
      period  107.5 years
      state   F1 = 0.08112, F2 = 0.2514, X1 = 0, X2 = 0.6818
    """

    value: float
    period: float
    state: pd.Series

    def __repr__(self) -> str:
        state = ", ".join(f"{name} = {value:.4g}" for name, value in self.state.items())
        return summary(
            "HopfPoint", {"value": self.value, "period": f"{self.period:.4g} years", "state": state}
        )


def equilibria(scenario: Scenario) -> pd.DataFrame:
    """The equilibria with F ≥ 0 and 0 ≤ X ≤ 1, those on the boundary included, and their stability.

    Newton's method starts from a grid, which does not prove the list complete. An opinion with k = 0 is a
    constant, not a variable. A line of equilibria, as arises when d = ρ, is listed by its ends.

    Parameters
    ----------
    scenario : Scenario
        The parameters and the start.

    Returns
    -------
    DataFrame
        A row for each: F1, F2, X1 and X2; `leading`, the largest real part among the Jacobian's
        eigenvalues, per year; `frequency`, its imaginary part in radians a year; and `stable`, if `leading`
        is negative.

    Examples
    --------
    >>> from smallfisheries import scenario
    >>> found = equilibria(scenario("hierarchy"))
    >>> found.loc[found["stable"], ["F1", "X1", "X2"]].round(3).to_numpy()
    array([[0.   , 0.   , 0.   ],
           [0.746, 1.   , 0.   ],
           [1.   , 1.   , 1.   ]])
    """
    states = steady_states(require_scenario(scenario))
    leading = _leading_eigenvalues(scenario, states)
    return pd.DataFrame(states.T, columns=list(STATE)).assign(
        leading=leading.real, frequency=np.abs(leading.imag), stable=leading.real < -_NEGLIGIBLE
    )


def hopf_point(scenario: Scenario, name: Names, low: float, high: float) -> HopfPoint:
    """The lowest value of a setting at which an equilibrium changes stability through a complex pair.

    The range is searched in 24 intervals, so two changes within one interval can cancel unseen.

    Parameters
    ----------
    scenario : Scenario
        The parameters and the start.
    name : str or sequence of str
        What moves. Names given together take the same value.
    low, high : float
        The range to search.

    Returns
    -------
    HopfPoint

    Raises
    ------
    ComputationError
        If the range holds none.

    Examples
    --------
    >>> from smallfisheries import scenario
    >>> round(hopf_point(scenario("oscillating"), "m1", 0.044, 0.1).value, 4)
    0.0441
    """
    from scipy.optimize import brentq

    names = checks.input_names(name)
    values = np.linspace(*checks.interval(names[0], low, high), _HOPF_INTERVALS + 1)
    require_scenario(scenario)

    def at(value: float) -> Scenario:
        return scenario.replace(**dict.fromkeys(names, value))

    def follow(value: float, guesses: Array) -> tuple[Array, Array]:
        states = _newton(at(value), guesses)
        return states, _leading_eigenvalues(at(value), states)

    def growth(value: float, guess: Array) -> float:
        return follow(value, guess)[1].real.item()

    for (left, starts), (right, ends) in pairwise((value, steady_states(at(value))) for value in values):
        # Both ends, since a branch may enter or leave the feasible box in between.
        guesses = np.hstack([starts, ends])
        crossing = follow(left, guesses)[1].real * follow(right, guesses)[1].real <= 0
        found = []
        for guess in guesses.T[crossing, :, None]:
            try:
                value = brentq(growth, left, right, args=(guess,), xtol=1e-13)
            except ValueError:  # Newton's method lost the branch: it ends in a fold.
                continue
            state, (eigenvalue,) = follow(value, guess)
            if abs(eigenvalue.real) < _NEGLIGIBLE and abs(eigenvalue.imag) > _SAME_POINT and _feasible(state):
                period = 2 * math.pi / abs(float(eigenvalue.imag))
                found.append(HopfPoint(value, period, pd.Series(state[:, 0], index=list(STATE))))
        if found:
            return min(found, key=lambda point: point.value)
    raise ComputationError(f"No equilibrium has a Hopf point for {'='.join(names)} from {low} to {high}.")


def steady_states(scenario: Scenario) -> Array:
    """The distinct feasible equilibria, (4, n), from Newton's method on a grid over every face of the box."""
    opinions = [
        _OPINION_GUESSES if k else (X,) for k, X in ((scenario.k1, scenario.X1), (scenario.k2, scenario.X2))
    ]
    states = _newton(scenario, np.transpose(list(product(_STOCK_GUESSES, _STOCK_GUESSES, *opinions))))
    states = states[:, _feasible(states)]
    # Of near twins, the one that lies exactly on a face is kept.
    states = states[:, np.argsort(_free(scenario, states).sum(axis=0), kind="stable")]
    distinct = np.empty((4, 0))
    while states.size:
        distinct = np.hstack([distinct, states[:, :1]])
        states = states[:, np.abs(states - states[:, :1]).max(axis=0) > _SAME_POINT]
    return distinct[:, np.lexsort(distinct.round(6)[::-1])]


def _newton(scenario: Scenario, guesses: Array) -> Array:
    """The equilibrium each guess leads to, NaN if none. A coordinate that starts on a face stays on it."""
    p = _parameters(scenario)
    roots = np.full(guesses.shape, np.nan)
    live, states, free = np.arange(guesses.shape[1]), guesses, _free(scenario, guesses)
    with np.errstate(all="ignore"):
        for _ in range(_NEWTON_STEPS):
            residual = partial(_residual, p, free)
            both_free = free.T[:, :, None] & free.T[:, None]
            slopes = np.where(both_free, equations.jacobian(residual, states), np.eye(4))
            # Hadamard's ratio is 0 on a line of equilibria, and NaN for a guess that has diverged.
            regular = np.abs(np.linalg.det(slopes / np.linalg.norm(slopes, axis=2, keepdims=True))) > 1e-12
            steps = np.full(states.shape, np.nan)
            misses = residual(states).T[regular, :, None]
            steps[:, regular] = np.linalg.solve(slopes[regular], misses)[..., 0].T
            states = np.where(free, states - steps, states)
            converged = (np.abs(steps) <= _NEGLIGIBLE * np.abs(states) + 1e-14).all(axis=0)
            roots[:, live[converged]] = states[:, converged]
            going = regular & ~converged & (np.abs(states).max(axis=0) < 1e4)
            live, states, free = live[going], states[:, going], free[:, going]
            if not live.size:
                break
        # An empty patch is at rest only if nothing swims in.
        return np.where(np.abs(equations.rates(p, roots)).max(axis=0) < _NEGLIGIBLE, roots, np.nan)


def _residual(p: Parameters, free: Array, states: Array) -> Array:
    """The rates without the factors F and X(1−X), whose roots are the faces and would attract Newton."""
    F, X = by_patch(states)
    growth, persuasion = equations.relative_rates(p, F, 2 * X - 1)
    return np.where(free, np.concatenate([growth + p.m * F[::-1] / F, persuasion]), 0)


def _leading_eigenvalues(scenario: Scenario, states: Array) -> Array:
    leading = np.full(states.shape[1], np.nan, dtype=complex)
    known = np.isfinite(states).all(axis=0)
    moving = _moving(scenario)
    matrices = equations.jacobian(partial(equations.rates, _parameters(scenario)), states[:, known])
    eigenvalues = np.linalg.eigvals(matrices[:, moving][:, :, moving])
    leading[known] = np.sort_complex(eigenvalues)[:, -1]
    return leading


def _parameters(scenario: Scenario) -> Parameters:
    return unpack(scenario.as_column())[0]


def _moving(scenario: Scenario) -> Array:
    return np.array([True, True, scenario.k1 > 0, scenario.k2 > 0])


def _free(scenario: Scenario, states: Array) -> Array:
    """Which coordinates are neither frozen nor on a face."""
    F, X = by_patch(states)
    return np.concatenate([F != 0, (X != 0) & (X != 1)]) & _moving(scenario)[:, None]


def _feasible(states: Array) -> Array:
    return np.asarray(np.concatenate([states >= 0, states[2:] <= 1]).all(axis=0))
