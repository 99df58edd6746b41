"""What `fit_trend` concludes, and how long it says a survey must go on."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from smallfisheries import InputError
from smallfisheries.inference import TrendFit, fit_trend
from smallfisheries.inference.trend_model import Mixture

MONTHS = pd.period_range("2020-01", periods=48, freq="M")


def totals(steps=48, growth=0.97, start=900, seed=1):
    rng = np.random.default_rng(seed)
    return rng.poisson(start * growth ** np.arange(steps) * rng.lognormal(0, 0.15, steps)).astype(float)


def answers(trend):
    return [trend.growth_rate, *trend.interval, trend.probability_of_decline, *trend.change_interval]


@pytest.mark.parametrize(("growth", "verdict"), [(0.9, "declining"), (1.1, "growing"), (1.0, "steady")])
def test_verdicts(growth, verdict):
    trend = fit_trend(totals(growth=growth), period=1)
    assert trend.verdict == verdict and trend.steps_to_settle() == 0
    assert trend.growth_rate == pytest.approx(growth, abs=0.01)
    assert trend.change_interval[0] < growth**47 < trend.change_interval[1]


@pytest.fixture(scope="module")
def unclear():
    return fit_trend([52, 61, 45, 49, 57, 41], period=1)


@pytest.mark.parametrize(
    ("interval", "verdict"),
    [
        ((0.97, 0.999), "declining"),
        ((1.001, 1.03), "growing"),
        ((0.9, 1), "unclear"),
        ((1, 1.1), "unclear"),
        ((0.95, 1.06), "steady"),
        ((0.949, 1.03), "unclear"),
        ((0.97, 1.061), "unclear"),
    ],
)
def test_the_verdict_turns_where_the_interval_meets_one_or_the_band(unclear, interval, verdict):
    trend = replace(unclear, interval=interval, steady_interval=(0.95, 1.06))
    assert trend.verdict == verdict and replace(trend, constant=True).verdict == "unclear"


def test_a_fit_prints_its_status_and_its_verdict(unclear):
    trend = replace(unclear, growth_rate=0.9, interval=(0.85, 0.95), change=0.6, change_interval=(0.4, 1.2))
    assert repr(trend) == (
        "TrendFit(unclear: ×0.60 over the survey (0.40 to 1.20); "
        "long-run trend declining: growth 0.900 a step (0.850 to 0.950))"
    )


def test_the_steady_band_is_yearly():
    counts = totals(growth=1)
    monthly = fit_trend(counts, period=12)
    assert np.power(monthly.steady_interval, 12) == pytest.approx([1 / 1.05, 1.05])
    assert monthly.verdict == "unclear" and fit_trend(counts).steady_interval == monthly.steady_interval
    assert np.power(fit_trend(counts, period=4).steady_interval, 4) == pytest.approx([1 / 1.05, 1.05])
    assert fit_trend(counts, period=12, steady_band=0.5).verdict == "steady"


def test_one_year_cannot_tell_a_season_from_a_decline():
    counts = totals(12, growth=1) * np.exp(0.6 * np.sin(np.arange(12) * np.pi / 6))
    assert stats.linregress(np.arange(12), np.log(counts)).pvalue < 0.05
    assert fit_trend(counts, period=12).verdict == "unclear"


def test_several_years_take_the_season_out():
    wave = np.exp(0.6 * np.sin(np.arange(48) * np.pi / 6))
    table = fit_trend(totals() * wave, period=12).smoothed
    assert table["estimate"].to_numpy() == pytest.approx(900 * 0.97 ** np.arange(48), rel=0.15)
    assert (table["seasonal"] / table["estimate"]).to_numpy() == pytest.approx(wave, rel=0.15)


@pytest.mark.parametrize("zeros", [False, True])
def test_the_units_of_an_index_do_not_matter(zeros):
    index = totals(start=6, growth=0.95) if zeros else totals() + 0.3
    for unit in (1e-6, 1000.1, 1e18):
        assert answers(fit_trend(index * unit)) == pytest.approx(
            answers(fit_trend(index)), rel=1e-4, abs=1e-9
        )


def test_every_form_of_one_series_agrees():
    counts = totals()
    counts[5] = np.nan
    stages = np.column_stack([counts // 3, np.nan_to_num(counts - counts // 3, nan=7)])
    masked = np.ma.masked_array(np.nan_to_num(counts, nan=1), np.isnan(counts))
    series = pd.Series(counts).astype("Int64")
    for form in (
        list(counts),
        counts[:, None],
        series,
        series.to_frame("Total"),
        series.dropna(),
        stages,
        masked,
    ):
        assert answers(fit_trend(form)) == answers(fit_trend(counts))


@pytest.mark.parametrize("index", [MONTHS, MONTHS.to_timestamp(), MONTHS.astype(str)])
def test_labels_give_the_order_the_gaps_the_period_and_the_effort(index):
    effort = np.linspace(1, 4, 48)
    counts = (totals() * effort).round()
    kept = np.r_[0:10, 16:48]
    trend = fit_trend(pd.Series(counts, index).iloc[kept[::-1]], pd.Series(effort, index).sample(frac=1))
    counts[10:16] = np.nan
    assert answers(trend) == pytest.approx(answers(fit_trend(counts, effort, 12)))
    assert trend.growth_rate == pytest.approx(0.97, abs=0.01)
    assert trend.smoothed.index.tolist() == index.tolist() and trend.steps == 42
    assert trend.smoothed["observed"].to_numpy() == pytest.approx(counts / effort, nan_ok=True)


def test_rising_effort_makes_no_trend_in_counts_that_are_mostly_zero():
    rng, effort = np.random.default_rng(3), np.geomspace(0.2, 3, 60)
    trends = [fit_trend(rng.poisson(effort * 0.5), effort) for _ in range(30)]
    assert np.mean([trend.growth_rate for trend in trends]) == pytest.approx(1, abs=0.01)
    assert sum(trend.verdict == "unclear" for trend in trends) >= 28


@pytest.mark.parametrize("total", [100, 0.25])
def test_constant_totals_give_no_certainty(total):
    trend = fit_trend(np.full(200, total), period=1)
    assert trend.constant and trend.verdict == "unclear" and trend.steps_to_settle() is None
    assert trend.change_interval[0] < 0.5 and trend.change_interval[1] > 2


def test_steps_to_settle_is_the_first_to_reach_the_chance():
    trend = fit_trend(totals(12, growth=0.99), period=12)
    more = trend.steps_to_settle(0.7)
    assert trend.chance_of_settling(more - 1) < 0.7 <= trend.chance_of_settling(more)


@pytest.mark.parametrize("scale", [1e-12, 1e12])
def test_totals_are_constant_if_only_effort_and_rounding_move_them(scale):
    effort = np.array([0.3, 1.1, 0.7, 2.3, 1.9])
    assert fit_trend(0.37 * scale * effort, effort).constant
    assert not fit_trend(0.37 * scale * effort * [1, 1, 1 + 1e-6, 1, 1], effort).constant


def test_the_chance_of_settling_counts_every_later_interval_that_gives_a_verdict(unclear):
    # The later intervals are too wide ever to be steady, sometimes steady, and never unclear.
    now = Mixture(np.array([0.5, 0.3, 0.2]), np.array([-0.04, 0.01, 0.02]), np.array([0.07, 0.03, 0.05]))
    later = np.array([0.04, 0.018, 0.007])
    model = SimpleNamespace(growth=now, variance_after={9: later**2}.get, sds=np.ones((2, 3)))
    estimates = stats.norm(now.means, np.sqrt(now.sds**2 - later**2)).ppf(np.arange(5e-5, 1, 1e-4)[:, None])
    low, high = np.exp(stats.norm(estimates, later).interval(0.95))
    settled = (high < 1) | (low > 1) | ((low > 1 / 1.05) & (high < 1.05))
    chance = replace(unclear, _model=model).chance_of_settling(9)
    assert chance == pytest.approx(settled.mean(axis=0) @ now.weights, abs=3e-4)


def test_a_calm_stock_is_expected_to_settle_as_steady():
    counts = 1e5 * np.exp(0.04 * np.array([1, -1, 0, 1, -1, 0, 1]))
    with_band, without = (fit_trend(counts, period=1, steady_band=band) for band in (0.05, 0))
    assert with_band.chance_of_settling(10) > 0.9 > 0.5 > without.chance_of_settling(10)


@pytest.mark.parametrize(("period", "furthest"), [(1, 50), (0.25, 13), (4, 200), (None, 600), (365, 5000)])
def test_the_advice_looks_fifty_years_or_five_thousand_steps_ahead(monkeypatch, unclear, period, furthest):
    trend = replace(unclear, period=period)
    for needed in (1, 2, 3, 7, 12, furthest, furthest + 1):
        monkeypatch.setattr(
            TrendFit, "chance_of_settling", lambda _, more, at=needed: 0.8 if more >= at else 0.799
        )
        assert trend.steps_to_settle() == (needed if needed <= furthest else None)


@pytest.mark.parametrize(
    ("name", "call", "allowed", "refused"),
    [
        ("share", TrendFit.quantile, (1e-8, 1 - 1e-8), (0, 1)),
        ("growth_rate", TrendFit.probability_below, (0,), (-0.1,)),
        ("more", TrendFit.chance_of_settling, (1,), (0, 1.5)),
        ("chance", TrendFit.steps_to_settle, (0, 1), (-0.1, 1.1)),
        ("share", TrendFit.probability_of_fall, (0, 1), (-0.1, 1.1)),
        ("steps", lambda trend, steps: trend.level().growth_to_rebuild(steps), (1,), (0.9,)),
        ("steady_band", lambda _, band: fit_trend([5, 7, 6], steady_band=band), (0, 1), (-0.1, 1.1)),
    ],
)
def test_each_argument_has_its_range(unclear, name, call, allowed, refused):
    for value in allowed:
        call(unclear, value)
    for value in refused:
        with pytest.raises(InputError, match=f"^{name}"):
            call(unclear, value)
