"""Plain `quarto render`, as an author runs it."""

import os
import re
import socket
import sys
import time
from contextlib import suppress
from urllib.parse import unquote
from urllib.request import ProxyHandler, build_opener
from zipfile import ZipFile

import psutil
import pytest
from pypdf import PdfReader

from smallfisheries.errors import RenderError
from smallfisheries.render import render_book
from smallfisheries.render.archive import ARCHIVE


def links(root):
    """Whether each local link of the pages leads to a file."""
    return {
        target: (page.parent / unquote(target)).is_file()
        for page in (root / "_book").rglob("*.html")
        for target in re.findall(r'<a\b[^>]*\shref="(?![a-z]+:)([^"#]+)', page.read_text(encoding="utf-8"))
    }


def test_what_only_quarto_can_render_reaches_both_formats(render, quarto_root):
    run = render(quarto_root)
    assert run.returncode == 0, run.stderr
    assert "chapters/model.qmd: the stock grows" in run.stderr
    html = re.sub(r"<[^>]+>", "", (quarto_root / "_book/chapters/extras.html").read_text(encoding="utf-8"))
    pdf = " ".join(page.extract_text() for page in PdfReader(quarto_root / "_book/smallfisheries.pdf").pages)
    shown = ["Further matters", "computed in a tab", "with the value 42", "A note in the margin", "The south"]
    shown += ["Right drawing", "A footnote on prices", "A stock that grows", "A folded note"]
    for text in (" ".join(html.split()), " ".join(pdf.split())):
        assert [words for words in shown if words not in text] == []
    assert "Compare Figure 3.1a with Figure 3.2b in Figure 3.1" in " ".join(pdf.split())
    assert all(links(quarto_root).values())


@pytest.mark.repeat
def test_partial_renders_leave_no_dead_link(render, root):
    assert render(root, "chapters/site.qmd", "--to", "html").returncode == 0
    targets = ["../chapters/site.html", "../images/map.png", "site.ipynb", f"../{ARCHIVE}"]
    assert links(root) == dict.fromkeys(targets, True)
    assert render(root, "chapters/ledger.qmd", "--to", "html").returncode == 0
    assert 'data-absent-href="../chapters/ledger.html"' not in (root / "_book/chapters/site.html").read_text(
        "utf-8"
    )
    assert all(links(root).values())
    for arguments in (["--to", "html"], ["--to", "typst"]):
        run = render(root, *arguments)
        assert run.returncode == 0, run.stderr
        assert "the stock grows" in run.stderr
        assert all(links(root).values())
    assert (root / "_book/smallfisheries.pdf").is_file()


@pytest.mark.repeat
@pytest.mark.parametrize("arguments", [[], ["--to", "html"]])
def test_one_chapter_never_leaves_the_others_on_older_inputs(render, root, edit, arguments):
    assert render(root).returncode == 0
    edit(root / "data/landings.csv", "0.98", "1.07")
    run = render(root, "chapters/site.qmd", *arguments)
    assert run.returncode == 0, run.stderr
    if arguments:
        shown = (path.read_bytes() for path in (root / "_book").rglob("*") if path.is_file())
        assert not any(b"The rate is" in content or content.startswith(b"%PDF") for content in shown)
        assert all(links(root).values())
        assert render(root, "--no-clean").returncode == 0
    pdf = " ".join(page.extract_text() for page in PdfReader(root / "_book/smallfisheries.pdf").pages)
    files = [(root / "_book/chapters" / name).read_text("utf-8") for name in ("model.html", "model.ipynb")]
    assert [re.findall(r"The rate is (?:<span[^>]*>)?([\d.]+)", text) for text in (pdf, *files)] == [
        ["1.07"]
    ] * 3
    assert "overturns" not in run.stderr
    assert len(list((root / "_book").rglob("*.ipynb"))) == 3
    assert all(links(root).values())


