import numpy as np
import pandas as pd
import pytest
from scipy import stats

from smallfisheries import InputError
from smallfisheries.inference import fit_trend
from smallfisheries.inference.random_walk import RandomWalk

MONTHS = pd.period_range("2020-01", periods=48, freq="M")


def totals(steps=48, growth=0.97, start=900, seed=1):
    rng = np.random.default_rng(seed)
    return rng.poisson(start * growth ** np.arange(steps) * rng.lognormal(0, 0.15, steps)).astype(float)


def answers(trend):
    return [trend.growth_rate, *trend.interval, trend.probability_of_decline, *trend.change_interval]


def test_the_random_walk_matches_a_dense_multivariate_normal():
    rng = np.random.default_rng(1)
    values, design, noise = rng.normal(size=9), rng.normal(size=(9, 2)), rng.uniform(0.1, 1, 9)
    noise[[0, 4]] = np.inf
    seen, prior, flat = np.isfinite(noise), np.array([0.5, 2.0]), 1e6
    walk = RandomWalk(values, design, noise[None], np.array([0.3]), prior[None])

    level = flat + 0.3 * np.minimum.outer(np.arange(9), np.arange(9))
    known = (level + np.diag(noise))[seen][:, seen]
    covariance = known + (design * prior @ design.T)[seen][:, seen]
    dense = stats.multivariate_normal(cov=covariance).logpdf(values[seen]) + np.log(2 * np.pi * flat) / 2
    assert walk.log_likelihood[0, 0] == pytest.approx(dense, abs=1e-4)
    coefficients = prior * (design[seen].T @ np.linalg.solve(covariance, values[seen]))
    assert walk.coefficients[0, 0] == pytest.approx(coefficients, abs=1e-4)
    left = level - level[:, seen] @ np.linalg.solve(known, level[seen])
    assert walk.variances()[0] == pytest.approx(np.diag(left), abs=1e-4)
    contrast = np.array([0, -0.5, -0.5, 0, 0, 0, 0, 0, 1])
    assert walk.variance_of(contrast)[0] == pytest.approx(contrast @ left @ contrast, abs=1e-4)


def test_the_posterior_matches_dense_algebra_on_draws_from_the_stated_priors():
    rng = np.random.default_rng(2)
    index = totals(14) * 0.37 * np.exp(0.3 * np.sin(np.arange(14) * np.pi / 6))
    trend = fit_trend(index, period=12)

    noise = stats.halfcauchy(scale=0.3).rvs(20_000, rng)
    process = noise * stats.halfcauchy(scale=0.8).rvs(20_000, rng)
    inside = (noise > 0.01) & (noise < 5) & (process < 5)
    noise, process = noise[inside, None, None], process[inside, None, None]
    season = rng.choice([0.02, 0.1, 0.3, 0.8], noise.shape)
    time, logs = np.arange(14), np.log(index / index.mean())
    lag = np.subtract.outer(time, time) * np.pi / 6
    stock = 100 + np.outer(time, time) + process**2 * np.minimum.outer(time, time)
    covariance = stock + season**2 * (np.cos(lag) + np.cos(2 * lag) / 9) + noise**2 * np.eye(14)
    inverse = np.linalg.inv(covariance)
    weights = np.exp(-(np.linalg.slogdet(covariance)[1] + inverse @ logs @ logs) / 2)

    def posterior(link, variance):
        gain = (inverse @ link[..., None])[..., 0]
        return stats.norm(gain @ logs, np.sqrt(variance - (gain * link).sum(axis=-1)))

    growth = posterior(time, 1)
    change = posterior(stock[:, -1] - stock[:, 0], stock[:, -1, -1] - stock[:, 0, 0])
    for dense, interval in ((growth, trend.interval), (change, trend.change_interval)):
        shares = [np.average(dense.cdf(np.log(end)), weights=weights) for end in interval]
        assert shares == pytest.approx([0.025, 0.975], abs=0.003)

    # The last step against steps 2 to 5; then that spread over 8 steps, plus the growth of one.
    level, contrast = trend.level((2, 5)), np.r_[0, 0, [-0.25] * 4, [0] * 7, 1]
    link, variance = stock @ contrast, stock @ contrast @ contrast
    chance = np.average(posterior(link, variance).cdf(np.log(0.75)), weights=weights)
    assert 0.1 < chance < 0.9 and level.probability_of_fall(0.25) == pytest.approx(chance, abs=0.005)
    shortfall = posterior(link / 8 + time, variance / 64 + contrast @ time / 4 + 1)
    shares = [np.average(shortfall.cdf(-np.log(at)), weights=weights) for at in level.growth_to_rebuild(8)]
    assert shares == pytest.approx([0.5, 0.975, 0.025], abs=0.005)

    middle = posterior(stock[:, 6], stock[:, 6, 6])
    mean = np.average(middle.mean(), weights=weights)
    sd = np.sqrt(np.average(middle.var() + (middle.mean() - mean) ** 2, weights=weights))
    band = index.mean() * np.exp(mean + np.array([-1.96, 0, 1.96]) * sd)
    assert trend.smoothed.loc[6, ["low", "estimate", "high"]].tolist() == pytest.approx(band, rel=0.01)


@pytest.mark.parametrize(("growth", "verdict"), [(0.9, "declining"), (1.1, "growing"), (1.0, "steady")])
def test_verdicts(growth, verdict):
    trend = fit_trend(totals(growth=growth), period=1)
    assert trend.verdict == verdict and trend.steps_to_settle() == 0
    assert trend.growth_rate == pytest.approx(growth, abs=0.01)
    assert trend.change_interval[0] < growth**47 < trend.change_interval[1]


def test_the_steady_band_is_yearly():
    counts = totals(growth=1)
    monthly = fit_trend(counts, period=12)
    assert monthly.steady_interval[1] ** 12 == pytest.approx(1.05) and monthly.verdict == "unclear"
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


def test_a_step_without_effort_is_a_gap():
    counts, effort = totals(), np.ones(48)
    counts[3], effort[3], effort[9] = 0, 0, np.nan
    gaps = np.where(effort > 0, counts, np.nan)
    assert answers(fit_trend(counts, effort)) == pytest.approx(answers(fit_trend(gaps)))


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


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2],), "needs 3 steps"),
        (([],), "needs 3 steps"),
        (([[1, np.nan]] * 5,), "needs 3 steps"),
        ((np.ones(20_001),), "longer steps"),
        (([0, 0, 0],), "total of zero"),
        (([1, -2, 3],), "not negative"),
        ((["a", "b", "c"],), "numbers"),
        (([1, 2, 3], [1, 1]), "one value for each"),
        (([1, 2, 3], [1, -1, 1]), "effort at 1 is -1"),
        (([1, 2, 3], [1, 0, 1]), "effort of 0"),
        (([1, 2, 3], None, 0), "period"),
        ((pd.Series([1, 2, 3]), pd.Series([1, 1, 1], index=[1, 2, 3])), "no value labelled 0"),
        ((pd.Series([1, 2, 3], index=[1, 2, 2]),), "more than one row"),
        ((pd.DataFrame({"Young": [1, 2, 3], "Effort": [1, 1, 1]}),), "not a stage"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        fit_trend(*arguments)
