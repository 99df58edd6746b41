"""The two-patch equations, written once for real arrays, complex arrays and symbols.

For patch i with neighbour j, F the stock and X the share of conservationists:

    dFᵢ/dt = rᵢFᵢ(1−Fᵢ) − hᵢFᵢ(1−Xᵢ)/(Fᵢ+sᵢ) − mⱼFᵢ + mᵢFⱼ
    dXᵢ/dt = kᵢXᵢ(1−Xᵢ)[1/(Fᵢ+cᵢ) − ωᵢ + dᵢ(2Xᵢ−1) + ρᵢ(2Xⱼ−1)]

Every quantity has the patch on its first axis, so `[::-1]` is the neighbour's. Both patches go through the
same operations in the same order, which keeps a symmetric run symmetric to the last bit.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


class Parameters(NamedTuple):
    """The nine parameters, each of shape (2, ...)."""

    r: Array
    s: Array
    h: Array
    k: Array
    omega: Array
    c: Array
    d: Array
    m: Array
    rho: Array


PARAMETERS = tuple(f"{name}{patch}" for name in Parameters._fields for patch in (1, 2))
STATE = ("F1", "F2", "X1", "X2")
INPUTS = PARAMETERS + STATE


def by_patch(rows: Array) -> Array:
    """Pair up rows that alternate between the patches: (2q, ...) to (q, 2, ...)."""
    return rows.reshape(len(rows) // 2, 2, *rows.shape[1:])


def unpack(inputs: Array) -> tuple[Parameters, Array, Array]:
    """Parameters, F and X from an array of shape (22, ...) in the order of `INPUTS`."""
    *parameters, F, X = by_patch(inputs)
    return Parameters(*parameters), F, X


def relative_rates(p: Parameters, F: Array, majority: Array) -> tuple[Array, Array]:
    """dF/dt per fish, immigration aside, and dX/dt per X(1−X). `majority` is 2X − 1."""
    growth = p.r * (1.0 - F) - p.h * (0.5 - 0.5 * majority) / (F + p.s) - p.m[::-1]
    persuasion = p.k * (1.0 / (F + p.c) - p.omega + p.d * majority + p.rho * majority[::-1])
    return growth, persuasion


def rates(p: Parameters, state: Array) -> Array:
    """The time derivative of `state`, which has shape (4, ...) in the order of `STATE`."""
    F, X = by_patch(state)
    growth, persuasion = relative_rates(p, F, 2 * X - 1)
    return np.concatenate([F * growth + p.m * F[::-1], X * (1 - X) * persuasion])


def jacobian(function: Callable[[Array], Array], states: Array) -> Array:
    """∂function_i/∂state_j at each column of `states`: (4, n) to (n, 4, 4).

    The complex step subtracts nothing, so the derivative is exact to rounding.
    """
    step = 1e-100
    columns = [function(states + 1j * step * unit[:, None]).imag / step for unit in np.eye(len(states))]
    return np.transpose(columns)