@pytest.mark.repeat
def test_a_preview_follows_the_data_and_an_included_file(quarto_program, quarto_root, edit):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]

    def wait_for(page, words):
        for _ in range(180):
            with (
                suppress(OSError),
                build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}/{page}") as reply,
            ):
                if words in re.sub("</?span[^>]*>", "", reply.read().decode()):
                    return
            time.sleep(1)
        pytest.fail(f"{page} never showed {words!r}")

    settings = {"QUARTO_PYTHON": sys.executable, "SMALLFISHERIES_CACHE": "off"}
    command = [quarto_program, "preview", "--no-browser", "--host", "127.0.0.1", "--port", str(port)]
    with psutil.Popen(command, cwd=quarto_root, env=os.environ | settings) as preview:
        try:
            wait_for("chapters/model.html", "The rate is 0.98")
            edit(quarto_root / "data/landings.csv", "0.98", "1.07")
            wait_for("chapters/model.html", "The rate is 1.07")
            wait_for("chapters/extras.html", "with the value 42")
            edit(quarto_root / "chapters/_included.qmd", "6 * 7", "6 * 9")
            wait_for("chapters/extras.html", "with the value 54")
        finally:
            for process in (*preview.children(recursive=True), preview):
                with suppress(psutil.NoSuchProcess):
                    process.kill()


def test_word_gets_a_readable_book_and_latex_is_refused_in_time(render, root):
    run = render(root, "--to", "docx")
    assert run.returncode == 0, run.stderr
    with ZipFile(root / "_book/smallfisheries.docx") as word:
        text = word.read("word/document.xml").decode()
    assert re.search(r"<w:strike ?/>\s*</w:rPr>\s*<w:t[^>]*>the stock grows", text)
    assert re.search(r"(?s)<w:tbl>(?:(?!</w:tbl>).)*Mind the", text)
    assert "lightblue" not in text
    run = render(root, "--to", "pdf")
    assert run.returncode
    assert "--to typst" in run.stderr
    assert (root / "_book/smallfisheries.docx").is_file()


def test_from_disk_the_contents_follow_the_reader_and_a_margin_note_is_not_printed_over_them(
    render, quarto_root, browser
):
    sections = "".join(
        f"\n\n## Part {n}\n\nWords.[A note.]{{.column-margin}}" + "\n\nMore." * 60 for n in "ABC"
    )
    (quarto_root / "chapters/site.qmd").write_text(f"# Long\n{sections}\n")
    assert render(quarto_root, "chapters/site.qmd", "--to", "html").returncode == 0
    with browser.new_page(viewport={"width": 1400, "height": 700}, offline=True) as page:
        page.goto((quarto_root / "_book/chapters/site.html").as_uri())
        page.evaluate("document.getElementById('part-c').scrollIntoView()")
        page.wait_for_selector("#TOC a.active[data-scroll-target='#part-c']", state="attached")
        page.wait_for_selector(".quarto-sidebar-toggle")  # The contents fold away.


def test_real_faults_still_fail_with_their_lines(render, make_small_book):
    root = make_small_book()
    faults = [
        "See @fig-gone.",
        "As [@nobody1999].",
        "![A map.](images/map.png){#fig-bare}",
        "[Here](#nowhere)",
    ]
    (root / "index.qmd").write_text("\n\n".join(["# Preface {.unnumbered}", *faults]))
    run = render(root, "--to", "html")
    assert run.returncode
    for line, reason in [(3, "refers to nothing"), (5, "bibliography"), (7, "no fig-alt"), (9, "nowhere")]:
        assert re.search(rf"index\.qmd:{line}: .*{reason}", run.stderr), run.stderr
    with pytest.raises(RenderError, match=r"(?m)^index.qmd:5: @nobody1999 is not in the bibliography"):
        render_book(root / "_book", "quarto", root=root)
    (root / "index.qmd").write_text("# Preface {.unnumbered}\n\nSee @fig-gone.")
    run = render(root, "--to", "typst")
    assert run.returncode
    assert "index.qmd:3: @fig-gone refers to nothing" in run.stderr
