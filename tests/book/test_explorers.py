"""Works each explorer in Chromium, offline and at the width of a phone, and compares it with the package."""

import json
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pytest

import smallfisheries as sf
from smallfisheries import patches
from smallfisheries.assumptions import load_assumptions
from smallfisheries.matrix import Closure
from smallfisheries.thesis.explorers.closures import ClosureExplorer
from smallfisheries.thesis.explorers.two_patch import PatchExplorer
from smallfisheries.thesis.octopus.experiments import landings

ASSUMPTIONS = load_assumptions()
YEARS, THRESHOLD = ASSUMPTIONS.years, ASSUMPTIONS.collapse_threshold
PHONE = {"width": 360, "height": 740}
FIGURES = {"octopus": "fig-closure-explorer", "two-patch": "fig-patch-explorer"}
SHOWN = """() => {
  const all = (selector) => [...document.querySelectorAll(`.explorer ${selector}`)];
  const named = (selector, entry) => Object.fromEntries(all(selector).map(entry));
  return {
    settings: named("[type=range]", (input) => [input.name, input.nextSibling.textContent]),
    readout: named("output [data-name]", (value) => [value.dataset.name, value.textContent]),
    curves: all(".explorer-chart")[0].plot.data,
  };
}"""
SET = """([name, value]) => {
  const input = document.querySelector(`.explorer [type=range][name=${name}]`);
  const data = JSON.parse(document.querySelector("[data-explorer]").dataset.explorer);
  input.value = data.stops[name.replace(/\\d/, "")].indexOf(value);
  input.dispatchEvent(new Event("input"));
}"""


@contextmanager
def opened(browser, site, chapter, embedded=None, **options):
    """A chapter's page, with its explorer's data replaced by `embedded` if that is given."""
    errors = []
    with browser.new_page(viewport=PHONE, offline=True, **options) as page:
        page.on("pageerror", lambda error: errors.append(error.message))
        if embedded:
            data = json.dumps({"kind": embedded.kind, "figure": embedded.figure, **embedded.content})
            swap = f'document.querySelector("[data-explorer]").dataset.explorer = {json.dumps(data)}'
            page.add_init_script(f'document.addEventListener("DOMContentLoaded", () => {{ {swap} }})')
        page.goto((site / "chapters" / f"{chapter}.html").as_uri())
        yield page
    assert not errors


def slider(page, name):
    return page.locator(f".explorer [type=range][name={name}]")


def move(page, **settings):
    for setting in settings.items():
        page.evaluate(SET, list(setting))


def number(text):
    return float(text.rstrip("%").replace(",", "")) / (100 if text.endswith("%") else 1)


def settings_of(shown):
    return {name: number(text) for name, text in shown["settings"].items()}


def assert_rounds_to(text, value):
    last_digit = 10.0 ** -len(text.rstrip("%").partition(".")[2]) / (100 if text.endswith("%") else 1)
    assert number(text) == pytest.approx(value, abs=0.501 * last_digit)


# Closures


@pytest.fixture(scope="module")
def trial():
    fit = sf.fit_matrix(landings())
    sample = sf.bootstrap(fit, n=ASSUMPTIONS.sample_sizes["bootstrap"], seed=ASSUMPTIONS.seed)
    return ClosureExplorer(fit, sample, months=3, gain=0.08, share=1)


def assert_shows_closure(page, trial):
    shown = page.evaluate(SHOWN)
    assert settings_of(shown) == pytest.approx({name: getattr(trial, name) for name in shown["settings"]})
    path = trial.projection()
    assert_rounds_to(shown["readout"]["growth"], trial.growth_rate)
    assert_rounds_to(shown["readout"]["sustained"], trial.sustained)
    assert number(shown["readout"]["stock"]) == pytest.approx(path["closure"].iloc[-1], rel=0.005)
    assert shown["readout"]["verdict"] == ("declines" if trial.growth_rate < 1 else "is sustained")
    expected = path[["closure", "open", 0.025, 0.975, 0.25, 0.75]].reset_index().T
    np.testing.assert_allclose(shown["curves"], expected, rtol=1e-4, atol=1e-10)


