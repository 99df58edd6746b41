"""What an author writes in a cell or an inline expression, as Quarto sets it on the page and on paper."""

import io
import re
import shutil
from pathlib import Path

import pytest
from PIL import Image
from pypdf import PdfReader

from smallfisheries.render.options import without_effect
from smallfisheries.render.run import run_book
from smallfisheries.render.sources import Code, read_book
from smallfisheries.render.values import as_markdown
from smallfisheries.render.weave import images

TEXT_WIDTH = 6.3  # inches


@pytest.fixture(scope="module")
def built(make_small_book, render):
    root = make_small_book(cells=Path(__file__).with_name("cells.qmd").read_text(encoding="utf-8"))
    shutil.copy(root / "images/map.png", root / "images/the map.png")
    run = render(root)
    assert run.returncode == 0, run.stderr
    return root / "_book", run.stderr


@pytest.fixture(scope="module")
def paper(built):
    """The PDF's words, and the width and height in inches at which each image is printed."""
    sizes, corners = [], []

    def record(operator, operands, frame, _):
        if operator == b"Do":
            sizes.append((abs(frame[0]) / 72, abs(frame[3]) / 72))
        elif operator in (b"m", b"l"):
            corners[:] = [*corners * (operator == b"l"), (operands[0] * frame[0], operands[1] * frame[3])]
        elif operator == b"W":  # A vector figure is clipped to its box.
            sizes.append(tuple((max(side) - min(side)) / 72 for side in zip(*corners, strict=True)))

    pages = PdfReader(built[0] / "smallfisheries.pdf").pages
    return " ".join(
        " ".join(page.extract_text(visitor_operand_before=record) for page in pages).split()
    ), sizes


@pytest.fixture(scope="module")
def screen(built, browser):
    """The page's words without its code, and the size of each image as a share of the column."""
    with browser.new_page(viewport={"width": 1400, "height": 900}, offline=True) as page:
        page.goto((built[0] / "chapters/cells.html").as_uri())
        column = page.locator("main").bounding_box()["width"]
        boxes = {image.get_attribute("alt"): image.bounding_box() for image in page.locator("main img").all()}
        shares = {name: (box["width"] / column, box["height"] / column) for name, box in boxes.items()}
        return " ".join(page.inner_text("main").split()), shares


# A figure from plain matplotlib is cropped to its ink and padded, which adds a tenth of an inch.
INCHES = {
    "A green rectangle.": (1, 0.4),
    "Sized": (3, 1),
    "Bare": (2.1, 2.1),
    "Half": (TEXT_WIDTH / 2, 1),
    "Plotted": (4.1, 4.9),
    "Whole": (TEXT_WIDTH, 2),
    "Pixels": (3, 6 / TEXT_WIDTH),
    "File": (2, 0.8),
}


def test_figures_are_printed_at_the_size_asked_for(paper):
    assert sorted(paper[1]) == [pytest.approx(size, abs=0.03) for size in sorted(INCHES.values())]


def test_figures_have_those_shapes_on_the_page_and_about_those_shares_of_it(screen):
    assert screen[1].keys() == INCHES.keys()
    for name, (width, height) in screen[1].items():
        assert width / height == pytest.approx(INCHES[name][0] / INCHES[name][1], rel=0.02), name
        assert width == pytest.approx(INCHES[name][0] / TEXT_WIDTH, rel=0.21), name


@pytest.mark.parametrize("medium", ["paper", "screen"])
def test_values_tags_warnings_and_errors_read_as_they_should(request, medium):
    text, _ = request.getfixturevalue(medium)
    assert r"A path C:\reef @home $5 ^a^, a number 0.25, nothing ()," in text
    assert re.search(r"= ?1\.5 ?\..*\(own\).*\(too\).*\(1\.1\).*unlike Equation 1\.1", text)
    assert re.search(r"\(upper\).*\(lower\)", text.replace("\u200b", ""))
    assert "UserWarning: shown warning" in text
    assert "ZeroDivisionError: division by zero" in text
    assert not re.findall(r"hidden warning|ipykernel|\\tag|too}|\x1b|\[\d+m", text)


