"""The PDF obeys `_quarto.yml`. Each option is judged by something that only it should move."""

import re
import shutil

import pytest
import yaml
from pypdf import PdfReader

from smallfisheries.paths import shipped_root
from smallfisheries.render import render_book
from smallfisheries.render.options import without_effect
from smallfisheries.render.sources import read_book

MM = 72 / 25.4
METHOD = f"""# Method {{#sec-method}}

## Counting {{#sec-counting}}

Opening {"octopus " * 60}

### In detail

See @sec-method, @sec-counting, @sec-extra, @fig-line and @tbl-one.

```{{python}}
#| label: fig-line
#| fig-cap: A line.
#| fig-alt: It rises.
from smallfisheries.figures.style import panels, styled
styled(lambda: panels(1.5)[1].set_title("Q").figure)()
```

| A |
|---|
| 1 |

: One cell. {{#tbl-one}}
"""
BOOK = {
    "author": [{"name": "A. Student", "affiliation": "Institute of Reefs"}],
    "date": "2031-05-04",
    "abstract": "Reefs in brief.",
}
TYPST = {
    "papersize": "letter",
    "margin": {"x": "40mm"},
    "fontsize": "14pt",
    "mainfont": "New Computer Modern",
    "linestretch": 1.5,
    "toc-depth": 3,
    "lof": False,
    "lot": False,
    "line-numbers": True,
    "imprint-on-every-page": False,
    "keywords": ["reef", "closure"],
    "acknowledgements": "To the gleaners.",
}


class Pdf:
    def __init__(self, path):
        self.reader, self.pieces = PdfReader(path), []
        self.pages = [page.extract_text(visitor_text=self.note) for page in self.reader.pages]
        self.text = " ".join(" ".join(self.pages).split())

    def note(self, text, frame, place, font, size):
        if text.strip():
            x, y = frame[0] * place[4] + frame[4], frame[3] * place[5] + frame[5]
            self.pieces.append({"text": text, "x": x, "y": y, "size": size, "font": font["/BaseFont"]})

    def piece(self, words):
        return next(piece for piece in self.pieces if words in piece["text"])

    def spacing(self):
        first, second, *_ = (piece for piece in self.pieces if "octopus octopus" in piece["text"])
        return round((first["y"] - second["y"]) / first["size"], 1)

    def page_with(self, words):
        return next(
            (label for label, text in zip(self.reader.page_labels, self.pages, strict=True) if words in text),
            None,
        )


@pytest.fixture(scope="module")
def build(make_small_book, render):
    def with_options(*arguments, book=(), typst=(), folder="_book", thanks=None, **top):
        root = make_small_book(**({"thanks": thanks} if thanks else {}), method=METHOD)
        shutil.copy(shipped_root() / "_quarto-examiner.yml", root)
        (root / "chapters/extra.qmd").write_text("# Extra {#sec-extra}\n\nMore.\n")
        config = yaml.safe_load((root / "_quarto.yml").read_text(encoding="utf-8")) | top
        config["book"].update(book, appendices=["chapters/extra.qmd"])
        config["format"]["typst"].update(typst)
        (root / "_quarto.yml").write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
        run = render(root, "--to", "typst", *arguments)
        assert run.returncode == 0, run.stderr
        return Pdf(root / folder / "smallfisheries.pdf")

    return with_options


@pytest.fixture(scope="module")
def usual(build):
    return build(typst={"acknowledgements": "To the fishers."})


@pytest.fixture(scope="module")
def changed(build):
    return build(book=BOOK, typst=TYPST, crossref={"appendix-title": "Annex"})


def family(piece):
    return re.search(r"\+([A-Za-z]+)", piece["font"])[1]