def test_the_closure_model_agrees_with_the_library(trial):
    model, start = trial.fit.model, trial.fit.last_counts
    whole = replace(trial, months=2.5, gain=0.3)
    chance = Closure.lasting(2.5).chance(trial.sample, 0.3)
    assert chance.capped > 0
    assert whole.sustained == chance.sustained

    part = replace(trial, months=2.5, share=0.5)
    path = part.projection().iloc[-1]
    assert part.growth_rate == pytest.approx(Closure.lasting(2.5).growth_rate(model, 0.04))
    assert path["closure"] == pytest.approx(Closure.lasting(2.5).growth_rate(model, 0.04, (start, 36)) ** 36)
    assert path["open"] == pytest.approx(model.project(start, 36).iloc[-1].sum() / start.sum())


def test_survival_stops_at_one_inside_the_closure_and_not_on_average():
    fit = sf.fit_matrix([[100, 100], [50, 80], [25, 64], [12.5, 51.2]])  # the adults' 0.8 decides growth
    half = ClosureExplorer(fit, sf.bootstrap(fit, n=20), months=12, gain=1, share=0.5)
    assert half.growth_rate == pytest.approx((1 + 0.8) / 2)


def test_each_closure_slider(browser, site, trial):
    with opened(browser, site, "octopus") as page:
        assert_shows_closure(page, trial)
        keys = [
            ("gain", "ArrowLeft", 0.07),  # just short of break-even
            ("months", "ArrowRight", 3.25),
            ("share", "ArrowLeft", 0.95),
            ("gain", "End", 1),  # survival stops at 1
            ("months", "End", 12),
            ("share", "Home", 0),
        ]
        moved = trial
        for name, key, value in keys:
            slider(page, name).press(key)
            moved = replace(moved, **{name: value})
            assert_shows_closure(page, moved)
        page.get_by_role("button", name="Reset").press("Enter")
        assert_shows_closure(page, trial)


def test_the_closure_explorer_follows_other_counts(browser, site):
    fit = sf.fit_matrix([[50, 20], [31, 27], [29, 26], [22, 29], [25, 25], [20, 26]])
    other = ClosureExplorer(fit, sf.bootstrap(fit, n=64), months=1.38, gain=0.125, share=0.33)
    with opened(browser, site, "octopus", other.embed(FIGURES["octopus"])) as page:
        assert_shows_closure(page, other)


# Two patches


def scenario(name):
    return patches.scenario(name).replace(**ASSUMPTIONS.initial_state)


def assert_shows_run(page, run, years=YEARS, threshold=THRESHOLD):
    shown = page.evaluate(SHOWN)
    assert settings_of(shown) == {name: getattr(run, name) for name in shown["settings"]}
    times, *curves = shown["curves"]
    assert times[-1] == years
    states = patches.simulate(run, times)
    np.testing.assert_allclose(curves, states.T, atol=1e-4)
    for name, value in states.iloc[-1].items():
        assert_rounds_to(shown["readout"][name], value)
    below = [patch for patch in "12" if states[f"F{patch}"].iloc[-1] < threshold]
    verdicts = {
        "": "Neither stock is",
        "1": "Only stock 1 is",
        "2": "Only stock 2 is",
        "12": "Both stocks are",
    }
    assert shown["readout"]["verdict"] == verdicts["".join(below)]
    return shown


@pytest.fixture(scope="module")
def patch_page(browser, site):
    with opened(browser, site, "two-patch") as page:
        assert_shows_run(page, scenario("hierarchy").both(rho=0.07))
        yield page


@pytest.fixture
def page(patch_page):
    patch_page.get_by_label("Scenario").select_option(index=0)
    return patch_page


