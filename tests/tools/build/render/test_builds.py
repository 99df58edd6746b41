"""What both engines promise."""

import json
import re
import sys

import nbformat
import pytest
from nbclient import NotebookClient
from pypdf import PdfReader

from smallfisheries.errors import RenderError
from smallfisheries.render import render_book

ENGINES = ["quarto", "builtin"]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def words(html):
    return " ".join(re.sub(r"<[^>]+>", "", html).replace("&nbsp;", " ").split())


@pytest.fixture(scope="module")
def sources(make_book):
    return make_book()


@pytest.fixture(scope="module", params=ENGINES)
def built(request, sources, tmp_path_factory):
    """Built while the user's own python3 kernelspec is broken."""
    if request.param == "quarto":
        request.getfixturevalue("quarto_program")
    folder = tmp_path_factory.mktemp(request.param)
    kernel = folder / "kernels" / "python3"
    kernel.mkdir(parents=True)
    spec = {"argv": ["no-such-python"], "display_name": "Other", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(spec))
    before = contents(sources)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", str(folder))
        book = render_book(folder / "new" / "book", request.param, root=sources)
    assert contents(sources) == before
    assert book.engine == request.param
    return book


@pytest.fixture(scope="module")
def pdf_pages(built):
    return [" ".join(page.extract_text().split()) for page in PdfReader(built.pdf).pages]


def test_references_are_numbered_alike_in_html_and_pdf(built, pdf_pages):
    expected = "Chapter 1, Section 1.1, Figure 1.1, Table 1.1, Equation 1.1, Appendix A and Table A.1."
    html = built.html.read_text(encoding="utf-8")
    assert expected in words(html)
    assert expected in " ".join(pdf_pages)
    assert 'chapters/model.html#fig-growth"' in html


def test_values_and_outputs_reach_the_page(built):
    html = (built.html.parent / "chapters" / "model.html").read_text(encoding="utf-8")
    for expected in ("is 0.98 a month (Caswell 2001; Wood 1997)", "literal: *a*", "0.490", "printed 1"):
        assert expected in words(html)
    assert "<strong>1.0</strong>" in html
    assert 'alt="A &quot;plain&quot; blue panel."' in html
    assert "width: 70%" in html
    assert len(re.findall("<summary>(<span[^>]*>)?Code", html)) == 2
    assert "import tomllib" not in words(html)


def test_front_matter_an_image_file_and_a_data_frame(built, pdf_pages):
    page = built.html.parent / "chapters" / "site.html"
    html = page.read_text(encoding="utf-8")
    for text in (words(html), " ".join(pdf_pages)):
        assert re.search(r"2 The study site.* With a map and a DataFrame", text)
        assert "Figure 2.1 shows the coast, and Table 2.1 the catch." in text
        assert re.search(r"Catch by village\..* 1234\.5 South 67\.0", text)
    assert "North &lt;b&gt;" in html
    assert (page.parent / re.search(r'<img src="([^"]*map.png)"', html)[1]).is_file()
    assert 'src="http' not in html


def test_a_data_frame_s_heading_stands_over_its_values(built, browser):
    with browser.new_page(offline=True) as page:
        page.goto((built.html.parent / "chapters" / "site.html").as_uri())
        cells = (page.locator("table").get_by_text(text, exact=True) for text in ("Catch", "1234.5"))
        heading, value = (cell.last.evaluate("cell => getComputedStyle(cell).textAlign") for cell in cells)
    assert heading == value


def test_overturned_conclusions_are_listed(built):
    assert built.overturned == [("chapters/model.qmd", "the stock grows")]


def test_the_list_of_figures_shows_first_sentences(pdf_pages):
    (listing,) = (page for page in pdf_pages if page.startswith("List of figures"))
    assert "after Wood et al. (1997)." in listing
    assert "It follows" not in listing


def test_the_pdf_holds_a_sharp_figure_and_its_alt_text(built):
    *figures, _ = (image.image for page in PdfReader(built.pdf).pages for image in page.images)
    assert [figure.width >= 1200 for figure in figures] == [True] * (built.engine == "builtin")  # or a vector
    assert b'/Alt(A "plain" blue panel.)' in built.pdf.read_bytes().replace(b"/Alt (", b"/Alt(")


def test_a_long_table_repeats_its_header(pdf_pages):
    spanned = [page for page in pdf_pages if "A wordy account" in page]
    assert len(spanned) > 1
    assert all("Entry Account Shown in" in page for page in spanned)
    assert "Claim 44" in spanned[-1]


def test_the_downloaded_notebook_reads_like_the_page_before_and_after_it_runs(built, sources):
    notebook = nbformat.read(built.html.parent / "chapters" / "model.ipynb", as_version=4)
    nbformat.validate(notebook)

    def text():
        shown = (cell.get("outputs", [{"text": cell.source}]) for cell in notebook.cells)
        pieces = (o.get("text") or o["data"].get("text/markdown", "") for outputs in shown for o in outputs)
        return " ".join(" ".join(pieces).split())

    stored = text()
    assert stored.count("is 0.98 a month (Caswell 2001; Wood 1997), so <del>the stock grows</del>") == 1
    assert r"literal: \*a\*" in stored
    assert r"**Figure 1.1.** Growth at rate $\lambda$" in stored
    assert "> **Mind the *rate*** > > - It is **1.0** when rounded." in stored
    assert stored.endswith("This run overturns these conclusions: - the stock grows")
    assert not re.search(r"\{python\}|:::|@\w|\{[#.]", stored)
    NotebookClient(notebook).execute(cwd=sources)
    assert text().replace("a warning that no reader sees ", "") == stored


def test_a_notebook_without_the_package_says_how_to_get_it(built, monkeypatch):
    notebook = nbformat.read(built.html.parent / "chapters" / "model.ipynb", as_version=4)
    monkeypatch.setitem(sys.modules, "smallfisheries.live", None)
    with pytest.raises(ImportError, match=r"%pip install smallfisheries-sources\.zip"):
        exec(next(cell.source for cell in notebook.cells if cell.cell_type == "code"))
    assert (built.html.parent / "smallfisheries-sources.zip").is_file()


def test_a_cell_runs_in_the_project_s_own_folder_and_only_a_public_repository_is_linked(
    built, make_small_book, edit
):
    root = make_small_book("```{python}\nint(open('../outside.csv').read()) + 1\n```")
    (root.parent / "outside.csv").write_text("41")
    edit(root / "_quarto.yml", "  search:", "  repo-url: http://localhost/mine\n  search:")
    html = render_book(root / "_book", built.engine, root=root).html.read_text(encoding="utf-8")
    assert "<code>42</code>" in html
    assert "localhost/mine" not in html


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("type('Shy', (), {'_ipython_display_': lambda _: {}['key']})()", "KeyError: 'key'"),
        ("__import__('IPython').display.Markdown('See @fig' + '-gone.')", "@fig-gone refers to nothing"),
    ],
)
def test_a_failed_run_names_the_cell_and_keeps_the_previous_book(built, make_small_book, code, message):
    root = make_small_book(f"```{{python}}\n{code}\n```")
    before = contents(built.html.parent)
    with pytest.raises(RenderError, match=f"^index.qmd:3: {message}"):
        render_book(built.html.parent, built.engine, root=root)
    assert contents(built.html.parent) == before