def test_options_that_cannot_work_are_named_and_no_others(built):
    assert re.findall(r"(?m)^(\S+): .*`(.+)` has no effect", built[1]) == [
        ("chapters/cells.qmd:68", "fig-dpi"),
        ("chapters/cells.qmd:68", "fig-height"),
        ("chapters/cells.qmd:75", "fig-align"),
        ("chapters/cells.qmd:84", "fig-width"),
    ]


def test_tex_that_the_pdf_cannot_hold_fails_with_its_line(make_small_book, render):
    run = render(make_small_book("Good $\\alpha$.\n\nBad $\\nosuchcommand{x} */$."), "--to", "typst")
    assert run.returncode
    assert re.findall(r"(\S+:\d+): (.*) cannot be typeset", run.stderr) == [
        ("index.qmd:5", r"\nosuchcommand{x} */")
    ]


def test_a_chapter_s_size_yields_to_a_figsize_and_a_change_of_size_is_never_served_from_the_cache(
    make_small_book, edit, capsys
):
    figures = ["Figure()", "Figure(figsize=(2, 3))", "panels(1)[0]"]
    cells = [
        "from matplotlib.figure import Figure\nfrom smallfisheries.figures.style import panels",
        *(
            f"figure = {each}\nfigure.add_axes((0, 0, 1, 1), xticks=[], yticks=[])\nfigure"
            for each in figures
        ),
    ]
    front = "---\ntitle: Sizes\nfig-width: 5\nformat:\n  html:\n    fig-height: 2\n---\n\n"
    root = make_small_book(sizes=front + "".join(f"```{{python}}\n{cell}\n```\n\n" for cell in cells))

    def widths():
        pictures = (Image.open(io.BytesIO(png)) for png in images(run_book(root, []).ran[1]).values())
        return [round(picture.width / picture.info["dpi"][0]) for picture in pictures]

    assert widths() == [5, 2, 5]
    assert "sizes.qmd: `fig-height` has no effect under `html`" in capsys.readouterr().err
    edit(root / "chapters/sizes.qmd", "fig-width: 5", "fig-width: 4")
    assert widths() == [4, 2, 4]


@pytest.mark.parametrize(
    ("setting", "notices"),
    [
        ("fig-pos: H", ["`fig-pos` has no effect in this book"]),
        ("execute: {message: false, freeze: false}", ["`message` has no effect in this book"]),
        ("code-line-numbers: true", ["`code-line-numbers` has no effect in the PDF"]),
        ("format: {typst: {fig-align: left}}", ["`fig-align` has no effect in the PDF"]),
        ("format: {html: {fig-align: left, fig-responsive: false}}", []),
    ],
)
def test_a_setting_for_all_cells_is_named_if_it_cannot_work(make_small_book, setting, notices):
    root = make_small_book(plain=f"---\ntitle: Plain\n{setting}\n---\n")
    assert list(without_effect(read_book(root))) == [f"chapters/plain.qmd: {words}" for words in notices]


@pytest.mark.parametrize(
    ("plain", "markdown"),
    [
        ("np.float64(0.98)", "0.98"),
        ("np.True_", "True"),
        ("-12", "-12"),
        ("''", "[]{}"),
        (repr("1\xa0000"), "1\xa0000"),
        ("[1, 2]", r"\[1, 2\]"),
        (repr("1. a\n\n# b"), r"1\. a \# b"),
    ],
)
def test_an_inline_value_is_shown_as_print_would_show_it(plain, markdown):
    assert (
        as_markdown(Code("a.qmd:7", "value", inline=True, outputs=[{"data": {"text/plain": plain}}]))
        == markdown
    )