@pytest.mark.parametrize("name", patches.scenario_sources())
def test_every_preset(page, name):
    page.get_by_label("Scenario").select_option(name)
    assert_shows_run(page, scenario(name), 1000 if name in ("bauch", "oscillating") else YEARS)


def test_each_patch_slider_alone_by_keyboard(page):
    for together in page.locator(".explorer [type=checkbox]").all():
        together.press("Space")
    run = scenario("hierarchy").both(rho=0.07)
    moves = {"rho1": 0.069, "rho2": 0.071, "m1": 0.19, "m2": 0.21, "X1": 0.23, "X2": 0.25}
    for name, value in moves.items():
        slider(page, name).press("ArrowLeft" if value < getattr(run, name) else "ArrowRight")
        run = run.replace(**{name: value})
        assert_shows_run(page, run)
    for name, key, value in [("X1", "End", 1), ("X2", "Home", 0), ("m2", "Home", 0), ("m1", "End", 1)]:
        slider(page, name).press(key)
        run = run.replace(**{name: value})
        assert_shows_run(page, run)


def test_dragging_finds_the_tipping_point(page):
    hierarchy = scenario("hierarchy")
    slider(page, "rho1").scroll_into_view_if_needed()
    box = slider(page, "rho1").bounding_box()
    verdicts = {}
    page.mouse.move(box["x"] + 0.37 * box["width"], box["y"] + box["height"] / 2)
    page.mouse.down()
    for pixel in range(round(0.37 * box["width"]), round(0.44 * box["width"])):
        page.mouse.move(box["x"] + pixel, box["y"] + box["height"] / 2)
        rho = number(slider(page, "rho1").get_attribute("aria-valuetext"))
        verdicts[rho] = assert_shows_run(page, hierarchy.both(rho=rho))["readout"]["verdict"]
    page.mouse.up()
    lasts = max(rho for rho, verdict in verdicts.items() if verdict == "Neither stock is")
    falls = min(rho for rho, verdict in verdicts.items() if verdict == "Both stocks are")
    assert lasts < patches.tipping_point(hierarchy, ("rho1", "rho2"), 0, 1) < falls < lasts + 0.0021


def test_a_symmetric_cycle_stays_symmetric_though_a_nudge_would_split_it(page):
    page.get_by_label("Scenario").select_option("oscillating")
    move(page, m1=0.1)
    even = scenario("oscillating").both(m=0.1)
    _, F1, F2, X1, X2 = assert_shows_run(page, even, 1000)["curves"]
    assert (F1, X1) == (F2, X2)
    page.get_by_label("Move X₁ and X₂ together").uncheck()
    move(page, X2=0.25)
    _, F1, F2, *_ = assert_shows_run(page, even.replace(X2=0.25), 1000)["curves"]
    assert np.abs(np.subtract(F1, F2)).max() > 0.1


def test_hard_runs_are_right_or_refused(browser, site):
    hierarchy = scenario("hierarchy")
    tipping = patches.tipping_point(hierarchy, ("rho1", "rho2"), 0, 1)
    sound = {
        "just below": hierarchy.both(rho=tipping - 1e-6),
        "just above": hierarchy.both(rho=tipping + 1e-6),
        "filling an empty patch": hierarchy.replace(F1=0, X1=1),
        "no fish": hierarchy.both(F=0),
    }
    refused = {
        "could not be completed": (hierarchy.both(r=1e7), 100),
        "so sensitive to rounding": (scenario("oscillating").both(m=0.1).replace(X2=0.24 + 1e-15), 10_000),
    }
    explorer = PatchExplorer({name: (run, 150) for name, run in sound.items()} | refused, threshold=0.5)
    with opened(browser, site, "two-patch", explorer.embed(FIGURES["two-patch"])) as page:
        for name, run in sound.items():
            page.get_by_label("Scenario").select_option(name)
            assert_shows_run(page, run, 150, threshold=0.5)
        for reason in refused:
            page.get_by_label("Scenario").select_option(reason)
            shown = page.evaluate(SHOWN)
            assert reason in page.locator(".explorer output").inner_text()
            assert not shown["readout"]
            assert {point for curve in shown["curves"][1:] for point in curve} == {None}


