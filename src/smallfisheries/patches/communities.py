"""The two-patch model with a whole number of people, each of whom changes sides at random.

Conserving pays A = 1/(Fᵢ+cᵢ) + dᵢXᵢ + ρᵢXⱼ, and fishing B = ωᵢ + dᵢ(1−Xᵢ) + ρᵢ(1−Xⱼ). A person meets others
at the rate kᵢ, and on meeting one of the other side is won over at a rate in proportion to

    "switch"   the gain from doing so, if there is one: A − B for a fisher, B − A for a conservationist
    "copy"     the other's payoff: A for a fisher, B for a conservationist

Both have the thesis's equation as their mean. The fish stay continuous.
"""

import math
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from smallfisheries.errors import ComputationError, InputError
from smallfisheries.inputs import fits_in_memory, whole_number
from smallfisheries.patches import checks
from smallfisheries.patches.engines import MAX_STEPS
from smallfisheries.patches.equations import INPUTS, STATE, Array, Parameters, relative_rates, unpack
from smallfisheries.patches.scenarios import Scenario, require_scenario

Rule = Literal["switch", "copy"]

_STEP = 0.2  # as a share of the time that the fastest possible change takes
_MOST_PEOPLE = 10**12


def simulate_communities(
    scenario: Scenario,
    varied: pd.DataFrame,
    times: ArrayLike,
    people: int,
    *,
    rule: Rule = "switch",
    unprompted: float = 0,
    seed: int = 1,
) -> pd.DataFrame:
    """Run the model with communities of a real size, once for each row of a table.

    Parameters
    ----------
    scenario : Scenario
        The parameters and the start. Each X is rounded to a whole number of people.
    varied : DataFrame
        A row per run, and a column for each parameter or initial value that departs from `scenario`. With
        no columns, the rows repeat one run.
    times : array_like, shape (n,)
        Increasing years.
    people : int
        In each community.
    rule : {"switch", "copy"}
        Whether only the worse-off change sides, or each side is copied in proportion to its payoff.
    unprompted : float
        The yearly rate at which each person changes sides without meeting anyone.
    seed : int
        The same seed and arguments give the same runs.

    Returns
    -------
    DataFrame
        F1, F2, X1 and X2, by time and then by the index of `varied`.

    Examples
    --------
    >>> from smallfisheries import scenario
    >>> runs = simulate_communities(scenario("hierarchy"), pd.DataFrame(index=range(3)), [0, 100], people=50)
    >>> runs.X1.unstack("time").to_numpy().tolist()
    [[0.24, 0.0], [0.24, 0.0], [0.24, 0.0]]
    """
    if rule not in ("switch", "copy"):
        raise InputError(f"rule must be 'switch' or 'copy', not {rule!r}.")
    if whole_number("people", people, 2) > _MOST_PEOPLE:
        raise InputError(f"people must be at most {_MOST_PEOPLE:,}. For more, use final_states.")
    unprompted, grid = checks.number("unprompted", unprompted), checks.times(times)
    names = checks.input_names(list(varied)) if checks.column_names(varied) else ()
    held = len(varied) * (4 * len(STATE) * len(grid) + 3 * len(INPUTS))
    fits_in_memory(f"{len(varied):,} runs with {len(grid):,} times", held)
    values = require_scenario(scenario).as_dict() | {n: checks.input_values(n, varied[n]) for n in names}
    p, F, X = unpack(np.array([np.broadcast_to(values[name], len(varied)) for name in INPUTS]))
    rng = np.random.default_rng(whole_number("seed", seed, 0))

    conserving, states = np.rint(X * people), []
    for length, steps in _steps(grid, _fastest_rate(p, F) + unprompted):
        for _ in range(steps):
            # Rates taken halfway through the step make the mean right to second order.
            step, X = length / steps, conserving / people
            growth, won, lost = _flows(p, F, X, rule, unprompted)
            halfway = F + growth * step / 2, X + (won - lost) * step / 2
            growth, won, lost = _flows(p, *halfway, rule, unprompted)
            F = F + growth * step
            change = rng.poisson(won * people * step) - rng.poisson(lost * people * step)
            conserving = np.clip(conserving + change, 0, people)
        states.append(pd.DataFrame(np.vstack([F, conserving / people]).T, varied.index, list(STATE)))
    return pd.concat(states, keys=grid, names=["time"])


def _flows(p: Parameters, F: Array, X: Array, rule: Rule, unprompted: float) -> tuple[Array, Array, Array]:
    """dF/dt, and the shares of each community that are won over to conserving and lost from it in a year."""
    growth, gain = relative_rates(p, F, 2 * X - 1)
    if rule == "copy":
        to_fishing = p.k * (p.omega + p.d * (1 - X) + p.rho * (1 - X[::-1]))
    else:
        to_fishing = np.maximum(-gain, 0)
    won = (1 - X) * (X * np.maximum(gain + to_fishing, 0) + unprompted)
    return F * growth + p.m * F[::-1], won, X * ((1 - X) * to_fishing + unprompted)


def _fastest_rate(p: Parameters, F: Array) -> float:
    """A bound on the relative rate of change of any stock or share."""
    if (p.c == 0).any():
        raise InputError("c must be above 0 in communities of a real size: rarity has no limit otherwise.")
    opinions = p.k * (np.maximum(1 / p.c, p.omega) + p.d + p.rho)
    # A stock that starts above capacity falls faster than any can grow.
    logistic = p.r * np.maximum(2 * F.max(axis=0) - 1, 1)
    return float(np.maximum(opinions, logistic + p.h / p.s + p.m + p.m[::-1]).max(initial=0))


def _steps(times: Array, rate: float) -> list[tuple[float, int]]:
    """The length of each stretch between outputs, and the number of steps to take in it."""
    if times[-1] * rate / _STEP > MAX_STEPS:
        raise ComputationError(
            f"Reaching year {times[-1]:g} needs over {MAX_STEPS:,} steps, at rates of up to {rate:.3g} a "
            "year. Shorten the run."
        )
    return [(length, math.ceil(length * rate / _STEP)) for length in np.diff(times, prepend=0)]
