import pandas as pd
import pytest

import smallfisheries as sf
from smallfisheries.paths import data_file


@pytest.fixture(scope="session")
def counts():
    return pd.read_csv(data_file("landings.csv"), index_col=0)


@pytest.fixture(scope="session")
def fit(counts):
    return sf.fit_matrix(counts)


@pytest.fixture(scope="session")
def model(fit):
    return fit.model


@pytest.fixture(scope="session")
def sample(counts):
    return sf.bootstrap(counts, n=10_000, seed=1)


@pytest.fixture
def uneven():
    """A declining stock in which no two rates are alike, animals shrink, and two stages breed."""
    survival = [[0.31, 0.07, 0], [0.42, 0.23, 0.11], [0.05, 0.38, 0.51]]
    fecundity = [[0, 0.21, 0.47], [0, 0, 0.06], [0, 0, 0]]
    return sf.MatrixModel(survival, fecundity, ["young", "grown", "old"])