# The page


def test_the_chart_and_its_controls_fit_a_phone_together(page):
    box = page.locator(".explorer").bounding_box()
    assert box["x"] + box["width"] <= PHONE["width"]
    assert box["height"] <= PHONE["height"]
    assert page.locator(".explorer canvas").bounding_box()["width"] > 0.9 * box["width"]


@pytest.mark.parametrize(("chapter", "figure"), FIGURES.items())
def test_without_scripts_the_still_figure_shows(browser, site, chapter, figure):
    with opened(browser, site, chapter, java_script_enabled=False) as page:
        assert page.locator(f"#{figure} img").is_visible()


def test_only_the_pages_with_an_explorer_load_its_scripts(site):
    assert {page.stem for page in site.rglob("*.html") if b"uPlot" in page.read_bytes()} == set(FIGURES)


@pytest.mark.parametrize("chapter", FIGURES)
def test_on_a_laptop_the_verdict_is_beside_the_sliders_and_in_view_with_the_chart(browser, site, chapter):
    with opened(browser, site, chapter) as page:
        page.set_viewport_size({"width": 1366, "height": 650})
        whole, controls, verdict = (
            page.locator(f".explorer{part}").bounding_box() for part in ("", "-controls", " output")
        )
        assert whole["height"] < 600
        assert (verdict["x"], verdict["y"]) == pytest.approx(
            (controls["x"] + controls["width"], controls["y"]), abs=1
        )


@pytest.mark.parametrize(
    ("settings", "verdict", "remark"),
    [
        ({"gain": 0.07}, "declines", "brief surge"),
        ({"gain": 1, "months": 12}, "is sustained", "off the chart: unlike a real stock"),
        ({"gain": 0}, "declines", "times its start. Of"),
    ],
)
def test_a_line_that_could_seem_to_belie_the_verdict_is_explained(browser, site, settings, verdict, remark):
    with opened(browser, site, "octopus") as page:
        move(page, **settings)
        assert page.evaluate(SHOWN)["readout"]["verdict"] == verdict
        assert remark in page.locator(".explorer output").inner_text()


def test_the_verdict_counts_the_crashes_that_the_chart_shows(page):
    assert "recoveries" not in page.evaluate(SHOWN)["readout"]
    page.get_by_label("Scenario").select_option("oscillating")
    below = patches.simulate(scenario("oscillating"), np.arange(1001)).F1.to_numpy() < THRESHOLD
    assert page.evaluate(SHOWN)["readout"]["recoveries"] == f"{(below[:-1] > below[1:]).sum()} times each"


@pytest.mark.parametrize(
    ("chapter", "name", "query"),
    [("octopus", "gain", "?gain=0.09"), ("two-patch", "m1", "?scenario=hierarchy&m1=0.21&m2=0.21")],
)
def test_the_address_holds_the_settings(browser, site, chapter, name, query):
    with opened(browser, site, chapter) as page:
        bare, opening = page.url, page.evaluate(SHOWN)
        if "scenario" in query:
            page.get_by_label("Scenario").select_option("hierarchy")
        slider(page, name).press("ArrowRight")
        moved = page.evaluate(SHOWN)
        assert (page.url, moved != opening) == (f"{bare}{query}#{FIGURES[chapter]}", True)
        page.goto((site / "index.html").as_uri())
        page.go_back()
        assert page.evaluate(SHOWN) == moved
        page.evaluate("document.querySelector('#TOC a').click()")
        slider(page, name).press("End")
        page.go_back()
        assert page.evaluate(SHOWN) == moved
        page.get_by_role("button", name="Reset").click()
        assert f"{name}=" not in page.url
        page.goto(f"{bare}?{name}=many&scenario=unknown&share=")
        assert page.evaluate(SHOWN) == opening
