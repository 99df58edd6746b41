"""What the plot of a trend draws, on its own figure and on a user's axes."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx

import smallfisheries as sf
from smallfisheries.figures.trend import totals


def test_totals_are_per_unit_of_effort_and_the_band_holds_the_true_stock():
    stock, effort = 400 * 0.9 ** np.arange(10), np.tile([2.0, 5.0], 5)
    counts = pd.Series((stock * effort).round(), range(2011, 2021)).drop(2014)
    axes = Figure().subplots()
    assert totals(sf.fit_trend(counts, np.delete(effort, 3), 1), "year", ax=axes) is axes.figure
    observed, fitted = (line.get_ydata() for line in axes.lines)
    assert observed == approx(np.where(np.arange(10) == 3, np.nan, stock), rel=0.01, nan_ok=True)
    assert fitted == approx(stock, rel=0.01)
    band = axes.collections[0].get_paths()[0]
    assert [band.contains_point((5, share * stock[5])) for share in (0.7, 1, 1.3)] == [False, True, False]
    assert axes.xaxis.get_major_formatter()(4) == "2015"


def test_a_season_is_drawn_apart_from_the_stock():
    counts = (500 * np.exp(0.4 * np.sin(np.arange(48) * np.pi / 6))).round()
    _, stock, seasonal = totals(sf.fit_trend(counts, period=12)).axes[0].lines
    assert stock.get_ydata() == approx(500, rel=0.03)
    assert seasonal.get_ydata() == approx(counts, rel=0.03)


def test_the_reference_level_is_drawn_from_its_period_onward():
    trend = sf.fit_trend(1e6 * 0.8 ** np.arange(10), period=1)
    line = totals(trend, reference=trend.level((2, 4))).axes[0].lines[-1]
    assert line.get_xydata() == approx(np.array([[2, 1e6 * 0.8**3], [9, 1e6 * 0.8**3]]), rel=0.01)


def test_counts_are_refused_in_place_of_a_fit():
    with pytest.raises(sf.InputError, match="fit_trend"):
        totals([5, 4, 3])
