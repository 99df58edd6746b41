"""The equations, and the coordinates in which the engines follow them, against the printed equations."""

from functools import partial
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import logit

from smallfisheries.patches import equations
from smallfisheries.patches.coordinates import THESIS

STATE = np.array([0.58, 0.26, 0.33, 0.87])


def speed_limit(setting):
    return THESIS.speed_limit(THESIS.encode(setting.as_column())).item()


def test_the_rates_and_their_slopes_are_those_of_the_printed_equations(generic, printed_rates):
    rates = partial(equations.rates, equations.unpack(generic.as_column())[0])
    assert_allclose(rates(STATE[:, None]).ravel(), printed_rates(generic, STATE), rtol=1e-13)
    nudges = 1e-6 * np.eye(4)
    slopes = [(printed_rates(generic, STATE + e) - printed_rates(generic, STATE - e)) / 2e-6 for e in nudges]
    assert_allclose(equations.jacobian(rates, STATE[:, None])[0], np.transpose(slopes), atol=1e-9)


def test_a_position_is_the_change_in_log_stock_and_log_odds(generic, printed_rates):
    F, X = STATE[:2], STATE[2:]
    moves = [*np.log(F / [generic.F1, generic.F2]), *logit(X) - logit([generic.X1, generic.X2])]
    constants, position = THESIS.encode(generic.as_column()), np.array(moves)[:, None]
    assert len(constants) == THESIS.constants
    assert_allclose(THESIS.decode(constants, position[None]).ravel(), STATE, rtol=1e-13)
    found = THESIS.velocity(constants, position).ravel() * [*F, *X * (1 - X)]
    assert_allclose(found, printed_rates(generic, STATE), rtol=1e-12)


def test_an_empty_patch_starts_with_a_trillionth_of_a_year_s_immigrants(generic):
    start = THESIS.decode(THESIS.encode(generic.replace(F1=0).as_column()), np.zeros((1, 4, 1)))
    assert_allclose(start[0, :2, 0], [1e-12 * generic.m1 * generic.F2, generic.F2], rtol=1e-12)


@pytest.mark.parametrize("change", [{"k1": 3, "c1": 0.4}, {"k2": 3, "omega2": 2.7}], ids=str)
def test_the_speed_limit_is_the_fastest_that_log_odds_can_move(generic, printed_rates, change):
    setting, shares = generic.replace(**change), (1e-9, 1 - 1e-9)
    corners = np.array(list(product((0, 1e9), (0, 1e9), shares, shares)))
    speeds = [printed_rates(setting, each)[2:] / (each[2:] * (1 - each[2:])) for each in corners]
    assert speed_limit(setting) == pytest.approx(np.abs(speeds).max(), rel=1e-7)


def test_or_the_fastest_that_one_stock_can_gain_on_the_other(generic, printed_rates):
    # Patch 1 is fished, drained and barren, while patch 2 grows freely.
    setting, state = generic.both(k=0).replace(r1=0, m1=0, h1=2.3), np.array([1e-30, 1e-15, 0, 1])
    first, second = printed_rates(setting, state)[:2] / state[:2]
    assert speed_limit(setting) == pytest.approx(second - first, rel=1e-12)
