import numpy as np
import pytest
from pytest import approx
from scipy.special import expit, logit

from smallfisheries.patches import PARAMETERS, local_sensitivity, scenario

COUPLING = ["m1", "m2", "rho1", "rho2"]


def test_table_4(engine):
    table = local_sensitivity(scenario("baseline"))
    assert (tuple(table.index), tuple(table.columns)) == (PARAMETERS, ("L1", "L2"))
    assert table.loc[COUPLING, "L1"].tolist() == approx(
        [0.0072569, 0.0072569, 0.0010684, 0.0010684], abs=5e-8
    )
    assert table.loc["rho1", "L1"] == approx(0.0010693, rel=1e-3)  # as printed


def test_the_same_measure_on_hierarchy(engine):
    table = local_sensitivity(scenario("hierarchy"), COUPLING)
    assert table["L1"].tolist() == approx([0.08323, 0.15984, 0.004796, 0.003384], rel=1e-4)


def test_logistic_growth_has_a_closed_form(engine):
    times = np.linspace(0, 100, 1001)
    stock = expit(logit(0.406) + 0.35 * times)
    slopes = np.concatenate([0.35 * times * stock * (1 - stock), np.zeros_like(times)])
    table = local_sensitivity(scenario("baseline").both(h=0, m=0))
    assert table.loc["r1"].tolist() == approx([slopes.mean(), np.sqrt(np.mean(slopes**2))], rel=1e-5)
    assert table.loc["m1"].tolist() == [0, 0]


@pytest.mark.parametrize(("share", "error"), [(0.64, 1e-8), (0.9999, 1e-8), (0.999999, 1e-4), (1, 1e-4)])
def test_a_frozen_share_has_a_closed_form_up_to_unanimity(generic, share, error):
    # With s far above F and no growth, the stock decays at the rate (1 − X)h/s = 0.3(1 − X).
    decaying = generic.both(r=0, m=0, k=0).replace(s2=1e9, h2=3e8, X2=share)
    times = np.linspace(0, 7, 1001)
    slopes = share * 0.3 * times * generic.F2 * np.exp(-0.3 * (1 - share) * times)
    found = local_sensitivity(decaying, "X2", years=7).loc["X2"].tolist()
    assert found == approx([slopes.mean() / 2, np.sqrt(np.mean(slopes**2) / 2)], rel=error)
