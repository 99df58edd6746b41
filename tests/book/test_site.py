"""What a reader can do on Quarto's pages, in Chromium."""

import re
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
import yaml

from smallfisheries.paths import book_root
from smallfisheries.render.sources import read_book

PHONE, LAPTOP = {"width": 360, "height": 740}, {"width": 1366, "height": 700}
CHAPTERS = read_book(book_root()).chapters
CITATION = yaml.safe_load((book_root() / "CITATION.cff").read_text(encoding="utf-8"))
LETTERING = r'([\d.]+)px(?:;[^"]*| )Text'
COLOURS = """(element) => {
  let under = element;
  while (getComputedStyle(under).backgroundColor === "rgba(0, 0, 0, 0)") under = under.parentElement;
  return [getComputedStyle(element).color, getComputedStyle(under).backgroundColor];
}"""


@pytest.fixture(scope="module", autouse=True)
def set_by_quarto(quarto_program):
    """The built-in renderer has none of this."""


@pytest.fixture(scope="module")
def served(site):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=site)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture
def visit(browser, site):
    @contextmanager
    def opened(name, viewport=LAPTOP, top=site.as_uri(), **options):  # noqa: B008
        faults = []
        with browser.new_page(viewport=viewport, **options) as page:
            page.set_default_timeout(15_000)
            page.on("pageerror", lambda error: faults.append(error.message))
            page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
            page.route(
                re.compile(r"https?://(?!127\.0\.0\.1)"), lambda asked: faults.append(asked.request.url)
            )
            page.goto(f"{top}/{name}")
            yield page
        assert faults == []

    return opened


@pytest.mark.parametrize("how", ["served", "from disk"])
def test_a_search_finds_the_words_and_leads_to_their_section(visit, site, served, how):
    with visit("chapters/octopus.html", top=served if how == "served" else site.as_uri()) as page:
        page.locator("#quarto-search input").fill("Hopf")
        found = page.locator(".search-result-link").first
        assert "Hopf bifurcation" in found.inner_text()  # and not the code that finds it
        found.click()
        page.wait_for_url("**/two-patch-details.html*#sec-cycles")
        assert "Hopf" in page.locator("#sec-cycles").inner_text()


@pytest.mark.parametrize("viewport", [PHONE, LAPTOP], ids=["phone", "laptop"])
def test_a_tall_figure_is_enlarged_until_its_labels_can_be_read(visit, site, viewport):
    with visit("chapters/two-patch.html", viewport) as page:
        assert (
            page.locator("main img").count() == page.locator("main a.lightbox > img[src$='.svg']").count() > 9
        )
        picture = page.locator("#fig-patch-robustness img")
        in_the_text = picture.bounding_box()["width"]
        svg = (site / "chapters" / picture.get_attribute("src")).read_text(encoding="utf-8")
        picture.click()
        enlarged = page.locator(".gslide.current img")
        enlarged.wait_for()
        width = enlarged.evaluate("image => image.clientWidth")
        smallest = min(map(float, re.findall(LETTERING, svg)))
        assert width > 1.4 * in_the_text
        assert smallest * width / float(re.search(r'viewBox="0 0 ([\d.]+)', svg)[1]) > 14
        caption = page.locator("#fig-patch-robustness figcaption").text_content()
        assert page.locator(".gslide.current .gslide-title").text_content() == caption.strip()
        page.keyboard.press("Escape")
        enlarged.wait_for(state="detached")


def test_a_finger_moves_an_enlarged_figure(visit):
    with visit("chapters/counts.html", PHONE, has_touch=True, is_mobile=True) as page:
        page.locator("#fig-coverage img").tap()
        page.wait_for_selector(".gslide.current img").wait_for_element_state("stable")
        assert page.locator(".gslide.current .gslide-image").evaluate("frame => frame.scrollLeft") == 0
        touch = page.context.new_cdp_session(page)
        for kind, x in [
            ("touchStart", 300),
            *(("touchMove", x) for x in range(280, 90, -20)),
            ("touchEnd", 0),
        ]:
            touch.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": 370}] * bool(x)}
            )
        page.wait_for_function("document.querySelector('.gslide.current .gslide-image').scrollLeft > 100")
        assert "fig-coverage" in page.locator(".gslide.current img").get_attribute("src")


def test_no_label_is_printed_under_eight_and_a_half_points(site):
    svgs = [path.read_text(encoding="utf-8") for path in site.rglob("figure-html/*.svg")]
    assert len(svgs) > 50
    assert min(float(size) for svg in svgs for size in re.findall(LETTERING, svg)) >= 8.5


