import math

import pytest
from pytest import approx

from smallfisheries.errors import InputError
from smallfisheries.patches import critical_effort, fixed_effort, scenario, simulate

BASELINE = scenario("baseline")


@pytest.mark.parametrize(
    ("fishers", "expected"),
    [((0.5, 0.5), (0.4094, 0.4094)), ((0.2, 0.8), (0.5774, 0.3599)), ((1, 1), (0, 0))],
)
def test_the_early_drafts_fixed_shares(engine, fishers, expected):
    end = simulate(fixed_effort(BASELINE, *fishers), [100]).iloc[0]
    assert end.tolist() == approx([*expected, 1 - fishers[0], 1 - fishers[1]], abs=5e-5)


def test_identical_patches_have_a_closed_form():
    assert critical_effort(BASELINE) == approx(0.35 * 1.8**2 / (4 * 0.5), abs=1e-8)


def test_a_stock_with_no_fold_has_another():
    # With s above 1 the stock dwindles to nothing at H = rs/h.
    assert critical_effort(BASELINE.both(s=1.2)) == approx(0.35 * 1.2 / 0.5, abs=1e-6)


@pytest.mark.parametrize("limits", [(0.013, 0.007), (0.6, 0.987)])
def test_the_limit_is_that_of_the_hardier_of_two_separate_patches(limits):
    separate = BASELINE.both(m=0, h=[0.35 * 1.8**2 / (4 * limit) for limit in limits])
    assert critical_effort(separate) == approx(max(limits), abs=1e-8)


def test_unequal_patches_are_lost_just_above_the_limit():
    full = scenario("hierarchy").both(F=1)
    limit = critical_effort(full)
    below, above = (
        simulate(fixed_effort(full, H, H), [20_000])["F1"].item() for H in (limit - 0.002, limit + 0.002)
    )
    assert below > 0.01 and above < 1e-4


def test_a_stock_that_bears_any_effort_has_no_limit():
    assert math.isnan(critical_effort(scenario("sustainable")))


def test_a_share_above_one_is_refused():
    with pytest.raises(InputError, match="fishers2 is a share"):
        fixed_effort(BASELINE, 0.5, 1.001)