OPTIONS = {
    "papersize": (lambda pdf: round(pdf.reader.pages[0].mediabox.height), 842, 792),
    "margin": (lambda pdf: round(pdf.piece("Opening")["x"] / MM), 25, 40),
    "fontsize": (lambda pdf: pdf.piece("Opening")["size"], 11, 14),
    "mainfont": (lambda pdf: family(pdf.piece("Opening")), "LibertinusSerif", "NewCM"),
    "mainfont in a figure": (lambda pdf: family(pdf.piece("Q")), "LibertinusSerif", "NewCM"),
    "linestretch": (lambda pdf: pdf.spacing(), 1.3, 1.9),
    "toc-depth": (lambda pdf: pdf.text.count("In detail"), 1, 2),
    "lof": (lambda pdf: "List of figures" in pdf.text, True, False),
    "lot": (lambda pdf: "List of tables" in pdf.text, True, False),
    "date": (lambda pdf: "2031" in pdf.pages[0], False, True),
    "abstract": (lambda pdf: pdf.page_with("Reefs in brief."), None, "ii"),
    "affiliation": (lambda pdf: "Institute of Reefs" in pdf.pages[0], False, True),
    "author": (lambda pdf: pdf.reader.metadata.author, "The smallfisheries contributors", "A. Student"),
    "keywords": (lambda pdf: pdf.reader.metadata.get("/Keywords"), None, "reef, closure"),
    "appendix-title": (lambda pdf: re.search(r"1\.1, (\w+) A,", pdf.text)[1], "Appendix", "Annex"),
    "acknowledgements": (lambda pdf: pdf.page_with("To the gleaners."), None, "iii"),
    "line-numbers": (
        lambda pdf: min(p["x"] for p in pdf.pieces) < pdf.piece("Opening")["x"] - 9,
        False,
        True,
    ),
    "imprint-on-every-page": (lambda pdf: "Licence: MIT" in pdf.pages[-1], True, False),
}


@pytest.mark.parametrize("option", OPTIONS)
def test_an_option_changes_the_pdf(usual, changed, option):
    measure, before, after = OPTIONS[option]
    assert (measure(usual), measure(changed)) == (before, after)


def test_in_french_no_word_of_ours_is_english_and_a_chapter_can_be_front_matter(build):
    thanks = "# Remerciements {.unnumbered .front-matter}\n\nAux pêcheuses.\n"
    pdf = build(lang="fr", thanks=thanks, typst={"acknowledgements": ""})
    assert "Chapitre 1, Section 1.1, Annexe A" in pdf.text
    assert not re.findall(r"(?i)Contents|List of|Chapter|Appendi|Abstract|December", pdf.text)
    assert [pdf.page_with(words) for words in ("Résumé", "Aux pêcheuses", "Table des matières")] == [
        "ii",
        "iii",
        "iv",
    ]


def test_the_examiner_gets_wide_spacing_and_line_numbers_in_a_folder_of_their_own(build):
    pdf = build("--profile", "examiner", folder="_examiner")
    assert pdf.spacing() == 2.4
    in_the_margin = [piece["text"].strip() for piece in pdf.pieces if piece["x"] < 33 * MM]
    assert in_the_margin[:8] == list("12345678")


@pytest.mark.repeat
def test_a_font_that_is_missing_is_named(make_small_book, edit, capsys, quarto_program):
    root = make_small_book()
    edit(root / "_quarto.yml", "lang: en-GB", "lang: en-GB\nmainfont: Nowhere Sans")
    render_book(root / "_book", "quarto", root=root)
    assert "the font nowhere sans is not installed" in capsys.readouterr().err


def test_a_setting_that_is_overruled_or_that_the_pdf_lacks_is_named(make_small_book, edit):
    root = make_small_book()
    assert list(without_effect(read_book(root))) == []
    edit(root / "_quarto.yml", "lang: en-GB", "lang: en-GB\nlof: false\nabstract: Mine\nnumber-depth: 2")
    edit(root / "_quarto.yml", "The smallfisheries contributors", "A. Student")
    assert set(without_effect(read_book(root))) == {
        "_quarto.yml: `lof` at the top level has no effect in the PDF, since it is set under `typst` too",
        "_quarto.yml: `abstract` at the top level has no effect in the PDF, since it is set under `book` too",
        "_quarto.yml: `number-depth` has no effect in the PDF",
        "_quarto.yml: `author` does not reach the citation. Change it in CITATION.cff too",
    }
