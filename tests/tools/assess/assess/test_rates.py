"""Age classes, and what the stage model is allowed to say."""

import numpy as np
import pandas as pd
from pytest import approx

from smallfisheries.assess import rates
from smallfisheries.errors import ComputationError
from smallfisheries.paths import data_file

AGES = ("Age 1", "Age 2", "Age 3", "Age 4")


def cohorts(plus_group=False, years=25):
    """Pulses of recruits, of which 60 % survive each year."""
    rng, numbers, rows = np.random.default_rng(4), np.zeros(4), []
    for _ in range(years + 20):
        numbers = np.r_[rng.lognormal(8, 0.4), 0.6 * numbers[:-1]] + [0, 0, 0, 0.6 * plus_group] * numbers
        rows.append(rng.poisson(numbers))
    return np.array(rows[20:])


def test_the_age_of_breeding_is_asked_for_and_nobody_stays(run, as_json, proposed, survey):
    status, out, err = run(survey(cohorts(), AGES, "Year"))
    assert (status, out) == (2, "")
    result = as_json(*proposed(err))
    assert result["breeding_stages"] == ["Age 3", "Age 4"]
    assert np.array(result["survival"]) == approx(np.diag([0.6] * 3, -1), abs=0.01)
    assert result["life_history"]["life_expectancy"] == approx(1 + 0.6 + 0.36 + 0.216, abs=0.03)


def test_a_plus_group_keeps_its_survivors_and_the_first_age_may_breed(as_json, survey):
    result = as_json(survey(cohorts(True), [*AGES[:3], "Age 4+"], "Year"), "--breeding", "1,2,3,4")
    assert np.diag(result["survival"]) == approx([0, 0, 0, 0.6], abs=0.05)
    assert result["breeding_stages"][0] == "Age 1"


def test_the_stage_model_gives_only_what_the_counts_determine(as_json, survey):
    effort = 1.15 ** np.arange(25)
    path = survey(np.c_[(cohorts() * effort[:, None]).round(), effort], [*AGES, "Effort"], "Year")
    found = as_json(path, "--breeding", "3,4", "--effort", "Effort", stage_model=True)["stage_rates"]
    assert [entry["estimate"] for entry in found["entries"]] == [approx(0.6, abs=0.02)] * 3 + [None] * 2
    assert found["life_history"]["life_expectancy"]["estimate"] == approx(2.176, abs=0.05)
    assert found["life_history"]["generation_time"]["estimate"] is None
    assert "only if every stage is equally catchable" in found["warnings"][0]
    assert all(words in found["warnings"][1] for words in rates.SHORTFALLS.values())


def test_rates_that_need_equal_catchability_are_withheld_when_the_counts_deny_it(text, survey):
    path = survey((cohorts() * [0.2, 1, 1, 1]).round(), AGES, "Year")
    out = text(path, "--breeding", "4", stage_model=True)
    assert "Age 1 moves to Age 2 withheld" in out
    assert "Unequal catchability would explain" in out


def test_a_calm_stock_does_not_determine_its_rates(text, survey, stock):
    out = text(survey(stock(1, steps=12)), stage_model=True).split("Stage rates")[1].split("How the file")[0]
    assert "not determined by these counts" in out
    assert not any(map(str.isdigit, out))


def test_a_few_counts_of_many_stages_are_not_blamed_on_catchability(as_json, survey):
    path = survey(np.random.default_rng(1).poisson(30, (4, 8)), [f"Stage {n}" for n in range(1, 9)])
    found = as_json(path, stage_model=True)["stage_rates"]
    assert (found["skipped"], found["warnings"]) == (None, [])


def test_a_long_survey_skips_the_stage_model(as_json, survey, stock):
    result = as_json(survey(stock(1, steps=501)), stage_model=True)
    assert "at most 1,500 counts" in result["stage_rates"]["skipped"]


def test_an_unconverged_fit_is_no_result(monkeypatch, text, survey, stock):
    def fail(*_, **__):
        raise ComputationError

    monkeypatch.setattr(rates, "fit_stages", fail)
    assert "Not estimated. The stage model did not converge" in text(survey(stock(1)), stage_model=True)


def test_each_world_that_falls_short_in_the_calibration_has_a_warning():
    rows = pd.read_csv(data_file("calibration.csv")).query("estimator == 'stages'")
    rows = rows[rows["measure"] == "determined coverage"].eval("covered = share * surveys")
    pooled = rows.groupby(["world", "life_cycle"])[["covered", "surveys"]].sum()
    short = pooled.query("covered < 0.85 * surveys")
    assert set(short.index.unique("world")) == set(rates.SHORTFALLS)
    assert short["covered"].sum() / short["surveys"].sum() == approx(2 / 3, abs=0.07)  # "one in three missed"
