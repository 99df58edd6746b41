import json
import shlex
import sys

import numpy as np
import pandas as pd
import pytest

from smallfisheries.cli import main


@pytest.fixture
def run(capsys):
    """Run the command, with few resamples, and without the slow stage model unless it is asked for."""

    def assess(*arguments, stage_model=False):
        quick = ["--resamples", "200", *["--no-stage-model"] * (not stage_model)]
        status = main(["assess", *quick, *map(str, arguments)])
        return status, *capsys.readouterr()

    return assess


@pytest.fixture
def text(run):
    """The whole output, with its wrapping undone."""

    def result(*arguments, **options):
        status, out, err = run(*arguments, "--details", **options)
        assert status == 0, err
        return " ".join(out.split())

    return result


@pytest.fixture
def as_json(text):
    return lambda *arguments, **options: json.loads(
        text(*arguments, "--json", **options), parse_constant=pytest.fail
    )


@pytest.fixture
def proposed():
    """The arguments of the one command that stands on a line of its own in some output."""

    def arguments(output):
        (line,) = (line for line in output.splitlines() if line.strip().startswith("smallfisheries assess "))
        return [word.strip('"') for word in shlex.split(line, posix=sys.platform != "win32")[2:]]

    return arguments


@pytest.fixture
def survey(tmp_path):
    def write(rows, stages=("small", "medium", "large"), time="Week", name="counts.csv"):
        path, times = tmp_path / name, range(1, len(rows) + 1)
        if time == "Month":
            times = pd.period_range("2010-01", periods=len(rows), freq="M")
        elif time == "Year":
            times = range(1950, 1950 + len(rows))
        pd.DataFrame(rows, times, list(stages)).to_csv(path, index_label=time)
        return path

    return write


@pytest.fixture
def exact_decline():
    """Five years of counts without noise, which Wood's fit can follow."""
    matrix = np.array([[0.5, 0, 1.1], [0.3, 0.5, 0], [0, 0.25, 0.6]])
    return np.array([np.linalg.matrix_power(matrix, step) @ [5000, 3500, 2000] for step in range(60)])


@pytest.fixture
def stock():
    """Noisy counts of three equally catchable stages, of a stock that grows by a known factor."""

    def counts(growth, steps=60, noise=0.15, seed=3):
        rng = np.random.default_rng(seed)
        totals = 2000 * growth ** np.arange(steps) * rng.lognormal(0, noise, steps)
        return rng.poisson(np.outer(totals, [0.55, 0.3, 0.15]))

    return counts
