"""Sobol indices of groups and of the caller's own outputs, and the catch."""

import numpy as np
import pandas as pd
import pytest

from smallfisheries.errors import ComputationError, InputError
from smallfisheries.patches import catch, final_states, scenario, sobol_study

HIERARCHY = scenario("hierarchy")
# Neither in the order of the groups, nor with a group's inputs side by side.
BOUNDS = dict.fromkeys(["rho1", "m1", "rho2", "m2"], (0, 1))
GROUPS = {"movement": ["m1", "m2"], "influence": ["rho1", "rho2"]}


@pytest.fixture(scope="module")
def study():
    return sobol_study(HIERARCHY, BOUNDS, 4096, years=0, groups=GROUPS)


def test_grouped_indices_of_a_polynomial_are_the_analytic_ones(study):
    m1, m2, rho1, rho2 = (study.varied[name] - 0.5 for name in ("m1", "m2", "rho1", "rho2"))
    # Variances in 144ths: 12 and 36 within movement, 48 within influence, and 16 between them.
    result = study.analyse((m1 + 6 * m1 * m2 + 2 * rho2 + 4 * m2 * rho1).rename("sum"))
    found = result.indices.loc[["movement", "influence"]]
    np.testing.assert_allclose(found.S1, np.array([48, 48]) / 112, atol=0.01)
    np.testing.assert_allclose(found.ST, np.array([64, 64]) / 112, atol=0.01)
    assert result.second_order.S2.item() == pytest.approx(16 / 112, abs=0.02)
    assert result.output == "sum"


def test_each_index_belongs_to_the_group_that_it_names(study):
    assert study.analyse(study.varied.m2).indices.ST.round(2).to_dict() == {"movement": 1, "influence": 0}
    assert study.convergence(study.varied.rho2).ST[4096].round(2).to_dict() == {"movement": 0, "influence": 1}


@pytest.mark.parametrize(
    "groups",
    [
        {"all": list(BOUNDS)},
        ["m1", "m2"],
        GROUPS | {"influence": "rho1"},
        GROUPS | {"movement": "m2"},
        GROUPS | {"again": "m1"},
        GROUPS | {"start": "X1"},
    ],
)
def test_groups_must_share_out_the_inputs(groups):
    with pytest.raises(InputError, match="groups must"):
        sobol_study(HIERARCHY, BOUNDS, 4, groups=groups)


def test_there_may_be_more_groups_than_two():
    groups = {"first": "m1", "second": "m2", "influence": ["rho1", "rho2"]}
    study = sobol_study(HIERARCHY, BOUNDS, 4, years=0, second_order=False, groups=groups)
    assert (study.groups, len(study.varied)) == (("influence", "first", "second"), 4 * (3 + 2))


def test_an_output_must_be_a_number_for_each_run_in_order(study):
    for output in (study.varied.m1[::-1], study.varied.m1[1:], study.varied.m1.astype(str)):
        with pytest.raises(InputError, match="a number for each run"):
            study.analyse(output)
    with pytest.raises(ComputationError, match="m1 is not finite"):
        study.analyse(study.varied.m1.where(study.varied.m1 < 0.9))


def test_the_catch_at_a_steady_state_is_what_the_stocks_grow():
    varied = pd.DataFrame(
        {"h1": [0.1, 0.25], "h2": [0.2, 0.5], "s2": [0.6, 0.8], "X1": [0.3, 0.9], "k1": 0, "k2": 0}
    )
    states = final_states(HIERARCHY, varied, 2000)
    growth = HIERARCHY.r1 * states.F1 * (1 - states.F1) + HIERARCHY.r2 * states.F2 * (1 - states.F2)
    assert growth.min() > 0.1
    np.testing.assert_allclose(catch(HIERARCHY, varied, states), growth, rtol=1e-6)
    with pytest.raises(InputError, match="index of states"):
        catch(HIERARCHY, varied[1:], states)
    with pytest.raises(InputError, match="Unknown parameter 'h'"):
        catch(HIERARCHY, varied.assign(h=1), states)
