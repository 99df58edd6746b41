"""A quick run of benchmarks/calibration.py, and the promises that its recorded table must keep."""

import runpy
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

from smallfisheries.inference import WORLDS

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def benchmark():
    return SimpleNamespace(**runpy.run_path(str(ROOT / "benchmarks" / "calibration.py")))


def test_the_trend_holds_the_truth_where_the_stock_really_varies(benchmark):
    cells = product(["octopus", "fish"], ["recruitment", "environment", "everything"], [12, 36])
    shares = pd.concat(
        [benchmark.score(benchmark.steady_stock, *cell, 12)["share"] for cell in cells], axis=1
    ).mean(axis=1)
    assert shares["growth coverage"] >= 0.9 and shares["false declines"] <= 0.06
    assert shares["change coverage"] >= 0.85


@pytest.fixture(scope="module")
def recorded():
    table = pd.read_csv(ROOT / "data" / "calibration.csv")
    return table.set_index(["estimator", "life_cycle", "world", "steps", "measure"]).sort_index()


def test_the_recorded_table_is_complete_and_keeps_the_promises(benchmark, recorded):
    recorded = recorded["share"]
    for estimator in ("trend", "stages"):
        planned = {tuple(cell) for _, *cell, _ in benchmark.plan(estimator)}
        assert set(recorded[estimator].index.droplevel("measure")) == planned
    first = recorded["trend"].loc[:, list(WORLDS)].unstack("measure")
    assert first["growth coverage"].min() >= 0.9 and first["false declines"].max() <= 0.06
    assert recorded["trend", "octopus", "effort", 60, "declines found"] >= 0.9
    assert recorded["trend"].xs("settled as advised", level="measure").min() >= 0.6


@pytest.mark.parametrize(
    ("estimator", "trial", "cell"),
    [
        ("trend", "declining_stock", ("fish", "effort", 36)),
        # Six short fits. Monthly, so that seasons count, and large, so that counting noise hides no change.
        ("stages", "stage_rates", ("octopus", "large catches", 12)),
    ],
    ids=["trend", "stages"],
)
def test_the_recorded_table_is_current(benchmark, recorded, estimator, trial, cell):
    trial = getattr(benchmark, trial)
    (surveys,) = (planned[-1] for planned in benchmark.plan(estimator) if planned[:-1] == (trial, *cell))
    again = benchmark.score(trial, *cell, surveys)
    stored = recorded.loc[estimator, *cell].loc[again.index]
    assert again.to_numpy() == pytest.approx(stored.to_numpy(), abs=0.001, nan_ok=True)