def test_every_page_gives_the_edition_and_leads_to_the_citation(visit, site):
    day = CITATION["date-released"]
    imprint = f"Version {CITATION['version']} · {day.day} {day:%B %Y} · Licence: {CITATION['license']}"
    for page in site.rglob("*.html"):
        html = page.read_text(encoding="utf-8")
        assert re.search(rf'{imprint} · <a href="[^"]*rerun.html#sec-cite">How to cite', html), page
    with visit("index.html", color_scheme="dark") as page:
        page.get_by_role("link", name="How to cite").click()
        bibtex = page.locator("#sec-cite pre").inner_text()
        assert CITATION["title"] in bibtex
        assert lightness(page.locator("#sec-cite pre code").evaluate(COLOURS)[0]) > 0.5
        assert re.findall(r"(\w+) = ", bibtex) == [
            "author",
            "title",
            "year",
            "note",
        ]  # No address is made up.


def test_the_first_tab_offers_to_skip_to_the_text(visit):
    with visit("chapters/counts.html") as page:
        page.keyboard.press("Tab")
        assert page.locator(":focus").bounding_box()["y"] >= 0
        page.keyboard.press("Enter")
        page.keyboard.press("Tab")
        assert page.locator("main :focus").count() == 1


def test_a_phone_lists_the_sections_and_shows_the_ledger_s_causes(visit):
    with visit("chapters/ledger.html", PHONE) as page:
        assert page.locator("#TOC-body a:visible").count() == page.locator("main section.level2").count() > 5
        cause = page.locator("#tbl-differs td[data-heading=Cause]").first.bounding_box()
        assert cause["x"] + cause["width"] <= PHONE["width"] < 1.3 * cause["width"]


def lightness(colour):
    """WCAG's relative luminance."""
    channels = [float(each) / 255 for each in re.findall(r"[\d.]+", colour)[:3]]
    red, green, blue = (c / 12.92 if c < 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_either_theme_can_be_read(visit, scheme):
    with visit("chapters/octopus.html", color_scheme=scheme) as page:
        page.locator(".value.brief").first.click()
        for part in (
            "p",
            "p a",
            "td",
            "figcaption",
            "summary",
            ".expression code",
            "pre code",
            ".explorer output",
        ):
            ink, paper = map(lightness, page.locator(f"main {part}").first.evaluate(COLOURS))
            assert (max(ink, paper) + 0.05) / (min(ink, paper) + 0.05) > 4.5, part
            assert (paper < ink) == (scheme == "dark" and "explorer" not in part), part
        assert lightness(page.locator(".explorer-chart").evaluate(COLOURS)[1]) > 0.9  # Its axes are black.


def test_a_fold_says_what_it_does_and_a_result_has_its_own_beneath_it(site):
    for chapter in CHAPTERS:
        html = (site / chapter.page).read_text(encoding="utf-8")
        titles = [re.sub("<[^>]+>", "", title) for title in re.findall("<summary>(.*?)</summary>", html)]
        assert [title for title in titles if len(title.split()) < 3] == []
        for label in (code.options["label"] for code in chapter.code if "label" in code.options):
            pattern = rf'(?s)id="{label}-caption[^>]*>\s*(\S+):.*?</figure>(.*?)</details>'
            name, beneath = re.search(pattern, html).groups()
            assert f"{name}</summary>" in beneath
            file, function = re.search(r'^<div class="made-by"><a href="([^"#]+)#([^"]+)', beneath).groups()
            assert f'id="{function}"' in (site / chapter.page).parent.joinpath(file).read_text("utf-8")


def test_one_click_reaches_the_function_behind_a_table_that_is_cached(visit):
    with visit("chapters/data.html") as page:
        page.locator("#tbl-traits .made-by > a").click()
        assert page.locator(":target").inner_text().startswith("def traits(")


def test_a_number_shows_its_expression_and_leads_to_the_cell_behind_it(visit):
    with visit("chapters/octopus.html") as page:
        page.locator("#sec-growth p .value").first.press("Enter")
        assert page.locator(".expression code").inner_text() == "num(model.growth_rate, 3)"
        page.locator(".expression a").click()
        assert "model = fit.model" in page.locator("details:target pre").inner_text()


def test_nearly_every_computed_value_does(site):
    shown = sum((site / each.page).read_text(encoding="utf-8").count("data-expression=") for each in CHAPTERS)
    assert shown > 0.97 * sum(code.inline for chapter in CHAPTERS for code in chapter.code)


def test_no_page_with_its_figures_is_over_three_megabytes(site):
    for page in (site / chapter.page for chapter in CHAPTERS):
        files = [page, *page.with_name(f"{page.stem}_files").rglob("*.*")]
        assert sum(file.stat().st_size for file in files) < 3e6, page
