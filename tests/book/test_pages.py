"""Opens every page from disk in headless Chromium, offline and at the width of a phone."""

import re
from pathlib import Path
from urllib.parse import unquote, urldefrag, urlparse
from urllib.request import url2pathname

import pytest

from smallfisheries.paths import book_root
from smallfisheries.render.sources import read_book

SURVEY = Path(__file__).with_name("survey.js").read_text(encoding="utf-8")
UNRENDERED = re.compile(
    r"\\[a-zA-Z]{2,}|\$[^$\s][^$\n]*\$|[_^]\{|\?@|@(?:fig|tbl|eq|sec)-|\{[#.]\w|\{python\}|:::"
)


def visit(browser, path):
    errors = []
    with browser.new_page(viewport={"width": 360, "height": 740}, offline=True) as page:
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.on("pageerror", lambda error: errors.append(error.message))
        page.on("requestfailed", lambda request: errors.append(request.url))
        page.goto(path.as_uri())
        return {**page.evaluate(SURVEY), "errors": errors}


def local_file(link):
    return Path(url2pathname(urlparse(link).path)) if link.startswith("file:") else None


def is_dead(link, pages):
    file, anchor = local_file(link), unquote(urldefrag(link).fragment)
    return file and (not file.is_file() or (anchor and anchor not in pages[file]["ids"]))


def faults(page, pages):
    found = {
        "console error": page["errors"],
        "missing image": page["missing"],
        "no alt text": page["undescribed"],
        "dead link": [link for link in page["links"] if is_dead(link, pages)],
        "raw markup": UNRENDERED.findall(page["prose"]),
        "sideways overflow": page["overflow"],
    }
    return {kind: detail for kind, detail in found.items() if detail}


@pytest.fixture(scope="module")
def pages(browser, site):
    return {path: visit(browser, path) for path in site.rglob("*.html")}


def test_no_page_has_a_fault(pages):
    assert pages
    assert {path.name: found for path, page in pages.items() if (found := faults(page, pages))} == {}


def test_every_chapter_leads_to_the_others_the_pdf_the_sources_and_its_notebook(pages, site):
    book = read_book(book_root())
    paths = [(site / chapter.file).with_suffix(".html") for chapter in book.chapters]
    for chapter, path in zip(book.chapters, paths, strict=True):
        linked = set(map(local_file, pages[path]["links"]))
        assert {*paths, site / book.pdf, site / "smallfisheries-sources.zip"} <= linked
        assert (path.with_suffix(".ipynb") in linked) == bool(chapter.code)


@pytest.mark.usefixtures("quarto_program")
def test_each_cell_is_folded_unless_it_asks_otherwise(pages, site):
    for chapter in read_book(book_root()).chapters:
        path, cells = site / chapter.page, [code.options for code in chapter.code if not code.inline]
        listings = sum("folded=True" in code.source for code in chapter.code)
        assert pages[path]["folded"] == listings + sum(
            cell.get("echo", True) and cell.get("include", True) and cell.get("code-fold") != "show"
            for cell in cells
        )


@pytest.mark.parametrize(
    ("markup", "expected"),
    [
        ('<a id="here" href="#here">Sound</a>', set()),
        ("<script>undefinedName</script>", {"console error"}),
        ('<img src="gone.png">', {"console error", "missing image", "no alt text"}),
        ('<a href="gone.html">Gone</a>', {"dead link"}),
        ('<a href="#gone">Gone</a>', {"dead link"}),
        (r'<span class="math">\lambda</span>', {"raw markup"}),
        ('<div style="width: 900px">Wide</div>', {"sideways overflow"}),
    ],
)
def test_a_broken_page_is_caught(browser, tmp_path, markup, expected):
    path = tmp_path / "page.html"
    path.write_text(f"<!DOCTYPE html>{markup}")
    page = visit(browser, path)
    assert set(faults(page, {path: page})) == expected
