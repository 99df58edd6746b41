import html
import io
import re
import string

import pytest
from PIL import Image
from pypdf import PdfReader

from smallfisheries.errors import InputError, RenderError
from smallfisheries.render import write_report

AWKWARD = [
    "<script>alert(1)</script>",
    '#read("x")',
    "@fig-x ?@ $a$ {{< x >}}",
    "{#eq-x}",
    "a//b /* c -- d --- e... f-?g ~h 'i' -1",
    "= a",
    "1. a",
    "- a",
    "/ a: b",
    "(a)",
    "true",
    "PENDINGVALUE",
    "*a* _b_ `c` [d] ] \\ |&amp;",
    string.punctuation,
]
BODY = """
## Stage {name}

See @fig-x and @tbl-x, where $\\lambda = 1$.

![Counts of {name}](x.png){{#fig-x fig-alt="Counts of {name}"}}

| Stage | Count |
|---|---|
| {name} | **1**{name} |

: {name} {{#tbl-x}}

::: {{.callout-warning title="Few data"}}
{name}
:::
"""


@pytest.fixture(scope="module")
def images():
    png = io.BytesIO()
    Image.new("RGB", (600, 200), "grey").save(png, "png")
    return {"x.png": png.getvalue()}


def visible_text(report):
    if report.suffix == ".pdf":
        text = "".join(page.extract_text() for page in PdfReader(report).pages)
    else:
        main = report.read_text(encoding="utf-8").split("<main>")[1]
        assert "<script" not in main
        text = html.unescape(re.sub(r"<[^>]*>", "", main))
    return "".join(text.split())


# Typst reads some text by where it stands, so there each name opens its own title, caption and cell.
@pytest.mark.parametrize(
    ("name", "suffix"), [*((name, ".pdf") for name in AWKWARD), (" ".join(AWKWARD), ".html")]
)
def test_names_and_titles_stay_literal(tmp_path, images, name, suffix):
    escaped = "".join("\\" * (letter in string.punctuation) + letter for letter in name)
    target = tmp_path / f"report{suffix}"
    write_report(BODY.format(name=escaped), title=name, images=images, target=target)
    text = visible_text(target)
    assert text.count(name.replace(" ", "")) == 7
    assert "SeeFigure1andTable1," in text


def test_an_html_report_is_one_file(tmp_path, images):
    write_report(BODY.format(name="a"), title="T", images=images, target=tmp_path / "report.html")
    (report,) = tmp_path.iterdir()
    page = report.read_text(encoding="utf-8")
    assert "data:image/png" in page
    assert "data:font/woff2" in page
    markup = re.sub(r"(?s)(<script[^>]*>).*?</script>", r"\1", page)
    assert not re.search(r'(?:src|href)="(?!data:|#)', markup)


@pytest.mark.parametrize(
    ("markdown", "suffix"),
    [
        ("See @fig-gone.", ".pdf"),
        ("![No alt](x.png){#fig-x}", ".html"),
        ('![A](y.png){fig-alt="a"}', ".html"),
    ],
)
def test_a_failure_keeps_the_previous_report(tmp_path, images, markdown, suffix):
    target = tmp_path / f"report{suffix}"
    target.write_text("previous")
    with pytest.raises(RenderError):
        write_report(markdown, title="T", images=images, target=target)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["previous"]


def test_other_formats_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.html or a \.pdf"):
        write_report("Text.", title="T", images={}, target=tmp_path / "report.docx")
