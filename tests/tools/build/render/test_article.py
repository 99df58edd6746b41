import json
import re
from zipfile import ZipFile

import pytest
from pypdf import PdfReader

from smallfisheries.errors import InputError, RenderError
from smallfisheries.render.article import write_article

NUMERIC = """<style xmlns="http://purl.org/net/xbiblio/csl" class="in-text" version="1.0">
<info><title>Numbers</title><id>numbers</id><updated>2026-01-01T00:00:00+00:00</updated></info>
<citation><layout prefix="[" suffix="]" delimiter=","><text variable="citation-number"/></layout></citation>
<bibliography second-field-align="flush"><layout>
<text variable="citation-number" suffix="."/><names variable="author"><name form="short"/></names>
</layout></bibliography></style>"""
TABLE = "| A |\n|---|\n| 1 |\n\n: One cell. {{#tbl-{}}}\n"
FIRST = f"# First {{#sec-first}}\n\n## Aside {{#sec-aside}}\n\n{TABLE.format('theirs')}\nAs [@caswell2001].\n"
SECOND = f"""# Reefs at rest {{#sec-second}}

## Method {{#sec-method}}

This chapter finds `{{python}} 6 * 7`, as @wood1997 did.
See @sec-method, @tbl-ours, @sec-first, @sec-aside and [@tbl-ours; @tbl-theirs].

{TABLE.format("ours")}
```{{python}}
hidden_code = 1
```

::: {{.callout-note title="Abstract"}}
In brief.
:::
"""


@pytest.fixture
def root(make_small_book, quarto_program):
    return make_small_book(first=FIRST, second=SECOND)


def test_a_chapter_stands_alone_in_the_style_asked_for_and_an_edited_file_is_kept(root, edit):
    (style := root.parent / "numbers.csl").write_text(NUMERIC)
    (output := root / "_articles").mkdir()
    (output / "second.docx").write_text("my corrections")
    styles = (root / "theme/word.docx").rename(root.parent / "journal.docx")
    edit(root / "_quarto.yml", "theme/word.docx", json.dumps(str(styles)))
    as_given = styles.read_bytes()
    (pdf, docx), _ = write_article(root, "second", output, style)
    assert styles.read_bytes() == as_given
    with ZipFile(docx) as word:
        assert b"pageBreakBefore" not in word.read("word/styles.xml")
        in_word = re.sub("<[^>]+>", "", word.read("word/document.xml").decode().replace("</w:p>", " "))
    for text in (" ".join(each.split()) for each in (PdfReader(pdf).pages[0].extract_text(), in_word)):
        assert re.match(
            r"Reefs at rest The smallfisheries contributors (Version .*MIT )?Abstract In brief\. ", text
        )
        assert re.search(r"This article finds 42, as Wood \[1\] did\.", text)
        assert "Section 1, Table 1, Chapter 1 of the book, Section 1.1 of the book" in text
        assert "and Table 1, Table 1.1 of the book." in text
        assert re.search(r"References .*\d\. ?Wood", text)
        assert not re.findall("Caswell|hidden_code|Contents", text)
    assert [path.read_text() for path in output.glob("second (copy*")] == ["my corrections"]


@pytest.mark.repeat
def test_a_broken_reference_is_named_and_nothing_is_written(root, edit):
    edit(root / "chapters/second.qmd", "@sec-aside", "@fig-gone")
    with pytest.raises(RenderError, match=r"second\.qmd:6: @fig-gone refers to nothing"):
        write_article(root, "second", root / "_articles")
    assert not (root / "_articles").exists()


def test_a_wrong_chapter_or_style_is_refused_with_what_would_do(root):
    with pytest.raises(InputError, match="Choose one of index, first, second"):
        write_article(root, "third", root / "_articles")
    with pytest.raises(InputError, match="not a citation style"):
        write_article(root, "second", root / "_articles", root / "references.bib")
    (style := root / "own.csl").write_text(
        '<style><link href="styles/apa" rel="independent-parent"/></style>'
    )
    with pytest.raises(InputError, match=r"Use that one: apa\.csl"):
        write_article(root, "second", root / "_articles", style)


@pytest.mark.repeat
def test_a_profile_that_sets_one_chapter_finds_the_theme_and_names_what_it_cannot_refer_to(root, render):
    (root / "_quarto-alone.yml").write_text("project:\n  type: default\n  output-dir: _alone\n")
    assert render(root, "chapters/first.qmd", "--profile", "alone", "--to", "typst").returncode == 0
    run = render(root, "chapters/second.qmd", "--profile", "alone", "--to", "typst")
    assert "second.qmd:6: @sec-first refers to nothing" in run.stderr
