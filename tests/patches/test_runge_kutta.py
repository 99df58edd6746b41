"""The NumPy engine's steps, against SciPy's version of the same method and closed forms."""

from threading import Event
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import DOP853, solve_ivp

from smallfisheries.patches import runge_kutta


def integrate(velocity, constants, times, tolerance, max_steps=10_000, size=1):
    """The positions, and the number of steps tried, each of which takes twelve slopes."""
    calls = []
    system = SimpleNamespace(coordinates=range(size), velocity=lambda *at: calls.append(0) or velocity(*at))
    found = runge_kutta.integrate(
        np.array([constants]), np.array(times), tolerance, max_steps, Event(), system
    )
    return found, len(calls) / 12


def circling(speed, position):
    """Its path from the origin is sin θ, 1 − cos θ, for θ = speed × time."""
    return speed * np.array([1 - position[1], position[0]])


def surging(speed, position):
    return speed * (1.3 + np.sin(position))


@pytest.mark.parametrize("speed", [1.7, 6.1])
def test_a_step_lands_where_scipy_s_does_and_is_accepted_at_the_same_tolerance(speed):
    def scipy_step(tolerance):
        solver = DOP853(
            lambda _, y: surging(speed, y), 0, [0], 0.4, atol=tolerance, rtol=1e-13, first_step=0.4
        )
        solver.step()
        return solver

    tight, loose = 1e-12, 1
    while loose > 1.001 * tight:
        middle = np.sqrt(tight * loose)
        tight, loose = (tight, middle) if scipy_step(middle).t == 0.4 else (middle, loose)
    accepted, rejected = (integrate(surging, [speed], [0.4], each, 1)[0].item() for each in (loose, tight))
    assert accepted == pytest.approx(scipy_step(loose).y.item(), rel=1e-13)
    assert np.isnan(rejected)


@pytest.mark.parametrize(("speed", "years"), [(1.7, 30), (300, 0.1), (1e-4, 1e5)])
@pytest.mark.parametrize("tolerance", [1e-6, 1e-11])
def test_a_run_takes_about_as_many_steps_as_scipy_s(speed, years, tolerance):
    found, steps = integrate(circling, [speed], [years], tolerance, size=2)
    options = {"atol": tolerance, "rtol": 1e-13, "first_step": min(0.5, years)}
    scipy = solve_ivp(lambda _, y: circling(speed, y), (0, years), [0, 0], "DOP853", **options)
    assert scipy.nfev / 12 * 0.9 < steps < scipy.nfev / 12 * 1.15 + 3
    assert_allclose(found.ravel(), [np.sin(speed * years), 1 - np.cos(speed * years)], atol=20 * tolerance)


@pytest.mark.parametrize("count", [2, 5, 1500])
def test_every_output_of_every_run_is_filled_in(count):
    speeds, times = [0.3, 2.9, 1.1], np.linspace(0.5, 3, count) ** 2
    angles = np.outer(times, speeds)
    found, _ = integrate(circling, speeds, times, 1e-11, size=2)
    assert_allclose(found, np.stack([np.sin(angles), 1 - np.cos(angles)], axis=1), atol=1e-9)


def test_a_run_has_exactly_its_budget_of_steps():
    steps = int(integrate(circling, [1.7], [9], 1e-8, size=2)[1])
    assert np.isfinite(integrate(circling, [1.7], [9], 1e-8, steps, size=2)[0]).all()
    assert np.isnan(integrate(circling, [1.7], [9], 1e-8, steps - 1, size=2)[0]).all()


@pytest.mark.parametrize(("budgets_needed", "tried"), [(17, 130), (23, 50)])
def test_a_run_on_course_to_need_twenty_budgets_fails_at_its_first_review(monkeypatch, budgets_needed, tried):
    steps_a_year = integrate(circling, [1.7], [50], 1e-8, size=2)[1] / 50
    monkeypatch.setattr(runge_kutta, "_REVIEW_EVERY", 50)
    found, steps = integrate(circling, [1.7], [budgets_needed * 130 / steps_a_year], 1e-8, 130, size=2)
    assert np.isnan(found).all() and steps == tried


def test_a_run_that_meets_nan_fails_alone_once_its_steps_go_nowhere():
    found, steps = integrate(lambda speed, y: np.where(y < 2, speed, np.nan), [0.3, 1.1], [3], 1e-6, 500)
    assert_allclose(found.ravel(), [0.9, np.nan])
    assert steps < 250
