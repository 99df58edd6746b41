import re

import pytest
from pypdf import PdfReader

from smallfisheries.paths import book_root
from smallfisheries.render.citation import read_citation
from smallfisheries.render.sources import read_book


@pytest.fixture(scope="module")
def book():
    return read_book(book_root())


@pytest.fixture(scope="module")
def reader(site, book):
    return PdfReader(site / book.pdf)


def extract(page):
    """A page's text, and how far from its left edge each piece starts."""
    starts = []

    def record(operator, _, frame, text):
        if operator in (b"Tj", b"TJ"):
            starts.append(frame[0] * text[4] + frame[4])

    return page.extract_text(visitor_operand_before=record), starts


@pytest.fixture(scope="module")
def extracted(reader):
    return [extract(page) for page in reader.pages]


@pytest.fixture(scope="module")
def pages(extracted):
    return [re.sub("[ \xa0]+", " ", text) for text, _ in extracted]


@pytest.mark.usefixtures("quarto_program")
def test_the_front_matter_comes_in_order_with_roman_numbers(reader, pages, book):
    citation = read_citation(book)
    title_page = [*book.metadata.values(), citation.date, f"{citation.imprint} · How to cite"]
    assert " ".join(pages[0].split()) == " ".join(title_page)
    front = pages[1 : reader.page_labels.index("1", 1)]
    titles = list(dict.fromkeys(text.split("\n")[0] for text in front))
    assert titles == ["Abstract", "Acknowledgements", "Contents", "List of figures", "List of tables"]
    assert reader.page_labels[1:5] == ["ii", "iii", "iv", "v"]


@pytest.mark.usefixtures("quarto_program")
def test_the_metadata_and_every_page_name_the_edition(reader, pages, book):
    citation = read_citation(book)
    assert (reader.metadata.title, reader.metadata.author) == (
        book.metadata["title"],
        book.metadata["author"],
    )
    assert reader.metadata.creation_date.date().isoformat() == citation.released
    assert all(citation.imprint in text for text in pages)
    assert citation.bibtex.split("\n")[0] in "".join(pages)


def test_each_figure_and_table_is_printed_within_its_section(reader, book):
    printed = []  # The headings and captions, in the order in which a reader meets them.
    for page in reader.pages[reader.page_labels.index("1", 1) :]:
        found = []

        def note(text, frame, place, font, size, found=found):
            if text.strip() and "Bold" in font["/BaseFont"]:
                height = frame[3] * place[5] + frame[5]
                if re.fullmatch("(Figure|Table)\xa0", text):
                    found.append((-height, "float"))
                elif size > 11.5 and re.match(r"\w\.\d", text.strip()):
                    found.append((-height, "heading"))

        page.extract_text(visitor_text=note)
        printed += [kind for _, kind in sorted(found)]
    written = []
    for chapter in book.chapters:
        pattern = r"(?m)^(#{2,3} (?!.*unnumbered))|^#\| (?:fig|tbl)-cap|^: .*\{#tbl-"
        written += [
            "heading" if each else "float" for each in re.findall(pattern, "\n".join(chapter.lines.values()))
        ]
    assert printed == written


@pytest.mark.usefixtures("quarto_program")
def test_the_figures_are_lettered_as_text_in_the_book_s_typeface(reader, pages):
    page = next(page for page, text in zip(reader.pages, pages, strict=True) if "Movement m₁" in text)
    assert not page.images
    assert {font.get_object()["/BaseFont"][8:18] for font in page["/Resources"]["/Font"].values()} <= {
        "Libertinus",
        "NewCMMath-",
    }


def test_every_page_has_content_and_its_number(reader, pages):
    for text, label in list(zip(pages, reader.page_labels, strict=True))[1:]:
        assert text.rstrip().endswith(label)
        assert len(text.splitlines()) > 2, f"page {label} holds only a heading and a number"


@pytest.mark.parametrize(("noun", "option"), [("Figure", "fig-cap"), ("Table", "tbl-cap")])
def test_the_lists_give_the_page_of_every_caption(reader, pages, book, noun, option):
    listing = "\n".join(text for text in pages if text.startswith(f"List of {noun.lower()}s"))
    entries = re.findall(
        r"^([\dA-Z]\.\d+|\d+) ?\D.*?(\d+)$(?=\n(?:[\dA-Z][.\d]* |Version |[ivx]+$))", listing, re.M | re.S
    )
    assert len(entries) >= sum(option in code.options for each in book.chapters for code in each.code) > 0
    for number, label in entries:
        assert re.search(rf"^ ?{noun} {number}\. ", pages[reader.page_labels.index(label)], re.M), number


def test_there_is_one_references_chapter_and_it_has_entries(reader):
    chapters = [entry for entry in reader.outline if not isinstance(entry, list)]
    (references,) = (entry for entry in chapters if entry.title in ("References", "Bibliography"))
    assert "Aina, T." in reader.pages[reader.get_destination_page_number(references)].extract_text()


def test_no_quotation_mark_faces_the_wrong_way(pages):
    assert not re.findall(r"\d′s", "\n".join(pages))
    assert not re.findall(r"\S*[‘“][\s.,]|\s[’”][A-Z]\S*", "\n".join(pages))


def test_no_code_or_markup_shows(pages, book):
    text = "\n".join(pages)
    assert not re.findall(r"\?@|@(?:fig|tbl|eq|sec)-|\\[a-z]{3,}|Chapter \d\.,|Chapter \d\. [a-z]", text)
    examples = "".join(part for chapter in book.chapters for part in chapter.parts if isinstance(part, str))
    cells = [code.source for chapter in book.chapters for code in chapter.code if not code.inline]
    lines = {line for source in cells for line in source.splitlines() if len(line) > 20}
    assert not {line for line in lines if line in text and line not in examples}


def test_no_text_starts_in_the_margins(reader, extracted):
    margin = 60  # points; the text block leaves 71
    for page, label, (_, starts) in zip(reader.pages, reader.page_labels, extracted, strict=True):
        assert margin < min(starts) <= max(starts) < page.mediabox.width - margin, f"page {label}"
