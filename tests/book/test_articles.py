"""The two chapters that the thesis wrote for journals, as articles."""

import os
import re
from pathlib import Path
from zipfile import ZipFile

import pytest
from pypdf import PdfReader

from smallfisheries.paths import book_root
from smallfisheries.render.article import write_article


@pytest.fixture(scope="module", params=["octopus", "two-patch"])
def article(request, quarto_program, tmp_path_factory):
    if not (folder := os.environ.get("SMALLFISHERIES_BUILT_ARTICLES")):
        write_article(book_root(), request.param, folder := tmp_path_factory.mktemp("articles"))
    return Path(folder, request.param)


def text_of(file):
    if file.suffix == ".pdf":
        return " ".join(" ".join(page.extract_text() for page in PdfReader(file).pages).split())
    with ZipFile(file) as word:
        paragraphs = word.read("word/document.xml").decode().replace("</w:p>", " ")
    return " ".join(re.sub("<[^>]+>", "", paragraphs).split())


@pytest.mark.repeat
@pytest.mark.parametrize("suffix", [".pdf", ".docx"])
def test_every_reference_leads_to_something_in_the_article_or_in_the_book(article, suffix, site):
    text, book = text_of(article.with_suffix(suffix)), text_of(site / "smallfisheries.pdf")
    assert re.search(
        r"Abstract .{400,} The book is the whole study.* Introduction .* References [\w-]+, \w", text
    )
    assert "This article is part of an independent replication of Wulfing (2023)" in text
    assert ("Raberinary" in text) == (
        article.name == "octopus"
    )  # The book's acknowledgements cite that paper.
    assert not re.findall(r"\?@|@[a-z]{3}|\w\d{4}\w*\?|[Tt]his chapter", text)
    outside = set(re.findall(r"(Figure|Table|Section|Chapter|Appendix) ([A-Z\d][.\d]*) of the book", text))
    assert len(outside) > 5
    for noun, number in outside:
        printed = {"Figure": f"Figure {number}. ", "Table": f"Table {number}. ", "Section": f" {number} "}
        assert printed.get(noun, f"{noun} {number}") in book
    # The article counts from 1, so a number with a dot is the book's. A bare one may be the thesis's.
    assert not re.findall(r"(?:Figure|Table|Equation) \w\.\d+\b(?! of the book)", text)
    captions = [
        int(number) for number in re.findall(r"Figure (\d+)[.:] (?=[A-Z][^.]*\((?:ext|after|the))", text)
    ]
    assert set(range(1, 10)) <= set(captions)
