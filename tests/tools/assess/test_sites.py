"""Sites with levels of their own, against an independent fit and against simulated truth."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from smallfisheries import ComputationError, InputError, fit_trend, read_survey, sites
from smallfisheries.inference import fit_sites
from smallfisheries.sites import linked_groups, share_index

STOCK = 0.93 ** np.arange(12)


def visits(rng, levels=(400, 90, 25, 200)):
    counts = rng.poisson(np.outer(STOCK, levels) * rng.lognormal(0, 0.2, (12, len(levels)))).astype(float)
    counts[:5, 0] = counts[8:, 1] = counts[[2, 6, 9], 3] = np.nan
    return pd.DataFrame(counts)


def chained(rng):
    """Two indices in different units, which share three steps."""
    values = np.outer(STOCK, [0.3, 700]) * rng.lognormal(0, 0.2, (12, 2))
    values[7:, 0] = values[:4, 1] = np.nan
    return pd.DataFrame(values)


class Regression:
    """Counts on step and site, by iteratively reweighted least squares: Poisson, or gamma for indices."""

    def __init__(self, table, indices):
        steps, places = np.nonzero(table.notna().to_numpy())
        self.steps, self.sites = np.eye(len(table))[steps], np.eye(table.shape[1])[places]
        self.counts, design = table.to_numpy()[steps, places], np.hstack([self.steps, self.sites[:, 1:]])
        logs = np.log(self.counts + self.counts.mean())
        for _ in range(60):
            self.means = np.exp(logs)
            self.weights = np.ones(len(logs)) if indices else self.means
            self.solver = np.linalg.solve(design.T * self.weights @ design, design.T * self.weights)
            effects = self.solver @ (logs + self.counts / self.means - 1)
            logs = design @ effects
        self.fitted = np.exp(effects[: len(table), None] + [0, *effects[len(table) :]])
        self.leverage, self.freedom = np.diag(design @ self.solver), len(logs) - design.shape[1]
        weights = self.steps.T * self.weights @ self.sites
        self.shares = weights / weights.sum(axis=1, keepdims=True)

    def scatter(self, shared):
        """The variance of one site's own noise that each step's noise implies."""
        return shared.noise / (self.shares**2).sum(axis=1)

    def covariance(self, variances):
        """Of the errors that the levels bring to the log index, about their mean over the steps."""
        loadings = (self.shares - self.shares.mean(axis=0))[:, 1:] @ self.solver[len(self.shares) :]
        return loadings * variances @ loadings.T


KINDS = pytest.mark.parametrize(
    ("unit", "indices", "counted"),
    [(1, False, True), (0.5, False, False), (1, True, False)],
    ids=["animals", "weights", "indices"],
)


@pytest.mark.parametrize("indices", [False, True], ids=["Poisson", "gamma"])
def test_the_index_is_that_of_a_regression_on_step_and_site(indices):
    table = visits(np.random.default_rng(1))
    table.iloc[3, 2] = 0
    fitted, shared = Regression(table, indices).fitted, share_index(table, indices=indices)
    expected = fitted.mean(axis=1) if indices else fitted.sum(axis=1)
    assert shared.index.to_numpy() == approx(expected, rel=1e-7)
    covered = table.notna().mean(axis=1) if indices else (table.notna() * fitted).sum(axis=1) / expected
    assert shared.coverage.to_numpy() == approx(covered.to_numpy(), rel=1e-7)


@KINDS
def test_the_scatter_pools_the_prior_with_the_residuals_beyond_counting(unit, indices, counted):
    table = unit * visits(np.random.default_rng(1)).iloc[[5, 7]].reset_index(drop=True)
    table.loc[2] = unit * np.array([170, 81, 9, 150])
    fit = Regression(table, indices)
    free = fit.weights * (1 - fit.leverage)
    seen = (fit.weights @ (fit.counts / fit.means - 1) ** 2 - counted * free @ (1 / fit.means)) / free.sum()
    # The mean of a scaled inverse chi-squared, from a prior with SD 0.2 and three degrees of freedom.
    posterior = stats.invgamma((3 + fit.freedom) / 2, scale=(3 * 0.2**2 + fit.freedom * seen) / 2)
    assert seen > 0 and fit.scatter(share_index(table, indices=indices)) == approx(posterior.mean())


@pytest.mark.parametrize("shared_steps", [1, 2, 5])
def test_sites_that_agree_better_than_counting_allows_only_shrink_the_prior(shared_steps):
    table = pd.DataFrame(np.outer(np.arange(20, 8, -1), [3.0, 7.0]))
    table.iloc[5 + shared_steps :, 0] = table.iloc[:5, 1] = np.nan
    fit = Regression(table, indices=False)
    assert fit.scatter(share_index(table)) == approx(3 * 0.2**2 / (1 + fit.freedom))


@KINDS
def test_the_errors_of_the_levels_are_those_of_the_regression(unit, indices, counted):
    table = unit * visits(np.random.default_rng(1))
    fit, shared = Regression(table, indices), share_index(table, indices=indices)
    expected = fit.covariance(fit.scatter(shared)[0] + counted / fit.means)
    assert shared.errors.shape == (12, 3) and shared.errors @ shared.errors.T == approx(expected, abs=1e-9)


def test_of_many_errors_the_largest_are_kept():
    rng = np.random.default_rng(1)
    table = pd.DataFrame(rng.lognormal(0, 0.3, (25, 20))).mask(rng.random((25, 20)) < 0.3)
    fit, shared = Regression(table, indices=True), share_index(table, indices=True)
    sizes = np.linalg.eigvalsh(fit.covariance(fit.scatter(shared)[0]))[::-1]
    kept = (shared.errors**2).sum(axis=0)
    assert 10 <= len(kept) < 19 and kept == approx(sizes[: len(kept)])


@pytest.mark.parametrize("indices", [False, True])
def test_a_missed_step_an_empty_step_and_an_empty_site_say_nothing_of_the_levels(indices):
    table = visits(np.random.default_rng(1))
    padded = table.reindex(range(14))
    padded.loc[13], padded["empty"] = 0, 0
    plain, shared = (share_index(each, indices=indices) for each in (table, padded))
    assert shared.index.to_numpy() == approx([*plain.index, np.nan, 0], nan_ok=True)
    assert np.isnan([shared.counted[12], shared.coverage[12]]).all()
    assert shared.noise == approx([*plain.noise, 0, 0])
    assert shared.errors @ shared.errors.T == approx(np.pad(plain.errors @ plain.errors.T, (0, 2)), abs=1e-9)


def test_a_complete_survey_keeps_its_exact_totals_and_owes_nothing_to_the_levels():
    for seed in range(5):
        table = pd.DataFrame(np.random.default_rng(seed).poisson(np.arange(5, 42), (3, 37)), [0, 1, 3])
        shared = share_index(table.reindex(range(4)))
        assert shared.index.dropna().tolist() == table.sum(axis=1).tolist() and not shared.errors.size


@pytest.mark.parametrize("options", [{}, {"indices": True}])
def test_the_trend_is_fitted_to_the_index_with_its_noise_and_errors(options):
    table = visits(np.random.default_rng(1))
    shared, trend = share_index(table, **options), fit_sites(table, 4, steady_band=0.3, **options)
    assert trend.smoothed["observed"].to_numpy() == approx(shared.index.to_numpy())
    assert trend.steady_interval[1] ** 4 == approx(1.3)
    given = trend._model.observations
    assert given.noise == approx(shared.noise) and given.errors == approx(shared.errors)


@pytest.mark.parametrize(("simulate", "indices"), [(visits, False), (chained, True)])
def test_the_stated_errors_match_the_scatter_of_repeated_surveys(simulate, indices):
    rng, changes, variances = np.random.default_rng(2), [], []
    for _ in range(100):
        shared = share_index(simulate(rng), indices=indices)
        changes.append(np.log(shared.index.iloc[-1] / shared.index.iloc[0]))
        counting = 0 if indices else (1 / shared.counted.iloc[[0, -1]]).sum()
        levels = ((shared.errors[-1] - shared.errors[0]) ** 2).sum()
        variances.append(levels + shared.noise[[0, -1]].sum() + counting)
    assert np.mean(changes) == approx(np.log(STOCK[-1]), abs=0.06)
    assert 0.8 < np.mean(variances) / np.var(changes) < 1.8


def test_the_interval_carries_the_doubt_in_a_short_overlap():
    table = pd.DataFrame(np.outer(STOCK, [0.3, 700]))
    table.iloc[6:, 0] = table.iloc[:5, 1] = np.nan
    trend = fit_sites(table, period=1, indices=True)
    assert trend.change == approx(STOCK[-1], rel=0.01)
    # With one shared step the scatter is the prior's, 0.12. Only a steady path can narrow the link.
    assert np.log(trend.change_interval[1] / trend.change) > 0.8


def test_a_site_that_joins_is_no_rise():
    table = visits(np.random.default_rng(3), (4000, 90, 25, 200))
    assert fit_trend(table.sum(axis=1), period=1).status == "risen"
    trend = fit_sites(table, period=1)
    assert trend.status == "fallen"
    assert trend.change_interval[0] < STOCK[-1] < trend.change_interval[1]


def test_sites_are_grouped_by_animals_seen_both_ways_and_the_most_visited_come_first():
    nan = np.nan
    table = pd.DataFrame(
        {
            "late": [nan, nan, nan, nan, 0, 5],  # it meets the others only where it has no animals
            "empty": [0, 0, 0, 0, 0, 0],
            "a": [0.3, 0.4, nan, nan, nan, nan],
            "b": [nan, 2, 1, nan, nan, nan],
            "c": [nan, nan, 6, 7, 8, nan],
        }
    )
    assert linked_groups(table) == [["a", "b", "c"], ["late"]]
    apart = pd.DataFrame({"a": [3, nan, nan, nan], "b": [2, nan, nan, nan], "long": [nan, 4, 5, 6]})
    assert linked_groups(apart) == [["long"], ["a", "b"]]


@pytest.mark.parametrize(
    ("counts", "options", "message"),
    [
        ({"old": [9, 8, 7, None, None], "new": [None, None, None, 5, 4]}, {}, "both in new and in the other"),
        ({"a": [0, 0, 0], "b": [0, None, 0]}, {}, "Every count is zero"),
        ({"a": [4, 2, 3], "b": [1, 5, 2]}, {"indices": "no"}, "indices"),
    ],
)
def test_bad_input_is_named(counts, options, message):
    with pytest.raises(InputError, match=message):
        fit_sites(pd.DataFrame(counts), **options)


def test_levels_that_do_not_settle_are_an_error(monkeypatch):
    monkeypatch.setattr(sites, "_MOST_ROUNDS", 2)
    with pytest.raises(ComputationError, match="overlap too little"):
        fit_sites(visits(np.random.default_rng(1)))


def test_a_survey_s_coverage_follows_its_sites(tmp_path):
    (tmp_path / "reefs.csv").write_text(
        "year,North,South\n" + "".join(f"{2000 + n},{30 + n},{90 + 3 * n}\n" for n in range(6))
    )
    survey = read_survey(tmp_path / "reefs.csv", sites=["North", "South"])
    missed = survey.sites.copy()
    missed.iloc[2, 1] = np.nan
    assert survey.coverage.tolist() == [1] * 6
    assert replace(survey, sites=missed).coverage.tolist() == pytest.approx([1, 1, 0.25, 1, 1, 1])
