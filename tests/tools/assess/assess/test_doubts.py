"""A status must survive the other readings of its file, or say what it rests on."""

import shlex
import sys

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import smallfisheries as sf
from smallfisheries.assess import as_text, assess
from smallfisheries.inference import fit_sites
from smallfisheries.paths import data_file

T = np.arange(16)
YEARS = 2000 + T


def drawn(means, seed=7):
    return np.random.default_rng(seed).poisson(means)


def commands(output):
    lines = (line for line in output.splitlines() if line.strip().startswith("smallfisheries assess "))
    return [[w.strip('"') for w in shlex.split(line, posix=sys.platform != "win32")[2:]] for line in lines]


def rests_on(result):
    return " ".join(warning for warning in result["warnings"] if " rests on " in warning)


@pytest.fixture
def file(tmp_path):
    def write(columns):
        pd.DataFrame(columns).to_csv(path := tmp_path / "counts.csv", index=False)
        return path

    return write


@pytest.fixture
def first_offer(run, as_json):
    """The result of the first command of a question, which must fit a screen and give no status."""

    def follow(*arguments):
        output = "".join(run(*arguments)[1:])
        assert not output.startswith("Status")
        assert len(commands(output)) <= 3
        assert sum(len(line) // 120 + 1 for line in output.splitlines()) <= 24
        return as_json(*commands(output)[0])

    return follow


@pytest.mark.parametrize(("effort", "rate"), [(5, 0.4), (3, 1)])
def test_an_unknown_column_may_be_effort(file, first_offer, effort, rate):
    days = 4000 * effort ** (T / 15)
    catch = drawn(0.3 * days * rate ** (T / 15))
    result = first_offer(file({"Year": YEARS, "pulpo": catch, "jornadas": days.round()}))
    assert (result["reading"]["effort"], result["trend"]["change"]) == ("jornadas", approx(rate, rel=0.1))


@pytest.mark.parametrize("names", [["Fangtage", "Dorsch"], ["Dorsch", "Fangtage", "Leng"]])
def test_a_column_that_has_grown_is_offered_as_effort_wherever_it_stands(file, run, as_json, names):
    days = (900 * 4 ** (T / 15)).round()
    columns = {name: days if name == "Fangtage" else drawn(days * 0.5 ** (T / 15)) for name in names}
    result = as_json(*commands(run(file({"Year": YEARS, **columns}))[1])[1])
    assert (result["reading"]["effort"], result["trend"]["change"]) == ("Fangtage", approx(0.5, rel=0.1))


def test_effort_whose_words_run_together_is_never_offered_as_the_stock(file, first_offer):
    days = (900 * 4 ** (T / 15)).round()
    catches = {name: drawn(share * days * 0.5 ** (T / 15)) for name, share in (("pink", 2), ("brown", 1))}
    result = first_offer(file({"Year": YEARS, "vesseldays": days, **catches}))
    assert (result["stages"], result["trend"]["change"]) == (["pink", "brown"], approx(0.5, rel=0.1))


@pytest.mark.parametrize("names", [["snails"], ["small", "large"]])
def test_an_unrelated_column_that_falls_less_does_not_dilute_the_fall(file, run, as_json, names):
    stock = {name: drawn(400 * 0.3 ** (T / 15), seed) for seed, name in enumerate(names)}
    result = as_json(file({"Year": YEARS, **stock, "runoff": 3000.5 * 0.7 ** (T / 15)}))
    assert (result["status"], result["stories"][0]["change"]) == ("unclear", approx(0.3, rel=0.15))


def test_columns_that_end_where_they_began_may_have_parted_in_between(file, as_json):
    boom = np.interp(T, [0, 5, 15], [1000, 4000, 1000])
    steady = {"foxes": drawn(np.full(16, 60)), "owls": drawn(np.full(16, 50), 2)}
    result = as_json(file({"Year": YEARS, "voles": drawn(boom), **steady}))
    assert [story["name"] for story in result["stories"]][:3] == ['"voles"', '"foxes"', "All, as stages"]


def test_gears_that_replace_each_other_are_offered_as_a_total(file, first_offer):
    total = drawn(2000 * 0.4 ** (T / 14)) * (T < 15)
    gears = {"Weir": total * (T < 5), "Spear": total * (T >= 5) // 3, "Jig": total * (T >= 5) * 2 // 3}
    result = first_offer(file({"Year": YEARS, **gears}))
    assert (result["stages"], result["trend"]["change"]) == (list(gears), approx(0.4, rel=0.1))


@pytest.mark.parametrize("options", [(), ("--site-column", "ID")])
def test_an_unknown_label_may_name_species(file, first_offer, options):
    counts = drawn(np.r_[np.full(32, 2000), 300 * 0.1 ** (T / 15)])
    rows = {"Art": np.repeat(["Sei", "Sei", "Lyr"], 16), "ID": np.repeat([4, 5, 6], 16)}
    result = first_offer(file({**rows, "Year": np.tile(YEARS, 3), "Count": counts}), *options)
    assert result["trend"]["change"] == approx(0.1, rel=0.25)


@pytest.mark.parametrize(
    ("heading", "logs"),
    [
        ("ln(CPUE)", np.log(2.5 * 0.2 ** (T / 15)).round(3)),
        ("log10_index", np.log10(2500 * 0.2 ** (T / 15)).round(3)),
        ("logcpue", np.log(25 * 0.2 ** (T / 15)).round(2)),
        ("Seals", np.log((2500 * 0.2 ** (T / 15)).round())),
    ],
)
def test_logarithms_are_undone(file, as_json, heading, logs):
    result = as_json(file({"Year": YEARS, heading: logs}))
    assert result["trend"]["change"] == approx(0.2, rel=0.03)
    assert "logarithms" in result["warnings"][0]


@pytest.mark.parametrize(
    ("heading", "values"), [("Log count", 20 - T), ("CPUE", 7.31 - 0.1713 * T), ("LOGGERHEAD", 9.5 - T / 4)]
)
def test_a_logbook_and_a_small_index_are_not_logarithms(file, heading, values):
    assert sf.read_survey(file({"Year": YEARS, heading: values})).counts[heading].tolist() == approx(values)


def test_trips_pasted_twice_count_once(file, as_json):
    trips = np.arange(64)
    log = pd.DataFrame({"Year": 2000 + trips // 4, "Trip": trips, "Hours": 5})
    log["Catch"] = drawn(300 * 0.5 ** (trips // 4 / 15))
    result = as_json(file(pd.concat([log, log.tail(16)])), "--effort", "Hours")
    assert result["trend"]["change"] == approx(0.5, rel=0.12)
    assert "counted once: 16" in result["warnings"][0]


def test_repeated_rows_that_may_be_real_are_kept_and_named(file, as_json):
    rows = pd.DataFrame({"Year": YEARS.repeat(2), "Stage": [1, 2] * 16, "Count": drawn(np.full(32, 900))})
    result = as_json(file(pd.concat([rows, rows.tail(14)])))
    assert (result["status"], result["trend"]["change"]) == ("unclear", approx(2, rel=0.1))
    assert "rests on 14 rows that repeat another" in rests_on(result)


def test_zeros_that_a_weight_contradicts(file, first_offer, as_json):
    years, hauls = YEARS.repeat(4), np.tile(np.arange(4), 16)
    fish = drawn(np.full(64, 400))
    counts = fish * ((years < 2011) | (hauls == 0))
    path = file({"Year": years, "Haul": hauls, "Count": counts, "Weight (kg)": 0.7 * fish})
    assert first_offer(path)["status"] == "little change"
    warning = rests_on(as_json(path, "--count-column", "Count"))
    assert "15 zeros with a weight" in warning and warning.endswith("(little change).")


def test_a_rise_from_one_low_count_is_no_status_and_no_reason_to_do_nothing(file):
    counts = [30, 210, 190, 240, 170, 220, 200, 180, 230, 190, 215, 205]
    result = assess(sf.read_survey(file({"Year": YEARS[:12], "Count": counts})))
    assert (result.trend_fit.status, result.status, result.verdict) == ("risen", "unclear", "unclear")
    assert "rests on the first count (2000)" in result.warnings[0]
    assert "has risen" not in as_text(result)
    assert "None needed" not in as_text(result) and "Chance of holding" not in as_text(result)


def test_the_rise_of_the_octopus_rests_on_its_two_odd_months(as_json):
    result = as_json(data_file("landings.csv"))
    assert (result["status"], result["verdict"]) == ("unclear", "unclear")
    assert "(month 1 and month 13). Without that, it is up 7.3%" in rests_on(result)


def test_a_fall_in_the_last_count_stands_but_is_named(file, as_json):
    result = as_json(file({"Year": YEARS, "Count": drawn(np.where(T < 15, 900, 300))}))
    assert result["status"] == "fallen"
    assert "the last count (2015)" in rests_on(result)


@pytest.mark.parametrize("change", [0.3, 1, 3])
def test_a_steady_pace_rests_on_nothing(file, as_json, change):
    assert as_json(file({"Year": YEARS, "Count": drawn(900 * change ** (T / 15))}))["warnings"] == []


@pytest.mark.parametrize(("dropped", "others", "change"), [(0.02, 2, 0.42), (0.3, 0.3, 0.3)])
def test_a_dropped_site_follows_the_others_only_if_it_did_before(file, as_json, dropped, others, change):
    sites = {name: drawn(500 * others ** (T / 15), seed) for seed, name in enumerate("BC")}
    first = np.where(T < 12, drawn(4000 * dropped ** (T / 15)), np.nan)
    result = as_json(file({"Year": YEARS, "A": first, **sites}), "--sites", "A,B,C")
    assert (result["status"], result["trend"]["change"]) == ("fallen", approx(change, rel=0.15))
    assert ('holding "A"' in rests_on(result)) == (dropped != others)


@pytest.mark.parametrize(
    ("first", "months", "step"),
    [("2001-08-22", 12, "year"), ("2001-12-23", 12, "year"), ("2001-03-24", 3, "quarter")],
)
@pytest.mark.parametrize("staged", [False, True])
def test_the_visits_of_one_round_are_one_step(file, first, months, step, staged):
    delays = [0, 0, 5, 10, 0, 6]
    starts = [pd.Timestamp(first) + pd.DateOffset(months=months * n, days=d) for n, d in enumerate(delays)]
    rows = pd.DataFrame(
        {"Date": start + pd.Timedelta(days=2 * n), "Site": site, "Count": 50}
        for start in starts
        for n, site in enumerate("ABCD")
    )
    survey = sf.read_survey(file(rows.merge(pd.Series([1, 2], name="Stage"), "cross") if staged else rows))
    assert (survey.step, survey.counts.iloc[:, 0].tolist()) == (step, [200] * 6)


def test_the_sites_stay_as_counted_when_one_dwindled_and_was_dropped(file):
    first = np.where(T < 12, drawn(4000 * 0.02 ** (T / 15)), np.nan)
    sites = pd.DataFrame({"A": first, "B": drawn(500 * 2 ** (T / 15)), "C": drawn(500 * 2 ** (T / 15), 1)})
    survey = sf.read_survey(file(sites.assign(Year=YEARS)), sites=list("ABC"))
    np.testing.assert_array_equal(survey.sites, sites)
    assert fit_sites(survey.sites).change > 0.6
    result = assess(survey)
    assert result.trend_fit.change == approx(0.42, rel=0.15)
    assert "share one trend" not in as_text(result) and "stand in for it" not in as_text(result)


@pytest.mark.parametrize(
    ("heading", "effort", "rate", "place"),
    [("Catch", 2, 0.65, 0), ("Catch", 0.3, 1, 0), ("Catch", 1, 0.4, 0), ("Count", 3, 0.33, 1)],
)
def test_an_unknown_column_beside_a_known_one_is_tried_as_effort(
    file, run, as_json, heading, effort, rate, place
):
    rafts = (900 * effort ** (T / 15)).round()
    path = file({"Year": YEARS, heading: drawn(5 * rafts * rate ** (T / 15)), "Rafts": rafts})
    offers = commands(run(path)[1])
    assert offers[0][offers[0].index("--count-column") + 1] == heading
    result = as_json(*offers[place])
    assert (result["reading"]["effort"], result["trend"]["change"]) == ("Rafts", approx(rate, rel=0.1))


def test_a_column_that_has_grown_beside_named_stages_is_offered_as_effort(file, first_offer):
    guides = (900 * 4 ** (T / 15)).round()
    stages = {name: drawn(guides * 0.5 ** (T / 15), at) for at, name in enumerate(["Juveniles", "Adults"])}
    result = first_offer(file({"Year": YEARS, **stages, "Guides": guides}))
    assert (result["reading"]["effort"], result["trend"]["change"]) == ("Guides", approx(0.5, rel=0.1))


def test_the_only_one_of_many_columns_to_grow_is_tried_as_effort(file, run, as_json):
    level = {name: drawn(np.full(16, 200), at) for at, name in enumerate(["swell", "cloud", "glare"])}
    path = file({"Year": YEARS, "Burrows": drawn(np.full(16, 5000)), "paces": 300 + 40 * T, **level})
    result = as_json(*commands(run(path)[1])[1])
    assert (result["stages"], result["trend"]["change"]) == (["Burrows"], approx(1 / 3, rel=0.1))


@pytest.mark.parametrize("others", [["Adult permits"], ["Juvenile goby", "Adult goby"]])
def test_classes_are_one_whole_only_if_their_headings_are_otherwise_alike(file, first_offer, others):
    own = ["Juvenile eel", "Adult eel"]
    columns = {name: drawn(600 * (0.3 if name in own else 4) ** (T / 15)) for name in own + others}
    result = first_offer(file({"Year": YEARS, **columns}))
    assert (result["stages"], result["trend"]["change"]) == (own, approx(0.3, rel=0.15))


@pytest.mark.parametrize("adults", [0.25, 1])
def test_a_fall_of_the_oldest_class_that_the_total_hides_is_named(file, as_json, adults):
    columns = {"Larvae": drawn(np.full(16, 90_000)), "Adults": (2000 * adults ** (T / 15)).round()}
    result = as_json(file({"Year": YEARS, **columns}))
    assert result["status"] == "little change"
    assert any('"Adults", is down 75% since 2000' in text for text in result["warnings"]) == (adults < 1)


@pytest.mark.parametrize("follows", [True, False])
def test_false_zeros_are_found_by_a_column_that_follows_the_count(file, as_json, follows):
    years, hauls, rng = YEARS.repeat(4), np.tile(np.arange(4), 16), np.random.default_rng(2)
    fish, other = 400 * rng.lognormal(0, 0.15, (2, 64))
    counts = fish.round() * ((years < 2011) | (hauls == 0))
    path = file({"Year": years, "Haul": hauls, "Count": counts, "Vekt": 0.7 * (fish if follows else other)})
    warning = rests_on(as_json(path, "--count-column", "Count"))
    assert ('15 zeros with a value in column "Vekt"' in warning) == follows
    assert warning.endswith("(little change).") == follows


def test_logarithms_of_effort_are_undone_too(file, as_json):
    catch, effort = np.log([9000.5 * 0.5 ** (T / 15), 100.5 * 4 ** (T / 15)]).round(3)
    path = file({"Year": YEARS, "logcatch": catch, "logeffort": effort})
    assert as_json(path, "--effort", "logeffort")["trend"]["change"] == approx(0.125, rel=0.03)


@pytest.mark.parametrize("heading", ["lcpue", "l_index", "lpue", "CPUE"])
def test_a_heading_that_may_mean_logarithms_gets_a_warning(file, as_json, heading):
    result = as_json(file({"Year": YEARS, heading: np.log(25_000 * 0.5 ** (T / 15)).round(3)}))
    doubted = heading in ("lcpue", "l_index")
    assert result["status"] == ("unclear" if doubted else "little change")
    assert ("it is down 50% since 2000 (fallen)" in rests_on(result)) == doubted


@pytest.mark.parametrize("change", [0.3, 1])
def test_two_unknown_columns_that_fall_in_step_may_be_a_flat_stock(file, as_json, change):
    columns = {"pweza": drawn(3000 * change ** (T / 15)), "wavuvi": drawn(900 * change ** (T / 15), 1)}
    result = as_json(file({"Year": YEARS, **columns}))
    assert result["trend"]["change"] == approx(change, rel=0.1)
    assert ("the stock would then be flat" in result["reading"]["basis"]) == (change < 1)


def test_a_recent_rise_is_doubted_too_and_no_withheld_rise_is_said_to_go_either_way(file):
    result = assess(sf.read_survey(file({"Year": YEARS, "Count": drawn(np.where(T < 15, 900, 4500))})))
    assert (result.status, result.recent_status) == ("unclear", "unclear")
    assert result.standing.statement.count("shows a doubtful rise") == 2
    assert "has risen" not in as_text(result) and "higher or lower" not in as_text(result)


def test_a_doubted_first_count_is_no_level_to_rebuild_to(file):
    survey = sf.read_survey(file({"Year": YEARS, "Count": drawn(np.where(T > 0, 900, 3600))}))
    result = assess(survey)
    assert (result.status, result.rebuilding) == ("fallen", None)
    assert "Regaining" not in as_text(result) and "None needed" not in as_text(result)


def test_a_slow_rise_says_why_its_trend_is_steady(file):
    counts = 500 * np.exp(np.random.default_rng(2).normal(0.01, 0.08, 50).cumsum())
    result = assess(sf.read_survey(file({"Year": range(1970, 2020), "Count": counts.round()})))
    assert (result.status, result.verdict) == ("risen", "steady")
    assert "steady (within 5% a year), though that adds up to a rise" in as_text(result)


def test_a_refusal_does_not_list_every_station_of_a_survey_that_moved(run, tmp_path):
    rows = [
        f"{year},{1000 * (year > 2003) + station},20" for year in range(2000, 2008) for station in range(90)
    ]
    (path := tmp_path / "moved.csv").write_text("\n".join(["Year,Station,Count", *rows]))
    status, _, refusal = run(path)
    assert (status, "cannot be compared" in refusal, len(refusal) < 800) == (2, True, True)
