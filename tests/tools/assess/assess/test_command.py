import os
import re
import subprocess
import sys

import numpy as np
import pytest
from pypdf import PdfReader
from pytest import approx

from smallfisheries.paths import data_file

LANDINGS = data_file("landings.csv")
CRABS = np.array([[0.4, 0.5, 1.5], [0.3, 0.4, 0], [0, 0.2, 0.5]])


def crabs(steps=8):
    return [np.linalg.matrix_power(CRABS, step) @ [500, 20, 300] for step in range(steps)]


def test_text(text):
    out = text(LANDINGS)
    for expected in ("10 transitions", "0.98172 per month", "7.66%", "cannot tell decline from growth"):
        assert expected in out
    assert re.search(r"Gaps +12", out)


def test_json(as_json):
    result = as_json(LANDINGS)
    assert result["growth_rate"] == approx(0.98172, abs=1e-5)
    assert result["matrix"][0][3] == approx(26.7005, abs=1e-4)
    assert [closure["break_even_gain"] for closure in result["closures"][:3]] == [
        None,
        None,
        approx(0.0766, abs=1e-4),
    ]


def test_breeding_stages_and_time_step(as_json, survey):
    result = as_json(survey(crabs()), "--breeding", "Medium,3")
    assert np.array(result["matrix"]) == approx(CRABS, abs=1e-6)
    assert result["time_unit"] == "week"
    assert (result["closures"][2]["steps_closed"], result["closures"][2]["period"]) == (13, 52)


def test_unknown_step_is_not_called_a_month(run, survey):
    _, out, _ = run(survey(crabs(), time="T"), "--details")
    assert "per step" in out
    assert "month" not in out


def test_an_exact_fit_gets_no_interval(as_json, survey, tmp_path):
    result = as_json(survey(crabs(3)), "--report", tmp_path / "report.html")
    assert result["growth_rate_interval"] is None
    assert "too few transitions" in result["warnings"][0]


def test_undefined_traits_are_null_with_a_reason(as_json, survey, tmp_path):
    path = survey([[9, 4, 10], [5, 6, 30], [8, 2, 70], [4, 7, 150], [7, 3, 400]])
    result = as_json(path, "--report", tmp_path / "report.html")
    assert result["life_history"]["life_expectancy"] is None
    assert re.match("nobody dies in .*large", result["life_history_undefined"]["life_expectancy"])


def test_a_long_noisy_survey_of_a_steady_stock_is_not_reported_as_declining(as_json, survey):
    result = as_json(survey(np.random.default_rng(2).poisson([40, 15, 4], (400, 3))))
    assert result["growth_rate_interval"][1] < 1
    assert result["verdict"] != "declining"
    assert re.search("no clear decline.*bias λ low", result["warnings"][0])


@pytest.mark.parametrize("suffix", [".html", ".pdf"])
def test_report_keeps_stage_names_as_text(run, survey, tmp_path, suffix):
    stages = ["<script>x()</script>", '#read("a") $x$ @fig-fit', "`{python} 1` *b* |"]
    target = tmp_path / f"report{suffix}"
    status, _, err = run(survey(crabs(), stages), "--report", target, "--resamples", 100)
    assert status == 0, err
    if suffix == ".pdf":
        text = " ".join(page.extract_text() for page in PdfReader(target).pages)
        assert stages[0] in text
    else:
        text = target.read_text(encoding="utf-8")
        assert stages[0] not in text
        assert "&lt;script&gt;x()" in text
        assert not re.search(r'src="(?!data:)', text)
    assert "$x$ @fig-fit" in " ".join(text.split())
    assert "octopus" not in text.lower()


def test_report_never_replaces_the_counts(run, tmp_path):
    source, alias = tmp_path / "counts.html", tmp_path / "alias.html"
    source.write_bytes(LANDINGS.read_bytes())
    os.link(source, alias)
    for target in (source, alias):
        status, _, err = run(source, "--report", target)
        assert (status, source.read_bytes()) == (2, LANDINGS.read_bytes())
        assert "overwrite" in err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--report", "report.docx"], ".html or .pdf"),
        (["--report", "no/such/folder/report.pdf"], "folder that exists"),
        (["--breeding", "adult"], "the stages are Stage 1"),
        (["--breeding", "1"], "first stage"),
        (["--resamples", "0"], "--resamples"),
        (["--reference", "1990..1995"], "'1990' is not among the steps, 1 to 13"),
        (["--rebuild-years", "0"], "--rebuild-years"),
        (["--step", "decade"], "--step"),
    ],
)
def test_refusals(run, options, message):
    status, out, err = run(LANDINGS, *options)
    assert (status, out) == (2, "")
    assert message in err


def test_output_survives_a_console_without_greek():
    command = [sys.executable, "-m", "smallfisheries", "assess", LANDINGS, "--no-stage-model", "--details"]
    command += ["--resamples", "100"]
    run = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert run.returncode == 0
    assert b"growth factor lambda is 0.98172" in run.stdout
    assert b"\\" not in run.stdout


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_and_version_load_no_numerical_library(flag):
    command = [sys.executable, "-X", "importtime", "-m", "smallfisheries", flag]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "smallfisheries" in run.stdout
    assert "numpy" not in run.stderr
