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
