"""The built-in renderer shows plainly what only Quarto can set, and says so."""

import io
import re
from contextlib import redirect_stderr
from html import unescape

import pytest
from pypdf import PdfReader

from smallfisheries.render import render_book
from smallfisheries.render.sources import read_book


def cell(code, *options):
    return "\n".join(["```{python}", *(f"#| {option}" for option in options), code, "```"])


# The source, what its notice names, and the words that must be shown.
CASES = [
    ("## Named {#sec-named}\n\nSee [@sec-named, twice].", "reference @sec-named", "[@sec-named, twice]"),
    (cell("print('uno')", "tbl-cap: No label."), "figure or table", "uno No label."),
    (cell("print('dos')", "layout-ncol: 2"), "layout-ncol", "dos"),
    (cell("print('tres')", "echo: fenced"), "echo", "tres"),
    (cell("print('cuatro')", "echo: true"), "echo", "cuatro"),
    (
        cell("1", "lst-label: lst-one", "lst-cap: One.") + "\n\nAs @lst-one has.",
        "lst-label",
        "As @lst-one has",
    ),
    ("So $$a \\tag{1}$$ it is.", "TeX", "it is."),
    (
        cell("display({'image/svg+xml': '<svg/>', 'text/plain': 'drawn'}, raw=True)"),
        "kind of output",
        "drawn",
    ),
    ("```{r}\nmean(catch)\n```", "cell of r", "mean(catch)"),
    ("::: {.panel-tabset}\nIn a tab.\n:::", "panel-tabset", "In a tab."),
    ('::: {.callout-tip collapse="true"}\nFolded.\n:::', "callout-tip", "Folded."),
    ("[Beside it]{.aside}", "span", "Beside it"),
    ("{{< meta title >}}", "shortcode", "{{< meta title >}}"),
    ("A <kbd>key</kbd>.", "raw html", "<kbd>key</kbd>"),
    ("So $\\nosuchcommand{x}$.", "TeX", "nosuchcommand{x}"),
    ("[The front](../index.qmd)", "link to", "The front"),
    ('![](https://example.org/a.png){fig-alt="Far away."}', "image from outside", "Far away."),
]


def words(page):
    main = re.sub(r"(?s)<details>.*?</details>", "", page.read_text(encoding="utf-8").split("<main>")[1])
    return " ".join(unescape(re.sub(r"<[^>]+>", "", main)).split())


@pytest.fixture(scope="module")
def built(make_small_book):
    chapters = {f"case{index}": f"# Case\n\n{source}\n" for index, (source, _, _) in enumerate(CASES)}
    plain = "Above.\n\n---\n\n#### Deep\n\n::: {.content-hidden}\nSecret.\n:::"
    root = make_small_book(plain, **chapters, untitled="---\ntoc: false\n---\n\n[Aside]{.aside}\n")
    with redirect_stderr(io.StringIO()) as log:
        book = render_book(root / "_book", "builtin", root=root)
    pdf = " ".join(" ".join(page.extract_text() for page in PdfReader(book.pdf).pages).split())
    return root / "_book", pdf, log.getvalue()


@pytest.mark.parametrize("index", range(len(CASES)))
def test_it_is_shown_with_a_notice_on_the_page_and_in_the_terminal(built, index):
    (site, pdf, log), (_, named, shown) = built, CASES[index]
    page = words(site / f"chapters/case{index}.html")
    assert re.search(rf"(?m)^chapters/case{index}.qmd:[35]: .*{named}.* needs Quarto", log)
    assert "Without Quarto" in page
    assert shown in page
    assert shown in pdf


def test_a_page_that_lacks_nothing_has_no_notice_and_hidden_words_stay_hidden(built):
    site, pdf, log = built
    assert "Above. Deep" in words(site / "index.html")
    assert not re.findall("Without Quarto|Secret", words(site / "index.html"))
    assert "Secret" not in pdf
    assert "index.qmd:" not in log


def test_front_matter_moves_no_line(built):
    assert re.findall(r"untitled.qmd:(\d+): .*(toc|span)", built[2]) == [("5", "span"), ("1", "toc")]


def test_a_book_in_parts_is_built_whole_and_its_cells_are_found_for_nbval(quarto_root, tmp_path, capsys):
    book = render_book(tmp_path / "book", "builtin", root=quarto_root)
    assert "_quarto.yml: a part needs Quarto" in capsys.readouterr().err
    page = words(book.html.with_name("chapters") / "extras.html")
    shown = ["computed in a tab", "with the value 42", "The south", "Right drawing", "A stock that grows"]
    assert [text for text in shown if text not in page] == []
    code = {code.source: code.place for chapter in read_book(quarto_root).chapters for code in chapter.code}
    assert code['print("computed in a tab")'] == "chapters/extras.qmd:11"
    assert code["6 * 7"] == "chapters/_included.qmd:1"
