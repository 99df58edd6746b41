import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import expit, logit

from smallfisheries.patches import available_engines, scenario


@pytest.fixture(params=["heyoka", "numpy"])
def engine(request, monkeypatch):
    """Make each engine the default in turn."""
    if request.param not in available_engines():
        pytest.skip(f"{request.param} has no wheel for this platform")
    monkeypatch.setenv("SMALLFISHERIES_ENGINE", request.param)
    return request.param


@pytest.fixture(scope="session")
def generic():
    """No value is 0, 1 or the same as another, so that no wrong term can hide."""
    return scenario("baseline").both(
        r=[0.43, 0.31],
        s=[0.77, 0.59],
        h=[0.23, 0.47],
        k=[1.13, 0.83],
        omega=[0.53, 0.91],
        c=[1.37, 0.67],
        d=[0.29, 0.41],
        m=[0.07, 0.19],
        rho=[0.61, 0.17],
        F=[0.37, 0.71],
        X=[0.64, 0.22],
    )


def _printed_equations(s, F1, F2, X1, X2):
    return (
        s.r1 * F1 * (1 - F1) - s.h1 * F1 * (1 - X1) / (F1 + s.s1) - s.m2 * F1 + s.m1 * F2,
        s.r2 * F2 * (1 - F2) - s.h2 * F2 * (1 - X2) / (F2 + s.s2) - s.m1 * F2 + s.m2 * F1,
        s.k1 * (1 / (F1 + s.c1) - s.omega1 + s.d1 * (2 * X1 - 1) + s.rho1 * (2 * X2 - 1)),
        s.k2 * (1 / (F2 + s.c2) - s.omega2 + s.d2 * (2 * X2 - 1) + s.rho2 * (2 * X1 - 1)),
    )


@pytest.fixture(scope="session")
def printed_rates():
    """The thesis's equations, typed out apart from the package."""

    def rates(scenario, state):
        opinions = np.asarray(state[2:])
        return np.multiply(_printed_equations(scenario, *state), [1, 1, *opinions * (1 - opinions)])

    return rates


@pytest.fixture(scope="session")
def dop853():
    """SciPy's solution in F and logit X: other code and other coordinates than the package's."""

    def solve(scenario, times):
        # An opinion that starts at 0 or 1 gets odds too long for any test to wear down.
        start = [scenario.F1, scenario.F2, *logit([scenario.X1, scenario.X2]).clip(-1e6, 1e6)]
        solution = solve_ivp(
            lambda _, y: _printed_equations(scenario, y[0], y[1], expit(y[2]), expit(y[3])),
            (0, times[-1]),
            start,
            "DOP853",
            times,
            rtol=1e-13,
            atol=[1e-100, 1e-100, 1e-13, 1e-13],
            first_step=1e-3,
        )
        assert solution.success
        return np.vstack([solution.y[:2], expit(solution.y[2:])]).T

    return solve
