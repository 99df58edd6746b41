"""What the report says and draws, taken before it is typeset."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import smallfisheries as sf
from smallfisheries.assess import assess, report


@pytest.fixture
def draft(monkeypatch):
    """The report's Markdown, and its figures by label."""

    def write(path, **options):
        texts, figures = [], {}
        monkeypatch.setattr(report, "write_report", lambda markdown, **_: texts.append(markdown))
        monkeypatch.setattr(
            report._Page, "figure", lambda _, label, figure, *__: figures.update({label: figure})
        )
        result = assess(sf.read_survey(path, **options), resamples=100, stage_model=False)
        report.save_report(result, path, Path("report.html"))
        return texts[0].replace("\\", ""), figures

    return write


def test_the_status_comes_first_and_the_projection_starts_from_the_last_counts(draft, survey, exact_decline):
    counts = exact_decline
    rows = np.c_[counts * 4, np.full(len(counts), 4)]
    markdown, figures = draft(survey(rows, ["small", "medium", "large", "Effort"], "Month"), effort="Effort")
    headings = [line[3:] for line in markdown.splitlines() if line.startswith("## ")]
    assert headings[0] == "Status: fallen" and headings[-1].startswith("Appendix")
    assert next(iter(figures)) == "trend"
    axes = figures["projection"].axes[0]
    assert [line.get_ydata()[0] for line in axes.lines] == approx(counts[-1])
    assert "effort" in axes.get_ylabel()


@pytest.mark.parametrize("steps", [8, 60])
def test_a_steady_stock_is_not_projected_to_collapse(draft, survey, stock, steps):
    path = survey(stock(1, steps, noise=0.25), time="Month")
    assert sf.fit_matrix(sf.read_counts(path)).model.growth_rate < 0.98
    markdown, figures = draft(path)
    assert "projection" not in figures
    assert "@fig-projection" not in markdown


def test_a_stock_that_has_since_fallen_is_not_projected_to_grow(draft, survey):
    rng = np.random.default_rng(27)
    totals = 1e3 * np.exp(np.cumsum(np.r_[rng.normal(0.08, 0.1, 36), [-0.2] * 3]))
    path = survey(rng.poisson(np.outer(totals, [0.6, 0.4])), ["small", "large"], "Year")
    result = assess(sf.read_survey(path), resamples=100)
    assert (result.wood.shows_projection, result.verdict) == (True, "growing")
    markdown, figures = draft(path)
    assert markdown.startswith("## Status: fallen") and "projection" not in figures


def test_a_warning_s_command_is_whole_and_stays_text(run, survey, stock, tmp_path):
    name = "```{{ meta title }} &amp; [a](b) @x.csv"
    path = survey(np.c_[stock(1, 6)[:, 0], np.full(6, 7)], ["Catch", "Effort"], "Year", name)
    assert run(path, "--report", tmp_path / "report.html")[0] == 0
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    command = page.split("<code>smallfisheries assess ")[1].split("</code>")[0]
    assert name.replace("&", "&amp;") in command
    assert "--effort Effort" in command
    assert page.index(command) < page.index("Best estimate")


def test_totals_that_were_filled_in_are_not_shown_as_observed(draft, survey, stock):
    counts = stock(1, 10).astype(float)
    counts[7:, 0] = np.nan
    markdown, figures = draft(survey(counts, "ABC", "Year"), sites=list("ABC"))
    assert "were filled in, in 1957, 1958, 1959" in markdown
    assert "filled in" in figures["trend"].legends[0].texts[0].get_text()
    assert list(figures["trend"].axes[0].lines[-1].get_xdata()) == [7, 8, 9]


@pytest.mark.parametrize("stages", [["Count"], ["small", "medium", "large"]])
def test_the_methods_name_only_the_models_that_were_run(draft, survey, stock, stages):
    markdown, _ = draft(survey(stock(1, 10)[:, : len(stages)], stages, "Year"))
    assert "The stage rates come from" not in markdown
    assert ("quadratic programme" in markdown) == (len(stages) > 1)
